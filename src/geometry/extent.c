/* Branch and bound: only the cells that may reach further than the furthest point found are halved. Where
 * two surfaces coincide, cells stay in doubt at any size. So once there are too many, the search goes on
 * near that point alone. */
#include "geometry/extent.h"

#include "base/memory.h"
#include "geometry/measure.h"
#include "geometry/solid.h"

#include <stdlib.h>

enum { HALVINGS_AN_AXIS = 24, MOST_CELLS = 16384, NEAREST_CELLS = 128 };

typedef struct {
    hx_bounds bounds;
    double distance; /* from the furthest point found */
    int number;
} cell;

typedef struct {
    const hx_solid *solid;
    int axis, dimensions;
    double sign, reach; /* the largest sign * coordinate of a point in the solid so far */
    hx_vector point;
    cell *cells;
    int cell_count;
} search;

static hx_vector middle_of(const hx_bounds *bounds)
{
    return hx_vector_add(bounds->low, 0.5, hx_bounds_extent(bounds));
}

static void visit(search *work, const hx_bounds *bounds)
{
    double far_side = (work->sign > 0 ? bounds->high : bounds->low).at[work->axis];
    hx_cover cover = work->sign * far_side > work->reach ? hx_solid_cover(work->solid, bounds) : HX_OUTSIDE;
    if (cover == HX_OUTSIDE)
        return;
    hx_vector point = middle_of(bounds);
    if (cover == HX_INSIDE)
        point.at[work->axis] = far_side;
    else
        *HX_APPEND(work->cells, work->cell_count) = (cell){.bounds = *bounds};
    if (work->sign * point.at[work->axis] > work->reach &&
        (cover == HX_INSIDE || hx_solid_cover(work->solid, &(hx_bounds){point, point}) == HX_INSIDE)) {
        work->reach = work->sign * point.at[work->axis];
        work->point = point;
    }
}

static int nearest_first(const void *left, const void *right)
{
    const cell *a = left, *b = right;
    return a->distance != b->distance ? (a->distance > b->distance) - (a->distance < b->distance)
                                      : a->number - b->number;
}

static void keep_nearest(search *work)
{
    for (int n = 0; n < work->cell_count; n++) {
        cell *part = &work->cells[n];
        part->distance = hx_vector_length(hx_vector_add(middle_of(&part->bounds), -1, work->point));
        part->number = n;
    }
    qsort(work->cells, (size_t)work->cell_count, sizeof *work->cells, nearest_first);
    work->cell_count = NEAREST_CELLS;
}

/* The furthest coordinate in one direction, or infinity if no point is found. */
static double furthest(search work, const hx_bounds *outer)
{
    visit(&work, outer);
    for (int round = 0, most = MOST_CELLS; round < HALVINGS_AN_AXIS * work.dimensions; round++) {
        if (work.cell_count > most) {
            keep_nearest(&work);
            most = NEAREST_CELLS;
        }
        cell *cells = work.cells;
        int count = work.cell_count;
        work.cells = NULL;
        work.cell_count = 0;
        for (int n = 0; n < count; n++) {
            hx_bounds halves[2];
            hx_bounds_halve(&cells[n].bounds, work.dimensions, halves);
            visit(&work, &halves[0]);
            visit(&work, &halves[1]);
        }
        free(cells);
    }
    free(work.cells);
    return work.sign * work.reach;
}

hx_bounds hx_solid_extent(const hx_solid *solid, const hx_bounds *outer, int dimensions)
{
    hx_bounds extent = *outer;
    for (int axis = 0; axis < dimensions; axis++) {
        extent.low.at[axis] = furthest((search){solid, axis, dimensions, -1, .reach = -INFINITY}, outer);
        extent.high.at[axis] = furthest((search){solid, axis, dimensions, 1, .reach = -INFINITY}, outer);
        if (isinf(extent.low.at[axis]) || isinf(extent.high.at[axis]))
            return *outer;
    }
    return extent;
}
