#include "run/observers/tracks.h"

#include "base/memory.h"
#include "base/number.h"
#include "checkpoint/encoding.h"
#include "output/csv.h"
#include "output/file.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const hx_job *job;
    double shift[3];    /* from the lattice's coordinates to the user's, m */
    uint32_t *numbered; /* by group: how many of its molecules have been chosen */
    hx_buffer lines;    /* on rank 0: the latest, or all of them if the job saves checkpoints */
    hx_file *file;
} tracks;

static bool start(void *context, const hx_job *job, hx_error *error)
{
    static const char header[] = "time,molecule,species,x,y,z\n";
    tracks *self = context;
    if (!hx_host_is_first_rank(job->host))
        return true;
    self->file = hx_file_open(job->request->tracks, error);
    return self->file && hx_file_write(self->file, header, sizeof header - 1, error) &&
           (!self->lines.length || hx_file_write(self->file, self->lines.bytes, self->lines.length, error));
}

static void put_line(tracks *self, double time, const hx_track_point *point)
{
    hx_number_print(&self->lines, time);
    hx_buffer_print(&self->lines, ",%u,", point->number);
    hx_csv_text(&self->lines, hx_species_id(self->job->model, point->species));
    hx_buffer_add(&self->lines, ",", 1);
    double position[3];
    for (int axis = 0; axis < 3; axis++) /* in micrometres, to a picometre */
        position[axis] = round((point->position[axis] + self->shift[axis]) * 1e12) / 1e6 + 0.0;
    hx_csv_row(&self->lines, position, 3);
}

static bool take_moment(void *context, const hx_moment *moment, int index, hx_error *error)
{
    tracks *self = context;
    size_t count, before = self->lines.length = self->job->restart ? self->lines.length : 0;
    hx_track_point *points = moment->solver->follow(moment->state, self->numbered, &count);
    for (size_t n = 0; n < count; n++)
        put_line(self, self->job->times[index], &points[n]);
    free(points);
    return !count ||
           hx_file_write(self->file, self->lines.bytes + before, self->lines.length - before, error);
}

static void save(void *context, hx_buffer *state)
{
    const tracks *self = context;
    for (int n = 0; n < self->job->track_count; n++)
        hx_buffer_put_u32(state, self->numbered[n]);
    hx_put_block(state, self->lines.bytes, self->lines.length);
}

static bool load(void *context, hx_cursor *state, hx_error *error)
{
    tracks *self = context;
    for (int n = 0; n < self->job->track_count; n++)
        self->numbered[n] = hx_cursor_u32(state);
    hx_cursor lines = hx_take_block(state);
    if (hx_host_is_first_rank(self->job->host))
        hx_buffer_add(&self->lines, lines.bytes, lines.left);
    return !state->overrun || hx_checkpoint_damaged("its tracks do not fit its options", error);
}

static bool finish(void *context, bool complete, hx_error *error)
{
    tracks *self = context;
    const hx_job *job = self->job;
    for (int n = 0; n < job->track_count && complete; n++)
        if (self->numbered[n] < job->tracks[n].molecules)
            hx_notes_add(job->notes, "--track found only %u molecules of '%s' to follow", self->numbered[n],
                         hx_species_id(job->model, job->tracks[n].species));
    hx_file *file = self->file;
    self->file = NULL;
    return hx_file_close(file, error);
}

static void release(void *context)
{
    tracks *self = context;
    hx_error second;
    finish(self, false, &second);
    hx_buffer_free(&self->lines);
    free(self->numbered);
    free(self);
}

hx_observer hx_tracks_observer(const hx_job *job)
{
    if (!job->request->tracks)
        return (hx_observer){0};
    tracks *self = hx_allocate(1, sizeof *self);
    *self = (tracks){.job = job, .numbered = hx_allocate((size_t)job->track_count, sizeof(uint32_t))};
    /* The middles of the two boxes coincide. Stretching one to the other would falsify the steps. */
    const hx_space *space = &job->first.plan->space;
    hx_grid seen = hx_users_grid(space, job->model->spatial);
    for (int axis = 0; axis < 3; axis++)
        self->shift[axis] =
            seen.origin[axis] - space->grid.origin[axis] + (seen.extent[axis] - space->grid.extent[axis]) / 2;
    if (hx_job_runs(job) > 1)
        hx_notes_add(job->notes, "the tracks are of the first of the runs");
    return (hx_observer){.context = self,
                         .start = start,
                         .moment = take_moment,
                         .save = save,
                         .load = load,
                         .finish = finish,
                         .free = release};
}
