#include "lattice/sweep.h"

#include "lattice/block.h"
#include "lattice/collide.h"
#include "lattice/fetch.h"
#include "lattice/halo.h"
#include "lattice/lists.h"
#include "lattice/loners.h"
#include "lattice/occupancy.h"

hx_aim hx_sweep_aim(const hx_lattice *lattice, const hx_tile *tile, int walk)
{
    const hx_gait *gait = &lattice->chemistry.gaits[walk];
    /* Multiples of the golden ratio round the limit up as often as its fraction says, in each order. */
    uint64_t step = lattice->schedule.steps[walk] + tile->number;
    uint64_t rounding = step * UINT64_C(0x9e3779b97f4a7c15) >> 32;
    return (hx_aim){.steps = &lattice->steps[step % HX_ORDERS],
                    .strides = lattice->strides,
                    .key = lattice->keys[HX_FOR_HOPS],
                    .tile = tile->number,
                    .event = lattice->pass.number * (uint64_t)lattice->plan->walk_count + (uint64_t)walk,
                    .move_limit = (uint32_t)((gait->move_limit + rounding) >> 32),
                    .probe_limit = gait->probe_limit,
                    .addressed = !hx_hollow_in(tile, lattice->plan->walks[walk].region)};
}

enum { PIECE = 48 }; /* lanes between two requests for bricks */

/* How far a batch has got. */
typedef struct {
    uint32_t committed; /* lanes that the list is up to date with */
    /* The lanes that start so near another rank that it may have to hear of their moves. */
    uint32_t seen[HX_BATCH + HX_LANES], seen_count, next_seen;
} progress;

/* Brings the list up to date with the lanes before `end`, which have hopped. */
static void commit(hx_worker *worker, progress *done, uint32_t end)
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

/* A lane has probed an occupied voxel. */
static void collide(hx_worker *worker, progress *done, uint32_t lane)
{
    uint32_t index = worker->first_lane + lane;
    hx_place target = worker->batch.target[lane];
    double luck;
    if (!hx_collision_possible(worker, worker->tile->lists[worker->walk].places[index], target, &luck))
        return;
    commit(worker, done, lane);
    hx_collide(worker, index, target, luck);
}

static void hop_and_collide(hx_worker *worker, progress *done, const hx_layer *layer)
{
    const hx_kernel *kernel = worker->lattice->kernel;
    uint32_t *words = layer->words + worker->tile->first_word, lanes = worker->lanes;
    for (uint32_t lane = 0, end; lane < lanes;) {
        end = worker->ahead.left && lanes - lane > PIECE ? lane + PIECE : lanes;
        if (worker->ahead.left)
            hx_fetch_ahead(&worker->ahead);
        if ((lane = kernel->hop(&worker->batch, words, lane, end, worker->terrain)) < end)
            collide(worker, done, lane++);
    }
}

static void attempt_lane(hx_worker *worker, uint32_t lane)
{
    hx_batch *batch = &worker->batch;
    bool moves = hx_lane_in(&batch->moves, lane), probes = hx_lane_in(&batch->probes, lane);
    hx_batch_rest(batch, lane);
    if (moves || probes)
        hx_sweep_attempt(worker, worker->first_lane + lane, batch->target[lane], moves, probes);
}

static void touch_and_hop(hx_worker *worker, progress *done, const hx_layer *layer)
{
    const hx_list *list = &worker->tile->lists[worker->walk];
    hx_batch *batch = &worker->batch;
    uint32_t *words = layer->words + worker->tile->first_word;
    uint32_t first = worker->first_lane, lanes = worker->lanes;
    for (uint32_t lane = 0; lane < lanes && layer->sparse; lane++)
        __builtin_prefetch(&words[batch->from[lane] / 32], 1);
    for (uint32_t lane = 0; (lane = hx_loners_hop(batch, words, worker->lattice->strides,
                                                  list->places + first, lane, lanes)) < lanes;
         lane++) {
        commit(worker, done, lane);
        hx_collide_by_touch(worker, first + lane);
        attempt_lane(worker, lane);
    }
}

/* The lanes from `first` on, without the batch's addresses or a sketch. */
static void hop_one_by_one(hx_worker *worker, uint32_t first)
{
    for (uint32_t lane = first; lane < worker->lanes; lane++) {
        if (worker->lattice->plan->walks[worker->walk].by_touch)
            hx_collide_by_touch(worker, worker->first_lane + lane);
        attempt_lane(worker, lane);
    }
}

/* The lanes of a hollow tile's batch that need its layer. */
typedef struct {
    uint32_t lanes[HX_BATCH + HX_LANES], count, next;
    uint64_t from[HX_BATCH], to[HX_BATCH];
    uint32_t *words;
} rim;

static void fetch_rim(const hx_worker *worker, rim *edge)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_place *places = worker->tile->lists[worker->walk].places + worker->first_lane,
                   *targets = worker->batch.target;
    const uint32_t *words = edge->words;
    uint32_t count =
        lattice->kernel->rim(places, targets, worker->lanes, worker->tile->hollow.core, edge->lanes);
    for (size_t n = 0; n < count; n++) {
        edge->from[n] = hx_hollow_address(lattice, places[edge->lanes[n] & HX_RIM_LANE]);
        edge->to[n] = hx_hollow_address(lattice, targets[edge->lanes[n] & HX_RIM_LANE]);
        __builtin_prefetch(&words[edge->from[n] / 32], 1);
        __builtin_prefetch(&words[edge->to[n] / 32], 1);
    }
    edge->count = count;
    edge->next = 0;
}

/* Hops the rim's lanes before `end`. Returns the lane after which a product has outdated the sketch's
 * answers, or else `end`. */
static uint32_t hop_rim(hx_worker *worker, progress *done, rim *edge, uint32_t end)
{
    hx_batch *batch = &worker->batch;
    uint32_t *words = edge->words;
    size_t n = edge->next;
    for (size_t count = edge->count; n < count && (edge->lanes[n] & HX_RIM_LANE) < end; n++) {
        uint32_t ends = edge->lanes[n], lane = ends & HX_RIM_LANE;
        uint32_t *to = &words[edge->to[n] / 32], to_bit = (uint32_t)((ends & HX_TO_RIM) != 0)
                                                          << edge->to[n] % 32;
        if (__builtin_expect(*to & to_bit, 0)) {
            hx_lane_drop(&batch->moves, lane);
            if (hx_lane_in(&batch->probes, lane))
                collide(worker, done, lane);
            if (worker->outdated)
                return lane;
        } else if (hx_lane_in(&batch->moves, lane)) {
            *to |= to_bit;
            words[edge->from[n] / 32] ^= (uint32_t)((ends & HX_FROM_RIM) != 0) << edge->from[n] % 32;
        }
    }
    edge->next = (uint32_t)n;
    return end;
}

/* A lane within the core whose target the sketch denies just moves, if its luck lets it. */
static void hop_in_hollow(hx_worker *worker, progress *done, const hx_layer *layer)
{
    rim edge;
    edge.words = layer->words + worker->tile->first_word;
    fetch_rim(worker, &edge);
    uint32_t doubts[HX_BATCH + HX_LANES], lanes = worker->lanes;
    doubts[worker->lattice->kernel->sift(worker->sketch, worker->batch.target, lanes, doubts)] = lanes;
    worker->outdated = false;
    for (uint32_t *doubt = doubts, lane; (lane = hop_rim(worker, done, &edge, *doubt)) < lanes; doubt++) {
        if (!worker->outdated && hx_zone_holds(worker->tile->hollow.core, worker->batch.target[lane])) {
            commit(worker, done, lane);
            attempt_lane(worker, lane);
        }
        if (worker->outdated) {
            hop_one_by_one(worker, lane + 1);
            return;
        }
    }
}

static void rest_the_dead(hx_worker *worker, const hx_place *places)
{
    for (uint32_t lane = 0; lane < worker->lanes; lane++)
        if (places[lane] == HX_DEAD) {
            hx_batch_rest(&worker->batch, lane);
            worker->batch.target[lane] = worker->batch.from[lane] = worker->batch.to[lane] = 0;
        }
}

static void sweep_batch(hx_worker *worker, const hx_aim *aim, const hx_walk *walk, bool noted)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_tile *tile = worker->tile;
    const hx_place *places = tile->lists[worker->walk].places;
    lattice->kernel->aim(aim, places, worker->first_lane, worker->lanes, &worker->batch);
    if (worker->struck)
        rest_the_dead(worker, places + worker->first_lane);
    progress done;
    done.committed = done.seen_count = done.next_seen = 0;
    if (noted) {
        hx_place one = hx_place_pack(1, 1, 1);
        hx_zone deep = {tile->secluded.low + one, tile->secluded.last - one};
        done.seen_count =
            lattice->kernel->outside(places + worker->first_lane, worker->lanes, deep, done.seen);
    }
    const hx_layer *layer = &lattice->layers[walk->region];
    if (!aim->addressed)
        hop_in_hollow(worker, &done, layer);
    else if (lattice->vast)
        hop_one_by_one(worker, 0);
    else if (walk->by_touch)
        touch_and_hop(worker, &done, layer);
    else
        hop_and_collide(worker, &done, layer);
    commit(worker, &done, worker->lanes);
}

static void sweep_volume(hx_worker *worker, uint32_t count)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_walk *walk = &lattice->plan->walks[worker->walk];
    hx_aim aim = hx_sweep_aim(lattice, worker->tile, worker->walk);
    if (!aim.addressed)
        hx_hollow_sketch(worker);
    bool by_strips = hx_halo_prefers_strips(worker);
    worker->struck = false;
    for (uint32_t first = 0; first < count; first += HX_BATCH) {
        worker->first_lane = first;
        worker->lanes = count - first < HX_BATCH ? count - first : HX_BATCH;
        sweep_batch(worker, &aim, walk, worker->tile->exposed && !by_strips);
    }
    worker->lanes = 0;
    if (by_strips)
        hx_halo_note_strips(worker, walk->region);
}

void hx_sweep_attempt(hx_worker *worker, uint32_t index, hx_place target, bool moves, bool probes)
{
    int region = worker->lattice->plan->walks[worker->walk].region;
    hx_place *place = &worker->tile->lists[worker->walk].places[index];
    double luck;
    if (*place == HX_DEAD)
        return;
    if (hx_occupied(worker, region, target)) {
        if (probes && hx_collision_possible(worker, *place, target, &luck))
            hx_collide(worker, index, target, luck);
    } else if (moves) {
        if (worker->tile->exposed)
            hx_halo_note_move(worker, hx_list_get(worker->lattice, worker->tile, worker->walk, index),
                              target);
        hx_flip(worker, region, *place);
        hx_flip(worker, region, target);
        *place = target;
    }
}

static void sweep_membrane(hx_worker *worker, uint32_t count)
{
    const hx_walk *walk = &worker->lattice->plan->walks[worker->walk];
    const hx_gait *gait = &worker->lattice->chemistry.gaits[worker->walk];
    hx_tile *tile = worker->tile;
    const hx_patch *patch = &tile->patches[walk->region];
    for (uint32_t index = 0; index < count; index++) {
        hx_place place = tile->lists[worker->walk].places[index];
        if (place == HX_DEAD)
            continue;
        const hx_site *site = hx_patch_site(patch, place & HX_INDICES);
        double ticket = (hx_random_word(&tile->random) + 0.5) * 0x1p-32 * site->area / walk->hop_scale;
        for (uint32_t n = 0; n < site->edge_count; n++) {
            const hx_edge *edge = &patch->sites.edges[site->first_edge + n];
            if ((ticket -= edge->weight) >= 0)
                continue;
            /* Where the ticket falls within the edge's share is luck that is still unspent. */
            double luck = -ticket / edge->weight;
            hx_sweep_attempt(worker, index, place + hx_place_step(edge->step), luck <= walk->move_chance,
                             luck <= gait->probe_chance);
            break;
        }
    }
}

void hx_sweep_finish(hx_worker *worker, uint32_t swept)
{
    int walk = worker->walk;
    worker->walk = HX_NONE;
    worker->tally.hops += swept;
    hx_list_tidy(worker, worker->tile, walk);
}

void hx_sweep(hx_worker *worker, int walk)
{
    const hx_plan *plan = worker->lattice->plan;
    uint32_t count = worker->tile->lists[walk].count;
    if (count == 0)
        return;
    worker->terrain = hx_fetch_for_sweep(worker, walk);
    hx_list_mix(worker->tile, walk);
    worker->walk = walk;
    if (plan->space.regions[plan->walks[walk].region].membrane)
        sweep_membrane(worker, count);
    else
        sweep_volume(worker, count);
    hx_sweep_finish(worker, count);
}
