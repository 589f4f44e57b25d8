#include "parallel/machine.h"

#include "base/memory.h"
#include "parallel/cgroup.h"
#include "parallel/cores.h"
#include "parallel/threads.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { LINE = 4096 };

/* The size on a file's line "KEY N kB", or infinity if it has none. */
static double read_bytes(const char *path, const char *key)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return INFINITY;
    double bytes = INFINITY;
    for (char line[LINE]; isinf(bytes) && fgets(line, sizeof line, file);)
        if (strncmp(line, key, strlen(key)) == 0)
            bytes = 1024 * strtod(line + strlen(key), NULL);
    fclose(file);
    return bytes;
}

int hx_machine_threads(hx_world *world, int wanted)
{
    double cores = hx_threads_cores() * hx_world_core_share(world);
    const char *variable = getenv("OMP_NUM_THREADS");
    double threads = wanted ? wanted : variable ? (double)strtol(variable, NULL, 10) : 0;
    if (threads < 1)
        threads = fmin(cores, hx_cgroup_cores("") / hx_world_local_ranks(world));
    return (int)fmax(1, fmin(threads + 1e-6, HX_MOST_THREADS));
}

static double process_limit(struct rlimit limit, const char *used)
{
    if (limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    double bytes = read_bytes("/proc/self/status", used);
    return fmax(0, (double)limit.rlim_cur - (isfinite(bytes) ? bytes : 0));
}

double hx_machine_memory(const hx_world *world)
{
    double machine = fmin(read_bytes("/proc/meminfo", "MemAvailable:"), hx_cgroup_bytes(""));
    struct rlimit space = {RLIM_INFINITY, RLIM_INFINITY}, data = space;
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_DATA, &data);
    double process = fmin(process_limit(space, "VmSize:"), process_limit(data, "VmData:"));
    return fmin(machine / hx_world_local_ranks(world), process);
}

/* This reads /proc, since getrusage() would also count the memory of the parent that started the program. */
uint64_t hx_machine_peak_bytes(void)
{
    double bytes = read_bytes("/proc/self/status", "VmHWM:");
    return isfinite(bytes) ? (uint64_t)bytes : 0;
}
