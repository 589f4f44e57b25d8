#include "parallel/cgroup.h"

#include "base/buffer.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE = 4096 };

/* Opens FOLDER/NAME for reading, or returns NULL. */
static FILE *open_in(const char *folder, const char *name)
{
    hx_buffer path = {0};
    hx_buffer_print(&path, "%s/%s", folder, name);
    FILE *file = fopen(path.bytes, "r");
    hx_buffer_free(&path);
    return file;
}

/* Whether a list such as "cpu,cpuacct" has this controller. The list of v2 is empty. */
static bool lists(char *controllers, const char *wanted)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, wanted) == 0)
            return true;
    return false;
}

/* Appends the group's path, from a line NUMBER:CONTROLLERS:PATH. */
static bool find_group(const char *root, const char *controller, hx_buffer *path)
{
    FILE *file = open_in(root, "proc/self/cgroup");
    if (!file)
        return false;
    bool found = false;
    for (char line[LINE]; !found && fgets(line, sizeof line, file);) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        found = rest && lists(controllers, controller);
        if (found)
            hx_buffer_add(path, rest, strcspn(rest, "\n"));
    }
    fclose(file);
    return found;
}

/* A file's first number, divided by its second if it has one, as cpu.max does. "max" and -1 mean no limit. */
static double read_limit(const char *folder, const char *name)
{
    FILE *file = open_in(folder, name);
    if (!file)
        return INFINITY;
    char line[LINE], *end = line;
    double limit = fgets(line, sizeof line, file) ? strtod(line, &end) : 0;
    fclose(file);
    if (!(limit > 0))
        return INFINITY;
    double period = strtod(end, NULL);
    return period > 0 ? limit / period : limit;
}

/* The least value of the file `name`, over that of the file `period` unless that is NULL. In a container the
 * mount is the group itself, so the folders below it may be missing. */
static double tightest(const char *root, const char *controller, const char *name, const char *period)
{
    hx_buffer folder = {0};
    hx_buffer_print(&folder, "%s/sys/fs/cgroup/%s", root, controller);
    char *slash = NULL;
    size_t mount = folder.length;
    double least = INFINITY;
    for (bool more = find_group(root, controller, &folder); more; more = slash != NULL) {
        double divisor = period ? read_limit(folder.bytes, period) : 1;
        if (isfinite(divisor))
            least = fmin(least, read_limit(folder.bytes, name) / divisor);
        slash = strrchr(folder.bytes + mount, '/');
        if (slash)
            *slash = 0;
    }
    hx_buffer_free(&folder);
    return least;
}

double hx_cgroup_cores(const char *root)
{
    return fmin(tightest(root, "", "cpu.max", NULL),
                tightest(root, "cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"));
}

double hx_cgroup_bytes(const char *root)
{
    return fmin(tightest(root, "", "memory.max", NULL),
                tightest(root, "memory", "memory.limit_in_bytes", NULL));
}
