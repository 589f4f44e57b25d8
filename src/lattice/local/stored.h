/* The values that each element keeps: their initial patterns, their rate rules, and their place in a
 * checkpoint. */
#ifndef HX_LATTICE_LOCAL_STORED_H
#define HX_LATTICE_LOCAL_STORED_H

#include "lattice/local/evaluator.h"

/* Sets them to their initial values. The table must be open. */
void hx_stored_start(hx_element_table *table);

/* Among fields, whose solver keeps the stored values, these take what firings have added to the fields. */
void hx_stored_save(const hx_element_table *table, uint32_t tile, hx_buffer *record);
void hx_stored_load(hx_element_table *table, uint32_t tile, hx_cursor *record);

typedef struct hx_local_rates hx_local_rates;

/* NULL if no rate rule varies in space. The evaluators are appended to the caller's, who opens and frees
 * them. */
hx_local_rates *hx_local_rates_create(hx_element_table *table, hx_evaluator_list *evaluators);
void hx_local_rates_free(hx_local_rates *rates);

/* Integrates from `start` to `end`, at the counts in the rows and these uniform values. Collective. */
bool hx_local_rates_integrate(hx_local_rates *rates, const double *uniform, double start, double end,
                              hx_error *error) HX_MUST_USE;

#endif
