/* A step of a walk that has a transport; see plan/transport.h. */
#ifndef HX_LATTICE_TRANSPORT_WALK_H
#define HX_LATTICE_TRANSPORT_WALK_H

#include "lattice/engine.h"

/* Makes the attempts of the first `count` molecules of the list being swept. */
void hx_transport_sweep(hx_worker *worker, uint32_t count);

#endif
