/* The molecules that --track follows. Each carries its number in its tag. Tags draw no random numbers, and so
 * change no trajectory. */
#ifndef HX_LATTICE_TRACKS_H
#define HX_LATTICE_TRACKS_H

#include "lattice/engine.h"

/* Fills lattice->tracks. Needs the chemistry and the layout of tags, and must come before any list is made.
 */
bool hx_tracks_prepare(hx_lattice *lattice, const hx_lattice_setup *setup, hx_error *error) HX_MUST_USE;
void hx_tracks_free(hx_tracks *tracks);

/* Gives the tags of the reactants that a rule consumes to its products. `tags` is by entry of `made`, and
 * starts zeroed. Where two merge, the lower number goes on. */
void hx_tracks_inherit(const hx_lattice *lattice, const hx_compiled_rule *compiled,
                       const hx_handle *reactants, uint32_t *tags);

/* The tag for a molecule of `species` that takes the place of `before` on the mesh: its own if some reaction
 * turns the one into the other, and else 0. */
uint32_t hx_tracks_convert(const hx_lattice *lattice, const hx_molecule *before, int species);

#endif
