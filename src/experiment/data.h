/* The measurements that a SED-ML document refers to, each file read when it is first needed. */
#ifndef HX_EXPERIMENT_DATA_H
#define HX_EXPERIMENT_DATA_H

#include "experiment/bundle.h"
#include "experiment/series.h"

#include <libxml/tree.h>

/* Starts with the members from `files` on zero. */
typedef struct {
    hx_bundle *bundle;
    const hx_sedml_file *document;
    hx_notes *notes;
    struct hx_data_file *files;
    int file_count;
    size_t bytes, values; /* read so far, against the limits */
} hx_data;

/* Fills an empty series with the values of a `dataSource`, as one run. The caller frees it, also on
 * failure. */
bool hx_data_read(hx_data *data, const xmlNode *source, hx_series *series, hx_error *error) HX_MUST_USE;

/* For a `dataSource` that holds one number. */
bool hx_data_read_one(hx_data *data, const xmlNode *source, double *value, hx_error *error) HX_MUST_USE;

void hx_data_free(hx_data *data);

#endif
