/* The voxels that a surface cuts, each taken as the box that its indices span.
 *
 * The surface is found on the edges of the box, and is taken to be flat between them, so all measures are of
 * second order. A voxel in which that would be a guess stays whole, and belongs to the domain at its centre:
 * where three domains meet, or where one is thinner than a voxel. */
#ifndef HX_GEOMETRY_CUT_VOXELS_H
#define HX_GEOMETRY_CUT_VOXELS_H

#include "geometry/space.h"

/* Coordinates run from 0 to 1 across the voxel, and so do volumes and areas. */
typedef struct {
    float volume, centre[3];
    uint8_t domain;
    bool holds_centre; /* the centre of mass lies in the domain; in a thin part of a hollow one it need not */
} hx_voxel_part;

typedef struct {
    hx_voxel voxel;
    hx_voxel_part parts[2];    /* the first is in the domain of the voxel's centre */
    float apertures[HX_FACES]; /* the share of each face that lies in the first part */
    float middle[3];           /* of the surface */
} hx_cut_voxel;

typedef struct {
    hx_cut_voxel *items;
    uint32_t count;
} hx_cut_voxels;

/* Those of a box, in an order that depends on the box alone. `domains` is over `labelled`, which holds it.
 * Beyond a periodic grid they are images, and beyond any other there are none. Safe to call from several
 * threads. */
hx_cut_voxels hx_cut_voxels_find(const hx_space *space, const hx_box *box, const hx_box *labelled,
                                 const uint8_t *domains);

/* The area of the surface times its normal out of the first part, on one axis, in faces of that axis. */
static inline double hx_cut_surface(const hx_cut_voxel *cut, int axis)
{
    return (double)cut->apertures[2 * (size_t)axis] - cut->apertures[2 * (size_t)axis + 1];
}

/* From coordinates across a voxel to metres. */
static inline double hx_within_voxel(const hx_grid *grid, hx_voxel voxel, int axis, double coordinate)
{
    return grid->origin[axis] + (voxel.at[axis] + coordinate) * (grid->extent[axis] / grid->size[axis]);
}

#endif
