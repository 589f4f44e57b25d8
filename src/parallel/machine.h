/* The cores and memory that a rank may use, given the others on its machine. */
#ifndef HX_PARALLEL_MACHINE_H
#define HX_PARALLEL_MACHINE_H

#include "parallel/world.h"

enum { HX_MOST_THREADS = 1024 };

/* The threads for this rank: `wanted` unless it is 0, else OMP_NUM_THREADS, else the rank's share of the
 * cores. Collective. */
int hx_machine_threads(hx_world *world, int wanted);

/* Bytes that are free for this rank, within the limits of its control group and process. */
double hx_machine_memory(const hx_world *world);

/* The most memory that this process has held at once. */
uint64_t hx_machine_peak_bytes(void);

#endif
