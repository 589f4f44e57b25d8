/* The collision and decay tables: the plan's rules, sorted by the species that triggers each. */
#ifndef HX_LATTICE_REACTION_CHEMISTRY_H
#define HX_LATTICE_REACTION_CHEMISTRY_H

#include "plan/plan.h"

typedef struct {
    const hx_rule *rule;
    bool survives[2]; /* by reactant */
    int made[HX_MOST_PRODUCTS], made_count;
} hx_compiled_rule;

/* One reaction that a molecule may undergo. */
typedef struct {
    const hx_compiled_rule *compiled;
    double chance; /* a probability; for a decay or source, a rate */
    int role;      /* the molecule's index among the rule's reactants */
    int partner;   /* the other reactant, or HX_NONE */
} hx_pathway;

typedef struct {
    hx_pathway *items;
    int count;
    double partner_chance; /* the largest sum of those with one partner */
    double lone_chance;    /* the sum of those with none */
} hx_pathways;

/* A membrane on which a species of a volume has partners. */
typedef struct {
    int region;
    bool beyond; /* its sites lie over the other volume */
} hx_facing;

typedef struct {
    int walk, region; /* HX_NONE off the lattice */
    uint32_t slot;    /* in the top byte, as in a place */
    hx_pathways decays;
    hx_pathways collisions;                              /* when it hops at a molecule of its own region */
    hx_pathways contacts;                                /* when it hops at a membrane or out of the grid */
    double decay_rate, collision_chance, contact_chance; /* the chances are upper bounds */
    int *partner_walks, partner_walk_count;
    hx_facing *facings;
    int facing_count;
    bool collides;   /* with molecules of its own region, whichever of them hops */
    bool is_partner; /* some species can react with it */
} hx_species_chemistry;

typedef struct {
    int species[HX_WALK_SPECIES], species_count; /* by slot */
    uint64_t move_limit; /* the chance of a move times HX_VARIATES, with 32 bits of fraction */
    uint32_t probe_limit;
    double probe_chance; /* probe_limit as a probability */
    bool tracked, decays, by_touch, is_partner;
    bool plain;            /* it is in a volume, has no transport, and does not react by touch */
    bool meets_only_walls; /* it is plain, and its molecules react with none that they hop at */
} hx_walk_parameters;

typedef struct {
    hx_compiled_rule *compiled_rules; /* by rule */
    hx_species_chemistry *kinds;      /* by species */
    hx_walk_parameters *walks;        /* by walk */
    hx_pathways sources;              /* reactions with no reactant, within a region */
    hx_pathways inflows;              /* through a face of the grid */
    int *decaying, decaying_count;    /* the species that have decays */
    int species_count;
    bool marks; /* some rule blinds its products: see lattice/reaction/mark.h */
} hx_chemistry;

hx_chemistry hx_chemistry_make(const hx_plan *plan);
void hx_chemistry_free(hx_chemistry *chemistry);

#endif
