/* What an experiment asks of the caller that does its runs. */
#ifndef HX_EXPERIMENT_SIMULATOR_H
#define HX_EXPERIMENT_SIMULATOR_H

#include "base/quantity.h"
#include "experiment/kisao.h"
#include "experiment/sedml.h"
#include "model/model.h"

/* What the user puts in place of the document's choices; zero means "not given". */
typedef struct {
    hx_solver_kind solver;
    bool has_end;
    hx_quantity end;
    int steps;
    hx_substitution policy; /* the furthest substitute that is allowed */
} hx_overrides;

typedef struct {
    const hx_sed_task *task; /* a plain one */
    const hx_model *model;
    hx_solver_kind solver;
    const double *times; /* rising, from 0 on */
    const int *symbols;
    int time_count, symbol_count;
    int repeats;    /* above 1 only for a stochastic solver */
    double runs;    /* how many this one stands for: more than `repeats` in a dry run */
    uint64_t first; /* the replicate whose random numbers the first repeat gets */
    /* Takes the symbols' values at each time of each repeat. A rank that writes no output need not call it.
     */
    void (*row)(void *sink, const double *values);
    void *sink;
    double *final_values; /* to be filled, by symbol, from the last repeat; may be NULL */
} hx_experiment_run;

typedef struct {
    bool (*simulate)(void *context, const hx_experiment_run *run, hx_error *error);
    void *context;
    /* A dry run, which finds faults before any time is spent. Only the first repeat of each task is
     * requested, and no values are expected back. */
    bool dry_run;
} hx_simulator;

#endif
