/* What the engine keeps for the plan's transports and flows. A plan without any has none of it. */
#ifndef HX_LATTICE_TRANSPORT_STATE_H
#define HX_LATTICE_TRANSPORT_STATE_H

#include "geometry/vector.h"
#include "lattice/engine.h"

/* A way out of a region, from a voxel or a membrane's site. */
typedef struct {
    hx_place place;
    int direction;  /* in a volume: of the grid's stencil */
    float size;     /* the area that it stands for, or its length of a rim */
    float weight;   /* on a rim: as of an hx_edge */
    float reach[3]; /* on a rim: from the site's point of the surface to the rim, m */
} hx_exit;

/* A tile's part of one of the plan's frontiers. */
typedef struct {
    hx_exit *exits; /* in the order of their voxels */
    uint32_t count;
    hx_table numbers; /* of the exits, by hx_exit_key(); empty if no walk looks them up */
    hx_bounds bounds; /* of their positions */
    double largest_size, largest_weight;
} hx_exits;

typedef struct {
    hx_exits *frontiers; /* by frontier of the plan */
    double *peaks;       /* by flow: a bound on the size of its value, if that is steady */
    uint64_t *debts;     /* by flow: molecules that an outward flux has yet to take */
    bool *even;          /* by walk: its transport is the same throughout the tile */
} hx_tile_transport;

typedef struct {
    _Alignas(64) double *values; /* by symbol, for the formulas */
    hx_interval *ranges;         /* the same */
    uint64_t faults[2];          /* 1 + a species whose motion was out of bounds; 1 + a flow that was */
} hx_worker_transport;

struct hx_transport_state {
    hx_tile_transport *tiles;
    hx_worker_transport *workers;
    int *state_slots, state_count; /* that any formula reads */
    int centres[4][3];             /* by parity: a voxel's centre within its indices, in HX_FRACTIONS */
    double fraction[3];            /* the length of one of those, m */
};

/* The parts of an index, such that the middle of any two voxels is a whole number of them. */
enum { HX_FRACTIONS = 24 };

static inline uint64_t hx_exit_key(hx_place place, int direction)
{
    return (place & HX_INDICES) | (uint64_t)direction << 24;
}

static inline hx_tile_transport *hx_tile_transport_of(const hx_lattice *lattice, const hx_tile *tile)
{
    return &lattice->transport->tiles[tile - lattice->tiles];
}

static inline hx_worker_transport *hx_worker_transport_of(const hx_worker *worker)
{
    return &worker->lattice->transport->workers[worker - worker->lattice->workers];
}

#endif
