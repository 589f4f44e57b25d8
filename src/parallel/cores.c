#include "parallel/cores.h"

#include "parallel/communicator.h"

#include <sched.h>

double hx_world_core_share(hx_world *world)
{
    if (world->ranks == 1)
        return 1;
    cpu_set_t mine;
    CPU_ZERO(&mine);
    sched_getaffinity(0, sizeof mine, &mine);
    int users[CPU_SETSIZE];
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        users[core] = CPU_ISSET(core, &mine) != 0;

    MPI_Comm machine;
    MPI_Comm_split_type(world->communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, machine);
    MPI_Comm_free(&machine);

    double cores = 0;
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        cores += CPU_ISSET(core, &mine) ? 1.0 / users[core] : 0;
    return cores > 0 ? cores / CPU_COUNT(&mine) : 1.0 / world->local_ranks;
}
