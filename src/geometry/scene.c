#include "geometry/scene.h"

#include "base/memory.h"
#include "geometry/image.h"
#include "geometry/solid.h"
#include "geometry/triangulation.h"

enum { PATH_HALVINGS = 12, TANGENT_HALVINGS = 8 };

/* The faces themselves are never sampled, so a shape that ends on one has no surface there. */
static const double face_margin = 1e-7;

hx_scene hx_scene_whole(const hx_spatial *spatial, bool periodic)
{
    return (hx_scene){.spatial = spatial, .periodic = periodic, .background = HX_NO_DOMAIN};
}

static hx_vector into_box(const hx_scene *scene, hx_vector point)
{
    for (int axis = 0; axis < 3; axis++) {
        double low = scene->spatial->low[axis], high = scene->spatial->high[axis], at = point.at[axis];
        double margin = face_margin * (high - low);
        if (scene->periodic && (at < low || at > high))
            at -= floor((at - low) / (high - low)) * (high - low);
        point.at[axis] = at < low + margin ? low + margin : at > high - margin ? high - margin : at;
    }
    return point;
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

static int shape_domain(const hx_shape *shape, hx_vector point)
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

/* The first shape that tells two points apart. */
static const hx_shape *parting_shape(const hx_scene *scene, hx_vector a, hx_vector b)
{
    const hx_shape *shape;
    for (int place = 0; (shape = shape_of(scene, place)); place++)
        if (shape_domain(shape, into_box(scene, a)) != shape_domain(shape, into_box(scene, b)))
            break;
    return shape;
}

/* How far a surface through `point` rises along `up` for each unit along `side`; both are short and of one
 * length. Found on the way round from point - up, in the domain, by point + side to point + up. */
static double slope(const hx_scene *scene, int domain, hx_vector point, hx_vector up, hx_vector side)
{
    double height = 0, step = 0.5;
    for (int n = 0; n < TANGENT_HALVINGS; n++, step /= 2) {
        hx_vector probe = hx_vector_add(hx_vector_add(point, height, up), 1 - fabs(height), side);
        height += hx_scene_domain(scene, probe) == domain ? step : -step;
    }
    return height / (1 - fabs(height));
}

static hx_vector probe_normal(const hx_scene *scene, int domain, hx_vector point, hx_vector path)
{
    hx_vector up = hx_vector_scaled(path, 1.0 / 32), direction = hx_vector_unit(path), axis = {{0}};
    axis.at[fabs(direction.at[2]) < 0.7 ? 2 : 0] = 1;
    hx_vector side = hx_vector_cross(up, axis);
    side = hx_vector_scaled(side, hx_vector_length(up) / hx_vector_length(side));
    hx_vector other = hx_vector_cross(direction, side);
    hx_vector normal = hx_vector_add(up, -slope(scene, domain, point, up, side), side);
    return hx_vector_unit(hx_vector_add(normal, -slope(scene, domain, point, up, other), other));
}

hx_surface_crossing hx_scene_crossing(const hx_scene *scene, hx_vector start, hx_vector end)
{
    int domain = hx_scene_domain(scene, start);
    hx_vector path = hx_vector_add(end, -1, start), before = start, after = end;
    double low = 0, high = 1;
    for (int n = 0; n < PATH_HALVINGS; n++) {
        double middle = (low + high) / 2;
        hx_vector point = hx_vector_add(start, middle, path);
        bool inside = hx_scene_domain(scene, point) == domain;
        *(inside ? &low : &high) = middle;
        *(inside ? &before : &after) = point;
    }
    hx_surface_crossing crossing = {.share = (low + high) / 2};
    const hx_shape *shape = parting_shape(scene, before, after);
    if (shape && shape->kind == HX_SHAPE_IMAGE)
        crossing.normal = hx_image_normal(shape->image, into_box(scene, before), into_box(scene, after));
    if (hx_vector_length(crossing.normal) == 0)
        crossing.normal = probe_normal(scene, domain, hx_vector_add(start, crossing.share, path), path);
    return crossing;
}
