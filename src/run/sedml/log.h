/* log.yml, in BioSimulators' format: how each document, task and output has fared. */
#ifndef HX_RUN_SEDML_LOG_H
#define HX_RUN_SEDML_LOG_H

#include "run/sedml/document.h"

typedef struct {
    const hx_batch_document *documents;
    int document_count;
    const char *name;        /* stands for the location of a SED-ML file on its own */
    const hx_error *failure; /* of the whole, or NULL */
    const hx_notes *notes;
    double seconds;
} hx_batch_log;

bool hx_batch_log_save(const hx_batch_log *log, const char *path, hx_error *error) HX_MUST_USE;

#endif
