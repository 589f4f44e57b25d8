/* What is done to single lanes of the worker's batch, outside the kernel's loops. */
#ifndef HX_LATTICE_DIFFUSION_LANES_H
#define HX_LATTICE_DIFFUSION_LANES_H

#include "lattice/engine.h"

/* How far a batch has got. */
typedef struct {
    uint32_t committed; /* lanes that the list is up to date with */
    /* The lanes that start so near another rank that their moves may have to be sent to it. */
    uint32_t seen[HX_BATCH + HX_LANES], seen_count, next_seen;
} hx_batch_progress;

/* Brings the list up to date with the lanes before `end`, which have hopped. */
void hx_lanes_commit(hx_worker *worker, hx_batch_progress *done, uint32_t end);

/* Handles a lane that may react and has found its target occupied. */
void hx_lane_collide(hx_worker *worker, hx_batch_progress *done, uint32_t lane);

/* The whole attempt of one molecule of the list being swept. The caller has decided whether it may move and
 * whether it may react. */
void hx_attempt(hx_worker *worker, uint32_t index, hx_place target, bool moves, bool probes);

/* The same for a lane, which the kernel then skips. The lanes before it must be committed. */
void hx_lane_attempt(hx_worker *worker, uint32_t lane);

/* The same for all lanes from `first` on. It needs neither the batch's addresses nor a Bloom filter. */
void hx_lanes_attempt(hx_worker *worker, uint32_t first);

#endif
