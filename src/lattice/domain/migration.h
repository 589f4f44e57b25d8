/* Migration, at the end of a pass: molecules go from outboxes to the tiles that they lie in, one axis at a
 * time. Each tile takes first from its low neighbour and then from its high one, whichever ranks they are on,
 * so its lists do not depend on the layout. */
#ifndef HX_LATTICE_DOMAIN_MIGRATION_H
#define HX_LATTICE_DOMAIN_MIGRATION_H

#include "lattice/engine.h"

void hx_migrate(hx_lattice *lattice);

#endif
