#include "parallel/exchange.h"

#include "parallel/communicator.h"

/* The tag is the side through which a message leaves, which tells the two apart when both neighbours
 * are one rank. Messages of one tag never overtake each other, and two ranks meet on one axis only. */
static void send_pieces(hx_world *world, const hx_buffer *buffer, int rank, int side, MPI_Request *last)
{
    size_t done = 0;
    for (; buffer->length - done >= HX_PIECE; done += HX_PIECE) {
        /* The last piece is synchronous then: it cannot complete before these have been received. */
        MPI_Request request;
        MPI_Isend(buffer->bytes + done, HX_PIECE, MPI_BYTE, rank, side, world->communicator, &request);
        MPI_Request_free(&request);
    }
    int rest = (int)(buffer->length - done);
    if (done)
        MPI_Issend(buffer->bytes + done, rest, MPI_BYTE, rank, side, world->communicator, last);
    else
        MPI_Isend(buffer->bytes, rest, MPI_BYTE, rank, side, world->communicator, last);
}

void hx_exchange(hx_world *world, const hx_stage *stage, hx_buffer out[2], hx_buffer in[2],
                 hx_traffic *traffic)
{
    MPI_Request requests[2];
    int pending = 0;
    in[0].length = in[1].length = 0;
    for (int side = 0; side < 2; side++) {
        int rank = stage->send_to[side];
        if (rank == world->rank) {
            hx_buffer emptied = in[!side];
            in[!side] = out[side];
            out[side] = emptied;
        } else if (rank != HX_NO_RANK) {
            send_pieces(world, &out[side], rank, side, &requests[pending++]);
            traffic->messages++;
            traffic->bytes += out[side].length;
        }
    }
    for (int side = 0; side < 2; side++) {
        int rank = stage->receive_from[side];
        if (rank != world->rank && rank != HX_NO_RANK)
            hx_receive_pieces(world, rank, !side, &in[side]);
    }
    if (pending)
        MPI_Waitall(pending, requests, MPI_STATUSES_IGNORE);
    out[0].length = out[1].length = 0;
}
