#include "lattice/diffusion/locking.h"

#include "base/memory.h"
#include "lattice/diffusion/lanes.h"
#include "lattice/diffusion/proposal.h"
#include "lattice/diffusion/sweep.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/worklist.h"

#include <stdlib.h>

typedef enum { MOVED, COLLIDED, WAITING } outcome;

/* A hop that its tile must still resolve, or report to other ranks. */
typedef struct {
    hx_place place, target;
    uint8_t lane, outcome;
    bool moves, probes;
} pending_hop;

typedef struct {
    hx_tile *tile;
    uint32_t first, lanes, pending_count;
    pending_hop pending[HX_CHUNK];
} chunk;

struct hx_locking {
    hx_lattice *lattice;
    int walk;
    hx_layer *layer;
    chunk *chunks;
    uint32_t capacity;
    uint32_t *first_chunks; /* by item of the worklist, and one more */
};

hx_locking *hx_locking_create(hx_lattice *lattice)
{
    hx_locking *locking = hx_allocate(1, sizeof *locking);
    locking->lattice = lattice;
    locking->first_chunks = hx_allocate((size_t)lattice->tile_count + 1, sizeof *locking->first_chunks);
    for (int region = 0; region < lattice->plan->space.region_count; region++)
        if (!lattice->plan->space.regions[region].membrane)
            lattice->layers[region].locks =
                hx_allocate_aligned(hx_occupancy_words(lattice), sizeof(uint32_t));
    return locking;
}

void hx_locking_free(hx_locking *locking)
{
    if (locking) {
        free(locking->chunks);
        free(locking->first_chunks);
    }
    free(locking);
}

static _Atomic uint32_t *shared_word(const hx_locking *locking, const hx_tile *tile, uint32_t *words,
                                     hx_place place)
{
    return (_Atomic uint32_t *)hx_word_at(locking->lattice, tile, words, place);
}

static bool try_lock(const hx_locking *locking, const hx_tile *tile, hx_place place)
{
    uint32_t bit = hx_place_bit(place);
    return !(atomic_fetch_or(shared_word(locking, tile, locking->layer->locks, place), bit) & bit);
}

static void unlock(const hx_locking *locking, const hx_tile *tile, hx_place place)
{
    atomic_fetch_and(shared_word(locking, tile, locking->layer->locks, place), ~hx_place_bit(place));
}

/* Makes a molecule's attempt, if that can be done under the two locks alone. Returns whether the hop is still
 * pending. */
static bool attempt(const hx_locking *locking, const hx_tile *tile, hx_place *place, pending_hop *item)
{
    item->outcome = WAITING;
    if (!try_lock(locking, tile, item->place))
        return true;
    if (!try_lock(locking, tile, item->target)) {
        unlock(locking, tile, item->place);
        return true;
    }
    _Atomic uint32_t *to = shared_word(locking, tile, locking->layer->words, item->target);
    bool occupied = atomic_load(to) & hx_place_bit(item->target), moved = !occupied && item->moves;
    item->outcome = occupied && item->probes ? COLLIDED : MOVED;
    if (item->outcome == COLLIDED)
        return true;
    if (moved) {
        atomic_fetch_or(to, hx_place_bit(item->target));
        atomic_fetch_and(shared_word(locking, tile, locking->layer->words, item->place),
                         ~hx_place_bit(item->place));
        *place = item->target;
    }
    unlock(locking, tile, item->target);
    unlock(locking, tile, item->place);
    return moved && tile->at_border;
}

static void race_chunk(void *context, int thread, uint32_t item)
{
    const hx_locking *locking = context;
    chunk *part = &locking->chunks[item];
    hx_batch *batch = &locking->lattice->workers[thread].batch;
    hx_place *places = part->tile->lists[locking->walk].places;
    hx_proposal proposal = hx_sweep_proposal(locking->lattice, part->tile, locking->walk);
    proposal.addressed = false;
    locking->lattice->kernel->propose(&proposal, places, part->first, part->lanes, batch);
    part->pending_count = 0;
    for (uint32_t lane = 0; lane < part->lanes; lane++) {
        pending_hop *next = &part->pending[part->pending_count];
        *next = (pending_hop){places[part->first + lane],
                              batch->target[lane],
                              (uint8_t)lane,
                              WAITING,
                              hx_lane_in(&batch->moves, lane),
                              hx_lane_in(&batch->probes, lane)};
        if (next->moves || next->probes)
            part->pending_count += attempt(locking, part->tile, &places[part->first + lane], next);
    }
}

/* The stages in which a tile resolves its pending hops. The order of the racing moves is unknown, so other
 * ranks are sent all the voxels that were vacated before any that were filled. */
typedef enum { NOTE_DEPARTURES, NOTE_ARRIVALS, RESOLVE_COLLISIONS, LET_WAITING_GO, STAGES } stage;

static void resolve_pending(const hx_locking *locking, hx_worker *worker, uint32_t index,
                            const pending_hop *item, stage now)
{
    if (item->outcome == MOVED && now <= NOTE_ARRIVALS) {
        hx_molecule molecule = hx_list_get(worker->lattice, worker->tile, worker->walk, index);
        if (now == NOTE_DEPARTURES)
            molecule.place = item->place & HX_INDICES;
        hx_halo_note(worker, now == NOTE_DEPARTURES ? HX_VACATED : HX_ENTERED, &molecule);
    } else if (item->outcome == COLLIDED && now == RESOLVE_COLLISIONS) {
        unlock(locking, worker->tile, item->place);
        unlock(locking, worker->tile, item->target);
        hx_attempt(worker, index, item->target, false, true);
    } else if (item->outcome == WAITING && now == LET_WAITING_GO) {
        hx_attempt(worker, index, item->target, item->moves, item->probes);
    }
}

static void finish_tile(void *context, int thread, uint32_t item)
{
    const hx_locking *locking = context;
    hx_worker *worker = hx_turn_begin(locking->lattice, thread, locking->lattice->worklist[item]);
    uint32_t swept = worker->tile->lists[locking->walk].count;
    worker->walk = locking->walk;
    for (stage now = NOTE_DEPARTURES; now < STAGES; now++)
        for (uint32_t n = locking->first_chunks[item]; n < locking->first_chunks[item + 1]; n++) {
            const chunk *part = &locking->chunks[n];
            for (const pending_hop *next = part->pending; next != part->pending + part->pending_count; next++)
                resolve_pending(locking, worker, part->first + next->lane, next, now);
        }
    hx_sweep_finish(worker, swept);
}

void hx_locking_sweep(hx_lattice *lattice, int walk, uint32_t tiles)
{
    hx_locking *locking = lattice->locking;
    locking->walk = walk;
    locking->layer = &lattice->layers[lattice->plan->walks[walk].region];
    uint32_t count = 0;
    for (uint32_t item = 0; item < tiles; item++) {
        hx_tile *tile = &lattice->tiles[lattice->worklist[item]];
        hx_list_shuffle(tile, walk);
        for (uint32_t first = 0, all = tile->lists[walk].count; first < all; first += HX_CHUNK) {
            if (count == locking->capacity) {
                locking->capacity += locking->capacity / 2 + 8;
                locking->chunks = hx_resize(locking->chunks, locking->capacity, sizeof *locking->chunks);
            }
            chunk *part = &locking->chunks[count++];
            part->tile = tile;
            part->first = first;
            part->lanes = all - first < HX_CHUNK ? all - first : HX_CHUNK;
        }
        locking->first_chunks[item + 1] = count;
    }
    hx_team_share(lattice->team, race_chunk, locking, count);
    hx_team_share(lattice->team, finish_tile, locking, tiles);
}
