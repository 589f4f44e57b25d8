#include "run/execution/restart.h"

#include "base/memory.h"
#include "checkpoint/choices.h"
#include "checkpoint/encoding.h"
#include "output/file.h"
#include "parallel/file.h"

#include <stdlib.h>
#include <sys/stat.h>

bool hx_restart_claim(hx_claims *claims, const char *path, hx_error *error)
{
    struct stat status;
    if (hx_path_is_standard(path) || (stat(path, &status) == 0 && !S_ISREG(status.st_mode)))
        return hx_fail(error, HX_USAGE, "--checkpoint: %s is not a regular file; name one", path);
    char *target = realpath(path, NULL);
    hx_buffer draft = {0};
    hx_buffer_print(&draft, "%s" HX_DRAFT_SUFFIX, target ? target : path);
    bool fine = hx_claims_add(claims, path, error) && hx_claims_add(claims, draft.bytes, error);
    hx_buffer_free(&draft);
    free(target);
    return fine;
}

typedef struct {
    const hx_runner *runner;
    hx_buffer progress, choices, *replicates;
} records;

static void save_progress(const hx_runner *runner, hx_buffer *record)
{
    hx_buffer_put_u64(record, runner->job->finished_runs);
    hx_buffer_put_double(record, runner->job->seconds);
    hx_buffer part = {0};
    hx_statistics_save(&runner->statistics, &part);
    hx_put_block(record, part.bytes, part.length);
    for (int n = 0; n < runner->observer_count; n++) {
        const hx_observer *observer = &runner->observers[n];
        if (!observer->save)
            continue;
        part.length = 0;
        observer->save(observer->context, &part);
        hx_put_block(record, part.bytes, part.length);
    }
    hx_buffer_free(&part);
}

static void put_buffer(hx_checkpoint_writer *writer, hx_record_name name, const hx_buffer *buffer)
{
    hx_checkpoint_put(writer, name, buffer->bytes, buffer->length);
}

static void put_job(const records *saved, hx_checkpoint_writer *writer)
{
    const hx_runner *runner = saved->runner;
    const hx_job *job = runner->job;
    put_buffer(writer, HX_JOB_RECORD(HX_PART_OPTIONS), &job->restart->saved_options);
    put_buffer(writer, HX_JOB_RECORD(HX_PART_MODEL), &job->host->input);
    put_buffer(writer, HX_JOB_RECORD(HX_PART_PROGRESS), &saved->progress);
    put_buffer(writer, HX_JOB_RECORD(HX_PART_FIRST_CHOICES), &saved->choices);
    for (uint64_t n = 0; runner->waiting && n < runner->window; n++) {
        uint64_t index = job->finished_runs + n;
        if (runner->waiting[index % runner->window].length)
            put_buffer(writer, (hx_record_name){index, 0}, &runner->waiting[index % runner->window]);
    }
}

static bool is_still_needed(const hx_runner *runner, hx_record_name name)
{
    uint64_t replicates = (uint64_t)runner->job->replicates;
    if (name.part == HX_PART_RUN_CHOICES)
        return name.run / replicates >= runner->job->finished_runs / replicates;
    return name.run >= runner->next;
}

/* A job that resumes on fewer threads may not yet have restarted all the runs that were under way. This
 * copies their records, and the choices of unfinished values of the scan, from the old checkpoint to the new
 * one. */
static bool carry_over(const hx_runner *runner, hx_checkpoint_writer *writer, hx_error *error)
{
    const hx_checkpoint *source = hx_runner_source(runner);
    uint64_t rank = (uint64_t)hx_world_rank(runner->world), ranks = (uint64_t)hx_world_ranks(runner->world);
    hx_buffer record = {0};
    bool fine = true;
    for (size_t n = 0; fine && source && n < hx_checkpoint_records(source); n++) {
        hx_record_name name = hx_checkpoint_name(source, n);
        if (name.run >= hx_job_runs(runner->job) || name.run % ranks != rank ||
            !is_still_needed(runner, name))
            continue;
        fine = hx_checkpoint_get(source, name, &record, error);
        put_buffer(writer, name, &record);
    }
    hx_buffer_free(&record);
    return fine;
}

static bool fill(void *context, hx_checkpoint_writer *writer, hx_error *error)
{
    const records *saved = context;
    const hx_runner *runner = saved->runner;
    if (hx_world_rank(runner->world) == 0)
        put_job(saved, writer);
    for (int n = 0; n < runner->slot_count; n++) {
        hx_made_choices_put(&runner->slots[n].made_choices, writer);
        if (runner->slots[n].active)
            hx_replicate_put(&runner->slots[n], &saved->replicates[n], writer);
    }
    return carry_over(runner, writer, error);
}

/* Opens the new checkpoint, since on a network file system the one that it replaced can no longer be read. */
static bool reopen(hx_runner *runner, hx_error *error)
{
    hx_restart *restart = runner->job->restart;
    if (!restart->source)
        return true;
    hx_checkpoint_close(restart->source);
    restart->source = hx_checkpoint_open(runner->world, runner->job->request->checkpoint, false, error);
    return restart->source != NULL;
}

bool hx_restart_save(hx_runner *runner, hx_error *error)
{
    records saved = {.runner = runner,
                     .replicates = hx_allocate((size_t)runner->slot_count, sizeof *saved.replicates)};
    if (hx_world_rank(runner->world) == 0)
        save_progress(runner, &saved.progress);
    hx_choices_save(runner->job->first.choices, runner->job->first.network, &saved.choices);
    for (int n = 0; n < runner->slot_count; n++) {
        if (runner->slots[n].active)
            hx_replicate_save(&runner->slots[n], true, &saved.replicates[n]);
    }
    bool fine = hx_checkpoint_write(runner->world, runner->job->request->checkpoint, fill, &saved, error);
    for (int n = 0; n < runner->slot_count; n++)
        hx_buffer_free(&saved.replicates[n]);
    free(saved.replicates);
    hx_buffer_free(&saved.progress);
    hx_buffer_free(&saved.choices);
    /* From now on they are carried over from the file. */
    for (int n = 0; n < runner->slot_count && fine && hx_runner_source(runner); n++)
        hx_made_choices_free(&runner->slots[n].made_choices);
    return fine && reopen(runner, error);
}

static bool load_progress(hx_runner *runner, hx_cursor cursor, hx_error *error)
{
    hx_job *job = runner->job;
    job->finished_runs = hx_cursor_u64(&cursor);
    job->seconds = hx_cursor_double(&cursor);
    hx_cursor part = hx_take_block(&cursor);
    if (hx_world_rank(runner->world) == 0)
        hx_statistics_load(&runner->statistics, &part);
    if (cursor.overrun || part.overrun || job->finished_runs > hx_job_runs(job))
        return hx_checkpoint_damaged("its rows do not fit its options", error);
    for (int n = 0; n < runner->observer_count; n++) {
        const hx_observer *observer = &runner->observers[n];
        if (!observer->load)
            continue;
        part = hx_take_block(&cursor);
        if (!observer->load(observer->context, &part, error))
            return false;
    }
    return true;
}

bool hx_restart_load(hx_runner *runner, hx_error *error)
{
    hx_buffer record = {0};
    bool fine =
        hx_checkpoint_get(hx_runner_source(runner), HX_JOB_RECORD(HX_PART_PROGRESS), &record, error) &&
        load_progress(runner, hx_cursor_over(&record), error);
    hx_buffer_free(&record);
    return hx_world_agree(runner->world, fine, error);
}
