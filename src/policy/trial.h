/* Tries choices before the run: it simulates them well mixed, with a fixed seed, and compares the result with
 * the ODE's. Its cost is counted, never timed, so the outcome is the same on every machine. */
#ifndef HX_POLICY_TRIAL_H
#define HX_POLICY_TRIAL_H

#include "policy/context.h"

typedef enum {
    HX_TRIAL_FINISHED,
    HX_TRIAL_TOO_LONG,
    HX_TRIAL_UNDEFINED, /* it came to counts at which a law has no value */
    HX_TRIAL_FAILED
} hx_trial_outcome;

typedef struct {
    hx_trial_outcome outcome;
    double seconds, steps;
    /* By species, and valid if it finished. The first two are shares of the ODE's peak. */
    double *distances; /* as hx_sorted_distance() */
    double *offsets;   /* its mean over time, less the ODE's */
    double *peaks;     /* in the model's unit of amount */
} hx_trial;

/* The choices must have no lattice yet. */
hx_trial hx_trial_run(const hx_policy *policy, const hx_choices *choices, int number, double most_seconds);
void hx_trial_free(hx_trial *trial);

#endif
