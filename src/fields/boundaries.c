#include "fields/boundaries.h"

#include "base/memory.h"
#include "geometry/scene.h"
#include "mesh/facets.h"

#include <stdlib.h>
#include <string.h>

/* A patch lacks neighbours over at least this share of its border if it lies on the rim. */
static const double least_rim = 0.04;
static const double least_depth = 0.02; /* of an element's centre under a surface, in radii of a voxel */

typedef struct {
    const hx_mesh *mesh;
    int region, face, beyond;
    bool fixed; /* the condition is a value */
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

/* Sums over the facets of an element, each weighted by its area. */
typedef struct {
    double area, depth; /* the distance of the surface from the element's centre */
    hx_vector position, normal;
} surface_sums;

/* Where the surface passes a facet. Its true normal makes the steps of a staircase add up to the smooth area.
 */
static hx_vector surface_at(const hx_space *space, const hx_mesh_facet *facet, hx_vector *normal)
{
    *normal = hx_vector_unit(facet->area);
    if (memcmp(&facet->inner, &facet->outer, sizeof facet->inner) == 0)
        return facet->middle;
    hx_scene scene = hx_scene_whole(space->spatial, space->grid.periodic);
    hx_vector start, end;
    hx_grid_position(&space->grid, facet->inner, start.at);
    hx_grid_position(&space->grid, facet->outer, end.at);
    hx_surface_crossing crossing = hx_scene_crossing(&scene, start, end);
    *normal = crossing.normal;
    return facet->cut ? facet->middle : hx_vector_add(start, crossing.share, hx_vector_add(end, -1, start));
}

static hx_vector centre_of(const search *work, uint32_t element)
{
    const double *centre = work->mesh->regions[work->region].elements[element].centre;
    return (hx_vector){{centre[0], centre[1], centre[2]}};
}

/* A fixed value is taken straight across from the centre, so that a slope along the surface drives no flux.
 */
static void add_facet(const search *work, const hx_mesh_facet *facet, surface_sums *sums)
{
    hx_vector normal, position = surface_at(work->mesh->setup.space, facet, &normal),
                      centre = centre_of(work, facet->element);
    double area = hx_vector_dot(facet->area, normal),
           depth = hx_vector_dot(hx_vector_add(position, -1, centre), normal);
    sums->area += area;
    sums->depth += area * depth;
    sums->position =
        hx_vector_add(sums->position, area, work->fixed ? hx_vector_add(centre, depth, normal) : position);
    sums->normal = hx_vector_add(sums->normal, area, normal);
}

static hx_boundary_piece mean_of(const search *work, uint32_t element, const surface_sums *sums)
{
    double least = least_depth * work->mesh->setup.space->grid.radius;
    hx_boundary_piece piece = {element, sums->area, .nearness = 1 / fmax(sums->depth / sums->area, least)};
    memcpy(piece.position, hx_vector_scaled(sums->position, 1 / sums->area).at, sizeof piece.position);
    memcpy(piece.normal, hx_vector_unit(sums->normal).at, sizeof piece.normal);
    return piece;
}

static void add_surfaces(const search *work, uint32_t tile, hx_boundary_pieces *found)
{
    const uint32_t *first = &work->mesh->regions[work->region].first_element[tile];
    bool all = work->beyond == work->mesh->setup.space->regions[work->region].domain;
    surface_sums *sums = hx_allocate(first[1] - first[0], sizeof *sums);
    hx_facet_list facets = hx_mesh_facets(work->mesh, tile, work->region);
    for (uint32_t n = 0; n < facets.count; n++)
        if (all || facets.items[n].beyond == work->beyond)
            add_facet(work, &facets.items[n], &sums[facets.items[n].element - first[0]]);
    for (uint32_t n = 0; n < first[1] - first[0]; n++)
        if (sums[n].area > 0)
            *HX_APPEND(found->pieces, found->count) = mean_of(work, first[0] + n, &sums[n]);
    free(facets.items);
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

hx_boundary_pieces *hx_boundary_find(const hx_mesh *mesh, int region, const hx_condition *condition)
{
    search work = {mesh,
                   region,
                   condition->face,
                   condition->beyond,
                   condition->kind == HX_CONDITION_VALUE,
                   hx_allocate(mesh->tile_count, sizeof(hx_boundary_pieces))};
    hx_team_share(mesh->setup.team, search_tile, &work, mesh->tile_count);
    return work.found;
}
