/* First- and zeroth-order reactions, by Gillespie's direct method in each tile. */
#ifndef HX_LATTICE_REACTION_DECAY_H
#define HX_LATTICE_REACTION_DECAY_H

#include "lattice/engine.h"

/* Works out each tile's share of the sources and inflows. */
void hx_decay_prepare(hx_lattice *lattice);

/* Fires the decays and sources that fall due in the worker's tile within `span`. */
void hx_decay_round(hx_worker *worker, double span);

/* Fires the inflows. It runs after the walks, so that an observer finds the same level at a face as the
 * outflow does. */
void hx_inflow_round(hx_worker *worker, double span);

#endif
