/* Compartments on the geometry, and their regions on a grid. */
#include "geometry/geometry.h"

#include "base/memory.h"
#include "geometry/labels.h"

#include <stdlib.h>

bool hx_geometry_set_thickness(hx_model *model, double thickness, hx_error *error)
{
    hx_spatial *spatial = model->spatial;
    if (spatial->dimensions == 3)
        return hx_fail(error, HX_USAGE,
                       "--thickness is for a 1D or 2D geometry, and this one is 3D; leave it out");
    double growth = 1;
    for (int axis = spatial->dimensions; axis < 3; axis++) {
        growth *= thickness / spatial->high[axis];
        spatial->high[axis] = thickness;
    }
    for (int n = 0; n < spatial->domain_count; n++) {
        spatial->domains[n].size *= growth;
        spatial->domains[n].surface *= growth;
    }
    for (int n = 0; n < spatial->mapping_count; n++) {
        if (spatial->mappings[n].domain == HX_NONE)
            continue;
        if (spatial->sized_as_slab)
            model->symbols[model->compartments[n].symbol].value *= growth;
        else
            spatial->mappings[n].unit_size /= growth;
    }
    return true;
}

bool hx_geometry_is_box(const hx_spatial *spatial)
{
    hx_scene whole = hx_scene_whole(spatial, false);
    hx_bounds everywhere = {{{-INFINITY, -INFINITY, -INFINITY}}, {{INFINITY, INFINITY, INFINITY}}};
    hx_scene scene = hx_scene_within(&whole, everywhere);
    return hx_scene_is_uniform(&scene) && scene.background != HX_NO_DOMAIN;
}

hx_grid hx_geometry_grid(const hx_spatial *spatial, hx_lattice_kind kind, bool periodic, double radius,
                         const int32_t *size)
{
    double pitch[3];
    int32_t nearest[3];
    hx_lattice_pitch(kind, pitch);
    for (int axis = 0; axis < 3; axis++) {
        double pairs = (spatial->high[axis] - spatial->low[axis]) / (2 * pitch[axis] * radius);
        nearest[axis] = 2 * (int32_t)fmin(fmax(round(pairs), 1), 1 << 29);
    }
    hx_grid grid = hx_grid_make(kind, periodic, size ? size : nearest, radius);
    for (int axis = 0; axis < 3; axis++) {
        grid.origin[axis] = spatial->low[axis];
        grid.extent[axis] = spatial->high[axis] - spatial->low[axis];
    }
    return grid;
}

/* The squared steps along x of a voxel's hops: of those that stay in the slab, and of all. */
static void add_squared_steps(const hx_grid *grid, int dimensions, hx_voxel voxel, double weight,
                              double sums[2])
{
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
        hx_voxel next = hx_grid_neighbour(grid, voxel, direction);
        double step = hx_voxel_centre(grid, next).at[0] - hx_voxel_centre(grid, voxel).at[0];
        for (int axis = 0; axis < dimensions; axis++)
            next.at[axis] = 0;
        sums[0] += hx_grid_exit(grid, next) == HX_NONE ? weight * step * step : 0;
        sums[1] += weight * step * step;
    }
}

double hx_geometry_slab_mobility(const hx_spatial *spatial, const hx_grid *grid)
{
    if (spatial->dimensions == 3 || grid->periodic)
        return 1;
    double sums[2] = {0};
    hx_box kinds = {.high = {1, 4, 4}}, section = {.high = {1, grid->size[1], grid->size[2]}};
    HX_EACH_VOXEL (kind, &kinds) {
        hx_voxel voxel;
        double copies = (double)hx_box_representative(&section, kind, &voxel);
        add_squared_steps(grid, spatial->dimensions, voxel, copies, sums);
    }
    return sums[0] / sums[1];
}

hx_space hx_geometry_space(const hx_model *model, const hx_grid *grid, int *compartment_regions)
{
    const hx_spatial *spatial = model->spatial;
    hx_space space = {.grid = *grid, .spatial = hx_geometry_is_box(spatial) ? NULL : spatial};
    space.regions = hx_allocate((size_t)spatial->domain_count, sizeof *space.regions);
    for (int n = 0; n < model->compartment_count; n++) {
        int domain = spatial->mappings[n].domain, region = 0;
        compartment_regions[n] = HX_NONE;
        if (domain == HX_NONE || spatial->domains[domain].size <= 0)
            continue;
        while (region < space.region_count && space.regions[region].domain != domain)
            region++;
        if (region == space.region_count)
            space.regions[space.region_count++] = (hx_region){
                .membrane = spatial->domains[domain].membrane, .domain = domain, .box = hx_grid_box(grid)};
        compartment_regions[n] = region;
    }
    return space;
}

bool hx_symbol_is_steady(const hx_model *model, int symbol)
{
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads), steady = true;
    reads[symbol] = true;
    hx_model_mark_reads(model, model->symbols[symbol].rule, reads);
    hx_model_mark_reads(model, model->symbols[symbol].initial, reads);
    for (int n = 0; n < model->symbol_count; n++) {
        const hx_symbol *entry = &model->symbols[n];
        if (reads[n] && (n < HX_FIRST_SYMBOL || entry->rate || entry->kind == HX_SYMBOL_SPECIES))
            steady = false;
    }
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++)
            steady = steady && !reads[event->assignments[n].symbol];
    free(reads);
    return steady;
}
