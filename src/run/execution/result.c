#include "run/execution/result.h"

#include "base/memory.h"
#include "checkpoint/encoding.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t final_count(const hx_job *job)
{
    return job->keeps_final_values ? (size_t)job->model->symbol_count : 0;
}

hx_run_result hx_run_result_start(const hx_job *job, bool whole)
{
    return (hx_run_result){
        .whole = whole,
        .table = hx_allocate((whole ? (size_t)job->time_count : 1) * hx_job_width(job), sizeof(double)),
        .displacements = hx_allocate((size_t)job->tracked_count, sizeof(hx_displacement)),
        .final_values = hx_allocate(final_count(job), sizeof(double))};
}

double *hx_run_result_row(const hx_job *job, const hx_run_result *result, int row)
{
    return result->table + (result->whole ? (size_t)row * hx_job_width(job) : 0);
}

void hx_run_result_save(const hx_job *job, const hx_run_result *result, hx_buffer *record)
{
    hx_buffer_put_u32(record, (uint32_t)result->rows);
    hx_put_doubles(record, result->table, (size_t)result->rows * hx_job_width(job));
    hx_performance_save(job, &result->performance, record);
    hx_displacements_save(result->displacements, job->tracked_count, record);
    hx_warnings_save(&result->warnings, record);
    hx_put_doubles(record, result->final_values, final_count(job));
}

void hx_run_result_load(const hx_job *job, hx_run_result *result, hx_cursor *cursor)
{
    uint32_t rows = hx_cursor_u32(cursor);
    if (rows > (uint32_t)job->time_count) {
        cursor->overrun = true;
        return;
    }
    result->rows = (int)rows;
    hx_take_doubles(cursor, result->table, rows * hx_job_width(job));
    result->performance = hx_performance_load(job, cursor);
    hx_displacements_load(result->displacements, job->tracked_count, cursor);
    hx_notes_free(&result->warnings);
    hx_warnings_load(&result->warnings, cursor);
    hx_take_doubles(cursor, result->final_values, final_count(job));
}

void hx_run_result_free(hx_run_result *result)
{
    free(result->table);
    free(result->displacements);
    free(result->final_values);
    hx_notes_free(&result->warnings);
    *result = (hx_run_result){0};
}

void hx_performance_add(hx_performance *total, const hx_performance *performance)
{
    for (int n = 0; n < HX_PERFORMANCE_COUNTS; n++)
        total->counts[n] += performance->counts[n];
    for (int n = 0; n < HX_PERFORMANCE_TIMES; n++)
        total->seconds[n] += performance->seconds[n];
    if (*performance->kernel)
        memcpy(total->kernel, performance->kernel, sizeof total->kernel);
    double peak = fmax(total->crowding.peak_occupancy, performance->crowding.peak_occupancy);
    if (performance->crowding.worst_loss > total->crowding.worst_loss)
        total->crowding = performance->crowding;
    total->crowding.peak_occupancy = peak;
}

/* The records of a job that was begun in format version 1 or 2 have no room for it. */
static bool keeps_crowding(const hx_job *job)
{
    return !job->restart || !job->restart->frozen_edition;
}

void hx_performance_save(const hx_job *job, const hx_performance *performance, hx_buffer *record)
{
    for (int n = 0; n < HX_PERFORMANCE_COUNTS; n++)
        hx_buffer_put_u64(record, performance->counts[n]);
    hx_put_doubles(record, performance->seconds, HX_PERFORMANCE_TIMES);
    hx_put_text(record, performance->kernel);
    if (!keeps_crowding(job))
        return;
    hx_buffer_put_double(record, performance->crowding.peak_occupancy);
    hx_buffer_put_double(record, performance->crowding.worst_loss);
    hx_buffer_put_u32(record, (uint32_t)performance->crowding.worst_reaction);
}

hx_performance hx_performance_load(const hx_job *job, hx_cursor *cursor)
{
    hx_performance performance = {0};
    for (int n = 0; n < HX_PERFORMANCE_COUNTS; n++)
        performance.counts[n] = hx_cursor_u64(cursor);
    hx_take_doubles(cursor, performance.seconds, HX_PERFORMANCE_TIMES);
    hx_cursor kernel = hx_take_block(cursor);
    memcpy(performance.kernel, kernel.bytes, kernel.left < sizeof performance.kernel ? kernel.left : 0);
    if (!keeps_crowding(job))
        return performance;
    performance.crowding.peak_occupancy = hx_cursor_double(cursor);
    performance.crowding.worst_loss = hx_cursor_double(cursor);
    uint32_t reaction = hx_cursor_u32(cursor);
    if (reaction < (uint32_t)job->model->reaction_count)
        performance.crowding.worst_reaction = (int)reaction;
    else
        performance.crowding.worst_loss = 0;
    return performance;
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
