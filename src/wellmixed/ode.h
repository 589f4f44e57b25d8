/* The model as differential equations, with its rules and events: the `ode` solver (CVODE's BDF).
 * It works from the net kinetic laws, so it needs no channels and no scale. The steps that it takes
 * depend on the setup alone, never on where or how often it is asked to stop. */
#ifndef HX_WELLMIXED_ODE_H
#define HX_WELLMIXED_ODE_H

#include "base/buffer.h"
#include "model/model.h"

#include <stdint.h>

typedef struct hx_ode hx_ode;

typedef struct {
    const hx_model *model;
    const double *initial_values;            /* by symbol */
    double tolerance;                        /* relative; 0 for the default */
    double absolute_tolerance, longest_step; /* likewise */
    uint64_t seed, replicate;                /* break ties between the priorities of events */
} hx_ode_setup;

/* At time 0, before any event has fired. The model must outlive the result. */
hx_ode *hx_ode_create(const hx_ode_setup *setup, hx_error *error);

/* Runs to `until`, events at that time included, but returns early after about `budget` steps. */
bool hx_ode_advance(hx_ode *ode, double until, uint64_t budget, hx_error *error) HX_MUST_USE;
double hx_ode_time(const hx_ode *ode);

/* By symbol, with all rules applied. Valid until the next advance. */
const double *hx_ode_values(hx_ode *ode);

/* In the model's unit of amount. */
double hx_ode_amount(hx_ode *ode, int species);

/* Loading takes a solver fresh from the same setup, and goes on exactly as the saved one would. */
void hx_ode_save(const hx_ode *ode, hx_buffer *buffer);
bool hx_ode_load(hx_ode *ode, hx_cursor *cursor, hx_error *error) HX_MUST_USE;
void hx_ode_free(hx_ode *ode);

#endif
