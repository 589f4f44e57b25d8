/* SBML's events. A solver finds the moments at which a trigger may have changed or a delay has run
 * out; what then happens is decided here, in the same way for all solvers. */
#ifndef HX_WELLMIXED_EVENTS_H
#define HX_WELLMIXED_EVENTS_H

#include "model/tree.h"
#include "wellmixed/rules.h"
#include "wellmixed/serializer.h"

/* Called after each event's assignments and before rules follow them. It may round what was assigned. */
typedef bool hx_event_hook(void *context, const hx_event *event, hx_error *error);

typedef enum { HX_EVENT_TRIGGERED, HX_EVENT_EXECUTING, HX_EVENT_EXECUTED } hx_event_stage;

/* Is told of each stage of every event, with all values at that moment. `hear` may be NULL. */
typedef struct {
    void (*hear)(void *context, int event, hx_event_stage stage, const double *values);
    void *context;
} hx_event_listener;

typedef struct {
    int event;
    double time;
    double *values; /* by assignment */
} hx_pending_event;

/* A comparison for equality in a trigger, whose sides have just passed one another between two neighbouring
 * times. They count as equal for as long as they differ by this much. */
typedef struct {
    const hx_node *node;
    double difference;
} hx_equality_crossing;

/* A comparison for equality that reads a smooth value which is known only at some times. It holds once when
 * its sides are found to have passed one another, and for as long as they agree to rounding. */
typedef struct {
    const hx_node *node;
    double side; /* the sign of their difference when events were last settled */
} hx_sampled_equality;

typedef struct {
    hx_rules *rules;
    hx_formulas triggers, behind_triggers;
    bool *read;      /* by slot: some trigger depends on it */
    bool *triggered; /* by event: its trigger's last value */
    hx_pending_event *pending;
    int pending_count;
    double next_time;                /* of the earliest pending event, or INFINITY */
    hx_equality_crossing *crossings; /* lent for one call of hx_events_settle() */
    int crossing_count;
    hx_sampled_equality *sampled;
    int sampled_count;
    hx_random random;
    hx_event_hook *hook; /* may be NULL */
    void *context;
    hx_event_listener listener;
} hx_events;

void hx_events_init(hx_events *events, hx_rules *rules, uint64_t seed, uint64_t replicate);
void hx_events_free(hx_events *events);

/* Says which slots are such samples, by a flag for each. Flags all that is computed from them too. */
void hx_events_watch_sampled(hx_events *events, bool *slots);

/* Looks at the triggers, and executes all that is due at the time in the values, cascades included.
 * Sets `executed` if any event was, and then all rules have been applied. */
bool hx_events_settle(hx_events *events, bool *executed, hx_error *error) HX_MUST_USE;

/* The left side of a comparison less its right. */
double hx_comparison_difference(const hx_node *node, const double *values);

/* For messages. */
const char *hx_event_name(const hx_event *event);

void hx_events_serialize(hx_events *events, hx_serializer serializer);

#endif
