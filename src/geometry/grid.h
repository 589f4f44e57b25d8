/* A close-packed lattice in twisted Cartesian coordinates: voxel (i, j, k) has twelve neighbours,
 * each within one index on every axis, and which ones depends only on the parities of j and k. */
#ifndef HX_GEOMETRY_GRID_H
#define HX_GEOMETRY_GRID_H

#include "model/settings.h"

#include <stdint.h>

enum { HX_NEIGHBOURS = 12 };

typedef struct {
    int32_t at[3];
} hx_voxel;

/* The voxels with low <= index < high on each axis. */
typedef struct {
    int32_t low[3], high[3];
} hx_box;

typedef struct {
    hx_lattice_kind kind;
    bool periodic;
    int32_t size[3]; /* even */
    double radius;   /* m */
    /* The lattice spans the physical box from `origin` to `origin + extent`, in metres. Whole
     * numbers of voxels fit a given box only roughly, so an axis may be slightly stretched. */
    double origin[3], extent[3];
    int8_t stencil[4][HX_NEIGHBOURS][3]; /* by hx_voxel_parity() */
} hx_grid;

/* An unstretched grid with its corner at the origin. */
hx_grid hx_grid_make(hx_lattice_kind kind, bool periodic, const int32_t size[3], double radius);

/* Distance between neighbouring indices on each axis, in voxel radii. */
void hx_lattice_pitch(hx_lattice_kind kind, double pitch[3]);

/* 4 sqrt(2) r^3. */
double hx_voxel_volume(double radius);

/* The centre of a voxel, inside the grid or not, in metres. Centres lie strictly inside the box. */
void hx_grid_position(const hx_grid *grid, hx_voxel voxel, double position[3]);

static inline int hx_voxel_parity(hx_voxel voxel)
{
    return (voxel.at[1] & 1) | (voxel.at[2] & 1) << 1;
}

/* Neither wrapped nor clipped. */
static inline hx_voxel hx_grid_neighbour(const hx_grid *grid, hx_voxel voxel, int direction)
{
    const int8_t *step = grid->stencil[hx_voxel_parity(voxel)][direction];
    return (hx_voxel){{voxel.at[0] + step[0], voxel.at[1] + step[1], voxel.at[2] + step[2]}};
}

static inline bool hx_box_holds(const hx_box *box, hx_voxel voxel)
{
    return voxel.at[0] >= box->low[0] && voxel.at[0] < box->high[0] && voxel.at[1] >= box->low[1] &&
           voxel.at[1] < box->high[1] && voxel.at[2] >= box->low[2] && voxel.at[2] < box->high[2];
}

hx_box hx_grid_box(const hx_grid *grid);
uint64_t hx_box_voxels(const hx_box *box);
hx_box hx_box_grown(const hx_box *box, int32_t margin);
hx_box hx_box_overlap(const hx_box *a, const hx_box *b);

/* Tiles are equal, unless they stand in one row of four. That may be cut so that each has the same work. */
typedef struct {
    int32_t starts[3]; /* the first voxels of the second to the fourth; zeros if they are equal */
} hx_tile_row;

/* The first voxel of tile `index` of `count`, on an axis of `size` voxels. */
static inline int32_t hx_tile_start(int32_t size, int32_t count, const hx_tile_row *row, int32_t index)
{
    return count == 4 && index % 4 && row->starts[0] ? row->starts[index - 1]
                                                     : (int32_t)((int64_t)index * size / count);
}

#endif
