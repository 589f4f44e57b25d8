#include "cli/member.h"

#include "cli/fields.h"
#include "cli/variant.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const hx_variant *variant_of(const hx_member *member)
{
    return member->variant_index ? &member->variant : &member->job->first;
}

/* Says which member failed, and yields false. */
static bool blame(const hx_member *member, hx_error *error)
{
    const hx_job *job = member->job;
    uint64_t replicates = (uint64_t)job->replicates;
    if (replicates > 1)
        hx_error_prefix(error, "replicate %" PRIu64, member->index % replicates + 1);
    if (job->scan_values)
        hx_error_prefix(error, "with %s=%g", job->options->scan_id,
                        job->scan_values[member->index / replicates]);
    return false;
}

static void forget_variant(hx_member *member)
{
    hx_variant_free(&member->variant);
    hx_notes_free(&member->variant_notes);
    member->variant_index = 0;
}

static bool choose_variant(hx_member *member, hx_error *error)
{
    const hx_job *job = member->job;
    int index = (int)(member->index / (uint64_t)job->replicates);
    if (index == member->variant_index)
        return true;
    forget_variant(member);
    if (index == 0)
        return true;
    if (!hx_variant_make(job, index, member->world, &member->variant, &member->variant_notes, error))
        return false;
    double needed = hx_variant_memory(&member->variant) / hx_world_ranks(member->world);
    double room = job->rank_bytes / (job->slots ? job->slots : 1);
    if (!hx_world_agree(member->world,
                        needed <= room || hx_fail(error, HX_REFUSED,
                                                  "the run needs %s of memory, and %s is free for it; use "
                                                  "fewer --threads, a larger --radius or a smaller --volume",
                                                  hx_show_bytes(needed).text, hx_show_bytes(room).text),
                        error))
        return false;
    member->variant_index = index;
    return true;
}

/* Threads may read the job's notes, which change only between rounds. */
static bool is_told(const hx_job *job, const char *text)
{
    for (int n = 0; n < job->notes->count; n++) {
        if (strcmp(job->notes->items[n].text, text) == 0)
            return true;
    }
    return false;
}

static void pass_on_warnings(hx_member *member)
{
    const hx_job *job = member->job;
    for (int n = 0; n < member->variant_notes.count; n++) {
        const hx_note *note = &member->variant_notes.items[n];
        if (note->warning && !is_told(job, note->text))
            hx_notes_warn(&member->outcome.warnings, "with %s=%g: %s", job->options->scan_id,
                          job->scan_values[member->variant_index], note->text);
    }
}

static bool read_hollowing(hx_hollowing *wish, hx_error *error)
{
    const char *word = getenv("HEXCYTE_HOLLOW");
    if (!word || !*word)
        return true;
    *wish = strcmp(word, "always") == 0 ? HX_HOLLOW_ALWAYS : HX_HOLLOW_NEVER;
    return *wish == HX_HOLLOW_ALWAYS || strcmp(word, "never") == 0 ||
           hx_fail(error, HX_USAGE, "HEXCYTE_HOLLOW is '%s', and must be 'always', 'never' or unset", word);
}

static bool create(hx_member *member, hx_saved_state *saved, hx_error *error)
{
    const hx_job *job = member->job;
    const char *kernel = getenv("HEXCYTE_KERNEL");
    hx_lattice_setup setup = {.plan = variant_of(member)->plan,
                              .world = member->world,
                              .seed = job->options->seed,
                              .replicate = job->first_replicate + member->index,
                              .threads = member->threads,
                              .voxel_lock = job->options->threading == HX_THREADING_VOXEL_LOCK,
                              .kernel = kernel && *kernel ? kernel : NULL};
    if (!hx_world_agree(member->world, read_hollowing(&setup.hollowing, error), error))
        return false;
    member->state = member->solver->create(&setup, saved, error);
    return hx_world_agree(member->world, member->state != NULL, error);
}

/* What a saved state means depends on these, and another build might plan them otherwise. */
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

static bool check_outline(const hx_member *member, hx_cursor saved, hx_error *error)
{
    hx_buffer outline = {0};
    put_outline(variant_of(member)->plan, &outline);
    bool same = saved.left == outline.length && memcmp(saved.bytes, outline.bytes, outline.length) == 0;
    hx_buffer_free(&outline);
    return same || hx_fail(error, HX_REFUSED,
                           "this hexcyte plans another scale, lattice or time step than the "
                           "checkpoint holds; resume it with the build that wrote it");
}

typedef struct {
    const hx_checkpoint *source;
    hx_checkpoint_writer *writer;
    uint64_t member;
} tile_store;

static bool get_tile(void *context, uint32_t tile, hx_buffer *record, hx_error *error)
{
    const tile_store *store = context;
    return hx_checkpoint_get(store->source, (hx_record_name){store->member, tile + 1}, record, error);
}

static void put_tile(void *context, uint32_t tile, const char *bytes, size_t length)
{
    const tile_store *store = context;
    hx_checkpoint_put(store->writer, (hx_record_name){store->member, tile + 1}, bytes, length);
}

static bool restore_from(hx_member *member, const hx_checkpoint *source, hx_cursor cursor, hx_error *error)
{
    hx_outcome_load(member->job, &member->outcome, &cursor);
    if (!cursor.overrun && !cursor.left && hx_member_is_finished(member) && hx_job_members(member->job) > 1)
        return true;
    hx_cursor outline = hx_take_block(&cursor);
    if (cursor.overrun)
        return hx_checkpoint_damaged("a run's record does not fit its options", error);
    tile_store store = {.source = source, .member = member->index};
    return choose_variant(member, error) && check_outline(member, outline, error) &&
           create(member, &(hx_saved_state){cursor, get_tile, &store}, error);
}

static bool restore(hx_member *member, const hx_checkpoint *source, hx_error *error)
{
    hx_buffer record = {0};
    bool fine = hx_checkpoint_get(source, (hx_record_name){member->index, 0}, &record, error);
    fine = hx_world_agree(member->world, fine, error) &&
           restore_from(member, source, hx_cursor_over(&record), error);
    hx_buffer_free(&record);
    return fine;
}

bool hx_member_start(hx_member *member, uint64_t index, const hx_checkpoint *source, hx_error *error)
{
    const hx_job *job = member->job;
    member->active = true;
    member->index = index;
    member->solver = hx_solver_of(job->settings.solver);
    member->outcome = hx_outcome_start(job, job->slots || job->averaged || job->restart);
    if (source && hx_checkpoint_has(source, (hx_record_name){index, 0}))
        return restore(member, source, error) || blame(member, error);
    if (!choose_variant(member, error) || !create(member, NULL, error))
        return blame(member, error);
    pass_on_warnings(member);
    return true;
}

static double in_units(const hx_member *member, const double *values, int symbol)
{
    const hx_variant *variant = variant_of(member);
    const hx_model *model = variant->model;
    hx_units units = member->job->options->units;
    if (model->symbols[symbol].kind != HX_SYMBOL_SPECIES || !units || units == HX_UNITS_MODEL)
        return values[symbol];
    int index = model->symbols[symbol].index;
    const hx_species *species = &model->species[index];
    if (units == HX_UNITS_CONCENTRATION)
        return values[symbol] /
               (species->is_amount ? values[model->compartments[species->compartment].symbol] : 1);
    if (units == HX_UNITS_COUNT && member->solver->count &&
        variant->network->roles[index] == HX_ROLE_MOLECULES)
        return member->solver->count(member->state, index);
    return hx_species_amount(model, values, index) *
           (units == HX_UNITS_COUNT ? variant->plan->molecules_per_amount : 1);
}

static void observe(hx_member *member)
{
    const hx_job *job = member->job;
    hx_outcome *outcome = &member->outcome;
    const double *values = member->solver->values(member->state);
    double *row = hx_outcome_row(job, outcome, outcome->rows++);
    for (int n = 0; n < job->symbol_count; n++)
        row[n] = in_units(member, values, job->symbols[n]);
    for (int n = 0; n < job->tracked_count; n++) {
        outcome->displacements[n] = member->solver->displacement(member->state, job->tracked[n]);
        const double *square = outcome->displacements[n].square;
        row[job->symbol_count + n] = square[0] + square[1] + square[2];
    }
    if (job->keeps_final_values)
        memcpy(outcome->final_values, values, (size_t)job->model->symbol_count * sizeof *values);
}

bool hx_member_step(hx_member *member, hx_error *error)
{
    double until = member->job->times[member->outcome.rows];
    if (!member->solver->advance(member->state, until, error))
        return blame(member, error);
    if (member->solver->time(member->state) >= until)
        observe(member);
    return true;
}

bool hx_member_is_finished(const hx_member *member)
{
    return member->outcome.rows == member->job->time_count;
}

double hx_member_share(const hx_member *member)
{
    double end = member->job->times[member->job->time_count - 1];
    return hx_member_is_finished(member) || end == 0 ? 1 : member->solver->time(member->state) / end;
}

void hx_member_measure(hx_member *member)
{
    if (member->state && member->solver->measure)
        member->outcome.effort = member->solver->measure(member->state);
}

void hx_member_save(hx_member *member, bool with_state, hx_buffer *record)
{
    hx_outcome_save(member->job, &member->outcome, record);
    if (!with_state || !member->state)
        return;
    hx_buffer outline = {0};
    put_outline(variant_of(member)->plan, &outline);
    hx_put_block(record, outline.bytes, outline.length);
    hx_buffer_free(&outline);
    member->solver->save_head(member->state, record);
}

void hx_member_put(const hx_member *member, const hx_buffer *record, hx_checkpoint_writer *writer)
{
    if (hx_world_rank(member->world) == 0)
        hx_checkpoint_put(writer, (hx_record_name){member->index, 0}, record->bytes, record->length);
    if (member->state && member->solver->save_tiles)
        member->solver->save_tiles(member->state, put_tile,
                                   &(tile_store){.writer = writer, .member = member->index});
}

void hx_member_clear(hx_member *member)
{
    if (member->state)
        member->solver->free(member->state);
    hx_outcome_free(&member->outcome);
    member->state = NULL;
    member->active = false;
}

void hx_member_free(hx_member *member)
{
    hx_member_clear(member);
    forget_variant(member);
}
