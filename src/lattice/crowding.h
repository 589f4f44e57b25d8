/* Watches how full the membranes get locally, and which reactions lose firings for want of room. */
#ifndef HX_LATTICE_CROWDING_H
#define HX_LATTICE_CROWDING_H

#include "lattice/engine.h"

/* Needs the block and the workers. */
hx_crowding_watch *hx_crowding_create(hx_lattice *lattice);
void hx_crowding_free(hx_crowding_watch *watch);

/* Looks for the fullest patch of membrane on this rank. */
void hx_crowding_observe(hx_lattice *lattice);

/* The rest are collective. */
hx_crowding hx_crowding_measure(const hx_lattice *lattice);

/* Whether the firings that failed were nearly all for want of room in a cluster, on membranes that have room
 * elsewhere. That is how exclusion works, and no sign that the lattice is too small. */
bool hx_crowding_is_local(const hx_lattice *lattice);

void hx_crowding_save(const hx_lattice *lattice, hx_buffer *head);
void hx_crowding_load(hx_lattice *lattice, hx_cursor *head);

#endif
