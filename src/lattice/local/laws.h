/* Local reactions that tiles cannot carry out molecule by molecule. Each element runs Gillespie's direct
 * method on its row, and the propensities of many elements are evaluated together. */
#ifndef HX_LATTICE_LOCAL_LAWS_H
#define HX_LATTICE_LOCAL_LAWS_H

#include "lattice/local/evaluator.h"

typedef struct hx_local_laws hx_local_laws;

/* NULL if the plan has none. Their evaluators are appended to the caller's, who opens and frees them. */
hx_local_laws *hx_local_laws_create(hx_element_table *table, hx_evaluator_list *evaluators);
void hx_local_laws_free(hx_local_laws *laws);

/* Changes the rows, and the counts of the well-mixed solver. `uniform` is by slot, with room after that for a
 * count of each species. Collective. */
bool hx_local_laws_react(hx_local_laws *laws, double *uniform, double span, hx_error *error) HX_MUST_USE;

#endif
