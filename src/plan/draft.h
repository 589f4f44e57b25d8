/* A plan while it is being made, and the stages that make it, in their order. Internal to plan/. */
#ifndef HX_PLAN_DRAFT_H
#define HX_PLAN_DRAFT_H

#include "plan/demand.h"
#include "plan/plan.h"

/* The share of the voxels that the planner fills at the peak when it is free to choose. */
#define HX_DILUTE 0.02
#define HX_FEWEST_VOXELS 4096.0
#define HX_DEFAULT_DIFFUSION 1e-12 /* m^2/s */
#define HX_PI 3.14159265358979323846

/* Seconds on one core. */
#define HX_HOP_COST 7e-9
#define HX_TOUCH_HOPS 3 /* ordinary hops that take as long as one by touch */
#define HX_FIRING_COST 1.5e-7

/* What the planner knows of a species besides what it passes on. */
typedef struct {
    bool mixed;   /* whole molecules, but kept as a count off the lattice */
    bool assumed; /* nobody gave its diffusion coefficient */
    int region;   /* HX_NONE if it is off the lattice */
    double haste; /* its walk takes this many attempts for each hop: 1 / alpha */
    /* The haste that its collisions in a volume ask for, and whether only haste will do for them. */
    double collision_haste;
    bool needs_hops, by_touch;
} hx_draft_species;

/* A channel as a rule; valid while its treatment is HX_TREAT_RULE. */
typedef struct {
    hx_rule rule;
    double constant; /* firings a time unit, over the product of its reactants' counts */
    int rival;       /* the next channel that goes by the same encounter, in a ring */
} hx_draft_rule;

typedef struct {
    hx_plan *plan;
    const hx_network *network;
    const hx_model *model;
    const hx_settings *settings;
    hx_notes *notes;
    hx_error *error;

    hx_demand demand;
    bool shaped;       /* the model has a geometry that is more than one evenly filled box */
    bool scale_chosen; /* neither the model nor an option set it */
    double volume;     /* m^3 of the whole lattice; 0 if the voxels are to decide it */
    hx_draft_species *species;
    hx_draft_rule *rules; /* by channel */
    bool *supervised;     /* by symbol: a rate rule or an event reads or sets it */
    bool has_supervisors; /* there are rate rules or events */
} hx_draft;

/* pace.c: marks what rate rules and events read or set, and returns whether there are any. */
bool hx_mark_supervised(const hx_model *model, bool *marked);

/* scale.c: molecules in a unit of amount, the volume, and which species are kept off the lattice. */
bool hx_draft_scale(hx_draft *draft) HX_MUST_USE;

/* scarcity.c: rounds up the species that a law cannot do without, and warns of what rounding loses. */
void hx_draft_scarcity(hx_draft *draft);

/* A compartment's volume in m^3 by the model's own units; 0 if it has none. */
double hx_draft_stated_volume(const hx_draft *draft, int compartment);

/* Whether a species' molecules are to go on the lattice. */
bool hx_draft_places(const hx_draft *draft, int species);

/* boxes.c and shapes.c: the grid and its regions, not yet surveyed. */
bool hx_draft_boxes(hx_draft *draft) HX_MUST_USE;
bool hx_draft_shapes(hx_draft *draft) HX_MUST_USE;

/* Refuses a lattice with more voxels on an axis than the engine can number. */
bool hx_draft_check_sides(hx_draft *draft, const double extent[3], double radius) HX_MUST_USE;

/* The most molecules in a unit of amount that a geometry holds: with ample room on a lattice of ordinary
 * size, or just so on a large one. */
double hx_draft_capacity(const hx_draft *draft, bool ample);

/* population.c: each species' region, count and diffusion coefficient, and the crowders. */
bool hx_draft_populate(hx_draft *draft) HX_MUST_USE;

/* rules.c: each channel's treatment, and its rule but for the chances. */
void hx_draft_rules(hx_draft *draft);

/* Takes a channel from the tiles, and has it simulated as a propensity. */
void hx_draft_demote(hx_draft *draft, int channel);

static inline bool hx_draft_is(const hx_draft *draft, int channel, hx_rule_kind kind)
{
    return draft->plan->treatments[channel] == HX_TREAT_RULE && draft->rules[channel].rule.kind == kind;
}

static inline bool hx_draft_by_encounter(const hx_draft *draft, int channel)
{
    return hx_draft_is(draft, channel, HX_RULE_COLLISION) || hx_draft_is(draft, channel, HX_RULE_CROSSING);
}

/* mixing.c: the diffusion coefficient of the species that were given none, and what it cannot mix. */
void hx_draft_mix(hx_draft *draft);

/* encounters.c: the plan's probabilities, each species' haste, and the corrections for rebinding. */
bool hx_draft_encounters(hx_draft *draft) HX_MUST_USE;

/* faces.c: rules for the boundary conditions. Comes before the walks, and hastens them. */
bool hx_draft_faces(hx_draft *draft) HX_MUST_USE;

/* The amount of a species that boundary conditions may bring in by the end time. */
double hx_draft_inflow(const hx_draft *draft, int species);

/* walks.c: the walks, and the plan's rules with their chances. */
void hx_draft_walks(hx_draft *draft);

/* Attempts a time unit that a species on the lattice would make without haste. */
double hx_draft_hop_rate(const hx_draft *draft, int species);

/* pace.c: the intervals of reactions and censuses, and the neighbourhoods. */
void hx_draft_pace(hx_draft *draft);

/* Steps and censuses a time unit that a species needs for its level not to be biased; 0 if none. */
double hx_draft_least_step_rate(const hx_draft *draft, int species);
double hx_draft_least_census_rate(const hx_draft *draft, int species);

/* The molecules of a species that one catalyst of a first-order rule puts beside itself in a time unit, if
 * they could wall it in; else 0. */
double hx_draft_outpour(const hx_draft *draft, int channel, int species);

/* cost.c: the plan's cost, for any solver, and a warning if it is hours. */
void hx_draft_cost(hx_draft *draft);

/* Seconds for one step of all molecules, one round of first-order reactions, and one census. */
double hx_draft_step_cost(const hx_draft *draft);
double hx_draft_round_cost(const hx_draft *draft);
double hx_draft_census_cost(const hx_draft *draft);

#endif
