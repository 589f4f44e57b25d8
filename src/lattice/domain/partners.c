#include "lattice/domain/partners.h"

#include "base/memory.h"
#include "lattice/domain/block.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/lists.h"

#include <string.h>

/* What is looked for: a molecule of `region` at `voxel`, in the lists of some walks or in an outbox. */
typedef struct {
    hx_voxel voxel;
    int region;
    const int *walks;
    int walk_count;
} query;

static bool search_list(const hx_lattice *lattice, hx_tile *tile, int walk, hx_place place, hx_handle *found)
{
    const hx_list *list = &tile->lists[walk];
    uint32_t index = lattice->kernel->find(list->places, list->count, place);
    if (index == list->count)
        return false;
    *found = hx_list_handle(lattice, tile, walk, index);
    return true;
}

static bool search_tile(const hx_lattice *lattice, hx_tile *tile, const query *sought, hx_handle *found)
{
    hx_place place = hx_tile_place(tile, sought->voxel);
    int face = hx_zone_face(tile->bounds, place);
    if (face < 0) {
        for (const int *walk = sought->walks; walk != sought->walks + sought->walk_count; walk++)
            if (lattice->plan->walks[*walk].region == sought->region &&
                search_list(lattice, tile, *walk, place, found))
                return true;
        return false;
    }
    hx_outbox *outbox = &tile->outboxes[face];
    for (uint32_t index = 0; index < outbox->count; index++) {
        const hx_molecule *molecule = &outbox->items[index];
        if (molecule->place == place &&
            lattice->chemistry.kinds[molecule->species].region == sought->region) {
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
    return (int32_t)((((int64_t)index + 1) * count - 1) / tiling->size[axis]);
}

/* Searches this rank's tiles that reach the voxel, but for those of the colour whose turn it is. */
static bool search_around(const hx_lattice *lattice, const query *sought, int colour, hx_handle *found)
{
    int32_t first[3], last[3], index[3];
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = tile_at(&lattice->tiling, axis, sought->voxel.at[axis] - lattice->tiling.reach);
        last[axis] = tile_at(&lattice->tiling, axis, sought->voxel.at[axis] + lattice->tiling.reach);
    }
    for (index[2] = first[2]; index[2] <= last[2]; index[2]++)
        for (index[1] = first[1]; index[1] <= last[1]; index[1]++)
            for (index[0] = first[0]; index[0] <= last[0]; index[0]++) {
                hx_tile *tile = hx_tile_colour(index) == colour ? NULL : hx_block_tile(lattice, index);
                if (tile && search_tile(lattice, tile, sought, found))
                    return true;
            }
    return false;
}

static bool killed_this_turn(const hx_worker *worker, const query *sought)
{
    for (uint32_t n = worker->earlier_victims; n < worker->victim_count; n++) {
        const hx_victim *victim = &worker->victims[n];
        if (memcmp(&victim->voxel, &sought->voxel, sizeof victim->voxel) == 0 &&
            worker->lattice->chemistry.kinds[victim->handle.molecule.species].region == sought->region)
            return true;
    }
    return false;
}

bool hx_keepers_find(const hx_worker *worker, const hx_kind *seeker, int region, hx_place place,
                     hx_handle *found)
{
    const hx_lattice *lattice = worker->lattice;
    hx_tile *tile = worker->tile;
    query sought = {hx_tile_voxel(tile, place), region, seeker->partner_walks, seeker->partner_walk_count};
    if (search_tile(lattice, tile, &sought, found))
        return true;
    /* Those that have left during the sweep are still in its list. */
    if (!hx_zone_holds(tile->bounds, place) && worker->walk != HX_NONE &&
        lattice->plan->walks[worker->walk].region == region &&
        search_list(lattice, tile, worker->walk, place, found))
        return true;
    if (killed_this_turn(worker, &sought))
        return false;
    if (!search_around(lattice, &sought, hx_tile_colour(tile->index), found)) {
        const uint64_t *ghost = hx_table_get(&lattice->layers[region].ghosts, hx_ghost_key(sought.voxel));
        if (!ghost)
            return false;
        *found = (hx_handle){.molecule = {.species = (int32_t)(*ghost >> 32), .mark = (uint32_t)*ghost}};
    }
    found->molecule.place = place;
    return true;
}

static void add_victim(hx_worker *worker, const hx_handle *handle, hx_voxel voxel)
{
    if (worker->victim_count == worker->victim_capacity) {
        worker->victim_capacity = 2 * worker->victim_capacity + 8;
        worker->victims = hx_resize(worker->victims, worker->victim_capacity, sizeof *worker->victims);
    }
    worker->victims[worker->victim_count++] = (hx_victim){*handle, voxel};
}

void hx_keepers_kill(hx_worker *worker, const hx_handle *handle)
{
    hx_lattice *lattice = worker->lattice;
    int walk = lattice->chemistry.kinds[handle->molecule.species].walk;
    hx_halo_note(worker, handle->tile ? HX_VACATED : HX_KILLED, &handle->molecule);
    if (handle->tile != worker->tile) {
        add_victim(worker, handle, hx_tile_voxel(worker->tile, handle->molecule.place));
    } else if (handle->outbox) {
        handle->outbox->items[handle->index].place = HX_DEAD;
    } else if (walk != worker->walk) {
        hx_list_remove(lattice, handle->tile, walk, handle->index);
    } else {
        hx_list_strike(lattice, handle->tile, walk, handle->index);
        uint32_t lane = handle->index - worker->first_lane;
        worker->struck = true;
        if (lane < worker->lanes)
            hx_batch_rest(&worker->batch, lane);
    }
}

void hx_keepers_condemn(hx_lattice *lattice, hx_voxel voxel, int species, int colour)
{
    const hx_kind *kind = &lattice->chemistry.kinds[species];
    hx_handle found;
    if (search_around(lattice, &(query){voxel, kind->region, &kind->walk, 1}, colour, &found))
        add_victim(lattice->workers, &found, voxel);
}

void hx_keepers_forget(hx_lattice *lattice)
{
    for (hx_worker *worker = lattice->workers; worker != lattice->workers + lattice->worker_count; worker++)
        for (uint32_t n = 0; n < worker->victim_count; n++)
            if (!worker->victims[n].handle.tile)
                hx_ghost_set(lattice, worker->victims[n].voxel, worker->victims[n].handle.molecule.species, 0,
                             false);
}

void hx_keepers_bury(hx_lattice *lattice)
{
    hx_worker *end = lattice->workers + lattice->worker_count;
    for (hx_worker *worker = lattice->workers; worker != end; worker++)
        for (uint32_t n = 0; n < worker->victim_count; n++) {
            const hx_handle *handle = &worker->victims[n].handle;
            if (handle->outbox)
                handle->outbox->items[handle->index].place = HX_DEAD;
            else if (handle->tile)
                hx_list_strike(lattice, handle->tile, lattice->chemistry.kinds[handle->molecule.species].walk,
                               handle->index);
        }
    for (hx_worker *worker = lattice->workers; worker != end; worker++)
        while (worker->victim_count) {
            const hx_handle *handle = &worker->victims[--worker->victim_count].handle;
            if (handle->tile && !handle->outbox)
                hx_list_tidy(lattice->workers, handle->tile,
                             lattice->chemistry.kinds[handle->molecule.species].walk);
        }
}
