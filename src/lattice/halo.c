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

/* Appends what the workers have noted to the changes that are to be sent. */
static void gather(hx_lattice *lattice)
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

static hx_stage stage_on(const hx_lattice *lattice, int axis)
{
    const int *neighbours = &lattice->block.neighbours[2 * (size_t)axis];
    return (hx_stage){{neighbours[0], neighbours[1]}, {neighbours[0], neighbours[1]}};
}

void hx_halo_send(hx_lattice *lattice, int axis, double packing_since)
{
    hx_stage stage = stage_on(lattice, axis);
    double start = hx_clock();
    hx_exchange_start(lattice->world, &stage, lattice->out, &lattice->traffic);
    lattice->seconds.pack += start - packing_since;
    lattice->seconds.mpi += hx_clock() - start;
}

double hx_halo_receive(hx_lattice *lattice, int axis)
{
    hx_stage stage = stage_on(lattice, axis);
    double start = hx_clock();
    hx_exchange_finish(lattice->world, &stage, lattice->out, lattice->in);
    double end = hx_clock();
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

/* Starts the first stage from `axis` on, and returns its axis, or 3 if there is none. */
static int send_changes(hx_lattice *lattice, int axis)
{
    while (axis < 3 && !hx_halo_crosses(lattice, axis))
        axis++;
    if (axis == 3)
        return axis;
    double start = hx_clock();
    gather(lattice);
    for (int face = 2 * axis; face < 2 * axis + 2; face++)
        if (lattice->block.neighbours[face] != HX_NO_RANK)
            pack_face(lattice, face);
    hx_halo_send(lattice, axis, start);
    return axis;
}

void hx_halo_start(hx_lattice *lattice)
{
    lattice->sending_axis = send_changes(lattice, 0);
}

void hx_halo_finish(hx_lattice *lattice, int colour)
{
    for (int axis = lattice->sending_axis; axis < 3; axis = send_changes(lattice, axis + 1)) {
        double arrival = hx_halo_receive(lattice, axis);
        for (int side = 0; side < 2; side++) {
            unpack(lattice, &lattice->in[side], colour);
            /* What lies at an edge or a corner travels on in the later stages. */
            if (axis < 2 && lattice->in[side].length)
                hx_buffer_add(&lattice->changes, lattice->in[side].bytes, lattice->in[side].length);
        }
        lattice->seconds.unpack += hx_clock() - arrival;
    }
    lattice->changes.length = 0;
}

void hx_halo_exchange(hx_lattice *lattice)
{
    hx_halo_start(lattice);
    hx_halo_finish(lattice, HX_NONE);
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
    hx_halo_exchange(lattice);
}
