/* Whether the grain of a species' molecules would change the answer among fields, and not only add noise. The
 * cells of a field's mesh are so small that most hold none of a scarce species, and the rest hold one. */
#ifndef HX_POLICY_GRAIN_H
#define HX_POLICY_GRAIN_H

#include "policy/context.h"

typedef enum {
    HX_GRAIN_HARMLESS,
    HX_GRAIN_FRACTIONAL, /* it starts with, or changes by, a part of a molecule */
    HX_GRAIN_NONLINEAR,  /* a formula is not linear in it */
    HX_GRAIN_DEPLETING   /* one of its molecules would use up a partner in its cell */
} hx_grain;

/* By species, at the present scale and in cells with this edge (m). The caller frees the result. */
hx_grain *hx_judge_grain(const hx_policy *policy, double edge);

/* The censuses a time unit that a field needs, since firings read it as it was at the last. */
double hx_field_census_rate(const hx_policy *policy, int field);

/* Warns of the particles that options keep although their grain does harm. */
void hx_warn_of_grain(const hx_policy *policy);

/* Whether the well-mixed forecast can be trusted for how many molecules there will be: nothing that depends
 * on position could set off what it does not foresee. */
bool hx_forecast_holds_in_space(const hx_policy *policy);

/* Among the reactions that change a species: how often a time unit a field that lies in a spot empties its
 * cell of its partner, and diffusion refills it. The forecast does not see that, and a longer span would miss
 * what passes through. */
double hx_turnover_in_spots(const hx_policy *policy, int species);

#endif
