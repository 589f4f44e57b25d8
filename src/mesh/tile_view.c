#include "mesh/tile_view.h"

#include "base/memory.h"
#include "mesh/tile_cuts.h"

#include <stdlib.h>

hx_tile_view hx_tile_view_open(const hx_mesh *mesh, uint32_t local)
{
    hx_box box = hx_cuts_tile_voxels(&mesh->cuts, mesh->tiles[local]);
    const hx_tile_cuts *cuts = &mesh->cut_voxels[local];
    return (hx_tile_view){
        mesh,         mesh->tiles[local],
        box,          cuts->voxels.count ? cuts->box : hx_box_grown(&box, 1),
        .cuts = cuts, .sites = hx_allocate((size_t)mesh->setup.space->region_count, sizeof(hx_sites))};
}

static uint32_t local_number(const hx_tile_view *view)
{
    const hx_decomposition *block = &view->mesh->setup.block;
    uint32_t local = 0;
    for (int axis = 2; axis >= 0; axis--)
        local = local * (uint32_t)(block->high[axis] - block->low[axis]) +
                (uint32_t)(view->mesh->cuts.axes[axis].tile_of[view->box.low[axis]] - block->low[axis]);
    return local;
}

static void load_labels(hx_tile_view *view)
{
    size_t count = hx_box_voxels(&view->around);
    const uint8_t *domains = view->cuts->domains, *regions = view->cuts->regions;
    uint8_t *labels = view->labels = hx_allocate(count, 1);
    view->cut_numbers = hx_tile_cuts_index(view->cuts);
    if (!domains)
        hx_space_label(view->mesh->setup.space, &view->around, labels);
    for (size_t n = 0; domains && n < count; n++)
        labels[n] = regions[domains[n]];
}

void hx_tile_view_need(hx_tile_view *view, int region)
{
    const hx_mesh_setup *setup = &view->mesh->setup;
    if (setup->space->regions[region].membrane) {
        hx_box reach = hx_box_grown(&view->box, setup->with_faces ? HX_LONGEST_HOP : 1);
        if (!view->sites[region].sites)
            view->sites[region] = setup->sites ? *setup->sites(setup->context, local_number(view), region)
                                               : hx_space_sites(setup->space, region, &reach);
    } else if (!view->labels) {
        load_labels(view);
    }
}

void hx_tile_view_drop_labels(hx_tile_view *view)
{
    free(view->labels);
    free(view->cut_numbers);
    view->labels = NULL;
    view->cut_numbers = NULL;
}

void hx_tile_view_close(hx_tile_view *view)
{
    for (int region = 0; region < view->mesh->setup.space->region_count && !view->mesh->setup.sites; region++)
        hx_sites_free(&view->sites[region]);
    free(view->sites);
    hx_tile_view_drop_labels(view);
}
