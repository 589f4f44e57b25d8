/* The part of the engine for walks with a transport, and for flows: setting it up, and keeping it going. */
#ifndef HX_LATTICE_TRANSPORT_TRANSPORT_H
#define HX_LATTICE_TRANSPORT_TRANSPORT_H

#include "lattice/engine.h"

/* Roughly the bytes that all ranks together need for it. */
double hx_transport_memory(const hx_plan *plan);

/* Sets `lattice->transport`, unless the plan needs none. The tiles must have no molecules yet. */
void hx_transport_prepare(hx_lattice *lattice);
void hx_transport_release(hx_lattice *lattice);

/* Before a pass: gives the formulas the state of the latest census. */
void hx_transport_update(hx_lattice *lattice);

/* Fails if a formula has been out of its bounds. All ranks call it. */
bool hx_transport_check(const hx_lattice *lattice, hx_error *error) HX_MUST_USE;

/* A tile's debts, which a plan without flows does not have. */
void hx_transport_save(const hx_lattice *lattice, const hx_tile *tile, hx_buffer *record);
void hx_transport_load(const hx_lattice *lattice, const hx_tile *tile, hx_cursor *record);

#endif
