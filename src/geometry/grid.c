#include "geometry/grid.h"

#include <math.h>
#include <string.h>

void hx_lattice_pitch(hx_lattice_kind kind, double pitch[3])
{
    bool fcc = kind == HX_LATTICE_FCC;
    pitch[0] = fcc ? 2 * sqrt(2) : 2;
    pitch[1] = fcc ? sqrt(2) : sqrt(3);
    pitch[2] = fcc ? sqrt(2) : sqrt(8.0 / 3);
}

double hx_voxel_volume(double radius)
{
    return 4 * sqrt(2) * radius * radius * radius;
}

/* A voxel's centre in units of the pitch, shifted so that the centres of one index average index + 1/2. */
static void centre_in_indices(hx_lattice_kind kind, hx_voxel voxel, double centre[3])
{
    const int32_t *at = voxel.at;
    centre[0] = at[0] + ((at[1] + at[2]) & 1 ? 0.75 : 0.25);
    centre[1] = at[1] + (kind == HX_LATTICE_FCC ? 0.5 : (1 + (at[2] & 1)) / 3.0);
    centre[2] = at[2] + 0.5;
}

void hx_grid_position(const hx_grid *grid, hx_voxel voxel, double position[3])
{
    centre_in_indices(grid->kind, voxel, position);
    for (int axis = 0; axis < 3; axis++)
        position[axis] = grid->origin[axis] + position[axis] * grid->extent[axis] / grid->size[axis];
}

/* The vector, in voxel radii, of a step from a voxel of the given parity. */
static void step_vector(hx_lattice_kind kind, int parity, const int8_t step[3], double vector[3])
{
    hx_voxel from = {{0, parity & 1, parity >> 1}};
    hx_voxel to = {{step[0], from.at[1] + step[1], from.at[2] + step[2]}};
    double pitch[3], start[3];
    hx_lattice_pitch(kind, pitch);
    centre_in_indices(kind, from, start);
    centre_in_indices(kind, to, vector);
    for (int axis = 0; axis < 3; axis++)
        vector[axis] = (vector[axis] - start[axis]) * pitch[axis];
}

/* Finds the neighbours by their distance. */
static void build_stencil(hx_lattice_kind kind, int parity, int8_t stencil[HX_NEIGHBOURS][3])
{
    for (int n = 0, found = 0; n < 27 && found < HX_NEIGHBOURS; n++) {
        int8_t step[3] = {(int8_t)(n % 3 - 1), (int8_t)(n / 3 % 3 - 1), (int8_t)(n / 9 - 1)};
        double v[3];
        step_vector(kind, parity, step, v);
        if (fabs(v[0] * v[0] + v[1] * v[1] + v[2] * v[2] - 4) < 0.01)
            memcpy(stencil[found++], step, sizeof step);
    }
}

hx_grid hx_grid_make(hx_lattice_kind kind, bool periodic, const int32_t size[3], double radius)
{
    hx_grid grid = {.kind = kind, .periodic = periodic, .radius = radius};
    double pitch[3];
    hx_lattice_pitch(kind, pitch);
    for (int axis = 0; axis < 3; axis++) {
        grid.size[axis] = size[axis];
        grid.extent[axis] = size[axis] * pitch[axis] * radius;
    }
    for (int parity = 0; parity < 4; parity++)
        build_stencil(kind, parity, grid.stencil[parity]);
    return grid;
}

hx_box hx_grid_box(const hx_grid *grid)
{
    return (hx_box){.high = {grid->size[0], grid->size[1], grid->size[2]}};
}

uint64_t hx_box_voxels(const hx_box *box)
{
    uint64_t voxels = 1;
    for (int axis = 0; axis < 3; axis++)
        voxels *= box->high[axis] > box->low[axis] ? (uint64_t)(box->high[axis] - box->low[axis]) : 0;
    return voxels;
}

hx_box hx_box_grown(const hx_box *box, int32_t margin)
{
    hx_box grown = *box;
    for (int axis = 0; axis < 3; axis++) {
        grown.low[axis] -= margin;
        grown.high[axis] += margin;
    }
    return grown;
}

hx_box hx_box_overlap(const hx_box *a, const hx_box *b)
{
    hx_box overlap;
    for (int axis = 0; axis < 3; axis++) {
        overlap.low[axis] = a->low[axis] > b->low[axis] ? a->low[axis] : b->low[axis];
        overlap.high[axis] = a->high[axis] < b->high[axis] ? a->high[axis] : b->high[axis];
    }
    return overlap;
}
