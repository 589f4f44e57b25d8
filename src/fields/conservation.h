/* The totals that the fields' equations conserve. An iteration that stops at its tolerance keeps them only
 * that well, so each step ends with the least change, in proportion to the values, that restores them. */
#ifndef HX_FIELDS_CONSERVATION_H
#define HX_FIELDS_CONSERVATION_H

#include "fields/dense.h"
#include "fields/singles.h"

#include <math.h>

typedef struct {
    size_t count, unknowns;
    double *weights; /* by total, then by unknown: of its amount */
    double *amounts; /* by unknown: in a unit of its mean */
    double *totals;
    hx_dense normal;
} hx_conservation;

hx_conservation hx_conservation_find(hx_singles *singles);
void hx_conservation_free(hx_conservation *conservation);

/* Takes the totals from the means of the unknowns. */
void hx_conservation_anchor(hx_conservation *conservation, const double *means);

/* Fills, by unknown, the share of its magnitude that is to be added to each value. */
void hx_conservation_restore(hx_conservation *conservation, const double *means, const double *magnitudes,
                             double *shares);

/* A sum over the elements is good only to rounding, while a trigger may compare a field's mean with the very
 * value that it was given. So a mean or total stays as it is known, unless the sum says otherwise. */
static inline double hx_sum_or_known(double sum, double known)
{
    return fabs(sum - known) <= 2e-13 * fabs(sum) ? known : sum;
}

#endif
