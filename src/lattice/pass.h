/* One pass over the lattice: the eight colours take turns in random order, and then molecules migrate to
 * their new tiles. */
#ifndef HX_LATTICE_PASS_H
#define HX_LATTICE_PASS_H

#include "lattice/engine.h"

/* Does what lattice->pass says. */
void hx_pass_run(hx_lattice *lattice);

#endif
