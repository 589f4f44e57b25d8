#include "geometry/mesh.h"

#include "base/memory.h"

#include <stdlib.h>

enum { MOST_COLUMNS = 1024, MOST_MEMBERS_PER_TRIANGLE = 16 };

typedef struct {
    int low[2], high[2]; /* both included */
} column_range;

static hx_bounds triangle_bounds(const hx_mesh *mesh, int triangle)
{
    double(*corners)[3] = mesh->triangles[triangle];
    hx_bounds bounds;
    for (int axis = 0; axis < 3; axis++) {
        bounds.low.at[axis] = fmin(corners[0][axis], fmin(corners[1][axis], corners[2][axis]));
        bounds.high.at[axis] = fmax(corners[0][axis], fmax(corners[1][axis], corners[2][axis]));
    }
    return bounds;
}

static int column_on_axis(const hx_mesh *mesh, int axis, double coordinate)
{
    double place = (coordinate - mesh->low[axis]) / (mesh->high[axis] - mesh->low[axis]) * mesh->columns;
    return place > 0 ? (place < mesh->columns ? (int)place : mesh->columns - 1) : 0;
}

static column_range columns_under(const hx_mesh *mesh, hx_bounds bounds)
{
    column_range range;
    for (int axis = 0; axis < 2; axis++) {
        range.low[axis] = column_on_axis(mesh, axis, bounds.low.at[axis]);
        range.high[axis] = column_on_axis(mesh, axis, bounds.high.at[axis]);
    }
    return range;
}

static size_t count_members(const hx_mesh *mesh)
{
    size_t members = 0;
    for (int n = 0; n < mesh->triangle_count; n++) {
        column_range range = columns_under(mesh, triangle_bounds(mesh, n));
        members += (size_t)(range.high[0] - range.low[0] + 1) * (size_t)(range.high[1] - range.low[1] + 1);
    }
    return members;
}

/* Without `members`, counts each column's triangles. With it, files them from the columns' ends back. */
static void file_triangles(hx_mesh *mesh)
{
    for (int n = 0; n < mesh->triangle_count; n++) {
        column_range range = columns_under(mesh, triangle_bounds(mesh, n));
        for (int j = range.low[1]; j <= range.high[1]; j++) {
            for (int i = range.low[0]; i <= range.high[0]; i++) {
                int *start = &mesh->column_starts[j * mesh->columns + i];
                if (mesh->members)
                    mesh->members[--*start] = n;
                else
                    ++*start;
            }
        }
    }
}

void hx_mesh_index(hx_mesh *mesh)
{
    for (int n = 0; n < mesh->triangle_count; n++) {
        hx_bounds bounds = triangle_bounds(mesh, n);
        for (int axis = 0; axis < 3; axis++) {
            mesh->low[axis] = fmin(bounds.low.at[axis], n ? mesh->low[axis] : INFINITY);
            mesh->high[axis] = fmax(bounds.high.at[axis], n ? mesh->high[axis] : -INFINITY);
        }
    }
    mesh->columns = (int)fmin(ceil(sqrt(mesh->triangle_count)), MOST_COLUMNS);
    while (count_members(mesh) > (size_t)mesh->triangle_count * MOST_MEMBERS_PER_TRIANGLE)
        mesh->columns = (mesh->columns + 1) / 2;
    int columns = mesh->columns * mesh->columns;
    mesh->column_starts = hx_allocate((size_t)columns + 1, sizeof(int));
    file_triangles(mesh);
    for (int n = 0; n < columns; n++)
        mesh->column_starts[n + 1] += mesh->column_starts[n];
    mesh->members = hx_allocate((size_t)mesh->column_starts[columns], sizeof(int));
    file_triangles(mesh);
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

static bool lies_over(const hx_mesh *mesh, int triangle, hx_vector point)
{
    double(*corners)[3] = mesh->triangles[triangle];
    double cuts[3][2], x = point.at[0];
    int count = 0;
    for (int n = 0; n < 3; n++)
        count += cuts_edge(corners[n], corners[(n + 1) % 3], point.at[1], cuts[count]);
    if (count != 2 || (cuts[0][0] > x) == (cuts[1][0] > x))
        return false;
    double share = (x - cuts[0][0]) / (cuts[1][0] - cuts[0][0]);
    return mesh->flat || cuts[0][1] + share * (cuts[1][1] - cuts[0][1]) > point.at[2];
}

bool hx_mesh_holds(const hx_mesh *mesh, hx_vector point)
{
    int column = column_on_axis(mesh, 1, point.at[1]) * mesh->columns + column_on_axis(mesh, 0, point.at[0]);
    bool inside = false;
    for (int n = mesh->column_starts[column]; n < mesh->column_starts[column + 1]; n++)
        inside ^= lies_over(mesh, mesh->members[n], point);
    return inside;
}

static bool may_touch(const hx_mesh *mesh, int triangle, const hx_bounds *bounds)
{
    hx_bounds own = triangle_bounds(mesh, triangle);
    for (int axis = 0; axis < (mesh->flat ? 2 : 3); axis++) {
        double slack = 1e-9 * (mesh->high[axis] - mesh->low[axis]);
        if (own.low.at[axis] - slack > bounds->high.at[axis] ||
            own.high.at[axis] + slack < bounds->low.at[axis])
            return false;
    }
    return true;
}

hx_cover hx_mesh_cover(const hx_mesh *mesh, const hx_bounds *bounds)
{
    column_range range = columns_under(mesh, *bounds);
    for (int j = range.low[1]; j <= range.high[1]; j++) {
        int row = j * mesh->columns, end = mesh->column_starts[row + range.high[0] + 1];
        for (int n = mesh->column_starts[row + range.low[0]]; n < end; n++)
            if (may_touch(mesh, mesh->members[n], bounds))
                return HX_PARTLY;
    }
    return hx_mesh_holds(mesh, bounds->low) ? HX_INSIDE : HX_OUTSIDE;
}
