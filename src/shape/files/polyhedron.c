#include "shape/files/polyhedron.h"

#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool hx_polyhedron_check_counts(double vertices, double facets, hx_error *error)
{
    if (facets > HX_MOST_FACETS)
        return hx_fail(error, HX_REFUSED, "the mesh has more than the limit of %d triangles; decimate it",
                       HX_MOST_FACETS);
    return vertices <= HX_MOST_VERTICES ||
           hx_fail(error, HX_REFUSED, "the mesh has more than the limit of %d vertices; decimate it",
                   HX_MOST_VERTICES);
}

bool hx_polyhedron_add_vertex(hx_polyhedron *polyhedron, hx_vector position, hx_error *error)
{
    if (!isfinite(hx_vector_dot(position, position)))
        return hx_fail(error, HX_INVALID, "a vertex has a coordinate that is not a finite number");
    *HX_APPEND(polyhedron->vertices, polyhedron->vertex_count) = position;
    return hx_polyhedron_check_counts(polyhedron->vertex_count, 0, error);
}

/* Above 0 if a, b and c run round the normal anticlockwise. */
static double turn(const hx_vector *vertices, hx_vector normal, int a, int b, int c)
{
    return hx_vector_dot(normal, hx_vector_cross(hx_vector_add(vertices[b], -1, vertices[a]),
                                                 hx_vector_add(vertices[c], -1, vertices[a])));
}

static hx_vector polygon_normal(const hx_vector *vertices, const int *corners, int count)
{
    hx_vector normal = {{0}}, first = vertices[corners[0]];
    for (int n = 2; n < count; n++)
        normal = hx_vector_add(normal, 1,
                               hx_vector_cross(hx_vector_add(vertices[corners[n - 1]], -1, first),
                                               hx_vector_add(vertices[corners[n]], -1, first)));
    return normal;
}

/* Whether the triangles from the first corner to each side all lie within the polygon. */
static bool is_fan(const hx_vector *vertices, hx_vector normal, const int *corners, int count)
{
    double rounding = 1e-6 * hx_vector_dot(normal, normal);
    for (int n = 2; n < count; n++)
        if (turn(vertices, normal, corners[0], corners[n - 1], corners[n]) < -rounding)
            return false;
    return true;
}

static hx_facet ear_at(const int *corners, int count, int tip)
{
    return (hx_facet){{corners[(tip + count - 1) % count], corners[tip], corners[(tip + 1) % count]}};
}

static bool is_ear(const hx_vector *vertices, hx_vector normal, const int *corners, int count, int tip)
{
    hx_facet ear = ear_at(corners, count, tip);
    int a = ear.corners[0], b = ear.corners[1], c = ear.corners[2];
    if (turn(vertices, normal, a, b, c) <= 0)
        return false;
    for (const int *other = corners; other < corners + count; other++)
        if (*other != a && *other != b && *other != c && turn(vertices, normal, a, b, *other) >= 0 &&
            turn(vertices, normal, b, c, *other) >= 0 && turn(vertices, normal, c, a, *other) >= 0)
            return false;
    return true;
}

/* Cuts off ears until a triangle is left, or a polygon that crosses itself. Returns the corners left. */
static int clip_ears(hx_polyhedron *polyhedron, hx_vector normal, int *corners, int count)
{
    for (int tip = 0, misses = 0; count > 3 && misses < count; tip %= count) {
        if (!is_ear(polyhedron->vertices, normal, corners, count, tip)) {
            tip++;
            misses++;
            continue;
        }
        *HX_APPEND(polyhedron->facets, polyhedron->facet_count) = ear_at(corners, count, tip);
        memmove(corners + tip, corners + tip + 1, (size_t)(--count - tip) * sizeof *corners);
        misses = 0;
    }
    return count;
}

bool hx_polyhedron_add_face(hx_polyhedron *polyhedron, int *corners, int count, hx_error *error)
{
    if (count < 3)
        return hx_fail(error, HX_INVALID, "a face has fewer than three corners");
    if (!hx_polyhedron_check_counts(0, polyhedron->facet_count + (count - 2.0), error))
        return false;
    hx_vector normal = polygon_normal(polyhedron->vertices, corners, count);
    if (count > 3 && !is_fan(polyhedron->vertices, normal, corners, count)) {
        if (count > HX_MOST_CONCAVE_CORNERS)
            return hx_fail(error, HX_REFUSED,
                           "a concave face has more than the limit of %d corners; export triangles",
                           HX_MOST_CONCAVE_CORNERS);
        count = clip_ears(polyhedron, normal, corners, count);
    }
    for (int n = 2; n < count; n++)
        *HX_APPEND(polyhedron->facets, polyhedron->facet_count) =
            (hx_facet){{corners[0], corners[n - 1], corners[n]}};
    return true;
}

hx_bounds hx_polyhedron_bounds(const hx_polyhedron *polyhedron)
{
    hx_bounds bounds = hx_bounds_empty();
    for (int n = 0; n < polyhedron->facet_count; n++)
        for (int corner = 0; corner < 3; corner++)
            hx_bounds_include(&bounds, polyhedron->vertices[polyhedron->facets[n].corners[corner]]);
    return bounds;
}

/* The vertices that are kept, in a hash table with open addressing. */
typedef struct {
    hx_vector *vertices;
    int count;
    int *slots; /* 1 + a vertex's index, or 0 */
    size_t mask;
} vertex_set;

static int vertex_in(vertex_set *set, hx_vector position, double precision)
{
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        /* Adding 0 turns -0 into 0. */
        position.at[axis] = round(position.at[axis] / precision) * precision + 0.0;
        uint64_t bits;
        memcpy(&bits, &position.at[axis], sizeof bits);
        hash = (hash ^ bits) * 0x9e3779b97f4a7c15u;
        hash ^= hash >> 32;
    }
    size_t slot = hash & set->mask;
    for (; set->slots[slot]; slot = (slot + 1) & set->mask) {
        const double *kept = set->vertices[set->slots[slot] - 1].at;
        if (kept[0] == position.at[0] && kept[1] == position.at[1] && kept[2] == position.at[2])
            return set->slots[slot] - 1;
    }
    *HX_APPEND(set->vertices, set->count) = position;
    set->slots[slot] = set->count;
    return set->count - 1;
}

void hx_polyhedron_weld(hx_polyhedron *polyhedron)
{
    hx_bounds bounds = hx_polyhedron_bounds(polyhedron);
    polyhedron->precision = pow(10, floor(log10(hx_bounds_longest(&bounds))) - 6);
    vertex_set set = {.mask = 1};
    while (set.mask < 2 * (size_t)polyhedron->vertex_count)
        set.mask = 2 * set.mask + 1;
    set.slots = hx_allocate(set.mask + 1, sizeof *set.slots);
    int kept = 0;
    for (int n = 0; n < polyhedron->facet_count; n++) {
        hx_facet facet = polyhedron->facets[n];
        int *corners = facet.corners;
        for (int corner = 0; corner < 3; corner++)
            corners[corner] = vertex_in(&set, polyhedron->vertices[corners[corner]], polyhedron->precision);
        if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0])
            polyhedron->facets[kept++] = facet;
    }
    free(set.slots);
    free(polyhedron->vertices);
    polyhedron->vertices = set.vertices;
    polyhedron->vertex_count = set.count;
    polyhedron->facet_count = kept;
}

/* Files each edge under its lower vertex. Without `ends` it counts them; with it, it fills each vertex's
 * part from the back, which leaves `starts` at the beginnings. */
static void file_edges(const hx_polyhedron *polyhedron, int *starts, int *ends)
{
    for (int n = 0; n < polyhedron->facet_count; n++) {
        for (int corner = 0; corner < 3; corner++) {
            int a = polyhedron->facets[n].corners[corner],
                b = polyhedron->facets[n].corners[(corner + 1) % 3];
            if (ends)
                ends[--starts[a < b ? a : b]] = a < b ? b : a;
            else
                starts[a < b ? a : b]++;
        }
    }
}

int hx_polyhedron_open_edges(const hx_polyhedron *polyhedron, hx_vector *example)
{
    int count = polyhedron->vertex_count, open = 0;
    int *starts = hx_allocate((size_t)count + 1, sizeof *starts);
    int *ends = hx_allocate(3 * (size_t)polyhedron->facet_count, sizeof *ends);
    bool *odd = hx_allocate((size_t)count, sizeof *odd);
    file_edges(polyhedron, starts, NULL);
    for (int n = 0; n < count; n++)
        starts[n + 1] += starts[n];
    file_edges(polyhedron, starts, ends);
    for (int vertex = 0; vertex < count; vertex++) {
        for (int n = starts[vertex]; n < starts[vertex + 1]; n++)
            odd[ends[n]] ^= true;
        for (int n = starts[vertex]; n < starts[vertex + 1]; n++) {
            if (odd[ends[n]] && open++ == 0)
                *example = hx_vector_scaled(
                    hx_vector_add(polyhedron->vertices[vertex], 1, polyhedron->vertices[ends[n]]), 0.5);
            odd[ends[n]] = false;
        }
    }
    free(starts);
    free(ends);
    free(odd);
    return open;
}

void hx_polyhedron_free(hx_polyhedron *polyhedron)
{
    free(polyhedron->vertices);
    free(polyhedron->facets);
    *polyhedron = (hx_polyhedron){0};
}
