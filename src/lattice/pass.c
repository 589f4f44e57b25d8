#include "lattice/pass.h"

#include "lattice/diffusion/locking.h"
#include "lattice/diffusion/sweep.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/migration.h"
#include "lattice/domain/removal.h"
#include "lattice/domain/sparse_tile.h"
#include "lattice/domain/worklist.h"
#include "lattice/reaction/decay.h"
#include "lattice/reaction/inflow.h"
#include "lattice/transport/flows.h"
#include "lattice/transport/transport.h"

enum { COLOUR_ORDERS = 40320 };

static uint64_t word_of(const hx_lattice *lattice, hx_tile_set *sets, int which, uint32_t word)
{
    return atomic_load_explicit(&hx_set_of(lattice, sets, which)[word], memory_order_relaxed);
}

/* One word of the set of tiles that have something to do in this pass. */
static uint64_t tiles_with_work(const hx_lattice *lattice, uint32_t word)
{
    const hx_pass *pass = &lattice->pass;
    uint64_t tiles = 0;
    for (int n = 0; n < pass->walk_count; n++)
        tiles |= word_of(lattice, lattice->populated, pass->walks[n], word);
    if (pass->reaction_span == 0)
        return tiles;
    for (int walk = 0; walk < lattice->plan->walk_count; walk++)
        if (lattice->chemistry.walks[walk].decays)
            tiles |= word_of(lattice, lattice->populated, walk, word);
    return tiles | word_of(lattice, lattice->source_tiles, 0, word);
}

static void take_turn(void *context, int thread, uint32_t item)
{
    hx_lattice *lattice = context;
    const hx_pass *pass = &lattice->pass;
    hx_worker *worker = hx_turn_begin(lattice, thread, lattice->worklist[item]);
    worker->following = item + 1 < lattice->turn_count ? &lattice->tiles[lattice->worklist[item + 1]] : NULL;
    if (thread == 0 && lattice->at_border)
        hx_exchange_nudge(lattice->world);
    if (worker->tile->sparse.region != HX_NONE)
        hx_sparse_review(worker);
    if (pass->reaction_span > 0)
        hx_decay_round(worker, pass->reaction_span);
    /* The walk that goes first meets a few more molecules at the tile's faces: those that have come in, and
     * those that have yet to leave. To cancel that bias, the order is reversed half of the time. */
    bool backwards = pass->walk_count > 1 && hx_random_word(&worker->tile->random) & 1;
    for (int n = 0; n < pass->walk_count; n++) {
        int walk = pass->walks[backwards ? pass->walk_count - 1 - n : n];
        if (worker->tile->lists[walk].count && !hx_locking_takes(lattice, walk))
            hx_sweep(worker, walk);
    }
    if (pass->reaction_span > 0 && worker->tile->inlets)
        hx_inflow_round(worker, pass->reaction_span);
    if (pass->reaction_span > 0 && lattice->transport)
        hx_flow_round(worker, pass->reaction_span);
}

static void finish_colour(hx_lattice *lattice, int colour)
{
    hx_removal_drop_ghosts(lattice);
    hx_halo_finish(lattice, colour);
    hx_removal_apply(lattice);
}

/* Fills the worklist with a colour's tiles that have work, and returns its length. */
static uint32_t list_turns(hx_lattice *lattice, int colour, bool at_border, bool interior)
{
    uint32_t count = 0;
    for (uint32_t word = 0; word < lattice->set_words; word++) {
        uint64_t seen = word_of(lattice, lattice->border_tiles, 0, word);
        uint64_t wanted = (at_border ? seen : 0) | (interior ? ~seen : 0);
        count = hx_worklist_add(lattice, count, word,
                                lattice->active_tiles[word] & wanted &
                                    word_of(lattice, lattice->coloured, colour, word));
    }
    return lattice->turn_count = count;
}

static void run_colour(hx_lattice *lattice, int colour)
{
    const hx_pass *pass = &lattice->pass;
    /* Tiles at a border go first, so that their changes travel to the neighbours while the other tiles work.
     * On a single rank with periodic walls nothing travels, so all tiles go together. */
    bool early = lattice->at_border && hx_world_ranks(lattice->world) > 1;
    uint32_t count = list_turns(lattice, colour, true, !early);
    if (count == 0 && !lattice->at_border)
        return;
    hx_worklist_share(lattice, take_turn, lattice, count, false);
    hx_halo_start(lattice, colour);
    if (early)
        hx_worklist_share(lattice, take_turn, lattice, list_turns(lattice, colour, false, true), false);
    finish_colour(lattice, colour);
    for (int n = 0; n < pass->walk_count && lattice->locking; n++) {
        int walk = pass->walks[pass->number % 2 ? pass->walk_count - 1 - n : n];
        if (hx_locking_takes(lattice, walk)) {
            hx_locking_sweep(lattice, walk, list_turns(lattice, colour, true, true));
            hx_halo_start(lattice, colour);
            finish_colour(lattice, colour);
        }
    }
}

void hx_pass_run(hx_lattice *lattice)
{
    if (lattice->worker_count > 1)
        hx_worklist_review(lattice);
    if (lattice->transport)
        hx_transport_update(lattice);
    /* Molecules change tile only at the end of the pass, so a tile that is idle now stays idle. */
    for (uint32_t word = 0; word < lattice->set_words; word++)
        lattice->active_tiles[word] = tiles_with_work(lattice, word);
    if (hx_tiling_total(&lattice->tiling) == 1) {
        run_colour(lattice, 0);
        return;
    }
    hx_random random = hx_random_stream(lattice->keys[HX_FOR_COLOURS], lattice->pass.number, 0);
    uint32_t order = hx_random_below(&random, COLOUR_ORDERS);
    int colours[HX_COLOURS] = {0, 1, 2, 3, 4, 5, 6, 7};
    /* Colours that no tile of any rank has need no turn, and above all no messages. */
    const int32_t *counts = lattice->tiling.counts;
    int unused = hx_tile_colour((int32_t[]){counts[0] == 1, counts[1] == 1, counts[2] == 1});
#pragma GCC unroll 8
    for (uint32_t left = HX_COLOURS; left > 0; order /= left--) {
        if (!(colours[order % left] & unused))
            run_colour(lattice, colours[order % left]);
        colours[order % left] = colours[left - 1];
    }
    hx_migrate(lattice);
}
