#include "lattice/lattice.h"

#include "base/memory.h"
#include "lattice/counts/census.h"
#include "lattice/crowding.h"
#include "lattice/diffusion/locking.h"
#include "lattice/diffusion/membrane.h"
#include "lattice/domain/block.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/packed_voxel.h"
#include "lattice/local/local.h"
#include "lattice/populate.h"
#include "lattice/reaction/decay.h"
#include "lattice/reaction/inflow.h"
#include "lattice/schedule.h"
#include "lattice/state.h"
#include "lattice/tracks.h"
#include "lattice/transport/transport.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

uint32_t hx_lattice_tiles(const hx_lattice *lattice)
{
    return hx_tiling_total(&lattice->tiling);
}

double hx_lattice_memory(const hx_plan *plan)
{
    /* A site has about eight edges and four links, a row of hops, and its share of the index. */
    enum {
        SITE_BYTES = sizeof(hx_site) + 8 * sizeof(hx_edge) + 4 * sizeof(hx_link) + sizeof(hx_hop_row) +
                     8 * sizeof(uint32_t)
    };
    /* Of its levels, the pages of only the lowest few are ever written. */
    const double slack = 1.3; /* of lists and outboxes */
    hx_tiling tiling = hx_tiling_make(plan);
    double layer = 1.0 / 8, tiles = 1, bytes = 0, mark = 0;
    for (int axis = 0; axis < 3; axis++) {
        layer *= tiling.size[axis] + 2 * HX_BRICK;
        tiles *= tiling.counts[axis];
    }
    for (int region = 0; region < plan->space.region_count; region++) {
        const hx_region *entry = &plan->space.regions[region];
        bytes += entry->membrane ? layer * fmin(hx_plan_site_capacity(plan), 3) +
                                       slack * SITE_BYTES * (double)entry->voxels
                                 : layer * (hx_region_fills_grid(&plan->space, region) ? 1 : 2);
    }
    bytes += hx_transport_memory(plan);
    for (int n = 0; n < plan->rule_count; n++)
        mark = plan->rules[n].blinds_products ? sizeof(uint32_t) : mark;
    for (int species = 0; species < plan->species_count; species++)
        if (plan->species[species].tracked)
            bytes += slack * sizeof(uint64_t) * plan->peak_counts[species];
    return bytes + hx_local_memory(plan) + slack * (sizeof(hx_place) + mark) * plan->peak_molecules +
           tiles * (double)(sizeof(hx_tile) +
                            (size_t)plan->walk_count * (sizeof(hx_list) + HX_LANES * sizeof(hx_place)) +
                            (size_t)plan->species_count * sizeof(uint32_t) +
                            (size_t)plan->space.region_count * sizeof(hx_patch));
}

static bool check_limits(const hx_plan *plan, const hx_tiling *tiling, hx_error *error)
{
    enum { LONGEST_SIDE = 1 << (HX_INDEX_BITS - 2), WIDEST_SECTION = 500000000 };
    const int32_t *size = tiling->size;
    for (int axis = 0; axis < 3; axis++)
        if (plan->space.grid.periodic && size[axis] < 4 * tiling->reach)
            return hx_fail(
                error, HX_REFUSED,
                "periodic walls need at least %d voxels on each axis, and one has %d; use a smaller "
                "--radius or --boundary reflect",
                4 * tiling->reach, size[axis]);
    if (size[0] > LONGEST_SIDE || size[1] > LONGEST_SIDE || size[2] > LONGEST_SIDE ||
        (size[0] + 16.0) * (size[1] + 16.0) > WIDEST_SECTION ||
        (double)tiling->counts[0] * tiling->counts[1] * tiling->counts[2] > INT32_MAX)
        return hx_fail(
            error, HX_REFUSED,
            "a lattice of %dx%dx%d voxels is past the limit of %d on an axis and %d in a plane of x "
            "and y; use a larger --radius",
            size[0], size[1], size[2], LONGEST_SIDE, WIDEST_SECTION);
    return true;
}

/* Starts no more threads than can have work. */
static void form_team(hx_lattice *lattice, const hx_lattice_setup *setup)
{
    double useful = lattice->plan->peak_molecules / HX_CHUNK + 1;
    if (hx_choices_have_fields(lattice->plan->choices, lattice->plan->network)) {
        useful = hx_tiling_total(&lattice->tiling);
    } else if (!setup->voxel_lock) {
        useful = 1;
        for (int axis = 0; axis < 3; axis++)
            useful *= ceil(lattice->tiling.counts[axis] / 2.0);
    }
    lattice->worker_count = (int)fmax(1, fmin(setup->threads, useful));
    lattice->team = hx_team_create(lattice->worker_count);
    lattice->workers = hx_allocate_aligned((size_t)lattice->worker_count, sizeof *lattice->workers);
    for (int thread = 0; thread < lattice->worker_count; thread++) {
        lattice->workers[thread].lattice = lattice;
        lattice->workers[thread].walk = HX_NONE;
    }
}

/* The arguments and result of a call that runs while the team's other threads wait for work. */
typedef struct {
    hx_lattice *lattice;
    const hx_lattice_setup *setup;
    const hx_state_source *saved;
    double until;
    hx_error *error;
    bool ok;
} call;

static void set_up(void *context)
{
    call *job = context;
    hx_lattice *lattice = job->lattice;
    hx_block_build(lattice);
    lattice->crowding = hx_crowding_create(lattice);
    hx_sparse_prepare(lattice, job->setup);
    hx_membrane_prepare(lattice);
    hx_decay_prepare(lattice);
    hx_inflow_prepare(lattice);
    hx_transport_prepare(lattice);
    lattice->local = hx_local_create(lattice, job->setup);
    if (job->setup->voxel_lock)
        lattice->locking = hx_locking_create(lattice);
    job->ok =
        hx_census_open(lattice, job->setup, job->error) &&
        hx_local_start(lattice->local, job->setup, job->error) &&
        (job->saved ? hx_state_load(lattice, job->saved, job->error) : hx_populate(lattice, job->error));
    if (job->ok && !job->saved)
        job->ok = hx_schedule_run(lattice, 0, job->error);
}

static hx_tag_layout lay_out_tags(const hx_plan *plan)
{
    hx_tag_layout layout = {.levels = hx_plan_site_capacity(plan)};
    while (1 << layout.level_shift < plan->species_count)
        layout.level_shift++;
    layout.species_mask = (UINT32_C(1) << layout.level_shift) - 1;
    layout.number_shift = layout.level_shift + __builtin_ctz((unsigned)layout.levels);
    return layout;
}

static hx_lattice *assemble(const hx_lattice_setup *setup, const hx_state_source *saved, hx_error *error)
{
    const hx_plan *plan = setup->plan;
    double start = hx_clock();
    const hx_kernel *kernel = hx_kernel_choose(setup->kernel);
    hx_tiling tiling = hx_tiling_make(plan);
    if (!kernel)
        hx_error_set(error, HX_USAGE, "there is no kernel '%s' for this processor; 'portable' runs on any",
                     setup->kernel);
    if (!hx_world_agree(setup->world, kernel, error) || !check_limits(plan, &tiling, error) ||
        (saved && !hx_state_read_tiling(saved->head, &tiling, plan->space.grid.periodic, error)))
        return NULL;
    hx_lattice *lattice = hx_allocate_aligned(1, sizeof *lattice);
    lattice->plan = plan;
    lattice->world = setup->world;
    lattice->kernel = kernel;
    lattice->tiling = tiling;
    lattice->chemistry = hx_chemistry_make(plan);
    lattice->tag_layout = lay_out_tags(plan);
    lattice->schedule = hx_schedule_make(plan);
    for (size_t purpose = 0; purpose < HX_LENGTH(lattice->keys); purpose++)
        lattice->keys[purpose] = hx_random_key(setup->seed, setup->replicate, (hx_purpose)purpose);
    lattice->pass.walks = hx_allocate((size_t)plan->walk_count, sizeof *lattice->pass.walks);
    lattice->totals = hx_allocate(2 * (size_t)plan->species_count, sizeof *lattice->totals);
    lattice->unplaced = lattice->totals + plan->species_count;
    lattice->walk_totals = hx_allocate((size_t)plan->walk_count, sizeof *lattice->walk_totals);
    lattice->moments = hx_allocate((size_t)plan->species_count, sizeof *lattice->moments);
    for (int order = 0; order < HX_DIRECTION_ORDERS; order++)
        lattice->steps[order] = hx_steps_make(&plan->space.grid, order);
    form_team(lattice, setup);

    call job = {.lattice = lattice, .setup = setup, .saved = saved, .error = error};
    if (hx_tracks_prepare(lattice, setup, error))
        hx_team_lead(lattice->team, set_up, &job);
    if (!job.ok) {
        hx_lattice_free(lattice);
        return NULL;
    }
    memset(&lattice->seconds, 0, sizeof lattice->seconds);
    lattice->traffic = (hx_traffic){0};
    lattice->seconds.set_up = hx_clock() - start;
    return lattice;
}

hx_lattice *hx_lattice_create(const hx_lattice_setup *setup, hx_error *error)
{
    return assemble(setup, NULL, error);
}

hx_lattice *hx_lattice_restore(const hx_lattice_setup *setup, hx_cursor *head,
                               bool (*get)(void *context, uint32_t tile, hx_buffer *record, hx_error *error),
                               void *context, hx_error *error)
{
    return assemble(setup, &(hx_state_source){head, get, context}, error);
}

static void run(void *context)
{
    call *job = context;
    job->ok = hx_schedule_run(job->lattice, job->until, job->error);
}

bool hx_lattice_advance(hx_lattice *lattice, double until, hx_error *error)
{
    if (until <= lattice->time)
        return true;
    double start = hx_clock();
    call job = {.lattice = lattice, .until = until, .error = error};
    hx_team_lead(lattice->team, run, &job);
    lattice->seconds.stepping += hx_clock() - start;
    return job.ok;
}

double hx_lattice_time(const hx_lattice *lattice)
{
    return lattice->time;
}

const double *hx_lattice_values(hx_lattice *lattice)
{
    const double *means = hx_local_values(lattice->local);
    return means ? means : hx_well_mixed_values(lattice->well_mixed);
}

bool hx_lattice_has_overflowed(const hx_lattice *lattice)
{
    return hx_well_mixed_has_taken_over(lattice->well_mixed);
}

double hx_lattice_count(const hx_lattice *lattice, int species)
{
    return (lattice->plan->species[species].walk == HX_NONE || hx_lattice_has_overflowed(lattice)) &&
                   species < lattice->plan->network->model->species_count
               ? hx_well_mixed_count(lattice->well_mixed, species)
               : (double)lattice->totals[species];
}

hx_lattice_statistics hx_lattice_measure(hx_lattice *lattice)
{
    const double seconds[] = {lattice->seconds.set_up, lattice->seconds.stepping, lattice->seconds.pack,
                              lattice->seconds.unpack, lattice->seconds.mpi};
    enum { TIMES = HX_LENGTH(seconds) };
    uint64_t sums[TIMES + 2] = {[TIMES] = lattice->traffic.messages, lattice->traffic.bytes};
    double means[TIMES];
    for (int n = 0; n < TIMES; n++)
        sums[n] = (uint64_t)(seconds[n] * 1e9);
    hx_world_sum(lattice->world, sums, HX_LENGTH(sums));
    for (int n = 0; n < TIMES; n++)
        means[n] = 1e-9 * (double)sums[n] / hx_world_ranks(lattice->world);
    hx_event_counts events = hx_schedule_event_counts(lattice);
    return (hx_lattice_statistics){.hops = events.hops,
                                   .reactions = events.reactions,
                                   .failed_reactions = events.failures,
                                   .messages = sums[TIMES],
                                   .bytes = sums[TIMES + 1],
                                   .set_up = means[0],
                                   .calculation = means[1] - means[2] - means[3] - means[4],
                                   .pack = means[2],
                                   .unpack = means[3],
                                   .mpi = means[4],
                                   .crowding = hx_crowding_measure(lattice),
                                   .kernel = lattice->kernel->name};
}

void hx_lattice_free(hx_lattice *lattice)
{
    if (!lattice)
        return;
    for (hx_worker *worker = lattice->workers; worker != lattice->workers + lattice->worker_count; worker++) {
        free(worker->indices);
        free(worker->removals);
        free(worker->filter.words);
        hx_buffer_free(&worker->changes);
    }
    for (int side = 0; side < 2; side++) {
        hx_buffer_free(&lattice->out[side]);
        hx_buffer_free(&lattice->in[side]);
    }
    hx_buffer_free(&lattice->changes);
    hx_transport_release(lattice);
    hx_locking_free(lattice->locking);
    hx_well_mixed_free(lattice->well_mixed);
    hx_local_free(lattice->local);
    hx_inflow_release(lattice);
    hx_block_free(lattice);
    hx_crowding_free(lattice->crowding);
    hx_tracks_free(&lattice->tracks);
    hx_chemistry_free(&lattice->chemistry);
    hx_team_free(lattice->team);
    free(lattice->workers);
    free(lattice->trigger_strides);
    free(lattice->schedule.steps);
    free(lattice->pass.walks);
    free(lattice->totals);
    free(lattice->walk_totals);
    free(lattice->moments);
    free(lattice);
}
