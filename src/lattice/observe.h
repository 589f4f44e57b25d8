/* Observations of the molecules themselves: where they are, and how far they have moved. */
#ifndef HX_LATTICE_OBSERVE_H
#define HX_LATTICE_OBSERVE_H

#include "lattice/engine.h"

/* Brings `moments` up to date; `totals` must be up to date already. Collective if any species is tracked. */
void hx_observe_displacements(hx_lattice *lattice);

#endif
