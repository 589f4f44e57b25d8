/* The state of a job while it runs. */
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

    /* The runs under way on this rank. */
    hx_replicate *slots;
    int slot_count;
    /* The index of the next run that this rank will start. In an ensemble, run n belongs to rank n %
     * ranks. */
    _Atomic uint64_t next;
    /* On rank 0: the records of runs that finished before an earlier one did, by index modulo `window`. */
    hx_buffer *waiting;
    uint64_t window;

    bool paused_before;
    double periods_saved; /* how many checkpoint periods had passed at the last pause */
} hx_runner;

bool hx_runner_is_first_rank(const hx_runner *runner);

/* The checkpoint that runs resume from, or NULL. */
const hx_checkpoint *hx_runner_source(const hx_runner *runner);

/* Starts the observers, the first time that it is called. Collective, and fails alike on all ranks. */
bool hx_runner_begin(hx_runner *runner, hx_error *error) HX_MUST_USE;

/* Tells the host that rows may be about to be written. */
void hx_runner_before_rows(hx_runner *runner);

#endif
