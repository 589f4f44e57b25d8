/* CVODE's variable-order BDF method, one step at a time, on a model's equations. */
#ifndef HX_WELLMIXED_BDF_H
#define HX_WELLMIXED_BDF_H

#include "wellmixed/archive.h"
#include "wellmixed/equations.h"

typedef struct hx_bdf hx_bdf;

/* `equations` must outlive the result. `tolerance` is relative. */
hx_bdf *hx_bdf_create(const hx_equations *equations, double tolerance, hx_error *error);
void hx_bdf_free(hx_bdf *bdf);

/* Forgets all history, and starts from the present values. */
void hx_bdf_restart(hx_bdf *bdf);

/* The next step will end by this time. */
double hx_bdf_reach(const hx_bdf *bdf);

/* Takes a step of at most `longest`. Laws are evaluated only before `limit`; after a step that ends
 * there, a restart is due. Sets `end`, which a very short step leaves as it was. */
bool hx_bdf_step(hx_bdf *bdf, double longest, double limit, double *end, hx_error *error) HX_MUST_USE;

/* An hx_placer, for the last step. */
void hx_bdf_place(void *bdf, double time);

/* Whether so many steps since the restart had to be retried that rounding noise must be the cause. */
bool hx_bdf_struggles(const hx_bdf *bdf);

/* Loosens a tolerance, unless they are as loose as they may be. A restart is due if it did. */
bool hx_bdf_relax(hx_bdf *bdf, bool laws_jump);

/* The variable that changed most in the last step, against its tolerance. */
const char *hx_bdf_fastest(hx_bdf *bdf);

/* What outlasts a restart. */
void hx_bdf_archive(hx_bdf *bdf, hx_archive archive);

#endif
