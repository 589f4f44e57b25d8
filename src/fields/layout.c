#include "fields/layout.h"

#include "base/memory.h"

#include <stdlib.h>

hx_layout hx_layout_make(const hx_mesh *mesh, const hx_unknowns *unknowns, hx_arrangement *parts,
                         hx_traffic *traffic)
{
    size_t *starts = hx_allocate((size_t)unknowns->count + 1, sizeof *starts);
    for (int n = 0; n < unknowns->count; n++) {
        int region = unknowns->items[n].region;
        starts[n + 1] = starts[n] + (region == HX_NONE ? HX_LANES : parts[region].capacity);
    }
    hx_mesh_region *halos = hx_allocate((size_t)unknowns->regions, sizeof *halos);
    for (int region = 0; region < unknowns->regions; region++)
        halos[region] = parts[region].halo;
    return (hx_layout){mesh, unknowns, parts, halos, starts, traffic};
}

void hx_layout_free(hx_layout *layout)
{
    for (int region = 0; region < layout->unknowns->regions; region++)
        hx_arrangement_free(&layout->parts[region]);
    free(layout->parts);
    free(layout->halos);
    free(layout->starts);
}

double *hx_layout_vector(const hx_layout *layout)
{
    return hx_allocate_aligned(layout->starts[layout->unknowns->count], sizeof(double));
}

hx_span hx_span_of(const hx_layout *layout, uint32_t item, int unknown)
{
    static const double first_lane[HX_LANES] = {1};
    int region = layout->unknowns->items[unknown].region;
    if ((region == HX_NONE) != (item == layout->mesh->tile_count))
        return (hx_span){0};
    if (region == HX_NONE)
        return (hx_span){layout->starts[unknown], HX_LANES, first_lane, first_lane};
    const hx_arrangement *part = &layout->parts[region];
    uint32_t first = part->first_place[item];
    return (hx_span){layout->starts[unknown] + first, part->first_place[item + 1] - first,
                     part->shares + first, part->roots + first};
}

void hx_each_tile(const hx_layout *layout, hx_task *task, void *context)
{
    hx_team_share(layout->mesh->setup.team, task, context, layout->mesh->tile_count);
}

void hx_layout_mirror(const hx_layout *layout, uint32_t tile, double *vector)
{
    for (int region = 0; region < layout->unknowns->regions; region++)
        hx_mirror(&layout->parts[region], tile, vector + hx_region_start(layout, region),
                  hx_unknowns_in(layout->unknowns, region));
}

typedef struct {
    const hx_layout *layout;
    hx_span_work *work;
    void *context;
    size_t width;
    double *by_item, *mirrored;
} span_task;

static void work_on_item(void *context, int thread, uint32_t item)
{
    (void)thread;
    const span_task *task = context;
    int count = task->layout->unknowns->count;
    for (int unknown = 0; unknown < count; unknown++) {
        hx_span span = hx_span_of(task->layout, item, unknown);
        if (span.length)
            task->work(task->context, unknown, span,
                       task->by_item + ((size_t)item * (size_t)count + (size_t)unknown) * task->width);
    }
    if (task->mirrored && item < task->layout->mesh->tile_count)
        hx_layout_mirror(task->layout, item, task->mirrored);
}

void hx_each_span(const hx_layout *layout, hx_span_work *work, void *context, size_t width, double *sums,
                  double *mirrored)
{
    size_t row = width * (size_t)layout->unknowns->count, tiles = layout->mesh->tile_count;
    span_task task = {layout, work, context, width, hx_allocate((tiles + 1) * row, sizeof(double)), mirrored};
    hx_each_tile(layout, work_on_item, &task);
    work_on_item(&task, 0, layout->mesh->tile_count);
    if (mirrored)
        hx_layout_fill_ghosts(layout, &mirrored, 1);
    if (row)
        hx_mesh_sum(layout->mesh, task.by_item, row, sums);
    for (size_t n = 0; n < row; n++)
        sums[n] += task.by_item[tiles * row + n];
    free(task.by_item);
}

void hx_layout_fill_ghosts(const hx_layout *layout, double *const *vectors, int count)
{
    if (hx_world_ranks(layout->mesh->setup.world) == 1)
        return;
    int rows = layout->unknowns->first[layout->unknowns->regions];
    hx_mesh_array *arrays = hx_allocate((size_t)rows * (size_t)count, sizeof *arrays);
    for (int n = 0; n < rows * count; n++)
        arrays[n] = (hx_mesh_array){layout->unknowns->items[n % rows].region,
                                    vectors[n / rows] + layout->starts[n % rows], sizeof(double)};
    hx_mesh_fill_ghosts_of(layout->mesh, layout->halos, arrays, rows * count, layout->traffic);
    free(arrays);
}

void hx_layout_fill_rows(const hx_layout *layout, int region, double *values, int rows)
{
    if (rows == 0 || hx_world_ranks(layout->mesh->setup.world) == 1)
        return;
    hx_mesh_array *arrays = hx_allocate((size_t)rows, sizeof *arrays);
    for (int row = 0; row < rows; row++)
        arrays[row] =
            (hx_mesh_array){region, values + (size_t)row * layout->parts[region].capacity, sizeof *values};
    hx_mesh_fill_ghosts_of(layout->mesh, layout->halos, arrays, rows, layout->traffic);
    free(arrays);
}
