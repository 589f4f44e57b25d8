/* Gillespie's direct method for some reactions, and differential equations for the others. Unlike in
 * gillespie.h, a firing does not interrupt the integrator unless it changes a count by a noticeable share;
 * coupling.h says how the two take turns. The functions are as in gillespie.h. */
#ifndef HX_WELLMIXED_HYBRID_H
#define HX_WELLMIXED_HYBRID_H

#include "base/buffer.h"
#include "network/network.h"
#include "wellmixed/events.h"

#include <stdint.h>

typedef struct hx_hybrid hx_hybrid;

/* The arrays are read only while the solver is created. */
typedef struct {
    const hx_network *network;
    const double *initial_values; /* by symbol */
    double molecules_per_amount;
    const bool *continuous_species;
    const bool *continuous_channels; /* all of a reaction's or none; the others fire */
    const bool *active;              /* by channel: it fires here, not on the lattice */
    const double *peaks;             /* by species: the molecules expected at most */
    const double *thresholds;        /* by species, as in hx_species_choice */
    double longest_step;
    uint64_t seed, replicate;
} hx_hybrid_setup;

hx_hybrid *hx_hybrid_create(const hx_hybrid_setup *setup, hx_error *error);
hx_events *hx_hybrid_events(hx_hybrid *hybrid);

/* A step of the integrator counts as many firings against the budget. */
bool hx_hybrid_advance(hx_hybrid *hybrid, double until, uint64_t budget, hx_error *error) HX_MUST_USE;

double hx_hybrid_time(const hx_hybrid *hybrid);
uint64_t hx_hybrid_firings(const hx_hybrid *hybrid);

/* The steps that the integrator has tried since the solver was created. */
uint64_t hx_hybrid_steps(const hx_hybrid *hybrid);

/* By channel: it does not fire for the time being. The array lives as long as the solver. */
const bool *hx_hybrid_dormant(const hx_hybrid *hybrid);

void hx_hybrid_add_channels(hx_hybrid *hybrid, const bool *channels, bool loaded);

/* Both are for species that are whole numbers. */
double hx_hybrid_count(const hx_hybrid *hybrid, int species);
void hx_hybrid_set_count(hx_hybrid *hybrid, int species, double count);

const double *hx_hybrid_values(hx_hybrid *hybrid);

void hx_hybrid_save(const hx_hybrid *hybrid, hx_buffer *buffer);
bool hx_hybrid_load(hx_hybrid *hybrid, hx_cursor *cursor, hx_error *error) HX_MUST_USE;
void hx_hybrid_free(hx_hybrid *hybrid);

#endif
