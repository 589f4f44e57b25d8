#include "mesh/cut_cells.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* In voxels. A host may lie this far beyond the flat surface, which a curved one leaves, but not across a
 * gap. */
static const double most_beyond = 0.5;

static hx_voxel cell_of_image(const hx_mesh *mesh, hx_voxel voxel)
{
    const int32_t *size = mesh->setup.space->grid.size;
    for (int axis = 0; axis < 3; axis++)
        voxel.at[axis] = (voxel.at[axis] % size[axis] + size[axis]) % size[axis];
    return hx_cuts_cell_of(&mesh->cuts, voxel);
}

/* The voxels next to one, within the same image of the grid. */
static hx_box next_to(const hx_grid *grid, hx_voxel voxel)
{
    hx_box box;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = voxel.at[axis] - (voxel.at[axis] % grid->size[axis] != 0);
        box.high[axis] = voxel.at[axis] + 1 + ((voxel.at[axis] + 1) % grid->size[axis] != 0);
    }
    return box;
}

/* The nearest in the same cell, or else the nearest of all. */
static hx_voxel find_host(const hx_mesh *mesh, const hx_cut_voxel *cut, const hx_box *labelled,
                          const uint8_t *domains)
{
    const double other_cell = 100;
    hx_box around = next_to(&mesh->setup.space->grid, cut->voxel);
    hx_vector normal =
        hx_vector_unit((hx_vector){{hx_cut_surface(cut, 0), hx_cut_surface(cut, 1), hx_cut_surface(cut, 2)}});
    hx_voxel best = cut->voxel, cell = cell_of_image(mesh, cut->voxel);
    double costs[3][3], heights[3][3], least = INFINITY;
    for (int n = 0; n < 9; n++) {
        int axis = n / 3, step = n % 3 - 1;
        hx_voxel next = cut->voxel;
        next.at[axis] += step;
        double gap = step + 0.5 - cut->parts[1].centre[axis];
        costs[axis][step + 1] =
            gap * gap + other_cell * (cell_of_image(mesh, next).at[axis] != cell.at[axis]);
        heights[axis][step + 1] = (step + 0.5 - cut->middle[axis]) * normal.at[axis];
    }
    HX_EACH_VOXEL (voxel, &around) {
        if (domains[hx_box_place(labelled, voxel)] != cut->parts[1].domain)
            continue;
        double cost = 0, height = 0;
        for (int axis = 0; axis < 3; axis++) {
            cost += costs[axis][voxel.at[axis] - cut->voxel.at[axis] + 1];
            height += heights[axis][voxel.at[axis] - cut->voxel.at[axis] + 1];
        }
        if (height > -most_beyond && cost < least) {
            least = cost;
            best = voxel;
        }
    }
    return best;
}

static uint8_t *cropped(const uint8_t *domains, const hx_box *from, const hx_box *to)
{
    uint8_t *part = hx_allocate(hx_box_voxels(to), 1);
    hx_box rows = *to;
    rows.high[0] = rows.low[0] + 1;
    HX_EACH_VOXEL (start, &rows)
        memcpy(part + hx_box_place(to, start), domains + hx_box_place(from, start),
               (size_t)(to->high[0] - to->low[0]));
    return part;
}

hx_tile_cuts hx_tile_cuts_find(const hx_mesh *mesh, uint32_t tile)
{
    const hx_space *space = mesh->setup.space;
    hx_box own = hx_cuts_tile_voxels(&mesh->cuts, tile), labelled = hx_box_grown(&own, HX_LONGEST_HOP + 1);
    hx_tile_cuts cuts = {.box = hx_box_grown(&own, HX_LONGEST_HOP)};
    uint8_t *domains = hx_allocate(hx_box_voxels(&labelled), 1);
    hx_regions_by_domain(space, cuts.regions);
    hx_space_label_domains(space, &labelled, domains);
    cuts.voxels = hx_cut_voxels_find(space, &cuts.box, &labelled, domains);
    cuts.hosts = hx_allocate(cuts.voxels.count, sizeof *cuts.hosts);
    for (uint32_t n = 0; n < cuts.voxels.count; n++)
        cuts.hosts[n] = find_host(mesh, &cuts.voxels.items[n], &labelled, domains);
    if (cuts.voxels.count)
        cuts.domains = cropped(domains, &labelled, &cuts.box);
    free(domains);
    return cuts;
}

void hx_tile_cuts_free(hx_tile_cuts *cuts)
{
    free(cuts->voxels.items);
    free(cuts->hosts);
    free(cuts->domains);
}

uint32_t *hx_tile_cuts_index(const hx_tile_cuts *cuts)
{
    uint32_t *index = cuts->voxels.count ? hx_allocate(hx_box_voxels(&cuts->box), sizeof *index) : NULL;
    for (uint32_t n = 0; n < cuts->voxels.count; n++)
        index[hx_box_place(&cuts->box, cuts->voxels.items[n].voxel)] = n + 1;
    return index;
}

int hx_cut_part_in(const hx_tile_cuts *cuts, uint32_t number, int region, hx_voxel *host)
{
    const hx_cut_voxel *cut = &cuts->voxels.items[number];
    bool first = cuts->regions[cut->parts[0].domain] == region;
    *host = first ? cut->voxel : cuts->hosts[number];
    if (first)
        return 0;
    return cuts->regions[cut->parts[1].domain] == region && memcmp(host, &cut->voxel, sizeof *host) != 0
               ? 1
               : HX_NONE;
}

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
