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

static void trade(hx_buffer *full, hx_buffer *spent)
{
    hx_buffer emptied = *spent;
    emptied.length = 0;
    *spent = *full;
    *full = emptied;
}

void hx_exchange_start(hx_world *world, const int neighbours[2], hx_buffer out[2], hx_traffic *traffic)
{
    if (world->send_count)
        MPI_Waitall(world->send_count, world->sends, MPI_STATUSES_IGNORE);
    world->sends =
        hx_resize(world->sends, 2 + (out[0].length + out[1].length) / HX_PIECE, sizeof(MPI_Request));
    world->send_count = 0;
    for (int side = 0; side < 2; side++) {
        trade(&out[side], &world->sent[side]);
        if (neighbours[side] == world->rank || neighbours[side] == HX_NO_RANK)
            continue;
        world->send_count +=
            send_pieces(world, &world->sent[side], neighbours[side], side, world->sends + world->send_count);
        traffic->messages++;
        traffic->bytes += world->sent[side].length;
    }
}

void hx_exchange_finish(hx_world *world, const int neighbours[2], hx_buffer in[2])
{
    for (int side = 0; side < 2; side++) {
        in[side].length = 0;
        if (neighbours[side] == world->rank)
            trade(&world->sent[!side], &in[side]);
        else if (neighbours[side] != HX_NO_RANK)
            hx_receive_pieces(world, neighbours[side], !side, &in[side]);
    }
}

void hx_exchange_nudge(hx_world *world)
{
    int done = 0;
    if (world->send_count)
        MPI_Testall(world->send_count, world->sends, &done, MPI_STATUSES_IGNORE);
    if (done)
        world->send_count = 0;
}
