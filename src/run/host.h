/* What the calling program gives to its jobs: the ranks, the input, and a way to reach the user.
 * Jobs run on every rank. A step that can fail on some ranks only is followed by hx_world_agree(), so that
 * all ranks return the same result and error. */
#ifndef HX_RUN_HOST_H
#define HX_RUN_HOST_H

#include "base/clock.h"
#include "base/notes.h"
#include "output/claims.h"
#include "parallel/world.h"

/* How a running job reports to the user. All are required, and are called on every rank, on its main
 * thread. */
typedef struct {
    void *context;
    void (*start_progress)(void *context);
    void (*progress)(void *context, double fraction_done); /* the fraction is valid on rank 0 */
    void (*end_progress)(void *context);
    void (*before_rows)(void *context); /* rows may be about to go to standard output */
    void (*notes)(void *context); /* the host may have new notes, and this is a good time to show them */
    /* A positive code if the job should save a checkpoint and stop, else 0; and that code's name. */
    int (*stop_request)(void *context);
    const char *(*stop_name)(int code);
} hx_callbacks;

typedef struct {
    hx_world *world;
    const char *input_name; /* for messages */
    hx_buffer input;        /* the input file's bytes, decompressed, on every rank */
    hx_claims claims;       /* on rank 0: the paths in use, which include the input's */
    hx_notes notes;
    double started; /* when the program started, by hx_clock() */
    hx_callbacks callbacks;
} hx_host;

static inline bool hx_host_is_first_rank(const hx_host *host)
{
    return hx_world_rank(host->world) == 0;
}

/* Puts the input's name before the error's message, and returns false. */
static inline bool hx_host_blame_input(const hx_host *host, hx_error *error)
{
    hx_error_prefix(error, "%s", host->input_name);
    return false;
}

#endif
