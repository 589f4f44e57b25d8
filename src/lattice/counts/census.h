/* The census runs whatever needs counts over the whole lattice: rules, events, and reactions that tiles
 * cannot carry out by themselves. Every rank runs the same Gillespie solver on the summed counts, and then
 * adds or removes molecules to match. */
#ifndef HX_LATTICE_COUNTS_CENSUS_H
#define HX_LATTICE_COUNTS_CENSUS_H

#include "lattice/engine.h"

bool hx_census_open(hx_lattice *lattice, const hx_lattice_setup *setup, hx_error *error) HX_MUST_USE;

/* Brings `totals` and `walk_totals` up to date. Collective. */
void hx_census_count(hx_lattice *lattice);

/* Covers the time from the previous census to the lattice's. Collective. */
bool hx_census_take(hx_lattice *lattice, hx_error *error) HX_MUST_USE;

#endif
