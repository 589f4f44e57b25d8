/* A job while it runs. Every function is collective, and fails alike on all ranks. */
#ifndef HX_RUN_EXECUTION_RUNNER_H
#define HX_RUN_EXECUTION_RUNNER_H

#include "run/execution/replicate.h"
#include "run/execution/statistics.h"

typedef struct {
    hx_job *job;
    hx_world *world;
    const hx_observer *observers;
    int observer_count;
    bool begun;
    hx_statistics statistics; /* on rank 0 */

    /* The members at work on this rank. */
    hx_replicate *slots;
    int slot_count;
    /* Of the members that fall to this rank (by their index modulo the ranks), none from here on has started.
     */
    _Atomic uint64_t next;
    /* On rank 0: the records of members that finished before their turn, by index modulo `window`. */
    hx_buffer *waiting;
    uint64_t window;

    bool paused_before;
    double periods_saved; /* of --checkpoint-every */
} hx_runner;

bool hx_runner_is_first_rank(const hx_runner *runner);

/* The checkpoint that members go on from, or NULL. Not collective. */
const hx_checkpoint *hx_runner_source(const hx_runner *runner);

/* Starts the observers, the first time that it is called. */
bool hx_runner_begin(hx_runner *runner, hx_error *error) HX_MUST_USE;

/* Call it before rows may come. Not collective. */
void hx_runner_before_rows(hx_runner *runner);

#endif
