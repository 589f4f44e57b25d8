/* The fast path of a walk that reacts by touch, for isolated molecules: the many that touch nothing. */
#ifndef HX_LATTICE_DIFFUSION_ISOLATED_H
#define HX_LATTICE_DIFFUSION_ISOLATED_H

#include "lattice/diffusion/kernel.h"

/* Hops lanes from `first` on, in order, up to a molecule that is dead or may touch something. Returns that
 * lane, left as it was, or `end`. `places` starts at lane 0. */
uint32_t hx_isolated_hop(hx_batch *batch, uint32_t *words, hx_strides strides, const hx_place *places,
                         uint32_t first, uint32_t end);

#endif
