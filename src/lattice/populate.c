#include "lattice/populate.h"

#include "base/memory.h"
#include "geometry/labels.h"
#include "lattice/counts/distribute.h"
#include "lattice/domain/block.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/worklist.h"
#include "lattice/reaction/react.h"
#include "mesh/pattern.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_SAMPLES = 4000000, MOST_REJECTIONS = 100000 };

/* The state of placing one species' molecules. */
typedef struct {
    hx_lattice *lattice;
    int species, region;
    int32_t stride;       /* a pattern is sampled once in each cube of this edge */
    hx_pattern *patterns; /* by thread */
    double *masses;       /* by local tile: the pattern's integral */
    uint64_t *assigned;   /* by local tile */
    atomic_bool crowded;
} seeding;

/* A cube of voxels or a membrane site. `mass` is the pattern's integral over it and all earlier samples. */
typedef struct {
    hx_zone bounds;
    double mass;
} sample;

typedef struct {
    sample *items;
    size_t count;
    double mass;
} sample_list;

static double density(const seeding *job, int thread, hx_voxel voxel, const float *offset)
{
    hx_pattern *pattern = &job->patterns[thread];
    double position[3];
    hx_grid_position(&job->lattice->plan->space.grid, voxel, position);
    for (int axis = 0; axis < 3 && offset; axis++)
        position[axis] += offset[axis];
    hx_pattern_move(pattern, position);
    double value = pattern->values[pattern->model->species[job->species].symbol];
    return value > 0 && isfinite(value) ? value : 0;
}

static void add_sample(sample_list *all, hx_zone bounds, double mass)
{
    if (mass > 0)
        *HX_APPEND(all->items, all->count) = (sample){bounds, all->mass += mass};
}

static sample_list survey_pattern(const seeding *job, int thread, const hx_worker *worker)
{
    const hx_tile *tile = worker->tile;
    const hx_patch *patch = &tile->patches[job->region];
    sample_list all = {0};
    for (uint32_t n = 0; n < patch->sites.site_count; n++) {
        const hx_site *site = &patch->sites.sites[n];
        hx_place place = hx_tile_place(tile, site->voxel);
        if (hx_zone_holds(tile->bounds, place))
            add_sample(&all, (hx_zone){place, place},
                       site->area * density(job, thread, site->voxel, site->offset));
    }
    if (patch->voxels == 0 || patch->sites.site_count)
        return all;
    hx_random random = hx_random_stream(job->lattice->keys[HX_FOR_POPULATION], UINT64_MAX, tile->number);
    hx_box cubes = {{0}, {0}};
    for (int axis = 0; axis < 3; axis++)
        cubes.high[axis] = (tile->box.high[axis] - tile->box.low[axis] + job->stride - 1) / job->stride;
    HX_EACH_VOXEL (cube, &cubes) {
        hx_box box;
        for (int axis = 0; axis < 3; axis++) {
            box.low[axis] = tile->box.low[axis] + cube.at[axis] * job->stride;
            box.high[axis] = box.low[axis] + job->stride;
        }
        box = hx_box_overlap(&box, &tile->box);
        hx_zone bounds = hx_tile_zone(tile, &box);
        hx_place place = job->stride == 1 ? bounds.low : hx_random_place(&random, bounds);
        if (!hx_is_wall(worker, job->region, place))
            add_sample(&all, bounds,
                       (double)hx_box_voxels(&box) * density(job, thread, hx_tile_voxel(tile, place), NULL));
    }
    return all;
}

static void weigh_tile(void *context, int thread, uint32_t local)
{
    seeding *job = context;
    sample_list all = survey_pattern(job, thread, hx_turn_begin(job->lattice, thread, local));
    job->masses[local] = all.mass;
    free(all.items);
}

/* Returns the pattern's weight in each tile, as whole numbers, so that their sum does not depend on the order
 * of adding. The caller frees the weights and job->patterns. */
static uint64_t *pattern_weights(seeding *job)
{
    hx_lattice *lattice = job->lattice;
    uint32_t tiles = hx_tiling_total(&lattice->tiling);
    uint64_t *weights = hx_allocate(tiles, sizeof *weights);
    const hx_network *network = lattice->plan->network;
    for (int thread = 0; thread < lattice->worker_count; thread++)
        job->patterns[thread] = hx_pattern_make(network, &network->model->species[job->species].symbol, 1);
    hx_team_share(lattice->team, weigh_tile, job, lattice->tile_count);
    /* Doubles that are not negative sort like their bit patterns, so ranks can take the maximum as
     * integers. */
    union {
        double value;
        uint64_t bits;
    } largest = {0};
    for (uint32_t local = 0; local < lattice->tile_count; local++)
        largest.value = fmax(largest.value, job->masses[local]);
    hx_world_maximum(lattice->world, &largest.bits, 1);
    for (uint32_t local = 0; local < lattice->tile_count && largest.value > 0; local++)
        weights[lattice->tiles[local].number] =
            (uint64_t)(job->masses[local] / largest.value * 0x1p52 / tiles);
    hx_world_sum(lattice->world, weights, tiles);
    return weights;
}

static hx_place draw_from_pattern(const seeding *job, int thread, const hx_worker *worker,
                                  const sample_list *all)
{
    hx_tile *tile = worker->tile;
    for (int rejections = 0; rejections < MOST_REJECTIONS && all->count; rejections++) {
        double selector = hx_random_uniform(&tile->random) * all->mass;
        size_t low = 0, high = all->count - 1;
        while (low < high) {
            size_t middle = (low + high) / 2;
            if (all->items[middle].mass < selector)
                low = middle + 1;
            else
                high = middle;
        }
        hx_zone bounds = all->items[low].bounds;
        hx_place place = hx_random_place(&tile->random, bounds);
        if (hx_has_room(worker, job->region, place) &&
            (bounds.low == bounds.last || density(job, thread, hx_tile_voxel(tile, place), NULL) > 0))
            return place;
    }
    return HX_DEAD;
}

static void seed_tile(void *context, int thread, uint32_t local)
{
    seeding *job = context;
    hx_worker *worker = hx_turn_begin(job->lattice, thread, local);
    hx_tile *tile = worker->tile;
    uint32_t count = (uint32_t)job->assigned[local];
    if (count == 0)
        return;
    int walk = job->lattice->chemistry.kinds[job->species].walk;
    bool patterned = job->lattice->plan->species[job->species].patterned;
    sample_list all = patterned ? survey_pattern(job, thread, worker) : (sample_list){0};
    hx_list_reserve(job->lattice, tile, walk, tile->lists[walk].count + count);
    hx_room_list room = {0};
    for (; count > 0; count--) {
        hx_place place =
            patterned ? draw_from_pattern(job, thread, worker, &all)
                      : hx_find_more_room(worker, job->region, tile->patches[job->region].bounds, &room);
        if (place == HX_DEAD) {
            job->crowded = true;
            break;
        }
        hx_create_molecule(worker, job->species, place);
    }
    hx_list_shuffle(tile, job->lattice->chemistry.kinds[job->species].walk);
    free(room.places);
    free(all.items);
}

static bool seed_species(seeding *job, hx_error *error)
{
    hx_lattice *lattice = job->lattice;
    const hx_plan *plan = lattice->plan;
    uint32_t tiles = hx_tiling_total(&lattice->tiling);
    job->region = lattice->chemistry.kinds[job->species].region;
    job->stride = (int32_t)ceil(cbrt(((double)plan->space.regions[job->region].voxels + 1) / MOST_SAMPLES));
    uint64_t *weights = plan->species[job->species].patterned ? pattern_weights(job) : NULL;
    hx_tile_capacities capacities = {tiles, hx_allocate(tiles, sizeof *capacities.room),
                                     weights ? weights : hx_even_weights(lattice, job->region)};
    hx_count_room(lattice, job->region, capacities.room);
    hx_world_sum(lattice->world, capacities.room, tiles);
    hx_random random = hx_random_stream(lattice->keys[HX_FOR_POPULATION], (uint64_t)job->species, 0);
    uint64_t *by_tile = hx_allocate(tiles, sizeof *by_tile);
    job->crowded = !hx_distribute(&random, &capacities, plan->species[job->species].count, by_tile);
    for (uint32_t local = 0; local < lattice->tile_count; local++)
        job->assigned[local] = by_tile[lattice->tiles[local].number];
    free(by_tile);
    if (!job->crowded)
        hx_each_tile_by_colour(lattice, seed_tile, job);
    for (int thread = 0; thread < lattice->worker_count && weights; thread++)
        hx_pattern_free(&job->patterns[thread]);
    free(weights);
    free(capacities.room);
    if (job->crowded)
        hx_error_set(error, HX_REFUSED,
                     "the %.0f molecules of '%s' do not fit where they start, at one a voxel; use a smaller "
                     "--radius or fewer --molecules",
                     (double)plan->species[job->species].count, hx_lattice_species_id(lattice, job->species));
    return hx_world_agree(lattice->world, !job->crowded, error);
}

static bool seed_by_tables(hx_lattice *lattice, hx_error *error)
{
    const hx_plan *plan = lattice->plan;
    seeding job = {.lattice = lattice,
                   .patterns = hx_allocate((size_t)lattice->worker_count, sizeof *job.patterns),
                   .masses = hx_allocate(lattice->tile_count, sizeof *job.masses),
                   .assigned = hx_allocate(lattice->tile_count, sizeof *job.assigned)};
    bool ok = true;
    /* Species with a pattern are placed first, since the others can go anywhere. */
    for (int patterned = 1; patterned >= 0; patterned--)
        for (job.species = 0; job.species < plan->species_count && ok; job.species++) {
            const hx_plan_species *species = &plan->species[job.species];
            if (species->walk != HX_NONE && species->count && species->patterned == patterned)
                ok = seed_species(&job, error);
        }
    free(job.patterns);
    free(job.masses);
    free(job.assigned);
    return ok;
}

/* Whether the lattice is one region that is filled evenly, and has room. */
static bool is_even_box(const hx_plan *plan)
{
    if (plan->space.region_count != 1 || !hx_region_fills_grid(&plan->space, 0))
        return false;
    uint64_t vacant = plan->space.regions->voxels;
    for (const hx_plan_species *species = plan->species; species != plan->species + plan->species_count;
         species++) {
        if (species->walk == HX_NONE)
            continue;
        if (species->patterned || species->count > vacant)
            return false;
        vacant -= species->count;
    }
    return true;
}

static void seed_by_halves(hx_lattice *lattice)
{
    uint64_t *assigned = hx_distribute_by_halves(lattice);
    for (int species = 0; species < lattice->plan->species_count; species++)
        hx_each_tile_by_colour(lattice, seed_tile,
                               &(seeding){.lattice = lattice,
                                          .species = species,
                                          .assigned = assigned + (size_t)species * lattice->tile_count});
    free(assigned);
}

bool hx_populate(hx_lattice *lattice, hx_error *error)
{
    if (is_even_box(lattice->plan))
        seed_by_halves(lattice);
    else if (!seed_by_tables(lattice, error))
        return false;
    hx_halo_exchange(lattice);
    return true;
}
