#include "wellmixed/ode.h"

#include "base/memory.h"
#include "wellmixed/bdf.h"
#include "wellmixed/roots.h"
#include "wellmixed/stall.h"

#include <math.h>
#include <stdlib.h>

#define DEFAULT_TOLERANCE 1e-10
#define MOST_STEPS 1e9 /* from one output time to the next */

enum {
    STALL_WINDOW = 200000,
    LONGEST_REPLAY = 20000,
    MOST_FLIPS_IN_STEP = 100 /* that execute no event; more are rounding noise */
};

/* CVODE's history cannot be saved. So the state at the last restart is kept in `anchor`, and a load
 * goes on from there to the saved time by the very same steps. */
struct hx_ode {
    hx_rules rules;
    hx_events events;
    hx_equations equations;
    hx_root_finders finders;
    hx_bdf *bdf;
    double longest_step;
    bool timed_laws; /* some law changes smoothly with time */
    bool started;
    bool observed; /* the values are those at `time`, with all rules applied */

    double time;     /* as the caller sees it */
    double settled;  /* events have been dealt with up to here */
    double step_end; /* the interpolant holds up to here */
    bool cut;        /* a law jumps at `step_end` */
    double stop;     /* the next time to settle at; NAN until it is known */
    int steps, flips;
    bool retrying; /* the last step failed */
    hx_stall_detector stall;
    hx_buffer anchor;
};

static void serialize_anchor(hx_ode *ode, hx_serializer serializer)
{
    hx_serialize_doubles(serializer, ode->rules.values, ode->rules.slot_count);
    hx_serialize_flag(serializer, &ode->retrying);
    hx_events_serialize(&ode->events, serializer);
    hx_root_finders_serialize(&ode->finders, serializer);
    hx_bdf_serialize(ode->bdf, serializer);
}

/* From the present values. */
static void restart(hx_ode *ode)
{
    ode->settled = ode->step_end = ode->rules.values[HX_SLOT_TIME];
    ode->stop = NAN;
    ode->steps = 0;
    ode->cut = false;
    hx_bdf_restart(ode->bdf);
    ode->anchor.length = 0;
    serialize_anchor(ode, (hx_serializer){.to = &ode->anchor});
}

static void start_root_finders(hx_ode *ode)
{
    const hx_equations *equations = &ode->equations;
    const hx_formulas *laws = &equations->laws;
    unsigned char *motions = hx_motions_find(&ode->rules, equations->variables, equations->variable_count);
    hx_root_finders_init(&ode->finders, &ode->events, laws, motions, hx_bdf_place, ode->bdf);
    free(motions);
    ode->timed_laws = hx_equations_vary_with_time(equations, &(hx_formulas){0});
}

hx_ode *hx_ode_create(const hx_ode_setup *setup, hx_error *error)
{
    hx_ode *ode = hx_allocate(1, sizeof *ode);
    if (hx_rules_init(&ode->rules, setup->model, setup->initial_values, error)) {
        hx_events_init(&ode->events, &ode->rules, setup->seed, setup->replicate);
        hx_equations_init(&ode->equations, &ode->rules, true);
        ode->bdf = hx_bdf_create(&ode->equations, setup->tolerance > 0 ? setup->tolerance : DEFAULT_TOLERANCE,
                                 setup->absolute_tolerance, error);
    }
    if (!ode->bdf) {
        hx_ode_free(ode);
        return NULL;
    }
    ode->longest_step = setup->longest_step > 0 ? setup->longest_step : INFINITY;
    start_root_finders(ode);
    restart(ode);
    return ode;
}

void hx_ode_free(hx_ode *ode)
{
    if (!ode)
        return;
    hx_buffer_free(&ode->anchor);
    hx_bdf_free(ode->bdf);
    hx_root_finders_free(&ode->finders);
    hx_equations_free(&ode->equations);
    hx_events_free(&ode->events);
    hx_rules_free(&ode->rules);
    free(ode);
}

static bool relax(hx_ode *ode)
{
    return hx_bdf_relax(ode->bdf, ode->finders.laws.switches.count > 0);
}

/* A failure may come from stale history, or from a tolerance below the rounding noise. */
static bool recover(hx_ode *ode)
{
    if (ode->retrying && !relax(ode))
        return false;
    ode->retrying = true;
    hx_bdf_place(ode->bdf, ode->settled);
    restart(ode);
    return true;
}

static bool take_step(hx_ode *ode, hx_error *error)
{
    double limit = hx_root_finders_look_ahead(&ode->finders, hx_bdf_reach(ode->bdf));
    double longest =
        fmin(ode->longest_step, ode->timed_laws ? hx_longest_timed_step(ode->settled) : INFINITY);
    if (!hx_bdf_step(ode->bdf, longest, limit, &ode->step_end, error))
        return recover(ode);
    if (++ode->steps > 100)
        ode->retrying = false;
    ode->flips = 0;
    double pulse = hx_root_finder_hidden_pulse(&ode->finders.laws, ode->settled, ode->step_end);
    ode->cut = ode->step_end == limit || pulse < INFINITY;
    ode->step_end = fmin(ode->step_end, pulse);
    return true;
}

static double find_stop(hx_ode *ode)
{
    double stop = fmin(ode->step_end, ode->events.next_time);
    if (ode->flips++ >= MOST_FLIPS_IN_STEP)
        return stop;
    return fmin(stop, hx_root_finder_first_flip(&ode->finders.triggers, ode->settled, stop));
}

static bool settle(hx_ode *ode, double time, hx_error *error)
{
    ode->time = ode->settled = time;
    ode->stop = NAN;
    bool at_end = time == ode->step_end, executed = false;
    bool struggling = at_end && hx_bdf_struggles(ode->bdf) && relax(ode);
    bool afresh = at_end && (ode->cut || struggling || ode->steps >= LONGEST_REPLAY);
    if (!afresh && ode->rules.model->event_count == 0)
        return true;
    if (!hx_root_finders_settle(&ode->finders, time, &executed, error))
        return false;
    if (executed || time >= ode->finders.next_flip)
        hx_root_finders_reset(&ode->finders, time);
    if (executed || afresh)
        restart(ode);
    return true;
}

static bool stall(hx_ode *ode, hx_error *error)
{
    return hx_fail(
        error, HX_FAILED,
        "the integration has all but stopped at time %g, where '%s' changes fastest; look for a value "
        "that grows without bound, or for events or a law that switch back and forth without end",
        ode->settled, hx_bdf_fastest(ode->bdf));
}

bool hx_ode_advance(hx_ode *ode, double until, uint64_t budget, hx_error *error)
{
    ode->observed = false;
    if (!ode->started && !settle(ode, 0, error))
        return false;
    ode->started = true;
    for (uint64_t work = 0; ode->time < until && work <= budget; work++) {
        if (hx_stall_detected(&ode->stall, ode->settled, until, STALL_WINDOW, MOST_STEPS))
            return stall(ode, error);
        if (ode->settled == ode->step_end && !take_step(ode, error))
            return false;
        /* A step may be too short to show in the time. */
        if (ode->settled == ode->step_end && !hx_bdf_struggles(ode->bdf))
            continue;
        if (isnan(ode->stop))
            ode->stop = find_stop(ode);
        if (ode->stop > until)
            ode->time = until;
        else if (!settle(ode, ode->stop, error))
            return false;
    }
    return true;
}

double hx_ode_time(const hx_ode *ode)
{
    return ode->time;
}

const double *hx_ode_values(hx_ode *ode)
{
    if (!ode->observed) {
        hx_bdf_place(ode->bdf, ode->time);
        hx_rules_apply(&ode->rules);
        ode->observed = true;
    }
    return ode->rules.values;
}

double hx_ode_amount(hx_ode *ode, int species)
{
    return hx_ode_values(ode)[ode->rules.stores[species]] * hx_rules_store_size(&ode->rules, species);
}

void hx_ode_save(const hx_ode *ode, hx_buffer *buffer)
{
    hx_buffer_add(buffer, ode->anchor.bytes, ode->anchor.length);
    hx_buffer_put_double(buffer, ode->started ? ode->time : -1);
}

bool hx_ode_load(hx_ode *ode, hx_cursor *cursor, hx_error *error)
{
    serialize_anchor(ode, (hx_serializer){.from = cursor});
    double time = hx_cursor_double(cursor);
    if (time < 0)
        return hx_serializer_check(cursor, error);
    ode->time = ode->rules.values[HX_SLOT_TIME];
    cursor->overrun |= !(ode->time >= 0 && ode->time <= time && time < INFINITY);
    if (!hx_serializer_check(cursor, error))
        return false;
    restart(ode);
    /* Only the anchor at time 0 may have events still to handle, and handling them twice changes nothing. */
    ode->started = ode->time > 0;
    return hx_ode_advance(ode, time, UINT64_MAX, error);
}
