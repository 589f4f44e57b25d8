/* Turns the outcomes of a job's members into its rows, on rank 0. It takes them strictly in order, so
 * that no sum depends on who ran which. */
#ifndef HX_CLI_TALLY_H
#define HX_CLI_TALLY_H

#include "cli/outcome.h"

typedef struct {
    hx_job *job; /* holds the totals, and the number of finished members */
    const hx_observer *observers;
    int observer_count;
    int rows_told; /* of the next member */
    double *row;
    /* Of one value's replicates: the first one's table, and sums of the differences from it and of their
     * squares. For counts these are exact. */
    double *first, *sums, *squares;
    /* For checkpoints: the rows so far, and how many of the bytes belong to finished members. */
    hx_buffer kept;
    size_t settled;
    hx_notes warnings;
} hx_tally;

hx_tally hx_tally_start(hx_job *job, const hx_observer *observers, int count);

/* Passes on the rows that the next member has added since the last call. */
bool hx_tally_peek(hx_tally *tally, const hx_outcome *outcome, hx_error *error) HX_MUST_USE;

/* Takes the next member, finished. */
bool hx_tally_add(hx_tally *tally, const hx_outcome *outcome, hx_error *error) HX_MUST_USE;

/* A failure to load sets the cursor's `overrun`. Replaying gives the loaded rows to the observers. */
void hx_tally_save(const hx_tally *tally, hx_buffer *record);
void hx_tally_load(hx_tally *tally, hx_cursor *cursor);
bool hx_tally_replay(hx_tally *tally, hx_error *error) HX_MUST_USE;

void hx_tally_free(hx_tally *tally);

#endif
