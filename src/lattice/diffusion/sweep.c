#include "lattice/diffusion/sweep.h"

#include "lattice/diffusion/isolated.h"
#include "lattice/diffusion/membrane.h"
#include "lattice/diffusion/proposal.h"
#include "lattice/diffusion/short_list.h"
#include "lattice/diffusion/sparse_hop.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/prefetch.h"
#include "lattice/domain/sparse_tile.h"
#include "lattice/reaction/collide.h"
#include "lattice/transport/walk.h"

static void hop_and_collide(hx_worker *worker, hx_batch_progress *done, const hx_layer *layer)
{
    const hx_kernel *kernel = worker->lattice->kernel;
    uint32_t *words = layer->words + worker->tile->first_word, lanes = worker->lanes;
    for (uint32_t lane = 0; (lane = kernel->hop(&worker->batch, words, lane, lanes, worker->regime)) < lanes;
         lane++)
        hx_lane_collide(worker, done, lane);
}

static void touch_and_hop(hx_worker *worker, hx_batch_progress *done, const hx_layer *layer)
{
    const hx_list *list = &worker->tile->lists[worker->walk];
    hx_batch *batch = &worker->batch;
    uint32_t *words = layer->words + worker->tile->first_word;
    uint32_t first = worker->first_lane, lanes = worker->lanes;
    for (uint32_t lane = 0; (lane = hx_isolated_hop(batch, words, worker->lattice->strides,
                                                    list->places + first, lane, lanes)) < lanes;
         lane++) {
        hx_lanes_commit(worker, done, lane);
        hx_collide_by_touch(worker, first + lane);
        hx_lane_attempt(worker, lane);
    }
}

static void skip_dead_lanes(hx_worker *worker, const hx_place *places)
{
    for (uint32_t lane = 0; lane < worker->lanes; lane++)
        if (places[lane] == HX_DEAD) {
            hx_batch_skip(&worker->batch, lane);
            worker->batch.target[lane] = worker->batch.from[lane] = worker->batch.to[lane] = 0;
        }
}

/* A molecule that reacts only at walls need not stop the kernel. If it hops at a wall it stays where it is,
 * so its reaction can wait until the batch has hopped. `probes` are the lanes that may react. */
static void meet_walls(hx_worker *worker, const hx_lane_set *probes, const hx_layer *layer)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_batch *batch = &worker->batch;
    const uint32_t *walls = layer->walls + worker->tile->first_word, lanes = worker->lanes;
    const bool wide = lattice->addresses_wrap;
    uint32_t *met = hx_list_scratch(worker, &worker->tile->lists[worker->walk]), count = 0;
    for (uint32_t base = 0; base < lanes; base += HX_LANES) {
        uint32_t stayed = probes->groups[base / HX_LANES] & ~batch->moves.groups[base / HX_LANES];
        for (stayed &= hx_lanes_between(base, base, lanes); stayed; stayed &= stayed - 1) {
            uint32_t lane = met[count] = base + (uint32_t)__builtin_ctz(stayed);
            uint64_t to = wide ? hx_address_of(lattice, batch->target[lane]) : batch->to[lane];
            count += walls[to / 32] >> to % 32 & 1;
        }
    }
    for (uint32_t n = 0; n < count; n++)
        hx_meet_wall(worker, worker->first_lane + met[n], batch->target[met[n]]);
}

static void sweep_batch(hx_worker *worker, const hx_proposal *proposal, const hx_walk *walk, bool noted)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_tile *tile = worker->tile;
    const hx_place *places = tile->lists[worker->walk].places;
    lattice->kernel->propose(proposal, places, worker->first_lane, worker->lanes, &worker->batch);
    if (worker->has_dead)
        skip_dead_lanes(worker, places + worker->first_lane);
    hx_batch_progress done;
    done.committed = done.seen_count = done.next_seen = 0;
    const hx_layer *layer = &lattice->layers[walk->region];
    if (!proposal->addressed) {
        hx_sparse_hop(worker, &done, layer);
        return;
    }
    if (noted) {
        hx_place one = hx_place_pack(1, 1, 1);
        hx_zone deep = {tile->interior.low + one, tile->interior.last - one};
        done.seen_count =
            lattice->kernel->outside(places + worker->first_lane, worker->lanes, deep, done.seen);
    }
    hx_lane_set probes;
    bool walls_last =
        tile->has_sites && layer->walls && lattice->chemistry.walks[worker->walk].meets_only_walls;
    if (walls_last) {
        probes = worker->batch.probes;
        worker->batch.probes = (hx_lane_set){{0}};
    }
    if (lattice->addresses_wrap)
        hx_lanes_attempt(worker, 0);
    else if (walk->by_touch)
        touch_and_hop(worker, &done, layer);
    else
        hop_and_collide(worker, &done, layer);
    hx_lanes_commit(worker, &done, worker->lanes);
    if (walls_last)
        meet_walls(worker, &probes, layer);
}

static void sweep_volume(hx_worker *worker, uint32_t count)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_walk *walk = &lattice->plan->walks[worker->walk];
    hx_proposal proposal = hx_sweep_proposal(lattice, worker->tile, worker->walk);
    if (!proposal.addressed)
        hx_sparse_build_filter(worker);
    bool by_strips = hx_halo_prefers_strips(worker);
    worker->has_dead = false;
    worker->leavers = 0;
    for (uint32_t first = 0; first < count; first += HX_BATCH) {
        worker->first_lane = first;
        worker->lanes = count - first < HX_BATCH ? count - first : HX_BATCH;
        sweep_batch(worker, &proposal, walk, worker->tile->at_border && !by_strips);
    }
    worker->lanes = 0;
    if (by_strips)
        hx_halo_note_strips(worker, walk->region);
}

void hx_sweep_finish(hx_worker *worker, uint32_t swept)
{
    int walk = worker->walk;
    worker->walk = HX_NONE;
    worker->events.hops += swept;
    worker->tile->revision++;
    if (worker->tile->sparse.now && !worker->has_dead)
        hx_list_compact_at(worker->lattice, worker->tile, walk, worker->indices, worker->leavers);
    else
        hx_list_compact(worker, worker->tile, walk);
}

__attribute__((noinline)) static void sweep_list(hx_worker *worker, int walk, uint32_t count)
{
    const hx_plan *plan = worker->lattice->plan;
    bool on_membrane = plan->space.regions[plan->walks[walk].region].membrane;
    if (!on_membrane)
        worker->regime = hx_prefetch_for_sweep(worker, walk);
    hx_list_shuffle(worker->tile, walk);
    worker->walk = walk;
    if (plan->walks[walk].transport)
        hx_transport_sweep(worker, count);
    else if (on_membrane)
        hx_membrane_sweep(worker, count);
    else
        sweep_volume(worker, count);
    hx_sweep_finish(worker, count);
}

void hx_sweep(hx_worker *worker, int walk)
{
    uint32_t count = worker->tile->lists[walk].count;
    if (count <= HX_SHORT_LIST && worker->lattice->chemistry.walks[walk].plain)
        hx_short_list_sweep(worker, walk);
    else
        sweep_list(worker, walk, count);
}
