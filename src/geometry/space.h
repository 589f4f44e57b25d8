/* Space cut into regions on a grid. Every voxel belongs to at most one volume region. A membrane
 * region is a layer of sites laid over the voxels on one side of a surface, so that it takes no room
 * from the volumes. Every answer depends on the voxel alone, never on the box that was asked for. */
#ifndef HX_GEOMETRY_SPACE_H
#define HX_GEOMETRY_SPACE_H

#include "geometry/grid.h"
#include "model/model.h"

enum { HX_NOWHERE = 255, HX_FACES = 6 }; /* face = 2 * axis + (1 on the high side) */

typedef struct {
    bool membrane;
    int domain; /* its domain type in `spatial`, or HX_NONE */
    hx_box box; /* without a domain: its voxels, less those of the regions after it */

    /* Measured by hx_space_survey(). */
    uint64_t voxels; /* or sites */
    double size;     /* m^3, or the smooth area in m^2 */
    /* Volume: the share of all hops that stay in the region.
     * Membrane: the sum over edges of weight * (area of the far site), over the whole area. */
    double contact;
    double fastest_hop;  /* membrane: the largest sum of a site's edge weights over its area, 1/m^2 */
    double largest_link; /* membrane: the largest area of a link, m^2 */
    uint64_t face_links[HX_FACES]; /* volume: hops that would leave the grid, by hx_grid_exit() */
} hx_region;

typedef struct {
    hx_grid grid;
    const hx_spatial *spatial; /* NULL if all regions are boxes */
    hx_region *regions;
    int region_count; /* below HX_NOWHERE */
    /* It holds no molecules. Sites then take their `voronoi_area` for their area: diffusion on a curved
     * membrane is of second order, but sites are less equal, which would shorten the steps of molecules. And
     * since the mesh adds up its own areas, a survey only counts sites, and takes a membrane's size from the
     * geometry. */
    bool for_fields;
} hx_space;

/* The face beyond which a voxel lies (that of the first axis, if there are several), or HX_NONE. */
int hx_grid_exit(const hx_grid *grid, hx_voxel voxel);

/* The volume region of each voxel of `box`, i fastest. The box may reach beyond the grid: there the
 * label is HX_NOWHERE, or on a periodic grid that of the image. Safe to call from several threads. */
void hx_space_label(const hx_space *space, const hx_box *box, uint8_t *labels);

/* A hop of a membrane molecule to a nearby site. It happens at the rate D * weight / (own area), and
 * the edge back has the same weight, so molecules spread evenly over the area. */
typedef struct {
    int8_t step[3]; /* at most 2 indices on each axis */
    float weight;
} hx_edge;

/* A pair of neighbouring voxels on either side of the surface; the near one is the site's own. */
typedef struct {
    int8_t step[3];
    uint8_t far_region; /* may be HX_NOWHERE */
    float area;         /* m^2; those of a site add up to its area */
} hx_link;

typedef struct {
    hx_voxel voxel;
    uint8_t near_region; /* may be HX_NOWHERE */
    uint8_t edge_count, link_count;
    uint32_t first_edge, first_link;
    float area;         /* m^2, above 0 */
    float voronoi_area; /* that of its Voronoi cell, or `area` in a corner of the box */
    float contact;      /* the sum over its edges of weight * (area of the far site), m^2 */
    float offset[3];    /* from the voxel's centre to the surface, m */
} hx_site;

typedef struct {
    hx_site *sites; /* in the order of k, then j, then i */
    hx_edge *edges;
    hx_link *links;
    uint32_t site_count, edge_count, link_count;
} hx_sites;

/* The sites of a membrane region whose voxels are in `box`. Safe to call from several threads. */
hx_sites hx_space_sites(const hx_space *space, int region, const hx_box *box);

/* The same for the surface between two domains, whether or not it is a membrane. They lie over the first. */
hx_sites hx_space_sites_between(const hx_space *space, const int sides[2], const hx_box *box);
void hx_sites_free(hx_sites *sites);

/* Shares work among ranks that all make the same call. NULL stands for one rank. */
typedef struct {
    int rank, ranks;
    void (*sum)(void *context, uint64_t *values, int count);
    void (*maximum)(void *context, uint64_t *values, int count);
    void *context;
} hx_sharing;

/* Measures every region, with the same result on any number of ranks; at once for boxes. */
void hx_space_survey(hx_space *space, const hx_sharing *sharing);

#endif
