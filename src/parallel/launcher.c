#include "parallel/launcher.h"

#include "base/memory.h"

#include <limits.h>
#include <stdlib.h>

hx_launcher hx_launcher_find(void)
{
    /* Slurm's count comes last: within a job, mpirun and mpiexec start their daemons as a step, whose count
     * the ranks then inherit. */
    static const char *const counts[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    bool offers_mpi = getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
    for (size_t n = 0; n < HX_LENGTH(counts); n++) {
        const char *text = getenv(counts[n]);
        long tasks = text ? strtol(text, NULL, 10) : 0;
        if (tasks > 0 && tasks <= INT_MAX)
            return (hx_launcher){(int)tasks, counts[n], offers_mpi};
    }
    /* PMIx gives the count only through its server, which has a namespace for each job. */
    return (hx_launcher){.tasks = getenv("PMIX_RANK") && getenv("PMIX_NAMESPACE") ? 0 : 1,
                         .offers_mpi = offers_mpi};
}
