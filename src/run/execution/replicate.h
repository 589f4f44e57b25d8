/* One run of a job: a replicate for one value of the scan. The functions are collective over the replicate's
 * own `world`. */
#ifndef HX_RUN_EXECUTION_REPLICATE_H
#define HX_RUN_EXECUTION_REPLICATE_H

#include "checkpoint/file.h"
#include "run/execution/result.h"
#include "run/stored_choices.h"

/* Starts with the first three fields filled. It can be reused for any number of runs, one after another. */
typedef struct {
    const hx_job *job;
    hx_world *world;
    int threads;

    bool active;
    uint64_t index;
    hx_run_result result;
    const hx_solver *solver;
    void *state; /* the solver's; NULL for a run that had finished when it was saved */

    int scan_index; /* the scan value that `compiled` is for; the job itself holds that of value 0 */
    hx_compiled_model compiled;
    hx_surveyed_rois rois;
    hx_notes compile_notes;
    hx_made_choices made_choices; /* for checkpoints */
} hx_replicate;

/* Starts run `index`, or resumes it if `source` (may be NULL) holds it. Call hx_replicate_clear() afterwards,
 * also on failure. */
bool hx_replicate_start(hx_replicate *replicate, uint64_t index, const hx_checkpoint *source,
                        hx_error *error) HX_MUST_USE;

/* Advances to the time of the next row and records it, or returns earlier so that the job can pause. */
bool hx_replicate_step(hx_replicate *replicate, hx_error *error) HX_MUST_USE;

/* The run as it is now. It must have a solver's state. */
hx_moment hx_replicate_moment(const hx_replicate *replicate);

bool hx_replicate_is_finished(const hx_replicate *replicate);

/* The fraction of its simulated time that has passed, from 0 to 1. */
double hx_replicate_fraction_done(const hx_replicate *replicate);

/* Copies the solver's performance counters into the result. */
void hx_replicate_measure(hx_replicate *replicate);

/* Appends the run's record for a checkpoint. The record of a finished run needs no solver state. */
void hx_replicate_save(hx_replicate *replicate, bool with_state, hx_buffer *record);

/* Writes that record and this rank's tiles to a checkpoint. Not collective. */
void hx_replicate_put(const hx_replicate *replicate, const hx_buffer *record, hx_checkpoint_writer *writer);

void hx_replicate_clear(hx_replicate *replicate);
void hx_replicate_free(hx_replicate *replicate);

#endif
