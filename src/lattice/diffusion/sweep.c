#include "lattice/diffusion/sweep.h"

#include "lattice/diffusion/isolated.h"
#include "lattice/diffusion/sparse_hop.h"
#include "lattice/domain/block.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/prefetch.h"
#include "lattice/domain/sparse_tile.h"
#include "lattice/reaction/collide.h"
#include "lattice/transport/walk.h"

hx_proposal hx_sweep_proposal(const hx_lattice *lattice, const hx_tile *tile, int walk)
{
    const hx_walk_parameters *parameters = &lattice->chemistry.walks[walk];
    /* The limit has a fraction, but the kernel needs a whole number. Adding multiples of the golden ratio
     * rounds it up as often as the fraction says, in each order of the directions. */
    uint64_t step = lattice->schedule.steps[walk] + tile->number;
    uint64_t rounding = step * UINT64_C(0x9e3779b97f4a7c15) >> 32;
    return (hx_proposal){.steps = &lattice->steps[step % HX_DIRECTION_ORDERS],
                         .strides = lattice->strides,
                         .key = lattice->keys[HX_FOR_HOPS],
                         .tile = tile->number,
                         .event = lattice->pass.number * (uint64_t)lattice->plan->walk_count + (uint64_t)walk,
                         .move_limit = (uint32_t)((parameters->move_limit + rounding) >> 32),
                         .probe_limit = parameters->probe_limit,
                         .addressed = !hx_sparse_in(tile, lattice->plan->walks[walk].region)};
}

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
    if (lattice->addresses_wrap)
        hx_lanes_attempt(worker, 0);
    else if (walk->by_touch)
        touch_and_hop(worker, &done, layer);
    else
        hop_and_collide(worker, &done, layer);
    hx_lanes_commit(worker, &done, worker->lanes);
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

static void sweep_membrane(hx_worker *worker, uint32_t count)
{
    const hx_walk *walk = &worker->lattice->plan->walks[worker->walk];
    const hx_walk_parameters *parameters = &worker->lattice->chemistry.walks[worker->walk];
    hx_tile *tile = worker->tile;
    const hx_patch *patch = &tile->patches[walk->region];
    for (uint32_t index = 0; index < count; index++) {
        hx_place place = tile->lists[worker->walk].places[index];
        if (place == HX_DEAD)
            continue;
        double variate;
        const hx_edge *edge = hx_draw_edge(patch, place, walk->hop_scale, &tile->random, &variate);
        if (edge)
            hx_attempt(worker, index, place + hx_place_step(edge->step), variate <= walk->move_chance,
                       variate <= parameters->probe_chance);
    }
}

void hx_sweep_finish(hx_worker *worker, uint32_t swept)
{
    int walk = worker->walk;
    worker->walk = HX_NONE;
    worker->events.hops += swept;
    if (worker->tile->sparse.now && !worker->has_dead)
        hx_list_compact_at(worker->lattice, worker->tile, walk, worker->indices, worker->leavers);
    else
        hx_list_compact(worker, worker->tile, walk);
}

void hx_sweep(hx_worker *worker, int walk)
{
    const hx_plan *plan = worker->lattice->plan;
    uint32_t count = worker->tile->lists[walk].count;
    if (count == 0)
        return;
    worker->regime = hx_prefetch_for_sweep(worker, walk);
    hx_list_shuffle(worker->tile, walk);
    worker->walk = walk;
    if (plan->walks[walk].transport)
        hx_transport_sweep(worker, count);
    else if (plan->space.regions[plan->walks[walk].region].membrane)
        sweep_membrane(worker, count);
    else
        sweep_volume(worker, count);
    hx_sweep_finish(worker, count);
}
