/* One stage of the exchange between neighbouring blocks. Three stages, one an axis, carry edges and
 * corners through six neighbours instead of 26. */
#ifndef HX_PARALLEL_EXCHANGE_H
#define HX_PARALLEL_EXCHANGE_H

#include "parallel/world.h"

enum { HX_NO_RANK = -1 };

typedef struct {
    uint64_t messages, bytes;
} hx_traffic;

/* Starts to send out[side], and leaves it empty. Side 0 is the low side of the axis. `neighbours` are by
 * side: a rank, this one too, or HX_NO_RANK. Each must name this rank, on the facing side, when it finishes.
 */
void hx_exchange_start(hx_world *world, const int neighbours[2], hx_buffer out[2], hx_traffic *traffic);

/* in[side] becomes what the neighbour on that side sent this way. It does not wait for this rank's own
 * messages, so a rank that is ahead can go on. */
void hx_exchange_finish(hx_world *world, const int neighbours[2], hx_buffer in[2]);

/* Helps those on, for transports that need the sender. Call it now and then during other work. */
void hx_exchange_nudge(hx_world *world);

#endif
