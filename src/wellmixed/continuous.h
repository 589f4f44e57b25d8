/* The continuous part of Gillespie's solver: the variables of rate rules, and the propensities that read them
 * or the time. The integral of those propensities, the hazard, is integrated as one more variable. One of
 * their channels fires each time that the hazard has grown by an exponentially distributed amount. */
#ifndef HX_WELLMIXED_CONTINUOUS_H
#define HX_WELLMIXED_CONTINUOUS_H

#include "wellmixed/counts.h"
#include "wellmixed/equations.h"
#include "wellmixed/stepper.h"

typedef struct {
    hx_counts *counts;
    hx_equations equations;
    unsigned char *motions; /* by slot */
    hx_channel_list channels;
    hx_formulas behind_channels;
    bool *read; /* by slot: a rate rule or one of the channels depends on it */
    bool timed; /* one of them changes smoothly with time */
    hx_stepper stepper;
    bool restarted;   /* no step has been taken from the stepper's state */
    double threshold; /* the hazard, from the start of the step, at which a channel fires */
    int culprit;      /* the last channel with an invalid propensity, or HX_NONE */
} hx_continuous;

/* `channels` flags the channels to be run. Those whose propensities change between firings are run here, and
 * their flags are cleared. */
void hx_continuous_init(hx_continuous *continuous, hx_counts *counts, bool *channels);
void hx_continuous_free(hx_continuous *continuous);

static inline bool hx_continuous_exists(const hx_continuous *continuous)
{
    return continuous->channels.count > 0 || continuous->equations.variable_count > 0;
}

/* Starts afresh from the present values. */
void hx_continuous_restart(hx_continuous *continuous, hx_random *random);

/* Takes one step, which ends by `limit`. `time` is that of the restart or the end of the last step. */
bool hx_continuous_step(hx_continuous *continuous, double time, double limit, hx_error *error) HX_MUST_USE;

/* Interpolates the variables within the last step. It is an hx_placer. */
void hx_continuous_place(void *continuous, double time);

/* The time at which the next channel fires, if that is between `time` and the end of the step; else
 * INFINITY. */
double hx_continuous_next_firing(const hx_continuous *continuous, double time);

/* Draws the channel that fires at that time, and the next threshold. HX_NONE if none can fire. */
int hx_continuous_choose(hx_continuous *continuous, double time, hx_random *random);

void hx_continuous_serialize(hx_continuous *continuous, hx_serializer serializer);

#endif
