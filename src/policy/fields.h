/* The choices for fields, and all those of the `pde` solver. They need the forecast. */
#ifndef HX_POLICY_FIELDS_H
#define HX_POLICY_FIELDS_H

#include "policy/context.h"

/* Fills in the diffusion coefficient and the peak of each field, and refuses transport that cannot be. */
bool hx_choose_field_diffusion(hx_policy *policy) HX_MUST_USE;

/* Once those stand: the cells' edge in metres that resolves the geometry, the initial patterns and the
 * lengths of reaction and diffusion, as far as that is affordable. */
double hx_field_cell_edge(const hx_policy *policy);

/* What the fields are likely to take on one core, with cells of this edge. */
double hx_field_seconds(const hx_policy *policy, double edge);

/* Makes every species of the geometry a field, and chooses their mesh. */
bool hx_choose_pde(hx_policy *policy, const hx_sharing *sharing) HX_MUST_USE;

#endif
