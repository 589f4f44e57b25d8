#include "mesh/facets.h"

#include "base/memory.h"
#include "mesh/cut_cells.h"
#include "mesh/mesh.h"

#include <stdlib.h>

static double face_area(const hx_grid *grid, int axis)
{
    return hx_grid_voxel_volume(grid) * grid->size[axis] / grid->extent[axis];
}

static void add_cut_facets(const hx_tile_view *view, int region, hx_facet_list *facets)
{
    const hx_grid *grid = &view->mesh->setup.space->grid;
    for (uint32_t n = 0; n < view->cuts->voxels.count; n++) {
        const hx_cut_voxel *cut = &view->cuts->voxels.items[n];
        hx_mesh_facet facet = {.cut = true};
        int side = hx_cut_part_in(view->cuts, n, region, &facet.inner);
        if (side == HX_NONE || !hx_box_holds(&view->box, facet.inner))
            continue;
        facet.element = hx_mesh_element_at(view->mesh, region, facet.inner);
        facet.beyond = cut->parts[!side].domain;
        facet.outer = side ? cut->voxel : view->cuts->hosts[n];
        for (int axis = 0; axis < 3; axis++) {
            facet.area.at[axis] = (side ? -1 : 1) * hx_cut_surface(cut, axis) * face_area(grid, axis);
            facet.middle.at[axis] = hx_within_voxel(grid, cut->voxel, axis, cut->middle[axis]);
        }
        *HX_APPEND(facets->items, facets->count) = facet;
    }
}

static void add_steps(const hx_tile_view *view, int region, const uint8_t *domains, hx_facet_list *facets)
{
    const hx_space *space = view->mesh->setup.space;
    ptrdiff_t strides[3] = {1};
    for (int axis = 1; axis < 3; axis++)
        strides[axis] = strides[axis - 1] * (view->around.high[axis - 1] - view->around.low[axis - 1]);
    HX_EACH_VOXEL (voxel, &view->box) {
        const uint8_t *own = &domains[hx_box_place(&view->around, voxel)];
        for (int face = 0; face < HX_FACES && *own == space->regions[region].domain; face++) {
            int axis = face / 2, outward = face % 2 ? 1 : -1, beyond = own[outward * strides[axis]];
            if (beyond == *own)
                continue;
            hx_mesh_facet facet = {.beyond = beyond, .inner = voxel, .outer = voxel};
            facet.outer.at[axis] += outward;
            if ((!space->grid.periodic && hx_grid_exit(&space->grid, facet.outer) != HX_NONE) ||
                hx_is_cut_face(view, voxel, face))
                continue;
            facet.element = hx_mesh_element_at(view->mesh, region, voxel);
            facet.area.at[axis] = outward * face_area(&space->grid, axis);
            *HX_APPEND(facets->items, facets->count) = facet;
        }
    }
}

static bool has_surface(const hx_tile_view *view)
{
    const hx_space *space = view->mesh->setup.space;
    hx_scene whole = hx_scene_whole(space->spatial, space->grid.periodic);
    hx_scene scene = hx_scene_of_voxels(&whole, &space->grid, &view->around);
    return !hx_scene_is_uniform(&scene);
}

hx_facet_list hx_mesh_facets(const hx_mesh *mesh, uint32_t tile, int region)
{
    const uint32_t *first = &mesh->regions[region].first_element[tile];
    hx_facet_list facets = {0};
    hx_tile_view view = hx_tile_view_open(mesh, tile);
    if (mesh->setup.space->spatial && first[0] < first[1] && has_surface(&view)) {
        uint8_t *domains = view.cuts->domains ? NULL : hx_allocate(hx_box_voxels(&view.around), 1);
        if (domains)
            hx_space_label_domains(mesh->setup.space, &view.around, domains);
        hx_tile_view_need(&view, region);
        add_cut_facets(&view, region, &facets);
        add_steps(&view, region, domains ? domains : view.cuts->domains, &facets);
        free(domains);
    }
    hx_tile_view_close(&view);
    return facets;
}
