/* Root finding: the first moment at which a switch flips, to the last bit of the time. Spans are halved
 * until interval arithmetic shows that nothing flips inside, so a switch that flips and flips back, as
 * in sin(time) > 0.999, is found too. */
#ifndef HX_WELLMIXED_WATCH_H
#define HX_WELLMIXED_WATCH_H

#include "model/interval.h"
#include "wellmixed/events.h"
#include "wellmixed/switches.h"

/* Puts a time within the present step, and the variables as they are then, into the values. */
typedef void hx_placer(void *context, double time);

typedef struct {
    hx_switches switches;
    hx_formulas behind; /* the rules that they read */
    int *inputs;        /* the slots that both read and no rule sets */
    int input_count;
    hx_interval *ranges; /* by slot */
    double *values;
    hx_placer *place;
    void *context;
} hx_watch;

/* All the switches that a solver must heed. Looking leaves the values at some time within the span. */
typedef struct {
    hx_watch timed;          /* in triggers and laws: foreseen before a step is taken */
    hx_watch triggers, laws; /* read variables: found in a step's interpolant */
    /* No timed switch flips from `since` to `clear_until`; `next_flip` is INFINITY until one is found. */
    double since, clear_until, next_flip;
    hx_events *events;
    hx_crossing *equalities; /* in triggers, with sides that drift */
    int equality_count;
    hx_placer *place;
    void *context;
} hx_watches;

/* `laws` holds all that the solver evaluates, with the rules behind it. */
void hx_watches_init(hx_watches *watches, hx_events *events, const hx_formulas *laws,
                     const unsigned char *motions, hx_placer *place, void *context);
void hx_watches_free(hx_watches *watches);

/* hx_events_settle(), at a time that was reached smoothly, within the present step. A trigger such as
 * x == 5 holds as x passes 5, although it may be 5 at no time that a double can hold. */
bool hx_watches_settle(hx_watches *watches, double time, bool *executed, hx_error *error) HX_MUST_USE;

/* When the next timed switch flips. INFINITY means: not up to `until`, which is finite. */
double hx_watches_foresee(hx_watches *watches, double until);

/* To be called when a timed switch has flipped, or something that one reads has jumped. */
static inline void hx_watches_forget(hx_watches *watches, double now)
{
    watches->since = watches->clear_until = now;
    watches->next_flip = __builtin_inf();
}

/* The first time after `from`, up to `to`, at which a switch has flipped; else INFINITY. */
double hx_watch_first_flip(hx_watch *watch, double from, double to);

/* The start of a pulse that lies wholly within the span; else INFINITY. An integrator notices a single
 * flip by itself, but a pulse can fall between the times at which it looks. */
double hx_watch_hidden_pulse(hx_watch *watch, double from, double to);

void hx_watches_archive(hx_watches *watches, hx_archive archive);

#endif
