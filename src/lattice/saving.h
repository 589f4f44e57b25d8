/* Saving a lattice: a part of lattice.h, whose rules hold here too. */
#ifndef HX_LATTICE_SAVING_H
#define HX_LATTICE_SAVING_H

#include "lattice/setup.h"

/* The state can be saved at any pause or observation. It consists of a head, which is the same on all ranks,
 * and one record for each tile. Neither depends on the number of ranks or threads. */
void hx_lattice_save_head(hx_lattice *lattice, hx_buffer *head);

/* Calls `put` for each of this rank's tiles, in rising order. Not collective. */
void hx_lattice_save_tiles(const hx_lattice *lattice,
                           void (*put)(void *context, uint32_t tile, const char *bytes, size_t length),
                           void *context);

#endif
