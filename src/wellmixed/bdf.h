/* CVODE's variable-order BDF method, one step at a time, on a model's equations. */
#ifndef HX_WELLMIXED_BDF_H
#define HX_WELLMIXED_BDF_H

#include "wellmixed/equations.h"
#include "wellmixed/serializer.h"

typedef struct hx_bdf hx_bdf;

/* `equations` must outlive the result. `tolerance` is relative. With 0 for `absolute`, each variable's
 * absolute tolerance follows its own scale. */
hx_bdf *hx_bdf_create(const hx_equations *equations, double tolerance, double absolute, hx_error *error);
void hx_bdf_free(hx_bdf *bdf);

/* Forgets all history, and starts from the present values. */
void hx_bdf_restart(hx_bdf *bdf);

/* The next step will end by this time. */
double hx_bdf_reach(const hx_bdf *bdf);

/* Takes a step of at most `longest`, and sets `end` to the time reached; a very short step may leave that
 * unchanged. Laws are evaluated only before `limit`. If the step ends there, the caller must restart. */
bool hx_bdf_step(hx_bdf *bdf, double longest, double limit, double *end, hx_error *error) HX_MUST_USE;

/* Interpolates the variables within the last step. It is an hx_placer. */
void hx_bdf_place(void *bdf, double time);

/* Whether so many steps since the restart had to be retried that rounding noise must be the cause. */
bool hx_bdf_struggles(const hx_bdf *bdf);

/* Loosens a tolerance and returns true, after which the caller must restart. Returns false if the tolerances
 * are already at their loosest. */
bool hx_bdf_relax(hx_bdf *bdf, bool laws_jump);

/* The variable that changed most in the last step, against its tolerance. */
const char *hx_bdf_fastest(hx_bdf *bdf);

/* Saves or loads the state that a restart does not reset. */
void hx_bdf_serialize(hx_bdf *bdf, hx_serializer serializer);

#endif
