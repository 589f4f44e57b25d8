#include "lattice/sweep.h"

#include "lattice/block.h"
#include "lattice/collide.h"
#include "lattice/halo.h"
#include "lattice/lists.h"

hx_aim hx_sweep_aim(const hx_lattice *lattice, const hx_tile *tile, int walk)
{
    const hx_gait *gait = &lattice->chemistry.gaits[walk];
    return (hx_aim){.steps = &lattice->steps,
                    .strides = lattice->strides,
                    .key = lattice->keys[HX_FOR_HOPS],
                    .tile = tile->number,
                    .event = lattice->pass.number * (uint64_t)lattice->plan->walk_count + (uint64_t)walk,
                    .move_limit = gait->move_limit,
                    .probe_limit = gait->probe_limit};
}

/* The lanes of a batch that start so near another rank that it may have to hear of their moves. */
typedef struct {
    uint32_t lanes[HX_BATCH + HX_LANES], count, next;
} frontier;

/* Brings the list up to date with lanes first .. end - 1, which have hopped. */
static void commit(hx_worker *worker, frontier *front, uint32_t first, uint32_t end)
{
    uint32_t noted = front->next;
    while (front->next < front->count && front->lanes[front->next] < end)
        front->next++;
    if (front->next > noted)
        hx_halo_note_lanes(worker, front->lanes + noted, front->next - noted);
    worker->lattice->kernel->commit(
        &worker->batch, worker->tile->lists[worker->walk].places + worker->first_lane, first, end);
}

static void hop_and_collide(hx_worker *worker, frontier *front, const hx_layer *layer)
{
    const hx_list *list = &worker->tile->lists[worker->walk];
    hx_batch *batch = &worker->batch;
    uint32_t *words = layer->words + worker->tile->first_word;
    uint32_t first = worker->first_lane, lanes = worker->lanes, committed = 0;
    for (uint32_t lane = 0; (lane = hx_batch_hop(batch, words, lane, lanes, layer->sparse)) < lanes; lane++) {
        double luck;
        if (!hx_collision_possible(worker, list->places[first + lane], batch->target[lane], &luck))
            continue;
        commit(worker, front, committed, lane);
        committed = lane;
        hx_collide(worker, first + lane, batch->target[lane], luck);
    }
    commit(worker, front, committed, lanes);
}

static void touch_and_hop(hx_worker *worker, frontier *front, const hx_layer *layer)
{
    const hx_list *list = &worker->tile->lists[worker->walk];
    hx_batch *batch = &worker->batch;
    uint32_t *words = layer->words + worker->tile->first_word;
    uint32_t first = worker->first_lane, lanes = worker->lanes;
    for (uint32_t lane = 0; lane < lanes && layer->sparse; lane++)
        __builtin_prefetch(&words[batch->from_word[lane]], 1);
    for (uint32_t done = 0, lane; done < lanes; done = lane + 1) {
        lane = hx_batch_hop_loners(batch, words, worker->lattice->strides, list->places + first, done, lanes);
        commit(worker, front, done, lane);
        if (lane == lanes)
            break;
        batch->from_bit[lane] = 0;
        hx_collide_by_touch(worker, first + lane);
        hx_sweep_attempt(worker, first + lane, batch->target[lane], batch->move_bit[lane],
                         batch->probe_bit[lane]);
    }
}

static void sweep_batch(hx_worker *worker, const hx_aim *aim, const hx_walk *walk)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_tile *tile = worker->tile;
    const hx_place *places = tile->lists[worker->walk].places;
    lattice->kernel->aim(aim, places, worker->first_lane, worker->lanes, &worker->batch);
    frontier front;
    front.next = front.count = 0;
    if (tile->exposed) {
        hx_place one = hx_place_pack(1, 1, 1);
        hx_zone deep = {tile->secluded.low + one, tile->secluded.last - one};
        front.count = lattice->kernel->outside(places + worker->first_lane, worker->lanes, deep, front.lanes);
    }
    (walk->by_touch ? touch_and_hop : hop_and_collide)(worker, &front, &lattice->layers[walk->region]);
}

static void sweep_volume(hx_worker *worker, uint32_t count)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_walk *walk = &lattice->plan->walks[worker->walk];
    hx_aim aim = hx_sweep_aim(lattice, worker->tile, worker->walk);
    for (uint32_t first = 0; first < count; first += HX_BATCH) {
        worker->first_lane = first;
        worker->lanes = count - first < HX_BATCH ? count - first : HX_BATCH;
        sweep_batch(worker, &aim, walk);
    }
    worker->lanes = 0;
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
    hx_list_mix(worker->tile, walk, swept);
    hx_list_tidy(worker, worker->tile, walk);
}

void hx_sweep(hx_worker *worker, int walk)
{
    const hx_plan *plan = worker->lattice->plan;
    uint32_t count = worker->tile->lists[walk].count;
    if (count == 0)
        return;
    worker->walk = walk;
    if (plan->space.regions[plan->walks[walk].region].membrane)
        sweep_membrane(worker, count);
    else
        sweep_volume(worker, count);
    hx_sweep_finish(worker, count);
}
