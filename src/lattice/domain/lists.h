/* A tile's lists and outboxes. These functions leave occupancy alone. */
#ifndef HX_LATTICE_DOMAIN_LISTS_H
#define HX_LATTICE_DOMAIN_LISTS_H

#include "lattice/domain/levels.h"

static inline bool hx_walk_has_tags(const hx_lattice *lattice, int walk)
{
    return lattice->tracks.group_count || hx_levels_of(lattice, lattice->plan->walks[walk].region) > 1;
}

/* One molecule of a list. `species` lists the species of its walk, by slot. */
static inline hx_molecule hx_list_entry(const hx_list *list, const int *species, uint32_t index)
{
    hx_place place = list->places[index];
    return (hx_molecule){place & HX_INDICES, species[place >> 24], list->marks ? list->marks[index] : 0,
                         list->tags ? list->tags[index] : 0, list->origins ? list->origins[index] : 0};
}

static inline hx_molecule hx_list_get(const hx_lattice *lattice, const hx_tile *tile, int walk,
                                      uint32_t index)
{
    return hx_list_entry(&tile->lists[walk], lattice->chemistry.walks[walk].species, index);
}

static inline hx_handle hx_list_handle(const hx_lattice *lattice, hx_tile *tile, int walk, uint32_t index)
{
    return (hx_handle){tile, NULL, index, hx_list_get(lattice, tile, walk, index)};
}

/* Makes room for `count` molecules in all. */
void hx_list_reserve(const hx_lattice *lattice, hx_tile *tile, int walk, uint32_t count);

/* Puts a molecule that lies in the tile at the end of its list. */
void hx_list_append(hx_lattice *lattice, hx_tile *tile, const hx_molecule *molecule);

/* Shuffles the new arrivals into the list, before a sweep. If the order of a list depended on where its
 * molecules are, as it does with arrivals last, the density would become uneven. */
void hx_list_shuffle(hx_tile *tile, int walk);

/* Takes a molecule out of the counts, and leaves HX_DEAD in its entry. */
void hx_list_mark_dead(const hx_lattice *lattice, hx_tile *tile, int walk, uint32_t index);

/* Takes a molecule out, by moving the last one to its entry. */
void hx_list_remove(hx_lattice *lattice, hx_tile *tile, int walk, uint32_t index);

/* Drops the HX_DEAD entries, and moves the molecules that have left the tile to its outboxes. */
void hx_list_compact(hx_worker *worker, hx_tile *tile, int walk);

/* Like hx_list_compact(), given the indices of all such entries in rising order. */
void hx_list_compact_at(const hx_lattice *lattice, hx_tile *tile, int walk, const uint32_t *indices,
                        uint32_t count);

/* The worker's `indices`, with room for all of a list's. */
uint32_t *hx_list_scratch(hx_worker *worker, const hx_list *list);

/* The index of a random molecule of a species. The tile must have one, and its list no HX_DEAD entries. */
uint32_t hx_list_pick(const hx_lattice *lattice, hx_tile *tile, int species);

void hx_outbox_add(hx_outbox *outbox, const hx_molecule *molecule);

/* Stores a molecule in the outbox of the first face that it lies beyond, or in its list if it lies in the
 * tile. */
void hx_tile_keep(hx_lattice *lattice, hx_tile *tile, const hx_molecule *molecule);

/* Empties an outbox into a tile, as hx_tile_keep() would. Adding `shift` to a place makes it relative to that
 * tile. */
void hx_tile_take_in(hx_lattice *lattice, hx_tile *tile, hx_outbox *outbox, hx_place shift);

#endif
