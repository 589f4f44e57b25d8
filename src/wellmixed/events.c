#include "wellmixed/events.h"

#include "base/memory.h"
#include "wellmixed/switches.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Executions at one instant, beyond those that were waiting for it; and events waiting out a delay. */
enum { LONGEST_CASCADE = 20000, MOST_PENDING = 100000 };

void hx_events_init(hx_events *events, hx_rules *rules, uint64_t seed, uint64_t replicate)
{
    const hx_model *model = rules->model;
    *events = (hx_events){.rules = rules, .next_time = INFINITY, .read = hx_rules_flags(rules)};
    events->random = hx_random_stream(hx_random_key(seed, replicate, HX_FOR_EVENTS), 0, 0);
    events->triggered = hx_allocate((size_t)model->event_count, sizeof *events->triggered);
    for (int e = 0; e < model->event_count; e++) {
        events->triggered[e] = model->events[e].initially_true;
        hx_formulas_add(&events->triggers, HX_NONE, model->events[e].trigger);
    }
    hx_formulas_flag_reads(&events->triggers, events->read);
    events->behind_triggers = hx_formulas_behind(&rules->formulas, events->read);
}

static void drop_pending(hx_events *events)
{
    while (events->pending_count > 0)
        free(events->pending[--events->pending_count].values);
}

void hx_events_free(hx_events *events)
{
    drop_pending(events);
    free(events->pending);
    free(events->triggered);
    free(events->read);
    free(events->sampled);
    free(events->triggers.items);
    free(events->behind_triggers.items);
}

const char *hx_event_name(const hx_event *event)
{
    return event->id ? event->id : "(no id)";
}

static void evaluate_assignments(const hx_event *event, const double *values, double *results)
{
    for (int n = 0; n < event->assignment_count; n++)
        results[n] = hx_expr_evaluate(event->assignments[n].value, values);
}

static void announce(const hx_events *events, int event, hx_event_stage stage)
{
    if (events->listener.hear)
        events->listener.hear(events->listener.context, event, stage, events->rules->values);
}

static hx_pending_event *add_pending(hx_events *events, int index, double time)
{
    size_t count = (size_t)events->rules->model->events[index].assignment_count;
    hx_pending_event *pending = HX_APPEND(events->pending, events->pending_count);
    *pending = (hx_pending_event){index, time, hx_allocate(count, sizeof *pending->values)};
    events->next_time = fmin(events->next_time, time);
    return pending;
}

static bool schedule(hx_events *events, int index, hx_error *error)
{
    const hx_event *event = &events->rules->model->events[index];
    const double *values = events->rules->values;
    double now = values[HX_SLOT_TIME], delay = event->delay ? hx_expr_evaluate(event->delay, values) : 0;
    if (!(delay >= 0))
        return hx_fail(error, HX_FAILED, "event '%s' has the delay %g at time %g; it must be 0 or more",
                       hx_event_name(event), delay, now);
    if (events->pending_count >= MOST_PENDING)
        return hx_fail(error, HX_REFUSED,
                       "event '%s' triggers at time %g, when %d events are waiting already, which is the "
                       "limit; shorten their delays",
                       hx_event_name(event), now, MOST_PENDING);
    hx_pending_event *pending = add_pending(events, index, now + delay);
    if (event->values_from_trigger_time)
        evaluate_assignments(event, values, pending->values);
    announce(events, index, HX_EVENT_TRIGGERED);
    return true;
}

/* Removes the pending event at `position`, or all of `event`; the other argument is HX_NONE. */
static void remove_pending(hx_events *events, int position, int event)
{
    int kept = 0;
    events->next_time = INFINITY;
    for (int n = 0; n < events->pending_count; n++) {
        hx_pending_event pending = events->pending[n];
        if (n == position || pending.event == event) {
            free(pending.values);
            continue;
        }
        events->pending[kept++] = pending;
        if (pending.time < events->next_time)
            events->next_time = pending.time;
    }
    events->pending_count = kept;
}

double hx_comparison_difference(const hx_node *node, const double *values)
{
    return hx_node_evaluate(hx_node_operand(node, 0), values) -
           hx_node_evaluate(hx_node_operand(node, 1), values);
}

static void find_sampled(hx_events *events, const hx_node *node, const bool *slots)
{
    for (int n = 0; n < hx_op_arity(node->op) && hx_op_is_logical(node->op); n++)
        find_sampled(events, hx_node_operand(node, n), slots);
    bool reads = false;
    for (int n = 0; n < node->size && (node->op == HX_OP_EQ || node->op == HX_OP_NEQ); n++)
        reads |= node[-n].op == HX_OP_SLOT && slots[node[-n].slot];
    if (reads)
        *HX_APPEND(events->sampled, events->sampled_count) = (hx_sampled_equality){node, 0};
}

void hx_events_watch_sampled(hx_events *events, bool *slots)
{
    free(hx_formulas_after(&events->behind_triggers, slots).items);
    for (int n = 0; n < events->triggers.count; n++)
        find_sampled(events, hx_expr_root(events->triggers.items[n].expr), slots);
}

static double side_of(const hx_node *node, const double *values)
{
    double difference = hx_comparison_difference(node, values),
           rounding = 1e-12 * fabs(hx_node_evaluate(hx_node_operand(node, 0), values));
    return (difference > rounding) - (difference < -rounding);
}

static bool holds_at_crossing(const hx_events *events, const hx_node *node)
{
    const double *values = events->rules->values;
    if (hx_op_is_logical(node->op))
        return hx_op_apply(node->op, holds_at_crossing(events, hx_node_operand(node, 0)),
                           node->op != HX_OP_NOT && holds_at_crossing(events, hx_node_operand(node, 1))) != 0;
    for (int n = 0; n < events->crossing_count; n++)
        if (events->crossings[n].node == node &&
            events->crossings[n].difference == hx_comparison_difference(node, values))
            return node->op == HX_OP_EQ;
    for (int n = 0; n < events->sampled_count; n++)
        if (events->sampled[n].node == node && side_of(node, values) == 0)
            return node->op == HX_OP_EQ;
    return hx_node_evaluate(node, values) != 0;
}

/* `fresh` says whether all rules are applied, which waits until something needs them. */
static bool check_triggers(hx_events *events, bool *fresh, hx_error *error)
{
    const hx_model *model = events->rules->model;
    for (int e = 0; e < model->event_count; e++) {
        const hx_expr *trigger = model->events[e].trigger;
        bool holds = events->crossing_count || events->sampled_count
                         ? holds_at_crossing(events, hx_expr_root(trigger))
                         : hx_expr_evaluate(trigger, events->rules->values) != 0;
        if (holds == events->triggered[e])
            continue;
        events->triggered[e] = holds;
        if (!holds) {
            if (!model->events[e].persistent)
                remove_pending(events, HX_NONE, e);
            continue;
        }
        if (!*fresh)
            hx_rules_apply(events->rules);
        *fresh = true;
        if (!schedule(events, e, error))
            return false;
    }
    return true;
}

/* The due event of highest priority, drawn evenly among ties. Those without a priority come after the
 * others, in the order in which they triggered. */
static int choose_due(hx_events *events)
{
    const double *values = events->rules->values;
    int chosen = HX_NONE;
    uint32_t ties = 0;
    double highest = -INFINITY;
    for (int n = 0; n < events->pending_count; n++) {
        if (events->pending[n].time > values[HX_SLOT_TIME])
            continue;
        const hx_expr *expr = events->rules->model->events[events->pending[n].event].priority;
        double priority = expr ? hx_expr_evaluate(expr, values) : NAN;
        if (priority > highest) {
            highest = priority;
            ties = 0;
        }
        bool drawn = priority == highest && (++ties == 1 || hx_random_below(&events->random, ties) == 0);
        if (drawn || chosen == HX_NONE)
            chosen = n;
    }
    return chosen;
}

/* A concentration that a rate rule drives has no store of its own, but a jump in its compartment's size
 * keeps its amount all the same. */
static void dilute_driven_species(hx_rules *rules, const double *old_sizes)
{
    const hx_model *model = rules->model;
    bool diluted = false;
    for (int s = 0; s < model->species_count; s++) {
        const hx_species *species = &model->species[s];
        if (species->is_amount || !model->symbols[species->symbol].rate)
            continue;
        double ratio = old_sizes[species->compartment] / hx_rules_symbol_size(rules, s);
        if (ratio != 1 && !isnan(ratio)) {
            rules->values[species->symbol] *= ratio;
            diluted = true;
        }
    }
    if (diluted)
        hx_rules_apply(rules);
}

/* Species come first, so that a concentration is meant at the size its compartment had before. */
static void assign(hx_rules *rules, const hx_event *event, const double *results)
{
    for (int pass = 0; pass < 2; pass++)
        for (int n = 0; n < event->assignment_count; n++) {
            int symbol = event->assignments[n].symbol;
            if ((rules->model->symbols[symbol].kind == HX_SYMBOL_SPECIES) == (pass == 0))
                hx_rules_assign(rules, symbol, results[n]);
        }
}

static bool execute(hx_events *events, int position, hx_error *error)
{
    hx_rules *rules = events->rules;
    const hx_model *model = rules->model;
    hx_pending_event *pending = &events->pending[position];
    const hx_event *event = &model->events[pending->event];
    double *old_sizes = hx_allocate((size_t)model->compartment_count, sizeof *old_sizes);
    for (int c = 0; c < model->compartment_count; c++)
        old_sizes[c] = rules->values[model->compartments[c].symbol];
    if (!event->values_from_trigger_time)
        evaluate_assignments(event, rules->values, pending->values);
    announce(events, (int)(event - model->events), HX_EVENT_EXECUTING);
    assign(rules, event, pending->values);
    remove_pending(events, position, HX_NONE);
    bool fine = !events->hook || events->hook(events->context, event, error);
    hx_rules_apply(rules);
    dilute_driven_species(rules, old_sizes);
    announce(events, (int)(event - model->events), HX_EVENT_EXECUTED);
    free(old_sizes);
    return fine;
}

static bool settle(hx_events *events, bool *executed, hx_error *error)
{
    hx_rules *rules = events->rules;
    double now = rules->values[HX_SLOT_TIME];
    bool fresh = false;
    hx_formulas_apply(&events->behind_triggers, rules->values);
    if (!check_triggers(events, &fresh, error))
        return false;
    if (!fresh && events->next_time <= now)
        hx_rules_apply(rules);
    fresh = true;
    for (int left = LONGEST_CASCADE + events->pending_count; events->next_time <= now; left--) {
        int position = choose_due(events);
        if (left == 0)
            return hx_fail(error, HX_FAILED,
                           "events trigger one another without end at time %g: '%s' is still due after %d "
                           "executions; give one of them a delay, or mend their triggers",
                           now, hx_event_name(&rules->model->events[events->pending[position].event]),
                           LONGEST_CASCADE);
        *executed = true;
        if (!execute(events, position, error) || !check_triggers(events, &fresh, error))
            return false;
    }
    return true;
}

static bool settle_passed_samples(hx_events *events, bool *executed, hx_error *error)
{
    double *values = events->rules->values;
    hx_equality_crossing *passed = NULL;
    int count = 0;
    hx_formulas_apply(&events->behind_triggers, values);
    for (const hx_sampled_equality *one = events->sampled; one != events->sampled + events->sampled_count;
         one++)
        if (one->side * side_of(one->node, values) < 0)
            *HX_APPEND(passed, count) =
                (hx_equality_crossing){one->node, hx_comparison_difference(one->node, values)};
    events->crossings = passed;
    events->crossing_count = count;
    bool fine = count == 0 || settle(events, executed, error);
    events->crossing_count = 0;
    free(passed);
    return fine;
}

bool hx_events_settle(hx_events *events, bool *executed, hx_error *error)
{
    if (events->sampled_count && !events->crossing_count && !settle_passed_samples(events, executed, error))
        return false;
    if (!settle(events, executed, error))
        return false;
    for (int n = 0; n < events->sampled_count; n++)
        events->sampled[n].side = side_of(events->sampled[n].node, events->rules->values);
    return true;
}

void hx_events_serialize(hx_events *events, hx_serializer serializer)
{
    const hx_model *model = events->rules->model;
    if (model->event_count == 0)
        return;
    hx_serialize_random(serializer, &events->random);
    for (int e = 0; e < model->event_count; e++)
        hx_serialize_flag(serializer, &events->triggered[e]);
    for (int n = 0; n < events->sampled_count; n++)
        hx_serialize_doubles(serializer, &events->sampled[n].side, 1);
    int count = events->pending_count;
    hx_serialize_int(serializer, &count, MOST_PENDING);
    if (serializer.from) {
        drop_pending(events);
        events->next_time = INFINITY;
    }
    for (int n = 0; n < count; n++) {
        hx_pending_event pending = serializer.from ? (hx_pending_event){0} : events->pending[n];
        hx_serialize_int(serializer, &pending.event, model->event_count - 1);
        hx_serialize_doubles(serializer, &pending.time, 1);
        if (serializer.from)
            pending = *add_pending(events, pending.event, pending.time);
        hx_serialize_doubles(serializer, pending.values, model->events[pending.event].assignment_count);
    }
}
