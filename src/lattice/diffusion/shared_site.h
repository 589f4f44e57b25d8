/* A hop on a membrane whose sites hold several molecules: see lattice/domain/levels.h. */
#ifndef HX_LATTICE_DIFFUSION_SHARED_SITE_H
#define HX_LATTICE_DIFFUSION_SHARED_SITE_H

#include "lattice/engine.h"

/* As hx_attempt(), but the molecule may react with any at the target, and joins them if it is still there. */
void hx_shared_site_attempt(hx_worker *worker, uint32_t index, hx_place target, bool moves, bool probes);

#endif
