/* Members side by side. They are dealt to ranks in turn, and a rank's threads take the next when free.
 * Work goes in short rounds, after each of which rank 0 tallies those whose turn has come. */
#include "cli/runner.h"

#include "base/memory.h"
#include "cli/fields.h"
#include "cli/team.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

static const double ROUND_SECONDS = 0.4;
/* How long a failure waits for the members before it, whose rows a serial run would have given. */
static const double GRACE_SECONDS = 5;
/* Bounds on how far members may run ahead of the first unfinished one. */
enum { AHEAD_BYTES = 32 << 20, AHEAD_A_SLOT = 1024 };

typedef struct {
    hx_runner *runner;
    hx_buffer *reports; /* by slot: index, status, and the record or message of each member that ended */
    uint64_t limit;     /* no member from here on starts in this round */
    double deadline;
    atomic_bool failed_here;

    /* On rank 0. */
    double under_way; /* the summed shares of unfinished members */
    uint64_t waiting_count, failed_member;
    hx_error failure;
    double failed_at;
    hx_outcome scratch;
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

/* `failure` is NULL for a member that has finished. */
static void report(ensemble *self, int slot, const hx_error *failure)
{
    hx_member *member = &self->runner->members[slot];
    hx_buffer *reports = &self->reports[slot], body = {0};
    if (failure) {
        self->failed_here = true;
        hx_buffer_print(&body, "%s", failure->message);
    } else {
        hx_member_measure(member);
        hx_member_save(member, false, &body);
    }
    hx_buffer_put_u64(reports, member->index);
    hx_buffer_put_u32(reports, failure ? failure->status : HX_OK);
    hx_put_block(reports, body.bytes, body.length);
    hx_buffer_free(&body);
    hx_member_clear(member);
}

static void work(void *context, int slot)
{
    ensemble *self = context;
    hx_member *member = &self->runner->members[slot];
    hx_error error;
    do {
        uint64_t index = 0;
        if (!member->active && !claim(self, &index))
            return;
        bool fine = member->active || hx_member_start(member, index, hx_runner_source(self->runner), &error);
        fine = fine && (hx_member_is_finished(member) || hx_member_step(member, &error));
        if (!fine || hx_member_is_finished(member))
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
        } else if (index < self->failed_member) {
            self->failed_member = index;
            self->failed_at = hx_clock();
            hx_error_set(&self->failure, status, "%.*s", (int)body.left, body.bytes);
        }
    }
}

static void collect_reports(ensemble *self)
{
    hx_runner *runner = self->runner;
    double under_way = 0;
    for (int slot = 0; slot < runner->member_count; slot++)
        under_way += runner->members[slot].active ? hx_member_share(&runner->members[slot]) : 0;
    hx_buffer mine = {0};
    hx_buffer_put_double(&mine, under_way);
    for (int slot = 0; slot < runner->member_count; slot++) {
        if (self->reports[slot].length)
            hx_buffer_add(&mine, self->reports[slot].bytes, self->reports[slot].length);
        hx_buffer_free(&self->reports[slot]);
    }
    self->under_way = 0;
    hx_world_collect(runner->world, &mine, take_reports, self);
    hx_buffer_free(&mine);
}

static bool tally_in_order(ensemble *self, hx_error *error)
{
    hx_runner *runner = self->runner;
    for (;; self->waiting_count--) {
        hx_buffer *record = &runner->waiting[runner->job->finished_members % runner->window];
        if (!record->length)
            return true;
        hx_cursor cursor = hx_cursor_over(record);
        hx_outcome_load(runner->job, &self->scratch, &cursor);
        hx_buffer_free(record);
        hx_runner_make_way(runner);
        if (!hx_tally_add(&runner->tally, &self->scratch, error))
            return false;
    }
}

static bool check_failure(const ensemble *self, hx_error *error)
{
    if (self->failed_member == UINT64_MAX || (self->failed_member > self->runner->job->finished_members &&
                                              hx_clock() < self->failed_at + GRACE_SECONDS))
        return true;
    *error = self->failure;
    return false;
}

static bool run_round(ensemble *self, hx_error *error)
{
    hx_runner *runner = self->runner;
    hx_job *job = runner->job;
    uint64_t members = hx_job_members(job), limit = job->finished_members + runner->window;
    double start = hx_clock();
    self->limit = limit < members ? limit : members;
    self->deadline = start + ROUND_SECONDS;
    if (job->options->max_wall > 0)
        self->deadline = fmin(self->deadline, job->call->started + job->options->max_wall);
    hx_team_run(runner->member_count, work, self);
    collect_reports(self);
    job->seconds += hx_clock() - start;

    if (!runner->begun &&
        !(hx_world_agree(runner->world, check_failure(self, error), error) && hx_runner_begin(runner, error)))
        return false;
    bool fine =
        hx_world_rank(runner->world) != 0 || (tally_in_order(self, error) && check_failure(self, error));
    if (!hx_world_agree(runner->world, fine, error))
        return false;
    hx_world_maximum(runner->world, &job->finished_members, 1);
    return job->finished_members == members ||
           hx_runner_pause(runner, (double)(job->finished_members + self->waiting_count) + self->under_way,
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
    runner->next = job->finished_members + (rank + ranks - job->finished_members % ranks) % ranks;
    runner->window = choose_window(runner);
    runner->waiting = rank == 0 ? hx_allocate(runner->window, sizeof *runner->waiting) : NULL;
    runner->member_count = job->slots;
    runner->members = hx_allocate((size_t)job->slots, sizeof *runner->members);
    for (int slot = 0; slot < job->slots; slot++)
        runner->members[slot] = (hx_member){.job = job, .world = hx_world_alone(), .threads = 1};
    ensemble self = {.runner = runner,
                     .reports = hx_allocate((size_t)job->slots, sizeof *self.reports),
                     .failed_member = UINT64_MAX,
                     .scratch = hx_outcome_start(job, rank == 0)};

    bool fine = true;
    while (fine && job->finished_members < hx_job_members(job))
        fine = run_round(&self, error);

    for (int slot = 0; slot < runner->member_count; slot++) {
        hx_member_free(&runner->members[slot]);
        hx_world_free(runner->members[slot].world);
    }
    for (uint64_t n = 0; runner->waiting && n < runner->window; n++)
        hx_buffer_free(&runner->waiting[n]);
    hx_outcome_free(&self.scratch);
    free(self.reports);
    free(runner->waiting);
    free(runner->members);
    runner->waiting = NULL;
    runner->members = NULL;
    runner->member_count = 0;
    return fine;
}
