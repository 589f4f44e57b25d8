#include "mesh/cut_cells.h"

#include "base/memory.h"

#include <stdlib.h>

void hx_cut_cells_measure(const hx_tile_view *view, int region, hx_tile_elements *found)
{
    const hx_grid *grid = &view->mesh->setup.space->grid;
    double whole = hx_grid_voxel_volume(grid);
    /* By element: the change of its moment about its present centre. */
    hx_vector *moments = hx_allocate(found->count, sizeof *moments);
    for (uint32_t n = 0; n < view->cuts->voxels.count; n++) {
        const hx_cut_voxel *cut = &view->cuts->voxels.items[n];
        hx_voxel host;
        int side = hx_cut_part_in(view->cuts, n, region, &host);
        if (side == HX_NONE || !hx_box_holds(&view->box, host))
            continue;
        uint32_t number = hx_elements_at(found, &view->mesh->cuts, host);
        hx_element *element = &found->elements[number];
        double gained = whole * cut->parts[side].volume, lost = side == 0 ? whole : 0;
        element->size += gained - lost;
        for (int axis = 0; axis < 3; axis++)
            moments[number].at[axis] +=
                gained * (hx_within_voxel(grid, cut->voxel, axis, cut->parts[side].centre[axis]) -
                          element->centre[axis]) -
                lost * (hx_within_voxel(grid, cut->voxel, axis, 0.5) - element->centre[axis]);
    }
    for (uint32_t n = 0; n < found->count; n++)
        for (int axis = 0; axis < 3; axis++)
            found->elements[n].centre[axis] += moments[n].at[axis] / found->elements[n].size;
    free(moments);
}

static hx_voxel beyond(hx_voxel voxel, int face)
{
    voxel.at[face / 2] += face % 2 ? 1 : -1;
    return voxel;
}

static bool leaves_grid(const hx_tile_view *view, hx_voxel voxel)
{
    const hx_grid *grid = &view->mesh->setup.space->grid;
    return !grid->periodic && hx_grid_exit(grid, voxel) != HX_NONE;
}

/* Whether all of a face of a cut voxel lies in the region of the whole voxel beyond it. */
static bool agrees(const hx_tile_view *view, uint32_t number, int face)
{
    const hx_cut_voxel *cut = &view->cuts->voxels.items[number];
    hx_voxel whole = beyond(cut->voxel, face);
    float open = cut->apertures[face];
    return leaves_grid(view, whole) ||
           ((open == 0 || open == 1) &&
            view->cuts->regions[cut->parts[open == 0].domain] == hx_tile_view_label(view, whole));
}

bool hx_is_cut_face(const hx_tile_view *view, hx_voxel voxel, int face)
{
    uint32_t own = hx_tile_view_cut(view, voxel), other = hx_tile_view_cut(view, beyond(voxel, face));
    return own && other ? true
           : own        ? agrees(view, own - 1, face)
                        : other && agrees(view, other - 1, face ^ 1);
}

typedef struct {
    const hx_tile_view *view;
    int region;
    const bool *wanted;
    hx_box cells;
    hx_link_visitor *visit;
    void *context;
} linker;

static double aperture_of(const hx_tile_view *view, uint32_t number, int side, int face)
{
    double first = view->cuts->voxels.items[number].apertures[face];
    return side == HX_NONE ? 0 : side ? 1 - first : first;
}

/* Hosts that lie further apart than a hop are on the two sides of a neck that the voxels do not resolve. */
static void offer_link(const linker *work, hx_voxel from, hx_voxel to, int face, double aperture)
{
    hx_cell_link link = {from, to, {0}};
    link.area[face / 2] = (face % 2 ? 1 : -1) * llround(aperture * HX_FACE_PARTS);
    if (!link.area[face / 2] || !hx_box_holds(&work->view->box, from))
        return;
    for (int axis = 0; axis < 3; axis++)
        if (abs(to.at[axis] - from.at[axis]) > HX_LONGEST_HOP)
            return;
    if (!work->wanted ||
        work->wanted[hx_box_place(&work->cells, hx_cuts_cell_of(&work->view->mesh->cuts, from))])
        work->visit(work->context, &link);
}

static void link_face(const linker *work, uint32_t number, int side, hx_voxel host, int face)
{
    const hx_tile_view *view = work->view;
    hx_voxel next = beyond(view->cuts->voxels.items[number].voxel, face);
    uint32_t other = hx_tile_view_cut(view, next);
    double aperture = aperture_of(view, number, side, face);
    if (other) {
        int far = hx_cut_part_in(view->cuts, other - 1, work->region, &next);
        offer_link(work, host, next, face, fmin(aperture, aperture_of(view, other - 1, far, face ^ 1)));
    } else if (aperture > 0 && agrees(view, number, face)) {
        offer_link(work, host, next, face, aperture);
        offer_link(work, next, host, face ^ 1, aperture);
    }
}

void hx_cut_cells_links(const hx_tile_view *view, int region, const bool *wanted, hx_link_visitor *visit,
                        void *context)
{
    linker work = {view, region, wanted, hx_cuts_tile_cells(&view->mesh->cuts, view->tile), visit, context};
    hx_box near = hx_box_grown(&view->box, 1);
    for (uint32_t n = 0; n < view->cuts->voxels.count; n++) {
        hx_voxel host;
        int side = hx_cut_part_in(view->cuts, n, region, &host);
        if (side == HX_NONE || !hx_box_holds(&near, view->cuts->voxels.items[n].voxel))
            continue;
        for (int face = 0; face < HX_FACES; face++)
            link_face(&work, n, side, host, face);
    }
}
