#include "mesh/image.h"

#include "mesh/elements.h"

#include <math.h>

/* A plane may cut off a cell of one voxel, which should not multiply the size of the image. */
enum { MOST_PIXELS_A_CELL = 2 };

void hx_mesh_image_size(const hx_mesh *mesh, int32_t size[3])
{
    for (int axis = 0; axis < 3; axis++) {
        const hx_axis_cuts *cuts = &mesh->cuts.axes[axis];
        int32_t voxels = cuts->cell_starts[cuts->cells], shortest = voxels;
        for (const int32_t *start = cuts->cell_starts; start != cuts->cell_starts + cuts->cells; start++)
            shortest = start[1] - start[0] < shortest ? start[1] - start[0] : shortest;
        size[axis] = (int32_t)fmin(ceil((double)voxels / shortest), MOST_PIXELS_A_CELL * cuts->cells);
    }
}

static int32_t middle_voxel(const hx_axis_cuts *cuts, int32_t pixels, int32_t pixel)
{
    return (int32_t)((2 * (int64_t)pixel + 1) * cuts->cell_starts[cuts->cells] / (2 * (int64_t)pixels));
}

/* The first pixel whose middle is not below a voxel. */
static int32_t first_pixel(const hx_axis_cuts *cuts, int32_t pixels, int32_t voxel)
{
    int32_t pixel = (int32_t)((int64_t)voxel * pixels / cuts->cell_starts[cuts->cells]);
    return pixel + (pixel < pixels && middle_voxel(cuts, pixels, pixel) < voxel);
}

hx_box hx_mesh_image_part(const hx_mesh *mesh, const int32_t size[3], uint32_t tile)
{
    hx_box part = hx_cuts_tile_voxels(&mesh->cuts, tile);
    for (int axis = 0; axis < 3; axis++) {
        part.low[axis] = first_pixel(&mesh->cuts.axes[axis], size[axis], part.low[axis]);
        part.high[axis] = first_pixel(&mesh->cuts.axes[axis], size[axis], part.high[axis]);
    }
    return part;
}

double hx_mesh_image_pixel(const hx_mesh *mesh, const int32_t size[3], hx_voxel pixel, int region,
                           const double *values)
{
    hx_voxel voxel;
    for (int axis = 0; axis < 3; axis++)
        voxel.at[axis] = middle_voxel(&mesh->cuts.axes[axis], size[axis], pixel.at[axis]);
    const hx_tile_elements *found = &mesh->known[hx_cuts_tile_of(&mesh->cuts, voxel)][region];
    hx_voxel cell = hx_cuts_cell_of(&mesh->cuts, voxel);
    size_t index = 0;
    for (int axis = 2; axis >= 0; axis--)
        index = index * (size_t)(found->cells.high[axis] - found->cells.low[axis]) +
                (size_t)(cell.at[axis] - found->cells.low[axis]);
    double amount = 0, whole = 0;
    for (uint32_t run = found->first_run[index]; run < found->first_run[index + 1]; run++) {
        uint32_t element = found->numbers[found->runs[run].element];
        amount += values[element] * mesh->regions[region].elements[element].size;
        whole += mesh->regions[region].elements[element].size;
    }
    return whole > 0 ? amount / whole : NAN;
}
