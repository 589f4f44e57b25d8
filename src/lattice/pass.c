#include "lattice/pass.h"

#include "lattice/diffusion/locking.h"
#include "lattice/diffusion/sweep.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/migration.h"
#include "lattice/domain/partners.h"
#include "lattice/domain/sparse_tile.h"
#include "lattice/reaction/decay.h"

enum { FEWEST_SHARED_HOPS = 6000, COLOUR_ORDERS = 40320 };

void hx_pass_share(hx_lattice *lattice, hx_task *task, void *context, uint32_t items)
{
    if (lattice->pass.molecules >= FEWEST_SHARED_HOPS)
        hx_team_share(lattice->team, task, context, items);
    else
        for (uint32_t item = 0; item < items; item++)
            task(context, 0, item);
}

static uint64_t word_of(const hx_lattice *lattice, hx_tile_set *sets, int which, uint32_t word)
{
    return atomic_load_explicit(&hx_set_of(lattice, sets, which)[word], memory_order_relaxed);
}

/* The tiles, of one word of a set, that have something to do. */
static uint64_t engaged(const hx_lattice *lattice, uint32_t word)
{
    const hx_pass *pass = &lattice->pass;
    uint64_t tiles = 0;
    for (int n = 0; n < pass->walk_count; n++)
        tiles |= word_of(lattice, lattice->busy, pass->walks[n], word);
    if (pass->reaction_span == 0)
        return tiles;
    for (int walk = 0; walk < lattice->plan->walk_count; walk++)
        if (lattice->chemistry.gaits[walk].decays)
            tiles |= word_of(lattice, lattice->busy, walk, word);
    return tiles | word_of(lattice, lattice->fed, 0, word);
}

static void take_turn(void *context, int member, uint32_t item)
{
    hx_lattice *lattice = context;
    const hx_pass *pass = &lattice->pass;
    hx_worker *worker = hx_turn_begin(lattice, member, lattice->agenda[item]);
    worker->following = item + 1 < lattice->turn_count ? &lattice->tiles[lattice->agenda[item + 1]] : NULL;
    if (member == 0 && lattice->exposed)
        hx_exchange_nudge(lattice->world);
    hx_hollow_review(worker);
    if (pass->reaction_span > 0)
        hx_decay_round(worker, pass->reaction_span);
    /* The walk that goes first meets a few more molecules at the tile's faces: those that have come in,
     * and those that have yet to leave. So each goes first as often as last. */
    bool backwards = pass->walk_count > 1 && hx_random_word(&worker->tile->random) & 1;
    for (int n = 0; n < pass->walk_count; n++) {
        int walk = pass->walks[backwards ? pass->walk_count - 1 - n : n];
        if (!hx_locking_takes(lattice, walk))
            hx_sweep(worker, walk);
    }
    if (pass->reaction_span > 0)
        hx_inflow_round(worker, pass->reaction_span);
}

static void settle(hx_lattice *lattice, int colour)
{
    hx_keepers_forget(lattice);
    hx_halo_finish(lattice, colour);
    hx_keepers_bury(lattice);
}

/* Makes the agenda of a colour's tiles that have work, and returns its length. */
static uint32_t list_turns(hx_lattice *lattice, int colour, bool exposed, bool secluded)
{
    uint32_t count = 0;
    for (uint32_t word = 0; word < lattice->set_words; word++) {
        uint64_t seen = word_of(lattice, lattice->exposed_tiles, 0, word);
        uint64_t wanted = (exposed ? seen : 0) | (secluded ? ~seen : 0);
        count = hx_agenda_add(lattice, count, word,
                              lattice->engaged[word] & wanted &
                                  word_of(lattice, lattice->coloured, colour, word));
    }
    return lattice->turn_count = count;
}

static void run_colour(hx_lattice *lattice, int colour)
{
    const hx_pass *pass = &lattice->pass;
    /* The tiles that other ranks must hear of go first, so that the news travels while the rest work.
     * A periodic wall within a rank is no reason to split the threads' work. */
    bool early = lattice->exposed && hx_world_ranks(lattice->world) > 1;
    uint32_t count = list_turns(lattice, colour, true, !early);
    if (count == 0 && !lattice->exposed)
        return;
    hx_pass_share(lattice, take_turn, lattice, count);
    hx_halo_start(lattice, colour);
    if (early)
        hx_pass_share(lattice, take_turn, lattice, list_turns(lattice, colour, false, true));
    settle(lattice, colour);
    for (int n = 0; n < pass->walk_count && lattice->locking; n++) {
        int walk = pass->walks[pass->number % 2 ? pass->walk_count - 1 - n : n];
        if (hx_locking_takes(lattice, walk)) {
            hx_locking_sweep(lattice, walk, list_turns(lattice, colour, true, true));
            hx_halo_start(lattice, colour);
            settle(lattice, colour);
        }
    }
}

void hx_pass_run(hx_lattice *lattice)
{
    /* A tile with nothing to do now gets nothing before the hand-over. */
    for (uint32_t word = 0; word < lattice->set_words; word++)
        lattice->engaged[word] = engaged(lattice, word);
    if (hx_tiling_total(&lattice->tiling) == 1) {
        run_colour(lattice, 0);
        return;
    }
    hx_random random = hx_random_stream(lattice->keys[HX_FOR_COLOURS], lattice->pass.number, 0);
    uint32_t order = hx_random_below(&random, COLOUR_ORDERS);
    int colours[HX_COLOURS] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (uint32_t left = HX_COLOURS; left > 0; order /= left--) {
        run_colour(lattice, colours[order % left]);
        colours[order % left] = colours[left - 1];
    }
    hx_hand_over(lattice);
}
