/* Notices a solver that has all but stopped, so that no run hangs. */
#ifndef HX_WELLMIXED_PACE_H
#define HX_WELLMIXED_PACE_H

#include <stdbool.h>

/* Starts as {0}. */
typedef struct {
    int steps;
    double since;
} hx_pace;

/* Counts a step. After each `lap` of them, says whether reaching `until` at that lap's pace would take
 * more than `most` steps. */
static inline bool hx_pace_is_hopeless(hx_pace *pace, double now, double until, int lap, double most)
{
    if (++pace->steps < lap)
        return false;
    double progress = now - pace->since;
    *pace = (hx_pace){.since = now};
    return (until - now) * lap > most * progress;
}

#endif
