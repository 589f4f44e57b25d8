/* The sparse Jacobian of a model's equations, by differences. Moving a variable evaluates only the laws
 * that read it, so the cost goes with the number of entries, not with the square of the model's size. */
#ifndef HX_WELLMIXED_JACOBIAN_H
#define HX_WELLMIXED_JACOBIAN_H

#include "wellmixed/equations.h"

/* An item is a law or a flux of the equations. The laws are numbered first. */
typedef struct {
    int *items, count;
} hx_item_list;

/* Compressed by column. Each column starts with its diagonal entry. */
typedef struct {
    const hx_equations *equations;
    int *starts; /* by variable, and one more */
    int *rows, entry_count;
    double *entries;
    hx_item_list *affected; /* by variable, rising */
    double *unmoved;        /* by item */
    double *lowered;        /* by slot: the values with one variable moved down */
    double (*column)[2];    /* by variable, for a move up and one down; 0 between calls */
} hx_jacobian;

/* Fails if the Jacobian is too large to hold. It must be freed even then. */
bool hx_jacobian_init(hx_jacobian *jacobian, const hx_equations *equations);
void hx_jacobian_free(hx_jacobian *jacobian);

/* At the values of the last hx_equations_derive(); `distances` is how far to move each variable. */
void hx_jacobian_update(hx_jacobian *jacobian, const double *distances);

#endif
