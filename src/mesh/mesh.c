#include "mesh/mesh.h"

#include "base/memory.h"
#include "mesh/adjacency.h"
#include "mesh/cut_cells.h"
#include "mesh/halo.h"
#include "mesh/slivers.h"

#include <stdlib.h>
#include <string.h>

static void list_tiles(hx_mesh *mesh)
{
    const hx_decomposition *block = &mesh->setup.block;
    const int32_t *counts = mesh->setup.cuts.tiles;
    hx_box all = {{0}, {counts[0], counts[1], counts[2]}}, own;
    memcpy(own.low, block->low, sizeof own.low);
    memcpy(own.high, block->high, sizeof own.high);
    mesh->all_tiles = (uint32_t)hx_box_voxels(&all);
    mesh->known = hx_allocate(mesh->all_tiles, sizeof(hx_tile_elements *));
    HX_EACH_VOXEL (index, &own) {
        *HX_APPEND(mesh->tiles, mesh->tile_count) = (uint32_t)hx_box_place(&all, index);
    }
}

static void cut_tile(void *context, int thread, uint32_t local)
{
    (void)thread;
    hx_mesh *mesh = context;
    mesh->cut_voxels[local] = hx_tile_cuts_find(mesh, mesh->tiles[local]);
}

/* A view keeps its sites for the faces, since they take long to work out, but not its labels. */
static void find_elements(void *context, int thread, uint32_t local)
{
    (void)thread;
    hx_tile_view *view = (hx_tile_view *)context + local;
    int regions = view->mesh->setup.space->region_count;
    hx_tile_elements *found = view->mesh->known[view->tile] = hx_allocate((size_t)regions, sizeof *found);
    for (int region = 0; region < regions; region++) {
        hx_tile_view_need(view, region);
        found[region] = hx_elements_find(view, region);
        hx_cut_cells_measure(view, region, &found[region]);
        hx_slivers_merge(view, region, &found[region]);
    }
    hx_tile_view_drop_labels(view);
}

static void number_elements(hx_mesh *mesh, int index)
{
    hx_mesh_region *region = &mesh->regions[index];
    region->first_element = hx_allocate((size_t)mesh->tile_count + 1, sizeof *region->first_element);
    double *sizes = hx_allocate(mesh->tile_count, sizeof *sizes);
    for (uint32_t local = 0; local < mesh->tile_count; local++) {
        hx_tile_elements *found = &mesh->known[mesh->tiles[local]][index];
        found->numbers = hx_allocate(found->count, sizeof *found->numbers);
        for (uint32_t n = 0; n < found->count; n++) {
            found->numbers[n] = region->count++;
            sizes[local] += found->elements[n].size;
        }
        region->first_element[local + 1] = region->count;
    }
    hx_mesh_sum(mesh, sizes, 1, &region->size);
    free(sizes);
}

static void gather_elements(hx_mesh *mesh, int index)
{
    hx_mesh_region *region = &mesh->regions[index];
    region->elements = hx_allocate((size_t)region->count + region->ghost_count, sizeof *region->elements);
    for (uint32_t tile = 0; tile < mesh->all_tiles; tile++) {
        if (!mesh->known[tile])
            continue;
        hx_tile_elements *found = &mesh->known[tile][index];
        for (uint32_t n = 0; n < found->count; n++)
            if (found->numbers[n] != HX_NO_ELEMENT)
                region->elements[found->numbers[n]] = found->elements[n];
        free(found->elements);
        found->elements = NULL;
    }
}

hx_mesh *hx_mesh_create(const hx_mesh_setup *setup)
{
    int regions = setup->space->region_count;
    hx_mesh *mesh = hx_allocate(1, sizeof *mesh);
    mesh->setup = *setup;
    mesh->cuts = hx_cuts_make(&setup->space->grid, &setup->cuts);
    mesh->regions = hx_allocate((size_t)regions, sizeof *mesh->regions);
    list_tiles(mesh);
    mesh->cut_voxels = hx_allocate(mesh->tile_count, sizeof *mesh->cut_voxels);
    if (setup->cut_cells && setup->space->spatial)
        hx_team_share(setup->team, cut_tile, mesh, mesh->tile_count);
    hx_tile_view *views = hx_allocate(mesh->tile_count, sizeof *views);
    for (uint32_t local = 0; local < mesh->tile_count; local++)
        views[local] = hx_tile_view_open(mesh, local);
    hx_team_share(setup->team, find_elements, views, mesh->tile_count);
    for (int region = 0; region < regions; region++)
        number_elements(mesh, region);
    hx_mesh_meet_neighbours(mesh);
    for (int region = 0; region < regions; region++)
        gather_elements(mesh, region);
    hx_mesh_connect(mesh, views);
    free(views);
    return mesh;
}

void hx_mesh_region_free(hx_mesh_region *region)
{
    void *arrays[] = {region->elements, region->first_element, region->faces,      region->walls,
                      region->contacts, region->first_face,    region->first_wall, region->first_contact};
    for (size_t n = 0; n < HX_LENGTH(arrays); n++)
        free(arrays[n]);
    for (int face = 0; face < HX_FACES; face++) {
        free(region->sent[face].elements);
        free(region->received[face].elements);
    }
}

void hx_mesh_free(hx_mesh *mesh)
{
    if (!mesh)
        return;
    int regions = mesh->setup.space->region_count;
    for (uint32_t tile = 0; tile < mesh->all_tiles; tile++) {
        for (int region = 0; region < regions && mesh->known[tile]; region++)
            hx_elements_free(&mesh->known[tile][region]);
        free(mesh->known[tile]);
    }
    for (int region = 0; region < regions; region++)
        hx_mesh_region_free(&mesh->regions[region]);
    for (uint32_t local = 0; local < mesh->tile_count; local++)
        hx_tile_cuts_free(&mesh->cut_voxels[local]);
    hx_cuts_free(&mesh->cuts);
    free(mesh->cut_voxels);
    free(mesh->known);
    free(mesh->regions);
    free(mesh->tiles);
    free(mesh);
}

uint32_t hx_mesh_element_at(const hx_mesh *mesh, int region, hx_voxel voxel)
{
    const hx_tile_elements *found = &mesh->known[hx_cuts_tile_of(&mesh->cuts, voxel)][region];
    return found->numbers[hx_elements_at(found, &mesh->cuts, voxel)];
}

static void visit_cut_parts(const hx_tile_view *view, int region, hx_point_visitor *visit, void *context)
{
    const hx_grid *grid = &view->mesh->setup.space->grid;
    for (uint32_t n = 0; n < view->cuts->voxels.count; n++) {
        const hx_cut_voxel *cut = &view->cuts->voxels.items[n];
        hx_mesh_point point = {0};
        int side = hx_cut_part_in(view->cuts, n, region, &point.voxel);
        if (side == HX_NONE || !hx_box_holds(&view->box, point.voxel))
            continue;
        point.element = hx_mesh_element_at(view->mesh, region, point.voxel);
        point.size = cut->parts[side].volume * hx_grid_voxel_volume(grid);
        hx_grid_position(grid, point.voxel, point.position);
        for (int axis = 0; axis < 3 && cut->parts[side].holds_centre; axis++)
            point.position[axis] = hx_within_voxel(grid, cut->voxel, axis, cut->parts[side].centre[axis]);
        visit(context, &point);
    }
}

static void visit_points(const hx_mesh *mesh, uint32_t tile, int region, bool in_parts,
                         hx_point_visitor *visit, void *context)
{
    const hx_grid *grid = &mesh->setup.space->grid;
    const hx_tile_elements *found = &mesh->known[mesh->tiles[tile]][region];
    if (found->count == 0)
        return;
    hx_tile_view view = hx_tile_view_open(mesh, tile);
    hx_tile_view_need(&view, region);
    for (uint32_t n = 0; n < view.sites[region].site_count; n++) {
        const hx_site *site = &view.sites[region].sites[n];
        if (!hx_box_holds(&view.box, site->voxel))
            continue;
        hx_mesh_point point = {hx_mesh_element_at(mesh, region, site->voxel), site->voxel, .size = site->area,
                               .site = *site};
        hx_grid_position(grid, site->voxel, point.position);
        for (int axis = 0; axis < 3; axis++)
            point.position[axis] += site->offset[axis];
        visit(context, &point);
    }
    hx_mesh_point point = {.size = hx_grid_voxel_volume(grid)};
    const hx_box voxels = view.labels ? view.box : (hx_box){0};
    HX_EACH_VOXEL (voxel, &voxels) {
        if (hx_tile_view_label(&view, voxel) != region || (in_parts && hx_tile_view_cut(&view, voxel)))
            continue;
        point.element = found->numbers[hx_elements_at(found, &mesh->cuts, voxel)];
        point.voxel = voxel;
        hx_grid_position(grid, voxel, point.position);
        visit(context, &point);
    }
    if (in_parts)
        visit_cut_parts(&view, region, visit, context);
    hx_tile_view_close(&view);
}

void hx_mesh_visit(const hx_mesh *mesh, uint32_t tile, int region, hx_point_visitor *visit, void *context)
{
    visit_points(mesh, tile, region, false, visit, context);
}

void hx_mesh_visit_parts(const hx_mesh *mesh, uint32_t tile, int region, hx_point_visitor *visit,
                         void *context)
{
    visit_points(mesh, tile, region, true, visit, context);
}

/* Each tile has one owner, so adding the bits to the zeros of the other ranks copies them. */
void hx_mesh_sum(const hx_mesh *mesh, const double *by_tile, size_t width, double *sums)
{
    uint64_t *bits = hx_allocate(mesh->all_tiles * width, sizeof *bits);
    for (uint32_t local = 0; local < mesh->tile_count; local++)
        memcpy(&bits[mesh->tiles[local] * width], &by_tile[local * width], width * sizeof *bits);
    hx_world_sum(mesh->setup.world, bits, mesh->all_tiles * width);
    memset(sums, 0, width * sizeof *sums);
    for (size_t n = 0; n < mesh->all_tiles * width; n++) {
        double part;
        memcpy(&part, &bits[n], sizeof part);
        sums[n % width] += part;
    }
    free(bits);
}
