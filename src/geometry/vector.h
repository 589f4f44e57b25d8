/* Vectors in three dimensions, by value. */
#ifndef HX_GEOMETRY_VECTOR_H
#define HX_GEOMETRY_VECTOR_H

#include <math.h>
#include <stdbool.h>

typedef struct {
    double at[3];
} hx_vector;

/* a + factor * b */
static inline hx_vector hx_vector_add(hx_vector a, double factor, hx_vector b)
{
    return (hx_vector){{a.at[0] + factor * b.at[0], a.at[1] + factor * b.at[1], a.at[2] + factor * b.at[2]}};
}

static inline hx_vector hx_vector_scaled(hx_vector a, double factor)
{
    return (hx_vector){{factor * a.at[0], factor * a.at[1], factor * a.at[2]}};
}

static inline double hx_vector_dot(hx_vector a, hx_vector b)
{
    return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

static inline hx_vector hx_vector_cross(hx_vector a, hx_vector b)
{
    return (hx_vector){{a.at[1] * b.at[2] - a.at[2] * b.at[1], a.at[2] * b.at[0] - a.at[0] * b.at[2],
                        a.at[0] * b.at[1] - a.at[1] * b.at[0]}};
}

static inline double hx_vector_length(hx_vector a)
{
    return sqrt(hx_vector_dot(a, a));
}

/* Zero stays zero. */
static inline hx_vector hx_vector_unit(hx_vector a)
{
    double length = hx_vector_length(a);
    return length > 0 ? hx_vector_scaled(a, 1 / length) : a;
}

/* The points with low <= position <= high on each axis. */
typedef struct {
    hx_vector low, high;
} hx_bounds;

static inline hx_vector hx_bounds_extent(const hx_bounds *bounds)
{
    return hx_vector_add(bounds->high, -1, bounds->low);
}

static inline hx_vector hx_bounds_middle(const hx_bounds *bounds)
{
    return hx_vector_scaled(hx_vector_add(bounds->low, 1, bounds->high), 0.5);
}

static inline double hx_bounds_longest(const hx_bounds *bounds)
{
    hx_vector extent = hx_bounds_extent(bounds);
    return fmax(extent.at[0], fmax(extent.at[1], extent.at[2]));
}

/* Bounds that hold nothing, for hx_bounds_include() to widen. */
static inline hx_bounds hx_bounds_empty(void)
{
    return (hx_bounds){{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}};
}

static inline void hx_bounds_include(hx_bounds *bounds, hx_vector point)
{
    for (int axis = 0; axis < 3; axis++) {
        bounds->low.at[axis] = point.at[axis] < bounds->low.at[axis] ? point.at[axis] : bounds->low.at[axis];
        bounds->high.at[axis] =
            point.at[axis] > bounds->high.at[axis] ? point.at[axis] : bounds->high.at[axis];
    }
}

static inline bool hx_bounds_hold(const hx_bounds *outer, const hx_bounds *inner)
{
    for (int axis = 0; axis < 3; axis++)
        if (inner->low.at[axis] < outer->low.at[axis] || inner->high.at[axis] > outer->high.at[axis])
            return false;
    return true;
}

static inline double hx_bounds_volume(const hx_bounds *bounds)
{
    hx_vector extent = hx_bounds_extent(bounds);
    return extent.at[0] * extent.at[1] * extent.at[2];
}

typedef enum { HX_OUTSIDE, HX_INSIDE, HX_PARTLY } hx_cover;

#endif
