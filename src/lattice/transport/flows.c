/* Candidates come evenly over a tile's exits, at a rate that none of them exceeds. Each then fires with the
 * chance that its own rate gives. That is an exact Poisson process, and few values have to be worked out. */
#include "lattice/transport/flows.h"

#include "lattice/domain/occupancy.h"
#include "lattice/reaction/react.h"
#include "lattice/transport/exits.h"
#include "plan/faces.h"

enum {
    NEARBY_EXITS = 24,
    MOST_EXITS_TRIED = 200,
    MOST_FIRINGS = 1000 /* of one exit in a round; far more than find room */
};

double hx_flow_peak(const hx_flow *flow, const hx_exits *exits, hx_interval *ranges)
{
    for (int axis = 0; axis < 3; axis++)
        ranges[HX_SLOT_X + axis] = (hx_interval){exits->bounds.low.at[axis], exits->bounds.high.at[axis]};
    hx_interval range = hx_interval_of(hx_expr_root(flow->value.expr), ranges, HX_INTERVAL_GUARANTEED);
    return fmax(range.high, flow->fixed ? 0 : -range.low);
}

/* If the exit's place is occupied, others nearby are drawn, each as often as molecules come in there. Any
 * other place would lie deeper on average, and would raise the level inside. */
static void bring_in(hx_worker *worker, const hx_flow *flow, const hx_exits *exits, uint32_t number)
{
    int region = worker->lattice->plan->frontiers[flow->frontier].region;
    hx_random *random = &worker->tile->random;
    const hx_exit *exit = &exits->exits[number];
    bool drawn = true;
    for (uint32_t tries = 0; !drawn || !hx_has_room(worker, region, exit->place); tries++) {
        if (tries == MOST_EXITS_TRIED) {
            worker->events.failures++;
            return;
        }
        uint32_t around = NEARBY_EXITS + tries, first = number > around ? number - around : 0;
        uint32_t end = number + around < exits->count ? number + around + 1 : exits->count;
        exit = &exits->exits[first + hx_random_below(random, end - first)];
        drawn = exit->weight >= exits->largest_weight * hx_random_uniform(random);
    }
    hx_create_molecule(worker, flow->species, exit->place);
    worker->events.reactions++;
}

/* Takes the tile's molecule that is nearest to a place. Returns false if it has none of the species. */
static bool take_nearest(hx_worker *worker, int species, hx_place place)
{
    const hx_species_chemistry *kind = &worker->lattice->chemistry.kinds[species];
    const hx_list *list = &worker->tile->lists[kind->walk];
    const double *pitch = worker->lattice->plan->links.pitch;
    if (worker->tile->counts[species] == 0)
        return false;
    uint32_t nearest = 0;
    double least = INFINITY;
    for (uint32_t index = 0; index < list->count; index++) {
        double squares = 0;
        for (int axis = 0; axis < 3; axis++) {
            double gap =
                (hx_place_index(list->places[index], axis) - hx_place_index(place, axis)) * pitch[axis];
            squares += gap * gap;
        }
        if (squares < least && (list->places[index] & ~(hx_place)HX_INDICES) == kind->slot) {
            least = squares;
            nearest = index;
        }
    }
    hx_destroy_molecule(worker, kind->walk, nearest);
    worker->events.reactions++;
    return true;
}

/* One flow in one round of a tile. */
typedef struct {
    hx_worker *worker;
    const hx_flow *flow;
    const hx_exits *exits;
    uint64_t *debt;
} flow_turn;

/* Molecules a time unit that come in at an exit; negative if they are taken. */
static double rate_at(const flow_turn *turn, uint32_t number)
{
    const hx_worker *worker = turn->worker;
    const hx_plan *plan = worker->lattice->plan;
    const hx_flow *flow = turn->flow;
    const hx_exit *exit = &turn->exits->exits[number];
    hx_worker_transport *own = hx_worker_transport_of(worker);
    double factor = hx_flow_absorbs(flow) ? hx_exit_rates(worker, flow, exit).in : exit->size;
    if (!hx_flow_absorbs(flow))
        hx_exit_position(worker->lattice, worker->tile, &plan->frontiers[flow->frontier], exit,
                         own->values + HX_SLOT_X);
    double value = hx_formula_value(&flow->value, own->values);
    if (isfinite(value))
        return flow->fixed && value < 0 ? 0 : value * factor;
    hx_note_flow_fault(worker, flow);
    return 0;
}

static void fire(const flow_turn *turn, uint32_t number, bool inward)
{
    if (inward)
        bring_in(turn->worker, turn->flow, turn->exits, number);
    else if (!take_nearest(turn->worker, turn->flow->species, turn->exits->exits[number].place))
        ++*turn->debt;
}

/* A bound on an exit's rate, over the flow's value. */
static double strongest_exit(const flow_turn *turn)
{
    const hx_plan *plan = turn->worker->lattice->plan;
    const hx_plan_species *species = &plan->species[turn->flow->species];
    double pace = fmax(species->pace, species->diffusion) * plan->network->model->seconds_per_time;
    if (!turn->flow->fixed)
        return turn->exits->largest_size;
    return pace * (plan->space.regions[plan->frontiers[turn->flow->frontier].region].membrane
                       ? turn->exits->largest_weight
                       : HX_BOUNDARY_HOPS * plan->links.per_diffusion);
}

static void fire_all(const flow_turn *turn, double peak, double span)
{
    hx_random *random = &turn->worker->tile->random;
    uint32_t count = turn->exits->count;
    double bound = peak * strongest_exit(turn);
    if (bound * span < 1) {
        for (double due = bound * span * count; due > 0 && (due -= hx_random_exponential(random)) > 0;) {
            uint32_t number = hx_random_below(random, count);
            double rate = rate_at(turn, number);
            if (hx_random_uniform(random) * bound < fabs(rate))
                fire(turn, number, rate > 0);
        }
        return;
    }
    for (uint32_t number = 0; number < count; number++) {
        double rate = rate_at(turn, number), due = fmin(fabs(rate) * span, MOST_FIRINGS);
        while (due > 0 && (due -= hx_random_exponential(random)) > 0)
            fire(turn, number, rate > 0);
    }
}

static void pay_debt(const flow_turn *turn)
{
    hx_tile *tile = turn->worker->tile;
    for (; *turn->debt > 0 && tile->counts[turn->flow->species] > 0; --*turn->debt)
        take_nearest(turn->worker, turn->flow->species,
                     turn->exits->exits[hx_random_below(&tile->random, turn->exits->count)].place);
}

void hx_flow_round(hx_worker *worker, double span)
{
    const hx_plan *plan = worker->lattice->plan;
    hx_tile_transport *tile = hx_tile_transport_of(worker->lattice, worker->tile);
    hx_worker_transport *own = hx_worker_transport_of(worker);
    double time = own->values[HX_SLOT_TIME] = worker->lattice->time - span / 2;
    own->ranges[HX_SLOT_TIME] = (hx_interval){time, time};
    for (int n = 0; n < plan->flow_count; n++) {
        const hx_flow *flow = &plan->flows[n];
        flow_turn turn = {worker, flow, &tile->frontiers[flow->frontier], &tile->debts[n]};
        if (turn.exits->count == 0)
            continue;
        double peak = !flow->value.in_time   ? tile->peaks[n]
                      : flow->value.in_space ? hx_flow_peak(flow, turn.exits, own->ranges)
                                             : fabs(hx_formula_value(&flow->value, own->values));
        fire_all(&turn, peak, span);
        pay_debt(&turn);
    }
}
