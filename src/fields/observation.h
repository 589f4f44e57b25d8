/* What observers see of the fields: a part of fields.h, whose rules hold here too. */
#ifndef HX_FIELDS_OBSERVATION_H
#define HX_FIELDS_OBSERVATION_H

#include "fields/fields.h"
#include "geometry/rois.h"

/* `values` is by symbol, and holds the uniform values. Fills in the means of the fields and stored symbols,
 * and then of the `wanted` symbols that rules compute at each point; NULL stands for all. They must be the
 * same in every call. */
void hx_fields_means(hx_fields *fields, const int *wanted, int wanted_count, double *values);

/* By element: the value of any symbol that can be read in the region, as the model's formulas mean it. */
void hx_fields_evaluate(hx_fields *fields, int region, int symbol, const double *uniform, double *values);

/* Fills the amount of a species in each ROI and then in all, in any one unit. The ROIs must outlive the
 * fields' last use, at the same address. */
void hx_fields_locate(hx_fields *fields, const hx_rois *rois, int species, const double *uniform,
                      double *amounts);

#endif
