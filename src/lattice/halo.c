#include "lattice/halo.h"

#include "lattice/keepers.h"
#include "lattice/lists.h"
#include "lattice/occupancy.h"

#include <string.h>

typedef struct {
    hx_voxel voxel;
    uint32_t species : 30, kind : 2;
    uint32_t mark;
} change;

static inline void add_change(hx_buffer *buffer, const change *item)
{
    if (buffer->length + sizeof *item >= buffer->capacity)
        hx_buffer_reserve(buffer, sizeof *item);
    memcpy(buffer->bytes + buffer->length, item, sizeof *item);
    buffer->length += sizeof *item;
}

void hx_halo_record(hx_worker *worker, hx_change_kind kind, const hx_molecule *molecule)
{
    add_change(&worker->changes,
               &(change){hx_tile_voxel(worker->tile, molecule->place),
                         (uint32_t)molecule->species & 0x3fffffff, kind & 3, molecule->mark});
}

void hx_halo_gather(hx_lattice *lattice)
{
    for (hx_worker *worker = lattice->workers; worker != lattice->workers + lattice->worker_count; worker++) {
        if (worker->changes.length)
            hx_buffer_add(&lattice->changes, worker->changes.bytes, worker->changes.length);
        worker->changes.length = 0;
    }
}

int32_t hx_halo_shift(const hx_lattice *lattice, int face)
{
    int32_t size = lattice->tiling.size[face / 2];
    if (face % 2)
        return lattice->box.high[face / 2] == size ? -size : 0;
    return lattice->box.low[face / 2] == 0 ? size : 0;
}

double hx_halo_stage(hx_lattice *lattice, int axis, double packing_since)
{
    const int *neighbours = &lattice->block.neighbours[2 * (size_t)axis];
    hx_stage stage = {{neighbours[0], neighbours[1]}, {neighbours[0], neighbours[1]}};
    double start = hx_clock();
    hx_exchange(lattice->world, &stage, lattice->out, lattice->in, &lattice->traffic);
    double end = hx_clock();
    lattice->seconds.pack += start - packing_since;
    lattice->seconds.mpi += end - start;
    return end;
}

static void pack_face(hx_lattice *lattice, int face)
{
    int axis = face / 2, side = face % 2;
    int32_t shift = hx_halo_shift(lattice, face), reach = lattice->tiling.reach;
    int32_t first = (side ? lattice->box.high[axis] : lattice->box.low[axis]) - reach;
    for (size_t at = 0; at < lattice->changes.length; at += sizeof(change)) {
        int32_t index;
        memcpy(&index, lattice->changes.bytes + at + (size_t)axis * sizeof index, sizeof index);
        if (index < first || index >= first + 2 * reach)
            continue;
        change item;
        memcpy(&item, lattice->changes.bytes + at, sizeof item);
        for (int n = 0; n < 3; n++)
            item.voxel.at[n] += n == axis ? shift : 0;
        add_change(&lattice->out[side], &item);
    }
}

void hx_ghost_set(hx_lattice *lattice, hx_voxel voxel, int species, uint32_t mark, bool present)
{
    const hx_kind *kind = &lattice->chemistry.kinds[species];
    if (!kind->sought)
        return;
    hx_table *ghosts = &lattice->layers[kind->region].ghosts;
    if (present)
        hx_table_put(ghosts, hx_ghost_key(voxel), (uint64_t)species << 32 | mark);
    else
        hx_table_remove(ghosts, hx_ghost_key(voxel));
}

static void unpack(hx_lattice *lattice, const hx_buffer *received, int colour)
{
    for (size_t at = 0; at < received->length; at += sizeof(change)) {
        change item;
        memcpy(&item, received->bytes + at, sizeof item);
        hx_occupancy_set(lattice, lattice->chemistry.kinds[item.species].region, item.voxel,
                         item.kind == HX_ENTERED);
        hx_ghost_set(lattice, item.voxel, item.species, item.mark, item.kind == HX_ENTERED);
        if (item.kind == HX_KILLED)
            hx_keepers_condemn(lattice, item.voxel, item.species, colour);
    }
}

bool hx_halo_crosses(const hx_lattice *lattice, int axis)
{
    const int *neighbours = &lattice->block.neighbours[2 * (size_t)axis];
    return neighbours[0] != HX_NO_RANK || neighbours[1] != HX_NO_RANK;
}

void hx_halo_exchange(hx_lattice *lattice, int colour)
{
    if (!lattice->exposed)
        return;
    double since = hx_clock();
    hx_halo_gather(lattice);
    for (int axis = 0; axis < 3; axis++) {
        if (!hx_halo_crosses(lattice, axis))
            continue;
        for (int face = 2 * axis; face < 2 * axis + 2; face++)
            if (lattice->block.neighbours[face] != HX_NO_RANK)
                pack_face(lattice, face);
        double arrival = hx_halo_stage(lattice, axis, since);
        for (int side = 0; side < 2; side++) {
            unpack(lattice, &lattice->in[side], colour);
            /* What lies at an edge or a corner travels on in the later stages. */
            if (axis < 2 && lattice->in[side].length)
                hx_buffer_add(&lattice->changes, lattice->in[side].bytes, lattice->in[side].length);
        }
        since = hx_clock();
        lattice->seconds.unpack += since - arrival;
    }
    lattice->changes.length = 0;
}

void hx_halo_announce(hx_lattice *lattice)
{
    hx_worker *worker = lattice->workers;
    for (uint32_t local = 0; local < lattice->tile_count; local++) {
        hx_tile *tile = worker->tile = &lattice->tiles[local];
        for (int walk = 0; walk < lattice->plan->walk_count && tile->exposed; walk++)
            for (uint32_t index = 0; index < tile->lists[walk].count; index++) {
                hx_molecule molecule = hx_list_get(lattice, tile, walk, index);
                hx_halo_note(worker, HX_ENTERED, &molecule);
            }
    }
    hx_halo_exchange(lattice, HX_NONE);
}
