/* What the fields solve for. */
#ifndef HX_FIELDS_UNKNOWNS_H
#define HX_FIELDS_UNKNOWNS_H

#include "mesh/variation.h"
#include "plan/plan.h"

/* A symbol in the elements of one region, or one that has a single value. A species has the value that its
 * symbol would have if all its compartment were like that element. */
typedef struct {
    int symbol;
    int region, row;  /* HX_NONE for a single value; its number among the region's unknowns */
    int species;      /* HX_NONE unless it is a field */
    double diffusion; /* m^2 a time unit, if that is one number */
    /* The model's coefficient and velocity along each axis, or NULL. The first is NULL if `diffusion` holds.
     */
    const hx_condition *coefficients[3], *velocities[3];
    int uneven; /* with any of those, its number among such unknowns of the region; else HX_NONE */
    bool mobile, anisotropic;
} hx_unknown;

typedef struct {
    const hx_plan *plan;
    const hx_model *model;
    hx_variation variation;
    hx_unknown *items; /* region by region, and then the single values */
    int count, regions;
    int *first;         /* by region; the last entry is that of the first single value */
    int *uneven_counts; /* by region */
    /* By reaction: the region in which it runs at each point, or HX_NONE; and whether it runs on means. */
    int *reaction_regions;
    bool *on_means;
    double tolerance; /* the relative error of a step */
} hx_unknowns;

/* With `alone`, rate rules and reactions that have one value are among the equations. */
hx_unknowns hx_unknowns_find(const hx_plan *plan, bool alone, double tolerance);
void hx_unknowns_free(hx_unknowns *unknowns);

static inline int hx_unknowns_in(const hx_unknowns *unknowns, int region)
{
    return unknowns->first[region + 1] - unknowns->first[region];
}

/* The unknown of a symbol in a region, which is HX_NONE for a single value; HX_NONE if there is none. */
int hx_unknown_of(const hx_unknowns *unknowns, int region, int symbol);

/* Whether a condition holds on a boundary of an unknown, and can change it. */
bool hx_boundary_acts(const hx_unknowns *unknowns, const hx_condition *condition);

/* See hx_soften(). The steps must be able to see it. */
static inline double hx_ramp_width(const hx_unknowns *unknowns)
{
    return 10 * unknowns->tolerance;
}

/* The amount of a species in one unit of its symbol. */
double hx_amount_per_value(const hx_model *model, const double *values, int species);

#endif
