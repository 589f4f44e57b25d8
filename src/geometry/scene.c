#include "geometry/scene.h"

#include "base/memory.h"
#include "geometry/image.h"
#include "geometry/solid.h"
#include "geometry/triangulation.h"

enum { PATH_HALVINGS = 12, TANGENT_HALVINGS = 8, FEWEST_TOGETHER = 3 };

/* The faces themselves are never sampled, so a shape that ends on one has no surface there. */
static const double face_margin = 1e-7;

hx_scene hx_scene_whole(const hx_spatial *spatial, bool periodic)
{
    return (hx_scene){.spatial = spatial, .periodic = periodic, .background = HX_NO_DOMAIN};
}

static inline double onto_axis(const hx_scene *scene, int axis, double at)
{
    double low = scene->spatial->low[axis], high = scene->spatial->high[axis];
    double margin = face_margin * (high - low);
    if (scene->periodic && (at < low || at > high))
        at -= floor((at - low) / (high - low)) * (high - low);
    return at < low + margin ? low + margin : at > high - margin ? high - margin : at;
}

static inline hx_vector into_box(const hx_scene *scene, hx_vector point)
{
    return (hx_vector){{onto_axis(scene, 0, point.at[0]), onto_axis(scene, 1, point.at[1]),
                        onto_axis(scene, 2, point.at[2])}};
}

static hx_bounds bounds_into_box(const hx_scene *scene, hx_bounds bounds)
{
    const hx_spatial *spatial = scene->spatial;
    for (int axis = 0; axis < 3 && scene->periodic; axis++) {
        if (bounds.low.at[axis] < spatial->low[axis] || bounds.high.at[axis] > spatial->high[axis]) {
            bounds.low.at[axis] = spatial->low[axis];
            bounds.high.at[axis] = spatial->high[axis];
        }
    }
    return (hx_bounds){into_box(scene, bounds.low), into_box(scene, bounds.high)};
}

/* The scene's shapes in order; NULL after the last. */
static const hx_shape *shape_of(const hx_scene *scene, int place)
{
    int index =
        place < scene->listed_count ? scene->listed[place] : scene->rest + place - scene->listed_count;
    return index < scene->spatial->shape_count ? &scene->spatial->shapes[index] : NULL;
}

hx_interval hx_range_within(const hx_expr *formula, const hx_bounds *bounds)
{
    hx_interval slots[HX_FIRST_SYMBOL] = {{0}};
    for (int axis = 0; axis < 3; axis++)
        slots[HX_SLOT_X + axis] = hx_interval_between(bounds->low.at[axis], bounds->high.at[axis]);
    return hx_interval_of(hx_expr_root(formula), slots, HX_INTERVAL_GUARANTEED);
}

/* The shape is where the formula is not zero. */
static hx_cover formula_cover(const hx_expr *formula, const hx_bounds *bounds)
{
    hx_interval value = hx_range_within(formula, bounds);
    return hx_interval_is_zero(value) ? HX_OUTSIDE : hx_interval_holds_zero(value) ? HX_PARTLY : HX_INSIDE;
}

static hx_cover shape_cover(const hx_shape *shape, const hx_bounds *bounds, int *domain)
{
    *domain = shape->domain;
    switch (shape->kind) {
    case HX_SHAPE_ANALYTIC:
        return formula_cover(shape->test, bounds);
    case HX_SHAPE_SOLID:
        return hx_solid_cover(shape->solids, bounds);
    case HX_SHAPE_TRIANGLES:
        return hx_triangulation_cover(&shape->surface, bounds);
    default:
        return hx_image_cover(shape->image, bounds, domain);
    }
}

hx_scene hx_scene_within(const hx_scene *scene, hx_bounds bounds)
{
    hx_scene part = *scene;
    part.listed_count = 0;
    part.rest = scene->spatial->shape_count;
    bounds = bounds_into_box(scene, bounds);
    const hx_shape *shape;
    for (int place = 0; (shape = shape_of(scene, place)); place++) {
        int index = (int)(shape - scene->spatial->shapes), domain;
        hx_cover cover = shape_cover(shape, &bounds, &domain);
        if (cover == HX_INSIDE) {
            part.background = domain;
            break;
        }
        if (cover == HX_PARTLY && part.listed_count == (int)HX_LENGTH(part.listed)) {
            part.rest = index;
            break;
        }
        if (cover == HX_PARTLY)
            part.listed[part.listed_count++] = index;
    }
    return part;
}

static inline int shape_domain(const hx_shape *shape, hx_vector point)
{
    bool inside;
    if (shape->kind == HX_SHAPE_IMAGE)
        return (int)hx_field_value(shape->image, point.at);
    if (shape->kind == HX_SHAPE_ANALYTIC)
        inside = hx_expr_evaluate(shape->test, (double[]){0, point.at[0], point.at[1], point.at[2]}) != 0;
    else if (shape->kind == HX_SHAPE_SOLID)
        inside = hx_solid_cover(shape->solids, &(hx_bounds){point, point}) == HX_INSIDE;
    else
        inside = hx_triangulation_holds(&shape->surface, point);
    return inside ? shape->domain : HX_NO_DOMAIN;
}

int hx_scene_domain(const hx_scene *scene, hx_vector point)
{
    point = into_box(scene, point);
    const hx_shape *shape;
    for (int place = 0; (shape = shape_of(scene, place)); place++) {
        int domain = shape_domain(shape, point);
        if (domain != HX_NO_DOMAIN)
            return domain;
    }
    return scene->background;
}

void hx_scene_domains(const hx_scene *scene, const hx_points *points, int domains[HX_POINT_LANES])
{
    if (points->count < FEWEST_TOGETHER) {
        for (int lane = 0; lane < points->count; lane++)
            domains[lane] = hx_scene_domain(scene, hx_points_get(points, lane));
        return;
    }
    hx_points inside;
    for (int axis = 0; axis < 3; axis++)
        for (int lane = 0; lane < HX_POINT_LANES; lane++)
            inside.at[axis][lane] = onto_axis(scene, axis, points->at[axis][lane]);
    for (int lane = 0; lane < HX_POINT_LANES; lane++)
        domains[lane] = HX_NO_DOMAIN;
    const hx_shape *shape;
    for (int place = 0, open = points->count; open && (shape = shape_of(scene, place)); place++) {
        double tests[HX_POINT_LANES];
        bool analytic = shape->kind == HX_SHAPE_ANALYTIC;
        if (analytic)
            hx_expr_evaluate_points(shape->test, (const double(*)[HX_POINT_LANES])inside.at, tests);
        open = 0;
        for (int lane = 0; lane < points->count; lane++) {
            if (analytic)
                domains[lane] +=
                    (shape->domain - HX_NO_DOMAIN) * ((domains[lane] == HX_NO_DOMAIN) & (tests[lane] != 0));
            else if (domains[lane] == HX_NO_DOMAIN)
                domains[lane] = shape_domain(shape, hx_points_get(&inside, lane));
            open += domains[lane] == HX_NO_DOMAIN;
        }
    }
    for (int lane = 0; lane < HX_POINT_LANES; lane++)
        domains[lane] += (scene->background - HX_NO_DOMAIN) * (domains[lane] == HX_NO_DOMAIN);
}

/* The smoothed normal, if the first shape that tells two points apart is an image; else zero. */
static hx_vector image_normal(const hx_scene *scene, hx_vector before, hx_vector after)
{
    const hx_shape *shape;
    bool any = false;
    for (int place = 0; (shape = shape_of(scene, place)); place++)
        any |= shape->kind == HX_SHAPE_IMAGE;
    before = into_box(scene, before);
    after = into_box(scene, after);
    for (int place = 0; any && (shape = shape_of(scene, place)); place++)
        if (shape_domain(shape, before) != shape_domain(shape, after))
            break;
    return shape && shape->kind == HX_SHAPE_IMAGE ? hx_image_normal(shape->image, before, after)
                                                  : (hx_vector){{0}};
}

/* Where a path leaves a domain. `up` is along the path; the sides are across it, and as long. */
typedef struct {
    hx_vector point, up, sides[2];
    int domain;
    hx_vector *normal;
} probe;

static probe probe_at(int domain, hx_vector point, hx_vector path, hx_vector *normal)
{
    hx_vector up = hx_vector_scaled(path, 1.0 / 32), direction = hx_vector_unit(path), axis = {{0}};
    axis.at[fabs(direction.at[2]) < 0.7 ? 2 : 0] = 1;
    hx_vector side = hx_vector_cross(up, axis);
    side = hx_vector_scaled(side, hx_vector_length(up) / hx_vector_length(side));
    *normal = up;
    return (probe){point, up, {side, hx_vector_cross(direction, side)}, domain, normal};
}

/* Tilts each normal by how far the surface rises along `up` for each unit along a side. That is found on the
 * way round from point - up, in the domain, by point + side to point + up. */
static void tilt_normals(const hx_scene *scene, const probe *probes, int count, int side)
{
    double heights[HX_POINT_LANES] = {0}, step = 0.5;
    hx_points points = {.count = count};
    for (int n = 0, domains[HX_POINT_LANES]; n < TANGENT_HALVINGS; n++, step /= 2) {
        for (int lane = 0; lane < count; lane++)
            hx_points_set(&points, lane,
                          hx_vector_add(hx_vector_add(probes[lane].point, heights[lane], probes[lane].up),
                                        1 - fabs(heights[lane]), probes[lane].sides[side]));
        hx_scene_domains(scene, &points, domains);
        for (int lane = 0; lane < count; lane++)
            heights[lane] += step * (2 * (domains[lane] == probes[lane].domain) - 1);
    }
    for (int lane = 0; lane < count; lane++)
        *probes[lane].normal = hx_vector_add(
            *probes[lane].normal, -(heights[lane] / (1 - fabs(heights[lane]))), probes[lane].sides[side]);
}

/* Finds by bisection the last share of each path that is still in its domain. */
static void bisect(const hx_scene *scene, const hx_points *starts, const hx_points *ends, const int *own,
                   double *lows)
{
    hx_points points = {.count = starts->count};
    double step = 0.5;
    for (int n = 0, domains[HX_POINT_LANES]; n < PATH_HALVINGS; n++, step /= 2) {
        for (int axis = 0; axis < 3; axis++)
            for (int lane = 0; lane < points.count; lane++)
                points.at[axis][lane] = starts->at[axis][lane] +
                                        (lows[lane] + step) * (ends->at[axis][lane] - starts->at[axis][lane]);
        hx_scene_domains(scene, &points, domains);
        for (int lane = 0; lane < points.count; lane++)
            lows[lane] += step * (domains[lane] == own[lane]);
    }
}

void hx_scene_exits(const hx_scene *scene, const hx_points *starts, const hx_points *ends, const int *domains,
                    double shares[HX_POINT_LANES])
{
    for (int lane = 0; lane < HX_POINT_LANES; lane++)
        shares[lane] = 0;
    bisect(scene, starts, ends, domains, shares);
    for (int lane = 0; lane < starts->count; lane++)
        shares[lane] += 0.5 / (1 << PATH_HALVINGS);
}

void hx_scene_crossings(const hx_scene *scene, const hx_points *starts, const hx_points *ends,
                        hx_surface_crossing crossings[HX_POINT_LANES])
{
    const double width = 1.0 / (1 << PATH_HALVINGS);
    double lows[HX_POINT_LANES] = {0};
    int own[HX_POINT_LANES], count = 0;
    probe probes[HX_POINT_LANES];
    hx_scene_domains(scene, starts, own);
    bisect(scene, starts, ends, own, lows);
    for (int lane = 0; lane < starts->count; lane++) {
        hx_vector start = hx_points_get(starts, lane), end = hx_points_get(ends, lane);
        hx_vector path = hx_vector_add(end, -1, start);
        double high = lows[lane] + width;
        hx_surface_crossing *crossing = &crossings[lane];
        crossing->share = lows[lane] + width / 2;
        crossing->normal = image_normal(scene, hx_vector_add(start, lows[lane], path),
                                        high < 1 ? hx_vector_add(start, high, path) : end);
        if (hx_vector_dot(crossing->normal, crossing->normal) == 0)
            probes[count++] =
                probe_at(own[lane], hx_vector_add(start, crossing->share, path), path, &crossing->normal);
    }
    for (int side = 0; side < 2 && count; side++)
        tilt_normals(scene, probes, count, side);
    for (int lane = 0; lane < count; lane++)
        *probes[lane].normal = hx_vector_unit(*probes[lane].normal);
}

hx_surface_crossing hx_scene_crossing(const hx_scene *scene, hx_vector start, hx_vector end)
{
    hx_points starts = {.count = 1}, ends = {.count = 1};
    hx_surface_crossing crossings[HX_POINT_LANES];
    hx_points_set(&starts, 0, start);
    hx_points_set(&ends, 0, end);
    hx_scene_crossings(scene, &starts, &ends, crossings);
    return crossings[0];
}
