/* How large and how small a formula of the transport gets during a run. */
#ifndef HX_POLICY_EXTREMES_H
#define HX_POLICY_EXTREMES_H

#include "policy/context.h"

typedef struct {
    /* Holds every value. Where interval arithmetic finds no bound, or the formula reads state, it is an
     * estimate with some room to spare. */
    hx_interval bounds;
    hx_interval seen; /* values that it does take; low is above high if no point was found */
    double mean;      /* of its part above zero */
    bool undefined;   /* it was seen to be no finite number */
} hx_extremes;

/* Over the domain of a species and `margin` metres around it, or over its part of a face of the box if `face`
 * is not HX_NONE. */
hx_extremes hx_extremes_of(const hx_policy *policy, const hx_point_formula *formula, int species, int face,
                           double margin);

#endif
