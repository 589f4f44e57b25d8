/* A one-step integrator with an interpolant, for equations that every firing may interrupt. CVODE does not
 * suit them, since each interruption would discard the history on which its order depends. The method is that
 * of Dormand and Prince, or the Rosenbrock pair of Shampine and Reichelt while the equations are stiff. */
#ifndef HX_WELLMIXED_STEPPER_H
#define HX_WELLMIXED_STEPPER_H

#include "wellmixed/serializer.h"

enum { HX_STEPPER_TERMS = 5, HX_STEPPER_STAGES = 7 };

/* Returns whether all derivatives are finite. */
typedef bool hx_deriver(void *context, double time, const double *state, double *derivatives);

typedef struct {
    int count;
    hx_deriver *derive;
    void *context;
    double *state;  /* where the next step starts */
    double *floors; /* by variable: added to its magnitude to scale its error; above 0 */

    double most_gain; /* of the last variable in one step */
    bool jumps;       /* a derivative may jump as the variables move */

    double start, end; /* of the last step */
    double *terms[HX_STEPPER_TERMS];
    double length; /* to try next; 0 at first */
    int stiffness; /* steps that stability held back; above a threshold, steps of the stiff method */

    double *slopes[HX_STEPPER_STAGES], *trial, *errors, *scratch;
    struct hx_dense_jacobian *jacobian;
} hx_stepper;

void hx_stepper_init(hx_stepper *stepper, int count, hx_deriver *derive, void *context);
void hx_stepper_free(hx_stepper *stepper);

/* How far a step from `time` may go. */
double hx_stepper_reach(const hx_stepper *stepper, double time);

/* Advances `state` from `time` to `end`, which is at most `limit`; derivatives are evaluated only before
 * `limit`. Fails if they are not finite however short the step. The last call to `derive` was then one that
 * failed, so the caller can find the cause. */
bool hx_stepper_step(hx_stepper *stepper, double time, double limit) HX_MUST_USE;

/* A variable at a time within the last step. */
static inline double hx_stepper_value(const hx_stepper *stepper, int variable, double time)
{
    double *const *terms = stepper->terms;
    double done = (time - stepper->start) / (stepper->end - stepper->start), left = 1 - done;
    double bend = terms[2][variable] + done * (terms[3][variable] + left * terms[4][variable]);
    return terms[0][variable] + done * (terms[1][variable] + left * bend);
}

void hx_stepper_serialize(hx_stepper *stepper, hx_serializer serializer);

#endif
