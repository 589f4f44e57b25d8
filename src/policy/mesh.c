#include "policy/mesh.h"

#include "base/memory.h"
#include "mesh/refusals.h"
#include "policy/evenness.h"
#include "policy/sampling.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

static double pitch_of(const hx_policy *policy, int axis)
{
    return policy->plan->space.grid.extent[axis] / policy->plan->space.grid.size[axis];
}

/* Sets the edges for cells of about these lengths. Nothing varies across a slab, so they span it. Returns
 * their number, and fills their mean edges. */
static double set_edges(hx_policy *policy, const double lengths[3], double mean_edges[3])
{
    hx_choices *choices = policy->choices;
    double cells = 1;
    for (int axis = 0; axis < 3; axis++) {
        double size = policy->plan->space.grid.size[axis], tile = ceil(size / choices->tiles[axis]);
        double parts = fmin(fmax(round(tile * pitch_of(policy, axis) / lengths[axis]), 1), tile);
        choices->mesh[axis] = (int32_t)ceil(axis < policy->model->spatial->dimensions ? tile / parts : tile);
        parts = ceil(tile / choices->mesh[axis]) * choices->tiles[axis];
        mean_edges[axis] = size / parts;
        cells *= parts;
    }
    return cells;
}

/* The cells that the policy tries, as one length grows. */
typedef struct {
    double length, longest;
    double smooth[3]; /* see hx_sampling_smooth_lengths() */
} cell_size;

/* A cell is shorter along an axis on which a formula is steep. Returns false if it cannot grow on any. */
static bool lengths_of(const cell_size *size, double lengths[3])
{
    bool can_grow = false;
    for (int axis = 0; axis < 3; axis++) {
        lengths[axis] = fmax(fmin(size->length, size->smooth[axis]), size->length / HX_FLATTEST_CELL);
        can_grow |= lengths[axis] < size->longest;
        lengths[axis] = fmin(lengths[axis], size->longest);
    }
    return can_grow;
}

static hx_sampling_bias choose_edges(hx_policy *policy, const hx_sampling *sampling, double edges[3])
{
    const hx_grid *grid = &policy->plan->space.grid;
    double given = policy->settings->mesh > 0 ? policy->settings->mesh : policy->field_edge;
    double lengths[3] = {given, given, given};
    if (given > 0) {
        set_edges(policy, lengths, edges);
        return hx_sampling_worst(sampling, edges, INFINITY);
    }
    cell_size size = {HX_SHORTEST_CELL * cbrt(hx_voxel_volume(grid->radius)),
                      .longest = fmax(grid->extent[0], fmax(grid->extent[1], grid->extent[2])) /
                                 (policy->builder.shaped ? HX_FEWEST_CELLS_ALONG : 1)};
    if (hx_model_was_shaped(policy->model))
        size.longest = fmax(size.longest, fmin(hx_even_length(policy), size.longest * HX_FEWEST_CELLS_ALONG));
    hx_sampling_smooth_lengths(sampling, size.smooth);
    for (;; size.length *= HX_CELL_GROWTH) {
        bool can_grow = lengths_of(&size, lengths);
        if (set_edges(policy, lengths, edges) > HX_MOST_CELLS && can_grow)
            continue;
        hx_sampling_bias worst = hx_sampling_worst(sampling, edges, can_grow ? HX_GOOD_SAMPLING : INFINITY);
        if (worst.share <= HX_GOOD_SAMPLING || !can_grow)
            return worst;
    }
}

/* The laws of a model in shapes were written for means. One that even the largest cells bias goes back to
 * them if its species are so even that this is the smaller error, and too small for a warning. */
static void return_to_means(hx_policy *policy, const hx_variation *variation)
{
    const hx_model *model = policy->model;
    double edges[3];
    hx_sampling *sampling = hx_sampling_create(policy, variation);
    choose_edges(policy, sampling, edges);
    int count = 0, example = HX_NONE;
    for (int c = 0; c < policy->network->channel_count; c++) {
        const hx_channel *channel = &policy->network->channels[c];
        if (policy->plan->treatments[c] != HX_TREAT_NEIGHBOURHOOD)
            continue;
        double unevenness = hx_channel_unevenness(policy, channel);
        if (unevenness >= HX_POOR_SAMPLING)
            continue;
        double bias = hx_sampling_bias_of(sampling, model->reactions[channel->reaction].symbol, edges);
        if (bias > fmax(unevenness, HX_GOOD_SAMPLING)) {
            policy->plan->treatments[c] = policy->choices->treatments[c] = HX_TREAT_COMPARTMENT;
            example = count++ ? example : c;
        }
    }
    hx_sampling_free(sampling);
    if (count > 0)
        hx_notes_add(policy->notes,
                     "'%s'%s the means of species that stay evenly spread, since a cell of the mesh "
                     "holds too few of their molecules (--mesh keeps laws local)",
                     hx_reaction_id(policy->network, example), count > 1 ? " and other laws read" : " reads");
}

static void tell(hx_policy *policy, hx_sampling_bias worst, const double edges[3])
{
    const hx_model *model = policy->model;
    if (policy->choices->mesh_acts)
        hx_notes_add(policy->notes,
                     "%slocal laws, rules and events act on a mesh of cells about %.2g x %.2g x %.2g um%s",
                     policy->field_edge > 0 ? "fields, " : "", edges[0] * pitch_of(policy, 0) * 1e6,
                     edges[1] * pitch_of(policy, 1) * 1e6, edges[2] * pitch_of(policy, 2) * 1e6,
                     policy->settings->mesh > 0 ? "" : " (--mesh sets that)");
    if (worst.share > HX_POOR_SAMPLING)
        hx_notes_warn(policy->notes,
                      "'%s' is read on about %.2g molecules of '%s' in each cell of the mesh, which may bias "
                      "it by %.0f%%; use "
                      "more --molecules or a larger --mesh",
                      model->symbols[worst.owner].id, worst.molecules, hx_species_id(model, worst.species),
                      100 * fmin(worst.share, 1));
}

static bool mesh_acts(const hx_policy *policy, const hx_variation *variation)
{
    const hx_model *model = policy->model;
    bool acts = policy->field_edge > 0;
    for (int c = 0; c < policy->network->channel_count; c++)
        acts |= policy->plan->treatments[c] == HX_TREAT_NEIGHBOURHOOD;
    for (int slot = 0; slot < model->symbol_count; slot++)
        acts |= variation->kinds[slot] == HX_STORED;
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++)
            acts |= hx_variation_assigns_locally(variation, event->assignments[n].symbol);
    return acts;
}

static hx_variation find_variation(const hx_policy *policy)
{
    bool *held = hx_allocate((size_t)policy->model->species_count, sizeof *held);
    for (int s = 0; s < policy->model->species_count; s++)
        held[s] = policy->builder.regions[s] != HX_NONE || policy->choices->species[s].form == HX_FORM_FIELD;
    hx_variation variation =
        hx_variation_find(policy->network, &policy->plan->space, policy->plan->compartment_regions, held,
                          policy->choices->pointwise);
    free(held);
    return variation;
}

static bool check(hx_policy *policy, const hx_variation *variation)
{
    bool *uniform = hx_allocate((size_t)policy->network->channel_count, sizeof *uniform);
    for (int c = 0; c < policy->network->channel_count; c++)
        uniform[c] = policy->plan->treatments[c] == HX_TREAT_COMPARTMENT ||
                     policy->plan->treatments[c] == HX_TREAT_CONTINUOUS;
    bool fine = hx_variation_check(variation, uniform, policy->notes, policy->error);
    free(uniform);
    return fine;
}

bool hx_choose_mesh(hx_policy *policy)
{
    if (!policy->model->spatial)
        return true;
    hx_variation variation = find_variation(policy);
    bool fine = !variation.pointwise || check(policy, &variation);
    if (fine) {
        double edges[3];
        if (hx_model_was_shaped(policy->model) && policy->settings->mesh == 0)
            return_to_means(policy, &variation);
        policy->choices->mesh_acts = mesh_acts(policy, &variation);
        for (int slot = HX_FIRST_SYMBOL; slot < policy->model->symbol_count && variation.pointwise; slot++)
            policy->has_local_rules |= variation.kinds[slot] == HX_COMPUTED;
        hx_sampling *sampling = hx_sampling_create(policy, &variation);
        hx_sampling_bias worst = choose_edges(policy, sampling, edges);
        tell(policy, worst, edges);
        if (worst.share > HX_POOR_SAMPLING && policy->attempt == HX_PARTICLES_IF_THEY_FIT &&
            !policy->chose_fields)
            policy->misfit =
                (hx_misfit){.bias = worst.share, .formula = worst.owner, .species = worst.species};
        policy->mesh_census_rate = hx_sampling_census_rate(sampling, edges);
        hx_sampling_free(sampling);
    }
    hx_variation_free(&variation);
    return fine;
}
