/* A SED-ML document turned into runs of models, and their rows into the values of its data generators.
 * The runs themselves are left to the caller. */
#ifndef HX_EXPERIMENT_EXPERIMENT_H
#define HX_EXPERIMENT_EXPERIMENT_H

#include "base/quantity.h"
#include "experiment/sources.h"

/* What the user puts in place of the document's choices; zero means "not given". */
typedef struct {
    hx_solver_kind solver;
    bool has_end;
    hx_quantity end;
    int steps;
} hx_overrides;

typedef struct {
    const hx_sed_task *task; /* a plain one */
    const hx_model *model;
    hx_solver_kind solver;
    const double *times; /* rising, from 0 on */
    const int *symbols;
    int time_count, symbol_count;
    int repeats;    /* above 1 only for a stochastic solver */
    double runs;    /* how many this one stands for: more than `repeats` in a rehearsal */
    uint64_t first; /* counts the document's runs from 0, so that each can have its own random numbers */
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
    bool rehearses;
} hx_simulator;

typedef struct {
    hx_sedml *sedml;
    hx_sources sources; /* holds the model of every task */
    hx_overrides overrides;
    hx_series *results; /* by data generator, after a performance */
} hx_experiment;

/* The bundle and the notes must outlive the result. Returns NULL and fills `error` on failure. */
hx_experiment *hx_experiment_open(hx_bundle *bundle, const hx_sedml_file *document,
                                  const hx_overrides *overrides, hx_notes *notes, hx_error *error);

bool hx_experiment_perform(hx_experiment *experiment, const hx_simulator *simulator,
                           hx_error *error) HX_MUST_USE;

void hx_experiment_forget_results(hx_experiment *experiment);
void hx_experiment_free(hx_experiment *experiment);

#endif
