/* A SED-ML document turned into runs of models, and their rows into the values of its data generators.
 * The runs themselves are left to the caller. */
#ifndef HX_EXPERIMENT_EXPERIMENT_H
#define HX_EXPERIMENT_EXPERIMENT_H

#include "experiment/simulator.h"
#include "experiment/sources.h"

typedef struct {
    hx_sedml *sedml;
    hx_sources sources; /* holds the model of every task */
    hx_overrides overrides;
    hx_series *results; /* by data generator, after a performance; empty for one with a fault */
} hx_experiment;

/* The bundle and the notes must outlive the result. Returns NULL and fills `error` on failure. */
hx_experiment *hx_experiment_open(hx_bundle *bundle, const hx_sedml_file *document,
                                  const hx_overrides *overrides, hx_notes *notes, hx_error *error);

/* A task that fails becomes the fault of the generators that read it, and the others go on. Only a wrong
 * command line makes this fail. */
bool hx_experiment_perform(hx_experiment *experiment, const hx_simulator *simulator,
                           hx_error *error) HX_MUST_USE;

void hx_experiment_forget_results(hx_experiment *experiment);
void hx_experiment_free(hx_experiment *experiment);

#endif
