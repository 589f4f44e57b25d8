/* The event scheduler, which every rank runs alike. It ticks at the shortest interval of the plan, at
 * times n * tick. Whatever has fallen due by a tick or an observation is done there in one pass, so a
 * walk keeps its own rate exactly, and a dozen intervals cost no more exchanges than one. */
#ifndef HX_LATTICE_SCHEDULE_H
#define HX_LATTICE_SCHEDULE_H

#include "lattice/engine.h"

hx_schedule hx_schedule_make(const hx_plan *plan);

/* Runs to `until`, or for some tens of milliseconds. Collective. */
bool hx_schedule_run(hx_lattice *lattice, double until, hx_error *error) HX_MUST_USE;

/* The events of the whole run, summed over ranks. Collective. */
hx_event_counts hx_schedule_event_counts(const hx_lattice *lattice);

#endif
