/* What a run was asked to do, as a checkpoint holds it: the command line, and what resuming may change. */
#ifndef HX_CLI_ORDER_H
#define HX_CLI_ORDER_H

#include "cli/job.h"

enum { HX_ORDER_PATHS = 5 };

typedef struct {
    hx_options options; /* points into the rest */
    char **words, *paths[HX_ORDER_PATHS];
    int word_count;
    double *times;
    int time_count;
} hx_order;

void hx_order_save(const hx_job *job, hx_buffer *record);

/* Fills a zeroed order from a record and from the options of `resume`, which win. The caller frees it,
 * also on failure. */
bool hx_order_load(hx_order *order, const hx_buffer *record, const hx_options *resume,
                   hx_error *error) HX_MUST_USE;

void hx_order_free(hx_order *order);

#endif
