/* First- and zeroth-order reactions, by Gillespie's direct method in each tile. */
#ifndef HX_LATTICE_REACTION_DECAY_H
#define HX_LATTICE_REACTION_DECAY_H

#include "lattice/engine.h"

/* Works out each tile's share of the sources. */
void hx_decay_prepare(hx_lattice *lattice);

/* Fires the decays and sources that fall due in the worker's tile within `span`. */
void hx_decay_round(hx_worker *worker, double span);

#endif
