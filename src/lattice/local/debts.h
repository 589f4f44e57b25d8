/* A firing takes a whole molecule from a field, even in an element that holds less. The rest is a debt, which
 * the nearest elements pay. So the rate is that of the concentration on any mesh, totals are conserved, and
 * no field stays below zero. */
#ifndef HX_LATTICE_LOCAL_DEBTS_H
#define HX_LATTICE_LOCAL_DEBTS_H

#include "mesh/mesh.h"

/* Raises each negative element of `molecules` to zero, at the cost of the nearest ones in its tile. What a
 * tile cannot pay, the whole region does, in proportion. Collective. */
void hx_debts_pay(const hx_mesh *mesh, int region, double *molecules);

#endif
