/* The choices for fields, alone or among particles. They need the forecast. */
#ifndef HX_POLICY_FIELDS_H
#define HX_POLICY_FIELDS_H

#include "policy/context.h"

/* Fills in the diffusion coefficient and the peak of each field, and refuses transport that cannot be. */
bool hx_choose_field_diffusion(hx_policy *policy) HX_MUST_USE;

/* Once those stand: the cells' edge in metres that resolves the geometry, the initial patterns and the
 * lengths of reaction and diffusion, as far as that is affordable. */
double hx_field_cell_edge(const hx_policy *policy);

/* This edge, or else the shortest that is affordable. */
double hx_affordable_edge(const hx_policy *policy, double edge);

/* What the fields are likely to take on one core, with cells of this edge. */
double hx_field_seconds(const hx_policy *policy, double edge);

/* Fails, and names the feature that a condition asks for. */
bool hx_refuse_condition(const hx_policy *policy, const hx_condition *condition, const char *feature);

#endif
