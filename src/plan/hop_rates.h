/* The rates of single hops that give a diffusion coefficient on each axis, and a velocity.
 *
 * A link between two voxels has a diffusive rate w, which is the same both ways, and an advective rate u,
 * which changes sign. The hop has the rate w + u / 2, so that the net rate is u. Where that would make the
 * hop back negative, the two are u and 0, which adds diffusion along the flow. */
#ifndef HX_PLAN_HOP_RATES_H
#define HX_PLAN_HOP_RATES_H

#include "geometry/grid.h"
#include "model/interval.h"

/* At one place and time, in metres and the model's unit of time. */
typedef struct {
    double diffusion[3], velocity[3];
} hx_motion;

/* What the rates depend on in a grid. */
typedef struct {
    int dimensions;
    bool has_axis_links; /* a step of one index along any one axis leads to a neighbour */
    double pitch[3];     /* m */
    double radius;
    double per_diffusion;              /* the rate of one link over D, where D is isotropic; 1/m^2 */
    double zigzag_links;               /* how many of a voxel's links go half a pitch along x, on average */
    double steps[4][HX_NEIGHBOURS][3]; /* m, by parity and direction */
    int8_t axes[4][HX_NEIGHBOURS]; /* 1 + the axis of a step that changes one index, with its sign; or 0 */
} hx_link_geometry;

/* `mobility` is that of hx_geometry_slab_mobility(). */
hx_link_geometry hx_link_geometry_make(const hx_grid *grid, int dimensions, double mobility);

/* A motion as rates: a part that all twelve links carry, and the rest, which those along an axis do. */
typedef struct {
    double even, extra[3];
    double even_drift[3]; /* per metre of a link's step */
    double extra_drift[3];
} hx_link_rates;

hx_link_rates hx_link_rates_of(const hx_link_geometry *links, const hx_motion *motion);

typedef struct {
    double diffusive, advective;
} hx_link_rate;

static inline hx_link_rate hx_link_rate_of(const hx_link_geometry *links, const hx_link_rates *rates,
                                           int parity, int direction)
{
    const double *step = links->steps[parity][direction], *drift = rates->even_drift;
    hx_link_rate rate = {rates->even, drift[0] * step[0] + drift[1] * step[1] + drift[2] * step[2]};
    int axis = (int)links->axes[parity][direction];
    if (axis != 0) {
        rate.diffusive += rates->extra[(axis < 0 ? -axis : axis) - 1];
        rate.advective += axis < 0 ? -rates->extra_drift[-axis - 1] : rates->extra_drift[axis - 1];
    }
    return rate;
}

/* May be negative, which stands for 0. */
static inline double hx_hop_along(double diffusive, double advective)
{
    return advective > 2 * diffusive ? advective : diffusive + advective / 2;
}

/* The pace is the isotropic D at which every hop is as frequent as the most frequent one of any motion within
 * these bounds. `speeds` bounds the size of the velocity on each axis. */
double hx_pace_in_volume(const hx_link_geometry *links, const hx_interval diffusion[3],
                         const double speeds[3], bool isotropic);
double hx_pace_on_membrane(const hx_link_geometry *links, double diffusion, const double speeds[3]);

#endif
