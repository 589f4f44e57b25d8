/* Steps the fields in time by numerical differentiation formulas of orders 1 to 5, with error control, in the
 * form of Shampine and Reichelt: a table of backward differences at equal steps, which is rescaled when the
 * step changes. The Jacobian is fresh in every step, so that table is all the state there is. */
#ifndef HX_FIELDS_INTEGRATOR_H
#define HX_FIELDS_INTEGRATOR_H

#include "fields/conservation.h"
#include "fields/iteration.h"
#include "fields/weighing.h"

enum { HX_HIGHEST_ORDER = 5, HX_DIFFERENCES = HX_HIGHEST_ORDER + 2 };

typedef struct {
    hx_system *system;
    hx_iteration iteration;
    hx_conservation conservation;
    hx_tolerances tolerances;
    hx_weighing weighing;
    double *differences[HX_DIFFERENCES]; /* vectors; the first holds the values at `time` */
    double *means[HX_DIFFERENCES];       /* the same for the means, by unknown */
    double time, step, wanted;           /* the steps are that of the table, and the next */
    int order, equal_steps;
    int held_steps; /* in a row, whose errors did not let the next one grow */
    bool fresh;     /* the table holds nothing but the values */
    bool stale;     /* those have been changed, and their means and totals have not */
    uint64_t steps, failures;
} hx_integrator;

/* At time 0. The caller fills the values. It is `noisy` among particles. Collective. */
hx_integrator hx_integrator_make(hx_system *system, hx_multigrid *multigrid, hx_tolerances tolerances,
                                 bool noisy);
void hx_integrator_free(hx_integrator *integrator);

/* What the values that the caller gives a symbol should average to. The review keeps it if they do. */
void hx_integrator_expect_mean(hx_integrator *integrator, int symbol, double mean);

/* Brings what is stale up to date, and fails on a field that is negative or not finite. Collective. */
bool hx_integrator_review(hx_integrator *integrator, hx_error *error) HX_MUST_USE;

/* One step, of at most `longest`, that ends at `limit` or before. Collective. */
bool hx_integrator_step(hx_integrator *integrator, double longest, double limit, hx_error *error) HX_MUST_USE;

/* These take a time within the latest step. The first is collective, and fills mirrors and ghosts too. */
void hx_integrator_interpolate(const hx_integrator *integrator, double time, double *values);
void hx_integrator_interpolate_means(const hx_integrator *integrator, double time, double *means);
void hx_integrator_restart(hx_integrator *integrator, double time);

void hx_integrator_serialize(hx_integrator *integrator, hx_serializer serializer);

/* For one of this rank's tiles, or for the single values, after the rest. */
void hx_integrator_serialize_item(hx_integrator *integrator, uint32_t item, hx_serializer serializer);

#endif
