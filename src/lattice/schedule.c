#include "lattice/schedule.h"

#include "base/assertion.h"
#include "base/memory.h"
#include "lattice/counts/census.h"
#include "lattice/crowding.h"
#include "lattice/invariants.h"
#include "lattice/local/local.h"
#include "lattice/observe.h"
#include "lattice/pass.h"
#include "lattice/reaction/mark.h"
#include "lattice/transport/transport.h"

#include <math.h>

/* Work is measured in hops. */
enum { WORK_BETWEEN_PAUSES = 20000000, WORK_A_PASS = 200, WORK_A_CENSUS = 2000, WORK_A_FIRING = 30 };

/* The lattice is full when more than one reaction in this many finds no room. */
enum { TOLERATED_FAILURES = 20, FEWEST_JUDGED = 1000 };

/* Times that differ by less are the same time, rounded differently. */
static const double rounding = 1e-13;

static uint64_t ticks_within(double interval, double tick)
{
    return isfinite(interval) ? (uint64_t)fmin(fmax(1, floor(interval / tick * (1 + 1e-9))), 0x1p62) : 0;
}

hx_schedule hx_schedule_make(const hx_plan *plan)
{
    hx_schedule schedule = {.tick = fmin(plan->reaction_interval, plan->census_interval),
                            .steps = hx_allocate((size_t)plan->walk_count, sizeof *schedule.steps)};
    for (int walk = 0; walk < plan->walk_count; walk++)
        schedule.tick = fmin(schedule.tick, plan->walks[walk].interval);
    schedule.ticks_a_round = ticks_within(plan->reaction_interval, schedule.tick);
    schedule.ticks_a_census = ticks_within(plan->census_interval, schedule.tick);
    return schedule;
}

/* Runs whatever is due at the lattice's time, and returns the work that it took. */
static uint64_t run_pass(hx_lattice *lattice, bool with_round)
{
    const hx_plan *plan = lattice->plan;
    hx_schedule *schedule = &lattice->schedule;
    const hx_chemistry *chemistry = &lattice->chemistry;
    hx_pass *pass = &lattice->pass;
    uint64_t molecules = 0;
    pass->walk_count = 0;
    for (int walk = 0; walk < plan->walk_count; walk++)
        if ((double)(schedule->steps[walk] + 1) * plan->walks[walk].interval <=
            lattice->time * (1 + rounding)) {
            schedule->steps[walk]++;
            pass->walks[pass->walk_count++] = walk;
            molecules += lattice->walk_totals[walk];
        }
    pass->reaction_span = 0;
    if (with_round && (chemistry->decaying_count || chemistry->sources.count || chemistry->inflows.count ||
                       plan->flow_count)) {
        pass->reaction_span = lattice->time - schedule->round_time;
        schedule->round_time = lattice->time;
    }
    if ((pass->walk_count == 0 && pass->reaction_span == 0) ||
        hx_well_mixed_has_taken_over(lattice->well_mixed))
        return 1;
    pass->number++;
    pass->molecules = molecules / (uint64_t)hx_world_ranks(lattice->world);
    if (chemistry->marks)
        lattice->epoch = (uint32_t)(uint64_t)fmin(lattice->time / plan->blind_time * HX_BLIND_EPOCHS, 0x1p62);
    hx_pass_run(lattice);
    if (HX_ASSERTIONS)
        hx_assert_invariants(lattice);
    return pass->molecules + WORK_A_PASS;
}

hx_event_counts hx_schedule_event_counts(const hx_lattice *lattice)
{
    uint64_t sums[3] = {0};
    for (const hx_worker *worker = lattice->workers; worker != lattice->workers + lattice->worker_count;
         worker++) {
        sums[0] += worker->events.hops;
        sums[1] += worker->events.reactions;
        sums[2] += worker->events.failures;
    }
    hx_world_sum(lattice->world, sums, HX_LENGTH(sums));
    return (hx_event_counts){sums[0] + lattice->common.hops, sums[1] + lattice->common.reactions,
                             sums[2] + lattice->common.failures};
}

static bool check_room(hx_lattice *lattice, hx_error *error)
{
    hx_event_counts now = hx_schedule_event_counts(lattice);
    uint64_t failures = now.failures - lattice->checked.failures;
    uint64_t tried = now.reactions - lattice->checked.reactions + failures;
    if (failures * TOLERATED_FAILURES > (tried > FEWEST_JUDGED ? tried : FEWEST_JUDGED) &&
        !hx_crowding_is_local(lattice))
        return hx_fail(error, HX_FAILED,
                       "the lattice is full at time %g: %.0f%% of reactions find no vacant voxel for their "
                       "products; use a smaller --radius, a larger --volume with fewer --molecules, or "
                       "--well-mixed for the most plentiful species",
                       lattice->time, 100 * (double)failures / (double)tried);
    if (tried > FEWEST_JUDGED)
        lattice->checked = now;
    return true;
}

static bool is_due(uint64_t ticks, uint64_t period)
{
    return period == 1 || (period && ticks % period == 0);
}

bool hx_schedule_run(hx_lattice *lattice, double until, hx_error *error)
{
    hx_schedule *schedule = &lattice->schedule;
    for (uint64_t work = 0; work < WORK_BETWEEN_PAUSES;) {
        double next = (double)(schedule->ticks + 1) * schedule->tick;
        bool observing = next >= until * (1 - rounding);
        schedule->ticks += next <= until * (1 + rounding);
        lattice->time = observing ? until : next;
        work += run_pass(lattice, observing || is_due(schedule->ticks, schedule->ticks_a_round));
        if (!observing && !is_due(schedule->ticks, schedule->ticks_a_census))
            continue;
        uint64_t fired = lattice->common.reactions;
        if (!hx_census_take(lattice, error))
            return false;
        if (observing) {
            hx_observe_displacements(lattice);
            hx_local_observe(lattice->local);
            hx_crowding_observe(lattice);
            return hx_transport_check(lattice, error) && check_room(lattice, error);
        }
        work += WORK_A_CENSUS + WORK_A_FIRING * (lattice->common.reactions - fired) +
                hx_local_work(lattice->local);
    }
    hx_census_count(lattice);
    return hx_transport_check(lattice, error) && check_room(lattice, error);
}
