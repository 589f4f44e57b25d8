/* What a model may not ask of the symbols that vary in space. */
#ifndef HX_MESH_REFUSALS_H
#define HX_MESH_REFUSALS_H

#include "mesh/variation.h"

/* Fails, by name, on a formula that has one value but reads position, and on a value that elements would
 * store but could not read. `uniform_channels` flags those that run on compartment-wide counts. Warns
 * of a formula that reads a species where it is not. */
bool hx_variation_check(const hx_variation *variation, const bool *uniform_channels, hx_notes *notes,
                        hx_error *error) HX_MUST_USE;

/* For a solver without positions: names all in the model that depends on them. */
void hx_warn_of_ignored_position(const hx_network *network, hx_notes *notes);

#endif
