#include "lattice/domain/halo.h"

#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/removal.h"

enum { STRIP = HX_CONSUMED + 1, STRIP_VOXELS = 32, REGIONS = UINT8_MAX + 1 };

/* A change of one voxel, or a strip. A strip gives the bits of a row of voxels, from this one on, in `mark`.
 * In place of a species it has length * REGIONS + region. */
typedef struct {
    uint64_t key;              /* hx_ghost_key() of the voxel */
    uint32_t species_and_kind; /* 4 * (species + tag) + kind */
    uint32_t mark;
} change;

/* Where up to `count` more changes can be written. Buffers hold nothing else, so they stay aligned. */
static inline change *room_for(hx_buffer *buffer, size_t count)
{
    if (buffer->length + count * sizeof(change) >= buffer->capacity)
        hx_buffer_reserve(buffer, count * sizeof(change));
    return (change *)(buffer->bytes + buffer->length);
}

static inline void end_at(hx_buffer *buffer, const change *end)
{
    buffer->length = (size_t)((const char *)end - buffer->bytes);
}

static inline uint64_t origin_key(const hx_tile *tile)
{
    return hx_ghost_key(hx_tile_voxel(tile, 0));
}

static inline void write_change(change *item, uint64_t origin, hx_change_kind kind, hx_molecule molecule)
{
    uint64_t place = molecule.place;
    item->key = origin + (place & 0xff) + ((place & 0xff00) << (HX_INDEX_BITS - 8)) +
                ((place & 0xff0000) << (2 * HX_INDEX_BITS - 16));
    item->species_and_kind = 4 * ((uint32_t)molecule.species + molecule.tag) + kind;
    item->mark = molecule.mark;
}

void hx_halo_record(hx_worker *worker, hx_change_kind kind, const hx_molecule *molecule)
{
    change *item = room_for(&worker->changes, 1);
    write_change(item, origin_key(worker->tile), kind, *molecule);
    end_at(&worker->changes, item + 1);
}

/* The processor cannot predict whether a lane moved, or whether a neighbour can see it. So every change is
 * written, and then kept or overwritten without a branch. */
void hx_halo_note_lanes(hx_worker *worker, const uint32_t *lanes, uint32_t count)
{
    const hx_tile *tile = worker->tile;
    const hx_zone interior = tile->interior;
    const uint64_t origin = origin_key(tile);
    const hx_list list = tile->lists[worker->walk];
    const int *species = worker->lattice->chemistry.walks[worker->walk].species;
    change *item = room_for(&worker->changes, 2 * (size_t)count);
    for (uint32_t n = 0; n < count; n++) {
        hx_molecule molecule = hx_list_entry(&list, species, worker->first_lane + lanes[n]);
        bool moved = hx_lane_in(&worker->batch.moves, lanes[n]);
        write_change(item, origin, HX_VACATED, molecule);
        item += moved & !hx_zone_holds(interior, molecule.place);
        molecule.place = worker->batch.target[lanes[n]];
        write_change(item, origin, HX_ENTERED, molecule);
        item += moved & !hx_zone_holds(interior, molecule.place);
    }
    end_at(&worker->changes, item);
}

/* Strips run along x, so they are not used in a tile that has a neighbouring rank on that axis. */
bool hx_halo_prefers_strips(const hx_worker *worker)
{
    enum { FEWEST_VOXELS = 40 }; /* for each molecule; in an emptier tile the moves take fewer bytes */
    const hx_tile *tile = worker->tile;
    return tile->at_border && !worker->lattice->chemistry.walks[worker->walk].is_partner &&
           hx_place_index(tile->interior.low, 0) < hx_place_index(tile->bounds.low, 0) &&
           hx_place_index(tile->interior.last, 0) > hx_place_index(tile->bounds.last, 0) &&
           !tile->sparse.now &&
           (uint64_t)tile->lists[worker->walk].count * FEWEST_VOXELS > hx_box_voxels(&tile->box);
}

static void note_row(hx_worker *worker, int region, hx_place first, int32_t length)
{
    change *item = room_for(&worker->changes, (size_t)length / STRIP_VOXELS + 1);
    for (; length > 0; length -= STRIP_VOXELS, first += STRIP_VOXELS) {
        uint32_t count = length < STRIP_VOXELS ? (uint32_t)length : STRIP_VOXELS;
        hx_voxel voxel = hx_tile_voxel(worker->tile, first);
        *item++ = (change){hx_ghost_key(voxel), 4 * (count * REGIONS + (uint32_t)region) + STRIP,
                           hx_occupancy_strip(worker->lattice, region, voxel, count)};
    }
    end_at(&worker->changes, item);
}

void hx_halo_note_strips(hx_worker *worker, int region)
{
    const hx_tile *tile = worker->tile;
    hx_place low = tile->bounds.low - hx_place_pack(1, 1, 1),
             last = tile->bounds.last + hx_place_pack(1, 1, 1);
    for (int32_t k = hx_place_index(low, 2); k <= hx_place_index(last, 2); k++)
        for (int32_t j = hx_place_index(low, 1); j <= hx_place_index(last, 1); j++) {
            hx_place first = hx_place_pack(hx_place_index(low, 0), j, k);
            if (!hx_zone_holds(tile->interior, first))
                note_row(worker, region, first, hx_place_index(last - low, 0) + 1);
        }
}

/* Appends what the workers have noted to the changes that are to be sent. */
static void gather(hx_lattice *lattice)
{
    for (hx_worker *worker = lattice->workers; worker != lattice->workers + lattice->worker_count; worker++) {
        if (lattice->changes.length == 0) {
            hx_buffer emptied = lattice->changes;
            lattice->changes = worker->changes;
            worker->changes = emptied;
        } else if (worker->changes.length) {
            hx_buffer_add(&lattice->changes, worker->changes.bytes, worker->changes.length);
        }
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

/* A block starts with even tiles and ends with odd ones, so a colour's changes go only one way on each
 * axis. */
static int destination_rank(const hx_lattice *lattice, int face, int colour)
{
    return colour == HX_NONE || (colour >> face / 2 & 1) == face % 2 ? lattice->block.neighbours[face]
                                                                     : HX_NO_RANK;
}

static int source_rank(const hx_lattice *lattice, int face, int colour)
{
    return destination_rank(lattice, face, colour == HX_NONE ? HX_NONE : HX_COLOURS - 1 - colour);
}

void hx_halo_send(hx_lattice *lattice, int axis, int colour, double packing_since)
{
    const int ranks[2] = {destination_rank(lattice, 2 * axis, colour),
                          destination_rank(lattice, 2 * axis + 1, colour)};
    double start = hx_halo_clock(lattice);
    hx_exchange_start(lattice->world, ranks, lattice->out, &lattice->traffic);
    lattice->seconds.pack += start - packing_since;
    lattice->seconds.mpi += hx_halo_clock(lattice) - start;
}

double hx_halo_receive(hx_lattice *lattice, int axis, int colour)
{
    const int ranks[2] = {source_rank(lattice, 2 * axis, colour), source_rank(lattice, 2 * axis + 1, colour)};
    double start = hx_halo_clock(lattice);
    hx_exchange_finish(lattice->world, ranks, lattice->in);
    double end = hx_halo_clock(lattice);
    lattice->seconds.mpi += end - start;
    return end;
}

static void pack_face(hx_lattice *lattice, int face)
{
    int axis = face / 2, side = face % 2;
    uint64_t shift = (uint64_t)hx_halo_shift(lattice, face) << HX_INDEX_BITS * axis;
    int32_t reach = lattice->tiling.reach;
    int32_t first = (side ? lattice->box.high[axis] : lattice->box.low[axis]) - reach;
    size_t count = lattice->changes.length / sizeof(change);
    const change *all = (const change *)lattice->changes.bytes;
    change *item = room_for(&lattice->out[side], count);
    for (size_t n = 0; n < count; n++) {
        int32_t index = hx_ghost_index(all[n].key, axis);
        *item = all[n];
        item->key = all[n].key + shift;
        item += (uint32_t)(index - first) < 2 * (uint32_t)reach;
    }
    end_at(&lattice->out[side], item);
}

/* Where a change of one voxel will be written. It is worked out and prefetched some changes ahead. */
typedef struct {
    uint32_t *word, bit;
    bool ghost; /* the change leaves a ghost at the voxel */
    hx_table *ghosts;
} destination;

static inline void prepare(const hx_lattice *lattice, const change *item, destination *ready)
{
    uint32_t identity = item->species_and_kind / 4;
    const hx_species_chemistry *kind = &lattice->chemistry.kinds[identity & lattice->tag_layout.species_mask];
    int level = hx_tag_level(lattice, identity);
    if (level)
        hx_level_note_use(lattice, kind->region, level);
    hx_layer *layer = &lattice->layers[hx_layer_at(lattice, kind->region, level)];
    ready->word = &layer->words[hx_occupancy_locate(lattice, hx_ghost_voxel(item->key), &ready->bit)];
    ready->ghost = kind->is_partner & (item->species_and_kind % 4 == HX_ENTERED);
    ready->ghosts = &layer->ghosts;
    __builtin_prefetch(ready->word, 1);
    hx_table_prefetch(&layer->ghosts, item->key);
}

static inline void apply(hx_lattice *lattice, const change *item, const destination *ready, int colour)
{
    uint32_t species = item->species_and_kind / 4, kind = item->species_and_kind % 4;
    if (kind == STRIP) {
        hx_occupancy_set_strip(lattice, (int)(species % REGIONS), hx_ghost_voxel(item->key),
                               species / REGIONS, item->mark);
        return;
    }
    hx_write_bit(ready->word, ready->bit, kind == HX_ENTERED);
    hx_table_set(ready->ghosts, item->key, hx_ghost_value(species, item->mark), ready->ghost);
    if (kind == HX_CONSUMED) {
        hx_molecule molecule = hx_ghost_molecule(lattice, hx_ghost_value(species, item->mark));
        hx_removal_defer_remote(lattice, hx_ghost_voxel(item->key), &molecule, colour);
    }
}

static void unpack(hx_lattice *lattice, const hx_buffer *received, int colour)
{
    enum { AT_ONCE = 32 };
    const change *items = (const change *)received->bytes;
    destination ready[AT_ONCE];
    for (size_t left = received->length / sizeof(change), count; left; left -= count, items += count) {
        count = left < AT_ONCE ? left : AT_ONCE;
        for (size_t n = 0; n < count; n++)
            if (items[n].species_and_kind % 4 != STRIP)
                prepare(lattice, &items[n], &ready[n]);
        for (size_t n = 0; n < count; n++)
            apply(lattice, &items[n], &ready[n], colour);
    }
}

bool hx_halo_crosses(const hx_lattice *lattice, int axis)
{
    const int *neighbours = &lattice->block.neighbours[2 * (size_t)axis];
    return neighbours[0] != HX_NO_RANK || neighbours[1] != HX_NO_RANK;
}

static bool any_rank(int (*rank_at)(const hx_lattice *lattice, int face, int colour),
                     const hx_lattice *lattice, int axis, int colour)
{
    return rank_at(lattice, 2 * axis, colour) != HX_NO_RANK ||
           rank_at(lattice, 2 * axis + 1, colour) != HX_NO_RANK;
}

/* Starts the first stage from `axis` on, and returns its axis, or 3 if there is none. */
static int send_changes(hx_lattice *lattice, int axis, int colour)
{
    while (axis < 3 && !hx_halo_crosses(lattice, axis))
        axis++;
    if (axis == 3)
        return axis;
    gather(lattice);
    if (!any_rank(destination_rank, lattice, axis, colour))
        return axis;
    double start = hx_halo_clock(lattice);
    for (int face = 2 * axis; face < 2 * axis + 2; face++)
        if (destination_rank(lattice, face, colour) != HX_NO_RANK)
            pack_face(lattice, face);
    hx_halo_send(lattice, axis, colour, start);
    return axis;
}

void hx_halo_start(hx_lattice *lattice, int colour)
{
    lattice->sending_axis = send_changes(lattice, 0, colour);
}

void hx_halo_finish(hx_lattice *lattice, int colour)
{
    for (int axis = lattice->sending_axis; axis < 3; axis = send_changes(lattice, axis + 1, colour)) {
        if (!any_rank(source_rank, lattice, axis, colour))
            continue;
        double arrival = hx_halo_receive(lattice, axis, colour);
        for (int side = 0; side < 2; side++) {
            unpack(lattice, &lattice->in[side], colour);
            /* What lies at an edge or a corner travels on in the later stages. */
            if (axis < 2 && lattice->in[side].length)
                hx_buffer_add(&lattice->changes, lattice->in[side].bytes, lattice->in[side].length);
        }
        lattice->seconds.unpack += hx_halo_clock(lattice) - arrival;
    }
    lattice->changes.length = 0;
}

void hx_halo_exchange(hx_lattice *lattice)
{
    hx_halo_start(lattice, HX_NONE);
    hx_halo_finish(lattice, HX_NONE);
}

void hx_halo_announce(hx_lattice *lattice)
{
    hx_worker *worker = lattice->workers;
    for (uint32_t local = 0; local < lattice->tile_count; local++) {
        hx_tile *tile = worker->tile = &lattice->tiles[local];
        for (int walk = 0; walk < lattice->plan->walk_count && tile->at_border; walk++)
            for (uint32_t index = 0; index < tile->lists[walk].count; index++) {
                hx_molecule molecule = hx_list_get(lattice, tile, walk, index);
                hx_halo_note(worker, HX_ENTERED, &molecule);
            }
    }
    hx_halo_exchange(lattice);
}
