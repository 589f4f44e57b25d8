#include "cli/outcome.h"

#include "base/memory.h"
#include "cli/fields.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t hx_job_width(const hx_job *job)
{
    return (size_t)job->symbol_count + (size_t)job->tracked_count;
}

static size_t final_count(const hx_job *job)
{
    return job->keeps_final_values ? (size_t)job->model->symbol_count : 0;
}

hx_outcome hx_outcome_start(const hx_job *job, bool whole)
{
    return (hx_outcome){
        .whole = whole,
        .table = hx_allocate((whole ? (size_t)job->time_count : 1) * hx_job_width(job), sizeof(double)),
        .displacements = hx_allocate((size_t)job->tracked_count, sizeof(hx_displacement)),
        .final_values = hx_allocate(final_count(job), sizeof(double))};
}

double *hx_outcome_row(const hx_job *job, const hx_outcome *outcome, int row)
{
    return outcome->table + (outcome->whole ? (size_t)row * hx_job_width(job) : 0);
}

void hx_outcome_save(const hx_job *job, const hx_outcome *outcome, hx_buffer *record)
{
    hx_buffer_put_u32(record, (uint32_t)outcome->rows);
    hx_put_doubles(record, outcome->table, (size_t)outcome->rows * hx_job_width(job));
    hx_effort_save(&outcome->effort, record);
    hx_displacements_save(outcome->displacements, job->tracked_count, record);
    hx_warnings_save(&outcome->warnings, record);
    hx_put_doubles(record, outcome->final_values, final_count(job));
}

void hx_outcome_load(const hx_job *job, hx_outcome *outcome, hx_cursor *cursor)
{
    uint32_t rows = hx_cursor_u32(cursor);
    if (rows > (uint32_t)job->time_count) {
        cursor->overrun = true;
        return;
    }
    outcome->rows = (int)rows;
    hx_take_doubles(cursor, outcome->table, rows * hx_job_width(job));
    outcome->effort = hx_effort_load(cursor);
    hx_displacements_load(outcome->displacements, job->tracked_count, cursor);
    hx_notes_free(&outcome->warnings);
    hx_warnings_load(&outcome->warnings, cursor);
    hx_take_doubles(cursor, outcome->final_values, final_count(job));
}

void hx_outcome_free(hx_outcome *outcome)
{
    free(outcome->table);
    free(outcome->displacements);
    free(outcome->final_values);
    hx_notes_free(&outcome->warnings);
    *outcome = (hx_outcome){0};
}

void hx_effort_add(hx_effort *total, const hx_effort *effort)
{
    for (int n = 0; n < HX_EFFORT_COUNTS; n++)
        total->counts[n] += effort->counts[n];
    for (int n = 0; n < HX_EFFORT_TIMES; n++)
        total->seconds[n] += effort->seconds[n];
    if (*effort->kernel)
        memcpy(total->kernel, effort->kernel, sizeof total->kernel);
}

void hx_effort_save(const hx_effort *effort, hx_buffer *record)
{
    for (int n = 0; n < HX_EFFORT_COUNTS; n++)
        hx_buffer_put_u64(record, effort->counts[n]);
    hx_put_doubles(record, effort->seconds, HX_EFFORT_TIMES);
    hx_put_text(record, effort->kernel);
}

hx_effort hx_effort_load(hx_cursor *cursor)
{
    hx_effort effort = {0};
    for (int n = 0; n < HX_EFFORT_COUNTS; n++)
        effort.counts[n] = hx_cursor_u64(cursor);
    hx_take_doubles(cursor, effort.seconds, HX_EFFORT_TIMES);
    hx_cursor kernel = hx_take_block(cursor);
    memcpy(effort.kernel, kernel.bytes, kernel.left < sizeof effort.kernel ? kernel.left : 0);
    return effort;
}

void hx_displacements_save(const hx_displacement *displacements, int count, hx_buffer *record)
{
    for (int n = 0; n < count; n++) {
        hx_put_doubles(record, displacements[n].square, 3);
        hx_put_doubles(record, displacements[n].mean, 3);
    }
}

void hx_displacements_load(hx_displacement *displacements, int count, hx_cursor *cursor)
{
    for (int n = 0; n < count; n++) {
        hx_take_doubles(cursor, displacements[n].square, 3);
        hx_take_doubles(cursor, displacements[n].mean, 3);
    }
}

void hx_warnings_save(const hx_notes *warnings, hx_buffer *record)
{
    hx_buffer_put_u32(record, (uint32_t)warnings->count);
    for (int n = 0; n < warnings->count; n++)
        hx_put_text(record, warnings->items[n].text);
}

void hx_warnings_load(hx_notes *warnings, hx_cursor *cursor)
{
    for (uint32_t left = hx_cursor_u32(cursor); left && !cursor->overrun; left--) {
        char *text = hx_take_text(cursor);
        hx_notes_warn(warnings, "%s", text);
        free(text);
    }
}
