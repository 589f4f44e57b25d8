/* Where each reaction happens in a shaped cell. */
#ifndef HX_SHAPE_PLACES_H
#define HX_SHAPE_PLACES_H

#include "shape/cell.h"

typedef struct {
    int domain; /* a volume or a surface; HX_NONE if the species that it changes are all well mixed */
    bool local; /* false if it has no domain, or reads species that are not there */
} hx_reaction_place;

/* Fills `places`, by reaction. Fails if species that react do not meet. */
bool hx_cell_place_reactions(const hx_cell *cell, hx_reaction_place *places, hx_notes *notes,
                             hx_error *error) HX_MUST_USE;

/* Whether a reaction in the domain `place` can reach a species. */
bool hx_cell_reaches(const hx_cell *cell, int place, int species);

/* Whether a species has one value throughout its compartment. Rate rules act on means, so theirs do. */
bool hx_species_is_uniform(const hx_model *model, int species);

#endif
