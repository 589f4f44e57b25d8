/* What outputs show of the symbols that vary in space: their means, and how given species are spread. */
#ifndef HX_LATTICE_LOCAL_MEANS_H
#define HX_LATTICE_LOCAL_MEANS_H

#include "lattice/local/evaluator.h"

typedef struct hx_local_means hx_local_means;

/* For the symbols that the setup observes. NULL if the well-mixed solver has all their means. The evaluators
 * are appended to the caller's, who opens and frees them. */
hx_local_means *hx_local_means_create(hx_element_table *table, const hx_lattice_setup *setup,
                                      hx_evaluator_list *evaluators);
void hx_local_means_free(hx_local_means *means);

/* Works out the means from the rows, which must be up to date if there are any, and from the values of the
 * well-mixed solver. Returns all values, by symbol, which hold until the next call. Collective. */
const double *hx_local_means_take(hx_local_means *means, const double *uniform);

/* If the species is given and varies in space, fills `amounts` with its integral over each ROI and then over
 * all, in one arbitrary unit. It uses the rows and values of the latest means. Collective. */
void hx_local_means_locate(hx_local_means *means, const hx_rois *rois, int species, double *amounts);

#endif
