/* One pass over the lattice: the eight colours in random order, and then the hand-over. */
#ifndef HX_LATTICE_PASS_H
#define HX_LATTICE_PASS_H

#include "lattice/engine.h"

/* Does what lattice->pass says. */
void hx_pass_run(hx_lattice *lattice);

/* Shares items among the team, unless the pass is too small to gain by it. */
void hx_pass_share(hx_lattice *lattice, hx_task *task, void *context, uint32_t items);

/* Adds the tiles of one word of a set to the agenda, which has `count`, and returns the new count. */
static inline uint32_t hx_agenda_add(hx_lattice *lattice, uint32_t count, uint32_t word, uint64_t tiles)
{
    for (; tiles; tiles &= tiles - 1)
        lattice->agenda[count++] = 64 * word + (uint32_t)__builtin_ctzll(tiles);
    return count;
}

/* The worker of a member of the team, at the start of a turn of one of this rank's tiles. */
static inline hx_worker *hx_turn_begin(hx_lattice *lattice, int member, uint32_t local)
{
    hx_worker *worker = &lattice->workers[member];
    worker->tile = &lattice->tiles[local];
    worker->earlier_victims = worker->victim_count;
    worker->sketched = false;
    return worker;
}

#endif
