/* What the policy knows while it makes its choices. */
#ifndef HX_POLICY_CONTEXT_H
#define HX_POLICY_CONTEXT_H

#include "plan/builder.h"
#include "policy/forecast.h"

/* What sets the number of molecules in a unit of amount. */
typedef enum {
    HX_SCALE_FREE,         /* the user left it to the policy */
    HX_SCALE_BY_MOLECULES, /* --molecules */
    HX_SCALE_BY_VOLUME,    /* --volume, or --size with --radius */
    HX_SCALE_BY_GEOMETRY   /* --radius or --size alone, which takes a model with a geometry literally */
} hx_scale_source;

/* The choices for a spatial model are made again, as the next of these, if the run would take too long or be
 * biased. */
typedef enum { HX_PARTICLES_IF_THEY_FIT, HX_PARTICLES_IF_SCARCE, HX_FIELDS_FOR_ALL } hx_attempt;

/* Why a model that has room for its molecules is not all particles. */
typedef struct {
    double seconds; /* that it would take, if that is too long; else 0 */
    double bias;    /* of a formula on the few molecules of a cell, if that is too large; else 0 */
    int formula;    /* the symbol of that formula's reaction or rule */
    int species;    /* whose molecules it reads */
} hx_misfit;

typedef struct {
    bool mixed; /* whole molecules, but kept as a count off the lattice */
    /* policy/fragility.h */
    double vital_level; /* the least amount that must not round to nothing; INFINITY if there is none */
    double least_level; /* its least amount in the forecast */
    bool divisor, overdrawn, triggers;
    bool default_diffusion; /* nobody gave its diffusion coefficient */
    double least_diffusion; /* m^2/s, anywhere and along any axis */
    double step_factor;     /* as in hx_walk_choice */
    /* The step factor that its collisions in a volume ask for, and whether reacting by touch would not do. */
    double collision_factor;
    bool needs_hops, by_touch;
} hx_policy_species;

typedef struct {
    const hx_network *network;
    const hx_model *model;
    const hx_settings *settings;
    hx_choices *choices;
    hx_notes *notes; /* those of the choices */
    hx_error *error;
    hx_plan_builder builder; /* builds what the choices so far imply */
    hx_plan *plan;           /* the builder's */

    hx_forecast forecast;
    hx_scale_source scale_source;
    bool free_motion;     /* nothing that was asked for depends on how fast molecules move */
    bool physical;        /* the model's concentrations are taken at their word */
    bool scale_chosen;    /* neither the model nor an option set it */
    bool *could_collide;  /* by channel: see hx_can_collide(), before any species was made a count */
    bool *collides;       /* by channel: it was chosen to be a collision; NULL if every one that can is */
    double *firing_costs; /* seconds, by channel */
    bool has_smooth_laws; /* rate rules or laws that read the time, which every exact firing interrupts */
    double hybrid_step_cost;
    double hybrid_steps;  /* that the trial runs took */
    double trial_seconds; /* likewise */
    double volume;        /* m^3 of the whole lattice; 0 if the voxels are to decide it */
    hx_policy_species *species;
    bool *supervised;        /* by symbol: a rate rule or an event reads or sets it */
    bool has_supervisors;    /* there are rate rules or events */
    bool has_local_rules;    /* an assignment rule holds at each point */
    double ode_steps;        /* that the well-mixed equations take at the fields' tolerance */
    double mesh_census_rate; /* see hx_sampling_census_rate() */

    /* policy/division.h */
    hx_attempt attempt;
    hx_misfit misfit;  /* of the first attempt */
    bool chose_fields; /* beyond those that the options name */
    double field_edge; /* m, of the cells that the fields need; 0 if there are none */
} hx_policy;

#endif
