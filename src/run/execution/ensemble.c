#include "run/execution/ensemble.h"

#include "base/memory.h"
#include "checkpoint/encoding.h"
#include "parallel/threads.h"
#include "run/execution/pause.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

static const double ROUND_SECONDS = 0.4;
/* After a run fails, the runs before it get this long to finish, so that the output holds the rows that a
 * serial job would have written. */
static const double GRACE_SECONDS = 5;
/* Bounds on how far runs may run ahead of the first unfinished one. */
enum { AHEAD_BYTES = 32 << 20, AHEAD_A_SLOT = 1024 };

typedef struct {
    hx_runner *runner;
    hx_buffer *reports; /* by slot: the index, status, and record or message of each run that ended */
    uint64_t limit;     /* no run with this index or a higher one starts in this round */
    double deadline;
    atomic_bool failed_here;

    /* On rank 0. */
    double under_way; /* the fractions done of the unfinished runs, summed */
    uint64_t waiting_count, failed_run;
    hx_error failure;
    double failed_at;
    hx_run_result scratch;
} ensemble;

static bool claim(ensemble *self, uint64_t *index)
{
    hx_runner *runner = self->runner;
    uint64_t stride = (uint64_t)hx_world_ranks(runner->world);
    for (*index = runner->next; *index < self->limit && !self->failed_here;) {
        if (atomic_compare_exchange_weak(&runner->next, index, *index + stride))
            return true;
    }
    return false;
}

/* `failure` is NULL for a run that has finished. */
static void report(ensemble *self, int slot, const hx_error *failure)
{
    hx_replicate *replicate = &self->runner->slots[slot];
    hx_buffer *reports = &self->reports[slot], body = {0};
    if (failure) {
        self->failed_here = true;
        hx_buffer_print(&body, "%s", failure->message);
    } else {
        hx_replicate_measure(replicate);
        hx_replicate_save(replicate, false, &body);
    }
    hx_buffer_put_u64(reports, replicate->index);
    hx_buffer_put_u32(reports, failure ? failure->status : HX_OK);
    hx_put_block(reports, body.bytes, body.length);
    hx_buffer_free(&body);
    hx_replicate_clear(replicate);
}

static void work(void *context, int slot)
{
    ensemble *self = context;
    hx_replicate *replicate = &self->runner->slots[slot];
    hx_error error;
    do {
        uint64_t index = 0;
        if (!replicate->active && !claim(self, &index))
            return;
        bool fine =
            replicate->active || hx_replicate_start(replicate, index, hx_runner_source(self->runner), &error);
        fine = fine && (hx_replicate_is_finished(replicate) || hx_replicate_step(replicate, &error));
        if (!fine || hx_replicate_is_finished(replicate))
            report(self, slot, fine ? NULL : &error);
    } while (hx_clock() < self->deadline);
}

static void take_reports(void *context, int rank, const char *bytes, size_t length)
{
    (void)rank;
    ensemble *self = context;
    hx_runner *runner = self->runner;
    hx_cursor cursor = {.bytes = bytes, .left = length};
    self->under_way += hx_cursor_double(&cursor);
    while (cursor.left) {
        uint64_t index = hx_cursor_u64(&cursor);
        hx_status status = (hx_status)hx_cursor_u32(&cursor);
        hx_cursor body = hx_take_block(&cursor);
        if (status == HX_OK) {
            hx_buffer_add(&runner->waiting[index % runner->window], body.bytes, body.left);
            self->waiting_count++;
        } else if (index < self->failed_run) {
            self->failed_run = index;
            self->failed_at = hx_clock();
            hx_error_set(&self->failure, status, "%.*s", (int)body.left, body.bytes);
        }
    }
}

static void collect_reports(ensemble *self)
{
    hx_runner *runner = self->runner;
    double under_way = 0;
    for (int slot = 0; slot < runner->slot_count; slot++)
        under_way += runner->slots[slot].active ? hx_replicate_fraction_done(&runner->slots[slot]) : 0;
    hx_buffer mine = {0};
    hx_buffer_put_double(&mine, under_way);
    for (int slot = 0; slot < runner->slot_count; slot++) {
        if (self->reports[slot].length)
            hx_buffer_add(&mine, self->reports[slot].bytes, self->reports[slot].length);
        hx_buffer_free(&self->reports[slot]);
    }
    self->under_way = 0;
    hx_world_collect(runner->world, &mine, take_reports, self);
    hx_buffer_free(&mine);
}

static bool add_in_order(ensemble *self, hx_error *error)
{
    hx_runner *runner = self->runner;
    for (;; self->waiting_count--) {
        hx_buffer *record = &runner->waiting[runner->job->finished_runs % runner->window];
        if (!record->length)
            return true;
        hx_cursor cursor = hx_cursor_over(record);
        hx_run_result_load(runner->job, &self->scratch, &cursor);
        hx_buffer_free(record);
        hx_runner_before_rows(runner);
        if (!hx_statistics_add(&runner->statistics, &self->scratch, error))
            return false;
    }
}

static bool check_failure(const ensemble *self, hx_error *error)
{
    if (self->failed_run == UINT64_MAX ||
        (self->failed_run > self->runner->job->finished_runs && hx_clock() < self->failed_at + GRACE_SECONDS))
        return true;
    *error = self->failure;
    return false;
}

static bool run_round(ensemble *self, hx_error *error)
{
    hx_runner *runner = self->runner;
    hx_job *job = runner->job;
    uint64_t runs = hx_job_runs(job), limit = job->finished_runs + runner->window;
    double start = hx_clock();
    self->limit = limit < runs ? limit : runs;
    self->deadline = start + ROUND_SECONDS;
    if (job->request->max_wall > 0)
        self->deadline = fmin(self->deadline, job->host->started + job->request->max_wall);
    hx_threads_run(runner->slot_count, work, self);
    collect_reports(self);
    job->seconds += hx_clock() - start;

    if (!runner->begun &&
        !(hx_world_agree(runner->world, check_failure(self, error), error) && hx_runner_begin(runner, error)))
        return false;
    bool fine =
        hx_world_rank(runner->world) != 0 || (add_in_order(self, error) && check_failure(self, error));
    if (!hx_world_agree(runner->world, fine, error))
        return false;
    hx_world_maximum(runner->world, &job->finished_runs, 1);
    return job->finished_runs == runs ||
           hx_runner_pause(runner, (double)(job->finished_runs + self->waiting_count) + self->under_way,
                           error);
}

static uint64_t choose_window(const hx_runner *runner)
{
    const hx_job *job = runner->job;
    uint64_t slots = (uint64_t)job->slots;
    hx_world_sum(runner->world, &slots, 1);
    uint64_t affordable = AHEAD_BYTES / (sizeof(double) * (size_t)job->time_count * (hx_job_width(job) + 1));
    return slots + (affordable < AHEAD_A_SLOT * slots ? affordable : AHEAD_A_SLOT * slots);
}

bool hx_runner_run_ensemble(hx_runner *runner, hx_error *error)
{
    hx_job *job = runner->job;
    uint64_t rank = (uint64_t)hx_world_rank(runner->world), ranks = (uint64_t)hx_world_ranks(runner->world);
    runner->next = job->finished_runs + (rank + ranks - job->finished_runs % ranks) % ranks;
    runner->window = choose_window(runner);
    runner->waiting = rank == 0 ? hx_allocate(runner->window, sizeof *runner->waiting) : NULL;
    runner->slot_count = job->slots;
    runner->slots = hx_allocate((size_t)job->slots, sizeof *runner->slots);
    for (int slot = 0; slot < job->slots; slot++)
        runner->slots[slot] = (hx_replicate){.job = job, .world = hx_world_alone(), .threads = 1};
    ensemble self = {.runner = runner,
                     .reports = hx_allocate((size_t)job->slots, sizeof *self.reports),
                     .failed_run = UINT64_MAX,
                     .scratch = hx_run_result_start(job, rank == 0)};

    bool fine = true;
    while (fine && job->finished_runs < hx_job_runs(job))
        fine = run_round(&self, error);

    for (int slot = 0; slot < runner->slot_count; slot++) {
        hx_replicate_free(&runner->slots[slot]);
        hx_world_free(runner->slots[slot].world);
    }
    for (uint64_t n = 0; runner->waiting && n < runner->window; n++)
        hx_buffer_free(&runner->waiting[n]);
    hx_run_result_free(&self.scratch);
    free(self.reports);
    free(runner->waiting);
    free(runner->slots);
    runner->waiting = NULL;
    runner->slots = NULL;
    runner->slot_count = 0;
    return fine;
}
