#include "lattice/domain/partners.h"

#include "lattice/domain/block.h"
#include "lattice/domain/ghosts.h"
#include "lattice/domain/lists.h"

#include <string.h>

/* What is looked for: a molecule of `region` at a level of `voxel`, in the lists of some walks or in an
 * outbox. */
typedef struct {
    hx_voxel voxel;
    int region, level;
    const int *walks;
    int walk_count;
} query;

/* The first entry from `index` on at this place, or the list's count. */
static uint32_t find_from(const hx_lattice *lattice, const hx_list *list, uint32_t index, hx_place place)
{
    for (; index % HX_LANES && index < list->count; index++)
        if ((list->places[index] & HX_INDICES) == place)
            return index;
    return index + lattice->kernel->find(list->places + index, list->count - index, place);
}

static bool search_list(const hx_lattice *lattice, hx_tile *tile, int walk, hx_place place, int level,
                        hx_handle *found)
{
    const hx_list *list = &tile->lists[walk];
    uint32_t index = lattice->kernel->find(list->places, list->count, place);
    while (index < list->count && list->tags && hx_tag_level(lattice, list->tags[index]) != level)
        index = find_from(lattice, list, index + 1, place);
    if (index == list->count)
        return false;
    *found = hx_list_handle(lattice, tile, walk, index);
    return true;
}

static bool is_in_layer(const hx_lattice *lattice, const hx_molecule *molecule, const query *wanted)
{
    return hx_layer_of(lattice, molecule) == hx_layer_at(lattice, wanted->region, wanted->level);
}

static bool search_tile(const hx_lattice *lattice, hx_tile *tile, const query *wanted, hx_handle *found)
{
    hx_place place = hx_tile_place(tile, wanted->voxel);
    int face = hx_zone_face(tile->bounds, place);
    if (face < 0) {
        for (const int *walk = wanted->walks; walk != wanted->walks + wanted->walk_count; walk++)
            if (lattice->plan->walks[*walk].region == wanted->region &&
                search_list(lattice, tile, *walk, place, wanted->level, found))
                return true;
        return false;
    }
    hx_outbox *outbox = &tile->outboxes[face];
    for (uint32_t index = 0; index < outbox->count; index++) {
        const hx_molecule *molecule = &outbox->items[index];
        if (molecule->place == place && is_in_layer(lattice, molecule, wanted)) {
            *found = (hx_handle){tile, outbox, index, *molecule};
            return true;
        }
    }
    return false;
}

/* The last tile on an axis that starts at or before an index; the end ones for one beyond the grid. */
static int32_t tile_at(const hx_tiling *tiling, int axis, int32_t index)
{
    int32_t count = tiling->counts[axis];
    if (index < 0 || index >= tiling->size[axis])
        return index < 0 ? 0 : count - 1;
    const int32_t *starts = tiling->row.starts;
    if (count == 4 && starts[0])
        return (index >= starts[0]) + (index >= starts[1]) + (index >= starts[2]);
    return (int32_t)((((int64_t)index + 1) * count - 1) / tiling->size[axis]);
}

/* Searches this rank's tiles that can reach the voxel, except those of the colour whose turn it is. */
static bool search_around(const hx_lattice *lattice, const query *wanted, int colour, hx_handle *found)
{
    int32_t first[3], last[3], index[3];
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = tile_at(&lattice->tiling, axis, wanted->voxel.at[axis] - lattice->tiling.reach);
        last[axis] = tile_at(&lattice->tiling, axis, wanted->voxel.at[axis] + lattice->tiling.reach);
    }
    for (index[2] = first[2]; index[2] <= last[2]; index[2]++)
        for (index[1] = first[1]; index[1] <= last[1]; index[1]++)
            for (index[0] = first[0]; index[0] <= last[0]; index[0]++) {
                hx_tile *tile = hx_tile_colour(index) == colour ? NULL : hx_block_tile(lattice, index);
                if (tile && search_tile(lattice, tile, wanted, found))
                    return true;
            }
    return false;
}

static bool removed_this_turn(const hx_worker *worker, const query *wanted)
{
    for (uint32_t n = worker->earlier_removals; n < worker->removal_count; n++) {
        const hx_removal *removal = &worker->removals[n];
        if (memcmp(&removal->voxel, &wanted->voxel, sizeof removal->voxel) == 0 &&
            is_in_layer(worker->lattice, &removal->handle.molecule, wanted))
            return true;
    }
    return false;
}

bool hx_partner_find(const hx_worker *worker, const hx_species_chemistry *seeker, int region, hx_place place,
                     int level, hx_handle *found)
{
    const hx_lattice *lattice = worker->lattice;
    hx_tile *tile = worker->tile;
    query wanted = {hx_tile_voxel(tile, place), region, level, seeker->partner_walks,
                    seeker->partner_walk_count};
    if (search_tile(lattice, tile, &wanted, found))
        return true;
    /* Molecules that have left the tile during the present sweep are still in its list. */
    if (!hx_zone_holds(tile->bounds, place) && worker->walk != HX_NONE &&
        lattice->plan->walks[worker->walk].region == region &&
        search_list(lattice, tile, worker->walk, place, level, found))
        return true;
    if (removed_this_turn(worker, &wanted))
        return false;
    if (!search_around(lattice, &wanted, hx_tile_colour(tile->index), found)) {
        const uint64_t *ghost = hx_table_get(&lattice->layers[hx_layer_at(lattice, region, level)].ghosts,
                                             hx_ghost_key(wanted.voxel));
        if (!ghost)
            return false;
        *found = (hx_handle){.molecule = hx_ghost_molecule(lattice, *ghost)};
    }
    found->molecule.place = place;
    return true;
}

bool hx_partner_find_consumed(const hx_lattice *lattice, hx_voxel voxel, const hx_molecule *molecule,
                              int colour, hx_handle *found)
{
    const hx_species_chemistry *kind = &lattice->chemistry.kinds[molecule->species];
    return search_around(lattice,
                         &(query){voxel, kind->region, hx_tag_level(lattice, molecule->tag), &kind->walk, 1},
                         colour, found);
}
