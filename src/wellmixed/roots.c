#include "wellmixed/roots.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Interval bounds on a - b stay wide while a and b move together, so halving might never end. A search may
 * therefore halve only this many spans that show no flip between their ends. */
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

static void finish_finder(hx_root_finder *finder, const hx_rules *rules, hx_placer *place, void *context)
{
    if (finder->switches.count == 0)
        return;
    bool *read = hx_rules_flags(rules);
    for (int n = 0; n < finder->switches.count; n++) {
        flag_node_reads(finder->switches.items[n].left, read);
        flag_node_reads(finder->switches.items[n].right, read);
    }
    finder->behind = hx_formulas_behind(&rules->formulas, read);
    for (int n = 0; n < finder->behind.count; n++)
        read[finder->behind.items[n].slot] = false;
    for (int slot = 0; slot < rules->slot_count; slot++)
        if (read[slot])
            *HX_APPEND(finder->inputs, finder->input_count) = slot;
    free(read);
    finder->ranges = hx_allocate((size_t)rules->slot_count, sizeof *finder->ranges);
    finder->values = rules->values;
    finder->place = place;
    finder->context = context;
}

static void find_equalities(hx_root_finders *finders, const hx_node *node, const unsigned char *motions)
{
    bool equality = node->op == HX_OP_EQ || node->op == HX_OP_NEQ, smooth = false;
    for (int n = 0; n < hx_op_arity(node->op); n++) {
        if (hx_op_is_logical(node->op))
            find_equalities(finders, hx_node_operand(node, n), motions);
        smooth |= equality && hx_motion_of_node(hx_node_operand(node, n), motions) & HX_VARIES_SMOOTHLY;
    }
    if (smooth)
        HX_APPEND(finders->equalities, finders->equality_count)->node = node;
}

void hx_root_finders_init(hx_root_finders *finders, hx_events *events, const hx_formulas *laws,
                          const unsigned char *motions, hx_placer *place, void *context)
{
    *finders = (hx_root_finders){.next_flip = INFINITY, .events = events, .place = place, .context = context};
    for (int n = 0; n < events->triggers.count; n++)
        find_equalities(finders, hx_expr_root(events->triggers.items[n].expr), motions);
    hx_switches *timed = &finders->timed.switches;
    hx_switches_collect(&events->triggers, true, motions, timed, &finders->triggers.switches);
    hx_switches_collect(&events->behind_triggers, false, motions, timed, &finders->triggers.switches);
    hx_switches_collect(laws, false, motions, timed, &finders->laws.switches);
    finish_finder(&finders->timed, events->rules, place_time, events->rules->values);
    finish_finder(&finders->triggers, events->rules, place, context);
    finish_finder(&finders->laws, events->rules, place, context);
}

static void free_finder(hx_root_finder *finder)
{
    free(finder->switches.items);
    free(finder->behind.items);
    free(finder->inputs);
    free(finder->ranges);
}

void hx_root_finders_free(hx_root_finders *finders)
{
    free_finder(&finders->timed);
    free_finder(&finders->triggers);
    free_finder(&finders->laws);
    free(finders->equalities);
}

/* Moves the equalities that have been crossed to the front, and counts them. */
static int find_crossings(hx_root_finders *finders, double time)
{
    const hx_events *events = finders->events;
    double *values = events->rules->values;
    finders->place(finders->context, nextafter(time, 0));
    hx_formulas_apply(&events->behind_triggers, values);
    for (int n = 0; n < finders->equality_count; n++)
        finders->equalities[n].difference = hx_comparison_difference(finders->equalities[n].node, values);
    finders->place(finders->context, time);
    hx_formulas_apply(&events->behind_triggers, values);
    int count = 0;
    for (int n = 0; n < finders->equality_count; n++) {
        const hx_node *node = finders->equalities[n].node;
        double before = finders->equalities[n].difference, after = hx_comparison_difference(node, values);
        /* A jump across the other side, as when a remainder wraps round, is not a crossing. */
        bool close =
            fabs(after - before) < 1e-6 * (1 + fabs(hx_node_evaluate(hx_node_operand(node, 0), values)));
        if (close && ((before < 0 && after > 0) || (before > 0 && after < 0))) {
            finders->equalities[n] = finders->equalities[count];
            finders->equalities[count++] = (hx_equality_crossing){node, after};
        }
    }
    return count;
}

bool hx_root_finders_settle(hx_root_finders *finders, double time, bool *executed, hx_error *error)
{
    hx_events *events = finders->events;
    finders->place(finders->context, time);
    events->crossings = finders->equalities;
    events->crossing_count = finders->equality_count ? find_crossings(finders, time) : 0;
    bool fine = events->crossing_count == 0 || hx_events_settle(events, executed, error);
    events->crossing_count = 0;
    return fine && hx_events_settle(events, executed, error);
}

static moment look(hx_root_finder *finder, double time)
{
    finder->place(finder->context, time);
    hx_formulas_apply(&finder->behind, finder->values);
    uint64_t hash = 0;
    for (int n = 0; n < finder->switches.count; n++) {
        const hx_switch *item = &finder->switches.items[n];
        double right = item->right ? hx_node_evaluate(item->right, finder->values) : 0;
        double position = hx_switch_position(item->op, hx_node_evaluate(item->left, finder->values), right);
        uint64_t bits = 0;
        if (position != 0)
            memcpy(&bits, &position, sizeof bits);
        hash = (hash ^ bits ^ bits >> 32) * 0x9e3779b97f4a7c15;
        hash ^= hash >> 29;
    }
    return (moment){time, hash};
}

/* Variables are taken to stay between the values that they have at the two ends. */
static void bound_slots(hx_root_finder *finder, double from, double to)
{
    finder->place(finder->context, from);
    for (int n = 0; n < finder->input_count; n++)
        finder->ranges[finder->inputs[n]].low = finder->values[finder->inputs[n]];
    finder->place(finder->context, to);
    for (int n = 0; n < finder->input_count; n++) {
        hx_interval *range = &finder->ranges[finder->inputs[n]];
        *range = hx_interval_between(range->low, finder->values[finder->inputs[n]]);
    }
    for (int n = 0; n < finder->behind.count; n++) {
        const hx_formula *rule = &finder->behind.items[n];
        finder->ranges[rule->slot] =
            hx_interval_of(hx_expr_root(rule->expr), finder->ranges, HX_INTERVAL_TIGHT);
    }
}

static bool may_flip(hx_root_finder *finder, double from, double to)
{
    bound_slots(finder, from, to);
    for (int n = 0; n < finder->switches.count; n++) {
        const hx_switch *item = &finder->switches.items[n];
        hx_interval left = hx_interval_of(item->left, finder->ranges, HX_INTERVAL_TIGHT);
        hx_interval right = item->right ? hx_interval_of(item->right, finder->ranges, HX_INTERVAL_TIGHT)
                                        : (hx_interval){0, 0};
        double position = hx_switch_position(item->op, left.low, right.low);
        if (position != hx_switch_position(item->op, left.high, right.low) ||
            position != hx_switch_position(item->op, left.low, right.high) ||
            position != hx_switch_position(item->op, left.high, right.high))
            return true;
    }
    return false;
}

static double search(hx_root_finder *finder, moment from, moment to, int *allowance)
{
    bool flipped = from.positions != to.positions;
    /* Doubles crowd near 0, where halving would take a thousand rounds. */
    double half = from.time > 0 ? from.time + (to.time - from.time) / 2 : to.time * 0x1p-32;
    if (half <= from.time || half >= to.time)
        return flipped ? to.time : INFINITY;
    if (!flipped && (*allowance == 0 || !may_flip(finder, from.time, to.time)))
        return INFINITY;
    *allowance -= !flipped;
    moment middle = look(finder, half);
    double flip = search(finder, from, middle, allowance);
    return flip < INFINITY ? flip : search(finder, middle, to, allowance);
}

static double first_flip(hx_root_finder *finder, double from, double to, int allowance)
{
    if (finder->switches.count == 0 || !(from < to))
        return INFINITY;
    return search(finder, look(finder, from), look(finder, to), &allowance);
}

double hx_root_finder_first_flip(hx_root_finder *finder, double from, double to)
{
    return first_flip(finder, from, to, DRIVEN_ALLOWANCE);
}

double hx_root_finder_hidden_pulse(hx_root_finder *finder, double from, double to)
{
    /* Flips that follow one another more closely than this are rounding noise. */
    double least = fmax(1e-9 * (to - from), 1e-13 * to);
    double start = hx_root_finder_first_flip(finder, from, to);
    double end = hx_root_finder_first_flip(finder, start, to);
    return end < INFINITY && end - start > least ? start : INFINITY;
}

double hx_root_finders_look_ahead(hx_root_finders *finders, double until)
{
    if (finders->next_flip == INFINITY && until > finders->clear_until) {
        /* Looking twice as far each time makes the cost of a long quiet stretch logarithmic. */
        double horizon = until + (until - finders->since);
        finders->next_flip = first_flip(&finders->timed, finders->clear_until, horizon, TIMED_ALLOWANCE);
        finders->clear_until = fmin(horizon, finders->next_flip);
    }
    return finders->next_flip;
}

void hx_root_finders_serialize(hx_root_finders *finders, hx_serializer serializer)
{
    hx_serialize_doubles(serializer, &finders->since, 1);
    hx_serialize_doubles(serializer, &finders->clear_until, 1);
    hx_serialize_doubles(serializer, &finders->next_flip, 1);
}
