/* One run of a job: a replicate of a scan's value. Functions are collective in the member's world. */
#ifndef HX_RUN_EXECUTION_REPLICATE_H
#define HX_RUN_EXECUTION_REPLICATE_H

#include "checkpoint/file.h"
#include "run/execution/result.h"

/* Starts with the first three fields filled, and runs any number of members one after another. */
typedef struct {
    const hx_job *job;
    hx_world *world;
    int threads;

    bool active;
    uint64_t index;
    hx_run_result result;
    const hx_solver *solver;
    void *state; /* NULL for a member that was saved after its end */

    int scan_index; /* 0 for the job's first, which is not held here */
    hx_compiled_model compiled;
    hx_notes compile_notes;
} hx_replicate;

/* Goes on from `source` (may be NULL) if that holds the member. Clear it afterwards, also on failure. */
bool hx_replicate_start(hx_replicate *replicate, uint64_t index, const hx_checkpoint *source,
                        hx_error *error) HX_MUST_USE;

/* Advances to the next row or pause. */
bool hx_replicate_step(hx_replicate *replicate, hx_error *error) HX_MUST_USE;

bool hx_replicate_is_finished(const hx_replicate *replicate);

/* How much of its time has passed, from 0 to 1. */
double hx_replicate_fraction_done(const hx_replicate *replicate);

/* Brings the outcome's effort up to date. */
void hx_replicate_measure(hx_replicate *replicate);

/* Appends its record for a checkpoint; without the solver's state, that of a finished member. */
void hx_replicate_save(hx_replicate *replicate, bool with_state, hx_buffer *record);

/* Puts that record and this rank's tiles. Not collective. */
void hx_replicate_put(const hx_replicate *replicate, const hx_buffer *record, hx_checkpoint_writer *writer);

void hx_replicate_clear(hx_replicate *replicate);
void hx_replicate_free(hx_replicate *replicate);

#endif
