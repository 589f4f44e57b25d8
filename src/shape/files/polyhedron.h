/* A surface of triangles that share their corners, as a mesh file gives it. */
#ifndef HX_SHAPE_FILES_POLYHEDRON_H
#define HX_SHAPE_FILES_POLYHEDRON_H

#include "base/error.h"
#include "geometry/vector.h"

enum { HX_MOST_FACETS = 4000000, HX_MOST_VERTICES = 3 * HX_MOST_FACETS, HX_MOST_CONCAVE_CORNERS = 500 };

typedef struct {
    int corners[3];
} hx_facet;

/* Starts as {0}. */
typedef struct {
    hx_vector *vertices;
    hx_facet *facets;
    int vertex_count, facet_count;
    double precision; /* set by hx_polyhedron_weld(): the coordinates are multiples of it */
} hx_polyhedron;

/* Fails, with the limit, if a file announces or holds more than can be read. */
bool hx_polyhedron_check_counts(double vertices, double facets, hx_error *error) HX_MUST_USE;

bool hx_polyhedron_add_vertex(hx_polyhedron *polyhedron, hx_vector position, hx_error *error) HX_MUST_USE;

/* Cuts a polygon into triangles. Its corners must be vertices, and their array may be changed. */
bool hx_polyhedron_add_face(hx_polyhedron *polyhedron, int *corners, int count, hx_error *error) HX_MUST_USE;

/* Around the vertices that facets use. */
hx_bounds hx_polyhedron_bounds(const hx_polyhedron *polyhedron);

/* Rounds the coordinates to seven digits of the polyhedron's size, joins the vertices that then coincide,
 * and drops unused vertices and facets with a repeated corner. The size must be above 0 and finite. */
void hx_polyhedron_weld(hx_polyhedron *polyhedron);

/* The number of edges with an odd number of facets, and the middle of one of them. */
int hx_polyhedron_open_edges(const hx_polyhedron *polyhedron, hx_vector *example);

void hx_polyhedron_free(hx_polyhedron *polyhedron);

#endif
