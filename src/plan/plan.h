/* Everything that the lattice engine needs to know, worked out from the model, the settings and the choices:
 * never from the number of ranks or threads. Times and rates are in the model's unit of time. */
#ifndef HX_PLAN_PLAN_H
#define HX_PLAN_PLAN_H

#include "geometry/space.h"
#include "plan/choices.h"
#include "plan/formula.h"
#include "plan/hop_rates.h"

enum { HX_MOST_PRODUCTS = 12, HX_WALK_SPECIES = 256 };

/* How a species moves that does more than diffuse evenly; see plan/transport.h. Lengths are in metres. */
typedef struct {
    int species;
    /* How many of `diffusion` hold: one for each axis, 1 if it is isotropic, or 0 if it is the one number in
     * hx_plan_species. */
    int coefficients;
    hx_point_formula diffusion[3], velocity[3];
    bool in_space, in_time; /* any of the formulas is */
} hx_transport;

static inline bool hx_transport_drifts(const hx_transport *transport)
{
    return transport->velocity[0].expr || transport->velocity[1].expr || transport->velocity[2].expr;
}

/* A boundary condition that no hx_rule can carry out. */
typedef struct {
    int species, symbol;
    int frontier; /* of the plan */
    bool fixed;   /* Dirichlet */
    /* The molecules in a voxel, or on a square metre of membrane. A flux is the molecules a time unit that
     * come in through a square metre, or through a metre of a rim. */
    hx_point_formula value;
    hx_point_formula drain; /* a flux is less by this speed times the density on the boundary */
} hx_flow;

/* Whether molecules leave by a flow as they hop at its boundary. */
static inline bool hx_flow_absorbs(const hx_flow *flow)
{
    return flow->fixed || flow->drain.expr;
}

/* Where a region meets a face of the box, or else the domain `beyond`, as in hx_condition. */
typedef struct {
    int region, face, beyond;
} hx_frontier;

/* The plan's species are the model's, in order, and then the crowders (one species a region). */
typedef struct {
    int walk;                /* HX_NONE if it is off the lattice */
    uint64_t count;          /* at the start */
    double diffusion;        /* m^2/s; the largest, if it has several */
    hx_transport *transport; /* NULL if it diffuses evenly */
    double pace;             /* as in hx_species_choice */
    bool patterned; /* its initial value depends on position, and molecules are placed in proportion */
    bool tracked;   /* for --msd */
} hx_plan_species;

/* Species of one region that step together; at most HX_WALK_SPECIES. In a volume each molecule picks
 * a neighbour, collides if that is occupied, and else moves with `move_chance`. On a membrane it picks
 * an edge with chance `hop_scale` * weight / area (or none), and goes on in the same way. */
typedef struct {
    int region;
    double interval; /* INFINITY if immobile */
    double move_chance;
    double hop_scale; /* m^2: D * interval / move_chance, so at most 1 / fastest_hop */
    /* Volume: its molecules do not react when they hop at one another. Instead each tries, before its
     * hop, every molecule that it touches, with chance c / (12 + c), where c is the sum of the pair's
     * chances and may exceed 1. An encounter ends as it would with steps c times as short. */
    bool by_touch;
    const hx_transport *transport; /* of its only species, or NULL */
} hx_walk;

typedef enum {
    /* No reactant: `rate` firings a time unit in all of `region`, each at an evenly drawn place. */
    HX_RULE_SOURCE,
    /* One reactant: `rate` firings a molecule and time unit. */
    HX_RULE_DECAY,
    /* Two reactants in one region: reacts with chance[n] when reactants[n] hops at the other. Or a
     * volume molecule, reactants[1], hops along a link of the site of a membrane molecule, and reacts
     * with chance[1] * link area / site area. */
    HX_RULE_COLLISION,
    /* One reactant in a volume, which hops along a link of the membrane `region`, and reacts with
     * chance[0] * link area / largest_link: adsorption and transport. */
    HX_RULE_CROSSING,
    /* One reactant, which hops out of the grid through `face`, and goes with chance[0]. */
    HX_RULE_OUTFLOW,
    /* No reactant: `rate` firings a time unit, spread evenly over the face_links[face] of `region`. */
    HX_RULE_INFLOW
} hx_rule_kind;

/* An elementary reaction that tiles carry out on their own. A reactant that is also a product stays
 * where it is. The other products take, in order, the voxels that reactants of their region have
 * freed, in order; then vacant neighbours, or the far and near ends of a membrane's links. */
typedef struct {
    hx_rule_kind kind;
    int channel; /* of the network, or HX_NONE for a boundary condition */
    int region, face;
    int reactants[2], reactant_count;
    int products[HX_MOST_PRODUCTS], product_count;
    double rate, chance[2];
    /* The products do not react with one another until `blind_time` has passed. */
    bool blinds_products;
} hx_rule;

typedef struct {
    const hx_network *network;
    const hx_choices *choices;
    hx_solver_kind solver;
    double molecules_per_amount;
    /* By symbol: the network's initial values, as they are for this scale and lattice. */
    double *initial_values;
    hx_cost cost;
    bool *uneven_diffusion; /* by species: the coefficient is more than one number */

    /* The rest is filled for the lattice solver only, but that `pde` has the first two and the tiles. */
    hx_space space;
    int *compartment_regions; /* by compartment; HX_NONE if it has none */
    hx_plan_species *species;
    hx_walk *walks;
    hx_rule *rules;
    hx_treatment *treatments; /* by channel */
    double *probabilities;    /* by channel: that an encounter reacts, before alpha; NAN if it needs none */
    int species_count, walk_count, rule_count;
    hx_flow *flows;
    hx_frontier *frontiers;
    int flow_count, frontier_count;
    hx_link_geometry links; /* for transports and flows */

    double reaction_interval; /* between rounds of sources, decays and inflows; INFINITY if none */
    /* Between rounds of propensities, rate rules and events on fresh counts; INFINITY if there is
     * nothing for them to do between observations. */
    double census_interval;
    int32_t tiles[3]; /* on each axis */
    hx_tile_row tile_row;
    double blind_time;
    double peak_molecules; /* expected on the lattice */
    double *peak_counts;   /* by species */
    double occupancy;      /* the share of the voxels in volumes that are taken at the start */
} hx_plan;

/* Whether one of the model's species is a whole number of molecules. */
static inline bool hx_plan_is_whole(const hx_plan *plan, int species)
{
    return plan->solver != HX_SOLVER_ODE && plan->choices->species[species].form <= HX_FORM_COUNT;
}

/* The molecules that a membrane site holds at most. */
static inline int hx_plan_site_capacity(const hx_plan *plan)
{
    return plan->choices && plan->choices->site_capacity ? plan->choices->site_capacity : 1;
}

/* Both accept NULL. */
void hx_plan_free(hx_plan *plan);
void hx_transport_free(hx_transport *transport);

#endif
