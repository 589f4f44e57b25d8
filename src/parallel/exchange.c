#include "parallel/exchange.h"

#include "base/memory.h"
#include "parallel/communicator.h"

/* The tag is the side through which a message leaves, which tells the two apart when both neighbours
 * are one rank. Messages of one tag never overtake each other, and two ranks meet on one axis only. */
static int send_pieces(hx_world *world, const hx_buffer *buffer, int rank, int side, MPI_Request *requests)
{
    int count = 0;
    /* A piece that is not full, if need be an empty one, is the last. */
    for (size_t done = 0; done <= buffer->length; done += HX_PIECE) {
        size_t rest = buffer->length - done;
        MPI_Isend(done ? buffer->bytes + done : buffer->bytes, rest < HX_PIECE ? (int)rest : HX_PIECE,
                  MPI_BYTE, rank, side, world->communicator, &requests[count++]);
    }
    return count;
}

void hx_exchange_start(hx_world *world, const hx_stage *stage, const hx_buffer out[2], hx_traffic *traffic)
{
    world->sends =
        hx_resize(world->sends, 2 + (out[0].length + out[1].length) / HX_PIECE, sizeof(MPI_Request));
    world->send_count = 0;
    for (int side = 0; side < 2; side++) {
        int rank = stage->send_to[side];
        if (rank == world->rank || rank == HX_NO_RANK)
            continue;
        world->send_count += send_pieces(world, &out[side], rank, side, world->sends + world->send_count);
        traffic->messages++;
        traffic->bytes += out[side].length;
    }
}

void hx_exchange_finish(hx_world *world, const hx_stage *stage, hx_buffer out[2], hx_buffer in[2])
{
    for (int side = 0; side < 2; side++) {
        int rank = stage->receive_from[side];
        in[side].length = 0;
        if (rank == world->rank) {
            hx_buffer emptied = in[side];
            in[side] = out[!side];
            out[!side] = emptied;
        } else if (rank != HX_NO_RANK) {
            hx_receive_pieces(world, rank, !side, &in[side]);
        }
    }
    if (world->send_count)
        MPI_Waitall(world->send_count, world->sends, MPI_STATUSES_IGNORE);
    out[0].length = out[1].length = 0;
}
