#include "lattice/domain/lists.h"

#include "base/assertion.h"
#include "base/memory.h"

#include <string.h>

static uint32_t local_number(const hx_lattice *lattice, const hx_tile *tile)
{
    return (uint32_t)(tile - lattice->tiles);
}

__attribute__((noinline)) void hx_list_reserve(const hx_lattice *lattice, hx_tile *tile, int walk,
                                               uint32_t count)
{
    hx_list *list = &tile->lists[walk];
    if (count <= list->capacity)
        return;
    uint32_t capacity = (count + count / 8 + HX_LANES) / HX_LANES * HX_LANES;
    list->places = hx_resize(list->places, capacity, sizeof *list->places);
    memset(list->places + list->capacity, 0, (capacity - list->capacity) * sizeof *list->places);
    if (lattice->chemistry.marks)
        list->marks = hx_resize(list->marks, capacity, sizeof *list->marks);
    if (hx_walk_has_tags(lattice, walk))
        list->tags = hx_resize(list->tags, capacity, sizeof *list->tags);
    if (lattice->chemistry.walks[walk].tracked)
        list->origins = hx_resize(list->origins, capacity, sizeof *list->origins);
    list->capacity = capacity;
}

static inline void copy_entry(hx_list *list, uint32_t to, uint32_t from)
{
    list->places[to] = list->places[from];
    if (list->marks)
        list->marks[to] = list->marks[from];
    if (list->tags)
        list->tags[to] = list->tags[from];
    if (list->origins)
        list->origins[to] = list->origins[from];
}

static inline __attribute__((always_inline)) void insert(hx_lattice *lattice, hx_tile *tile,
                                                         hx_molecule molecule)
{
    const hx_species_chemistry *kind = &lattice->chemistry.kinds[molecule.species];
    hx_list *list = &tile->lists[kind->walk];
    HX_ASSERT(hx_zone_holds(tile->bounds, molecule.place));
    if (list->count == list->capacity)
        hx_list_reserve(lattice, tile, kind->walk, list->count + 1);
    if (list->count == 0)
        hx_set_add(hx_set_of(lattice, lattice->populated, kind->walk), local_number(lattice, tile));
    uint32_t index = list->count++;
    list->places[index] = molecule.place | kind->slot;
    if (list->marks)
        list->marks[index] = molecule.mark;
    if (list->tags)
        list->tags[index] = molecule.tag;
    if (list->origins)
        list->origins[index] = molecule.origin;
    tile->counts[molecule.species]++;
    tile->revision++;
}

void hx_list_append(hx_lattice *lattice, hx_tile *tile, const hx_molecule *molecule)
{
    insert(lattice, tile, *molecule);
}

#define SWAP(type, array, a, b)                                                                              \
    do {                                                                                                     \
        type held = (array)[a];                                                                              \
        (array)[a] = (array)[b];                                                                             \
        (array)[b] = held;                                                                                   \
    } while (0)

void hx_list_shuffle(hx_tile *tile, int walk)
{
    const hx_list list = tile->lists[walk];
    for (uint32_t index = list.shuffled; index < list.count; index++) {
        uint32_t other = hx_random_below(&tile->random, index + 1);
        SWAP(hx_place, list.places, index, other);
        if (list.marks)
            SWAP(uint32_t, list.marks, index, other);
        if (list.tags)
            SWAP(uint32_t, list.tags, index, other);
        if (list.origins)
            SWAP(uint64_t, list.origins, index, other);
    }
    tile->lists[walk].shuffled = list.count;
}

void hx_list_mark_dead(const hx_lattice *lattice, hx_tile *tile, int walk, uint32_t index)
{
    hx_place *place = &tile->lists[walk].places[index];
    HX_ASSERT(index < tile->lists[walk].count && *place != HX_DEAD);
    tile->counts[lattice->chemistry.walks[walk].species[*place >> 24]]--;
    *place = HX_DEAD;
    tile->revision++;
}

static void note_shorter(const hx_lattice *lattice, const hx_tile *tile, int walk)
{
    hx_list *list = &tile->lists[walk];
    list->shuffled = list->shuffled < list->count ? list->shuffled : list->count;
    uint32_t number = local_number(lattice, tile);
    if (list->count == 0)
        atomic_fetch_and_explicit(&hx_set_of(lattice, lattice->populated, walk)[number / 64],
                                  ~(UINT64_C(1) << number % 64), memory_order_relaxed);
}

void hx_list_remove(hx_lattice *lattice, hx_tile *tile, int walk, uint32_t index)
{
    hx_list *list = &tile->lists[walk];
    hx_list_mark_dead(lattice, tile, walk, index);
    copy_entry(list, index, --list->count);
    note_shorter(lattice, tile, walk);
}

static void grow_outbox(hx_outbox *outbox)
{
    outbox->capacity += outbox->capacity / 2 + 4;
    outbox->items = hx_resize(outbox->items, outbox->capacity, sizeof *outbox->items);
}

static inline void add_to_outbox(hx_outbox *outbox, hx_molecule molecule)
{
    if (outbox->count == outbox->capacity)
        grow_outbox(outbox);
    /* Copied field by field, because one wide load would stall on the narrow stores that made the
     * molecule. */
    hx_molecule *item = &outbox->items[outbox->count++];
    item->place = molecule.place;
    item->species = molecule.species;
    item->mark = molecule.mark;
    item->tag = molecule.tag;
    item->origin = molecule.origin;
}

void hx_outbox_add(hx_outbox *outbox, const hx_molecule *molecule)
{
    add_to_outbox(outbox, *molecule);
}

/* Records that the neighbouring tiles have molecules to collect. `faces` has a bit for each face. */
static void notify_neighbours(const hx_lattice *lattice, const hx_tile *tile, unsigned faces)
{
    for (; faces; faces &= faces - 1) {
        int face = __builtin_ctz(faces);
        if (tile->neighbours[face] != HX_NONE)
            hx_set_add(hx_set_of(lattice, lattice->receiving, face / 2), (uint32_t)tile->neighbours[face]);
    }
}

/* Returns the bit of the face whose outbox took the molecule, or 0 if a list did. */
static inline unsigned keep(hx_lattice *lattice, hx_tile *tile, hx_zone own, hx_molecule molecule)
{
    int face = hx_zone_face(own, molecule.place);
    if (face < 0) {
        insert(lattice, tile, molecule);
        return 0;
    }
    add_to_outbox(&tile->outboxes[face], molecule);
    return 1U << face;
}

void hx_tile_keep(hx_lattice *lattice, hx_tile *tile, const hx_molecule *molecule)
{
    notify_neighbours(lattice, tile, keep(lattice, tile, tile->bounds, *molecule));
}

__attribute__((flatten)) void hx_tile_take_in(hx_lattice *lattice, hx_tile *tile, hx_outbox *outbox,
                                              hx_place shift)
{
    const hx_zone own = tile->bounds;
    unsigned faces = 0;
    for (const hx_molecule *item = outbox->items, *end = item ? item + outbox->count : item; item != end;
         item++)
        if (item->place != HX_DEAD)
            faces |=
                keep(lattice, tile, own,
                     (hx_molecule){item->place + shift, item->species, item->mark, item->tag, item->origin});
    outbox->count = 0;
    notify_neighbours(lattice, tile, faces);
}

uint32_t *hx_list_scratch(hx_worker *worker, const hx_list *list)
{
    if (worker->index_capacity < list->capacity) {
        worker->index_capacity = list->capacity;
        worker->indices = hx_resize(worker->indices, list->capacity + HX_LANES, sizeof *worker->indices);
    }
    return worker->indices;
}

void hx_list_compact_at(const hx_lattice *lattice, hx_tile *tile, int walk, const uint32_t *indices,
                        uint32_t count)
{
    const hx_zone own = tile->bounds;
    hx_list list = tile->lists[walk];
    const int *species = lattice->chemistry.walks[walk].species;
    uint32_t *counts = tile->counts;
    unsigned faces = 0;
    for (uint32_t n = count; n-- > 0;) {
        hx_molecule molecule = hx_list_entry(&list, species, indices[n]);
        copy_entry(&list, indices[n], --list.count);
        int face = hx_zone_face(own, molecule.place);
        if (molecule.place == HX_DEAD || face < 0)
            continue;
        counts[molecule.species]--;
        add_to_outbox(&tile->outboxes[face], molecule);
        faces |= 1U << face;
    }
    tile->lists[walk].count = list.count;
    notify_neighbours(lattice, tile, faces);
    note_shorter(lattice, tile, walk);
}

void hx_list_compact(hx_worker *worker, hx_tile *tile, int walk)
{
    const hx_list *list = &tile->lists[walk];
    uint32_t *indices = hx_list_scratch(worker, list);
    hx_list_compact_at(worker->lattice, tile, walk, indices,
                       worker->lattice->kernel->outside(list->places, list->count, tile->bounds, indices));
}

uint32_t hx_list_pick(const hx_lattice *lattice, hx_tile *tile, int species)
{
    enum { SCANS_A_DRAW = 16 };
    const hx_species_chemistry *kind = &lattice->chemistry.kinds[species];
    const hx_list *list = &tile->lists[kind->walk];
    uint32_t index = 0;
    HX_ASSERT(tile->counts[species] > 0);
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
