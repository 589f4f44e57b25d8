/* The bottom of the multigrid: one value of each unknown for each cluster of tiles. Every rank solves that
 * directly. All functions are collective. */
#ifndef HX_FIELDS_BOTTOM_H
#define HX_FIELDS_BOTTOM_H

#include "fields/dense.h"
#include "fields/matrix.h"

typedef struct {
    const hx_matrix *matrix; /* of the coarsest level */
    size_t width;            /* the unknowns of one cluster */
    size_t *clusters;        /* by tile of the grid: where its cluster's unknowns start */
    uint64_t *first_entry;   /* by tile of the grid: among those that all ranks list */
    uint64_t *indices, *entries;
    hx_dense dense;
    double *values;
} hx_bottom;

/* `work` is the number of unknowns on the finest level, which limits the bottom's size. */
hx_bottom hx_bottom_make(const hx_matrix *matrix, double work);
void hx_bottom_free(hx_bottom *bottom);

/* While the matrix's blocks are still those of J. */
void hx_bottom_factor(hx_bottom *bottom, double gamma);

/* Fills all of x, mirrors and ghosts included. */
void hx_bottom_solve(hx_bottom *bottom, const double *b, double *x);

#endif
