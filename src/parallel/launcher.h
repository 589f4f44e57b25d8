/* What a launcher such as mpirun or srun has told this process through its environment. */
#ifndef HX_PARALLEL_LAUNCHER_H
#define HX_PARALLEL_LAUNCHER_H

#include <stdbool.h>

typedef struct {
    int tasks;            /* that it started together: 1 without a launcher, and 0 if it does not say */
    const char *variable; /* that holds `tasks` */
    bool offers_mpi;      /* it runs a process manager, through which an MPI library may find the others */
} hx_launcher;

hx_launcher hx_launcher_find(void);

/* Returns false if an earlier process of this task has started MPI, and the launcher would abort a second. */
bool hx_launcher_claim_start(void);

/* Before MPI starts. If all tasks are on this machine and the user has chosen no transport, tells Open MPI to
 * use shared memory alone. Its search for networks would take a fifth of a second. */
void hx_launcher_skip_networks(void);

#endif
