#include "lattice/domain/block.h"

#include "base/memory.h"
#include "lattice/domain/occupancy.h"

#include <math.h>
#include <stdlib.h>

enum { UNITS_A_SQUARE_RADIUS = 1024 };

static int32_t brick_below(int32_t index)
{
    return (index - HX_MARGIN) & -HX_BRICK;
}

hx_tile *hx_block_tile(const hx_lattice *lattice, const int32_t index[3])
{
    const hx_decomposition *block = &lattice->block;
    size_t number = 0;
    for (int axis = 2; axis >= 0; axis--) {
        if (index[axis] < block->low[axis] || index[axis] >= block->high[axis])
            return NULL;
        number = number * (size_t)(block->high[axis] - block->low[axis]) +
                 (size_t)(index[axis] - block->low[axis]);
    }
    return &lattice->tiles[number];
}

static void find_neighbours(const hx_lattice *lattice, hx_tile *tile)
{
    hx_box interior = hx_box_grown(&tile->box, lattice->tiling.reach), walled = tile->box;
    for (int face = 0; face < HX_FACES; face++) {
        int axis = face / 2;
        int32_t index[3] = {tile->index[0], tile->index[1], tile->index[2]};
        index[axis] += face % 2 ? 1 : -1;
        const hx_tile *neighbour = hx_block_tile(lattice, index);
        tile->neighbours[face] = neighbour ? (int)(neighbour - lattice->tiles) : HX_NONE;
        bool wall = !neighbour && lattice->block.neighbours[face] == HX_NO_RANK;
        if (wall)
            *(face % 2 ? &walled.high[axis] : &walled.low[axis]) += face % 2 ? 1 : -1;
        if (neighbour || wall)
            continue;
        tile->at_border = true;
        if (face % 2)
            interior.high[axis] = tile->box.high[axis] - lattice->tiling.reach;
        else
            interior.low[axis] = tile->box.low[axis] + lattice->tiling.reach;
    }
    tile->interior = hx_tile_zone(tile, &interior);
    hx_box deep = hx_box_grown(&interior, -1), unseen = hx_box_overlap(&deep, &walled);
    tile->unseen = hx_tile_zone(tile, &unseen);
    if (tile->at_border)
        tile->inboxes = hx_allocate(HX_FACES, sizeof *tile->inboxes);
}

static void lay_out_tile(hx_lattice *lattice, uint32_t local)
{
    const hx_decomposition *block = &lattice->block;
    const size_t strides[3] = {HX_BRICK_WORDS, lattice->strides.row, lattice->strides.plane};
    hx_tile *tile = &lattice->tiles[local];
    for (uint32_t axis = 0, digits = local, stride = 1; axis < 3; axis++) {
        uint32_t count = (uint32_t)(block->high[axis] - block->low[axis]);
        int32_t index = tile->index[axis] = block->low[axis] + (int32_t)(digits % count);
        tile->box.low[axis] = hx_tiling_start(&lattice->tiling, (int)axis, index);
        tile->box.high[axis] = hx_tiling_start(&lattice->tiling, (int)axis, index + 1);
        tile->origin[axis] = brick_below(tile->box.low[axis]);
        tile->first_word += (size_t)(tile->origin[axis] - lattice->corner[axis]) / HX_BRICK * strides[axis];
        tile->number += (uint32_t)index * stride;
        stride *= (uint32_t)lattice->tiling.counts[axis];
        digits /= count;
    }
    tile->bounds = hx_tile_zone(tile, &tile->box);
    lattice->addresses_wrap |= hx_place_word(tile->bounds.last + hx_place_pack(1, 1, 1), lattice->strides) >
                               UINT32_MAX / 32 - HX_BRICK_WORDS;
    tile->lists = hx_allocate_aligned((size_t)lattice->plan->walk_count, sizeof *tile->lists);
    tile->counts = hx_allocate_aligned((size_t)lattice->plan->species_count, sizeof *tile->counts);
    tile->patches = hx_allocate((size_t)lattice->plan->space.region_count, sizeof *tile->patches);
    tile->random = hx_random_stream(lattice->keys[HX_FOR_TILES], tile->number, 0);
    hx_set_add(hx_set_of(lattice, lattice->coloured, hx_tile_colour(tile->index)), local);
    find_neighbours(lattice, tile);
    if (tile->at_border)
        hx_set_add(lattice->border_tiles, local);
}

uint64_t hx_site_size(const hx_lattice *lattice, const hx_site *site)
{
    double radius = lattice->plan->space.grid.radius;
    return (uint64_t)fmax(1, round(site->area / (radius * radius) * UNITS_A_SQUARE_RADIUS));
}

static uint64_t survey_membrane(const hx_lattice *lattice, hx_tile *tile, int region)
{
    hx_patch *patch = &tile->patches[region];
    hx_box near = hx_box_grown(&tile->box, 1);
    patch->sites = hx_space_sites(&lattice->plan->space, region, &near);
    patch->bounds = tile->bounds;
    if (patch->sites.site_count == 0)
        return 0;
    tile->has_sites = true;
    hx_place *places = hx_allocate(patch->sites.site_count, sizeof *places);
    uint64_t size = 0;
    for (uint32_t n = 0; n < patch->sites.site_count; n++) {
        const hx_site *site = &patch->sites.sites[n];
        places[n] = hx_tile_place(tile, site->voxel);
        if (hx_box_holds(&tile->box, site->voxel)) {
            patch->voxels++;
            patch->largest_site = fmax(patch->largest_site, site->area);
            size += hx_site_size(lattice, site);
        }
    }
    patch->site_index = hx_site_index_make(
        places, patch->sites.site_count, tile->bounds.last + hx_place_pack(HX_MARGIN, HX_MARGIN, HX_MARGIN));
    free(places);
    return size;
}

static void survey_tile(void *context, int thread, uint32_t local)
{
    (void)thread;
    hx_lattice *lattice = context;
    const hx_space *space = &lattice->plan->space;
    hx_tile *tile = &lattice->tiles[local];
    for (int region = 0; region < space->region_count; region++) {
        hx_patch *patch = &tile->patches[region];
        if (space->regions[region].membrane) {
            lattice->layers[region].tile_areas[tile->number] = survey_membrane(lattice, tile, region);
        } else {
            hx_occupancy_survey(lattice, tile, region);
            patch->share = patch->voxels ? patch->voxels / (double)space->regions[region].voxels : 0;
        }
    }
}

static void share_out_regions(hx_lattice *lattice)
{
    const hx_space *space = &lattice->plan->space;
    size_t tiles = hx_tiling_total(&lattice->tiling);
    for (int region = 0; region < space->region_count; region++)
        if (space->regions[region].membrane)
            lattice->layers[region].tile_areas = hx_allocate(tiles, sizeof(uint64_t));
    hx_team_share(lattice->team, survey_tile, lattice, lattice->tile_count);
    for (int region = 0; region < space->region_count; region++) {
        uint64_t *areas = lattice->layers[region].tile_areas, whole = 0;
        if (!areas)
            continue;
        hx_world_sum(lattice->world, areas, tiles);
        for (size_t number = 0; number < tiles; number++)
            whole += areas[number];
        for (hx_tile *tile = lattice->tiles; whole && tile != lattice->tiles + lattice->tile_count; tile++)
            tile->patches[region].share = (double)areas[tile->number] / (double)whole;
    }
}

static hx_tile_set *tile_sets(const hx_lattice *lattice, int count)
{
    return hx_allocate_aligned((size_t)count * lattice->set_words, sizeof(hx_tile_set));
}

/* The addresses within a tile span up to 32 of the longest stride, and a kernel's have 32 bits. So where
 * planes of constant k would be too large for that, and those of constant j are smaller, j runs slowest. */
static void lay_out_bricks(hx_lattice *lattice)
{
    const int32_t *bricks = lattice->bricks;
    uint32_t line = (uint32_t)bricks[0] * HX_BRICK_WORDS;
    bool wide = (uint64_t)line * (uint64_t)bricks[1] > UINT32_MAX / 32 / 32 && bricks[2] < bricks[1];
    lattice->strides = wide ? (hx_strides){.row = line * (uint32_t)bricks[2], .plane = line}
                            : (hx_strides){.row = line, .plane = line * (uint32_t)bricks[1]};
    for (int axis = 0; axis < 3; axis++)
        for (hx_place index = 0; index <= UINT8_MAX; index++)
            lattice->addresses[axis][index] =
                (uint64_t)hx_place_word(index << 8 * axis, lattice->strides) * 32 +
                hx_place_address(index << 8 * axis, lattice->strides) % 32;
}

void hx_block_build(hx_lattice *lattice)
{
    const hx_decomposition *block = &lattice->block;
    lattice->block = hx_tiling_share(&lattice->tiling, lattice->plan, hx_world_rank(lattice->world),
                                     hx_world_ranks(lattice->world));
    lattice->tile_count = 1;
    for (int axis = 0; axis < 3; axis++) {
        lattice->tile_count *= (uint32_t)(block->high[axis] - block->low[axis]);
        lattice->box.low[axis] = hx_tiling_start(&lattice->tiling, axis, block->low[axis]);
        lattice->box.high[axis] = hx_tiling_start(&lattice->tiling, axis, block->high[axis]);
        lattice->corner[axis] = brick_below(lattice->box.low[axis]);
        lattice->bricks[axis] =
            (lattice->box.high[axis] + HX_MARGIN - lattice->corner[axis] + HX_BRICK - 1) / HX_BRICK;
    }
    for (int face = 0; face < HX_FACES; face++)
        lattice->at_border |= block->neighbours[face] != HX_NO_RANK;
    lay_out_bricks(lattice);
    lattice->set_words = (lattice->tile_count + 63) / 64;
    lattice->coloured = tile_sets(lattice, HX_COLOURS);
    lattice->populated = tile_sets(lattice, lattice->plan->walk_count);
    lattice->receiving = tile_sets(lattice, 3);
    lattice->source_tiles = tile_sets(lattice, 1);
    lattice->border_tiles = tile_sets(lattice, 1);
    lattice->active_tiles = hx_allocate(lattice->set_words, sizeof *lattice->active_tiles);
    lattice->worklist = hx_allocate(lattice->tile_count, sizeof *lattice->worklist);
    lattice->tiles = hx_allocate_aligned(lattice->tile_count, sizeof *lattice->tiles);
    for (uint32_t local = 0; local < lattice->tile_count; local++)
        lay_out_tile(lattice, local);
    hx_occupancy_build(lattice);
    share_out_regions(lattice);
}

static void free_tile(const hx_plan *plan, hx_tile *tile)
{
    for (int walk = 0; walk < plan->walk_count; walk++) {
        free(tile->lists[walk].places);
        free(tile->lists[walk].marks);
        free(tile->lists[walk].tags);
        free(tile->lists[walk].origins);
    }
    for (int region = 0; region < plan->space.region_count; region++) {
        hx_sites_free(&tile->patches[region].sites);
        hx_site_index_free(&tile->patches[region].site_index);
        free(tile->patches[region].hop_rows);
    }
    for (int face = 0; face < HX_FACES; face++) {
        free(tile->outboxes[face].items);
        free(tile->inboxes ? tile->inboxes[face].items : NULL);
    }
    free(tile->lists);
    free(tile->counts);
    free(tile->patches);
    free(tile->source_rates);
    free(tile->inboxes);
}

void hx_block_free(hx_lattice *lattice)
{
    for (uint32_t local = 0; local < lattice->tile_count; local++)
        free_tile(lattice->plan, &lattice->tiles[local]);
    hx_occupancy_free(lattice);
    free(lattice->tiles);
    free((void *)lattice->coloured);
    free((void *)lattice->populated);
    free((void *)lattice->receiving);
    free((void *)lattice->source_tiles);
    free((void *)lattice->border_tiles);
    free(lattice->active_tiles);
    free(lattice->worklist);
}
