/* One simulation of a model, and the rows that it adds to the variables which observe it. */
#ifndef HX_EXPERIMENT_RECORDER_H
#define HX_EXPERIMENT_RECORDER_H

#include "experiment/simulator.h"
#include "experiment/states.h"

/* Kept over all the tasks of a performance. */
typedef struct {
    hx_sources *sources;
    const hx_overrides *overrides;
    const hx_simulator *simulator;
    const hx_sed_task *task; /* the outermost one, whose variables are being filled */
    hx_series *variables;    /* by variable of the document */
    hx_model_states states;
    uint64_t runs; /* of the outermost task */
    double values; /* that the variables will hold */
} hx_recorder;

/* Runs a plain task `repeats` times from the same state. In a dry run they stand for `runs`. */
bool hx_recorder_run(hx_recorder *recorder, const hx_sed_task *task, hx_model_state *state, int repeats,
                     double runs, hx_error *error) HX_MUST_USE;

#endif
