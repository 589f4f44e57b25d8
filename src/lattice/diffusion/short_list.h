/* One step of a walk whose list is so short that a kernel's fixed costs would outweigh its speed. */
#ifndef HX_LATTICE_DIFFUSION_SHORT_LIST_H
#define HX_LATTICE_DIFFUSION_SHORT_LIST_H

#include "lattice/engine.h"

/* The longest such list. It uses its random numbers in another order, so this must not depend on the kernel.
 */
enum { HX_SHORT_LIST = 24 };

/* Does all of hx_sweep(), for a walk in a volume that has no transport and does not react by touch. */
void hx_short_list_sweep(hx_worker *worker, int walk);

#endif
