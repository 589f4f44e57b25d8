#include "plan/hop_rates.h"

#include <math.h>
#include <stdlib.h>

/* In radii: the longest distance between the voxels of two sites that share an edge. */
static const double longest_edge = 7.5;

hx_link_geometry hx_link_geometry_make(const hx_grid *grid, int dimensions, double mobility)
{
    hx_link_geometry links = {dimensions, grid->kind != HX_LATTICE_FCC, .radius = grid->radius,
                              .per_diffusion = 1.5 / HX_NEIGHBOURS / (grid->radius * grid->radius * mobility),
                              .zigzag_links = 16 * mobility - 8};
    hx_grid unstretched = hx_grid_make(grid->kind, false, grid->size, grid->radius);
    for (int axis = 0; axis < 3; axis++)
        links.pitch[axis] = unstretched.extent[axis] / grid->size[axis];
    for (int n = 0; n < 4 * HX_NEIGHBOURS; n++) {
        int parity = n / HX_NEIGHBOURS, direction = n % HX_NEIGHBOURS;
        const int8_t *step = grid->stencil[parity][direction];
        hx_voxel voxel = {{0, parity & 1, parity >> 1}};
        double from[3], to[3];
        hx_grid_position(&unstretched, voxel, from);
        hx_grid_position(&unstretched, hx_grid_neighbour(grid, voxel, direction), to);
        for (int axis = 0; axis < 3; axis++)
            links.steps[parity][direction][axis] = to[axis] - from[axis];
        if (abs(step[0]) + abs(step[1]) + abs(step[2]) == 1)
            links.axes[parity][direction] = (int8_t)(step[0] + 2 * step[1] + 3 * step[2]);
    }
    return links;
}

/* Two rates in series. */
static double in_series(double one, double other)
{
    return one + other > 0 ? one * other / (one + other) : 0;
}

/* The links along y and z zigzag across their axis. Alone that goes nowhere. But a molecule can take a zig by
 * such a link and undo the zag by an even one, which adds to D across the axis. That much is taken from the
 * links across it, which always have enough. */
static void add_extra_diffusion(const hx_link_geometry *links, const double excess[3], hx_link_rates *rates)
{
    const double *pitch = links->pitch;
    double squared = links->radius * links->radius;
    rates->extra[2] = excess[2] / (pitch[2] * pitch[2]);
    double along_y = squared / 6 * in_series(2 * rates->extra[2], 6 * rates->even);
    rates->extra[1] = (excess[1] - along_y) / (pitch[1] * pitch[1]);
    double along_x =
        squared / 2 * in_series(2 * (rates->extra[1] + rates->extra[2]), links->zigzag_links * rates->even);
    rates->extra[0] = (excess[0] - along_x) / (pitch[0] * pitch[0]);
}

hx_link_rates hx_link_rates_of(const hx_link_geometry *links, const hx_motion *motion)
{
    const double *diffusion = motion->diffusion;
    double least = diffusion[0], excess[3] = {0};
    for (int axis = 1; axis < links->dimensions; axis++)
        least = diffusion[axis] < least ? diffusion[axis] : least;
    hx_link_rates rates = {.even = least * links->per_diffusion};
    for (int axis = 0; axis < links->dimensions; axis++) {
        excess[axis] = diffusion[axis] - least;
        if (motion->velocity[axis] == 0)
            continue;
        /* The links share the drift along an axis as they share the diffusion. */
        double share = diffusion[axis] > 0 ? least / diffusion[axis] : !links->has_axis_links;
        rates.even_drift[axis] = share * motion->velocity[axis] * links->per_diffusion;
        rates.extra_drift[axis] = (1 - share) * motion->velocity[axis] / links->pitch[axis];
    }
    if (excess[0] + excess[1] + excess[2] > 0)
        add_extra_diffusion(links, excess, &rates);
    return rates;
}

static double length_of(const double speeds[3])
{
    return sqrt(speeds[0] * speeds[0] + speeds[1] * speeds[1] + speeds[2] * speeds[2]);
}

double hx_pace_in_volume(const hx_link_geometry *links, const hx_interval diffusion[3],
                         const double speeds[3], bool isotropic)
{
    double least = INFINITY, diffusive = 0,
           advective = 2 * links->radius * length_of(speeds) * links->per_diffusion;
    for (int axis = 0; axis < links->dimensions; axis++)
        least = fmin(least, diffusion[axis].low);
    double even_drift = advective;
    for (int axis = 0; axis < links->dimensions; axis++) {
        double pitch = links->pitch[axis], along = fmax(1 / (pitch * pitch), links->per_diffusion);
        double most = diffusion[axis].high;
        diffusive = fmax(diffusive, isotropic ? most * links->per_diffusion
                                              : least * links->per_diffusion + (most - least) * along);
        if (!isotropic || least == 0)
            advective = fmax(advective, even_drift + speeds[axis] / pitch);
    }
    return hx_hop_along(diffusive, advective) / links->per_diffusion;
}

double hx_pace_on_membrane(const hx_link_geometry *links, double diffusion, const double speeds[3])
{
    return hx_hop_along(diffusion, longest_edge * links->radius * length_of(speeds));
}
