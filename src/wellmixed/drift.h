/* What changes smoothly between firings: the variables of rate rules, and the propensities that read
 * them or the time. The integral of those propensities, the hazard, is one more variable, and one of their
 * channels fires each time that it has grown by an exponential number. */
#ifndef HX_WELLMIXED_DRIFT_H
#define HX_WELLMIXED_DRIFT_H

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
} hx_drift;

/* Takes over those of the flagged channels that drift, and clears their flags. */
void hx_drift_init(hx_drift *drift, hx_counts *counts, bool *channels);
void hx_drift_free(hx_drift *drift);

static inline bool hx_drift_exists(const hx_drift *drift)
{
    return drift->channels.count > 0 || drift->equations.variable_count > 0;
}

/* Starts afresh from the present values. */
void hx_drift_restart(hx_drift *drift, hx_random *random);

/* From `time`, which is that of the restart or the end of the last step, to `limit` at most. */
bool hx_drift_step(hx_drift *drift, double time, double limit, hx_error *error) HX_MUST_USE;

/* An hx_placer, for the last step. */
void hx_drift_place(void *drift, double time);

/* When a channel fires, from `time` to the end of the step; else INFINITY. */
double hx_drift_next_firing(const hx_drift *drift, double time);

/* Draws the channel that fires at that time, and the next threshold. HX_NONE if none can fire. */
int hx_drift_choose(hx_drift *drift, double time, hx_random *random);

void hx_drift_archive(hx_drift *drift, hx_archive archive);

#endif
