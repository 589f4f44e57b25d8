#include "wellmixed/watch.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Bounds on a - b never narrow to nothing while a and b move together, so a search may halve only so
 * many spans that show no flip at their ends. */
enum { TIMED_ALLOWANCE = 4000, DRIVEN_ALLOWANCE = 64 };

typedef struct {
    double time;
    uint64_t positions; /* of all switches, hashed */
} moment;

static void flag_node_reads(const hx_node *node, bool *read)
{
    for (int n = 0; node && n < node->size; n++)
        if (node[-n].op == HX_OP_SLOT)
            read[node[-n].slot] = true;
}

static void place_time(void *values, double time)
{
    ((double *)values)[HX_SLOT_TIME] = time;
}

static void finish_watch(hx_watch *watch, const hx_rules *rules, hx_placer *place, void *context)
{
    if (watch->switches.count == 0)
        return;
    bool *read = hx_rules_flags(rules);
    for (int n = 0; n < watch->switches.count; n++) {
        flag_node_reads(watch->switches.items[n].left, read);
        flag_node_reads(watch->switches.items[n].right, read);
    }
    watch->behind = hx_formulas_behind(&rules->formulas, read);
    for (int n = 0; n < watch->behind.count; n++)
        read[watch->behind.items[n].slot] = false;
    for (int slot = 0; slot < rules->slot_count; slot++)
        if (read[slot])
            *HX_APPEND(watch->inputs, watch->input_count) = slot;
    free(read);
    watch->ranges = hx_allocate((size_t)rules->slot_count, sizeof *watch->ranges, HX_INTERVAL_TIGHT);
    watch->values = rules->values;
    watch->place = place;
    watch->context = context;
}

static void find_equalities(hx_watches *watches, const hx_node *node, const unsigned char *motions)
{
    bool equality = node->op == HX_OP_EQ || node->op == HX_OP_NEQ, drifts = false;
    for (int n = 0; n < hx_op_arity(node->op); n++) {
        if (hx_op_is_logical(node->op))
            find_equalities(watches, hx_node_operand(node, n), motions);
        drifts |= equality && hx_motion_of_node(hx_node_operand(node, n), motions) & HX_DRIFTS;
    }
    if (drifts)
        HX_APPEND(watches->equalities, watches->equality_count)->node = node;
}

void hx_watches_init(hx_watches *watches, hx_events *events, const hx_formulas *laws,
                     const unsigned char *motions, hx_placer *place, void *context)
{
    *watches = (hx_watches){.next_flip = INFINITY, .events = events, .place = place, .context = context};
    for (int n = 0; n < events->triggers.count; n++)
        find_equalities(watches, hx_expr_root(events->triggers.items[n].expr), motions);
    hx_switches *timed = &watches->timed.switches;
    hx_switches_collect(&events->triggers, true, motions, timed, &watches->triggers.switches);
    hx_switches_collect(&events->behind_triggers, false, motions, timed, &watches->triggers.switches);
    hx_switches_collect(laws, false, motions, timed, &watches->laws.switches);
    finish_watch(&watches->timed, events->rules, place_time, events->rules->values);
    finish_watch(&watches->triggers, events->rules, place, context);
    finish_watch(&watches->laws, events->rules, place, context);
}

static void free_watch(hx_watch *watch)
{
    free(watch->switches.items);
    free(watch->behind.items);
    free(watch->inputs);
    free(watch->ranges);
}

void hx_watches_free(hx_watches *watches)
{
    free_watch(&watches->timed);
    free_watch(&watches->triggers);
    free_watch(&watches->laws);
    free(watches->equalities);
}

/* Moves the equalities that have been crossed to the front, and counts them. */
static int find_crossings(hx_watches *watches, double time)
{
    const hx_events *events = watches->events;
    double *values = events->rules->values;
    watches->place(watches->context, nextafter(time, 0));
    hx_formulas_apply(&events->behind_triggers, values);
    for (int n = 0; n < watches->equality_count; n++)
        watches->equalities[n].difference = hx_comparison_difference(watches->equalities[n].node, values);
    watches->place(watches->context, time);
    hx_formulas_apply(&events->behind_triggers, values);
    int count = 0;
    for (int n = 0; n < watches->equality_count; n++) {
        const hx_node *node = watches->equalities[n].node;
        double before = watches->equalities[n].difference, after = hx_comparison_difference(node, values);
        /* A side that wraps round, as a remainder does, passes nothing. */
        bool close =
            fabs(after - before) < 1e-6 * (1 + fabs(hx_node_evaluate(hx_node_operand(node, 0), values)));
        if (close && ((before < 0 && after > 0) || (before > 0 && after < 0))) {
            watches->equalities[n] = watches->equalities[count];
            watches->equalities[count++] = (hx_crossing){node, after};
        }
    }
    return count;
}

bool hx_watches_settle(hx_watches *watches, double time, bool *executed, hx_error *error)
{
    hx_events *events = watches->events;
    watches->place(watches->context, time);
    events->crossings = watches->equalities;
    events->crossing_count = watches->equality_count ? find_crossings(watches, time) : 0;
    bool fine = events->crossing_count == 0 || hx_events_settle(events, executed, error);
    events->crossing_count = 0;
    return fine && hx_events_settle(events, executed, error);
}

static moment look(hx_watch *watch, double time)
{
    watch->place(watch->context, time);
    hx_formulas_apply(&watch->behind, watch->values);
    uint64_t hash = 0;
    for (int n = 0; n < watch->switches.count; n++) {
        const hx_switch *item = &watch->switches.items[n];
        double right = item->right ? hx_node_evaluate(item->right, watch->values) : 0;
        double position = hx_switch_position(item->op, hx_node_evaluate(item->left, watch->values), right);
        uint64_t bits = 0;
        if (position != 0)
            memcpy(&bits, &position, sizeof bits);
        hash = (hash ^ bits ^ bits >> 32) * 0x9e3779b97f4a7c15;
        hash ^= hash >> 29;
    }
    return (moment){time, hash};
}

/* Variables are taken to stay between the values that they have at the two ends. */
static void bound_slots(hx_watch *watch, double from, double to)
{
    watch->place(watch->context, from);
    for (int n = 0; n < watch->input_count; n++)
        watch->ranges[watch->inputs[n]].low = watch->values[watch->inputs[n]];
    watch->place(watch->context, to);
    for (int n = 0; n < watch->input_count; n++) {
        hx_interval *range = &watch->ranges[watch->inputs[n]];
        *range = hx_interval_between(range->low, watch->values[watch->inputs[n]]);
    }
    for (int n = 0; n < watch->behind.count; n++) {
        const hx_formula *rule = &watch->behind.items[n];
        watch->ranges[rule->slot] =
            hx_interval_of(hx_expr_root(rule->expr), watch->ranges, HX_INTERVAL_TIGHT);
    }
}

static bool may_flip(hx_watch *watch, double from, double to)
{
    bound_slots(watch, from, to);
    for (int n = 0; n < watch->switches.count; n++) {
        const hx_switch *item = &watch->switches.items[n];
        hx_interval left = hx_interval_of(item->left, watch->ranges, HX_INTERVAL_TIGHT);
        hx_interval right =
            item->right ? hx_interval_of(item->right, watch->ranges, HX_INTERVAL_TIGHT) : (hx_interval){0, 0};
        double position = hx_switch_position(item->op, left.low, right.low);
        if (position != hx_switch_position(item->op, left.high, right.low) ||
            position != hx_switch_position(item->op, left.low, right.high) ||
            position != hx_switch_position(item->op, left.high, right.high))
            return true;
    }
    return false;
}

static double search(hx_watch *watch, moment from, moment to, int *allowance)
{
    bool flipped = from.positions != to.positions;
    /* Doubles crowd near 0, where halving would take a thousand rounds. */
    double half = from.time > 0 ? from.time + (to.time - from.time) / 2 : to.time * 0x1p-32;
    if (half <= from.time || half >= to.time)
        return flipped ? to.time : INFINITY;
    if (!flipped && (*allowance == 0 || !may_flip(watch, from.time, to.time)))
        return INFINITY;
    *allowance -= !flipped;
    moment middle = look(watch, half);
    double flip = search(watch, from, middle, allowance);
    return flip < INFINITY ? flip : search(watch, middle, to, allowance);
}

static double first_flip(hx_watch *watch, double from, double to, int allowance)
{
    if (watch->switches.count == 0 || !(from < to))
        return INFINITY;
    return search(watch, look(watch, from), look(watch, to), &allowance);
}

double hx_watch_first_flip(hx_watch *watch, double from, double to)
{
    return first_flip(watch, from, to, DRIVEN_ALLOWANCE);
}

double hx_watch_hidden_pulse(hx_watch *watch, double from, double to)
{
    /* Flips that follow one another more closely than this are rounding noise. */
    double least = fmax(1e-9 * (to - from), 1e-13 * to);
    double start = hx_watch_first_flip(watch, from, to);
    double end = hx_watch_first_flip(watch, start, to);
    return end < INFINITY && end - start > least ? start : INFINITY;
}

double hx_watches_foresee(hx_watches *watches, double until)
{
    if (watches->next_flip == INFINITY && until > watches->clear_until) {
        /* Looking twice as far each time makes the cost of a long quiet stretch logarithmic. */
        double horizon = until + (until - watches->since);
        watches->next_flip = first_flip(&watches->timed, watches->clear_until, horizon, TIMED_ALLOWANCE);
        watches->clear_until = fmin(horizon, watches->next_flip);
    }
    return watches->next_flip;
}

void hx_watches_archive(hx_watches *watches, hx_archive archive)
{
    hx_archive_doubles(archive, &watches->since, 1);
    hx_archive_doubles(archive, &watches->clear_until, 1);
    hx_archive_doubles(archive, &watches->next_flip, 1);
}
