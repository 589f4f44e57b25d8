/* The few things about a run that are a matter of judgement. The policy picks them, a checkpoint stores them,
 * and the plan follows from them by physics alone. Times are in the model's unit. */
#ifndef HX_PLAN_CHOICES_H
#define HX_PLAN_CHOICES_H

#include "base/notes.h"
#include "geometry/grid.h"
#include "network/network.h"

enum {
    HX_MOST_ON_SITE = 16,      /* molecules; each takes a layer of occupancy bits */
    HX_MOST_ON_AXIS = 1048576, /* voxels; the engine numbers them with 21 bits */
    /* Of a tile. Tiles of one colour, with all that they reach, then share no word of occupancy. */
    HX_SHORTEST_EDGE = 16,
    /* With a tile's margins and its alignment to bricks, an index then fits in a byte. */
    HX_LONGEST_EDGE = 240
};

/* How a species is held. */
typedef enum {
    HX_FORM_PARTICLES,  /* molecules on the lattice */
    HX_FORM_COUNT,      /* a whole number without position */
    HX_FORM_CONTINUOUS, /* a real number without position */
    HX_FORM_GIVEN,      /* reactions do not change it */
    HX_FORM_FIELD       /* a real number in each element of the mesh */
} hx_form;

/* How a channel of the network is simulated. */
typedef enum {
    HX_TREAT_RULE,          /* by the tiles, as an hx_rule */
    HX_TREAT_COMPARTMENT,   /* as a propensity on compartment-wide counts */
    HX_TREAT_NEIGHBOURHOOD, /* a local reaction, as a propensity in each element of the mesh */
    HX_TREAT_NEVER,         /* its rate is always zero */
    HX_TREAT_CONTINUOUS,    /* by a differential equation, as are all channels of its reaction */
    HX_TREAT_FIELD          /* by the fields' equations, likewise */
} hx_treatment;

/* How all that the tiles do not carry out is simulated. */
typedef enum {
    HX_METHOD_EXACT,  /* Gillespie's method */
    HX_METHOD_HYBRID, /* that for the propensities, beside differential equations */
    HX_METHOD_ODE,    /* no species is a whole number */
    HX_METHOD_PDE     /* nor is any here, and the `pde` solver runs them */
} hx_method;

/* Whether position can change the result. */
typedef enum { HX_SPACE_POSSIBLE, HX_SPACE_NEGLIGIBLE, HX_SPACE_NONE } hx_space_effect;

typedef struct {
    hx_space_effect effect;
    char *reason;            /* a sentence; NULL if the run was planned without one */
    double mixing_diffusion; /* m^2/s above which the run is well mixed; 0 if there is none */
} hx_space_finding;

typedef struct {
    hx_form form;
    bool unread;     /* nothing reads its positions, so its reactions run on counts */
    bool rounded_up; /* it starts with one molecule, although its amount is less */
    /* With fewer molecules than this it is continuous for the time being, as are the reactions that read or
     * change it. That keeps a seed alive that will later be abundant. 0 if it is always as its form says. A
     * field is followed down to this many molecules with its full relative accuracy. */
    double threshold;
    double diffusion; /* m^2/s, of particles or a field; the largest, if it varies */
    double pace;      /* m^2/s: with a transport, it attempts hops as often as this D would make it; else 0 */
    double peak;      /* the molecules expected at most; rates on a membrane allow for that density */
} hx_species_choice;

/* Species that step together. */
typedef struct {
    double step_factor; /* attempts for each hop that D asks for: 1 / alpha in the literature */
    bool by_touch;      /* see hx_walk */
} hx_walk_choice;

/* What one run to the end time is likely to take; all 0 if no end time is given. */
typedef struct {
    double steps;   /* of the fastest walk */
    double hops;    /* attempted */
    double firings; /* of all reactions */
    double seconds; /* on one core */
    double set_up;  /* seconds more, which all runs of a job share */
} hx_cost;

typedef struct {
    double molecules_per_amount;
    hx_species_choice *species; /* the model's */
    hx_treatment *treatments;   /* by channel */
    hx_method method;
    double longest_step; /* of the hybrid method, or of the `pde` solver */
    double tolerance;    /* of the fields: the relative error of a step; 0 for their default */

    /* The lattice; all zero for a well-mixed solver. */
    double radius; /* m */
    int32_t size[3], tiles[3];
    hx_tile_row tile_row;
    int site_capacity; /* molecules that a membrane site holds, a power of two; 0 in the frozen policy, for 1
                        */
    /* Unless the model's geometry gives the regions, each is a box in the corner of the one before. */
    hx_box *boxes;
    int *compartment_boxes; /* by compartment; HX_NONE if it has none */
    hx_walk_choice *walks;  /* slowest first */
    int *species_walks;     /* by species of the plan, crowders included; HX_NONE off the lattice */
    int box_count, walk_count, plan_species_count;
    double reaction_interval, census_interval; /* as in hx_plan */
    int32_t mesh[3];   /* the longest edges of its cells, in voxels; 0 if there is none */
    bool mesh_acts;    /* something runs on it, so it is more than a means of output */
    bool pointwise;    /* rules and events of a spatial model hold at each point, and not just for means */
    bool stationary;   /* nothing reads any position, so no walk takes a step */
    bool may_overflow; /* should the molecules outgrow the lattice, the run goes on well mixed */

    /* What the policy expected and told the user. It changes no result. */
    double peak_molecules;
    hx_cost cost;
    hx_space_finding space;
    hx_notes notes;
} hx_choices;

/* The model taken literally, with every channel a propensity and no lattice. */
hx_choices *hx_choices_create(const hx_network *network);
hx_choices *hx_choices_copy(const hx_choices *choices, const hx_network *network);
void hx_choices_free(hx_choices *choices);

bool hx_choices_have_fields(const hx_choices *choices, const hx_network *network);

/* Whether the engine can cut an axis of that many voxels into that many tiles. */
bool hx_tiles_fit(uint32_t voxels, uint32_t tiles, bool periodic);

/* Whether it can cut a lattice's one row of four tiles there. Equal tiles always pass. */
bool hx_tile_row_fits(const hx_tile_row *row, const int32_t size[3], const int32_t tiles[3]);

#endif
