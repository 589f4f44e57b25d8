/* What the files of parallel/ know about a world. */
#ifndef HX_PARALLEL_COMMUNICATOR_H
#define HX_PARALLEL_COMMUNICATOR_H

#include "parallel/world.h"

#include <mpi.h>

/* MPI counts are `int`, so longer data travels in pieces of this many bytes. */
enum { HX_PIECE = 1 << 30 };

struct hx_world {
    MPI_Comm communicator; /* not to be used when there is one rank */
    int rank, ranks, local_ranks;
    bool started_mpi;
    MPI_Request *sends; /* of the latest exchange, which may outlast it */
    int send_count;
    hx_buffer sent[2]; /* what they send */
};

/* Receives what was sent as full pieces and a last, shorter one (perhaps empty), and appends it. */
void hx_receive_pieces(hx_world *world, int source, int tag, hx_buffer *buffer);

#endif
