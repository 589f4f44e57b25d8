/* Turns the results of a job's runs into its rows, on rank 0: either each run's own rows, or means and
 * standard deviations. It takes the runs strictly in order, so that no sum depends on which rank or thread
 * did which run. */
#ifndef HX_RUN_EXECUTION_STATISTICS_H
#define HX_RUN_EXECUTION_STATISTICS_H

#include "run/execution/result.h"
#include "run/observers/observer.h"

typedef struct {
    hx_job *job; /* holds the totals, and the number of finished runs */
    const hx_observer *observers;
    int observer_count;
    int rows_passed; /* how many of the next run's rows the observers have had */
    double *row;
    /* For the replicates of one scan value: the first replicate's table, the sums of the differences from it,
     * and the sums of their squares. For molecule counts these sums are exact. */
    double *first, *sums, *squares;
    /* For checkpoints: the rows so far, and how many of the bytes belong to finished runs. */
    hx_buffer kept;
    size_t settled;
    hx_notes warnings;
} hx_statistics;

hx_statistics hx_statistics_start(hx_job *job, const hx_observer *observers, int count);

/* Gives the observers the rows that the next run has added since the last call. */
bool hx_statistics_pass_rows(hx_statistics *statistics, const hx_run_result *result,
                             hx_error *error) HX_MUST_USE;

/* Adds the next run, which has finished. */
bool hx_statistics_add(hx_statistics *statistics, const hx_run_result *result, hx_error *error) HX_MUST_USE;

/* A failure to load sets the cursor's `overrun`. Replaying gives the loaded rows to the observers. */
void hx_statistics_save(const hx_statistics *statistics, hx_buffer *record);
void hx_statistics_load(hx_statistics *statistics, hx_cursor *cursor);
bool hx_statistics_replay(hx_statistics *statistics, hx_error *error) HX_MUST_USE;

void hx_statistics_free(hx_statistics *statistics);

#endif
