#include "geometry/triangulation.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 1024, MOST_MEMBERS_PER_TRIANGLE = 16, BLOCK = 16, LAYERS = 64, LEVELS = 65536 };

typedef struct {
    int low[2], high[2]; /* both included */
} column_range;

static hx_bounds triangle_bounds(const hx_triangulation *surface, int triangle)
{
    double(*corners)[3] = surface->triangles[triangle];
    hx_bounds bounds = hx_bounds_empty();
    for (int n = 0; n < 3; n++)
        hx_bounds_include(&bounds, (hx_vector){{corners[n][0], corners[n][1], corners[n][2]}});
    return bounds;
}

static int column_on_axis(const hx_triangulation *surface, int axis, double coordinate)
{
    double place =
        (coordinate - surface->low[axis]) / (surface->high[axis] - surface->low[axis]) * surface->columns;
    return place > 0 ? (place < surface->columns ? (int)place : surface->columns - 1) : 0;
}

static column_range columns_under(const hx_triangulation *surface, hx_bounds bounds)
{
    column_range range;
    for (int axis = 0; axis < 2; axis++) {
        range.low[axis] = column_on_axis(surface, axis, bounds.low.at[axis]);
        range.high[axis] = column_on_axis(surface, axis, bounds.high.at[axis]);
    }
    return range;
}

static int blocks_along(const hx_triangulation *surface)
{
    return (surface->columns + BLOCK - 1) / BLOCK;
}

static uint64_t *layers_of_block(const hx_triangulation *surface, int i, int j)
{
    return &surface->layers[surface->columns * surface->columns + j * blocks_along(surface) + i];
}

static uint16_t level_at(double place)
{
    return place > 0 ? (place < LEVELS ? (uint16_t)place : LEVELS - 1) : 0;
}

/* The levels between two heights, with more slack than may_touch() allows. */
static hx_column_member levels_between(const hx_triangulation *surface, double low, double high)
{
    double height = surface->high[2] - surface->low[2];
    if (surface->flat || !(height > 0))
        return (hx_column_member){.high = LEVELS - 1};
    return (hx_column_member){.low = level_at((low - surface->low[2]) / height * LEVELS - 1),
                              .high = level_at((high - surface->low[2]) / height * LEVELS + 1)};
}

static uint64_t layers_of(hx_column_member levels)
{
    return UINT64_MAX << levels.low / (LEVELS / LAYERS) &
           UINT64_MAX >> (LAYERS - 1 - levels.high / (LEVELS / LAYERS));
}

static size_t count_members(const hx_triangulation *surface)
{
    size_t members = 0;
    for (int n = 0; n < surface->triangle_count; n++) {
        column_range range = columns_under(surface, triangle_bounds(surface, n));
        members += (size_t)(range.high[0] - range.low[0] + 1) * (size_t)(range.high[1] - range.low[1] + 1);
    }
    return members;
}

/* Without `members`, counts each column's triangles. With it, files them from the columns' ends back. */
static void file_triangles(hx_triangulation *surface)
{
    for (int n = 0; n < surface->triangle_count; n++) {
        hx_bounds bounds = triangle_bounds(surface, n);
        column_range range = columns_under(surface, bounds);
        hx_column_member member = levels_between(surface, bounds.low.at[2], bounds.high.at[2]);
        member.triangle = n;
        uint64_t layers = layers_of(member);
        for (int j = range.low[1]; j <= range.high[1]; j++) {
            for (int i = range.low[0]; i <= range.high[0]; i++) {
                int *start = &surface->column_starts[j * surface->columns + i];
                if (surface->members)
                    surface->members[--*start] = member;
                else
                    ++*start;
                surface->layers[j * surface->columns + i] |= layers;
                *layers_of_block(surface, i / BLOCK, j / BLOCK) |= layers;
            }
        }
    }
}

void hx_triangulation_index(hx_triangulation *surface)
{
    hx_bounds all = hx_bounds_empty();
    for (int n = 0; n < surface->triangle_count; n++) {
        hx_bounds bounds = triangle_bounds(surface, n);
        hx_bounds_include(&all, bounds.low);
        hx_bounds_include(&all, bounds.high);
    }
    memcpy(surface->low, all.low.at, sizeof surface->low);
    memcpy(surface->high, all.high.at, sizeof surface->high);
    surface->columns = (int)fmin(ceil(sqrt(surface->triangle_count)), MOST_COLUMNS);
    while (count_members(surface) > (size_t)surface->triangle_count * MOST_MEMBERS_PER_TRIANGLE)
        surface->columns = (surface->columns + 1) / 2;
    int columns = surface->columns * surface->columns;
    surface->column_starts = hx_allocate((size_t)columns + 1, sizeof(int));
    surface->layer_count = columns + blocks_along(surface) * blocks_along(surface);
    surface->layers = hx_allocate((size_t)surface->layer_count, sizeof *surface->layers);
    file_triangles(surface);
    for (int n = 0; n < columns; n++)
        surface->column_starts[n + 1] += surface->column_starts[n];
    surface->members = hx_allocate((size_t)surface->column_starts[columns], sizeof *surface->members);
    file_triangles(surface);
}

/* Whether a ray from the point along +x, seen from above, cuts an edge; if so, gives the x and z of the
 * cut. The ends are put in order first, so that the two triangles of an edge always agree. */
static bool cuts_edge(const double *a, const double *b, double y, double cut[2])
{
    const double *low = a[1] < b[1] ? a : b, *high = a[1] < b[1] ? b : a;
    if (y < low[1] || y >= high[1])
        return false;
    double share = (y - low[1]) / (high[1] - low[1]);
    cut[0] = low[0] + share * (high[0] - low[0]);
    cut[1] = low[2] + share * (high[2] - low[2]);
    return true;
}

static bool lies_over(const hx_triangulation *surface, int triangle, hx_vector point)
{
    double(*corners)[3] = surface->triangles[triangle];
    double cuts[3][2], x = point.at[0];
    int count = 0;
    for (int n = 0; n < 3; n++)
        count += cuts_edge(corners[n], corners[(n + 1) % 3], point.at[1], cuts[count]);
    if (count != 2 || (cuts[0][0] > x) == (cuts[1][0] > x))
        return false;
    double share = (x - cuts[0][0]) / (cuts[1][0] - cuts[0][0]);
    return surface->flat || cuts[0][1] + share * (cuts[1][1] - cuts[0][1]) > point.at[2];
}

bool hx_triangulation_holds(const hx_triangulation *surface, hx_vector point)
{
    int column =
        column_on_axis(surface, 1, point.at[1]) * surface->columns + column_on_axis(surface, 0, point.at[0]);
    bool inside = false;
    uint16_t level = levels_between(surface, point.at[2], point.at[2]).low;
    for (int n = surface->column_starts[column]; n < surface->column_starts[column + 1]; n++)
        inside ^=
            surface->members[n].high >= level && lies_over(surface, surface->members[n].triangle, point);
    return inside;
}

static bool may_touch(const hx_triangulation *surface, int triangle, const hx_bounds *bounds)
{
    hx_bounds own = triangle_bounds(surface, triangle);
    for (int axis = 0; axis < (surface->flat ? 2 : 3); axis++) {
        double slack = 1e-9 * (surface->high[axis] - surface->low[axis]);
        if (own.low.at[axis] - slack > bounds->high.at[axis] ||
            own.high.at[axis] + slack < bounds->low.at[axis])
            return false;
    }
    return true;
}

static bool any_may_touch(const hx_triangulation *surface, column_range range, const hx_bounds *bounds,
                          hx_column_member levels)
{
    uint64_t layers = layers_of(levels);
    for (int j = range.low[1]; j <= range.high[1]; j++) {
        for (int i = range.low[0]; i <= range.high[0]; i++) {
            int column = j * surface->columns + i;
            if (!(surface->layers[column] & layers))
                continue;
            for (int n = surface->column_starts[column]; n < surface->column_starts[column + 1]; n++)
                if (surface->members[n].low <= levels.high && surface->members[n].high >= levels.low &&
                    may_touch(surface, surface->members[n].triangle, bounds))
                    return true;
        }
    }
    return false;
}

static column_range part_in_block(column_range range, const int block[2])
{
    for (int axis = 0; axis < 2; axis++) {
        int first = block[axis] * BLOCK, last = first + BLOCK - 1;
        range.low[axis] = range.low[axis] > first ? range.low[axis] : first;
        range.high[axis] = range.high[axis] < last ? range.high[axis] : last;
    }
    return range;
}

hx_cover hx_triangulation_cover(const hx_triangulation *surface, const hx_bounds *bounds)
{
    column_range range = columns_under(surface, *bounds);
    hx_column_member levels = levels_between(surface, bounds->low.at[2], bounds->high.at[2]);
    for (int j = range.low[1] / BLOCK; j <= range.high[1] / BLOCK; j++)
        for (int i = range.low[0] / BLOCK; i <= range.high[0] / BLOCK; i++)
            if (*layers_of_block(surface, i, j) & layers_of(levels) &&
                any_may_touch(surface, part_in_block(range, (int[]){i, j}), bounds, levels))
                return HX_PARTLY;
    return hx_triangulation_holds(surface, bounds->low) ? HX_INSIDE : HX_OUTSIDE;
}
