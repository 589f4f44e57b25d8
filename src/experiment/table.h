/* Measurements in CSV or TSV, with a header that names the columns. */
#ifndef HX_EXPERIMENT_TABLE_H
#define HX_EXPERIMENT_TABLE_H

#include "base/error.h"
#include "experiment/series.h"

#include <libxml/tree.h>

typedef struct hx_data_table hx_data_table;

/* `separator` is a comma, a tab or a semicolon. Returns NULL and fills `error` on failure. */
hx_data_table *hx_data_table_read(const char *bytes, size_t length, char separator, hx_error *error);

/* Adds the values that a `dataSource` selects to a series. */
bool hx_data_table_select(const hx_data_table *table, const xmlNode *source, hx_series *series,
                          hx_error *error) HX_MUST_USE;

void hx_data_table_free(hx_data_table *table);

#endif
