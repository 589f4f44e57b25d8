#include "parallel/machine.h"

#include "base/memory.h"
#include "parallel/cores.h"
#include "parallel/threads.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { LINE = 4096 };

/* The rest of the first line of a file that holds `key`; false if there is none. */
static bool find_line(const char *path, const char *key, char rest[LINE])
{
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    const char *found = NULL;
    while (!found && fgets(rest, LINE, file))
        found = strstr(rest, key);
    fclose(file);
    if (found) {
        memmove(rest, found + strlen(key), strlen(found + strlen(key)) + 1);
        rest[strcspn(rest, "\n")] = 0;
    }
    return found != NULL;
}

/* Reads the number after `key`, divided by the next number if one follows, as in cpu.max. Anything else means
 * that there is no limit, and gives infinity. */
static double read_limit(const char *path, const char *key)
{
    char rest[LINE], *end;
    if (!find_line(path, key, rest))
        return INFINITY;
    double limit = strtod(rest, &end), period = strtod(end, NULL);
    return limit > 0 ? limit / (period > 0 ? period : 1) : INFINITY;
}

/* The tightest limit in a file of this process's control group and those above it. */
static double group_limit(const char *controller, const char *mount, const char *name)
{
    char group[LINE], path[2 * LINE];
    if (!find_line("/proc/self/cgroup", controller, group))
        return INFINITY;
    for (double limit = INFINITY;;) {
        snprintf(path, sizeof path, "%s%s/%s", mount, group, name);
        limit = fmin(limit, read_limit(path, ""));
        char *slash = strrchr(group, '/');
        if (!slash)
            return limit;
        *slash = 0;
    }
}

int hx_machine_threads(hx_world *world, int wanted)
{
    double cores = hx_threads_cores() * hx_world_core_share(world);
    const char *variable = getenv("OMP_NUM_THREADS");
    double threads = wanted ? wanted : variable ? (double)strtol(variable, NULL, 10) : 0;
    if (threads < 1)
        threads = fmin(cores, group_limit("0::", "/sys/fs/cgroup", "cpu.max") / hx_world_local_ranks(world));
    return (int)fmax(1, fmin(threads + 1e-6, HX_MOST_THREADS));
}

static double process_limit(int resource, const char *used)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    double kilobytes = read_limit("/proc/self/status", used);
    return fmax(0, (double)limit.rlim_cur - (isfinite(kilobytes) ? 1024 * kilobytes : 0));
}

double hx_machine_memory(const hx_world *world)
{
    double groups = fmin(group_limit("0::", "/sys/fs/cgroup", "memory.max"),
                         group_limit(":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"));
    double machine = fmin(1024 * read_limit("/proc/meminfo", "MemAvailable:"), groups);
    double process = fmin(process_limit(RLIMIT_AS, "VmSize:"), process_limit(RLIMIT_DATA, "VmData:"));
    return fmin(machine / hx_world_local_ranks(world), process);
}

/* This reads /proc, since getrusage() would also count the memory of the parent that started the program. */
uint64_t hx_machine_peak_bytes(void)
{
    double kilobytes = read_limit("/proc/self/status", "VmHWM:");
    return isfinite(kilobytes) ? 1024 * (uint64_t)kilobytes : 0;
}
