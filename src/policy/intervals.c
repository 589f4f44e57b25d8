#include "policy/intervals.h"

#include "policy/cost.h"
#include "policy/grain.h"
#include "policy/tuning.h"

#include <math.h>

static bool is_propensity(const hx_policy *policy, int channel)
{
    hx_treatment treatment = policy->plan->treatments[channel];
    return treatment != HX_TREAT_RULE && treatment != HX_TREAT_NEVER;
}

typedef struct {
    bool made_by_encounter, changed_by_rule, changed_by_propensity, changed_on_mesh;
    bool read_by_encounter, read_by_rule, read_by_propensity;
    double decay_rate;
} couplings;

static couplings couplings_of(const hx_policy *policy, int species)
{
    const hx_network *network = policy->network;
    couplings found = {0};
    const hx_channel_list *readers = &network->readers[policy->model->species[species].symbol];
    for (int n = 0; n < readers->count; n++) {
        int c = readers->items[n];
        found.read_by_propensity |= is_propensity(policy, c);
        found.read_by_rule |= policy->plan->treatments[c] == HX_TREAT_RULE;
        found.read_by_encounter |= hx_is_encounter(&policy->builder, c);
        if (hx_is_rule(&policy->builder, c, HX_RULE_DECAY) &&
            hx_channel_change(&network->channels[c], species) < 0)
            found.decay_rate += policy->builder.rules[c].rule.rate;
    }
    /* The decay of a species that the run never makes sets no pace, however fast it is. */
    if (policy->forecast.complete && policy->settings->end_time > 0 && policy->forecast.peak[species] == 0)
        found.decay_rate = 0;
    const hx_channel_list *writers = &network->writers[species];
    for (int n = 0; n < writers->count; n++) {
        int c = writers->items[n];
        found.changed_by_propensity |= is_propensity(policy, c);
        found.changed_on_mesh |= policy->plan->treatments[c] == HX_TREAT_NEIGHBOURHOOD ||
                                 policy->plan->treatments[c] == HX_TREAT_FIELD;
        found.changed_by_rule |= policy->plan->treatments[c] == HX_TREAT_RULE;
        found.made_by_encounter |=
            hx_is_encounter(&policy->builder, c) && hx_channel_change(&network->channels[c], species) > 0;
    }
    return found;
}

double hx_least_step_rate(const hx_policy *policy, int species)
{
    couplings found = couplings_of(policy, species);
    if (!found.made_by_encounter)
        return 0;
    double rate = fmax(found.decay_rate, found.read_by_propensity ? policy->forecast.turnover[species] : 0);
    /* A bias in a species that is hardly ever there, and that only decays, changes nothing else. */
    double weight = found.read_by_encounter || found.read_by_propensity || policy->settings->end_time == 0
                        ? 1
                        : fmin(1, sqrt(policy->plan->peak_counts[species]));
    return rate * weight / HX_LOOSE_TURNOVER;
}

double hx_least_census_rate(const hx_policy *policy, int species)
{
    couplings found = couplings_of(policy, species);
    bool coupled = (found.changed_by_rule && (found.read_by_propensity || found.changed_by_propensity)) ||
                   (found.changed_by_propensity && found.read_by_rule);
    return coupled ? fmax(policy->forecast.turnover[species], found.decay_rate) / HX_LOOSE_TURNOVER : 0;
}

double hx_production_rate(const hx_policy *policy, int channel, int species)
{
    const hx_channel *fired = &policy->network->channels[channel];
    const hx_rule *rule = &policy->builder.rules[channel].rule;
    if (!hx_is_rule(&policy->builder, channel, HX_RULE_DECAY) ||
        hx_channel_change(fired, rule->reactants[0]) != 0)
        return 0;
    double rate = rule->rate * hx_channel_change(fired, species);
    double lasting = fmin(policy->settings->end_time, 1 / policy->forecast.turnover[species]);
    return rate * lasting > HX_FEW_NEIGHBOURS ? rate : 0;
}

/* Rounds a time unit in which no catalyst makes more than about one product of a species. */
static double fastest_production(const hx_policy *policy)
{
    double fastest = 0;
    for (int c = 0; c < policy->network->channel_count; c++)
        for (int n = 0; n < policy->network->channels[c].give_count; n++)
            fastest =
                fmax(fastest, hx_production_rate(policy, c, policy->network->channels[c].gives[n].species));
    return fastest;
}

static double shortest_step(const hx_plan *plan)
{
    return plan->walk_count ? plan->walks[plan->walk_count - 1].interval : INFINITY;
}

/* The interval for turns of a given cost, of which `least_rate` a time unit are needed. */
static double choose_interval(const hx_policy *policy, double least_rate, double fewest, double cost)
{
    double end_time = policy->settings->end_time, step = shortest_step(policy->plan);
    if (end_time == 0)
        return least_rate > 0 ? 1 / least_rate : isfinite(step) ? step : 1;
    double cheap = fmax(HX_CHEAP_SECONDS / end_time, HX_CHEAP_SHARE * hx_step_cost(policy) / step) / cost;
    double rate = fmax(fmax(least_rate, fmin(least_rate * HX_LOOSE_TURNOVER / HX_TIGHT_TURNOVER, cheap)),
                       fewest / end_time);
    return 1 / rate;
}

/* A whole number of steps, so that each turn sees the same lumps. */
static double in_steps(const hx_plan *plan, double interval)
{
    double step = shortest_step(plan);
    return interval > step ? floor(interval / step) * step : interval;
}

static void choose_reaction_interval(hx_policy *policy)
{
    hx_plan *plan = policy->plan;
    bool timed = false, inflows = plan->flow_count > 0;
    for (int r = 0; r < plan->rule_count; r++) {
        inflows |= plan->rules[r].kind == HX_RULE_INFLOW;
        timed |= plan->rules[r].kind == HX_RULE_SOURCE || plan->rules[r].kind == HX_RULE_DECAY;
    }
    double fastest = 0;
    for (int s = 0; s < policy->model->species_count; s++) {
        couplings found = couplings_of(policy, s);
        if (found.changed_by_rule)
            fastest = fmax(fastest, fmax(found.decay_rate, policy->forecast.turnover[s]));
    }
    double step = shortest_step(plan);
    double interval =
        choose_interval(policy, fastest / HX_LOOSE_TURNOVER, HX_FEWEST_TURNS, hx_round_cost(policy));
    interval = fmin(interval, 1 / fastest_production(policy));
    /* Between two steps nothing moves, and the rules are exact among themselves for any length of time. */
    if (isfinite(step) && (inflows || interval < step))
        interval = step;
    policy->choices->reaction_interval = timed || inflows ? in_steps(plan, interval) : INFINITY;
}

static void choose_census_interval(hx_policy *policy)
{
    const hx_model *model = policy->model;
    const bool *supervised = policy->supervised;
    bool needed = policy->field_edge > 0 || policy->has_supervisors || policy->choices->may_overflow,
         coupled = policy->choices->mesh_acts;
    for (int c = 0; c < policy->network->channel_count; c++)
        needed |= is_propensity(policy, c);
    double least = 0, step_rate = 1 / shortest_step(policy->plan);
    for (int s = 0; s < model->species_count; s++) {
        if (policy->choices->species[s].form == HX_FORM_FIELD) {
            least = fmax(least, hx_field_census_rate(policy, s));
            continue;
        }
        least = fmax(least, hx_turnover_in_spots(policy, s) / HX_FIELD_TURNOVER);
        couplings found = couplings_of(policy, s);
        bool among_fields =
            policy->field_edge > 0 && policy->builder.regions[s] != HX_NONE && !found.changed_by_rule;
        double rate = hx_least_census_rate(policy, s),
               own = policy->forecast.turnover[s] / (among_fields ? HX_FIELD_TURNOVER : HX_LOOSE_TURNOVER);
        bool watched = supervised[model->species[s].symbol] && (found.changed_by_rule || found.read_by_rule);
        /* In a geometry, molecules also move between the turns of local propensities. */
        bool local = policy->choices->mesh_acts && found.changed_by_propensity &&
                     (policy->builder.regions[s] != HX_NONE || found.changed_on_mesh);
        /* A trigger sees every value of the count, and should see it in the step that made it. */
        if (policy->species[s].triggers && found.changed_by_rule && !model->spatial)
            least = fmax(least, step_rate);
        coupled |= watched || local || rate > 0;
        least = fmax(least, fmax(rate, local     ? own
                                       : watched ? fmin(own, fmax(step_rate, own * HX_LOOSE_TURNOVER))
                                                 : 0));
    }
    least = fmax(least, policy->mesh_census_rate);
    double interval = choose_interval(policy, least,
                                      policy->field_edge > 0 ? HX_FEWEST_SPANS
                                      : coupled              ? HX_FEWEST_COUPLED_TURNS
                                                             : HX_FEWEST_TURNS,
                                      hx_census_cost(policy));
    hx_plan *plan = policy->plan;
    policy->choices->census_interval = needed ? in_steps(plan, interval) : INFINITY;
    if (needed && coupled && isfinite(policy->choices->reaction_interval))
        policy->choices->reaction_interval =
            policy->choices->census_interval /
            fmax(1, ceil(policy->choices->census_interval / policy->choices->reaction_interval - 1e-9));
}

void hx_choose_intervals(hx_policy *policy)
{
    choose_reaction_interval(policy);
    choose_census_interval(policy);
}
