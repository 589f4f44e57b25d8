#include "lattice/domain/occupancy.h"

#include "base/memory.h"
#include "geometry/labels.h"

#include <stdlib.h>
#include <string.h>

enum { CACHED_BYTES = 1 << 19, DRAWS_BEFORE_LISTING = 48, MOST_SEARCHES = 256 };

bool hx_region_fills_grid(const hx_space *space, int region)
{
    hx_box whole = hx_grid_box(&space->grid);
    return !space->regions[region].membrane && space->regions[region].voxels == hx_box_voxels(&whole);
}

size_t hx_occupancy_words(const hx_lattice *lattice)
{
    const int32_t *bricks = lattice->bricks;
    return lattice->tile_count ? (size_t)bricks[0] * (size_t)bricks[1] * (size_t)bricks[2] * HX_BRICK_WORDS
                               : 0;
}

static void set_bit(const hx_lattice *lattice, int region, hx_voxel voxel, bool occupied)
{
    uint32_t bit, *word = &lattice->layers[region].words[hx_occupancy_locate(lattice, voxel, &bit)];
    hx_write_bit(word, bit, occupied);
}

/* A strip has a byte in one word of each brick that it crosses. */
uint32_t hx_occupancy_strip(const hx_lattice *lattice, int region, hx_voxel first, uint32_t count)
{
    uint32_t bit, skipped = (uint32_t)first.at[0] % HX_BRICK;
    const uint32_t *word = &lattice->layers[region].words[hx_occupancy_locate(lattice, first, &bit)];
    uint64_t bits = 0;
    for (uint32_t at = 0, row = (uint32_t)__builtin_ctz(bit) - skipped; at < skipped + count; at += HX_BRICK)
        bits |= (uint64_t)(word[(size_t)at / HX_BRICK * HX_BRICK_WORDS] >> row & 0xff) << at;
    return (uint32_t)(bits >> skipped) & UINT32_MAX >> (32 - count);
}

void hx_occupancy_set_strip(const hx_lattice *lattice, int region, hx_voxel first, uint32_t count,
                            uint32_t bits)
{
    uint32_t bit, skipped = (uint32_t)first.at[0] % HX_BRICK;
    uint32_t *words = &lattice->layers[region].words[hx_occupancy_locate(lattice, first, &bit)];
    uint64_t mask = (uint64_t)(UINT32_MAX >> (32 - count)) << skipped, wanted = (uint64_t)bits << skipped;
    for (uint32_t at = 0, row = (uint32_t)__builtin_ctz(bit) - skipped; at < skipped + count;
         at += HX_BRICK) {
        uint32_t *word = &words[(size_t)at / HX_BRICK * HX_BRICK_WORDS];
        *word ^= (*word ^ (uint32_t)(wanted >> at) << row) & (uint32_t)(mask >> at & 0xff) << row;
    }
}

static hx_box brick_row(const hx_lattice *lattice, uint32_t row)
{
    const int32_t *corner = lattice->corner;
    int32_t j = corner[1] + (int32_t)row % lattice->bricks[1] * HX_BRICK;
    int32_t k = corner[2] + (int32_t)row / lattice->bricks[1] * HX_BRICK;
    return (hx_box){{corner[0], j, k},
                    {corner[0] + lattice->bricks[0] * HX_BRICK, j + HX_BRICK, k + HX_BRICK}};
}

/* Marks the voxels just outside the grid as occupied. No hop can reach further out. */
static void wall_in_grid(const hx_lattice *lattice, int region)
{
    hx_box whole = hx_grid_box(&lattice->plan->space.grid), near = hx_box_grown(&lattice->box, HX_MARGIN);
    for (int face = 0; face < HX_FACES; face++) {
        hx_box wall = near;
        if (face % 2)
            wall.low[face / 2] = whole.high[face / 2];
        else
            wall.high[face / 2] = 0;
        HX_EACH_VOXEL (voxel, &wall)
            set_bit(lattice, region, voxel, true);
    }
}

static void open_brick_row(void *context, int thread, uint32_t row)
{
    (void)thread;
    const hx_lattice *lattice = context;
    hx_box box = brick_row(lattice, row);
    uint8_t *labels = hx_allocate(hx_box_voxels(&box), 1), *label = labels;
    hx_space_label(&lattice->plan->space, &box, labels);
    HX_EACH_VOXEL (voxel, &box) {
        if (*label != HX_NOWHERE && lattice->layers[*label].walls)
            set_bit(lattice, *label, voxel, false);
        label++;
    }
    free(labels);
}

static int layer_count(const hx_lattice *lattice)
{
    return hx_layer_at(lattice, 0, lattice->tag_layout.levels);
}

void hx_occupancy_build(hx_lattice *lattice)
{
    const hx_space *space = &lattice->plan->space;
    size_t words = hx_occupancy_words(lattice);
    bool shaped = false;
    lattice->layers = hx_allocate((size_t)layer_count(lattice), sizeof *lattice->layers);
    for (int region = 0; region < space->region_count && words; region++) {
        hx_layer *layer = &lattice->layers[region];
        layer->ghosts.low_load = true;
        layer->words = hx_allocate_aligned(words, sizeof *layer->words);
        /* These are seldom written, and pages that never are take no memory. */
        for (int level = 1; level < hx_levels_of(lattice, region); level++)
            lattice->layers[hx_layer_at(lattice, region, level)].words =
                hx_allocate(words, sizeof *layer->words);
        /* A crowded tile has all its bricks in the cache after its first few hops. */
        layer->uncached = words * sizeof *layer->words > CACHED_BYTES &&
                          lattice->plan->peak_molecules < (double)space->regions[region].voxels / 32;
        if (hx_region_fills_grid(space, region) && !space->grid.periodic) {
            wall_in_grid(lattice, region);
        } else if (!hx_region_fills_grid(space, region) && !space->regions[region].membrane) {
            memset(layer->words, 0xff, words * sizeof *layer->words);
            layer->walls = hx_allocate(words, sizeof *layer->walls);
            shaped = true;
        }
    }
    if (shaped)
        hx_team_share(lattice->team, open_brick_row, lattice,
                      (uint32_t)(lattice->bricks[1] * lattice->bricks[2]));
    for (hx_layer *layer = lattice->layers; layer != lattice->layers + space->region_count; layer++)
        if (layer->walls)
            memcpy(layer->walls, layer->words, words * sizeof *layer->walls);
}

void hx_occupancy_free(hx_lattice *lattice)
{
    for (int region = 0; lattice->layers && region < layer_count(lattice); region++) {
        free(lattice->layers[region].words);
        free(lattice->layers[region].walls);
        free(lattice->layers[region].locks);
        free(lattice->layers[region].tile_areas);
        hx_table_free(&lattice->layers[region].ghosts);
    }
    free(lattice->layers);
}

bool hx_is_wall(const hx_worker *worker, int region, hx_place place)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_grid *grid = &lattice->plan->space.grid;
    if (lattice->layers[region].walls)
        return *hx_word_at(lattice, worker->tile, lattice->layers[region].walls, place) & hx_place_bit(place);
    if (grid->periodic || hx_zone_holds(worker->tile->bounds, place))
        return false;
    hx_box whole = hx_grid_box(grid);
    return !hx_box_holds(&whole, hx_tile_voxel(worker->tile, place));
}

/* An iterator over the vacant places within some bounds, up to eight at a time. */
typedef struct {
    const hx_lattice *lattice;
    const hx_tile *tile;
    uint32_t *words;
    hx_zone bounds;
    int32_t at[3];
    hx_place first;  /* of the present eight */
    uint32_t vacant; /* a bit for each of them */
} scan;

static scan start_scan(const hx_lattice *lattice, const hx_tile *tile, int region, hx_zone bounds)
{
    return (scan){
        lattice,
        tile,
        lattice->layers[region].words,
        bounds,
        {hx_place_index(bounds.low, 0), hx_place_index(bounds.low, 1), hx_place_index(bounds.low, 2)},
        HX_DEAD,
        0};
}

static bool next_vacancies(scan *s)
{
    int32_t *at = s->at, last = hx_place_index(s->bounds.last, 0);
    for (s->vacant = 0; !s->vacant && at[2] <= hx_place_index(s->bounds.last, 2);) {
        int32_t end = (at[0] | 7) < last ? (at[0] | 7) + 1 : last + 1;
        s->first = hx_place_pack(at[0], at[1], at[2]);
        uint32_t word = *hx_word_at(s->lattice, s->tile, s->words, s->first);
        s->vacant = ~word >> __builtin_ctz(hx_place_bit(s->first)) & ((1U << (end - at[0])) - 1);
        at[0] = end;
        for (int axis = 0; axis < 2 && at[axis] > hx_place_index(s->bounds.last, axis); axis++) {
            at[axis] = hx_place_index(s->bounds.low, axis);
            at[axis + 1]++;
        }
    }
    return s->vacant;
}

static hx_zone widened(hx_zone bounds, hx_place place)
{
    for (uint32_t mask = 0xff; mask <= HX_INDICES; mask <<= 8) {
        if ((place & mask) < (bounds.low & mask))
            bounds.low ^= (bounds.low ^ place) & mask;
        if ((place & mask) > (bounds.last & mask))
            bounds.last ^= (bounds.last ^ place) & mask;
    }
    return bounds;
}

void hx_occupancy_survey(const hx_lattice *lattice, hx_tile *tile, int region)
{
    hx_patch *patch = &tile->patches[region];
    if (!lattice->layers[region].walls) {
        patch->voxels = (uint32_t)hx_box_voxels(&tile->box);
        patch->bounds = tile->bounds;
        return;
    }
    patch->bounds = (hx_zone){tile->bounds.last, tile->bounds.low};
    for (scan s = start_scan(lattice, tile, region, tile->bounds); next_vacancies(&s);) {
        patch->voxels += (uint32_t)__builtin_popcount(s.vacant);
        patch->bounds = widened(patch->bounds, s.first + (uint32_t)__builtin_ctz(s.vacant));
        patch->bounds = widened(patch->bounds, s.first + 31 - (uint32_t)__builtin_clz(s.vacant));
    }
}

hx_place hx_random_place(hx_random *random, hx_zone bounds)
{
    hx_place span = bounds.last - bounds.low;
    uint32_t row = (span & 0xff) + 1, rows = (span >> 8 & 0xff) + 1;
    uint32_t drawn = hx_random_below(random, row * rows * ((span >> 16) + 1)), above = drawn / row;
    return bounds.low + drawn % row + (above % rows << 8) + (above / rows << 16);
}

static hx_place draw_voxel(const hx_worker *worker, int region, hx_zone bounds)
{
    hx_tile *tile = worker->tile;
    if (tile->sparse.searches > MOST_SEARCHES)
        hx_sparse_make_dense(worker->lattice, tile);
    for (int draw = 0; draw < DRAWS_BEFORE_LISTING; draw++) {
        hx_place place = hx_random_place(&tile->random, bounds);
        if (!hx_occupied(worker, region, place))
            return place;
    }
    return HX_DEAD;
}

static bool site_is_free(const hx_worker *worker, int region, hx_zone bounds, const hx_site *site)
{
    hx_place place = hx_tile_place(worker->tile, site->voxel);
    return hx_zone_holds(bounds, place) && hx_has_room(worker, region, place);
}

/* Sites are drawn evenly, and then kept in proportion to their areas. */
static bool keeps_site(hx_tile *tile, int region, const hx_site *site)
{
    return hx_random_uniform(&tile->random) * tile->patches[region].largest_site < site->area;
}

static hx_place draw_site(const hx_worker *worker, int region, hx_zone bounds)
{
    hx_tile *tile = worker->tile;
    const hx_sites *sites = &tile->patches[region].sites;
    for (int draw = 0; draw < DRAWS_BEFORE_LISTING; draw++) {
        const hx_site *site = &sites->sites[hx_random_below(&tile->random, sites->site_count)];
        if (site_is_free(worker, region, bounds, site) && keeps_site(tile, region, site))
            return hx_tile_place(tile, site->voxel);
    }
    return HX_DEAD;
}

static void list_room(const hx_worker *worker, int region, hx_zone bounds, hx_room_list *room)
{
    hx_tile *tile = worker->tile;
    const hx_sites *sites = &tile->patches[region].sites;
    room->made = true;
    for (uint32_t n = 0; n < sites->site_count; n++)
        if (site_is_free(worker, region, bounds, &sites->sites[n]))
            *HX_APPEND(room->places, room->count) = hx_tile_place(tile, sites->sites[n].voxel);
    if (sites->site_count)
        return;
    hx_sparse_make_dense(worker->lattice, tile);
    for (scan s = start_scan(worker->lattice, tile, region, bounds); next_vacancies(&s);)
        for (; s.vacant; s.vacant &= s.vacant - 1)
            *HX_APPEND(room->places, room->count) = s.first + (uint32_t)__builtin_ctz(s.vacant);
}

hx_place hx_find_more_room(const hx_worker *worker, int region, hx_zone bounds, hx_room_list *room)
{
    hx_tile *tile = worker->tile;
    const hx_patch *patch = &tile->patches[region];
    if (patch->voxels && !room->made) {
        hx_place place = (patch->sites.site_count ? draw_site : draw_voxel)(worker, region, bounds);
        if (place != HX_DEAD)
            return place;
        list_room(worker, region, bounds, room);
    }
    while (room->count) {
        hx_place *place = &room->places[hx_random_below(&tile->random, room->count)];
        if (!hx_has_room(worker, region, *place))
            *place = room->places[--room->count];
        else if (!patch->sites.site_count || keeps_site(tile, region, hx_patch_site(patch, *place)))
            return *place;
    }
    return HX_DEAD;
}

hx_place hx_find_room(const hx_worker *worker, int region, hx_zone bounds)
{
    hx_room_list room = {0};
    hx_place place = hx_find_more_room(worker, region, bounds, &room);
    free(room.places);
    return place;
}
