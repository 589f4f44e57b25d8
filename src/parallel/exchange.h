/* One stage of the exchange between neighbouring blocks. Three stages, one an axis, carry edges and
 * corners through six neighbours instead of 26. */
#ifndef HX_PARALLEL_EXCHANGE_H
#define HX_PARALLEL_EXCHANGE_H

#include "parallel/world.h"

enum { HX_NO_RANK = -1 };

/* Side 0 is the low side of the axis. Every rank of a row must name matching sides. */
typedef struct {
    int send_to[2], receive_from[2]; /* a rank, this one too, or HX_NO_RANK */
} hx_stage;

typedef struct {
    uint64_t messages, bytes;
} hx_traffic;

/* Starts to send out[side], which must stay as it is until hx_exchange_finish(). */
void hx_exchange_start(hx_world *world, const hx_stage *stage, const hx_buffer out[2], hx_traffic *traffic);

/* Empties out[side]; in[side] becomes what the neighbour on that side sent this way. */
void hx_exchange_finish(hx_world *world, const hx_stage *stage, hx_buffer out[2], hx_buffer in[2]);

#endif
