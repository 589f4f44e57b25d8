/* What a SED-ML `dataSource` selects along one dimension of its data. */
#ifndef HX_EXPERIMENT_SLICES_H
#define HX_EXPERIMENT_SLICES_H

#include "base/error.h"

#include <libxml/tree.h>

typedef struct {
    const xmlNode *element; /* the `slice`; NULL keeps everything */
    const char *value;      /* the one index to keep, or NULL */
    double first, last;     /* the positions to keep, from 0 */
} hx_slice;

/* Whether a description, which may be NULL, has this id or name. */
bool hx_dimension_is(const xmlNode *description, const char *reference);

/* `element` may be NULL. */
bool hx_slice_read(hx_slice *slice, const xmlNode *element, hx_error *error) HX_MUST_USE;

/* An index matches as text, or as a number. */
bool hx_slice_keeps(const hx_slice *slice, size_t position, const char *index);

/* Reads a measurement: a number, or NaN for one of the words that stand for a missing value. */
bool hx_measurement_parse(const char *text, double *value);

#endif
