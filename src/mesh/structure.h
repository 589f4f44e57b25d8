/* What a mesh is made of; mesh.h explains the terms. */
#ifndef HX_MESH_STRUCTURE_H
#define HX_MESH_STRUCTURE_H

#include "mesh/cuts.h"
#include "parallel/decomposition.h"
#include "parallel/team.h"
#include "parallel/world.h"

#define HX_NO_ELEMENT UINT32_MAX

enum { HX_LONGEST_HOP = 2 }; /* on a membrane or between hosts, in voxels on each axis */

typedef struct {
    double size;      /* m^3, or the smooth area in m^2 */
    double centre[3]; /* of mass, which a curved element need not hold */
    hx_box bounds;    /* of its voxels or sites */
    uint32_t voxels;  /* or sites */
    uint32_t tile;    /* x fastest, over the whole grid */
} hx_element;

/* Where two elements of one region touch. Both list it, with the same conductance and opposite vectors, so a
 * flux that both work out is conserved. The conductance is exact where the normal points at the other centre,
 * as between whole cells. At a wall or on a curved membrane it does not, and a scheme of second order must
 * add the part of `area` that lies across `offset`. */
typedef struct {
    uint32_t other;
    double area[3];     /* the open area times the outward normal; on a membrane, the length of the border */
    double offset[3];   /* from the own centre to the other's, through a periodic wall if they meet there */
    double conductance; /* above 0: D * conductance * (other's density - own) diffuses in */
} hx_mesh_face;

/* Where a patch touches an element of a volume. Both list it, with the same area. A patch's contacts on one
 * side add up to its size, unless no region lies there. */
typedef struct {
    int region; /* the other's */
    uint32_t other;
    double area;
} hx_mesh_contact;

/* Where an element of a volume touches a face of a grid that is not periodic. */
typedef struct {
    int face; /* 2 * axis + (1 on the high side) */
    double area;
} hx_mesh_wall;

/* The elements that go to the neighbour beyond one face of the block, or come from it, in the order sent. */
typedef struct {
    uint32_t *elements, count;
} hx_halo_list;

/* One region's elements on this rank. Item n of a `first_` array and item n + 1 bound a range. */
typedef struct {
    hx_element *elements;
    uint32_t count, ghost_count;
    uint32_t *first_element; /* by this rank's tile */
    double size;             /* over all ranks */
    hx_mesh_face *faces;     /* faces and walls are NULL unless the setup asks for them */
    hx_mesh_wall *walls;
    hx_mesh_contact *contacts;
    uint32_t *first_face, *first_wall, *first_contact; /* by element, without the ghosts */
    hx_halo_list sent[HX_FACES], received[HX_FACES];
} hx_mesh_region;

typedef struct {
    const hx_space *space; /* it, the world and the team must outlive the mesh */
    hx_cut_request cuts;
    hx_decomposition block; /* this rank's, with `low` and `high` in tiles */
    hx_world *world;
    hx_team *team; /* shares the tiles, if the mesh is made within hx_team_lead() */
    bool with_faces;
    bool cut_cells; /* see mesh/cut_cells.h; not for molecules, which live in whole voxels */
    /* Lends a membrane's sites within one voxel of this rank's tile, for as long as the mesh lives. If it is
     * NULL they are worked out again, which takes most of the time. It must be NULL `with_faces`. */
    const hx_sites *(*sites)(void *context, uint32_t tile, int region);
    void *context;
} hx_mesh_setup;

typedef struct hx_tile_elements hx_tile_elements;
typedef struct hx_tile_cuts hx_tile_cuts;

typedef struct {
    hx_mesh_setup setup;
    hx_cuts cuts;
    hx_mesh_region *regions;
    uint32_t tile_count, all_tiles; /* of this rank, and of the grid */
    uint32_t *tiles;                /* by this rank's tile: its number in the grid; rising */
    hx_tile_elements **known;       /* by tile of the grid, then by region; see mesh/elements.h */
    hx_tile_cuts *cut_voxels;       /* by this rank's tile; empty without cut cells */
} hx_mesh;

#endif
