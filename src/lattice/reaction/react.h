/* Carrying out a rule: finding room for its products, and putting them in place of its reactants. */
#ifndef HX_LATTICE_REACTION_REACT_H
#define HX_LATTICE_REACTION_REACT_H

#include "lattice/engine.h"

typedef struct {
    int region;
    hx_place place; /* HX_DEAD for none */
} hx_region_place;

/* Where a reaction happens. Products that take no reactant's voxel go to one of these or next to it. */
typedef struct {
    hx_region_place initiator; /* in the worker's tile */
    hx_region_place site;      /* the membrane site involved, within one voxel of the tile */
    hx_region_place beyond;    /* the voxel across the membrane that the initiator hopped at */
} hx_reaction_location;

/* The location of a reaction that happens at one place of the worker's tile. */
hx_reaction_location hx_location_at(const hx_worker *worker, int region, hx_place place);

/* `reactants` are in the rule's order. Changes nothing, and counts a failure, if there is no room. */
void hx_react(hx_worker *worker, const hx_compiled_rule *compiled, const hx_handle *reactants,
              const hx_reaction_location *location);

/* Puts a new molecule, related to no other, in a place with room, of the worker's tile. */
void hx_create_molecule(hx_worker *worker, int species, hx_place place);

/* The same, at the place of `successor`, and with the track that its tag names. */
void hx_create_successor(hx_worker *worker, const hx_molecule *successor);

/* Takes a molecule of the worker's tile away, outside a sweep. */
void hx_destroy_molecule(hx_worker *worker, int walk, uint32_t index);

#endif
