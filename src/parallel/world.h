/* The ranks of a job. A single task never starts MPI. Every function
 * but the accessors is collective, and only a process's first thread may use a world of several ranks. */
#ifndef HX_PARALLEL_WORLD_H
#define HX_PARALLEL_WORLD_H

#include "base/buffer.h"

typedef struct hx_world hx_world;

/* A world of this process alone, which any thread may use: for one member of an ensemble. */
hx_world *hx_world_alone(void);

/* Adds the other tasks that a launcher started with this process, once in its life. Fails if MPI does not
 * find them all. */
bool hx_world_join(hx_world *world, hx_error *error) HX_MUST_USE;
void hx_world_free(hx_world *world);

int hx_world_rank(const hx_world *world);
int hx_world_ranks(const hx_world *world);

/* How many of the ranks share this rank's machine. */
int hx_world_local_ranks(const hx_world *world);

/* Whether all ranks are `fine`. If not, every rank's `error` becomes that of the first one that is not. */
bool hx_world_agree(hx_world *world, bool fine, hx_error *error) HX_MUST_USE;

void hx_world_sum(hx_world *world, uint64_t *values, size_t count);
void hx_world_maximum(hx_world *world, uint64_t *values, size_t count);

/* Every rank's buffer becomes a copy of rank 0's. */
void hx_world_broadcast(hx_world *world, hx_buffer *buffer);

/* Rank 0 calls `take` with each rank's bytes in turn, holding one rank's at a time. */
void hx_world_collect(hx_world *world, const hx_buffer *mine,
                      void (*take)(void *context, int rank, const char *bytes, size_t length), void *context);

#endif
