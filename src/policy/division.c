#include "policy/division.h"

#include "base/memory.h"
#include "base/quantity.h"
#include "plan/conditions.h"
#include "policy/abundances.h"
#include "policy/attempts.h"
#include "policy/cost.h"
#include "policy/evenness.h"
#include "policy/fields.h"
#include "policy/grain.h"
#include "policy/shapes.h"
#include "policy/spans.h"
#include "policy/thinning.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

/* Why a species is not whole. The first three after WHOLE are those of hx_grain. */
typedef enum {
    WHOLE,
    FRACTIONAL,
    NONLINEAR,
    DEPLETING,
    ASKED,
    ABUNDANT,
    FAST,
    INERT,
    UNFORESEEN,
    ENTANGLED,
    COSTLY,
    CAUSES
} cause;

static const char *const explanations[CAUSES] = {
    [FRACTIONAL] = "which would be parts of molecules",
    [NONLINEAR] = "which a formula reads in a way that single molecules would bias",
    [DEPLETING] = "whose single molecules would use up their partners in a cell of the mesh",
    [ABUNDANT] = "which are abundant",
    [FAST] = "which a fast reaction keeps at equilibrium",
    [INERT] = "which are absent, or neither move nor change",
    [UNFORESEEN] = "which may become abundant in some place",
    [ENTANGLED] = "which react with a scarce field",
    [COSTLY] = "whose molecules would take too long, or too much room"};

typedef struct {
    hx_policy *policy;
    cause *causes; /* by species; WHOLE also for those that are given */
    bool *even;    /* by species: its positions change no result; NULL unless the model is in shapes */
    double fine;   /* m, the edge that resolves the fields; 0 while there are none */
    double radius; /* m, of the likely lattice */
    bool too_few;  /* the reason for fields is that some species cannot be whole */
} division;

static bool reacts(const hx_policy *policy, int species)
{
    return policy->network->roles[species] != HX_ROLE_GIVEN;
}

static double peak_of(const hx_policy *policy, int species)
{
    return policy->forecast.peak[species] * policy->choices->molecules_per_amount;
}

bool hx_check_asked_forms(hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++) {
        bool field = hx_is_listed(policy, &policy->settings->fields, s);
        if (!field && !hx_is_listed(policy, &policy->settings->particles, s))
            continue;
        const char *obstacle =
            !reacts(policy, s)         ? "is a boundary species or constant, or follows a rule"
            : policy->species[s].mixed ? "is well mixed in the model, or outside its geometry"
            : !field && policy->network->roles[s] == HX_ROLE_NUMBER ? "changes by parts of molecules"
                                                                    : NULL;
        if (obstacle)
            return hx_fail(policy->error, HX_USAGE, "--%s: species '%s' %s", field ? "field" : "particles",
                           hx_species_id(policy->model, s), obstacle);
    }
    return true;
}

bool hx_has_whole_species(const hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->choices->species[s].form <= HX_FORM_COUNT)
            return true;
    return false;
}

static bool is_whole(const division *work, int species)
{
    return reacts(work->policy, species) && work->causes[species] == WHOLE;
}

static bool is_free(const division *work, int species)
{
    return is_whole(work, species) && !hx_must_be_particles(work->policy, species);
}

static void dissolve(division *work, int species, cause why)
{
    work->causes[species] = why;
    work->policy->choices->species[species].form =
        work->policy->species[species].mixed ? HX_FORM_CONTINUOUS : HX_FORM_FIELD;
}

/* Whether a channel adds to the number of whole molecules without taking one. */
static bool is_source(const division *work, const hx_channel *channel)
{
    for (int n = 0; n < channel->take_count; n++)
        if (is_whole(work, channel->takes[n].species) &&
            hx_channel_change(channel, channel->takes[n].species) < 0)
            return false;
    return true;
}

static bool changes_scarce_field(const division *work, const hx_channel *channel)
{
    for (int n = 0; n < hx_channel_term_count(channel); n++) {
        int species = hx_channel_term(channel, n)->species;
        if (!is_whole(work, species) && hx_channel_change(channel, species) != 0 &&
            peak_of(work->policy, species) < HX_SCARCE_THRESHOLD)
            return true;
    }
    return false;
}

/* A firing moves a whole molecule, which a field of a few could neither pay nor take in smoothly. */
static void dissolve_dependents(division *work, bool foreseen)
{
    const hx_network *network = work->policy->network;
    for (bool again = true; again;) {
        again = false;
        for (int s = 0; s < network->model->species_count; s++)
            for (int n = 0; n < network->writers[s].count && is_free(work, s); n++) {
                const hx_channel *channel = &network->channels[network->writers[s].items[n]];
                if (network->model->reactions[channel->reaction].fast)
                    dissolve(work, s, FAST);
                else if (!foreseen && hx_channel_change(channel, s) > 0 && is_source(work, channel))
                    dissolve(work, s, UNFORESEEN);
                else if (changes_scarce_field(work, channel))
                    dissolve(work, s, ENTANGLED);
                again |= !is_whole(work, s);
            }
    }
}

static double hopping_seconds(const division *work, int species)
{
    const hx_policy *policy = work->policy;
    double steps = 1.5 * hx_expected_diffusion(policy, species) * policy->model->seconds_per_time *
                   policy->settings->end_time / (work->radius * work->radius);
    double molecules = policy->forecast.mean[species] * policy->choices->molecules_per_amount;
    return policy->species[species].mixed ? 0 : steps * (HX_SWEEP_COST + HX_HOP_COST * molecules);
}

static double firing_seconds(const hx_policy *policy, int species)
{
    const hx_channel_list *writers = &policy->network->writers[species];
    double extent = 0;
    for (int n = 0; n < writers->count; n++)
        extent += policy->forecast.extent[writers->items[n]];
    return extent * policy->choices->molecules_per_amount * HX_LOCAL_FIRING_COST;
}

/* The species to give up next, or HX_NONE if the rest can be afforded. Those whose noise shows most have more
 * time. */
static int find_costliest(const division *work)
{
    double sum = 0, most_spans = 0, kept = 0, worst = 0, fewest = INFINITY;
    int costliest = HX_NONE;
    for (int s = 0; s < work->policy->model->species_count; s++) {
        if (!is_whole(work, s))
            continue;
        double own = hopping_seconds(work, s) + firing_seconds(work->policy, s);
        double spans = hx_spans_for(work->policy, s) * hx_span_cost(work->policy);
        if (!is_free(work, s)) {
            kept = fmax(kept, own + spans);
            continue;
        }
        sum += own;
        most_spans = fmax(most_spans, spans);
        fewest = fmin(fewest, peak_of(work->policy, s));
        if (costliest == HX_NONE || own + spans > worst) {
            worst = own + spans;
            costliest = s;
        }
    }
    bool affordable = sum + most_spans <= kept + (fewest < HX_SCARCE_COUNT ? HX_SECONDS_FOR_SCARCE_PARTICLES
                                                                           : HX_SECONDS_FOR_PARTICLES);
    return affordable && (hx_has_kept_species(work->policy) || hx_geometry_holds_particles(work->policy))
               ? HX_NONE
               : costliest;
}

static bool touches_field(const hx_policy *policy, const hx_channel *channel, const bool *reads)
{
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->choices->species[s].form == HX_FORM_FIELD &&
            (reads[policy->model->species[s].symbol] || hx_channel_change(channel, s) != 0))
            return true;
    return false;
}

/* The fields' solver gets each reaction that reads or changes a field, and changes nothing whole. */
static void assign_reactions(hx_policy *policy)
{
    const hx_network *network = policy->network;
    size_t count = (size_t)policy->model->reaction_count;
    bool *touches = hx_allocate(2 * count, sizeof *touches), *fires = touches + count;
    for (int s = 0; s < policy->model->species_count; s++)
        for (int n = 0; n < network->writers[s].count && policy->choices->species[s].form <= HX_FORM_COUNT;
             n++)
            fires[network->channels[network->writers[s].items[n]].reaction] = true;
    for (const hx_channel *channel = network->channels; channel != network->channels + network->channel_count;
         channel++) {
        bool *reads = hx_allocate((size_t)policy->model->symbol_count, sizeof *reads);
        hx_model_mark_reads(policy->model, channel->rate, reads);
        touches[channel->reaction] |= touches_field(policy, channel, reads);
        free(reads);
    }
    for (int c = 0; c < network->channel_count; c++)
        if (touches[network->channels[c].reaction] && !fires[network->channels[c].reaction])
            policy->choices->treatments[c] = HX_TREAT_FIELD;
    free(touches);
}

static int name_species(const division *work, cause why, hx_buffer *names)
{
    int count = 0;
    names->length = 0;
    for (int s = 0; s < work->policy->model->species_count; s++)
        if (reacts(work->policy, s) && work->causes[s] == why)
            hx_list_species(work->policy->model, s, count++, names);
    return count;
}

static void explain(const division *work, double molecules)
{
    const hx_policy *policy = work->policy;
    hx_buffer names = {0};
    const hx_misfit *misfit = &policy->misfit;
    bool any_whole = name_species(work, WHOLE, &names) > 0;
    hx_buffer reason = {0};
    if (misfit->seconds > 0)
        hx_buffer_print(&reason, "which would take about %s one by one",
                        hx_show_duration(misfit->seconds).text);
    else if (misfit->bias > 0)
        hx_buffer_print(&reason, "so few in each cell of the mesh that they may bias '%s' by %.0f%%",
                        policy->model->symbols[misfit->formula].id, 100 * fmin(misfit->bias, 1));
    else
        hx_buffer_print(&reason, work->too_few ? "too few of some species to be whole"
                                               : "too many to take one by one");
    (misfit->seconds > 0 || misfit->bias > 0 ? hx_notes_warn : hx_notes_add)(
        policy->notes,
        "the model has %.3g molecules, %s. It %s, %s%s (--field and --particles choose, "
        "and --molecules thins it instead)",
        molecules, reason.bytes,
        hx_geometry_holds_particles(policy) ? "keeps its literal size" : "is thinned",
        any_whole ? "with fields for all species but " : "and every species is a field, without noise",
        any_whole ? names.bytes : "");
    for (cause why = FRACTIONAL; why < CAUSES; why++)
        if (explanations[why] && name_species(work, why, &names))
            hx_notes_add(policy->notes, "fields, %s: %s", explanations[why], names.bytes);
    int lost = 0;
    names.length = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        if (work->causes[s] > FRACTIONAL && work->causes[s] != ASKED && hx_start_matters(policy, s) &&
            peak_of(policy, s) < HX_SCARCE_COUNT)
            hx_list_species(policy->model, s, lost++, &names);
    if (lost)
        hx_notes_warn(
            policy->notes,
            "the model has only a few molecules of %s, whose noise a field leaves out; --particles keeps it",
            names.bytes);
    hx_buffer_free(&names);
    hx_buffer_free(&reason);
}

/* Beside fields, what is not whole has positions too; and a plentiful pool takes their fractions. */
static void dissolve_numbers(division *work)
{
    hx_policy *policy = work->policy;
    for (int s = 0; s < policy->model->species_count; s++)
        if (is_free(work, s) && policy->network->roles[s] == HX_ROLE_NUMBER)
            dissolve(work, s, FRACTIONAL);
        else if (is_free(work, s) && policy->species[s].mixed && peak_of(policy, s) >= HX_QUIET_COUNT)
            dissolve(work, s, ABUNDANT);
}

static bool has_fields(const hx_policy *policy)
{
    return hx_choices_have_fields(policy->choices, policy->network);
}

/* For the fields so far, of which there must be one. Costs are judged on the coarsest mesh. */
static bool find_edges(division *work)
{
    hx_policy *policy = work->policy;
    dissolve_numbers(work);
    if (!hx_choose_field_diffusion(policy))
        return false;
    work->fine = policy->settings->mesh > 0 ? policy->settings->mesh : hx_field_cell_edge(policy);
    policy->field_edge = hx_coarsest_field_edge(policy, work->fine);
    return true;
}

/* Of the free species with positions; HX_NONE if none has enough molecules to be the first field. */
static int most_plentiful(const division *work)
{
    int most = HX_NONE;
    for (int s = 0; s < work->policy->model->species_count; s++)
        if (is_free(work, s) && !work->policy->species[s].mixed &&
            peak_of(work->policy, s) >= (most == HX_NONE ? HX_FEWEST_COUNTED : peak_of(work->policy, most)))
            most = s;
    return most;
}

static void dissolve_abundant(division *work)
{
    hx_policy *policy = work->policy;
    for (int s = 0; s < policy->model->species_count; s++)
        if (is_free(work, s) && !policy->species[s].mixed && peak_of(policy, s) >= HX_QUIET_COUNT)
            dissolve(work, s, ABUNDANT);
    /* Species that options keep as particles may have to be thinned, which scarcer ones would not survive. */
    bool all = policy->attempt == HX_FIELDS_FOR_ALL ||
               (hx_has_kept_species(policy) && !hx_geometry_holds_particles(policy));
    for (int s = 0; s < policy->model->species_count && all; s++)
        if (is_free(work, s) && !policy->species[s].mixed)
            dissolve(work, s, COSTLY);
    if (policy->misfit.bias > 0 && is_free(work, policy->misfit.species))
        dissolve(work, policy->misfit.species, NONLINEAR);
    if (policy->attempt == HX_PARTICLES_IF_SCARCE && !has_fields(policy) && most_plentiful(work) != HX_NONE)
        dissolve(work, most_plentiful(work), COSTLY);
    for (int s = 0; s < policy->model->species_count && all && has_fields(policy); s++)
        if (is_free(work, s))
            dissolve(work, s, COSTLY);
}

/* Such a species marks a place. Unless it is a few molecules, it has no noise worth keeping. */
static bool is_inert(const hx_policy *policy, int species)
{
    return policy->network->writers[species].count == 0 && !policy->species[species].mixed &&
           peak_of(policy, species) >= HX_SCARCE_COUNT &&
           !hx_species_moves(policy->network, policy->settings, species);
}

/* Whether an event puts a pattern of the species in place, whose amount the forecast cannot know. */
static bool is_injected(const hx_policy *policy, int species)
{
    const hx_model *model = policy->model;
    int symbol = model->species[species].symbol;
    bool injected = false;
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++) {
            if (event->assignments[n].symbol != symbol)
                continue;
            bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
            hx_model_mark_reads(model, event->assignments[n].value, reads);
            for (int slot = 0; slot < model->symbol_count; slot++)
                injected |= reads[slot] && policy->network->patterned[slot] &&
                            (!reads[symbol] || policy->forecast.initial[species] == 0);
            free(reads);
        }
    return injected;
}

static void dissolve_grainy(division *work)
{
    hx_grain *grains = hx_judge_grain(work->policy, work->fine);
    for (int s = 0; s < work->policy->model->species_count; s++)
        if (is_free(work, s) && grains[s] != HX_GRAIN_HARMLESS)
            dissolve(work, s, (cause)grains[s]);
        else if (is_free(work, s) && is_inert(work->policy, s))
            dissolve(work, s, INERT);
        else if (is_free(work, s) && is_injected(work->policy, s))
            dissolve(work, s, UNFORESEEN);
    free(grains);
}

/* An even species whose hops are its cost keeps its noise as a count without positions. */
static bool keep_as_count(division *work, int species)
{
    hx_policy *policy = work->policy;
    if (!work->even || !work->even[species] ||
        hopping_seconds(work, species) <= firing_seconds(policy, species))
        return false;
    policy->species[species].mixed = true;
    hx_notes_add(policy->notes,
                 "species '%s' stays evenly spread, and is kept off the lattice to save its hops "
                 "(--particles keeps it on)",
                 hx_species_id(policy->model, species));
    return true;
}

/* Gives up one species after another, until the rest are harmless and can be afforded. */
static bool dissolve_unfit(division *work)
{
    hx_policy *policy = work->policy;
    bool foreseen = hx_forecast_holds_in_space(policy);
    for (;;) {
        if (work->fine == 0 && has_fields(policy)) {
            if (!find_edges(work))
                return false;
            dissolve_grainy(work);
        }
        if (work->fine > 0)
            dissolve_dependents(work, foreseen);
        work->radius = fmin(hx_roomy_radius(policy, policy->choices->molecules_per_amount),
                            work->fine > 0 ? policy->field_edge / HX_RADII_ACROSS_CELL : INFINITY);
        int costliest = find_costliest(work);
        if (costliest != HX_NONE && keep_as_count(work, costliest))
            continue;
        if (costliest != HX_NONE && work->fine == 0)
            costliest = most_plentiful(work);
        if (costliest == HX_NONE)
            return true;
        dissolve(work, costliest, COSTLY);
    }
}

/* Species that never have a molecule are no reason for a lattice. */
static void dissolve_absent(division *work)
{
    for (int s = 0; s < work->policy->model->species_count; s++)
        if (is_whole(work, s) && (!is_free(work, s) || peak_of(work->policy, s) > 0))
            return;
    for (int s = 0; s < work->policy->model->species_count; s++)
        if (is_whole(work, s))
            dissolve(work, s, INERT);
}

/* Whoever asks for particles is taken to have the time for them. */
static bool is_too_large(const hx_policy *policy)
{
    return !hx_geometry_holds_particles(policy) ||
           (policy->settings->particles.count == 0 && hx_model_was_shaped(policy->model) &&
            hx_shaped_model_is_slow(policy));
}

/* Whether whole molecules would change the model: its start would be rounded to nothing, or, in shapes, its
 * numbers are not of molecules or a law divides by one that can run out. */
static bool has_no_whole_form(const hx_policy *policy, int species, double molecules)
{
    double scale = policy->choices->molecules_per_amount;
    const hx_policy_species *known = &policy->species[species];
    if (hx_model_was_shaped(policy->model) &&
        (hx_has_arbitrary_units(policy, molecules) ||
         (known->divisor && known->least_level * scale < HX_SCANT_START)))
        return true;
    return molecules >= 1 && hx_start_matters(policy, species) &&
           policy->forecast.initial[species] * scale < 0.5;
}

static bool dissolve_parts_of_molecules(division *work, double molecules)
{
    bool any = false;
    for (int s = 0; s < work->policy->model->species_count && work->policy->settings->particles.count == 0;
         s++)
        if (is_free(work, s) && !work->policy->species[s].mixed &&
            has_no_whole_form(work->policy, s, molecules)) {
            dissolve(work, s, FRACTIONAL);
            any = true;
        }
    return any;
}

static bool divide(division *work)
{
    hx_policy *policy = work->policy;
    double molecules = hx_particles_below(policy, INFINITY) * policy->choices->molecules_per_amount;
    for (int s = 0; s < policy->model->species_count; s++)
        if (hx_is_listed(policy, &policy->settings->fields, s))
            dissolve(work, s, ASKED);
    bool large = hx_may_choose_fields(policy) && is_too_large(policy);
    bool parts = hx_may_choose_fields(policy) && dissolve_parts_of_molecules(work, molecules);
    work->too_few = parts && (!large || molecules < HX_QUIET_COUNT);
    if (large || parts || policy->attempt != HX_PARTICLES_IF_THEY_FIT) {
        work->even = hx_model_was_shaped(policy->model) ? hx_find_even_species(policy) : NULL;
        dissolve_abundant(work);
        if (!dissolve_unfit(work))
            return false;
        policy->chose_fields = has_fields(policy);
        if (policy->chose_fields)
            dissolve_absent(work);
    }
    if (!has_fields(policy))
        return true;
    if (!find_edges(work))
        return false;
    policy->field_edge = hx_edge_among_particles(policy, work->fine);
    if (policy->chose_fields)
        explain(work, molecules);
    assign_reactions(policy);
    policy->builder.shaped = true;
    return true;
}

bool hx_divide_species(hx_policy *policy)
{
    division work = {policy, .causes = hx_allocate((size_t)policy->model->species_count, sizeof(cause))};
    bool fine = divide(&work);
    free(work.causes);
    free(work.even);
    return fine;
}
