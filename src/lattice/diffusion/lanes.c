#include "lattice/diffusion/lanes.h"

#include "lattice/diffusion/shared_site.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/reaction/collide.h"

void hx_lanes_commit(hx_worker *worker, hx_batch_progress *done, uint32_t end)
{
    uint32_t noted = done->next_seen;
    while (done->next_seen < done->seen_count && done->seen[done->next_seen] < end)
        done->next_seen++;
    if (done->next_seen > noted)
        hx_halo_note_lanes(worker, done->seen + noted, done->next_seen - noted);
    worker->lattice->kernel->commit(
        &worker->batch, worker->tile->lists[worker->walk].places + worker->first_lane, done->committed, end);
    done->committed = end;
}

void hx_lane_collide(hx_worker *worker, hx_batch_progress *done, uint32_t lane)
{
    uint32_t index = worker->first_lane + lane;
    hx_place target = worker->batch.target[lane];
    double variate;
    if (!hx_collision_possible(worker, worker->tile->lists[worker->walk].places[index], target, &variate))
        return;
    hx_lanes_commit(worker, done, lane);
    hx_collide(worker, index, target, variate);
}

void hx_attempt(hx_worker *worker, uint32_t index, hx_place target, bool moves, bool probes)
{
    int region = worker->lattice->plan->walks[worker->walk].region;
    hx_place *place = &worker->tile->lists[worker->walk].places[index];
    double variate;
    if (*place == HX_DEAD)
        return;
    if (hx_levels_of(worker->lattice, region) > 1) {
        hx_shared_site_attempt(worker, index, target, moves, probes);
    } else if (hx_occupied(worker, region, target)) {
        if (probes && hx_collision_possible(worker, *place, target, &variate))
            hx_collide(worker, index, target, variate);
    } else if (moves) {
        if (worker->tile->at_border)
            hx_halo_note_move(worker, hx_list_get(worker->lattice, worker->tile, worker->walk, index),
                              target);
        hx_flip(worker, region, *place);
        hx_flip(worker, region, target);
        *place = target;
    }
}

void hx_lane_attempt(hx_worker *worker, uint32_t lane)
{
    hx_batch *batch = &worker->batch;
    bool moves = hx_lane_in(&batch->moves, lane), probes = hx_lane_in(&batch->probes, lane);
    hx_batch_skip(batch, lane);
    if (moves || probes)
        hx_attempt(worker, worker->first_lane + lane, batch->target[lane], moves, probes);
}

void hx_lanes_attempt(hx_worker *worker, uint32_t first)
{
    enum { AHEAD = 8 };
    const hx_lattice *lattice = worker->lattice;
    const hx_walk *walk = &lattice->plan->walks[worker->walk];
    for (uint32_t lane = first; lane < worker->lanes; lane++) {
        if (lane + AHEAD < worker->lanes)
            __builtin_prefetch(hx_word_at(lattice, worker->tile, lattice->layers[walk->region].words,
                                          worker->batch.target[lane + AHEAD]),
                               1);
        if (walk->by_touch)
            hx_collide_by_touch(worker, worker->first_lane + lane);
        hx_lane_attempt(worker, lane);
    }
}
