#include "run/observers/profile.h"

#include "base/memory.h"
#include "output/csv.h"
#include "run/observers/table.h"

#include <stdlib.h>
#include <string.h>

/* Each line begins with the job's columns up to and including the time. */
static size_t leading_columns(const hx_job *job)
{
    size_t count = 1;
    while (job->columns[count - 1].kind != HX_COLUMN_TIME)
        count++;
    return count;
}

static void put_header(const hx_job *job, hx_buffer *text)
{
    const char **names = NULL;
    int count = 0;
    const hx_column *column = job->columns;
    for (; column != job->columns + leading_columns(job); column++)
        *HX_APPEND(names, count) = column->name;
    *HX_APPEND(names, count) = "position";
    for (; column != job->columns + job->column_count; column++)
        if (!column->region && column->symbol != HX_NONE &&
            job->model->symbols[column->symbol].kind == HX_SYMBOL_SPECIES)
            *HX_APPEND(names, count) = column->name;
    hx_csv_header(text, names, count);
    free((void *)names);
}

static void put_lines(const hx_job *job, const double *row, hx_buffer *text)
{
    size_t each = job->averaged ? 2 : 1, species_values = each * (size_t)job->located_count;
    size_t leading = leading_columns(job);
    double *line = hx_allocate(leading + 1 + species_values, sizeof *line);
    memcpy(line, row, leading * sizeof *line);
    const double *bin = row + job->column_count;
    for (int n = 0; n < job->bins; n++, bin += each + species_values) {
        line[leading] = *bin;
        memcpy(line + leading + 1, bin + each, species_values * sizeof *line);
        hx_csv_row(text, line, (int)(leading + 1 + species_values));
    }
    free(line);
}

hx_observer hx_profile_observer(const hx_job *job)
{
    const char *path = job->request->profile;
    return path ? hx_csv_observer(job, (hx_csv_layout){path, put_header, put_lines}) : (hx_observer){0};
}
