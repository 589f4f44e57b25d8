/* The lengths over which fields change, in metres, and what a mesh for them holds. */
#ifndef HX_POLICY_FIELD_LENGTHS_H
#define HX_POLICY_FIELD_LENGTHS_H

#include "policy/context.h"

typedef struct {
    double edge;
    const char *reason; /* what it resolves, as in "the geometry" */
    int symbol;         /* that it is said of, or HX_NONE */
    /* The edge that each axis wants for the patterns that change along it alone; INFINITY if there are none.
     */
    double layers[3];
} hx_field_resolution;

/* The longest edge of a cell that resolves all of them, whatever that costs. */
hx_field_resolution hx_field_resolution_wanted(const hx_policy *policy);

/* The least volume over surface of what holds fields or borders them; INFINITY if none has a surface. */
double hx_field_depth(const hx_policy *policy);

/* The unknowns on cells of this edge. The mesh's own elements count as a fraction of one each. */
double hx_field_unknowns(const hx_policy *policy, double edge);

/* Whether fields alone fill one shape evenly, with nothing to make them uneven. */
bool hx_fields_stay_even(const hx_policy *policy);

#endif
