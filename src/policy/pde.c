#include "policy/pde.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "geometry/geometry.h"
#include "mesh/local_formulas.h"
#include "mesh/refusals.h"
#include "plan/conditions.h"
#include "policy/estimate.h"
#include "policy/field_lengths.h"
#include "policy/fields.h"
#include "policy/tolerance.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

static void choose_forms(hx_policy *policy)
{
    const hx_model *model = policy->model;
    hx_choices *choices = policy->choices;
    choices->method = HX_METHOD_PDE;
    choices->molecules_per_amount = model->molecules_per_amount;
    for (int s = 0; s < model->species_count; s++) {
        int domain = model->spatial->mappings[model->species[s].compartment].domain;
        bool placed = domain != HX_NONE && model->spatial->domains[domain].size > 0 &&
                      !model->species[s].well_mixed &&
                      !hx_id_list_has(&policy->settings->well_mixed, hx_species_id(model, s));
        choices->species[s] =
            (hx_species_choice){.form = policy->network->roles[s] == HX_ROLE_GIVEN ? HX_FORM_GIVEN
                                        : placed                                   ? HX_FORM_FIELD
                                                                                   : HX_FORM_CONTINUOUS,
                                .peak = policy->forecast.peak[s] * choices->molecules_per_amount};
    }
    for (int c = 0; c < policy->network->channel_count; c++)
        choices->treatments[c] = HX_TREAT_FIELD;
}

/* A layer that cubes cannot afford to resolve gets as many flat cells. */
static void flatten(const hx_spatial *spatial, const double layers[3], double edges[3])
{
    int axes = spatial->dimensions, thin = 0;
    double volume = 1;
    for (int axis = 0; axis < axes; axis++) {
        thin = layers[axis] < layers[thin] ? axis : thin;
        volume *= spatial->high[axis] - spatial->low[axis];
    }
    double edge = edges[thin], wide = edge;
    while (axes > 1 && edges[thin] > layers[thin] && wide < HX_FLATTEST_FIELD_CELL * edges[thin] &&
           volume / pow(edges[thin] / HX_VOXELS_IN_CELL, axes) < HX_MOST_FIELD_VOXELS) {
        edges[thin] *= 0.96875;
        wide = edge * (axes == 2 ? edge / edges[thin] : sqrt(edge / edges[thin]));
    }
    for (int axis = 0; axis < axes; axis++)
        edges[axis] = axis == thin ? edges[axis] : wide;
}

static void choose_edges(hx_policy *policy, double edges[3])
{
    hx_field_resolution wanted = hx_field_resolution_wanted(policy);
    double edge = edges[0] = edges[1] = edges[2] = hx_affordable_edge(policy, wanted.edge);
    flatten(policy->model->spatial, wanted.layers, edges);
    hx_buffer what = {0};
    hx_buffer_print(&what, "%s", wanted.reason);
    if (wanted.symbol != HX_NONE)
        hx_buffer_print(&what, " '%s'", policy->model->symbols[wanted.symbol].id);
    if (edge > HX_UNRESOLVED * wanted.edge)
        hx_notes_warn(
            policy->notes,
            "cells of %.2g um are too coarse for %s, which asks for %.2g um; see whether a finer --mesh "
            "changes the result",
            edge * 1e6, what.bytes, wanted.edge * 1e6);
    else
        hx_notes_add(policy->notes, "cells of about %.2g um resolve %s (--mesh sets their edge)", edge * 1e6,
                     what.bytes);
    hx_buffer_free(&what);
}

/* The mean distance of the flat faces of shapes and patterns from those of the cells, in cells. */
static double misfit(const hx_spatial *spatial, int axis, const double *planes, int count, double cells)
{
    double sum = 0;
    for (int n = 0; n < count; n++) {
        double index = (planes[n] - spatial->low[axis]) / (spatial->high[axis] - spatial->low[axis]) * cells;
        sum += index > 0 && index < cells ? fabs(index - round(index)) / count : 0;
    }
    return sum;
}

/* A flat face that falls within a voxel moves by up to half of it, all over. So a number of cells nearby may
 * be much better. */
static double fitting_cells(const hx_network *network, int axis, double cells, double tiles)
{
    const hx_spatial *spatial = network->model->spatial;
    double *planes[3] = {0}, best = cells, least = INFINITY;
    int counts[3] = {0}, reach = (int)(HX_FITTING_RANGE * cells / tiles);
    hx_find_flat_faces(network, planes, counts);
    for (int n = -reach; n <= reach; n++) {
        double tried = cells + n * tiles;
        double cost = misfit(spatial, axis, planes[axis], counts[axis], tried) +
                      HX_FITTING_COST * fabs(tried / cells - 1);
        best = cost < least ? tried : best;
        least = fmin(cost, least);
    }
    for (int n = 0; n < 3; n++)
        free(planes[n]);
    return best;
}

/* Fills the cells along each axis, a whole number for each tile. */
static bool count_cells(hx_policy *policy, double cells[3])
{
    static const double tile_cells[] = {0, HX_TILE_CELLS_ON_LINE, HX_TILE_CELLS_ON_PLANE,
                                        HX_TILE_CELLS_IN_SPACE};
    const hx_spatial *spatial = policy->model->spatial;
    const hx_settings *settings = policy->settings;
    double edges[3] = {settings->mesh, settings->mesh, settings->mesh};
    bool free_choice = settings->mesh == 0 && settings->cells[0] == 0;
    if (free_choice)
        choose_edges(policy, edges);
    for (int axis = 0; axis < 3; axis++) {
        double wanted = edges[axis] > 0 ? (spatial->high[axis] - spatial->low[axis]) / edges[axis]
                                        : settings->cells[axis];
        wanted = axis < spatial->dimensions ? fmax(round(wanted), 1) : 1;
        double tiles = wanted < tile_cells[spatial->dimensions]
                           ? 1
                           : 2 * round(wanted / tile_cells[spatial->dimensions] / 2);
        cells[axis] = tiles * round(wanted / tiles);
        if (free_choice)
            cells[axis] = fitting_cells(policy->network, axis, cells[axis], tiles);
        policy->choices->tiles[axis] = (int32_t)fmin(tiles, HX_MOST_ON_AXIS);
    }
    return (fmax(cells[0], fmax(cells[1], cells[2])) * HX_VOXELS_IN_FLAT_CELL <= HX_MOST_ON_AXIS &&
            cells[0] * cells[1] * cells[2] <= HX_MOST_FIELD_CELLS) ||
           hx_fail(policy->error, HX_REFUSED,
                   "a mesh of %.3g x %.3g x %.3g cells is beyond the limit, and would not fit in memory; "
                   "raise --mesh",
                   cells[0], cells[1], cells[2]);
}

/* The mean distance between voxels: a fraction of a cell, and less if the geometry is finer than that. */
static double choose_pitch(const hx_policy *policy, const double edges[3])
{
    const hx_spatial *spatial = policy->model->spatial;
    double shortest = INFINITY, volume = 1, surface = 0, depth = hx_spatial_depth(spatial);
    for (int axis = 0; axis < 3 && axis < spatial->dimensions; axis++) {
        shortest = fmin(shortest, edges[axis]);
        volume *= spatial->high[axis] - spatial->low[axis];
    }
    if (policy->settings->radius > 0)
        return fmin(cbrt(hx_voxel_volume(policy->settings->radius)), shortest / 2);
    for (int d = 0; d < spatial->domain_count; d++)
        surface += spatial->domains[d].membrane ? spatial->domains[d].size / depth : 0;
    double voxels = spatial->dimensions == 3 ? HX_VOXELS_IN_CELL : HX_VOXELS_IN_FLAT_CELL;
    while (shortest / voxels > hx_field_depth(policy) / HX_FIELD_VOXELS_IN_DEPTH &&
           volume * pow((voxels + 2) / shortest, spatial->dimensions) <= HX_MOST_FIELD_VOXELS &&
           surface * pow((voxels + 2) / shortest, spatial->dimensions - 1) <= HX_MOST_FIELD_SITES)
        voxels += 2;
    return shortest / voxels;
}

/* The grid is stretched a little, so that a cell is a whole number of voxels. A flat one is two voxels deep.
 */
static bool choose_grid(hx_policy *policy, const double cells[3])
{
    const hx_spatial *spatial = policy->model->spatial;
    hx_choices *choices = policy->choices;
    double edges[3] = {0}, pitches[3], stretch = 1;
    for (int axis = 0; axis < 3; axis++)
        edges[axis] = (spatial->high[axis] - spatial->low[axis]) / cells[axis];
    double radius = choose_pitch(policy, edges) / cbrt(hx_voxel_volume(1));
    hx_lattice_pitch(HX_LATTICE_HCP, pitches);
    for (int axis = 0; axis < 3; axis++) {
        double wanted = edges[axis] / (pitches[axis] * radius), even = fmax(2 * round(wanted / 2), 2);
        bool odd = fmod(cells[axis], 2) == 0 && fabs(wanted / even - 1) > HX_MOST_FIELD_STRETCH;
        double voxels = axis >= spatial->dimensions ? 2 : odd ? fmax(round(wanted), 2) : even;
        if (voxels * cells[axis] > HX_MOST_ON_AXIS)
            return hx_fail(policy->error, HX_REFUSED,
                           "the mesh would need %.3g voxels along %c; raise --mesh or --radius",
                           voxels * cells[axis], "xyz"[axis]);
        stretch *= axis < spatial->dimensions ? wanted / voxels : 1;
        choices->mesh[axis] = (int32_t)voxels;
        choices->size[axis] = (int32_t)(voxels * cells[axis]);
    }
    choices->radius = radius * (spatial->dimensions == 3   ? cbrt(stretch)
                                : spatial->dimensions == 2 ? sqrt(stretch)
                                                           : stretch);
    choices->mesh_acts = true;
    return true;
}

static bool check_compartments(const hx_policy *policy)
{
    const hx_model *model = policy->model;
    for (int s = 0; s < model->species_count; s++) {
        int compartment = model->species[s].compartment,
            region = policy->plan->compartment_regions[compartment];
        if (policy->choices->species[s].form == HX_FORM_FIELD &&
            policy->plan->space.regions[region].voxels == 0)
            return hx_fail(
                policy->error, HX_REFUSED,
                "compartment '%s', which holds '%s', is too thin for the mesh; lower --mesh or --radius, or "
                "take its species out of space with --well-mixed",
                model->symbols[model->compartments[compartment].symbol].id, hx_species_id(model, s));
    }
    return true;
}

static bool check_conditions(const hx_policy *policy, const hx_variation *variation)
{
    const hx_model *model = policy->model;
    for (int n = 0; n < model->spatial->condition_count; n++) {
        const hx_condition *condition = &model->spatial->conditions[n];
        const hx_species *species = &model->species[condition->species];
        if (variation->kinds[species->symbol] != HX_UNIFORM || !hx_is_boundary_condition(condition) ||
            (condition->kind == HX_CONDITION_FLUX && hx_condition_is_zero(policy->network, condition)))
            continue;
        if (model->symbols[species->symbol].rate && !species->boundary)
            return hx_refuse_condition(
                policy, condition,
                "a boundary condition of a species that a rate rule drives alike everywhere");
        if (policy->choices->species[condition->species].form == HX_FORM_CONTINUOUS)
            hx_notes_warn(policy->notes,
                          "species '%s' is well mixed, so its boundary condition '%s' does not act",
                          hx_species_id(model, condition->species), model->symbols[condition->symbol].id);
    }
    return true;
}

static bool check_formulas(hx_policy *policy)
{
    const hx_network *network = policy->network;
    bool *held = hx_allocate((size_t)policy->model->species_count, sizeof *held);
    bool *on_means = hx_allocate((size_t)network->channel_count, sizeof *on_means);
    for (int s = 0; s < policy->model->species_count; s++)
        held[s] = policy->choices->species[s].form == HX_FORM_FIELD;
    hx_variation variation = hx_variation_find(
        network, &policy->plan->space, policy->plan->compartment_regions, held, policy->choices->pointwise);
    for (int c = 0; c < network->channel_count; c++)
        on_means[c] = variation.homes[policy->model->reactions[network->channels[c].reaction].symbol] < 0;
    bool fine =
        check_conditions(policy, &variation) &&
        (!variation.pointwise || hx_variation_check(&variation, on_means, policy->notes, policy->error));
    hx_variation_free(&variation);
    free(on_means);
    free(held);
    return fine;
}

/* A finer mesh than the default is worth nothing unless the errors in time fall with it. */
static double loosest_tolerance(const hx_policy *policy, double edge)
{
    if (policy->settings->mesh == 0)
        return HX_FIELD_TOLERANCE;
    double share = fmin(edge / hx_field_cell_edge(policy), 1);
    return fmax(HX_STUDY_TOLERANCE * share * share * share, HX_LEAST_FIELD_TOLERANCE);
}

bool hx_choose_pde(hx_policy *policy, const hx_sharing *sharing)
{
    hx_choices *choices = policy->choices;
    double cells[3] = {0};
    policy->plan->solver = HX_SOLVER_PDE;
    choose_forms(policy);
    if (!hx_choose_field_diffusion(policy) || !count_cells(policy, cells) || !choose_grid(policy, cells))
        return false;
    hx_plan_add_scale(&policy->builder);
    hx_plan_add_space(&policy->builder, NULL, sharing);
    const hx_grid *grid = &policy->plan->space.grid;
    double end = policy->settings->end_time;
    choices->longest_step = end > 0 ? end / HX_FEWEST_FIELD_STEPS : 1;
    choices->tolerance =
        hx_choose_field_tolerance(policy, loosest_tolerance(policy, grid->extent[0] / cells[0]));
    choices->cost.seconds =
        end > 0 ? hx_estimate_pde(policy, hx_field_unknowns(policy, grid->extent[0] / cells[0])) : 0;
    choices->cost.set_up = hx_estimate_set_up(policy);
    choices->space = (hx_space_finding){HX_SPACE_POSSIBLE,
                                        hx_copy_text("The fields follow the equations at each point."), 0};
    return check_compartments(policy) && check_formulas(policy);
}
