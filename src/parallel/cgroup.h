/* The limits of this process's control group and those above it, in cgroup v1 and v2. Infinity stands for no
 * limit. `root` goes before each path, and is empty except in tests. */
#ifndef HX_PARALLEL_CGROUP_H
#define HX_PARALLEL_CGROUP_H

double hx_cgroup_cores(const char *root);
double hx_cgroup_bytes(const char *root);

#endif
