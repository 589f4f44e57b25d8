/* Local reactions that tiles cannot carry out molecule by molecule. They run by Gillespie's direct method on
 * the counts of each cell. */
#ifndef HX_LATTICE_COUNTS_NEIGHBOURHOOD_H
#define HX_LATTICE_COUNTS_NEIGHBOURHOOD_H

#include "lattice/engine.h"

/* NULL if the plan has no such reaction. The lattice must be empty. Collective. */
hx_neighbourhoods *hx_neighbourhoods_create(hx_lattice *lattice);
void hx_neighbourhoods_free(hx_neighbourhoods *neighbourhoods);

/* Fires all that fall due within `span`, and changes the tiles, but exchanges no halo. Collective. */
bool hx_neighbourhoods_react(hx_lattice *lattice, double span, hx_error *error) HX_MUST_USE;

#endif
