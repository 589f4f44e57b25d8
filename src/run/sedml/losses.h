/* What is missing from the outputs of an experiment, and why. */
#ifndef HX_RUN_SEDML_LOSSES_H
#define HX_RUN_SEDML_LOSSES_H

#include "output/json.h"
#include "run/sedml/document.h"

typedef struct {
    hx_notes causes;   /* each once, with its document's location */
    hx_notes outputs;  /* a line for each output that is missing or incomplete */
    hx_error first;    /* the first cause; its status is HX_OK if nothing is missing */
    int writable, all; /* outputs, where a document that cannot be read counts as one */
    int affected;
} hx_losses;

hx_losses hx_losses_find(const hx_batch_document *documents, int count);

/* Adds the member "failures": for each output or document that is affected, the status and the first cause.
 */
void hx_losses_describe_json(const hx_batch_document *documents, int count, hx_json *json);

/* The first reason why an output is missing or incomplete, or NULL. */
const hx_error *hx_output_loss(const hx_sedml *sedml, const hx_sed_output *output);

void hx_losses_free(hx_losses *losses);

#endif
