/* What one member of a job has given so far. */
#ifndef HX_CLI_OUTCOME_H
#define HX_CLI_OUTCOME_H

#include "cli/job.h"

typedef struct {
    int rows;
    bool whole;    /* the table holds every row, not just the latest */
    double *table; /* rows of hx_job_width() values */
    hx_effort effort;
    hx_displacement *displacements; /* by tracked species, at the latest row */
    double *final_values;           /* by symbol, if the job keeps them */
    hx_notes warnings;              /* from planning its value of a scan */
} hx_outcome;

/* The values that a member gives for each time. */
size_t hx_job_width(const hx_job *job);

hx_outcome hx_outcome_start(const hx_job *job, bool whole);
double *hx_outcome_row(const hx_job *job, const hx_outcome *outcome, int row);

/* Both are for whole outcomes. Loading replaces the content; a failure sets the cursor's `overrun`. */
void hx_outcome_save(const hx_job *job, const hx_outcome *outcome, hx_buffer *record);
void hx_outcome_load(const hx_job *job, hx_outcome *outcome, hx_cursor *cursor);

void hx_outcome_free(hx_outcome *outcome);

void hx_effort_add(hx_effort *total, const hx_effort *effort);
void hx_effort_save(const hx_effort *effort, hx_buffer *record);
hx_effort hx_effort_load(hx_cursor *cursor);

void hx_displacements_save(const hx_displacement *displacements, int count, hx_buffer *record);
void hx_displacements_load(hx_displacement *displacements, int count, hx_cursor *cursor);

/* Loading adds them as warnings. */
void hx_warnings_save(const hx_notes *warnings, hx_buffer *record);
void hx_warnings_load(hx_notes *warnings, hx_cursor *cursor);

#endif
