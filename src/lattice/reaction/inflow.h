/* Molecules that come in through a face of the grid, at a constant rate for each link through it. */
#ifndef HX_LATTICE_REACTION_INFLOW_H
#define HX_LATTICE_REACTION_INFLOW_H

#include "lattice/engine.h"

/* Finds each tile's links. The lattice must have no molecules yet. */
void hx_inflow_prepare(hx_lattice *lattice);
void hx_inflow_release(hx_lattice *lattice);

/* Fires the inflows. It runs after the walks, so that an observer finds the same level at a face as the
 * outflow does. */
void hx_inflow_round(hx_worker *worker, double span);

#endif
