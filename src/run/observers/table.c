#include "run/observers/table.h"

#include "base/memory.h"
#include "output/csv.h"
#include "output/file.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

typedef struct {
    const hx_job *job;
    hx_csv_layout layout;
    hx_file *file;
    hx_buffer line;
} table;

static void put_header(const hx_job *job, hx_buffer *line)
{
    const char **names = hx_allocate((size_t)job->column_count, sizeof *names);
    for (int n = 0; n < job->column_count; n++)
        names[n] = job->columns[n].name;
    hx_csv_header(line, names, job->column_count);
    free(names);
}

static void put_row(const hx_job *job, const double *values, hx_buffer *line)
{
    hx_csv_row(line, values, job->column_count);
}

static bool start(void *context, const hx_job *job, hx_error *error)
{
    table *self = context;
    if (!hx_host_is_first_rank(job->host))
        return true;
    self->layout.put_header(job, &self->line);
    self->file = hx_file_open(self->layout.path, error);
    return self->file && hx_file_write(self->file, self->line.bytes, self->line.length, error);
}

static bool write_row(void *context, const double *values, hx_error *error)
{
    table *self = context;
    self->line.length = 0;
    self->layout.put_lines(self->job, values, &self->line);
    return hx_file_write(self->file, self->line.bytes, self->line.length, error);
}

static bool finish(void *context, bool complete, hx_error *error)
{
    (void)complete;
    table *self = context;
    hx_file *file = self->file;
    self->file = NULL;
    return hx_file_close(file, error);
}

/* After a failed run, the rows so far still make a sound file. */
static void release(void *context)
{
    hx_error second;
    finish(context, false, &second);
    hx_buffer_free(&((table *)context)->line);
    free(context);
}

hx_observer hx_csv_observer(const hx_job *job, hx_csv_layout layout)
{
    table *self = hx_allocate(1, sizeof *self);
    self->job = job;
    self->layout = layout;
    return (hx_observer){
        .context = self, .start = start, .row = write_row, .finish = finish, .free = release};
}

hx_observer hx_table_observer(const hx_job *job)
{
    return hx_csv_observer(job, (hx_csv_layout){job->request->output, put_header, put_row});
}

bool hx_table_check_own(const hx_job *job, hx_error *error)
{
    const char *path = job->request->output;
    struct stat status;
    gzFile file = !hx_path_is_standard(path) && stat(path, &status) == 0 && S_ISREG(status.st_mode)
                      ? gzopen(path, "rb")
                      : NULL;
    if (!file)
        return true;
    hx_buffer header = {0};
    put_header(job, &header);
    char *found = hx_allocate(header.length, 1);
    size_t length = gzfread(found, 1, header.length, file);
    bool own = memcmp(found, header.bytes, length) == 0;
    gzclose(file);
    free(found);
    hx_buffer_free(&header);
    return own ||
           hx_fail(error, HX_USAGE,
                   "%s no longer holds this run's rows; move it away, or name the output with -o", path);
}
