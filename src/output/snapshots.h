/* A folder for ParaView: the compartments, the molecules and fields at each output time, and indices of
 * those. Rank 0 writes it, and its bytes do not depend on the ranks. */
#ifndef HX_OUTPUT_SNAPSHOTS_H
#define HX_OUTPUT_SNAPSHOTS_H

#include "lattice/lattice.h"
#include "output/field_image.h"

typedef struct {
    int listed;   /* snapshots */
    uint64_t end; /* where its next entry goes */
} hx_snapshot_index;

/* Starts with the last two members zero. */
typedef struct {
    const char *folder;
    const hx_plan *plan;
    const double *times;
    hx_world *world;
    hx_snapshot_index molecules, fields;
} hx_snapshots;

/* Makes the folder and writes the compartments. Not collective: only rank 0 does anything. */
bool hx_snapshots_start(const hx_snapshots *snapshots, hx_error *error) HX_MUST_USE;

/* Both write the snapshot at times[index]. Its index then lists those up to it, so that a resumed run carries
 * on its own files. Without a lattice there are no molecules. Collective, but only rank 0 can fail. */
bool hx_snapshots_take_molecules(hx_snapshots *snapshots, const hx_lattice *lattice, int index,
                                 hx_error *error) HX_MUST_USE;
bool hx_snapshots_take_fields(hx_snapshots *snapshots, const hx_shown_field *fields, int count, int index,
                              hx_error *error) HX_MUST_USE;

#endif
