#include "mesh/links.h"

#include "mesh/cut_cells.h"

#include <math.h>
#include <stdlib.h>

/* The weights of a membrane's edges are counted in these parts, and its steps in these parts of an index.
 * Voxels' centres lie whole sixths apart. */
enum { WEIGHT_PARTS = 1 << 20, STEP_PARTS = 6 << 10 };

double hx_link_unit(const hx_space *space, int region, int axis)
{
    double pitch = space->grid.extent[axis] / space->grid.size[axis];
    return space->regions[region].membrane ? pitch / STEP_PARTS / WEIGHT_PARTS
                                           : hx_grid_voxel_volume(&space->grid) / pitch / HX_FACE_PARTS;
}

/* Voxels that follow one another along x are not neighbours on the cubic lattice. They touch through one of
 * the four that lie between them. */
static bool is_bridged(const hx_tile_view *view, int region, hx_voxel from, hx_voxel to)
{
    int32_t lower = from.at[0] < to.at[0] ? from.at[0] : to.at[0];
    from.at[0] = lower + ((from.at[1] + from.at[2]) & 1);
    static const int8_t steps[4][3] = {{0, -1, 0}, {0, 1, 0}, {0, 0, -1}, {0, 0, 1}};
    for (int n = 0; n < 4; n++)
        if (hx_tile_view_label(view, hx_voxel_moved(from, steps[n])) == region)
            return true;
    return false;
}

/* The other voxel of the next row or layer that one overlaps, since they are shifted along x by half a voxel.
 */
static hx_voxel staggered(hx_voxel voxel, hx_voxel facing)
{
    facing.at[0] += (voxel.at[1] + voxel.at[2]) & 1 ? 1 : -1;
    return facing;
}

/* Returns how many halves of a link are open. At the edge of the region, it may move one end along x. */
static int open_halves(const hx_tile_view *view, int region, const hx_box *cell, int axis, hx_cell_link *link)
{
    bool near = hx_tile_view_label(view, link->from) == region,
         far = hx_tile_view_label(view, link->to) == region;
    if (axis == 0 && near && far && view->mesh->setup.space->grid.kind == HX_LATTICE_FCC)
        return 2 * is_bridged(view, region, link->from, link->to);
    if (axis == 0 || near == far)
        return 2 * (near && far);
    hx_voxel *end = near ? &link->to : &link->from;
    *end = staggered(near ? link->from : link->to, *end);
    return end->at[0] >= cell->low[0] && end->at[0] < cell->high[0] &&
           hx_tile_view_label(view, *end) == region;
}

typedef enum { CLOSED, OPEN, PARTLY_OPEN } face_state;

/* Of the face between a layer of voxels and the next. An open one has only whole voxels of the region. */
static face_state state_of(const hx_tile_view *view, int region, const hx_box *layer, int axis,
                           int32_t outward)
{
    hx_box both = *layer;
    *(outward > 0 ? &both.high[axis] : &both.low[axis]) += outward;
    size_t length = (size_t)(both.high[0] - both.low[0]), inside = 0, all = 0;
    uint32_t cut = 0;
    both.high[0] = both.low[0] + 1;
    HX_EACH_VOXEL (start, &both)
        for (size_t place = hx_box_place(&view->around, start), end = place + length; place < end;
             place++, all++) {
            inside += view->labels[place] == region;
            cut |= view->cut_numbers ? view->cut_numbers[place] : 0;
        }
    return inside == 0 ? CLOSED : inside == all && !cut ? OPEN : PARTLY_OPEN;
}

static void visit_voxels(const hx_tile_view *view, int region, const hx_box *layer, int face,
                         hx_link_visitor *visit, void *context)
{
    const hx_grid *grid = &view->mesh->setup.space->grid;
    int axis = face / 2;
    int32_t outward = face % 2 ? 1 : -1;
    bool at_wall =
        !grid->periodic && (outward > 0 ? layer->high[axis] == grid->size[axis] : !layer->low[axis]);
    HX_EACH_VOXEL (voxel, layer) {
        hx_cell_link link = {voxel, voxel, {0}};
        link.to.at[axis] += outward;
        int64_t halves = at_wall ? 2 * (hx_tile_view_label(view, voxel) == region)
                                 : open_halves(view, region, layer, axis, &link);
        link.area[axis] = outward * halves * (HX_FACE_PARTS / 2);
        if (halves && !(view->cut_numbers && hx_is_cut_face(view, voxel, face)))
            visit(context, &link);
    }
}

/* A volume's voxels are taken as the boxes that their indices span, so a whole face has its exact area. */
static void visit_face(const hx_tile_view *view, int region, hx_box layer, int face, hx_link_visitor *visit,
                       void *context)
{
    const hx_grid *grid = &view->mesh->setup.space->grid;
    int axis = face / 2;
    int32_t outward = face % 2 ? 1 : -1;
    layer.low[axis] = outward > 0 ? layer.high[axis] - 1 : layer.low[axis];
    layer.high[axis] = layer.low[axis] + 1;
    face_state state = state_of(view, region, &layer, axis, outward);
    /* On the cubic lattice, the voxels of a layer need not touch, so they may lie in several elements. */
    if (state == OPEN && grid->kind != HX_LATTICE_FCC) {
        hx_voxel first = {{layer.low[0], layer.low[1], layer.low[2]}};
        hx_cell_link link = {first, first, {0}};
        link.to.at[axis] += outward;
        link.area[axis] = outward * (int64_t)hx_box_voxels(&layer) * HX_FACE_PARTS;
        visit(context, &link);
    } else if (state != CLOSED) {
        visit_voxels(view, region, &layer, face, visit, context);
    }
}

static int compare_with_site(const void *voxel, const void *site)
{
    const int32_t *a = ((const hx_voxel *)voxel)->at, *b = ((const hx_site *)site)->voxel.at;
    return a[2] != b[2] ? a[2] - b[2] : a[1] != b[1] ? a[1] - b[1] : a[0] - b[0];
}

static int64_t in_step_parts(const hx_grid *grid, int axis, double length)
{
    return llround(length / grid->extent[axis] * grid->size[axis] * STEP_PARTS);
}

/* An edge's weight times its step is the length of its side times the side's normal. */
static void visit_edges(const hx_tile_view *view, const hx_sites *sites, const hx_site *site,
                        hx_link_visitor *visit, void *context)
{
    const hx_grid *grid = &view->mesh->setup.space->grid;
    hx_box cell = hx_cuts_cell_voxels(&view->mesh->cuts, hx_cuts_cell_of(&view->mesh->cuts, site->voxel));
    double start[3], end[3];
    hx_grid_position(grid, site->voxel, start);
    for (uint32_t n = 0; n < site->edge_count; n++) {
        const hx_edge *edge = &sites->edges[site->first_edge + n];
        hx_cell_link link = {site->voxel, hx_voxel_moved(site->voxel, edge->step), {0}};
        if (hx_box_holds(&cell, link.to))
            continue;
        const hx_site *far =
            bsearch(&link.to, sites->sites, sites->site_count, sizeof *far, compare_with_site);
        if (!far)
            continue;
        hx_grid_position(grid, link.to, end);
        for (int axis = 0; axis < 3; axis++)
            link.area[axis] = llround((double)edge->weight * WEIGHT_PARTS) *
                              (in_step_parts(grid, axis, end[axis] - start[axis]) +
                               in_step_parts(grid, axis, far->offset[axis]) -
                               in_step_parts(grid, axis, site->offset[axis]));
        visit(context, &link);
    }
}

void hx_tile_view_links(const hx_tile_view *view, int region, const bool *wanted, hx_link_visitor *visit,
                        void *context)
{
    const hx_cuts *cuts = &view->mesh->cuts;
    hx_box cells = hx_cuts_tile_cells(cuts, view->tile);
    if (view->mesh->setup.space->regions[region].membrane) {
        const hx_sites *sites = &view->sites[region];
        for (uint32_t n = 0; n < sites->site_count; n++) {
            hx_voxel voxel = sites->sites[n].voxel;
            if (hx_box_holds(&view->box, voxel) &&
                (!wanted || wanted[hx_box_place(&cells, hx_cuts_cell_of(cuts, voxel))]))
                visit_edges(view, sites, &sites->sites[n], visit, context);
        }
        return;
    }
    HX_EACH_VOXEL (cell, &cells) {
        for (int face = 0; face < HX_FACES && (!wanted || wanted[hx_box_place(&cells, cell)]); face++)
            visit_face(view, region, hx_cuts_cell_voxels(cuts, cell), face, visit, context);
    }
    hx_cut_cells_links(view, region, wanted, visit, context);
}
