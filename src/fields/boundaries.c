#include "fields/boundaries.h"

#include "base/memory.h"
#include "geometry/vector.h"

#include <stdlib.h>
#include <string.h>

/* A patch lacks neighbours over at least this share of its border if it lies on the rim. */
static const double least_rim = 0.04;

typedef struct {
    const hx_mesh *mesh;
    int region, face, beyond;
    hx_boundary_pieces *found;
} search;

static double length_of(const double vector[3])
{
    return sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
}

/* The piece of a face of the box that lies straight across from an element. */
static hx_boundary_piece facing(const search *work, uint32_t element, double area)
{
    const hx_grid *grid = &work->mesh->setup.space->grid;
    const double *centre = work->mesh->regions[work->region].elements[element].centre;
    int axis = work->face / 2;
    hx_boundary_piece piece = {element, area, .position = {centre[0], centre[1], centre[2]}};
    piece.position[axis] = grid->origin[axis] + (work->face % 2 ? grid->extent[axis] : 0);
    piece.normal[axis] = work->face % 2 ? 1 : -1;
    piece.nearness = 1 / fmax(fabs(piece.position[axis] - centre[axis]), grid->radius / 4);
    return piece;
}

static void add_walls(const search *work, uint32_t element, hx_boundary_pieces *found)
{
    const hx_mesh_region *region = &work->mesh->regions[work->region];
    for (uint32_t n = region->first_wall[element]; n < region->first_wall[element + 1]; n++)
        if (region->walls[n].face == work->face)
            *HX_APPEND(found->pieces, found->count) = facing(work, element, region->walls[n].area);
}

static bool reaches_face(const hx_grid *grid, const hx_element *element, int face)
{
    int axis = face / 2;
    return face % 2 ? element->bounds.high[axis] + 1 >= grid->size[axis] : element->bounds.low[axis] <= 1;
}

/* The normals of a closed border add up to nothing, so the rim is what a patch's faces leave open. */
static void add_rim(const search *work, uint32_t patch, hx_boundary_pieces *found)
{
    const hx_mesh_region *region = &work->mesh->regions[work->region];
    const hx_grid *grid = &work->mesh->setup.space->grid;
    const hx_element *element = &region->elements[patch];
    if (!reaches_face(grid, element, work->face))
        return;
    double open[3] = {0}, border = 0;
    for (uint32_t n = region->first_face[patch]; n < region->first_face[patch + 1]; n++) {
        border += length_of(region->faces[n].area);
        for (int axis = 0; axis < 3; axis++)
            open[axis] -= region->faces[n].area[axis];
    }
    for (int face = 0; face < HX_FACES; face++)
        if (face / 2 != work->face / 2 && reaches_face(grid, element, face))
            open[face / 2] = 0;
    hx_boundary_piece piece = facing(work, patch, length_of(open));
    double outward = open[work->face / 2] * piece.normal[work->face / 2];
    if (outward <= least_rim * border)
        return;
    piece.nearness *= outward / piece.area;
    for (int axis = 0; axis < 3; axis++)
        piece.normal[axis] = open[axis] / piece.area;
    *HX_APPEND(found->pieces, found->count) = piece;
}

/* Adds the surface that a tile shares with another domain to `sums`, by element, weighted by area. */
static void add_surface(const search *work, uint32_t tile, int domain, hx_boundary_piece *sums)
{
    const hx_mesh *mesh = work->mesh;
    const hx_space *space = mesh->setup.space;
    hx_box box = hx_cuts_tile_voxels(&mesh->cuts, mesh->tiles[tile]);
    hx_sites sites =
        hx_space_sites_between(space, (int[]){space->regions[work->region].domain, domain}, &box);
    for (uint32_t n = 0; n < sites.site_count; n++) {
        const hx_site *site = &sites.sites[n];
        uint32_t element = hx_mesh_element_at(mesh, work->region, site->voxel);
        hx_boundary_piece *sum = &sums[element - mesh->regions[work->region].first_element[tile]];
        double position[3], offset[3] = {site->offset[0], site->offset[1], site->offset[2]};
        hx_grid_position(&space->grid, site->voxel, position);
        sum->element = element;
        sum->area += site->area;
        for (int axis = 0; axis < 3; axis++) {
            sum->position[axis] += site->area * (position[axis] + offset[axis]);
            sum->normal[axis] += site->area * offset[axis];
        }
    }
    hx_sites_free(&sites);
}

static hx_boundary_piece mean_of(const search *work, hx_boundary_piece sum)
{
    const double *centre = work->mesh->regions[work->region].elements[sum.element].centre;
    double length = length_of(sum.normal), distance = 0;
    for (int axis = 0; axis < 3; axis++) {
        sum.position[axis] /= sum.area;
        sum.normal[axis] /= length > 0 ? length : 1;
        distance += (sum.position[axis] - centre[axis]) * sum.normal[axis];
    }
    sum.nearness = 1 / fmax(distance, work->mesh->setup.space->grid.radius / 4);
    return sum;
}

static void add_surfaces(const search *work, uint32_t tile, hx_boundary_pieces *found)
{
    const hx_space *space = work->mesh->setup.space;
    const uint32_t *first = &work->mesh->regions[work->region].first_element[tile];
    if (!space->spatial || first[0] == first[1])
        return;
    int own = space->regions[work->region].domain, domains = space->spatial->domain_count;
    hx_boundary_piece *sums = hx_allocate(first[1] - first[0], sizeof *sums);
    for (int n = 0; n <= domains; n++) {
        int domain = n < domains ? n : HX_NO_DOMAIN;
        if (domain != own && (work->beyond == own || work->beyond == domain) &&
            (n == domains || !space->spatial->domains[n].membrane))
            add_surface(work, tile, domain, sums);
    }
    for (uint32_t n = 0; n < first[1] - first[0]; n++)
        if (sums[n].area > 0)
            *HX_APPEND(found->pieces, found->count) = mean_of(work, sums[n]);
    free(sums);
}

static void search_tile(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const search *work = context;
    const uint32_t *first = &work->mesh->regions[work->region].first_element[tile];
    bool membrane = work->mesh->setup.space->regions[work->region].membrane;
    if (work->face == HX_NONE)
        add_surfaces(work, tile, &work->found[tile]);
    for (uint32_t element = first[0]; element < first[1] && work->face != HX_NONE; element++)
        (membrane ? add_rim : add_walls)(work, element, &work->found[tile]);
}

hx_boundary_pieces *hx_boundary_find(const hx_mesh *mesh, int region, int face, int beyond)
{
    search work = {mesh, region, face, beyond, hx_allocate(mesh->tile_count, sizeof(hx_boundary_pieces))};
    hx_team_share(mesh->setup.team, search_tile, &work, mesh->tile_count);
    return work.found;
}
