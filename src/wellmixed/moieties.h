/* The linear combinations of a model's variables that no reaction changes. */
#ifndef HX_WELLMIXED_MOIETIES_H
#define HX_WELLMIXED_MOIETIES_H

#include "wellmixed/equations.h"

/* A square matrix, by rows, which the caller frees. Where a variable follows from those before it, its row
 * has the weights of a conserved total, and is not 0 on the diagonal. The other rows are 0. */
double *hx_moieties_find(const hx_equations *equations);

#endif
