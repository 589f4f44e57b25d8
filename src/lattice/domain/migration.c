#include "lattice/domain/migration.h"

#include "lattice/domain/block.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/prefetch.h"
#include "lattice/domain/worklist.h"

typedef struct {
    uint64_t origin;
    hx_voxel voxel;
    int32_t tile[3]; /* the sender's */
    int32_t species;
    uint32_t mark, tag;
} migrant;

static void pack_tile(hx_lattice *lattice, hx_tile *tile, int face)
{
    hx_outbox *outbox = &tile->outboxes[face];
    int32_t shift = hx_halo_shift(lattice, face);
    for (uint32_t n = 0; n < outbox->count; n++)
        hx_table_prefetch(hx_ghosts_of(lattice, &outbox->items[n]),
                          hx_ghost_key(hx_tile_voxel(tile, outbox->items[n].place)));
    for (uint32_t n = 0; n < outbox->count; n++) {
        const hx_molecule *molecule = &outbox->items[n];
        if (molecule->place == HX_DEAD)
            continue;
        hx_voxel voxel = hx_tile_voxel(tile, molecule->place),
                 origin = hx_voxel_unpack(molecule->origin, voxel);
        hx_ghost_set(lattice, voxel, molecule, true);
        voxel.at[face / 2] += shift;
        origin.at[face / 2] += shift;
        migrant item = {
            hx_voxel_pack(origin), voxel,          {tile->index[0], tile->index[1], tile->index[2]},
            molecule->species,     molecule->mark, molecule->tag};
        hx_buffer_add(&lattice->out[face % 2], &item, sizeof item);
    }
    outbox->count = 0;
}

/* The index of the block's tiles at a face. */
static int32_t outermost(const hx_decomposition *block, int face)
{
    return face % 2 ? block->high[face / 2] - 1 : block->low[face / 2];
}

static void pack_face(hx_lattice *lattice, int face)
{
    const hx_decomposition *block = &lattice->block;
    int u = (face / 2 + 1) % 3, v = (face / 2 + 2) % 3;
    int32_t index[3];
    index[face / 2] = outermost(block, face);
    for (index[v] = block->low[v]; index[v] < block->high[v]; index[v]++)
        for (index[u] = block->low[u]; index[u] < block->high[u]; index[u]++)
            pack_tile(lattice, hx_block_tile(lattice, index), face);
}

static void unpack_face(hx_lattice *lattice, int face)
{
    const hx_buffer *received = &lattice->in[face % 2];
    const migrant *items = (const migrant *)received->bytes;
    size_t count = received->length / sizeof *items;
    for (size_t n = 0; n < count; n++)
        hx_table_prefetch(hx_ghosts_of(lattice, &(hx_molecule){.species = items[n].species}),
                          hx_ghost_key(items[n].voxel));
    for (size_t n = 0; n < count; n++) {
        migrant item = items[n];
        item.tile[face / 2] = outermost(&lattice->block, face);
        hx_tile *tile = hx_block_tile(lattice, item.tile);
        hx_molecule molecule = {hx_tile_place(tile, item.voxel), item.species, item.mark, item.tag,
                                item.origin};
        hx_ghost_set(lattice, item.voxel, &molecule, false);
        hx_outbox_add(&tile->inboxes[face], &molecule);
        hx_set_add(hx_set_of(lattice, lattice->receiving, face / 2), (uint32_t)(tile - lattice->tiles));
    }
}

static void send_migrants(hx_lattice *lattice, int axis)
{
    double start = hx_halo_clock(lattice);
    for (int face = 2 * axis; face < 2 * axis + 2; face++)
        if (lattice->block.neighbours[face] != HX_NO_RANK)
            pack_face(lattice, face);
    hx_halo_send(lattice, axis, HX_NONE, start);
}

static void receive_migrants(hx_lattice *lattice, int axis)
{
    double arrival = hx_halo_receive(lattice, axis, HX_NONE);
    for (int face = 2 * axis; face < 2 * axis + 2; face++)
        unpack_face(lattice, face);
    lattice->seconds.unpack += hx_halo_clock(lattice) - arrival;
}

typedef struct {
    hx_lattice *lattice;
    int axis;
    uint32_t count; /* of tiles on the worklist */
} stage;

static void receive(void *context, int thread, uint32_t item)
{
    (void)thread;
    const stage *present = context;
    hx_lattice *lattice = present->lattice;
    hx_tile *tile = &lattice->tiles[lattice->worklist[item]];
    if (item + 1 < present->count)
        hx_prefetch_for_arrivals(lattice, &lattice->tiles[lattice->worklist[item + 1]], present->axis);
    for (int axis = present->axis, face = 2 * axis; face < 2 * axis + 2; face++) {
        if (tile->neighbours[face] != HX_NONE) {
            hx_tile *from = &lattice->tiles[tile->neighbours[face]];
            hx_place shift = (hx_place)(from->origin[axis] - tile->origin[axis]) << 8 * axis;
            hx_tile_take_in(lattice, tile, &from->outboxes[face ^ 1], shift);
        } else if (tile->inboxes) {
            hx_tile_take_in(lattice, tile, &tile->inboxes[face], 0);
        }
    }
}

/* Lets the tiles that have arrivals on an axis collect them. Those at a border wait unless `border_too`. */
static void take_in(hx_lattice *lattice, int axis, bool border_too)
{
    hx_tile_set *receiving = hx_set_of(lattice, lattice->receiving, axis);
    uint32_t count = 0;
    for (uint32_t word = 0; word < lattice->set_words; word++) {
        uint64_t tiles = atomic_load_explicit(&receiving[word], memory_order_relaxed);
        uint64_t later =
            border_too ? 0 : atomic_load_explicit(&lattice->border_tiles[word], memory_order_relaxed);
        count = hx_worklist_add(lattice, count, word, tiles & ~later);
        atomic_store_explicit(&receiving[word], tiles & later, memory_order_relaxed);
    }
    hx_worklist_share(lattice, receive, &(stage){lattice, axis, count}, count, true);
}

void hx_migrate(hx_lattice *lattice)
{
    for (int axis = 0; axis < 3; axis++) {
        if (hx_halo_crosses(lattice, axis)) {
            send_migrants(lattice, axis);
            if (hx_world_ranks(lattice->world) > 1)
                take_in(lattice, axis, false);
            receive_migrants(lattice, axis);
        }
        take_in(lattice, axis, true);
    }
}
