/* What the files of parallel/ know about a world. */
#ifndef HX_PARALLEL_COMMUNICATOR_H
#define HX_PARALLEL_COMMUNICATOR_H

#include "base/buffer.h"

#include <mpi.h>

/* MPI counts are `int`, so longer data travels in pieces of this many bytes. */
enum { HX_PIECE = 1 << 30 };

/* The sends of one exchange, which may outlast it. Even a short one can last until its receiver looks, so a
 * rank keeps several under way rather than wait for a neighbour that is a little behind. */
enum { HX_DISPATCHES = 4 };
typedef struct {
    MPI_Request *requests;
    int count;
    hx_buffer buffers[2];
} hx_dispatch;

struct hx_world {
    MPI_Comm communicator; /* not to be used when there is one rank */
    int rank, ranks, local_ranks;
    bool started_mpi;
    hx_dispatch dispatches[HX_DISPATCHES]; /* a ring */
    int latest_dispatch;
};

/* Receives what was sent as full pieces and a last, shorter one (perhaps empty), and appends it. */
void hx_receive_pieces(const struct hx_world *world, int source, int tag, hx_buffer *buffer);

#endif
