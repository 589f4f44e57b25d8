/* The mesh: finite volumes on the voxels and membrane sites of a space. It knows nothing of molecules.
 *
 * The grid is cut into tiles, and each tile into *cells*, which are boxes of voxels. An *element* is a
 * connected piece of one region in one cell: a volume, or a patch of membrane. So two pieces of a compartment
 * that do not touch are never mixed. A sliver joins the element of its tile that it touches most, if that is
 * several times as large.
 *
 * A rank owns a block of tiles, and numbers each region's elements tile by tile. After them come its
 * *ghosts*: the elements of other ranks that its own may touch; see mesh/halo.h. Nothing else depends on the
 * ranks or threads. A tile has the same elements in the same order, and an element the same faces and
 * contacts in the same order, so sums over them give the same bytes on any layout. Quantities are SI. */
#ifndef HX_MESH_MESH_H
#define HX_MESH_MESH_H

#include "mesh/cuts.h"
#include "parallel/decomposition.h"
#include "parallel/team.h"
#include "parallel/world.h"

#define HX_NO_ELEMENT UINT32_MAX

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
    /* Lends a membrane's sites within one voxel of this rank's tile, for as long as the mesh lives. If it is
     * NULL they are worked out again, which takes most of the time. It must be NULL `with_faces`. */
    const hx_sites *(*sites)(void *context, uint32_t tile, int region);
    void *context;
} hx_mesh_setup;

typedef struct hx_tile_elements hx_tile_elements;

typedef struct {
    hx_mesh_setup setup;
    hx_cuts cuts;
    hx_mesh_region *regions;
    uint32_t tile_count, all_tiles; /* of this rank, and of the grid */
    uint32_t *tiles;                /* by this rank's tile: its number in the grid; rising */
    hx_tile_elements **known;       /* by tile of the grid, then by region; see mesh/elements.h */
} hx_mesh;

/* Collective. */
hx_mesh *hx_mesh_create(const hx_mesh_setup *setup);
void hx_mesh_free(hx_mesh *mesh);

/* The element that holds a voxel or site of this rank's tiles, which must belong to the region. */
uint32_t hx_mesh_element_at(const hx_mesh *mesh, int region, hx_voxel voxel);

/* A voxel of a volume, or a site of a membrane with its point of the surface. */
typedef struct {
    uint32_t element;
    hx_voxel voxel;
    double position[3], size;
} hx_mesh_point;

/* Visits all of a region in one of this rank's tiles, x fastest. Safe to call from several threads. */
void hx_mesh_visit(const hx_mesh *mesh, uint32_t tile, int region,
                   void (*visit)(void *context, const hx_mesh_point *point), void *context);

/* Adds up `width` numbers from each of this rank's tiles, over all ranks and in the order of the tiles, so
 * that the sums do not depend on the layout. Collective. */
void hx_mesh_sum(const hx_mesh *mesh, const double *by_tile, size_t width, double *sums);

#endif
