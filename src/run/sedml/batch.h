/* Runs all the SED-ML documents of one input, and writes their reports and plots. What cannot be run
 * or written does not make these functions fail, and shows in hx_losses_find(). */
#ifndef HX_RUN_SEDML_BATCH_H
#define HX_RUN_SEDML_BATCH_H

#include "experiment/bundle.h"
#include "run/sedml/document.h"
#include "run/sedml/files.h"
#include "run/sedml/tasks.h"

/* Starts with only `host` and `request` given, and must not be moved afterwards. */
typedef struct {
    hx_host *host;
    const hx_request *request;
    hx_bundle *bundle;
    hx_batch_document *documents;
    int document_count;
    hx_experiment_files files;
    hx_experiment_runner runner;
    hx_buffer summary; /* the text that `json` writes */
    hx_json json;
} hx_sedml_batch;

/* Reads the host's input and plans every task, so that faults show before anything runs. Collective.
 * The caller puts the input's name before a message, and frees the batch, also on failure. */
bool hx_sedml_batch_prepare(hx_sedml_batch *self, hx_task_planned *planned, void *context,
                            hx_error *error) HX_MUST_USE;

/* Makes the output folder, and checks that every file can be written. Collective. */
bool hx_sedml_batch_claim_outputs(const hx_sedml_batch *self, hx_error *error) HX_MUST_USE;

/* Is shown each document on rank 0, while its results are in memory. */
typedef void hx_results_ready(void *context, const hx_batch_document *document);

/* Runs the tasks and writes the files. Collective, but a failure to write the summary shows only on
 * rank 0. Messages name the file at fault. `ready` may be NULL. */
bool hx_sedml_batch_run(hx_sedml_batch *self, hx_results_ready *ready, void *context,
                        hx_error *error) HX_MUST_USE;

/* Ends the JSON object that describes the tasks and outputs, and returns its text. Call it only once. */
const hx_buffer *hx_sedml_batch_finish_json(hx_sedml_batch *self);

void hx_sedml_batch_free(hx_sedml_batch *self);

#endif
