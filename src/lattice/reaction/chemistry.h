/* The plan's rules, sorted by the species that sets each off: the collision and decay tables. */
#ifndef HX_LATTICE_REACTION_CHEMISTRY_H
#define HX_LATTICE_REACTION_CHEMISTRY_H

#include "plan/plan.h"

typedef struct {
    const hx_rule *rule;
    bool survives[2]; /* by reactant */
    int made[HX_MOST_PRODUCTS], made_count;
} hx_recipe;

/* One thing that may happen to a molecule. */
typedef struct {
    const hx_recipe *recipe;
    double chance; /* or rate */
    int role;      /* its place among the rule's reactants */
    int partner;   /* the other reactant, or HX_NONE */
} hx_option;

typedef struct {
    hx_option *items;
    int count;
} hx_options;

typedef struct {
    int walk, region; /* HX_NONE off the lattice */
    uint32_t slot;    /* in the top byte, as in a place */
    hx_options decays;
    hx_options collisions;                               /* when it hops at a molecule of its own region */
    hx_options contacts;                                 /* when it hops at a membrane or out of the grid */
    double decay_rate, collision_chance, contact_chance; /* the chances are upper bounds */
    int *partner_walks, partner_walk_count;
    bool sought; /* it is some species' partner */
} hx_kind;

typedef struct {
    int species[HX_WALK_SPECIES], species_count; /* by slot */
    uint64_t move_limit;                         /* with 32 bits of fraction */
    uint32_t probe_limit;
    double probe_chance; /* what probe_limit stands for */
    bool tracked, decays, by_touch, sought;
} hx_gait;

typedef struct {
    hx_recipe *recipes;            /* by rule */
    hx_kind *kinds;                /* by species */
    hx_gait *gaits;                /* by walk */
    hx_options sources;            /* and inflows */
    int *decaying, decaying_count; /* the species that have decays */
    int species_count;
    bool marks; /* some rule blinds its products */
} hx_chemistry;

hx_chemistry hx_chemistry_make(const hx_plan *plan);
void hx_chemistry_free(hx_chemistry *chemistry);

#endif
