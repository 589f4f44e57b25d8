#include "parallel/launcher.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

/* That is the mpirun of Open MPI 4. It gives each job a folder, and removes it at the end with our mark. */
bool hx_launcher_claim_start(void)
{
    const char *folder = getenv("OMPI_MCA_orte_jobfam_session_dir"), *task = getenv("PMIX_ID");
    if (!folder || !task)
        return true;
    hx_buffer path = {0};
    hx_buffer_print(&path, "%s/hexcyte.%s", folder, task);
    int mark = open(path.bytes, O_WRONLY | O_CREAT | O_EXCL, 0600);
    bool first = mark >= 0 || errno != EEXIST;
    if (mark >= 0)
        close(mark);
    hx_buffer_free(&path);
    return first;
}

void hx_launcher_skip_networks(void)
{
    const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    if (!all || !here || strcmp(all, here) != 0 || getenv("OMPI_MCA_pml") || getenv("OMPI_MCA_btl") ||
        getenv("OMPI_MCA_mtl"))
        return;
    setenv("OMPI_MCA_pml", "ob1", 0);
    /* Shared memory has another name in each version, so the others are named. */
    setenv("OMPI_MCA_btl", "^openib,ofi,uct,usnic", 0);
}
