/* The lattice of a model with a geometry. */
#ifndef HX_POLICY_SHAPES_H
#define HX_POLICY_SHAPES_H

#include "policy/context.h"

bool hx_choose_grid(hx_policy *policy) HX_MUST_USE;

/* Refuses a lattice with more voxels on an axis than the engine can number. */
bool hx_check_sides(hx_policy *policy, const double extent[3], double radius) HX_MUST_USE;

/* The most molecules in a unit of amount that a geometry holds: with ample room on a lattice of ordinary
 * size, or just so on a large one. */
double hx_geometry_capacity(const hx_policy *policy, bool ample);

/* Whether it holds its particles at the present scale, and they are few enough to take one by one. */
bool hx_geometry_holds_particles(const hx_policy *policy);

/* The molecules that a membrane site is to hold. */
int hx_site_capacity(const hx_policy *policy);

/* The coarsest radius that resolves the geometry, and leaves room for the molecules at this scale. */
double hx_roomy_radius(const hx_policy *policy, double scale);

#endif
