/* The worklist names the tiles that the threads are about to work on. A tile's turn is one such piece of
 * work. */
#ifndef HX_LATTICE_DOMAIN_WORKLIST_H
#define HX_LATTICE_DOMAIN_WORKLIST_H

#include "lattice/engine.h"

/* Before a pass. Times spells of small passes with and without threads, to find which is faster. That changes
 * no result. */
void hx_worklist_review(hx_lattice *lattice);

/* Shares items among the threads, unless the pass is too small to gain by it. Items are `light` if they take
 * far less than a turn. */
void hx_worklist_share(hx_lattice *lattice, hx_task *task, void *context, uint32_t items, bool light);

/* Adds the tiles of one word of a set to the worklist, whose length is `count`. Returns the new length. */
static inline uint32_t hx_worklist_add(hx_lattice *lattice, uint32_t count, uint32_t word, uint64_t tiles)
{
    for (; tiles; tiles &= tiles - 1)
        lattice->worklist[count++] = 64 * word + (uint32_t)__builtin_ctzll(tiles);
    return count;
}

/* Starts a thread's turn on one of this rank's tiles, and returns the thread's worker. */
static inline hx_worker *hx_turn_begin(hx_lattice *lattice, int thread, uint32_t local)
{
    hx_worker *worker = &lattice->workers[thread];
    worker->tile = &lattice->tiles[local];
    worker->earlier_removals = worker->removal_count;
    worker->filter_built = false;
    return worker;
}

/* Calls `task` for every tile, one colour after another. The item is the tile's index in lattice->tiles. */
void hx_each_tile_by_colour(hx_lattice *lattice, hx_task *task, void *context);

#endif
