/* Parametric geometry: closed surfaces of triangles, or in two dimensions triangles that fill an area. */
#include "sbml/spatial/reader.h"

#include "base/memory.h"
#include "geometry/triangulation.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    double *items;
    size_t count;
} list;

static list read_list(hx_spatial_reader *reader, const xmlNode *element)
{
    list result = {0};
    char *text = hx_xml_text(element);
    result.items = hx_spatial_numbers(reader, element, text, 0, &result.count);
    free(text);
    return result;
}

static int compare_edges(const void *left, const void *right)
{
    return memcmp(left, right, sizeof(double[2][3]));
}

static uint64_t scramble(uint64_t bits)
{
    for (int round = 0; round < 2; round++)
        bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15u + 1;
    return bits ^ bits >> 29;
}

/* A fingerprint of the edges, in which equal ones cancel. It is 0 for a closed mesh, and for an open one with
 * a chance of 2^-64, so a large mesh need not be sorted. */
static uint64_t unpaired_edges(const hx_triangulation *surface)
{
    uint64_t sum = 0;
    for (int n = 0; n < surface->triangle_count; n++) {
        uint64_t corners[3] = {0}, bits[3][3];
        memcpy(bits, surface->triangles[n], sizeof bits);
        for (int m = 0; m < 9; m++)
            corners[m / 3] = scramble(corners[m / 3] ^ bits[m / 3][m % 3]);
        for (int m = 0; m < 3; m++)
            sum ^= corners[m] == corners[(m + 1) % 3] ? 0 : scramble(corners[m] + corners[(m + 1) % 3]);
    }
    return sum;
}

/* Edges with an odd number of triangles. Corners are compared by position, since some writers repeat them. */
static int count_open_edges(const hx_triangulation *surface)
{
    double(*edges)[2][3] = hx_allocate(3 * (size_t)surface->triangle_count, sizeof *edges);
    size_t count = 0;
    for (int n = 0; n < 3 * surface->triangle_count; n++) {
        const double *a = surface->triangles[n / 3][n % 3], *b = surface->triangles[n / 3][(n + 1) % 3];
        int axis = 0;
        while (axis < 3 && a[axis] == b[axis])
            axis++;
        if (axis == 3)
            continue;
        memcpy(edges[count][a[axis] > b[axis]], a, sizeof **edges);
        memcpy(edges[count++][a[axis] < b[axis]], b, sizeof **edges);
    }
    qsort(edges, count, sizeof *edges, compare_edges);
    int open = 0;
    for (size_t n = 0; n < count; n++) {
        bool paired = n + 1 < count && compare_edges(edges[n], edges[n + 1]) == 0;
        n += paired;
        open += !paired;
    }
    free(edges);
    return open;
}

static bool gather_triangles(hx_spatial_reader *reader, const xmlNode *object, list points, list corners,
                             hx_triangulation *surface)
{
    size_t dimensions = (size_t)reader->spatial->dimensions, point_count = points.count / dimensions;
    if (corners.count == 0 || corners.count % 3 != 0)
        return hx_xml_fail(reader->error, HX_INVALID, object,
                           "its %zu point indices do not make whole triangles", corners.count);
    if (corners.count / 3 > HX_MOST_TRIANGLES)
        return hx_xml_fail(reader->error, HX_REFUSED, object, "the limit is %d triangles", HX_MOST_TRIANGLES);
    for (size_t n = 0; n < corners.count; n++)
        if (corners.items[n] < 0 || corners.items[n] >= (double)point_count ||
            corners.items[n] != floor(corners.items[n]))
            return hx_xml_fail(reader->error, HX_INVALID, object,
                               "it names point %g, but there are %zu, counted from 0", corners.items[n],
                               point_count);
    surface->flat = dimensions == 2;
    surface->triangle_count = (int)(corners.count / 3);
    surface->triangles = hx_allocate(corners.count / 3, sizeof *surface->triangles);
    /* Adding 0 turns -0 into 0, so that equal corners have equal bytes. */
    for (size_t n = 0; n < corners.count; n++)
        for (size_t axis = 0; axis < dimensions; axis++)
            surface->triangles[n / 3][n % 3][axis] =
                points.items[(size_t)corners.items[n] * dimensions + axis] * reader->length + 0.0;
    hx_triangulation_index(surface);
    return true;
}

static bool read_object(hx_spatial_reader *reader, const xmlNode *object, list points)
{
    hx_shape *shape = HX_APPEND(reader->spatial->shapes, reader->spatial->shape_count);
    shape->kind = HX_SHAPE_TRIANGLES;
    shape->domain = hx_spatial_volume(reader, object);
    if (shape->domain == HX_NONE)
        return false;
    if (hx_xml_attribute(object, "polygonType") && !hx_spatial_says(object, "polygonType", "triangle"))
        return hx_xml_fail(reader->error, HX_REFUSED, object, "only a mesh of triangles is supported");
    list corners = read_list(reader, object);
    bool fine = corners.items && gather_triangles(reader, object, points, corners, &shape->surface);
    free(corners.items);
    int open = fine && !shape->surface.flat && unpaired_edges(&shape->surface)
                   ? count_open_edges(&shape->surface)
                   : 0;
    if (open > 0)
        return hx_xml_fail(
            reader->error, HX_REFUSED, object,
            "the mesh is not closed (%d of its edges are open), so it has no inside; close its holes", open);
    return fine;
}

static double bounding_volume(const hx_triangulation *surface)
{
    return (surface->high[0] - surface->low[0]) * (surface->high[1] - surface->low[1]) *
           (surface->flat ? 1 : surface->high[2] - surface->low[2]);
}

static int compare_sizes(const void *left, const void *right)
{
    const hx_shape *a = left, *b = right;
    double difference = bounding_volume(&a->surface) - bounding_volume(&b->surface);
    return difference != 0 ? (difference > 0) - (difference < 0) : a->domain - b->domain;
}

/* Writers leave out the volume that surrounds all the meshes. */
static void add_surroundings(hx_spatial *spatial)
{
    bool shaped[HX_NO_DOMAIN + 1] = {false};
    for (int n = 0; n < spatial->shape_count; n++)
        shaped[spatial->shapes[n].domain] = true;
    int missing = 0, last = 0;
    for (int n = 0; n < spatial->domain_count; n++) {
        if (!shaped[n] && !spatial->domains[n].membrane) {
            missing++;
            last = n;
        }
    }
    if (missing == 1)
        *HX_APPEND(spatial->shapes, spatial->shape_count) =
            (hx_shape){HX_SHAPE_ANALYTIC, last, .test = hx_expr_number(1)};
}

bool hx_read_parametric(hx_spatial_reader *reader, const xmlNode *definition)
{
    hx_spatial *spatial = reader->spatial;
    const xmlNode *element = hx_xml_child(definition, "spatialPoints");
    const xmlNode *objects = hx_xml_child(definition, "listOfParametricObjects");
    if (!element || !hx_xml_child(objects, NULL) || spatial->dimensions == 1)
        return hx_xml_fail(reader->error, HX_INVALID, definition,
                           "a mesh needs spatialPoints, a parametricObject, and two or three dimensions");
    list points = read_list(reader, element);
    bool fine = points.items && (points.count % (size_t)spatial->dimensions == 0 ||
                                 hx_xml_fail(reader->error, HX_INVALID, element,
                                             "its %zu coordinates do not make whole points", points.count));
    int first = spatial->shape_count;
    HX_XML_EACH (object, objects, NULL)
        fine = fine && read_object(reader, object, points);
    free(points.items);
    if (!fine)
        return false;
    qsort(spatial->shapes + first, (size_t)(spatial->shape_count - first), sizeof(hx_shape), compare_sizes);
    if (!hx_xml_is(definition->parent->parent, "mixedGeometry"))
        add_surroundings(spatial);
    return true;
}
