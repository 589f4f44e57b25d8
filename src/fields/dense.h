/* Small dense systems of linear equations. Zeros are skipped, so a banded one is cheap. */
#ifndef HX_FIELDS_DENSE_H
#define HX_FIELDS_DENSE_H

#include <stddef.h>

typedef struct {
    size_t size, *pivots;
    double *entries; /* by row, then by column */
} hx_dense;

/* Of zeros. The size may be lowered later. */
hx_dense hx_dense_make(size_t size);
void hx_dense_free(hx_dense *matrix);

/* LU with partial pivoting, in place. A singular matrix gives solutions that are not finite. */
void hx_dense_factor(hx_dense *matrix);
void hx_dense_solve(const hx_dense *matrix, double *values);

/* Solves a symmetric system that may be singular, and spoils the matrix. An unknown whose pivot has shrunk to
 * less than `least` of what it was gets 0. */
void hx_dense_solve_symmetric(hx_dense *matrix, double *values, double least);

#endif
