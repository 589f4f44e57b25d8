/* --plot, --report and --snapshots, as one observer of a job. */
#ifndef HX_RUN_OBSERVERS_PICTURES_H
#define HX_RUN_OBSERVERS_PICTURES_H

#include "run/observers/observer.h"

/* Checks the three options against the job and claims their paths; no file is touched yet. Collective.
 * If none is given, or on failure, the observer is all zero. */
bool hx_pictures_observer(const hx_job *job, const char *how_to_repeat, hx_observer *observer,
                          hx_error *error) HX_MUST_USE;

#endif
