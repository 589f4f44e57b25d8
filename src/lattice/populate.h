/* The molecules that a run starts with. */
#ifndef HX_LATTICE_POPULATE_H
#define HX_LATTICE_POPULATE_H

#include "lattice/engine.h"

/* Collective; the lattice must be empty. */
bool hx_populate(hx_lattice *lattice, hx_error *error) HX_MUST_USE;

#endif
