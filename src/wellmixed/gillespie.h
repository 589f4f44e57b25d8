/* Gillespie's exact method on compartment-wide counts, with the model's rules and events. It is the
 * `ssa` solver, and the lattice leaves to it whatever is not done molecule by molecule. */
#ifndef HX_WELLMIXED_GILLESPIE_H
#define HX_WELLMIXED_GILLESPIE_H

#include "base/buffer.h"
#include "network/network.h"
#include "wellmixed/events.h"

#include <stdint.h>

typedef struct hx_gillespie hx_gillespie;

typedef struct {
    const hx_network *network;
    const double *initial_values; /* by symbol; amounts are rounded to whole molecules */
    double molecules_per_amount;
    const bool *active; /* by channel: those that it fires; NULL for all */
    uint64_t seed, replicate;
} hx_gillespie_setup;

/* At time 0, before any event has fired. The network must outlive the result. */
hx_gillespie *hx_gillespie_create(const hx_gillespie_setup *setup, hx_error *error);
hx_events *hx_gillespie_events(hx_gillespie *gillespie);

/* Runs to `until`, events at that time included, but returns early after about `budget` firings.
 * Early returns do not change the trajectory. */
bool hx_gillespie_advance(hx_gillespie *gillespie, double until, uint64_t budget,
                          hx_error *error) HX_MUST_USE;
/* From now on it also fires the flagged channels, which are mass action. `loaded` says that it did so already
 * when the state that it has just loaded was saved. */
void hx_gillespie_add_channels(hx_gillespie *gillespie, const bool *channels, bool loaded);

double hx_gillespie_time(const hx_gillespie *gillespie);
uint64_t hx_gillespie_firings(const hx_gillespie *gillespie);

/* Changes a count from outside, at the present time. The next advance takes it into account. */
void hx_gillespie_set_count(hx_gillespie *gillespie, int species, double count);

/* For an HX_ROLE_GIVEN species, call hx_gillespie_values() first. */
double hx_gillespie_count(const hx_gillespie *gillespie, int species);

/* By symbol, with all rules applied. Valid until the next call on `gillespie`. */
const double *hx_gillespie_values(hx_gillespie *gillespie);

void hx_gillespie_save(const hx_gillespie *gillespie, hx_buffer *buffer);
bool hx_gillespie_load(hx_gillespie *gillespie, hx_cursor *cursor, hx_error *error) HX_MUST_USE;
void hx_gillespie_free(hx_gillespie *gillespie);

#endif
