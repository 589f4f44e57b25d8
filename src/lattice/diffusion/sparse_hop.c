#include "lattice/diffusion/sparse_hop.h"

#include "lattice/domain/lists.h"
#include "lattice/domain/sparse_tile.h"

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
        lattice->kernel->rim(places, targets, worker->lanes, worker->tile->sparse.core, edge->lanes);
    for (size_t n = 0; n < count; n++) {
        edge->from[n] = hx_address_of(lattice, places[edge->lanes[n] & HX_RIM_LANE]);
        edge->to[n] = hx_address_of(lattice, targets[edge->lanes[n] & HX_RIM_LANE]);
        __builtin_prefetch(&words[edge->from[n] / 32], 1);
        __builtin_prefetch(&words[edge->to[n] / 32], 1);
    }
    edge->count = count;
    edge->next = 0;
}

/* Lists the lanes whose moves other ranks can see. Only lanes in the rim can be among them. */
static void find_seen(const hx_worker *worker, const rim *edge, hx_batch_progress *done)
{
    const hx_place *places = worker->tile->lists[worker->walk].places + worker->first_lane;
    const hx_zone interior = worker->tile->interior;
    uint32_t count = 0;
    for (uint32_t n = 0; n < edge->count; n++) {
        uint32_t lane = done->seen[count] = edge->lanes[n] & HX_RIM_LANE;
        count += (hx_zone_excess(interior, places[lane]) |
                  hx_zone_excess(interior, worker->batch.target[lane])) != 0;
    }
    done->seen_count = count;
}

/* Hops the rim's lanes before `end`. If a product outdates the Bloom filter's answers, it stops and returns
 * the lane that made the product. Otherwise it returns `end`. */
static uint32_t hop_rim(hx_worker *worker, hx_batch_progress *done, rim *edge, uint32_t end)
{
    hx_batch *batch = &worker->batch;
    uint32_t *words = edge->words;
    size_t n = edge->next;
    for (size_t count = edge->count; n < count && (edge->lanes[n] & HX_RIM_LANE) < end; n++) {
        uint32_t ends = edge->lanes[n], lane = ends & HX_RIM_LANE;
        uint32_t *to = &words[edge->to[n] / 32];
        uint32_t to_bit = (uint32_t)((ends & HX_TO_RIM) != 0) << edge->to[n] % 32;
        if (__builtin_expect(*to & to_bit, 0)) {
            hx_lane_drop(&batch->moves, lane);
            if (hx_lane_in(&batch->probes, lane))
                hx_lane_collide(worker, done, lane);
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

/* Only a lane at the rim can have left the tile. */
static void note_leavers(hx_worker *worker, const rim *edge)
{
    const hx_list *list = &worker->tile->lists[worker->walk];
    const hx_zone bounds = worker->tile->bounds;
    const hx_place *places = list->places;
    uint32_t *indices = hx_list_scratch(worker, list), found = worker->leavers;
    for (uint32_t n = 0, count = edge->count, first = worker->first_lane; n < count; n++) {
        uint32_t index = indices[found] = first + (edge->lanes[n] & HX_RIM_LANE);
        found += !hx_zone_holds(bounds, places[index]);
    }
    worker->leavers = found;
}

void hx_sparse_hop(hx_worker *worker, hx_batch_progress *done, const hx_layer *layer)
{
    rim edge;
    edge.words = layer->words + worker->tile->first_word;
    fetch_rim(worker, &edge);
    if (worker->tile->at_border)
        find_seen(worker, &edge, done);
    uint32_t positives[HX_BATCH + HX_LANES], lanes = worker->lanes;
    positives[worker->lattice->kernel->bloom_test_and_add(worker->filter, worker->batch.target, lanes,
                                                          positives)] = lanes;
    worker->outdated = false;
    for (uint32_t *positive = positives, lane; (lane = hop_rim(worker, done, &edge, *positive)) < lanes;
         positive++) {
        if (!worker->outdated && hx_zone_holds(worker->tile->sparse.core, worker->batch.target[lane])) {
            hx_lanes_commit(worker, done, lane);
            hx_lane_attempt(worker, lane);
        }
        if (worker->outdated) {
            hx_lanes_attempt(worker, lane + 1);
            break;
        }
    }
    hx_lanes_commit(worker, done, lanes);
    note_leavers(worker, &edge);
}
