#include "policy/division.h"

#include "base/memory.h"
#include "base/quantity.h"
#include "policy/abundances.h"
#include "policy/cost.h"
#include "policy/evenness.h"
#include "policy/fields.h"
#include "policy/grain.h"
#include "policy/shapes.h"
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
    [UNFORESEEN] = "which may become abundant in some place",
    [ENTANGLED] = "which react with a scarce field",
    [COSTLY] = "whose molecules would take too long"};

typedef struct {
    hx_policy *policy;
    cause *causes; /* by species; WHOLE also for those that are given */
    double radius; /* m, of the likely lattice */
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

bool hx_may_choose_fields(const hx_policy *policy)
{
    const hx_settings *settings = policy->settings;
    /* A field feels neither crowders nor the size of molecules. */
    return policy->model->spatial && (!settings->solver || settings->solver == HX_SOLVER_LATTICE) &&
           policy->scale_source == HX_SCALE_FREE && settings->crowding == 0 && !settings->scans_crowding &&
           settings->rates != HX_RATES_INTRINSIC;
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

static bool has_kept_species(const hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++)
        if (hx_must_be_particles(policy, s))
            return true;
    return false;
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
    for (int n = 0; n < channel->take_count + channel->give_count; n++) {
        int species = n < channel->take_count ? channel->takes[n].species
                                              : channel->gives[n - channel->take_count].species;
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

/* For its hops and firings, and for the spans that it cuts the fields' run into. */
static double seconds_for(const division *work, int species, double *spans)
{
    const hx_policy *policy = work->policy;
    const hx_channel_list *writers = &policy->network->writers[species];
    double scale = policy->choices->molecules_per_amount, end_time = policy->settings->end_time, seconds = 0;
    for (int n = 0; n < writers->count; n++)
        seconds += policy->forecast.extent[writers->items[n]] * scale * HX_LOCAL_FIRING_COST;
    *spans = fmax(end_time * policy->forecast.turnover[species] / HX_FIELD_TURNOVER, HX_FEWEST_SPANS) *
             hx_span_cost(policy);
    double steps = 1.5 * hx_expected_diffusion(policy, species) * policy->model->seconds_per_time * end_time /
                   (work->radius * work->radius);
    return seconds + (policy->species[species].mixed
                          ? 0
                          : steps * (HX_SWEEP_COST + HX_HOP_COST * policy->forecast.mean[species] * scale));
}

/* The species to give up next, or HX_NONE if the rest can be afforded. Those whose noise shows most have more
 * time. */
static int find_costliest(const division *work)
{
    double sum = 0, most_spans = 0, worst = 0, fewest = INFINITY;
    int costliest = HX_NONE;
    for (int s = 0; s < work->policy->model->species_count; s++) {
        if (!is_whole(work, s))
            continue;
        double spans, own = seconds_for(work, s, &spans), peak = fmax(peak_of(work->policy, s), 1);
        sum += own;
        most_spans = fmax(most_spans, spans);
        fewest = fmin(fewest, peak);
        if (is_free(work, s) && (costliest == HX_NONE || own + spans > worst)) {
            worst = own + spans;
            costliest = s;
        }
    }
    bool affordable = sum + most_spans <=
                      (fewest < HX_SCARCE_COUNT ? HX_SECONDS_FOR_SCARCE_PARTICLES : HX_SECONDS_FOR_PARTICLES);
    return affordable && (has_kept_species(work->policy) || hx_geometry_holds_particles(work->policy))
               ? HX_NONE
               : costliest;
}

static void dissolve_unfit(division *work)
{
    hx_policy *policy = work->policy;
    hx_grain *grains = hx_judge_grain(policy, policy->field_edge);
    for (int s = 0; s < policy->model->species_count; s++)
        if (is_free(work, s) && grains[s] != HX_GRAIN_HARMLESS)
            dissolve(work, s, (cause)grains[s]);
    free(grains);
    bool foreseen = hx_forecast_holds_in_space(policy);
    dissolve_dependents(work, foreseen);
    work->radius = fmin(hx_roomy_radius(policy, policy->choices->molecules_per_amount),
                        policy->field_edge / HX_RADII_ACROSS_CELL);
    for (int s; (s = find_costliest(work)) != HX_NONE;) {
        dissolve(work, s, COSTLY);
        dissolve_dependents(work, foreseen);
    }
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
    bool any_whole = name_species(work, WHOLE, &names) > 0, slow = policy->slow_seconds > 0;
    hx_buffer reason = {0};
    if (slow)
        hx_buffer_print(&reason, "which would take about %s one by one",
                        hx_show_duration(policy->slow_seconds).text);
    else
        hx_buffer_print(&reason, "too many to take one by one");
    (slow ? hx_notes_warn : hx_notes_add)(
        policy->notes,
        "the model has %.3g molecules, %s. It keeps its literal size, %s%s (--field and --particles choose, "
        "and --molecules thins it instead)",
        molecules, reason.bytes,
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

static bool find_edge(hx_policy *policy)
{
    if (!hx_choices_have_fields(policy->choices, policy->network))
        return true;
    if (!hx_choose_field_diffusion(policy))
        return false;
    policy->field_edge = policy->settings->mesh > 0 ? policy->settings->mesh : hx_field_cell_edge(policy);
    return true;
}

/* A model that is too slow for its few molecules gives up the most plentiful first. */
static void dissolve_abundant(division *work)
{
    hx_policy *policy = work->policy;
    double most = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        if (is_free(work, s) && !policy->species[s].mixed)
            most = fmax(most, peak_of(policy, s));
    for (int s = 0; s < policy->model->species_count; s++) {
        if (!is_free(work, s))
            continue;
        if (peak_of(policy, s) >= HX_QUIET_COUNT)
            dissolve(work, s, ABUNDANT);
        else if (policy->attempt == HX_FIELDS_FOR_ALL ||
                 (peak_of(policy, s) == most && policy->settings->fields.count == 0))
            dissolve(work, s, COSTLY);
    }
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

static bool is_too_large(const hx_policy *policy)
{
    return !hx_geometry_holds_particles(policy) ||
           (hx_model_was_shaped(policy->model) && hx_shaped_model_is_slow(policy));
}

bool hx_divide_species(hx_policy *policy)
{
    division work = {policy, .causes = hx_allocate((size_t)policy->model->species_count, sizeof(cause))};
    double molecules = hx_particles_below(policy, INFINITY) * policy->choices->molecules_per_amount;
    for (int s = 0; s < policy->model->species_count; s++)
        if (hx_is_listed(policy, &policy->settings->fields, s))
            dissolve(&work, s, ASKED);
    bool chooses =
        hx_may_choose_fields(policy) && (policy->attempt != HX_PARTICLES_IF_THEY_FIT || is_too_large(policy));
    if (chooses)
        dissolve_abundant(&work);
    bool any = hx_choices_have_fields(policy->choices, policy->network);
    if (any)
        dissolve_numbers(&work);
    bool fine = find_edge(policy);
    if (fine && any && chooses) {
        /* Species that options keep as particles may have to be thinned, which scarcer ones would not
         * survive. */
        bool thinned = !hx_geometry_holds_particles(policy);
        for (int s = 0; s < policy->model->species_count && thinned && has_kept_species(policy); s++)
            if (is_free(&work, s))
                dissolve(&work, s, COSTLY);
        policy->chose_fields = true;
        dissolve_unfit(&work);
        fine = find_edge(policy);
        explain(&work, molecules);
    }
    if (any) {
        assign_reactions(policy);
        policy->builder.shaped = true;
    }
    for (int s = 0; s < policy->model->species_count && !any; s++)
        if (work.causes[s] != WHOLE)
            policy->choices->species[s].form =
                policy->network->roles[s] == HX_ROLE_NUMBER ? HX_FORM_CONTINUOUS : HX_FORM_COUNT;
    free(work.causes);
    return fine;
}

bool hx_wants_more_fields(const hx_policy *policy, bool failed)
{
    if (!hx_may_choose_fields(policy) || policy->attempt == HX_FIELDS_FOR_ALL ||
        policy->plan->solver != HX_SOLVER_LATTICE)
        return false;
    double most = 0, seconds = policy->choices->cost.seconds;
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->choices->species[s].form <= HX_FORM_COUNT && !hx_must_be_particles(policy, s) &&
            policy->forecast.peak)
            most = fmax(most, peak_of(policy, s));
    if (most == 0)
        return false;
    if (policy->chose_fields)
        return failed ? policy->error->status == HX_REFUSED
                      : seconds - hx_field_seconds(policy, policy->field_edge) >
                            HX_TRIAL_OVERRUN * HX_SECONDS_FOR_PARTICLES;
    /* A run that keeps up with the cell is long only because its end is far. */
    return !failed && most >= HX_FEWEST_COUNTED &&
           seconds > policy->settings->end_time * policy->model->seconds_per_time &&
           seconds > (most >= HX_QUIET_COUNT ? HX_SECONDS_FOR_ABUNDANT_PARTICLES : HX_LONG_RUN);
}
