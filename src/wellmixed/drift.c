#include "wellmixed/drift.h"

#include "base/memory.h"
#include "wellmixed/switches.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A variable's error is judged against no less than these shares of its own peak and of the model's
 * least scale. */
#define PEAK_SHARE 1e-4
#define FLOOR_SHARE 1e-8

/* The error of the hazard is relative to its gain in a step, and must stay far below one firing. */
#define MOST_FIRINGS_IN_STEP 1e3

static int hazard_index(const hx_drift *drift)
{
    return drift->equations.variable_count;
}

/* Sets `culprit`, and yields NaN, if a propensity is not valid. */
static double total_propensity(hx_drift *drift)
{
    double total = 0;
    hx_formulas_apply(&drift->behind_channels, drift->counts->rules->values);
    for (int n = 0; n < drift->channels.count; n++) {
        double propensity = hx_counts_propensity(drift->counts, drift->channels.items[n]);
        if (!hx_propensity_is_valid(propensity)) {
            drift->culprit = drift->channels.items[n];
            return NAN;
        }
        total += propensity;
    }
    return total;
}

static bool derive_placed(hx_drift *drift, double *derivatives)
{
    drift->culprit = HX_NONE;
    return hx_equations_derive(&drift->equations, derivatives) &&
           !isnan(derivatives[hazard_index(drift)] = total_propensity(drift));
}

static bool derive(void *context, double time, const double *state, double *derivatives)
{
    hx_drift *drift = context;
    hx_equations_place(&drift->equations, time, state);
    if (derive_placed(drift, derivatives))
        return true;
    /* A variable that decays to 0 strays a little below it. */
    for (int n = 0; n < drift->equations.variable_count; n++)
        if (state[n] < 0 && -state[n] < 1e-2 * drift->stepper.floors[n])
            drift->counts->rules->values[drift->equations.variables[n]] = 0;
    return derive_placed(drift, derivatives);
}

static void choose_channels(hx_drift *drift, bool *channels, hx_formulas *laws)
{
    const hx_network *network = drift->counts->network;
    const hx_model *model = network->model;
    for (int c = 0; c < network->channel_count; c++) {
        const hx_channel *channel = &network->channels[c];
        if (!channels[c] || drift->counts->actions[c].first != HX_NONE)
            continue;
        int local = model->reactions[channel->reaction].local_compartment;
        int size = local == HX_NONE ? HX_NONE : model->compartments[local].symbol;
        bool resized = size != HX_NONE && network->varies[size];
        if (!resized && !(hx_motion_of(channel->rate, drift->motions) & (HX_DRIFTS | HX_READS_VARIABLES)))
            continue;
        channels[c] = false;
        *HX_APPEND(drift->channels.items, drift->channels.count) = c;
        hx_formulas_add(laws, HX_NONE, channel->rate);
        if (resized)
            drift->read[size] = true;
        for (int n = 0; n < channel->take_count; n++)
            drift->read[drift->counts->rules->stores[channel->takes[n].species]] = true;
    }
}

void hx_drift_init(hx_drift *drift, hx_counts *counts, bool *channels)
{
    hx_rules *rules = counts->rules;
    hx_equations *equations = &drift->equations;
    *drift = (hx_drift){.counts = counts, .read = hx_rules_flags(rules), .restarted = true};
    hx_equations_init(equations, rules, false);
    drift->motions = hx_motions_find(rules, equations->variables, equations->variable_count);
    hx_formulas laws = {0};
    choose_channels(drift, channels, &laws);
    if (!hx_drift_exists(drift))
        return;
    hx_formulas_flag_reads(&laws, drift->read);
    drift->behind_channels = hx_formulas_behind(&rules->formulas, drift->read);
    hx_formulas_flag_reads(&equations->laws, drift->read);
    drift->timed = hx_equations_drift_with_time(equations, &laws);
    free(laws.items);
    hx_stepper_init(&drift->stepper, equations->variable_count + 1, derive, drift);
    double scale = hx_equations_least_scale(equations);
    double floor = fmax(FLOOR_SHARE * (scale > 0 ? scale : HX_SCALE_OF_LAST_RESORT), DBL_MIN);
    for (int n = 0; n < equations->variable_count; n++)
        drift->stepper.floors[n] = floor;
    drift->stepper.floors[hazard_index(drift)] = 1;
    drift->stepper.most_gain = MOST_FIRINGS_IN_STEP;
    hx_equations_gather(equations, drift->stepper.state);
}

void hx_drift_free(hx_drift *drift)
{
    hx_stepper_free(&drift->stepper);
    hx_equations_free(&drift->equations);
    free(drift->motions);
    free(drift->channels.items);
    free(drift->behind_channels.items);
    free(drift->read);
}

void hx_drift_restart(hx_drift *drift, hx_random *random)
{
    if (!hx_drift_exists(drift))
        return;
    hx_equations_gather(&drift->equations, drift->stepper.state);
    drift->stepper.state[hazard_index(drift)] = 0;
    drift->threshold = drift->channels.count ? hx_random_exponential(random) : INFINITY;
    drift->restarted = true;
}

static bool blame(hx_drift *drift, hx_error *error)
{
    if (drift->culprit != HX_NONE)
        return hx_counts_blame(drift->counts, drift->culprit, error);
    hx_equations_derive(&drift->equations, drift->stepper.scratch);
    hx_equations_blame(&drift->equations, drift->stepper.scratch, error);
    return false;
}

bool hx_drift_step(hx_drift *drift, double time, double limit, hx_error *error)
{
    hx_stepper *stepper = &drift->stepper;
    drift->threshold -= stepper->state[hazard_index(drift)];
    stepper->state[hazard_index(drift)] = 0;
    for (int n = 0; n < drift->equations.variable_count; n++)
        stepper->floors[n] = fmax(stepper->floors[n], PEAK_SHARE * fabs(stepper->state[n]));
    if (drift->timed)
        limit = fmin(limit, time + hx_longest_timed_step(time));
    if (!hx_stepper_step(stepper, time, limit))
        return blame(drift, error);
    drift->restarted = false;
    return true;
}

void hx_drift_place(void *context, double time)
{
    const hx_drift *drift = context;
    const hx_stepper *stepper = &drift->stepper;
    double *values = drift->counts->rules->values;
    bool at_rest = drift->restarted || time >= stepper->end;
    values[HX_SLOT_TIME] = time;
    for (int n = 0; n < drift->equations.variable_count; n++)
        values[drift->equations.variables[n]] =
            at_rest ? stepper->state[n] : hx_stepper_value(stepper, n, time);
}

/* By the Illinois form of false position. */
double hx_drift_next_firing(const hx_drift *drift, double time)
{
    const hx_stepper *stepper = &drift->stepper;
    double excess = stepper->state[hazard_index(drift)] - drift->threshold;
    if (excess < 0)
        return INFINITY;
    double other = time,
           other_excess = hx_stepper_value(stepper, hazard_index(drift), time) - drift->threshold;
    if (other_excess >= 0)
        return time;
    double guess = stepper->end;
    for (int round = 0; round < 100 && fabs(excess) > 1e-10; round++) {
        double next = guess + (other - guess) * (excess / (excess - other_excess));
        if (next == guess)
            break;
        double next_excess = hx_stepper_value(stepper, hazard_index(drift), next) - drift->threshold;
        if ((next_excess < 0) == (excess < 0)) {
            other_excess /= 2;
        } else {
            other = guess;
            other_excess = excess;
        }
        guess = next;
        excess = next_excess;
    }
    return fmax(time, fmin(guess, stepper->end));
}

int hx_drift_choose(hx_drift *drift, double time, hx_random *random)
{
    drift->threshold += hx_random_exponential(random);
    hx_drift_place(drift, time);
    double goal = total_propensity(drift) * hx_random_uniform(random);
    int chosen = HX_NONE;
    for (int n = 0; n < drift->channels.count && goal > 0; n++) {
        double propensity = hx_counts_propensity(drift->counts, drift->channels.items[n]);
        chosen = propensity > 0 ? drift->channels.items[n] : chosen;
        goal -= propensity;
    }
    return chosen;
}

void hx_drift_archive(hx_drift *drift, hx_archive archive)
{
    if (!hx_drift_exists(drift))
        return;
    hx_stepper_archive(&drift->stepper, archive);
    hx_archive_flag(archive, &drift->restarted);
    hx_archive_doubles(archive, &drift->threshold, 1);
}
