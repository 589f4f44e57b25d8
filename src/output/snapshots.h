/* A folder for ParaView: the compartments, the molecules at each output time, and an index of those.
 * Rank 0 writes it, and its bytes do not depend on the ranks. */
#ifndef HX_OUTPUT_SNAPSHOTS_H
#define HX_OUTPUT_SNAPSHOTS_H

#include "lattice/lattice.h"

/* Starts with the last two members zero. */
typedef struct {
    const char *folder;
    const hx_plan *plan;
    const double *times;
    hx_world *world;
    int listed;         /* snapshots in the index */
    uint64_t index_end; /* where its next entry goes */
} hx_snapshots;

/* Makes the folder and writes the compartments. Not collective: only rank 0 does anything. */
bool hx_snapshots_start(const hx_snapshots *snapshots, hx_error *error) HX_MUST_USE;

/* Writes the molecules at times[index]; the index then lists those up to it, so that a resumed run
 * carries on its own files. Collective, but only rank 0 can fail. */
bool hx_snapshots_take(hx_snapshots *snapshots, const hx_lattice *lattice, int index,
                       hx_error *error) HX_MUST_USE;

#endif
