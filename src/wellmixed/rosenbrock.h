/* A stiff one-step integrator for the continuous part of a hybrid run, whose state the firings disturb before
 * every step. It is RODAS3 (Sandu et al., Atmos. Environ. 31, 3459), of order 3. It and its error estimate
 * are both stiffly accurate, so a small jump off a fast equilibrium costs no extra step. */
#ifndef HX_WELLMIXED_ROSENBROCK_H
#define HX_WELLMIXED_ROSENBROCK_H

#include "wellmixed/jacobian.h"
#include "wellmixed/serializer.h"

typedef struct {
    const hx_equations *equations;
    int count;
    bool timed; /* a derivative changes smoothly with time */

    /* The caller sets these before a step, by variable. */
    double *state;       /* at its start */
    double *forcing;     /* added to the derivative */
    double *resolutions; /* an error that never matters; may be 0 */

    double start, end;     /* of the last step */
    double *change, *bend; /* its interpolant */
    double length;         /* to try next; 0 at first */
    double least_scale, *peaks;
    uint64_t attempts;

    double *slopes, *by_time, *trial, *stages[4];
    hx_jacobian jacobian;
    struct hx_sparse_factors *factors;
} hx_rosenbrock;

/* Fails if the Jacobian is too large to hold. It must be freed even then. */
bool hx_rosenbrock_init(hx_rosenbrock *method, const hx_equations *equations, hx_error *error) HX_MUST_USE;
void hx_rosenbrock_free(hx_rosenbrock *method);

/* How far a step from `time` may go. */
double hx_rosenbrock_reach(const hx_rosenbrock *method, double time);

/* Steps from `time` to `end`, which is at most `limit`, and leaves `state` as it was. Laws are evaluated only
 * before `limit`. Fails if they are not finite however short the step. */
bool hx_rosenbrock_step(hx_rosenbrock *method, double time, double limit, hx_error *error) HX_MUST_USE;

/* A variable at a time within the last step. */
static inline double hx_rosenbrock_value(const hx_rosenbrock *method, int variable, double time)
{
    double done = time > method->start ? (time - method->start) / (method->end - method->start) : 0;
    return method->state[variable] + done * (method->change[variable] + (1 - done) * method->bend[variable]);
}

void hx_rosenbrock_serialize(hx_rosenbrock *method, hx_serializer serializer);

#endif
