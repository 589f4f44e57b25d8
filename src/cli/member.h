/* One run of a job: a replicate of a scan's value. Functions are collective in the member's world. */
#ifndef HX_CLI_MEMBER_H
#define HX_CLI_MEMBER_H

#include "cli/outcome.h"
#include "output/checkpoint.h"

/* Starts with the first three fields filled, and runs any number of members one after another. */
typedef struct {
    const hx_job *job;
    hx_world *world;
    int threads;

    bool active;
    uint64_t index;
    hx_outcome outcome;
    const hx_solver *solver;
    void *state; /* NULL for a member that was saved after its end */

    int variant_index; /* 0 for the job's first, which is not held here */
    hx_variant variant;
    hx_notes variant_notes;
} hx_member;

/* Goes on from `source` (may be NULL) if that holds the member. Clear it afterwards, also on failure. */
bool hx_member_start(hx_member *member, uint64_t index, const hx_checkpoint *source,
                     hx_error *error) HX_MUST_USE;

/* Advances to the next row or pause. */
bool hx_member_step(hx_member *member, hx_error *error) HX_MUST_USE;

bool hx_member_is_finished(const hx_member *member);

/* How much of its time has passed, from 0 to 1. */
double hx_member_share(const hx_member *member);

/* Brings the outcome's effort up to date. */
void hx_member_measure(hx_member *member);

/* Appends its record for a checkpoint; without the solver's state, that of a finished member. */
void hx_member_save(hx_member *member, bool with_state, hx_buffer *record);

/* Puts that record and this rank's tiles. Not collective. */
void hx_member_put(const hx_member *member, const hx_buffer *record, hx_checkpoint_writer *writer);

void hx_member_clear(hx_member *member);
void hx_member_free(hx_member *member);

#endif
