#include "run/observers/profile.h"

#include "base/memory.h"
#include "output/csv.h"
#include "output/file.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const hx_job *job;
    int leading; /* the job's columns up to and including the time, with which each line begins */
    hx_file *file;
    hx_buffer lines;
} profile;

static void put_header(profile *self)
{
    const hx_job *job = self->job;
    const char **names = NULL;
    int count = 0;
    for (int n = 0; n < self->leading; n++)
        *HX_APPEND(names, count) = job->columns[n].name;
    *HX_APPEND(names, count) = "position";
    for (const hx_column *column = job->columns + self->leading; column != job->columns + job->column_count;
         column++)
        if (!column->region && column->symbol != HX_NONE &&
            job->model->symbols[column->symbol].kind == HX_SYMBOL_SPECIES)
            *HX_APPEND(names, count) = column->name;
    hx_csv_header(&self->lines, names, count);
    free((void *)names);
}

static bool start(void *context, const hx_job *job, hx_error *error)
{
    profile *self = context;
    if (!hx_host_is_first_rank(job->host))
        return true;
    put_header(self);
    self->file = hx_file_open(job->request->profile, error);
    return self->file && hx_file_write(self->file, self->lines.bytes, self->lines.length, error);
}

static bool write_rows(void *context, const double *values, hx_error *error)
{
    profile *self = context;
    const hx_job *job = self->job;
    size_t each = job->averaged ? 2 : 1, species_values = each * (size_t)job->located_count;
    size_t leading = (size_t)self->leading;
    double *line = hx_allocate(leading + 1 + species_values, sizeof *line);
    memcpy(line, values, leading * sizeof *line);
    self->lines.length = 0;
    const double *bin = values + job->column_count;
    for (int n = 0; n < job->bins; n++, bin += each + species_values) {
        line[leading] = *bin;
        memcpy(line + leading + 1, bin + each, species_values * sizeof *line);
        hx_csv_row(&self->lines, line, (int)(leading + 1 + species_values));
    }
    free(line);
    return hx_file_write(self->file, self->lines.bytes, self->lines.length, error);
}

static bool finish(void *context, bool complete, hx_error *error)
{
    (void)complete;
    profile *self = context;
    hx_file *file = self->file;
    self->file = NULL;
    return hx_file_close(file, error);
}

static void release(void *context)
{
    hx_error second;
    finish(context, false, &second);
    hx_buffer_free(&((profile *)context)->lines);
    free(context);
}

hx_observer hx_profile_observer(const hx_job *job)
{
    if (!job->request->profile)
        return (hx_observer){0};
    profile *self = hx_allocate(1, sizeof *self);
    self->job = job;
    while (job->columns[self->leading++].kind != HX_COLUMN_TIME)
        continue;
    return (hx_observer){
        .context = self, .start = start, .row = write_rows, .finish = finish, .free = release};
}
