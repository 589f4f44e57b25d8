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

typedef struct {
    double share;     /* of the way from the start to the end */
    hx_vector normal; /* of unit length, out of the start's domain; smoothed for an image */
} hx_surface_crossing;

/* Where a short straight path leaves the domain of its start. Its end must lie in another, and the
 * scene must reach a tenth of the path's length around it. */
hx_surface_crossing hx_scene_crossing(const hx_scene *scene, hx_vector start, hx_vector end);

#endif
