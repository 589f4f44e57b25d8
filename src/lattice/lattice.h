/* The lattice solver. For one seed its results are the same on any number of ranks and threads and
 * any instruction set. Every function is collective unless it says otherwise, and all ranks get the
 * same result and the same error. */
#ifndef HX_LATTICE_LATTICE_H
#define HX_LATTICE_LATTICE_H

#include "geometry/rois.h"
#include "model/tolerances.h"
#include "parallel/world.h"
#include "plan/plan.h"

typedef struct hx_lattice hx_lattice;

/* When tiles go sparse, and do without their inner occupancy bits. It affects only speed. */
typedef enum { HX_SPARSE_IF_FASTER, HX_SPARSE_ALWAYS, HX_SPARSE_NEVER } hx_sparse_mode;

/* So many molecules of a species are to be followed. */
typedef struct {
    int species;
    uint32_t molecules;
} hx_track_group;

typedef struct {
    uint32_t number;
    int32_t species;
    double position[3]; /* m */
} hx_track_point;

typedef struct {
    const hx_plan *plan; /* must outlive the lattice, as must the world */
    hx_world *world;
    uint64_t seed, replicate;
    int threads;
    bool voxel_lock;    /* threads share molecules instead of tiles: the same statistics, other bytes */
    const char *kernel; /* "portable", "avx2" or "avx512"; NULL for the best that the processor has */
    hx_sparse_mode sparse_mode;
    const hx_track_group *tracks; /* of species on the lattice; must outlive it */
    int track_count;
    hx_tolerances tolerances; /* for the `ode` solver, which takes this setup too */
} hx_lattice_setup;

/* Bytes that the whole run will need at its peak, over all ranks. Not collective. */
double hx_lattice_memory(const hx_plan *plan);

hx_lattice *hx_lattice_create(const hx_lattice_setup *setup, hx_error *error);

/* Runs towards the observation at `until`, but pauses after a number of steps that takes some tens
 * of milliseconds; it is there when hx_lattice_time() == until. Pauses do not change the trajectory. */
bool hx_lattice_advance(hx_lattice *lattice, double until, hx_error *error) HX_MUST_USE;

/* These three are not collective. The values and counts are those of the latest observation. */
bool hx_lattice_has_overflowed(const hx_lattice *lattice); /* see hx_choices */
double hx_lattice_time(const hx_lattice *lattice);
const double *hx_lattice_values(hx_lattice *lattice);            /* by symbol */
double hx_lattice_count(const hx_lattice *lattice, int species); /* molecules */

/* The mean square (m^2) and the mean (m) of how far a tracked species' molecules are from where they
 * started or were made. Both are 0 when there is none. */
double hx_lattice_msd(const hx_lattice *lattice, int species, int axis);
double hx_lattice_drift(const hx_lattice *lattice, int species, int axis);

/* Fills a row for each entry of `species`: its molecules in each ROI, and then in all. */
void hx_lattice_locate(const hx_lattice *lattice, const hx_rois *rois, const int *species, int count,
                       double *molecules);

/* Numbers more molecules of each group of tracks that lacks some; `numbered` says by group how many have
 * been, and is brought up to date. Rank 0 then gets all that have a number, in its order, and frees them. */
hx_track_point *hx_lattice_follow(hx_lattice *lattice, uint32_t *numbered, size_t *count);

/* The number of tiles in the whole lattice. A restored run keeps the tiles that it began with. Not
 * collective. */
uint32_t hx_lattice_tiles(const hx_lattice *lattice);

/* Calls `visit` for this rank's molecules, tile by tile, with positions in metres. Tiles are numbered
 * over the whole lattice; a tile's molecules come in the same order on any layout. Not collective. */
void hx_lattice_visit(const hx_lattice *lattice,
                      void (*visit)(void *context, uint32_t tile, int species, const double position[3]),
                      void *context);

typedef struct {
    uint64_t hops;             /* attempted */
    uint64_t reactions;        /* carried out */
    uint64_t failed_reactions; /* for want of vacant voxels */
    uint64_t messages, bytes;  /* sent between ranks while stepping */
    /* Seconds, as the mean over ranks. The last four add up to the time spent stepping. */
    double set_up, calculation, pack, unpack, mpi;
    const char *kernel;
} hx_lattice_statistics;

hx_lattice_statistics hx_lattice_measure(hx_lattice *lattice);

/* The state can be saved at any pause or observation. It consists of a head, which is the same on all ranks,
 * and one record for each tile. Neither depends on the number of ranks or threads. */
void hx_lattice_save_head(hx_lattice *lattice, hx_buffer *head);

/* Calls `put` for each of this rank's tiles, in rising order. Not collective. */
void hx_lattice_save_tiles(const hx_lattice *lattice,
                           void (*put)(void *context, uint32_t tile, const char *bytes, size_t length),
                           void *context);

/* Like hx_lattice_create(), from a saved state; `get` appends a tile's record to an empty buffer. */
hx_lattice *hx_lattice_restore(const hx_lattice_setup *setup, hx_cursor *head,
                               bool (*get)(void *context, uint32_t tile, hx_buffer *record, hx_error *error),
                               void *context, hx_error *error);

void hx_lattice_free(hx_lattice *lattice);

#endif
