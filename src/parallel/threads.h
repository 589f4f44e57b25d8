/* Runs independent pieces of work, such as the replicates of an ensemble, on threads. */
#ifndef HX_PARALLEL_THREADS_H
#define HX_PARALLEL_THREADS_H

/* The cores that this process may run on. */
int hx_threads_cores(void);

/* Calls `work` once for each slot, each on a thread of its own if there are that many. */
void hx_threads_run(int slots, void (*work)(void *context, int slot), void *context);

#endif
