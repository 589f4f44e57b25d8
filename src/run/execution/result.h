/* The results of one run of a job so far. */
#ifndef HX_RUN_EXECUTION_RESULT_H
#define HX_RUN_EXECUTION_RESULT_H

#include "run/job.h"

typedef struct {
    int rows;
    bool whole;    /* the table holds every row, not just the latest */
    double *table; /* rows of hx_job_width() values */
    hx_performance performance;
    hx_displacement *displacements; /* by tracked species, at the latest row */
    double *final_values;           /* by symbol, if the job keeps them */
    hx_notes warnings;              /* from planning the run's value of the scan */
} hx_run_result;

hx_run_result hx_run_result_start(const hx_job *job, bool whole);
double *hx_run_result_row(const hx_job *job, const hx_run_result *result, int row);

/* Both need a result that holds every row (`whole`). Loading replaces its content; a failure sets the
 * cursor's `overrun`. */
void hx_run_result_save(const hx_job *job, const hx_run_result *result, hx_buffer *record);
void hx_run_result_load(const hx_job *job, hx_run_result *result, hx_cursor *cursor);

void hx_run_result_free(hx_run_result *result);

void hx_performance_add(hx_performance *total, const hx_performance *performance);
void hx_performance_save(const hx_job *job, const hx_performance *performance, hx_buffer *record);
hx_performance hx_performance_load(const hx_job *job, hx_cursor *cursor);

void hx_displacements_save(const hx_displacement *displacements, int count, hx_buffer *record);
void hx_displacements_load(hx_displacement *displacements, int count, hx_cursor *cursor);

/* Loading adds them as warnings. */
void hx_warnings_save(const hx_notes *warnings, hx_buffer *record);
void hx_warnings_load(hx_notes *warnings, hx_cursor *cursor);

#endif
