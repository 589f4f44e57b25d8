#include "geometry/solid.h"

/* Rounding is monotonic, so the image of any point within the bounds lies within the result. */
static hx_bounds to_local(const hx_solid *solid, const hx_bounds *bounds)
{
    hx_bounds local;
    for (int row = 0; row < 3; row++) {
        double low = solid->to_local[row][3], high = low;
        for (int axis = 0; axis < 3; axis++) {
            double factor = solid->to_local[row][axis];
            low += factor * (factor < 0 ? bounds->high : bounds->low).at[axis];
            high += factor * (factor < 0 ? bounds->low : bounds->high).at[axis];
        }
        local.low.at[row] = low;
        local.high.at[row] = high;
    }
    return local;
}

/* `distance` is from the centre on each axis; `height` is z with its sign, which the cone needs. */
static bool primitive_holds(hx_solid_kind kind, const double distance[3], double height)
{
    double across = distance[0] * distance[0] + distance[1] * distance[1];
    if (distance[2] > 1)
        return false;
    switch (kind) {
    case HX_SOLID_SPHERE:
        return across + distance[2] * distance[2] <= 1;
    case HX_SOLID_CYLINDER:
        return across <= 1;
    case HX_SOLID_CONE:
        return 4 * across <= (1 - height) * (1 - height);
    default:
        return distance[0] <= 1 && distance[1] <= 1;
    }
}

static hx_cover primitive_cover(const hx_solid *solid, const hx_bounds *bounds)
{
    hx_bounds local = to_local(solid, bounds);
    double nearest[3], farthest[3];
    for (int axis = 0; axis < 3; axis++) {
        double low = local.low.at[axis], high = local.high.at[axis];
        nearest[axis] = low > 0 ? low : high < 0 ? -high : 0;
        farthest[axis] = -low > high ? -low : high;
    }
    if (!primitive_holds(solid->kind, nearest, local.low.at[2]))
        return HX_OUTSIDE;
    return primitive_holds(solid->kind, farthest, local.high.at[2]) ? HX_INSIDE : HX_PARTLY;
}

static hx_cover complement(hx_cover cover)
{
    return cover == HX_PARTLY ? cover : cover == HX_INSIDE ? HX_OUTSIDE : HX_INSIDE;
}

hx_cover hx_solid_cover(const hx_solid *solid, const hx_bounds *bounds)
{
    if (solid->kind < HX_SOLID_UNION)
        return primitive_cover(solid, bounds);
    hx_cover decisive = solid->kind == HX_SOLID_UNION ? HX_INSIDE : HX_OUTSIDE, result = complement(decisive);
    for (const hx_solid *child = solid + 1; child < solid + solid->nodes; child += child->nodes) {
        hx_cover cover = hx_solid_cover(child, bounds);
        if (solid->kind == HX_SOLID_DIFFERENCE && child > solid + 1)
            cover = complement(cover);
        if (cover == decisive)
            return cover;
        if (cover == HX_PARTLY)
            result = cover;
    }
    return result;
}
