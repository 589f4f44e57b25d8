/* What a lattice is made from. The solver's interface and the engine's own files both need these types. */
#ifndef HX_LATTICE_SETUP_H
#define HX_LATTICE_SETUP_H

#include "geometry/rois.h"
#include "model/tolerances.h"
#include "parallel/world.h"
#include "plan/plan.h"

typedef struct hx_lattice hx_lattice;

/* When tiles go sparse, and do without their inner occupancy bits. It affects only speed. */
typedef enum { HX_SPARSE_IF_FASTER, HX_SPARSE_ALWAYS, HX_SPARSE_NEVER } hx_sparse_mode;

typedef struct {
    double peak_occupancy; /* molecules a site, in the fullest patch of membrane at any observation */
    double worst_loss;     /* the largest share of one reaction's firings that found no room */
    int worst_reaction;    /* of the model; valid if that share is above 0 */
} hx_crowding;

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
    /* The symbols whose values will be read, or NULL for all. Others that vary in space may lack their means.
     */
    const int *observed;
    int observed_count;
    bool locates;             /* hx_lattice_locate() will be called */
    hx_tolerances tolerances; /* for the `ode` solver, which takes this setup too */
} hx_lattice_setup;

#endif
