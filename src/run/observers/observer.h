/* The interface through which a running job passes its rows and its state to whatever writes them. */
#ifndef HX_RUN_OBSERVERS_OBSERVER_H
#define HX_RUN_OBSERVERS_OBSERVER_H

#include "run/job.h"

/* Any function may be NULL. One that fails on any rank ends the job on all. */
typedef struct {
    void *context;
    /* On all ranks, once the first solver is set up. This is the time to open files. */
    bool (*start)(void *context, const hx_job *job, hx_error *error);
    /* On rank 0, with hx_job_row_length() values. A resumed job gives all rows again from the first. */
    bool (*row)(void *context, const double *values, hx_error *error);
    /* On all ranks, at job->times[index] of the first run, if the solver has positions. All the host's ranks
     * then share that run. A resumed job goes on after the last index before its checkpoint. */
    bool (*moment)(void *context, const hx_moment *moment, int index, hx_error *error);
    /* For state that must survive a resume: it is saved on rank 0, and loaded on all ranks before start(). */
    void (*save)(void *context, hx_buffer *state);
    bool (*load)(void *context, hx_cursor *state, hx_error *error);
    /* On all ranks, after the last row, or at a clean early stop, when `complete` is false. */
    bool (*finish)(void *context, bool complete, hx_error *error);
    /* For whoever made the observer; hx_job_run() does not call it. */
    void (*free)(void *context);
} hx_observer;

#endif
