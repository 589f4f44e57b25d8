/* Sampling a geometry, on no particular lattice. */
#ifndef HX_GEOMETRY_MEASURE_H
#define HX_GEOMETRY_MEASURE_H

#include "geometry/scene.h"

hx_bounds hx_spatial_bounds(const hx_spatial *spatial);

/* Cuts across the longest of the first `dimensions` axes. */
void hx_bounds_halve(const hx_bounds *bounds, int dimensions, hx_bounds halves[2]);

/* Point `number` of a low-discrepancy sequence, which fills the bounds evenly. */
hx_vector hx_bounds_sample(const hx_bounds *bounds, int number);

typedef struct {
    hx_vector position, normal; /* the normal points into the second side */
    double area;                /* that the point stands for, m^2 */
    int sides[2];               /* domains, or HX_NO_DOMAIN */
} hx_surface_point;

typedef void hx_surface_visitor(void *context, const hx_surface_point *point);

/* Visits some thousands of points, spread over all the surfaces between domains. */
void hx_sample_surfaces(const hx_spatial *spatial, hx_surface_visitor *visit, void *context);

#endif
