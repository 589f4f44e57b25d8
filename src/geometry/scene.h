/* Which domain holds a point, and where the surface between two domains lies. */
#ifndef HX_GEOMETRY_SCENE_H
#define HX_GEOMETRY_SCENE_H

#include "geometry/vector.h"
#include "model/interval.h"
#include "model/spatial.h"

/* Holds every value, within the bounds, of a formula that reads only the coordinates. */
hx_interval hx_range_within(const hx_expr *formula, const hx_bounds *bounds);

/* The shapes that matter within some bounds. Beyond the box, the geometry repeats if `periodic`, and
 * else stays as it is just inside each face. */
typedef struct {
    const hx_spatial *spatial;
    bool periodic;
    int listed[12], listed_count; /* shapes to try first */
    int rest;                     /* then this shape and all after it */
    int background;               /* the domain of a point that none of them holds */
} hx_scene;

hx_scene hx_scene_whole(const hx_spatial *spatial, bool periodic);

/* A smaller scene, which gives the same answers within `bounds` in less time. */
hx_scene hx_scene_within(const hx_scene *scene, hx_bounds bounds);

/* Whether no shape cuts the scene. All of it is then in the domain `background`. */
static inline bool hx_scene_is_uniform(const hx_scene *scene)
{
    return scene->listed_count == 0 && scene->rest == scene->spatial->shape_count;
}

/* The volume domain that holds the point, or HX_NO_DOMAIN. */
int hx_scene_domain(const hx_scene *scene, hx_vector point);

/* Points that are worked on together, which is much faster for analytic shapes. */
typedef struct {
    double at[3][HX_POINT_LANES];
    int count;
} hx_points;

static inline void hx_points_set(hx_points *points, int lane, hx_vector point)
{
    for (int axis = 0; axis < 3; axis++)
        points->at[axis][lane] = point.at[axis];
}

static inline hx_vector hx_points_get(const hx_points *points, int lane)
{
    return (hx_vector){{points->at[0][lane], points->at[1][lane], points->at[2][lane]}};
}

/* hx_scene_domain() of each. The lanes beyond their count must be initialised. */
void hx_scene_domains(const hx_scene *scene, const hx_points *points, int domains[HX_POINT_LANES]);

/* The share of each path at which it leaves the domain of its start, which is given. */
void hx_scene_exits(const hx_scene *scene, const hx_points *starts, const hx_points *ends, const int *domains,
                    double shares[HX_POINT_LANES]);

typedef struct {
    double share;     /* of the way from the start to the end */
    hx_vector normal; /* of unit length, out of the start's domain; smoothed for an image */
} hx_surface_crossing;

/* Where a short straight path leaves the domain of its start. Its end must lie in another, and the
 * scene must reach a tenth of the path's length around it. */
hx_surface_crossing hx_scene_crossing(const hx_scene *scene, hx_vector start, hx_vector end);

/* The same for several paths. */
void hx_scene_crossings(const hx_scene *scene, const hx_points *starts, const hx_points *ends,
                        hx_surface_crossing crossings[HX_POINT_LANES]);

#endif
