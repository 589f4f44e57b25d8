/* How ranks share the cores of a machine. */
#ifndef HX_PARALLEL_CORES_H
#define HX_PARALLEL_CORES_H

#include "parallel/world.h"

/* The share of the cores it may run on that falls to this rank: 1 if it has them to itself. Collective. */
double hx_world_core_share(hx_world *world);

#endif
