/* The runs of an experiment, as jobs. All is collective. */
#ifndef HX_CLI_EXPERIMENT_RUNS_H
#define HX_CLI_EXPERIMENT_RUNS_H

#include "cli/job.h"
#include "experiment/experiment.h"

/* Starts with only `call` and `json` given. It is the context of both simulators below. */
typedef struct {
    hx_call *call;
    hx_json *json;         /* gets an object for each task that is rehearsed */
    hx_buffer description; /* the same for people */
    uint64_t first;        /* the runs of earlier documents */
    uint64_t runs, peak_bytes, peak_rank_bytes;
    hx_effort effort;
    double seconds;
    int threads, late_warnings;
} hx_experiment_runner;

/* Plans a run, describes it, and adds the plan's notes to the call's. */
bool hx_experiment_rehearse(void *context, const hx_experiment_run *run, hx_error *error) HX_MUST_USE;

bool hx_experiment_simulate(void *context, const hx_experiment_run *run, hx_error *error) HX_MUST_USE;

#endif
