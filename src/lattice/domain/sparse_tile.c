#include "lattice/domain/sparse_tile.h"

#include "base/memory.h"

#include <string.h>

enum {
    FEWEST_VOXELS = 400, /* a molecule: with fewer, molecules share cache lines */
    /* Costs, in that of sketching one molecule. */
    SAVED_BY_A_HOP = 2,
    SEARCHED_FOR_ONE = 16,
    SAVED_TURNS = 16, /* as much credit as a tile can have */
    RESTING_TURNS = 500,
    SMALLEST_SKETCH = 64,
    WORDS_FOR_EIGHT = 16 /* molecules: more would crowd the cache, and fewer cause more searches */
};

/* The volume that has the tile to itself, unless something there reads more than single bits. */
static int hollow_region(const hx_lattice *lattice, const hx_tile *tile, hx_hollowing wish)
{
    const hx_plan *plan = lattice->plan;
    int found = HX_NONE;
    for (int region = 0; region < plan->space.region_count; region++) {
        if (tile->patches[region].sites.site_count)
            return HX_NONE;
        if (tile->patches[region].voxels == hx_box_voxels(&tile->box) &&
            (wish == HX_HOLLOW_ALWAYS || lattice->layers[region].sparse))
            found = region;
    }
    for (int walk = 0; walk < plan->walk_count; walk++)
        if (plan->walks[walk].region == found && plan->walks[walk].by_touch)
            return HX_NONE;
    return found;
}

void hx_hollow_prepare(hx_lattice *lattice, const hx_lattice_setup *setup)
{
    lattice->hollowing = setup->voxel_lock ? HX_HOLLOW_NEVER : setup->hollowing;
    for (int axis = 0; axis < 3; axis++)
        for (hx_place index = 0; index <= UINT8_MAX; index++)
            lattice->addresses[axis][index] =
                (uint64_t)hx_place_word(index << 8 * axis, lattice->strides) * 32 +
                hx_place_address(index << 8 * axis, lattice->strides) % 32;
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
        tile->hollow.core = hx_tile_zone(tile, &core);
        tile->hollow.region = lattice->hollowing == HX_HOLLOW_NEVER || hx_box_voxels(&core) == 0
                                  ? HX_NONE
                                  : hollow_region(lattice, tile, lattice->hollowing);
    }
}

static void flip_core(const hx_lattice *lattice, hx_tile *tile)
{
    uint32_t *words = lattice->layers[tile->hollow.region].words;
    for (const hx_list *list = tile->lists; list != tile->lists + lattice->plan->walk_count; list++)
        for (uint32_t index = 0; index < list->count; index++)
            if (hx_zone_holds(tile->hollow.core, list->places[index]))
                *hx_word_at(lattice, tile, words, list->places[index]) ^= hx_place_bit(list->places[index]);
    tile->hollow.now = !tile->hollow.now;
    tile->hollow.searches = 0;
}

void hx_hollow_fill(const hx_lattice *lattice, hx_tile *tile)
{
    if (tile->hollow.now)
        flip_core(lattice, tile);
    tile->hollow.credit = -RESTING_TURNS;
}

static int64_t molecules_in(const hx_lattice *lattice, const hx_tile *tile)
{
    int64_t count = 0;
    for (int walk = 0; walk < lattice->plan->walk_count; walk++)
        count += tile->lists[walk].count;
    return count;
}

/* What being hollow saves in this pass. A pass with no steps draws no sketch. */
static int64_t saving(const hx_lattice *lattice, const hx_tile *tile, int64_t held)
{
    int64_t active = 0, swept = 0;
    for (int n = 0; n < lattice->pass.walk_count; n++) {
        const hx_gait *gait = &lattice->chemistry.gaits[lattice->pass.walks[n]];
        int64_t count = tile->lists[lattice->pass.walks[n]].count, moving = (int64_t)(gait->move_limit >> 32);
        active += count * (moving > gait->probe_limit ? moving : gait->probe_limit);
        swept += count;
    }
    return swept ? SAVED_BY_A_HOP * active / HX_LUCKS - held : 0;
}

void hx_hollow_review(hx_worker *worker)
{
    const hx_lattice *lattice = worker->lattice;
    hx_tile *tile = worker->tile;
    hx_hollow *hollow = &tile->hollow;
    if (hollow->region == HX_NONE)
        return;
    if (lattice->hollowing == HX_HOLLOW_ALWAYS) {
        if (!hollow->now)
            flip_core(lattice, tile);
        return;
    }
    if (hollow->credit < 0) {
        hollow->credit++;
        return;
    }
    int64_t held = molecules_in(lattice, tile), most = SAVED_TURNS * (held + 1);
    bool dilute = held * FEWEST_VOXELS < tile->patches[hollow->region].voxels;
    if (!hollow->now && dilute) {
        flip_core(lattice, tile);
        hollow->credit = most;
    }
    hollow->credit += saving(lattice, tile, held) - hollow->searches * held / SEARCHED_FOR_ONE;
    hollow->credit = hollow->credit < most ? hollow->credit : most;
    hollow->searches = 0;
    if (hollow->credit < 0 || !dilute)
        hx_hollow_fill(lattice, tile);
}

bool hx_hollow_search(const hx_lattice *lattice, hx_tile *tile, hx_place place)
{
    tile->hollow.searches++;
    for (const hx_list *list = tile->lists; list != tile->lists + lattice->plan->walk_count; list++)
        if (lattice->kernel->find(list->places, list->count, place & HX_INDICES) < list->count)
            return true;
    return false;
}

void hx_hollow_sketch(hx_worker *worker)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_tile *tile = worker->tile;
    hx_sketch *sketch = &worker->sketch;
    if (worker->sketched)
        return;
    worker->sketched = true;
    int64_t size = SMALLEST_SKETCH + molecules_in(lattice, tile) * WORDS_FOR_EIGHT / 8;
    sketch->size = size < UINT16_MAX ? (uint32_t)size : UINT16_MAX;
    if (!sketch->words)
        sketch->words = hx_allocate_aligned(UINT16_MAX, sizeof *sketch->words);
    memset(sketch->words, 0, sketch->size * sizeof *sketch->words);
    for (const hx_list *list = tile->lists; list != tile->lists + lattice->plan->walk_count; list++)
        if (list->count)
            lattice->kernel->mark(*sketch, list->places, list->count);
}

void hx_hollow_note(hx_worker *worker, int region, hx_place place)
{
    const hx_kernel *kernel = worker->lattice->kernel;
    if (!worker->sketched || !hx_hollow_at(worker->tile, region, place))
        return;
    kernel->mark(worker->sketch, (const hx_place[HX_LANES]){place}, 1);
    worker->outdated |= kernel->find(worker->batch.target, worker->lanes, place) < worker->lanes;
}
