/* Branch and bound over space and time: the box that may hold the largest value is halved, until a value is
 * found that comes close. */
#include "policy/extremes.h"

#include "base/memory.h"
#include "geometry/measure.h"
#include "policy/tuning.h"
#include "wellmixed/prerun.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    hx_bounds space;
    hx_interval time;
    double bound; /* of sign * formula */
    int depth;
} box;

typedef struct {
    const hx_point_formula *formula;
    const hx_spatial *spatial;
    int domain;
    double margin, sign;
    hx_interval *slots; /* by symbol */
    hx_extremes *found;
    box *boxes;
    int box_count;
} search;

static hx_interval hull(hx_interval one, hx_interval other)
{
    return (hx_interval){fmin(one.low, other.low), fmax(one.high, other.high)};
}

/* The range of each symbol in an ODE run; what a rate rule drives may go further between its rows. */
static void follow_state(const hx_policy *policy, hx_interval *slots)
{
    const hx_model *model = policy->model;
    size_t symbols = (size_t)model->symbol_count;
    double times[HX_STATE_ROWS];
    for (int row = 0; row < HX_STATE_ROWS; row++)
        times[row] = policy->settings->end_time * row / (HX_STATE_ROWS - 1);
    hx_prerun run = {policy->network->initial_values,
                     times,
                     HX_STATE_ROWS,
                     HX_PRERUN_TOLERANCE,
                     HX_PRERUN_WORK,
                     .values = hx_allocate(HX_STATE_ROWS * symbols, sizeof(double)),
                     .peak_amounts = hx_allocate((size_t)model->species_count, sizeof(double))};
    if (policy->settings->end_time > 0)
        hx_prerun_integrate(model, &run);
    for (size_t n = HX_FIRST_SYMBOL; n < symbols; n++) {
        for (size_t row = 0; row < (size_t)run.reached; row++)
            slots[n] =
                hull(slots[n], (hx_interval){run.values[row * symbols + n], run.values[row * symbols + n]});
        bool smooth = model->symbols[n].rate || model->symbols[n].kind == HX_SYMBOL_SPECIES;
        double spare = smooth ? HX_SPARE_RANGE : 0;
        slots[n].low -= spare * fabs(slots[n].low);
        slots[n].high += spare * fabs(slots[n].high);
    }
    free(run.values);
    free(run.peak_amounts);
}

/* An event may fire between the rows of that run, or only in a stochastic one. */
static void allow_for_events(const hx_model *model, hx_interval *slots)
{
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++) {
            const hx_assignment *change = &event->assignments[n];
            hx_interval value = hx_interval_of(hx_expr_root(change->value), slots, HX_INTERVAL_TIGHT);
            if (isfinite(value.high - value.low))
                slots[change->symbol] = hull(slots[change->symbol], value);
        }
}

static hx_interval *ranges_of_slots(const hx_policy *policy, const hx_point_formula *formula)
{
    hx_interval *slots = hx_allocate((size_t)policy->model->symbol_count, sizeof *slots);
    for (int n = 0; n < policy->model->symbol_count; n++)
        slots[n] = (hx_interval){policy->network->initial_values[n], policy->network->initial_values[n]};
    slots[HX_SLOT_TIME] = (hx_interval){0, policy->settings->end_time};
    int count;
    hx_formula_state(formula, &count);
    if (count > 0) {
        follow_state(policy, slots);
        allow_for_events(policy->model, slots);
    }
    return slots;
}

static hx_interval range_over(const search *work, const box *part, hx_interval_mode mode)
{
    work->slots[HX_SLOT_TIME] = part->time;
    for (int axis = 0; axis < 3; axis++)
        work->slots[HX_SLOT_X + axis] = (hx_interval){part->space.low.at[axis], part->space.high.at[axis]};
    return hx_interval_of(hx_expr_root(work->formula->expr), work->slots, mode);
}

/* Whether the species may come within `margin` of the bounds. */
static bool may_reach(const search *work, hx_bounds bounds, double margin)
{
    if (!work->formula->in_space)
        return true;
    hx_vector around = {{margin, margin, margin}};
    hx_scene whole = hx_scene_whole(work->spatial, false);
    hx_scene scene = hx_scene_within(
        &whole, (hx_bounds){hx_vector_add(bounds.low, -1, around), hx_vector_add(bounds.high, 1, around)});
    return !hx_scene_is_uniform(&scene) || scene.background == work->domain;
}

/* Returns the value at a point of the box, or NAN if the species is not there. */
static double sample(search *work, const box *part, int number)
{
    hx_vector point = hx_bounds_sample(&part->space, number);
    double time = part->time.low + (part->time.high - part->time.low) * fmod(0.5 + number * M_SQRT2, 1);
    bool membrane = work->spatial->domains[work->domain].membrane;
    if (!may_reach(work, (hx_bounds){point, point}, membrane ? work->margin / 2 : 0))
        return NAN;
    hx_interval value = range_over(work, &(box){{point, point}, .time = {time, time}}, HX_INTERVAL_TIGHT);
    int state_count;
    hx_formula_state(work->formula, &state_count);
    if (!isfinite(value.high - value.low)) {
        work->found->undefined |= !membrane && state_count == 0;
        return NAN;
    }
    work->found->seen = hull(work->found->seen, value);
    return value.high;
}

static void add_box(search *work, box part)
{
    if (!may_reach(work, part.space, work->margin))
        return;
    hx_interval range = range_over(work, &part, HX_INTERVAL_GUARANTEED);
    part.bound = work->sign > 0 ? range.high : -range.low;
    *HX_APPEND(work->boxes, work->box_count) = part;
    sample(work, &part, 0);
}

static void halve(search *work, box part)
{
    const hx_point_formula *formula = work->formula;
    int dimensions = work->spatial->dimensions;
    bool in_time = !formula->in_space || (formula->in_time && part.depth % (dimensions + 1) == dimensions);
    part.depth++;
    box halves[2] = {part, part};
    if (in_time) {
        halves[0].time.high = halves[1].time.low = (part.time.low + part.time.high) / 2;
    } else {
        hx_bounds spaces[2];
        hx_bounds_halve(&part.space, dimensions, spaces);
        halves[0].space = spaces[0];
        halves[1].space = spaces[1];
    }
    add_box(work, halves[0]);
    add_box(work, halves[1]);
}

/* A bound on sign * formula. */
static double search_bound(search work, box whole)
{
    add_box(&work, whole);
    double bound = 0, seen = 0;
    for (int round = 0; round <= HX_MOST_HALVINGS && work.box_count > 0; round++) {
        box *top = work.boxes;
        for (box *part = work.boxes; part != work.boxes + work.box_count; part++)
            top = part->bound > top->bound ? part : top;
        bound = top->bound;
        seen = work.sign > 0 ? work.found->seen.high : -work.found->seen.low;
        if (bound == -INFINITY || bound <= seen + HX_CLOSE_BOUND * fabs(seen))
            break;
        top->bound = -INFINITY;
        halve(&work, *top);
    }
    free(work.boxes);
    return isfinite(bound) ? bound : isfinite(seen) ? seen + HX_SPARE_RANGE * fabs(seen) : 0;
}

hx_extremes hx_extremes_of(const hx_policy *policy, const hx_point_formula *formula, int species, int face,
                           double margin)
{
    if (!formula->expr)
        return (hx_extremes){0};
    const hx_spatial *spatial = policy->model->spatial;
    hx_extremes found = {.seen = {INFINITY, -INFINITY}};
    search work = {
        formula,        spatial, spatial->mappings[policy->model->species[species].compartment].domain,
        margin,         1,       ranges_of_slots(policy, formula),
        .found = &found};
    box whole = {hx_spatial_bounds(spatial), .time = {0, policy->settings->end_time}};
    if (face != HX_NONE)
        whole.space.low.at[face / 2] = whole.space.high.at[face / 2] =
            (face % 2 ? spatial->high : spatial->low)[face / 2];
    for (int n = 0, taken = 0; n < (formula->in_space || formula->in_time ? HX_EVEN_SAMPLES : 1); n++) {
        double value = sample(&work, &whole, n);
        if (!isnan(value))
            found.mean += (fmax(value, 0) - found.mean) / ++taken;
    }
    found.bounds.high = search_bound(work, whole);
    work.sign = -1;
    found.bounds.low = -search_bound(work, whole);
    if (!formula->in_space && !formula->in_time && !found.undefined)
        found.bounds = found.seen;
    free(work.slots);
    return found;
}
