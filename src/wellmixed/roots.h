/* Root finding: the first time at which a switch (see switches.h) flips, to the last bit. Spans of time are
 * halved until interval arithmetic shows that nothing flips inside. So a switch that flips and flips back, as
 * in sin(time) > 0.999, is found too. */
#ifndef HX_WELLMIXED_ROOTS_H
#define HX_WELLMIXED_ROOTS_H

#include "model/interval.h"
#include "wellmixed/events.h"
#include "wellmixed/switches.h"

/* Sets the time slot to `time`, which is within the present step, and the variables to their values then. */
typedef void hx_placer(void *context, double time);

typedef struct {
    hx_switches switches;
    hx_formulas behind; /* the rules that they read */
    int *inputs;        /* slots that those rules and switches read, and no rule sets */
    int input_count;
    hx_interval *ranges; /* by slot */
    double *values;
    hx_placer *place;
    void *context;
} hx_root_finder;

/* A solver's three root finders. A search changes the model's values: it leaves them as they are at some time
 * within the span that was searched. */
typedef struct {
    hx_root_finder timed;          /* switches on time alone: found before a step is taken */
    hx_root_finder triggers, laws; /* switches on variables: found in a step's interpolant */
    /* No timed switch flips from `since` to `clear_until`; `next_flip` is INFINITY until one is found. */
    double since, clear_until, next_flip;
    hx_events *events;
    hx_equality_crossing *equalities; /* in triggers, with sides that vary smoothly */
    int equality_count;
    hx_placer *place;
    void *context;
} hx_root_finders;

/* `laws` holds all that the solver evaluates, with the rules behind it. */
void hx_root_finders_init(hx_root_finders *finders, hx_events *events, const hx_formulas *laws,
                          const unsigned char *motions, hx_placer *place, void *context);
void hx_root_finders_free(hx_root_finders *finders);

/* hx_events_settle(), at a time that was reached smoothly, within the present step. A trigger such as
 * x == 5 holds as x passes 5, although it may be 5 at no time that a double can hold. */
bool hx_root_finders_settle(hx_root_finders *finders, double time, bool *executed,
                            hx_error *error) HX_MUST_USE;

/* When the next timed switch flips. INFINITY means: not up to `until`, which is finite. */
double hx_root_finders_look_ahead(hx_root_finders *finders, double until);

/* To be called when a timed switch has flipped, or something that one reads has jumped. */
static inline void hx_root_finders_reset(hx_root_finders *finders, double now)
{
    finders->since = finders->clear_until = now;
    finders->next_flip = __builtin_inf();
}

/* The first time after `from`, up to `to`, at which a switch has flipped; else INFINITY. */
double hx_root_finder_first_flip(hx_root_finder *finder, double from, double to);

/* The start of a pulse that lies wholly within the span; else INFINITY. An integrator notices a single
 * flip by itself, but a pulse can fall between the times at which it looks. */
double hx_root_finder_hidden_pulse(hx_root_finder *finder, double from, double to);

void hx_root_finders_serialize(hx_root_finders *finders, hx_serializer serializer);

#endif
