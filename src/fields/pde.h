/* The `pde` solver: fields on a mesh of their own, with the model's rules and events. Its steps depend on the
 * plan alone, never on where it is asked to stop, or on the ranks and threads. Every function is collective
 * unless it says otherwise. */
#ifndef HX_FIELDS_PDE_H
#define HX_FIELDS_PDE_H

#include "fields/observation.h"
#include "parallel/exchange.h"

typedef struct hx_pde hx_pde;

typedef struct {
    const hx_plan *plan; /* it, the world and `observed` must outlive the solver */
    hx_world *world;
    int threads;
    hx_tolerances tolerances;
    uint64_t seed, replicate; /* break ties between the priorities of events */
    const int *observed;      /* as in hx_fields_means() */
    int observed_count;
} hx_pde_setup;

/* At time 0, before any event has fired. Returns NULL on failure. */
hx_pde *hx_pde_create(const hx_pde_setup *setup, hx_error *error);
void hx_pde_free(hx_pde *pde);

/* Runs to `until`, events at that time included, but returns early after some tens of milliseconds. */
bool hx_pde_advance(hx_pde *pde, double until, hx_error *error) HX_MUST_USE;

/* These are not collective. The values are by symbol, as of the latest time that was asked for and reached.
 */
double hx_pde_time(const hx_pde *pde);
const double *hx_pde_values(const hx_pde *pde);
const hx_mesh *hx_pde_mesh(const hx_pde *pde);
hx_fields *hx_pde_fields(hx_pde *pde);

typedef struct {
    uint64_t steps, failures, rounds; /* since it was made or loaded */
    hx_traffic traffic;               /* of this rank */
    double set_up, calculation;       /* seconds */
} hx_pde_statistics;

hx_pde_statistics hx_pde_measure(const hx_pde *pde);

/* As for the fields, whose tiles are saved and loaded after the head. Neither is collective. */
void hx_pde_save_head(const hx_pde *pde, hx_buffer *head);
void hx_pde_load_head(hx_pde *pde, hx_cursor *head);

#endif
