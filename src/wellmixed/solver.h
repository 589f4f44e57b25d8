/* The well-mixed part of a run, by whichever method its choices call for. It is the whole of the `ssa`
 * solver, and the lattice leaves to it whatever is not done molecule by molecule. The functions are as in
 * gillespie.h. */
#ifndef HX_WELLMIXED_SOLVER_H
#define HX_WELLMIXED_SOLVER_H

#include "base/buffer.h"
#include "plan/choices.h"
#include "wellmixed/events.h"

#include <stdint.h>

typedef struct hx_well_mixed hx_well_mixed;

typedef struct {
    const hx_network *network;
    const hx_choices *choices;    /* must outlive the solver, as must the network */
    const double *initial_values; /* by symbol */
    uint64_t seed, replicate;
} hx_well_mixed_setup;

/* It runs the channels that the choices treat on compartment-wide counts or as continuous. */
hx_well_mixed *hx_well_mixed_create(const hx_well_mixed_setup *setup, hx_error *error);

/* The method must be one with whole numbers. */
void hx_well_mixed_listen(hx_well_mixed *solver, hx_event_listener listener);

bool hx_well_mixed_advance(hx_well_mixed *solver, double until, uint64_t budget, hx_error *error) HX_MUST_USE;

/* From now on it also fires the channels that were the tiles'. The choices must allow an overflow. */
void hx_well_mixed_take_over(hx_well_mixed *solver);
bool hx_well_mixed_has_taken_over(const hx_well_mixed *solver);

/* By channel: it is continuous for the time being, so the tiles must not carry it out. NULL if none ever is.
 */
const bool *hx_well_mixed_dormant(const hx_well_mixed *solver);

double hx_well_mixed_time(const hx_well_mixed *solver);
uint64_t hx_well_mixed_firings(const hx_well_mixed *solver);

/* The steps that the hybrid method has tried; 0 for the others. */
uint64_t hx_well_mixed_steps(const hx_well_mixed *solver);

/* Both are for particles and counts. */
double hx_well_mixed_count(const hx_well_mixed *solver, int species);
void hx_well_mixed_set_count(hx_well_mixed *solver, int species, double count);

const double *hx_well_mixed_values(hx_well_mixed *solver);

void hx_well_mixed_save(const hx_well_mixed *solver, hx_buffer *buffer);
bool hx_well_mixed_load(hx_well_mixed *solver, hx_cursor *cursor, hx_error *error) HX_MUST_USE;
void hx_well_mixed_free(hx_well_mixed *solver);

#endif
