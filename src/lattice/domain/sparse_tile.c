#include "lattice/domain/sparse_tile.h"

#include "base/memory.h"

#include <string.h>

enum {
    FEWEST_VOXELS = 400, /* for each molecule; in a fuller tile, molecules share cache lines */
    /* Costs, in units of adding one molecule to the filter. */
    SAVED_BY_A_HOP = 2,
    SEARCHED_FOR_ONE = 16,
    SAVED_TURNS = 16, /* the most credit that a tile can have */
    TURNS_BEFORE_RETRY = 500,
    SMALLEST_FILTER = 64,
    WORDS_FOR_EIGHT =
        16 /* molecules; a larger filter crowds the cache, and a smaller one causes more searches */
};

/* The volume that fills the whole tile. HX_NONE if there is none, or if the tile has a membrane, reactions
 * by touch or a transport, which need all the bits. */
static int sparse_region(const hx_lattice *lattice, const hx_tile *tile, hx_sparse_mode mode)
{
    const hx_plan *plan = lattice->plan;
    int found = HX_NONE;
    for (int region = 0; region < plan->space.region_count && !tile->has_sites; region++) {
        if (tile->patches[region].voxels == hx_box_voxels(&tile->box) &&
            (mode == HX_SPARSE_ALWAYS || lattice->layers[region].uncached))
            found = region;
    }
    for (int walk = 0; walk < plan->walk_count; walk++)
        if (plan->walks[walk].region == found && (plan->walks[walk].by_touch || plan->walks[walk].transport))
            return HX_NONE;
    return found;
}

void hx_sparse_prepare(hx_lattice *lattice, const hx_lattice_setup *setup)
{
    lattice->sparse_mode = setup->voxel_lock ? HX_SPARSE_NEVER : setup->sparse_mode;
    for (hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++) {
        hx_box core = tile->box;
        for (int face = 0; face < HX_FACES; face++) {
            if (tile->neighbours[face] == HX_NONE && lattice->block.neighbours[face] == HX_NO_RANK)
                continue;
            if (face % 2)
                core.high[face / 2] -= lattice->tiling.reach;
            else
                core.low[face / 2] += lattice->tiling.reach;
        }
        tile->sparse.core = hx_tile_zone(tile, &core);
        tile->sparse.region = lattice->sparse_mode == HX_SPARSE_NEVER || hx_box_voxels(&core) == 0
                                  ? HX_NONE
                                  : sparse_region(lattice, tile, lattice->sparse_mode);
    }
}

static void flip_core(const hx_lattice *lattice, hx_tile *tile)
{
    uint32_t *words = lattice->layers[tile->sparse.region].words;
    for (const hx_list *list = tile->lists; list != tile->lists + lattice->plan->walk_count; list++)
        for (uint32_t index = 0; index < list->count; index++)
            if (hx_zone_holds(tile->sparse.core, list->places[index]))
                *hx_word_at(lattice, tile, words, list->places[index]) ^= hx_place_bit(list->places[index]);
    tile->sparse.now = !tile->sparse.now;
    tile->sparse.searches = 0;
}

void hx_sparse_make_dense(const hx_lattice *lattice, hx_tile *tile)
{
    if (tile->sparse.now)
        flip_core(lattice, tile);
    tile->sparse.credit = -TURNS_BEFORE_RETRY;
}

static int64_t molecules_in(const hx_lattice *lattice, const hx_tile *tile)
{
    int64_t count = 0;
    for (int walk = 0; walk < lattice->plan->walk_count; walk++)
        count += tile->lists[walk].count;
    return count;
}

/* The work that being sparse saves in this pass. A pass with no steps builds no filter. */
static int64_t saving(const hx_lattice *lattice, const hx_tile *tile, int64_t held)
{
    int64_t active = 0, swept = 0;
    for (int n = 0; n < lattice->pass.walk_count; n++) {
        const hx_walk_parameters *parameters = &lattice->chemistry.walks[lattice->pass.walks[n]];
        int64_t count = tile->lists[lattice->pass.walks[n]].count,
                moving = (int64_t)(parameters->move_limit >> 32);
        active += count * (moving > parameters->probe_limit ? moving : parameters->probe_limit);
        swept += count;
    }
    return swept ? SAVED_BY_A_HOP * active / HX_VARIATES - held : 0;
}

void hx_sparse_review(hx_worker *worker)
{
    const hx_lattice *lattice = worker->lattice;
    hx_tile *tile = worker->tile;
    hx_sparse_state *sparse = &tile->sparse;
    if (lattice->sparse_mode == HX_SPARSE_ALWAYS) {
        if (!sparse->now)
            flip_core(lattice, tile);
        return;
    }
    if (sparse->credit < 0) {
        sparse->credit++;
        return;
    }
    int64_t held = molecules_in(lattice, tile), most = SAVED_TURNS * (held + 1);
    bool dilute = held * FEWEST_VOXELS < tile->patches[sparse->region].voxels;
    if (!sparse->now && dilute) {
        flip_core(lattice, tile);
        sparse->credit = most;
    }
    sparse->credit += saving(lattice, tile, held) - sparse->searches * held / SEARCHED_FOR_ONE;
    sparse->credit = sparse->credit < most ? sparse->credit : most;
    sparse->searches = 0;
    if (sparse->credit < 0 || !dilute)
        hx_sparse_make_dense(lattice, tile);
}

bool hx_sparse_search(const hx_lattice *lattice, hx_tile *tile, hx_place place)
{
    tile->sparse.searches++;
    for (const hx_list *list = tile->lists; list != tile->lists + lattice->plan->walk_count; list++)
        if (lattice->kernel->find(list->places, list->count, place & HX_INDICES) < list->count)
            return true;
    return false;
}

void hx_sparse_build_filter(hx_worker *worker)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_tile *tile = worker->tile;
    hx_bloom *filter = &worker->filter;
    if (worker->filter_built)
        return;
    worker->filter_built = true;
    int64_t size = SMALLEST_FILTER + molecules_in(lattice, tile) * WORDS_FOR_EIGHT / 8;
    filter->size = size < UINT16_MAX ? (uint32_t)size : UINT16_MAX;
    if (!filter->words)
        filter->words = hx_allocate_aligned(UINT16_MAX, sizeof *filter->words);
    memset(filter->words, 0, filter->size * sizeof *filter->words);
    for (const hx_list *list = tile->lists; list != tile->lists + lattice->plan->walk_count; list++)
        if (list->count)
            lattice->kernel->bloom_add(*filter, list->places, list->count);
}

void hx_sparse_add_product(hx_worker *worker, int region, hx_place place)
{
    const hx_kernel *kernel = worker->lattice->kernel;
    if (!worker->filter_built || !hx_sparse_at(worker->tile, region, place))
        return;
    kernel->bloom_add(worker->filter, (const hx_place[HX_LANES]){place}, 1);
    worker->outdated |= kernel->find(worker->batch.target, worker->lanes, place) < worker->lanes;
}
