#include "parallel/communicator.h"

void hx_receive_pieces(const struct hx_world *world, int source, int tag, hx_buffer *buffer)
{
    for (int length = HX_PIECE; length == HX_PIECE;) {
        MPI_Message message;
        MPI_Status status;
        MPI_Mprobe(source, tag, world->communicator, &message, &status);
        MPI_Get_count(&status, MPI_BYTE, &length);
        char *end = hx_buffer_reserve(buffer, (size_t)length);
        MPI_Mrecv(end, length, MPI_BYTE, &message, MPI_STATUS_IGNORE);
        end[length] = 0;
        buffer->length += (size_t)length;
    }
}
