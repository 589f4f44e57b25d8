#include "parallel/exchange.h"

#include "base/memory.h"
#include "parallel/communicator.h"

/* Open MPI's transports deliver a message up to this length with no further help from its sender. */
enum { EAGER_BYTES = 4000 };

/* A message starts with a piece of at most this length. That is received with no probe, which would have it
 * copied once more. */
enum { FIRST_PIECE = 1 << 18 };

/* The tag is the side through which a message leaves, which tells the two apart when both neighbours
 * are one rank. Messages of one tag never overtake each other, and two ranks meet on one axis only. */
static int send_pieces(hx_world *world, const hx_buffer *buffer, int rank, int side, MPI_Request *requests)
{
    int count = 0;
    /* A piece that is not full, if need be an empty one, is the last. */
    for (size_t done = 0, most = FIRST_PIECE; done <= buffer->length; done += most, most = HX_PIECE) {
        size_t rest = buffer->length - done;
        MPI_Isend(done ? buffer->bytes + done : buffer->bytes, (int)(rest < most ? rest : most), MPI_BYTE,
                  rank, side, world->communicator, &requests[count++]);
    }
    return count;
}

static void receive(hx_world *world, int rank, int side, hx_buffer *buffer)
{
    MPI_Status status;
    int length;
    MPI_Recv(hx_buffer_reserve(buffer, FIRST_PIECE), FIRST_PIECE, MPI_BYTE, rank, side, world->communicator,
             &status);
    MPI_Get_count(&status, MPI_BYTE, &length);
    buffer->length = (size_t)length;
    if (length == FIRST_PIECE)
        hx_receive_pieces(world, rank, side, buffer);
}

static void trade(hx_buffer *full, hx_buffer *spent)
{
    hx_buffer emptied = *spent;
    emptied.length = 0;
    *spent = *full;
    *full = emptied;
}

static hx_dispatch *next_dispatch(hx_world *world)
{
    if (world->dispatches[world->latest_dispatch].count)
        world->latest_dispatch = (world->latest_dispatch + 1) % HX_DISPATCHES;
    hx_dispatch *dispatch = &world->dispatches[world->latest_dispatch];
    if (dispatch->count)
        MPI_Waitall(dispatch->count, dispatch->requests, MPI_STATUSES_IGNORE);
    dispatch->count = 0;
    return dispatch;
}

void hx_exchange_start(hx_world *world, const int neighbours[2], hx_buffer out[2], hx_traffic *traffic)
{
    hx_dispatch *dispatch = next_dispatch(world);
    dispatch->requests =
        hx_resize(dispatch->requests, 4 + (out[0].length + out[1].length) / HX_PIECE, sizeof(MPI_Request));
    for (int side = 0; side < 2; side++) {
        hx_buffer *buffer = &dispatch->buffers[side];
        trade(&out[side], buffer);
        if (neighbours[side] == world->rank || neighbours[side] == HX_NO_RANK)
            continue;
        dispatch->count +=
            send_pieces(world, buffer, neighbours[side], side, dispatch->requests + dispatch->count);
        traffic->messages++;
        traffic->bytes += buffer->length;
    }
}

void hx_exchange_finish(hx_world *world, const int neighbours[2], hx_buffer in[2])
{
    for (int side = 0; side < 2; side++) {
        in[side].length = 0;
        if (neighbours[side] == world->rank)
            trade(&world->dispatches[world->latest_dispatch].buffers[!side], &in[side]);
        else if (neighbours[side] != HX_NO_RANK)
            receive(world, neighbours[side], !side, &in[side]);
    }
}

void hx_exchange_nudge(hx_world *world)
{
    int done = 1;
    /* Oldest first. One test that fails has helped them all on. */
    for (int n = 1; n <= HX_DISPATCHES && done; n++) {
        hx_dispatch *dispatch = &world->dispatches[(world->latest_dispatch + n) % HX_DISPATCHES];
        if (dispatch->buffers[0].length <= EAGER_BYTES && dispatch->buffers[1].length <= EAGER_BYTES)
            continue;
        if (dispatch->count)
            MPI_Testall(dispatch->count, dispatch->requests, &done, MPI_STATUSES_IGNORE);
        if (done)
            dispatch->count = 0;
    }
}
