/* One SED-ML file of an input, and how it has fared. */
#ifndef HX_RUN_SEDML_DOCUMENT_H
#define HX_RUN_SEDML_DOCUMENT_H

#include "experiment/experiment.h"

typedef struct {
    const char *location;      /* in the archive; empty for a SED-ML file on its own */
    hx_experiment *experiment; /* NULL if the file could not be read */
    hx_error *fault;           /* then the reason */
    bool performed;
    double seconds;
} hx_batch_document;

#endif
