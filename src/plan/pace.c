/* Walks, first-order rules and propensities take turns. A species that two of them act on is biased by
 * about half of the share of it that is replaced in one turn, so turns are kept short. */
#include "plan/draft.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* The share replaced in a turn: at most, and where it costs little. */
#define LOOSE 0.02
#define TIGHT 0.002
/* What costs little: this many seconds in a run, or this share of the hops' time. */
#define CHEAP_SECONDS 0.005
#define CHEAP_SHARE 0.05
/* Turns in a run, at least. */
#define FEWEST_TURNS 200
#define FEWEST_COUPLED_TURNS 2000

/* So many products of one catalyst find room beside it, however slowly they leave. */
#define FEW_NEIGHBOURS 3

#define MOST_NEIGHBOURHOODS 32768
/* Molecules in a neighbourhood, for a law that is not linear in them. */
#define WELL_SAMPLED 64

static bool is_propensity(const hx_draft *draft, int channel)
{
    hx_treatment treatment = draft->plan->treatments[channel];
    return treatment == HX_TREAT_COMPARTMENT || treatment == HX_TREAT_NEIGHBOURHOOD;
}

typedef struct {
    bool made_by_encounter, changed_by_rule, changed_by_propensity;
    bool read_by_encounter, read_by_rule, read_by_propensity;
    double decay_rate;
} dealings;

static dealings dealings_of(const hx_draft *draft, int species)
{
    const hx_network *network = draft->network;
    dealings found = {0};
    const hx_channel_list *readers = &network->readers[draft->model->species[species].symbol];
    for (int n = 0; n < readers->count; n++) {
        int c = readers->items[n];
        found.read_by_propensity |= is_propensity(draft, c);
        found.read_by_rule |= draft->plan->treatments[c] == HX_TREAT_RULE;
        found.read_by_encounter |= hx_draft_by_encounter(draft, c);
        if (hx_draft_is(draft, c, HX_RULE_DECAY) && hx_channel_change(&network->channels[c], species) < 0)
            found.decay_rate += draft->rules[c].rule.rate;
    }
    const hx_channel_list *writers = &network->writers[species];
    for (int n = 0; n < writers->count; n++) {
        int c = writers->items[n];
        found.changed_by_propensity |= is_propensity(draft, c);
        found.changed_by_rule |= draft->plan->treatments[c] == HX_TREAT_RULE;
        found.made_by_encounter |=
            hx_draft_by_encounter(draft, c) && hx_channel_change(&network->channels[c], species) > 0;
    }
    return found;
}

double hx_draft_least_step_rate(const hx_draft *draft, int species)
{
    dealings found = dealings_of(draft, species);
    if (!found.made_by_encounter)
        return 0;
    double rate = fmax(found.decay_rate, found.read_by_propensity ? draft->demand.turnover[species] : 0);
    /* A bias in a species that is hardly ever there, and that only decays, changes nothing else. */
    double weight = found.read_by_encounter || found.read_by_propensity || draft->settings->end_time == 0
                        ? 1
                        : fmin(1, sqrt(draft->plan->peak_counts[species]));
    return rate * weight / LOOSE;
}

double hx_draft_least_census_rate(const hx_draft *draft, int species)
{
    dealings found = dealings_of(draft, species);
    bool coupled = (found.changed_by_rule && (found.read_by_propensity || found.changed_by_propensity)) ||
                   (found.changed_by_propensity && found.read_by_rule);
    return coupled ? fmax(draft->demand.turnover[species], found.decay_rate) / LOOSE : 0;
}

double hx_draft_outpour(const hx_draft *draft, int channel, int species)
{
    const hx_channel *fired = &draft->network->channels[channel];
    const hx_rule *rule = &draft->rules[channel].rule;
    if (draft->settings->edition == 1 || !hx_draft_is(draft, channel, HX_RULE_DECAY) ||
        hx_channel_change(fired, rule->reactants[0]) != 0)
        return 0;
    double rate = rule->rate * hx_channel_change(fired, species);
    double lasting = fmin(draft->settings->end_time, 1 / draft->demand.turnover[species]);
    return rate * lasting > FEW_NEIGHBOURS ? rate : 0;
}

/* Rounds a time unit in which no catalyst makes more than about one product of a species. */
static double fastest_outpour(const hx_draft *draft)
{
    double fastest = 0;
    for (int c = 0; c < draft->network->channel_count; c++)
        for (int n = 0; n < draft->network->channels[c].give_count; n++)
            fastest = fmax(fastest, hx_draft_outpour(draft, c, draft->network->channels[c].gives[n].species));
    return fastest;
}

static double shortest_step(const hx_plan *plan)
{
    return plan->walk_count ? plan->walks[plan->walk_count - 1].interval : INFINITY;
}

/* The interval for turns of a given cost, of which `least_rate` a time unit are needed. */
static double choose_interval(const hx_draft *draft, double least_rate, double fewest, double cost)
{
    double end_time = draft->settings->end_time, step = shortest_step(draft->plan);
    if (end_time == 0)
        return least_rate > 0 ? 1 / least_rate : isfinite(step) ? step : 1;
    double cheap = fmax(CHEAP_SECONDS / end_time, CHEAP_SHARE * hx_draft_step_cost(draft) / step) / cost;
    double rate = fmax(fmax(least_rate, fmin(least_rate * LOOSE / TIGHT, cheap)), fewest / end_time);
    return 1 / rate;
}

/* A whole number of steps, so that each turn sees the same lumps. */
static double in_steps(const hx_plan *plan, double interval)
{
    double step = shortest_step(plan);
    return interval > step ? floor(interval / step) * step : interval;
}

static void pace_reactions(hx_draft *draft)
{
    hx_plan *plan = draft->plan;
    bool timed = false, inflows = false;
    for (int r = 0; r < plan->rule_count; r++) {
        inflows |= plan->rules[r].kind == HX_RULE_INFLOW;
        timed |= plan->rules[r].kind == HX_RULE_SOURCE || plan->rules[r].kind == HX_RULE_DECAY;
    }
    double fastest = 0;
    for (int s = 0; s < draft->model->species_count; s++) {
        dealings found = dealings_of(draft, s);
        if (found.changed_by_rule)
            fastest = fmax(fastest, fmax(found.decay_rate, draft->demand.turnover[s]));
    }
    double step = shortest_step(plan);
    double interval = choose_interval(draft, fastest / LOOSE, FEWEST_TURNS, hx_draft_round_cost(draft));
    interval = fmin(interval, 1 / fastest_outpour(draft));
    /* Between two steps nothing moves, and the rules are exact among themselves for any length of time. */
    if (isfinite(step) && (inflows || interval < step))
        interval = step;
    plan->reaction_interval = timed || inflows ? in_steps(plan, interval) : INFINITY;
}

bool hx_mark_supervised(const hx_model *model, bool *marked)
{
    bool any = model->event_count > 0;
    for (int n = 0; n < model->symbol_count; n++) {
        any |= model->symbols[n].rate != NULL;
        hx_model_mark_reads(model, model->symbols[n].rate, marked);
    }
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++) {
        hx_model_mark_reads(model, event->trigger, marked);
        for (int n = 0; n < event->assignment_count; n++) {
            hx_model_mark_reads(model, event->assignments[n].value, marked);
            marked[event->assignments[n].symbol] = true;
        }
    }
    return any;
}

static void pace_censuses(hx_draft *draft)
{
    const hx_model *model = draft->model;
    const bool *supervised = draft->supervised;
    bool needed = draft->has_supervisors, coupled = false;
    for (int c = 0; c < draft->network->channel_count; c++)
        needed |= is_propensity(draft, c);
    double least = 0, step_rate = 1 / shortest_step(draft->plan);
    for (int s = 0; s < model->species_count; s++) {
        dealings found = dealings_of(draft, s);
        double rate = hx_draft_least_census_rate(draft, s), own = draft->demand.turnover[s] / LOOSE;
        bool watched = supervised[model->species[s].symbol] && (found.changed_by_rule || found.read_by_rule);
        /* In a geometry, molecules also move between the turns of local propensities. */
        bool local = draft->plan->neighbourhood[0] > 0 && found.changed_by_propensity;
        coupled |= watched || local || rate > 0;
        least = fmax(least, fmax(rate, local ? own : watched ? fmin(own, fmax(step_rate, own * LOOSE)) : 0));
    }
    double interval = choose_interval(draft, least, coupled ? FEWEST_COUPLED_TURNS : FEWEST_TURNS,
                                      hx_draft_census_cost(draft));
    hx_plan *plan = draft->plan;
    plan->census_interval = needed ? in_steps(plan, interval) : INFINITY;
    if (needed && coupled && isfinite(plan->reaction_interval))
        plan->reaction_interval =
            plan->census_interval / fmax(1, ceil(plan->census_interval / plan->reaction_interval - 1e-9));
}

/* The voxels that it takes to hold a fair sample of the most abundant species that a channel reads. */
static double voxels_to_sample(const hx_draft *draft, const hx_channel *channel)
{
    const hx_model *model = draft->model;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    hx_model_mark_reads(model, channel->rate, reads);
    double least = INFINITY;
    for (int s = 0; s < model->species_count; s++) {
        if (!reads[model->species[s].symbol] || draft->species[s].region == HX_NONE)
            continue;
        const hx_region *region = &draft->plan->space.regions[draft->species[s].region];
        double places = WELL_SAMPLED * (double)region->voxels / fmax(draft->plan->peak_counts[s], 1);
        least = fmin(least, region->membrane ? pow(places, 1.5) : places);
    }
    free(reads);
    return isinf(least) || channel->linear ? 0 : least;
}

static void size_neighbourhoods(hx_draft *draft)
{
    hx_plan *plan = draft->plan;
    const hx_grid *grid = &plan->space.grid;
    double wanted = -1, cells = INFINITY, voxels = 0;
    for (int c = 0; c < draft->network->channel_count; c++)
        if (plan->treatments[c] == HX_TREAT_NEIGHBOURHOOD)
            wanted = fmax(wanted, voxels_to_sample(draft, &draft->network->channels[c]));
    if (wanted < 0)
        return;
    int32_t edge = 2;
    while (cells > MOST_NEIGHBOURHOODS || (voxels < wanted && cells > 1)) {
        edge += 2;
        cells = voxels = 1;
        for (int axis = 0; axis < 3; axis++) {
            plan->neighbourhood[axis] = edge < grid->size[axis] ? edge : grid->size[axis];
            voxels *= plan->neighbourhood[axis];
            cells *= ceil((double)grid->size[axis] / edge);
        }
    }
    hx_notes_add(
        draft->notes,
        "local rate laws that are not elementary are evaluated on neighbourhoods about %.3g um across; "
        "more --molecules make them smaller",
        edge * cbrt(hx_voxel_volume(grid->radius)) * 1e6);
}

void hx_draft_pace(hx_draft *draft)
{
    size_neighbourhoods(draft);
    pace_reactions(draft);
    pace_censuses(draft);
}
