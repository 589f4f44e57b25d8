/* Surfaces are the faces between unlike cells, smoothed by Taubin's filter, which does not shrink them. */
#include "output/surfaces.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { SMOOTHING_ROUNDS = 24, FINENESS = 32 };
static const double SHRINK = 0.6, SWELL = -0.62;

typedef struct {
    hx_compartment_surfaces *surfaces;
    uint32_t *vertex_at; /* by corner of a cell: its vertex + 1, or 0 */
} surface_builder;

static size_t cell_index(const int size[3], const int at[3])
{
    return ((size_t)at[2] * (size_t)size[1] + (size_t)at[1]) * (size_t)size[0] + (size_t)at[0];
}

/* Steps through all cells from {0, 0, 0}; false after the last. */
static bool next_cell(const int size[3], int at[3])
{
    for (int axis = 0; axis < 3; axis++) {
        if (++at[axis] < size[axis])
            return true;
        at[axis] = 0;
    }
    return false;
}

static void choose_size(const hx_grid *grid, double most_cells, int size[3])
{
    for (int stride = 1;; stride++) {
        for (int axis = 0; axis < 3; axis++)
            size[axis] = (grid->size[axis] + stride - 1) / stride;
        if ((double)size[0] * size[1] * size[2] <= most_cells)
            return;
    }
}

static void label_cells(hx_compartment_surfaces *surfaces, const hx_plan *plan)
{
    int32_t compartments[HX_NOWHERE + 1];
    for (size_t region = 0; region < HX_LENGTH(compartments); region++)
        compartments[region] = HX_NONE;
    for (int compartment = plan->network->model->compartment_count - 1; compartment >= 0; compartment--)
        if (plan->compartment_regions[compartment] != HX_NONE)
            compartments[plan->compartment_regions[compartment]] = compartment;

    /* Shapes are looked up on a finer lattice, whose staggered rows do not fray their surfaces. */
    hx_space space = plan->space;
    for (int axis = 0; axis < 3 && space.spatial; axis++)
        space.grid.size[axis] = FINENESS * surfaces->size[axis];

    int at[3] = {0};
    do {
        hx_box middle;
        for (int axis = 0; axis < 3; axis++) {
            middle.low[axis] = (int32_t)((at[axis] + 0.5) * space.grid.size[axis] / surfaces->size[axis]);
            middle.high[axis] = middle.low[axis] + 1;
        }
        uint8_t region;
        hx_space_label(&space, &middle, &region);
        surfaces->cells[cell_index(surfaces->size, at)] = compartments[region];
    } while (next_cell(surfaces->size, at));
}

/* Until they are scaled, vertices are in cells. */
static uint32_t vertex(surface_builder *builder, const int corner[3])
{
    hx_compartment_surfaces *surfaces = builder->surfaces;
    const int corners[3] = {surfaces->size[0] + 1, surfaces->size[1] + 1, surfaces->size[2] + 1};
    uint32_t *known = &builder->vertex_at[cell_index(corners, corner)];
    if (!*known) {
        double *position = *HX_APPEND(surfaces->vertices, surfaces->vertex_count);
        for (int axis = 0; axis < 3; axis++)
            position[axis] = corner[axis];
        *known = surfaces->vertex_count;
    }
    return *known - 1;
}

/* The face on the low side of a cell, if the cell beyond is in another compartment. */
static void add_face(surface_builder *builder, const int at[3], int axis)
{
    hx_compartment_surfaces *surfaces = builder->surfaces;
    int before[3] = {at[0], at[1], at[2]};
    before[axis]--;
    int low = surfaces->cells[cell_index(surfaces->size, before)];
    int high = surfaces->cells[cell_index(surfaces->size, at)];
    if (low == high)
        return;
    bool turned = low == HX_NONE || (high != HX_NONE && high < low);
    hx_quad quad = {.sides = {turned ? high : low, turned ? low : high}};
    for (int n = 0; n < 4; n++) {
        int corner[3] = {at[0], at[1], at[2]};
        corner[(axis + 1) % 3] += n == 1 || n == 2;
        corner[(axis + 2) % 3] += n >= 2;
        quad.corners[turned ? 3 - n : n] = vertex(builder, corner);
    }
    *HX_APPEND(surfaces->quads, surfaces->quad_count) = quad;
}

/* Moves each vertex by `share` of the way to the mean of its neighbours, but not off a wall. */
static void relax(hx_compartment_surfaces *surfaces, double share)
{
    double(*sums)[4] = hx_allocate(surfaces->vertex_count, sizeof *sums);
    for (const hx_quad *quad = surfaces->quads; quad < surfaces->quads + surfaces->quad_count; quad++)
        for (int n = 0; n < 4; n++) {
            double *sum = sums[quad->corners[n]];
            for (int axis = 0; axis < 3; axis++)
                sum[axis] += surfaces->vertices[quad->corners[(n + 1) % 4]][axis] +
                             surfaces->vertices[quad->corners[(n + 3) % 4]][axis];
            sum[3] += 2;
        }
    for (uint32_t n = 0; n < surfaces->vertex_count; n++)
        for (int axis = 0; axis < 3; axis++) {
            double *position = &surfaces->vertices[n][axis];
            if (*position != 0 && *position != surfaces->size[axis])
                *position += share * (sums[n][axis] / sums[n][3] - *position);
        }
    free(sums);
}

static void trace_surfaces(hx_compartment_surfaces *surfaces)
{
    const int *size = surfaces->size;
    size_t corners = (size_t)(size[0] + 1) * (size_t)(size[1] + 1) * (size_t)(size[2] + 1);
    surface_builder builder = {surfaces, hx_allocate(corners, sizeof *builder.vertex_at)};
    int at[3] = {0};
    do {
        for (int axis = 0; axis < 3; axis++)
            if (at[axis])
                add_face(&builder, at, axis);
    } while (next_cell(size, at));
    free(builder.vertex_at);

    for (int round = 0; round < 2 * SMOOTHING_ROUNDS; round++)
        relax(surfaces, round % 2 ? SWELL : SHRINK);
    for (uint32_t n = 0; n < surfaces->vertex_count; n++)
        for (int axis = 0; axis < 3; axis++) {
            double fraction = fmin(fmax(surfaces->vertices[n][axis] / size[axis], 0), 1);
            surfaces->vertices[n][axis] = surfaces->origin[axis] + fraction * surfaces->extent[axis];
        }
}

hx_compartment_surfaces hx_compartment_surfaces_find(const hx_plan *plan, double most_cells)
{
    const hx_grid *grid = &plan->space.grid;
    hx_compartment_surfaces surfaces = {0};
    choose_size(grid, most_cells, surfaces.size);
    size_t cells = 1;
    for (int axis = 0; axis < 3; axis++) {
        surfaces.origin[axis] = grid->origin[axis];
        surfaces.extent[axis] = grid->extent[axis];
        cells *= (size_t)surfaces.size[axis];
    }
    surfaces.cells = hx_allocate(cells, sizeof *surfaces.cells);
    label_cells(&surfaces, plan);
    trace_surfaces(&surfaces);
    return surfaces;
}

void hx_compartment_surfaces_free(hx_compartment_surfaces *surfaces)
{
    free(surfaces->cells);
    free(surfaces->vertices);
    free(surfaces->quads);
    *surfaces = (hx_compartment_surfaces){0};
}
