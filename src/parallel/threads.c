#include "parallel/threads.h"

#include <omp.h>

int hx_threads_cores(void)
{
    return omp_get_num_procs();
}

void hx_threads_run(int slots, void (*work)(void *context, int slot), void *context)
{
#pragma omp parallel for num_threads(slots) schedule(static, 1)
    for (int slot = 0; slot < slots; slot++)
        work(context, slot);
}
