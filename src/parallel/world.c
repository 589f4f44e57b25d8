#include "parallel/world.h"

#include "base/memory.h"
#include "parallel/communicator.h"
#include "parallel/launcher.h"

#include <stdlib.h>
#include <string.h>

enum { COLLECT_TAG = 100 };

hx_world *hx_world_alone(void)
{
    hx_world *world = hx_allocate(1, sizeof *world);
    *world = (hx_world){.communicator = MPI_COMM_NULL, .ranks = 1, .local_ranks = 1};
    return world;
}

static void start_mpi(hx_world *world)
{
    int provided;
    hx_launcher_skip_networks();
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    world->started_mpi = true;
    world->communicator = MPI_COMM_WORLD;
    MPI_Comm_rank(MPI_COMM_WORLD, &world->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world->ranks);

    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &world->local_ranks);
    MPI_Comm_free(&machine);
}

bool hx_world_join(hx_world *world, hx_error *error)
{
    hx_launcher launcher = hx_launcher_find();
    if (launcher.tasks == 1)
        return true;
    if (launcher.offers_mpi && !hx_launcher_claim_start())
        return hx_fail(
            error, HX_USAGE,
            "this task has called hexcyte before, and MPI can start only once in a task; give each "
            "call an mpirun of its own, or add --no-mpi to the calls that need no other ranks");
    if (launcher.offers_mpi)
        start_mpi(world);
    return !launcher.tasks || launcher.tasks == world->ranks ||
           hx_fail(
               error, HX_USAGE,
               "the launcher started %d tasks (%s), but Open MPI joins %d, so they would repeat one "
               "another's work and write the same files; use Open MPI's mpirun or srun --mpi=pmix, or add "
               "--no-mpi if each task is a job of its own",
               launcher.tasks, launcher.variable, world->ranks);
}

void hx_world_free(hx_world *world)
{
    if (!world)
        return;
    for (hx_dispatch *dispatch = world->dispatches; dispatch != world->dispatches + HX_DISPATCHES;
         dispatch++) {
        if (dispatch->count)
            MPI_Waitall(dispatch->count, dispatch->requests, MPI_STATUSES_IGNORE);
        free(dispatch->requests);
        hx_buffer_free(&dispatch->buffers[0]);
        hx_buffer_free(&dispatch->buffers[1]);
    }
    if (world->started_mpi)
        MPI_Finalize();
    free(world);
}

int hx_world_rank(const hx_world *world)
{
    return world->rank;
}

int hx_world_ranks(const hx_world *world)
{
    return world->ranks;
}

int hx_world_local_ranks(const hx_world *world)
{
    return world->local_ranks;
}

bool hx_world_agree(hx_world *world, bool fine, hx_error *error)
{
    if (world->ranks == 1)
        return fine;
    int first = fine ? world->ranks : world->rank;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, world->communicator);
    if (first < world->ranks)
        MPI_Bcast(error, sizeof *error, MPI_BYTE, first, world->communicator);
    return fine && first == world->ranks;
}

static int piece(size_t left, size_t item_size)
{
    return (int)(left < HX_PIECE / item_size ? left : HX_PIECE / item_size);
}

static void reduce(hx_world *world, uint64_t *values, size_t count, MPI_Op operation)
{
    for (size_t done = 0; world->ranks > 1 && done < count; done += HX_PIECE / sizeof *values)
        MPI_Allreduce(MPI_IN_PLACE, values + done, piece(count - done, sizeof *values), MPI_UINT64_T,
                      operation, world->communicator);
}

void hx_world_sum(hx_world *world, uint64_t *values, size_t count)
{
    reduce(world, values, count, MPI_SUM);
}

void hx_world_maximum(hx_world *world, uint64_t *values, size_t count)
{
    reduce(world, values, count, MPI_MAX);
}

void hx_world_broadcast(hx_world *world, hx_buffer *buffer)
{
    if (world->ranks == 1)
        return;
    uint64_t length = buffer->length;
    MPI_Bcast(&length, 1, MPI_UINT64_T, 0, world->communicator);
    if (world->rank != 0) {
        buffer->length = 0;
        hx_buffer_reserve(buffer, length)[length] = 0;
        buffer->length = length;
    }
    for (size_t done = 0; done < length; done += HX_PIECE)
        MPI_Bcast(buffer->bytes + done, piece(length - done, 1), MPI_BYTE, 0, world->communicator);
}

/* A rank waits to be asked, so that unread messages do not pile up on rank 0. */
static void send_when_asked(hx_world *world, const hx_buffer *mine)
{
    MPI_Recv(NULL, 0, MPI_BYTE, 0, COLLECT_TAG, world->communicator, MPI_STATUS_IGNORE);
    for (size_t done = 0; done <= mine->length; done += HX_PIECE)
        MPI_Send(mine->bytes ? mine->bytes + done : NULL, piece(mine->length - done, 1), MPI_BYTE, 0,
                 COLLECT_TAG, world->communicator);
}

void hx_world_collect(hx_world *world, const hx_buffer *mine,
                      void (*take)(void *context, int rank, const char *bytes, size_t length), void *context)
{
    if (world->rank != 0) {
        send_when_asked(world, mine);
        return;
    }
    take(context, 0, mine->bytes ? mine->bytes : "", mine->length);
    hx_buffer theirs = {0};
    for (int rank = 1; rank < world->ranks; rank++) {
        theirs.length = 0;
        MPI_Send(NULL, 0, MPI_BYTE, rank, COLLECT_TAG, world->communicator);
        hx_receive_pieces(world, rank, COLLECT_TAG, &theirs);
        take(context, rank, theirs.bytes, theirs.length);
    }
    hx_buffer_free(&theirs);
}
