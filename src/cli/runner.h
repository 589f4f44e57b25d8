/* A job while it runs. Every function is collective, and fails alike on all ranks. */
#ifndef HX_CLI_RUNNER_H
#define HX_CLI_RUNNER_H

#include "cli/member.h"
#include "cli/progress.h"
#include "cli/tally.h"

typedef struct {
    hx_job *job;
    hx_world *world;
    const hx_observer *observers;
    int observer_count;
    bool begun;
    hx_tally tally; /* on rank 0 */
    hx_progress progress;

    /* The members at work on this rank. */
    hx_member *members;
    int member_count;
    /* Of the members that fall to this rank (by their index modulo the ranks), none from here on has started.
     */
    _Atomic uint64_t next;
    /* On rank 0: the records of members that finished before their turn, by index modulo `window`. */
    hx_buffer *waiting;
    uint64_t window;

    bool paused_before;
    double periods_saved; /* of --checkpoint-every */
} hx_runner;

/* The checkpoint that members go on from, or NULL. Not collective. */
const hx_checkpoint *hx_runner_source(const hx_runner *runner);

/* Starts the observers, the first time that it is called. */
bool hx_runner_begin(hx_runner *runner, hx_error *error) HX_MUST_USE;

/* Call it before rows may come. Not collective. */
void hx_runner_make_way(hx_runner *runner);

/* Shows progress, and saves a checkpoint if one is due; fails with HX_STOPPED if the job is to stop
 * there. `members` is how many have run, parts included, and counts on rank 0. */
bool hx_runner_pause(hx_runner *runner, double members, hx_error *error) HX_MUST_USE;

/* Runs the members that are left side by side, one a thread: cli/ensemble.c. */
bool hx_runner_run_ensemble(hx_runner *runner, hx_error *error) HX_MUST_USE;

#endif
