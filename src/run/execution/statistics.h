/* Turns the outcomes of a job's members into its rows, on rank 0. It takes them strictly in order, so
 * that no sum depends on who ran which. */
#ifndef HX_RUN_EXECUTION_STATISTICS_H
#define HX_RUN_EXECUTION_STATISTICS_H

#include "run/execution/result.h"
#include "run/observers/observer.h"

typedef struct {
    hx_job *job; /* holds the totals, and the number of finished members */
    const hx_observer *observers;
    int observer_count;
    int rows_passed; /* of the next member */
    double *row;
    /* Of one value's replicates: the first one's table, and sums of the differences from it and of their
     * squares. For counts these are exact. */
    double *first, *sums, *squares;
    /* For checkpoints: the rows so far, and how many of the bytes belong to finished members. */
    hx_buffer kept;
    size_t settled;
    hx_notes warnings;
} hx_statistics;

hx_statistics hx_statistics_start(hx_job *job, const hx_observer *observers, int count);

/* Passes on the rows that the next member has added since the last call. */
bool hx_statistics_pass_rows(hx_statistics *statistics, const hx_run_result *result,
                             hx_error *error) HX_MUST_USE;

/* Takes the next member, finished. */
bool hx_statistics_add(hx_statistics *statistics, const hx_run_result *result, hx_error *error) HX_MUST_USE;

/* A failure to load sets the cursor's `overrun`. Replaying gives the loaded rows to the observers. */
void hx_statistics_save(const hx_statistics *statistics, hx_buffer *record);
void hx_statistics_load(hx_statistics *statistics, hx_cursor *cursor);
bool hx_statistics_replay(hx_statistics *statistics, hx_error *error) HX_MUST_USE;

void hx_statistics_free(hx_statistics *statistics);

#endif
