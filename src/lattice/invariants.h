/* What must be true of every tile between passes. A build with assertions checks it as it runs. */
#ifndef HX_LATTICE_INVARIANTS_H
#define HX_LATTICE_INVARIANTS_H

#include "lattice/engine.h"

/* Returns NULL if the tile is in order, or else a sentence that states an invariant that it breaks. It
 * changes nothing, and is not collective. */
const char *hx_broken_invariant(const hx_lattice *lattice, const hx_tile *tile);

/* Call it after each pass. It checks the tiles in rotation, as many as the work of the passes so far allows,
 * and aborts on a broken invariant. */
void hx_assert_invariants(hx_lattice *lattice);

#endif
