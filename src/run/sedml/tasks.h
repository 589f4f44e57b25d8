/* Does the runs of a SED-ML experiment's tasks as jobs. All functions are collective. */
#ifndef HX_RUN_SEDML_TASKS_H
#define HX_RUN_SEDML_TASKS_H

#include "experiment/experiment.h"
#include "output/json.h"
#include "run/job.h"

/* Is shown each task once it has been planned. The job lasts only for this call. */
typedef void hx_task_planned(void *context, const hx_experiment_run *run, const hx_job *job);

/* The context of both functions below. The fields from `runs` on start at zero. */
typedef struct {
    hx_host *host;
    const hx_request *request;
    hx_json *json; /* gets an object for each task that is planned */
    hx_task_planned *planned;
    void *planned_context;
    uint64_t runs, peak_bytes, peak_rank_bytes;
    hx_performance performance;
    double seconds;
    int threads, late_warnings;
} hx_experiment_runner;

/* Plans a run without doing it, describes it, and adds the plan's notes to the host's. */
bool hx_experiment_dry_run(void *context, const hx_experiment_run *run, hx_error *error) HX_MUST_USE;

bool hx_experiment_simulate(void *context, const hx_experiment_run *run, hx_error *error) HX_MUST_USE;

#endif
