#include "lattice/lists.h"

#include "base/memory.h"

#include <string.h>

static uint32_t local_number(const hx_lattice *lattice, const hx_tile *tile)
{
    return (uint32_t)(tile - lattice->tiles);
}

void hx_list_reserve(const hx_lattice *lattice, hx_tile *tile, int walk, uint32_t count)
{
    hx_list *list = &tile->lists[walk];
    if (count <= list->capacity)
        return;
    uint32_t capacity = (count + count / 8 + HX_LANES) / HX_LANES * HX_LANES;
    list->places = hx_resize(list->places, capacity, sizeof *list->places);
    memset(list->places + list->capacity, 0, (capacity - list->capacity) * sizeof *list->places);
    if (lattice->chemistry.marks)
        list->marks = hx_resize(list->marks, capacity, sizeof *list->marks);
    if (lattice->chemistry.gaits[walk].tracked)
        list->origins = hx_resize(list->origins, capacity, sizeof *list->origins);
    list->capacity = capacity;
}

static inline void copy_entry(hx_list *list, uint32_t to, uint32_t from)
{
    list->places[to] = list->places[from];
    if (list->marks)
        list->marks[to] = list->marks[from];
    if (list->origins)
        list->origins[to] = list->origins[from];
}

/* The entry that was at `index` goes to the end. */
static inline void insert(hx_lattice *lattice, hx_tile *tile, const hx_molecule *molecule, bool mix)
{
    const hx_kind *kind = &lattice->chemistry.kinds[molecule->species];
    hx_list *list = &tile->lists[kind->walk];
    if (list->count == list->capacity)
        hx_list_reserve(lattice, tile, kind->walk, list->count + 1);
    if (list->count == 0)
        hx_set_add(hx_set_of(lattice, lattice->busy, kind->walk), local_number(lattice, tile));
    uint32_t index = mix ? hx_random_below(&tile->random, list->count + 1) : list->count;
    copy_entry(list, list->count++, index);
    list->places[index] = molecule->place | kind->slot;
    if (list->marks)
        list->marks[index] = molecule->mark;
    if (list->origins)
        list->origins[index] = molecule->origin;
    tile->counts[molecule->species]++;
}

void hx_list_append(hx_lattice *lattice, hx_tile *tile, const hx_molecule *molecule)
{
    insert(lattice, tile, molecule, false);
}

#define SWAP(type, array, a, b)                                                                              \
    do {                                                                                                     \
        type held = (array)[a];                                                                              \
        (array)[a] = (array)[b];                                                                             \
        (array)[b] = held;                                                                                   \
    } while (0)

void hx_list_mix(hx_tile *tile, int walk, uint32_t first)
{
    hx_list *list = &tile->lists[walk];
    for (uint32_t index = first; index < list->count; index++) {
        uint32_t other = hx_random_below(&tile->random, index + 1);
        SWAP(hx_place, list->places, index, other);
        if (list->marks)
            SWAP(uint32_t, list->marks, index, other);
        if (list->origins)
            SWAP(uint64_t, list->origins, index, other);
    }
}

void hx_list_strike(const hx_lattice *lattice, hx_tile *tile, int walk, uint32_t index)
{
    hx_place *place = &tile->lists[walk].places[index];
    if (*place != HX_DEAD)
        tile->counts[lattice->chemistry.gaits[walk].species[*place >> 24]]--;
    *place = HX_DEAD;
}

void hx_list_remove(hx_lattice *lattice, hx_tile *tile, int walk, uint32_t index)
{
    hx_list *list = &tile->lists[walk];
    hx_list_strike(lattice, tile, walk, index);
    copy_entry(list, index, --list->count);
    if (list->count == 0) {
        uint32_t number = local_number(lattice, tile);
        atomic_fetch_and_explicit(&hx_set_of(lattice, lattice->busy, walk)[number / 64],
                                  ~(UINT64_C(1) << number % 64), memory_order_relaxed);
    }
}

void hx_outbox_add(hx_outbox *outbox, const hx_molecule *molecule)
{
    if (outbox->count == outbox->capacity) {
        outbox->capacity += outbox->capacity / 2 + 4;
        outbox->items = hx_resize(outbox->items, outbox->capacity, sizeof *outbox->items);
    }
    outbox->items[outbox->count++] = *molecule;
}

static inline void post(hx_lattice *lattice, hx_tile *tile, const hx_molecule *molecule)
{
    int face = hx_zone_face(tile->bounds, molecule->place);
    if (tile->outboxes[face].count == 0 && tile->neighbours[face] != HX_NONE)
        hx_set_add(hx_set_of(lattice, lattice->awaited, face / 2), (uint32_t)tile->neighbours[face]);
    hx_outbox_add(&tile->outboxes[face], molecule);
}

void hx_tile_keep(hx_lattice *lattice, hx_tile *tile, const hx_molecule *molecule, bool mix)
{
    if (hx_zone_hold(tile->bounds, molecule->place))
        insert(lattice, tile, molecule, mix);
    else
        post(lattice, tile, molecule);
}

void hx_list_tidy(hx_worker *worker, hx_tile *tile, int walk)
{
    hx_lattice *lattice = worker->lattice;
    const hx_list *list = &tile->lists[walk];
    if (worker->index_capacity < list->capacity) {
        worker->index_capacity = list->capacity;
        worker->indices = hx_resize(worker->indices, list->capacity + HX_LANES, sizeof *worker->indices);
    }
    for (uint32_t n = lattice->kernel->outside(list->places, list->count, tile->bounds, worker->indices);
         n-- > 0;) {
        hx_molecule molecule = hx_list_get(lattice, tile, walk, worker->indices[n]);
        if (molecule.place != HX_DEAD)
            post(lattice, tile, &molecule);
        hx_list_remove(lattice, tile, walk, worker->indices[n]);
    }
}

uint32_t hx_list_pick(const hx_lattice *lattice, hx_tile *tile, int species)
{
    enum { SCANS_A_DRAW = 16 };
    const hx_kind *kind = &lattice->chemistry.kinds[species];
    const hx_list *list = &tile->lists[kind->walk];
    uint32_t index = 0;
    if (tile->counts[species] >= SCANS_A_DRAW) {
        do
            index = hx_random_below(&tile->random, list->count);
        while ((list->places[index] ^ kind->slot) >> 24);
        return index;
    }
    for (uint32_t skip = hx_random_below(&tile->random, tile->counts[species]);; index++)
        if (!((list->places[index] ^ kind->slot) >> 24) && skip-- == 0)
            return index;
}
