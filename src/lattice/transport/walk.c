/* One uniform variate decides whether a molecule may react, as in any walk, and whether it may move. */
#include "lattice/transport/walk.h"

#include "lattice/diffusion/lanes.h"
#include "lattice/domain/block.h"
#include "lattice/domain/occupancy.h"
#include "lattice/reaction/react.h"
#include "lattice/transport/exits.h"
#include "lattice/transport/motion.h"

/* A hop that is more frequent than the pace allows by less than this factor is just made less often. */
static const double tolerated_excess = 1.01;

typedef struct {
    hx_worker *worker;
    const hx_walk *walk;
    int species;
    double *position; /* in the worker's values */
    double probe_chance;
    bool even;      /* `motion` and `rates` hold throughout the tile */
    bool has_exits; /* the tile has a boundary that absorbs the species */
    hx_motion motion;
    hx_link_rates rates;
} sweep;

static bool absorbs(const sweep *step, const hx_flow *flow)
{
    const hx_tile_transport *tile = hx_tile_transport_of(step->worker->lattice, step->worker->tile);
    return flow->species == step->species && hx_flow_absorbs(flow) &&
           tile->frontiers[flow->frontier].count > 0;
}

/* The rate at which a molecule leaves through a boundary. */
static double exit_rate(const sweep *step, hx_place place, int direction)
{
    const hx_plan *plan = step->worker->lattice->plan;
    const hx_tile_transport *tile = hx_tile_transport_of(step->worker->lattice, step->worker->tile);
    double rate = 0;
    for (const hx_flow *flow = plan->flows; flow != plan->flows + plan->flow_count; flow++) {
        const hx_exits *exits = &tile->frontiers[flow->frontier];
        const uint64_t *number =
            absorbs(step, flow) ? hx_table_get(&exits->numbers, hx_exit_key(place, direction)) : NULL;
        if (number)
            rate += hx_exit_rates(step->worker, flow, &exits->exits[*number]).out;
    }
    return rate;
}

static void leave(const sweep *step, uint32_t index)
{
    hx_destroy_molecule(step->worker, step->worker->walk, index);
    step->worker->events.reactions++;
}

static bool is_below(const sweep *step, double variate, double chance)
{
    if (chance > tolerated_excess * step->walk->move_chance)
        hx_note_motion_fault(step->worker, step->species);
    return variate < chance;
}

static void look_along(sweep *step, hx_place place, const int8_t indices[3])
{
    hx_link_middle(step->worker->lattice, hx_tile_voxel(step->worker->tile, place), indices, step->position);
    step->motion = hx_local_motion(step->worker, step->species);
}

static void attempt_in_volume(sweep *step, uint32_t index, hx_place place)
{
    hx_worker *worker = step->worker;
    const hx_plan *plan = worker->lattice->plan;
    uint64_t draw = (uint64_t)hx_random_word(&worker->tile->random) * HX_NEIGHBOURS;
    int direction = (int)(draw >> 32), parity = (int)hx_place_parity(place);
    double variate = (uint32_t)draw * 0x1p-32, time = HX_NEIGHBOURS * step->walk->interval;
    const int8_t *indices = plan->space.grid.stencil[parity][direction];
    hx_place target = place + hx_place_step(indices);
    if (step->has_exits && hx_is_wall(worker, step->walk->region, target) &&
        variate < time * exit_rate(step, place, direction)) {
        leave(step, index);
        return;
    }
    bool moves =
        variate < step->walk->move_chance && (step->even || !hx_is_wall(worker, step->walk->region, target));
    if (moves && !step->even) {
        look_along(step, place, indices);
        step->rates = hx_link_rates_of(&plan->links, &step->motion);
    }
    hx_link_rate link = hx_link_rate_of(&plan->links, &step->rates, parity, direction);
    moves = moves && is_below(step, variate, time * hx_hop_along(link.diffusive, link.advective));
    if (moves || variate < step->probe_chance)
        hx_attempt(worker, index, target, moves, variate < step->probe_chance);
}

static void hop_on_membrane(sweep *step, uint32_t index, hx_place place, const hx_edge *edge, double variate)
{
    hx_worker *worker = step->worker;
    bool moves = variate < step->walk->move_chance;
    if (moves) {
        if (!step->even)
            look_along(step, place, edge->step);
        hx_vector gap = hx_link_vector(worker->lattice, hx_tile_voxel(worker->tile, place), edge->step);
        moves =
            is_below(step, variate,
                     hx_hop_on_membrane(&step->motion, gap) * step->walk->interval / step->walk->hop_scale);
    }
    hx_attempt(worker, index, place + hx_place_step(edge->step), moves, variate < step->probe_chance);
}

static void attempt_on_membrane(sweep *step, uint32_t index, hx_place place)
{
    hx_tile *tile = step->worker->tile;
    const hx_patch *patch = &tile->patches[step->walk->region];
    double leaves = step->has_exits ? exit_rate(step, place, 0) * step->walk->interval : 0;
    if (leaves > 0 && hx_random_uniform(&tile->random) < leaves) {
        leave(step, index);
        return;
    }
    double variate = (hx_random_word(&tile->random) + 0.5) * 0x1p-32;
    const hx_edge *edge = hx_choose_edge(patch, hx_patch_site(patch, place), step->walk->hop_scale, &variate);
    /* Those that stay hop more often, so that the rate of a hop is the same as anywhere else. */
    if (edge)
        hop_on_membrane(step, index, place, edge, variate * (1 - leaves));
}

void hx_transport_sweep(hx_worker *worker, uint32_t count)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_plan *plan = lattice->plan;
    const hx_walk *walk = &plan->walks[worker->walk];
    double *values = hx_worker_transport_of(worker)->values;
    sweep step = {worker,
                  walk,
                  walk->transport->species,
                  values + HX_SLOT_X,
                  lattice->chemistry.walks[worker->walk].probe_chance,
                  .even = hx_tile_transport_of(lattice, worker->tile)->even[worker->walk]};
    values[HX_SLOT_TIME] = ((double)lattice->schedule.steps[worker->walk] - 0.5) * walk->interval;
    for (const hx_flow *flow = plan->flows; flow != plan->flows + plan->flow_count; flow++)
        step.has_exits |= absorbs(&step, flow);
    if (step.even) {
        look_along(&step, worker->tile->bounds.low, (int8_t[3]){0});
        step.rates = hx_link_rates_of(&plan->links, &step.motion);
    }
    bool membrane = plan->space.regions[walk->region].membrane;
    for (uint32_t index = 0; index < count; index++) {
        hx_place place = worker->tile->lists[worker->walk].places[index];
        if (place != HX_DEAD)
            (membrane ? attempt_on_membrane : attempt_in_volume)(&step, index, place);
    }
}
