/* Notices a solver that has all but stopped, so that no run hangs. */
#ifndef HX_WELLMIXED_STALL_H
#define HX_WELLMIXED_STALL_H

#include <stdbool.h>

/* Starts as {0}. */
typedef struct {
    int steps;
    double since;
} hx_stall_detector;

/* Counts a step. After every `window` steps, says whether reaching `until` at the speed of those steps would
 * take more than `most` steps. */
static inline bool hx_stall_detected(hx_stall_detector *detector, double now, double until, int window,
                                     double most)
{
    if (++detector->steps < window)
        return false;
    double progress = now - detector->since;
    *detector = (hx_stall_detector){.since = now};
    return (until - now) * window > most * progress;
}

#endif
