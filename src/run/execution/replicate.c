#include "run/execution/replicate.h"

#include "base/memory.h"
#include "checkpoint/choices.h"
#include "checkpoint/encoding.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const hx_compiled_model *compiled_of(const hx_replicate *replicate)
{
    return replicate->scan_index ? &replicate->compiled : &replicate->job->first;
}

/* Puts the replicate and the scan's value before the error's message, and returns false. */
static bool blame(const hx_replicate *replicate, hx_error *error)
{
    const hx_job *job = replicate->job;
    uint64_t replicates = (uint64_t)job->replicates;
    if (replicates > 1)
        hx_error_prefix(error, "replicate %" PRIu64, replicate->index % replicates + 1);
    if (job->scan_values)
        hx_error_prefix(error, "with %s=%g", job->request->scan_id,
                        job->scan_values[replicate->index / replicates]);
    return false;
}

static void forget_compiled(hx_replicate *replicate)
{
    hx_compiled_model_free(&replicate->compiled);
    hx_surveyed_rois_free(&replicate->rois);
    hx_notes_free(&replicate->compile_notes);
    replicate->scan_index = 0;
}

static void keep_choices(hx_replicate *replicate)
{
    const hx_job *job = replicate->job;
    hx_record_name name;
    if (!job->restart || hx_world_rank(replicate->world) != 0 ||
        hx_stored_choices_find(job->restart->source, replicate->scan_index, job->replicates, &name))
        return;
    hx_buffer record = {0};
    hx_choices_save(replicate->compiled.choices, replicate->compiled.network, &record);
    hx_made_choices_add(&replicate->made_choices, replicate->index, record,
                        job->finished_runs - job->finished_runs % (uint64_t)job->replicates);
}

static bool compile_scan_value(hx_replicate *replicate, hx_error *error)
{
    const hx_job *job = replicate->job;
    int index = (int)(replicate->index / (uint64_t)job->replicates);
    if (index == replicate->scan_index)
        return true;
    forget_compiled(replicate);
    if (index == 0)
        return true;
    if (!hx_job_compile(job, index, replicate->world, &replicate->compiled, &replicate->compile_notes, error))
        return false;
    double needed = hx_compiled_model_memory(&replicate->compiled) / hx_world_ranks(replicate->world);
    double room = job->rank_bytes / (job->slots ? job->slots : 1);
    if (!hx_world_agree(replicate->world,
                        needed <= room || hx_fail(error, HX_REFUSED,
                                                  "the run needs %s of memory, and %s is free for it; use "
                                                  "fewer --threads, a larger --radius or a smaller --volume",
                                                  hx_show_bytes(needed).text, hx_show_bytes(room).text),
                        error))
        return false;
    replicate->scan_index = index;
    if (job->first_rois.shares)
        replicate->rois = hx_surveyed_rois_make(replicate->compiled.plan, &job->settings.view, job->bins > 0,
                                                replicate->world);
    keep_choices(replicate);
    return true;
}

/* Threads may read the job's notes, which change only between rounds. */
static bool is_noted(const hx_job *job, const char *text)
{
    for (int n = 0; n < job->notes->count; n++) {
        if (strcmp(job->notes->items[n].text, text) == 0)
            return true;
    }
    return false;
}

static void pass_on_warnings(hx_replicate *replicate)
{
    const hx_job *job = replicate->job;
    for (int n = 0; n < replicate->compile_notes.count; n++) {
        const hx_note *note = &replicate->compile_notes.items[n];
        if (note->warning && !is_noted(job, note->text))
            hx_notes_warn(&replicate->result.warnings, "with %s=%g: %s", job->request->scan_id,
                          job->scan_values[replicate->scan_index], note->text);
    }
}

static bool read_sparse_mode(hx_sparse_mode *wish, hx_error *error)
{
    const char *word = getenv("HEXCYTE_HOLLOW");
    if (!word || !*word)
        return true;
    *wish = strcmp(word, "always") == 0 ? HX_SPARSE_ALWAYS : HX_SPARSE_NEVER;
    return *wish == HX_SPARSE_ALWAYS || strcmp(word, "never") == 0 ||
           hx_fail(error, HX_USAGE, "HEXCYTE_HOLLOW is '%s', and must be 'always', 'never' or unset", word);
}

static bool create(hx_replicate *replicate, hx_saved_state *saved, hx_error *error)
{
    const hx_job *job = replicate->job;
    const char *kernel = getenv("HEXCYTE_KERNEL");
    hx_lattice_setup setup = {.plan = compiled_of(replicate)->plan,
                              .world = replicate->world,
                              .seed = job->request->seed,
                              .replicate = job->first_replicate + replicate->index,
                              .threads = replicate->threads,
                              .tolerances = job->request->tolerances,
                              .observed = job->keeps_final_values ? NULL : job->symbols,
                              .observed_count = job->keeps_final_values ? 0 : job->symbol_count,
                              .locates = job->first_rois.shares != NULL,
                              .tracks = job->tracks,
                              .track_count =
                                  replicate->index == 0 && job->request->tracks ? job->track_count : 0,
                              .voxel_lock = job->request->threading == HX_THREADING_VOXEL_LOCK,
                              .kernel = kernel && *kernel ? kernel : NULL};
    if (!hx_world_agree(replicate->world, read_sparse_mode(&setup.sparse_mode, error), error))
        return false;
    replicate->solver = hx_solver_of(setup.plan->solver);
    replicate->state = replicate->solver->create(&setup, saved, error);
    return hx_world_agree(replicate->world, replicate->state != NULL, error);
}

/* What a saved state means depends on these, which follow from the choices. They are saved too, so that a
 * change in the physics is noticed. */
static void put_outline(const hx_plan *plan, hx_buffer *record)
{
    hx_buffer_put_double(record, plan->molecules_per_amount);
    if (plan->solver != HX_SOLVER_LATTICE)
        return;
    hx_buffer_put_double(record, plan->space.grid.radius);
    for (int axis = 0; axis < 3; axis++)
        hx_buffer_put_u32(record, (uint32_t)plan->space.grid.size[axis]);
    hx_buffer_put_double(record, plan->reaction_interval);
    hx_buffer_put_double(record, plan->census_interval);
    for (int n = 0; n < plan->walk_count; n++)
        hx_buffer_put_double(record, plan->walks[n].interval);
}

static bool check_outline(const hx_replicate *replicate, hx_cursor saved, hx_error *error)
{
    hx_buffer outline = {0};
    put_outline(compiled_of(replicate)->plan, &outline);
    bool same = saved.left == outline.length && memcmp(saved.bytes, outline.bytes, outline.length) == 0;
    hx_buffer_free(&outline);
    return same || hx_fail(error, HX_REFUSED,
                           "this hexcyte plans another scale, lattice or time step than the "
                           "checkpoint holds; resume it with the build that wrote it");
}

typedef struct {
    const hx_checkpoint *source;
    hx_checkpoint_writer *writer;
    uint64_t run;
} tile_store;

static bool get_tile(void *context, uint32_t tile, hx_buffer *record, hx_error *error)
{
    const tile_store *store = context;
    return hx_checkpoint_get(store->source, (hx_record_name){store->run, tile + 1}, record, error);
}

static void put_tile(void *context, uint32_t tile, const char *bytes, size_t length)
{
    const tile_store *store = context;
    hx_checkpoint_put(store->writer, (hx_record_name){store->run, tile + 1}, bytes, length);
}

static bool restore_from(hx_replicate *replicate, const hx_checkpoint *source, hx_cursor cursor,
                         hx_error *error)
{
    hx_run_result_load(replicate->job, &replicate->result, &cursor);
    if (!cursor.overrun && !cursor.left && hx_replicate_is_finished(replicate) &&
        hx_job_runs(replicate->job) > 1)
        return true;
    hx_cursor outline = hx_take_block(&cursor);
    if (cursor.overrun)
        return hx_checkpoint_damaged("a run's record does not fit its options", error);
    tile_store store = {.source = source, .run = replicate->index};
    return compile_scan_value(replicate, error) && check_outline(replicate, outline, error) &&
           create(replicate, &(hx_saved_state){cursor, get_tile, &store}, error);
}

static bool restore(hx_replicate *replicate, const hx_checkpoint *source, hx_error *error)
{
    hx_buffer record = {0};
    bool fine = hx_checkpoint_get(source, (hx_record_name){replicate->index, 0}, &record, error);
    fine = hx_world_agree(replicate->world, fine, error) &&
           restore_from(replicate, source, hx_cursor_over(&record), error);
    hx_buffer_free(&record);
    return fine;
}

bool hx_replicate_start(hx_replicate *replicate, uint64_t index, const hx_checkpoint *source, hx_error *error)
{
    const hx_job *job = replicate->job;
    replicate->active = true;
    replicate->index = index;
    replicate->solver = hx_solver_of(job->settings.solver);
    replicate->result = hx_run_result_start(job, job->slots || job->averaged || job->restart);
    if (source && hx_checkpoint_has(source, (hx_record_name){index, 0}))
        return restore(replicate, source, error) || blame(replicate, error);
    if (!compile_scan_value(replicate, error) || !create(replicate, NULL, error))
        return blame(replicate, error);
    pass_on_warnings(replicate);
    return true;
}

hx_moment hx_replicate_moment(const hx_replicate *replicate)
{
    return (hx_moment){compiled_of(replicate), replicate->solver, replicate->state};
}

/* Fills the part of a row that follows the displacements: see hx_job_width(). */
static void observe_rois(const hx_replicate *replicate, const hx_moment *moment, double *row)
{
    const hx_job *job = replicate->job;
    const hx_surveyed_rois *surveyed = replicate->scan_index ? &replicate->rois : &job->first_rois;
    const hx_rois *rois = &surveyed->rois;
    size_t species = (size_t)job->located_count;
    double *measured = hx_allocate((size_t)hx_rois_count(rois) * species, sizeof *measured);
    hx_moment_measure(moment, surveyed, job->located, job->located_count, job->request->units, measured);
    for (int roi = 0; roi < hx_rois_count(rois); roi++, row += species) {
        if (roi >= rois->named)
            *row++ = hx_rois_bin_middle(rois, roi - rois->named);
        memcpy(row, measured + (size_t)roi * species, species * sizeof *row);
    }
    free(measured);
}

static void observe(hx_replicate *replicate)
{
    const hx_job *job = replicate->job;
    hx_run_result *result = &replicate->result;
    const double *values = replicate->solver->values(replicate->state);
    hx_moment moment = hx_replicate_moment(replicate);
    double *row = hx_run_result_row(job, result, result->rows++);
    for (int n = 0; n < job->symbol_count; n++)
        row[n] = hx_moment_value(&moment, values, job->symbols[n], job->request->units);
    for (int n = 0; n < job->tracked_count; n++) {
        result->displacements[n] = replicate->solver->displacement(replicate->state, job->tracked[n]);
        const double *square = result->displacements[n].square;
        row[job->symbol_count + n] = square[0] + square[1] + square[2];
    }
    if (job->keeps_final_values)
        memcpy(result->final_values, values, (size_t)job->model->symbol_count * sizeof *values);
    if (job->first_rois.shares)
        observe_rois(replicate, &moment, row + job->symbol_count + job->tracked_count);
}

bool hx_replicate_step(hx_replicate *replicate, hx_error *error)
{
    double until = replicate->job->times[replicate->result.rows];
    if (!replicate->solver->advance(replicate->state, until, error))
        return blame(replicate, error);
    if (replicate->solver->time(replicate->state) >= until)
        observe(replicate);
    return true;
}

bool hx_replicate_is_finished(const hx_replicate *replicate)
{
    return replicate->result.rows == replicate->job->time_count;
}

double hx_replicate_fraction_done(const hx_replicate *replicate)
{
    double end = replicate->job->times[replicate->job->time_count - 1];
    return hx_replicate_is_finished(replicate) || end == 0 ? 1
                                                           : replicate->solver->time(replicate->state) / end;
}

void hx_replicate_measure(hx_replicate *replicate)
{
    if (replicate->state && replicate->solver->warn)
        replicate->solver->warn(replicate->state, &replicate->result.warnings);
    if (replicate->state && replicate->solver->measure)
        replicate->result.performance = replicate->solver->measure(replicate->state);
}

void hx_replicate_save(hx_replicate *replicate, bool with_state, hx_buffer *record)
{
    hx_run_result_save(replicate->job, &replicate->result, record);
    if (!with_state || !replicate->state)
        return;
    hx_buffer outline = {0};
    put_outline(compiled_of(replicate)->plan, &outline);
    hx_put_block(record, outline.bytes, outline.length);
    hx_buffer_free(&outline);
    replicate->solver->save_head(replicate->state, record);
}

void hx_replicate_put(const hx_replicate *replicate, const hx_buffer *record, hx_checkpoint_writer *writer)
{
    if (hx_world_rank(replicate->world) == 0)
        hx_checkpoint_put(writer, (hx_record_name){replicate->index, 0}, record->bytes, record->length);
    if (replicate->state && replicate->solver->save_tiles)
        replicate->solver->save_tiles(replicate->state, put_tile,
                                      &(tile_store){.writer = writer, .run = replicate->index});
}

void hx_replicate_clear(hx_replicate *replicate)
{
    if (replicate->state)
        replicate->solver->free(replicate->state);
    hx_run_result_free(&replicate->result);
    replicate->state = NULL;
    replicate->active = false;
}

void hx_replicate_free(hx_replicate *replicate)
{
    hx_replicate_clear(replicate);
    hx_made_choices_free(&replicate->made_choices);
    forget_compiled(replicate);
}
