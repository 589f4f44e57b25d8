#include "wellmixed/continuous.h"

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

static int hazard_index(const hx_continuous *continuous)
{
    return continuous->equations.variable_count;
}

/* Sets `culprit`, and yields NaN, if a propensity is not valid. */
static double total_propensity(hx_continuous *continuous)
{
    double total = 0;
    hx_formulas_apply(&continuous->behind_channels, continuous->counts->rules->values);
    for (int n = 0; n < continuous->channels.count; n++) {
        double propensity = hx_counts_propensity(continuous->counts, continuous->channels.items[n]);
        if (!hx_propensity_is_valid(propensity)) {
            continuous->culprit = continuous->channels.items[n];
            return NAN;
        }
        total += propensity;
    }
    return total;
}

static bool derive_placed(hx_continuous *continuous, double *derivatives)
{
    continuous->culprit = HX_NONE;
    return hx_equations_derive(&continuous->equations, derivatives) &&
           !isnan(derivatives[hazard_index(continuous)] = total_propensity(continuous));
}

static bool derive(void *context, double time, const double *state, double *derivatives)
{
    hx_continuous *continuous = context;
    hx_equations_place(&continuous->equations, time, state);
    if (derive_placed(continuous, derivatives))
        return true;
    /* A variable that decays to 0 strays a little below it. */
    for (int n = 0; n < continuous->equations.variable_count; n++)
        if (state[n] < 0 && -state[n] < 1e-2 * continuous->stepper.floors[n])
            continuous->counts->rules->values[continuous->equations.variables[n]] = 0;
    return derive_placed(continuous, derivatives);
}

static void choose_channels(hx_continuous *continuous, bool *channels, hx_formulas *laws)
{
    const hx_network *network = continuous->counts->network;
    const hx_model *model = network->model;
    for (int c = 0; c < network->channel_count; c++) {
        const hx_channel *channel = &network->channels[c];
        if (!channels[c] || continuous->counts->actions[c].first != HX_NONE)
            continue;
        int local = model->reactions[channel->reaction].local_compartment;
        int size = local == HX_NONE ? HX_NONE : model->compartments[local].symbol;
        bool resized = size != HX_NONE && network->varies[size];
        if (!resized &&
            !(hx_motion_of(channel->rate, continuous->motions) & (HX_VARIES_SMOOTHLY | HX_READS_VARIABLES)))
            continue;
        channels[c] = false;
        *HX_APPEND(continuous->channels.items, continuous->channels.count) = c;
        hx_formulas_add(laws, HX_NONE, channel->rate);
        if (resized)
            continuous->read[size] = true;
        for (int n = 0; n < channel->take_count; n++)
            continuous->read[continuous->counts->rules->stores[channel->takes[n].species]] = true;
    }
}

void hx_continuous_init(hx_continuous *continuous, hx_counts *counts, bool *channels)
{
    hx_rules *rules = counts->rules;
    hx_equations *equations = &continuous->equations;
    *continuous = (hx_continuous){.counts = counts, .read = hx_rules_flags(rules), .restarted = true};
    hx_equations_init(equations, rules, false);
    continuous->motions = hx_motions_find(rules, equations->variables, equations->variable_count);
    hx_formulas laws = {0};
    choose_channels(continuous, channels, &laws);
    if (!hx_continuous_exists(continuous))
        return;
    hx_formulas_flag_reads(&laws, continuous->read);
    continuous->behind_channels = hx_formulas_behind(&rules->formulas, continuous->read);
    hx_formulas_flag_reads(&equations->laws, continuous->read);
    continuous->timed = hx_equations_vary_with_time(equations, &laws);
    free(laws.items);
    hx_stepper_init(&continuous->stepper, equations->variable_count + 1, derive, continuous);
    double scale = hx_equations_least_scale(equations);
    double floor = fmax(FLOOR_SHARE * (scale > 0 ? scale : HX_SCALE_OF_LAST_RESORT), DBL_MIN);
    for (int n = 0; n < equations->variable_count; n++)
        continuous->stepper.floors[n] = floor;
    continuous->stepper.floors[hazard_index(continuous)] = 1;
    continuous->stepper.most_gain = MOST_FIRINGS_IN_STEP;
    hx_equations_gather(equations, continuous->stepper.state);
}

void hx_continuous_free(hx_continuous *continuous)
{
    hx_stepper_free(&continuous->stepper);
    hx_equations_free(&continuous->equations);
    free(continuous->motions);
    free(continuous->channels.items);
    free(continuous->behind_channels.items);
    free(continuous->read);
}

void hx_continuous_restart(hx_continuous *continuous, hx_random *random)
{
    if (!hx_continuous_exists(continuous))
        return;
    hx_equations_gather(&continuous->equations, continuous->stepper.state);
    continuous->stepper.state[hazard_index(continuous)] = 0;
    continuous->threshold = continuous->channels.count ? hx_random_exponential(random) : INFINITY;
    continuous->restarted = true;
}

static bool blame(hx_continuous *continuous, hx_error *error)
{
    if (continuous->culprit != HX_NONE)
        return hx_counts_blame(continuous->counts, continuous->culprit, error);
    hx_equations_derive(&continuous->equations, continuous->stepper.scratch);
    hx_equations_blame(&continuous->equations, continuous->stepper.scratch, error);
    return false;
}

bool hx_continuous_step(hx_continuous *continuous, double time, double limit, hx_error *error)
{
    hx_stepper *stepper = &continuous->stepper;
    continuous->threshold -= stepper->state[hazard_index(continuous)];
    stepper->state[hazard_index(continuous)] = 0;
    for (int n = 0; n < continuous->equations.variable_count; n++)
        stepper->floors[n] = fmax(stepper->floors[n], PEAK_SHARE * fabs(stepper->state[n]));
    if (continuous->timed)
        limit = fmin(limit, time + hx_longest_timed_step(time));
    if (!hx_stepper_step(stepper, time, limit))
        return blame(continuous, error);
    continuous->restarted = false;
    return true;
}

void hx_continuous_place(void *context, double time)
{
    const hx_continuous *continuous = context;
    const hx_stepper *stepper = &continuous->stepper;
    double *values = continuous->counts->rules->values;
    bool at_rest = continuous->restarted || time >= stepper->end;
    values[HX_SLOT_TIME] = time;
    for (int n = 0; n < continuous->equations.variable_count; n++)
        values[continuous->equations.variables[n]] =
            at_rest ? stepper->state[n] : hx_stepper_value(stepper, n, time);
}

/* By the Illinois form of false position. */
double hx_continuous_next_firing(const hx_continuous *continuous, double time)
{
    const hx_stepper *stepper = &continuous->stepper;
    double excess = stepper->state[hazard_index(continuous)] - continuous->threshold;
    if (excess < 0)
        return INFINITY;
    double other = time,
           other_excess = hx_stepper_value(stepper, hazard_index(continuous), time) - continuous->threshold;
    if (other_excess >= 0)
        return time;
    double guess = stepper->end;
    for (int round = 0; round < 100 && fabs(excess) > 1e-10; round++) {
        double next = guess + (other - guess) * (excess / (excess - other_excess));
        if (next == guess)
            break;
        double next_excess =
            hx_stepper_value(stepper, hazard_index(continuous), next) - continuous->threshold;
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

int hx_continuous_choose(hx_continuous *continuous, double time, hx_random *random)
{
    continuous->threshold += hx_random_exponential(random);
    hx_continuous_place(continuous, time);
    double goal = total_propensity(continuous) * hx_random_uniform(random);
    int chosen = HX_NONE;
    for (int n = 0; n < continuous->channels.count && goal > 0; n++) {
        double propensity = hx_counts_propensity(continuous->counts, continuous->channels.items[n]);
        chosen = propensity > 0 ? continuous->channels.items[n] : chosen;
        goal -= propensity;
    }
    return chosen;
}

void hx_continuous_serialize(hx_continuous *continuous, hx_serializer serializer)
{
    if (!hx_continuous_exists(continuous))
        return;
    hx_stepper_serialize(&continuous->stepper, serializer);
    hx_serialize_flag(serializer, &continuous->restarted);
    hx_serialize_doubles(serializer, &continuous->threshold, 1);
}
