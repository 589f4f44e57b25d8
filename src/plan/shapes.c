/* The lattice of a model with a geometry. */
#include "plan/stock.h"

#include "base/memory.h"
#include "geometry/geometry.h"

#include <math.h>
#include <stdlib.h>

/* Voxels in the box: the radius is refined up to the first for dilution, and up to the second for room. */
#define ORDINARY_VOXELS 4e6
#define MANY_VOXELS 3e7
/* Shares of the voxels or sites: wanted on a membrane, borne anywhere, and borne in a pattern's densest spot.
 */
#define DILUTE_MEMBRANE 0.05
#define BEARABLE 0.15
#define BEARABLE_SPOT 0.3

static double box_extent(const hx_spatial *spatial, double extent[3])
{
    for (int axis = 0; axis < 3; axis++)
        extent[axis] = spatial->high[axis] - spatial->low[axis];
    return extent[0] * extent[1] * extent[2];
}

static double finest_radius(const hx_model *model, double voxels)
{
    double extent[3];
    double ordinary = cbrt(box_extent(model->spatial, extent) / voxels / hx_voxel_volume(1));
    return fmin(ordinary, hx_geometry_coarsest_radius(model));
}

static double places_in(const hx_domain *domain, double radius)
{
    return domain->size / (domain->membrane ? 2 * sqrt(3) * radius * radius : hx_voxel_volume(radius));
}

/* By domain, two amounts: the peak, and what it would hold at the density of the patterns' densest spots. */
static double (*domain_amounts(const hx_draft *draft))[2]
{
    const hx_model *model = draft->model;
    double(*amounts)[2] = hx_allocate((size_t)model->spatial->domain_count, sizeof *amounts);
    int *domains = hx_allocate((size_t)model->compartment_count, sizeof *domains);
    for (int c = 0; c < model->compartment_count; c++)
        domains[c] = model->spatial->mappings[c].domain;
    for (int d = 0; d < model->spatial->domain_count; d++)
        amounts[d][0] = hx_stock_in(draft, domains, d);
    free(domains);
    for (int s = 0; s < model->species_count; s++) {
        if (!hx_draft_places(draft, s))
            continue;
        double *amount = amounts[model->spatial->mappings[model->species[s].compartment].domain];
        double mean = draft->network->initial_values[model->species[s].symbol];

        amount[1] += mean > 0 ? draft->demand.initial[s] * fmax(draft->network->densest[s] / mean, 1) : 0;
    }
    return amounts;
}

/* For each molecule in a unit of amount: to be dilute, or just to bear them. */
static double places_needed(const hx_domain *domain, const double amounts[2], bool ample)
{
    double share = !ample ? BEARABLE : domain->membrane ? DILUTE_MEMBRANE : HX_DILUTE;
    return fmax(amounts[0] / share, amounts[1] / BEARABLE_SPOT);
}

double hx_draft_capacity(const hx_draft *draft, bool ample)
{
    const hx_spatial *spatial = draft->model->spatial;
    double(*amounts)[2] = domain_amounts(draft);
    double capacity = INFINITY, radius = finest_radius(draft->model, ample ? ORDINARY_VOXELS : MANY_VOXELS);
    for (int d = 0; d < spatial->domain_count; d++) {
        double places = places_in(&spatial->domains[d], radius);
        if (places > 0)
            capacity = fmin(capacity, places / places_needed(&spatial->domains[d], amounts[d], ample));
    }
    free(amounts);
    return capacity;
}

/* The coarsest radius at which no domain is fuller than it should be, or than it can bear. */
static double dilute_radius(const hx_draft *draft, bool ample)
{
    const hx_spatial *spatial = draft->model->spatial;
    double(*amounts)[2] = domain_amounts(draft);
    double radius = INFINITY;
    for (int d = 0; d < spatial->domain_count; d++) {
        const hx_domain *domain = &spatial->domains[d];
        double needed = places_needed(domain, amounts[d], ample) * draft->plan->molecules_per_amount;
        if (domain->size > 0)
            radius = fmin(radius, pow(places_in(domain, 1) / needed, domain->membrane ? 1.0 / 2 : 1.0 / 3));
    }
    free(amounts);
    return radius;
}

static double choose_radius(const hx_draft *draft, hx_lattice_kind kind)
{
    double coarsest = hx_geometry_coarsest_radius(draft->model);
    double dilute = fmax(dilute_radius(draft, true),
                         fmin(finest_radius(draft->model, ORDINARY_VOXELS), dilute_radius(draft, false)));
    double radius = hx_geometry_tune_radius(draft->model, kind, fmin(coarsest, dilute));
    hx_notes_add(draft->notes, "the voxel radius is %.3g nm, the coarsest that %s (--radius sets it)",
                 radius * 1e9, dilute < coarsest ? "leaves room for the molecules" : "resolves the geometry");
    return radius;
}

bool hx_draft_shapes(hx_draft *draft)
{
    const hx_settings *settings = draft->settings;
    const hx_model *model = draft->model;
    hx_lattice_kind kind = settings->lattice ? settings->lattice : HX_LATTICE_HCP;
    int32_t size[3] = {settings->size[0], settings->size[1], settings->size[2]};
    double extent[3], volume = box_extent(model->spatial, extent), radius = settings->radius;
    if (fabs(draft->volume / volume - 1) > 0.05)
        return hx_fail(draft->error, HX_USAGE,
                       "the model's geometry fixes the volume at %.4g fL, so it cannot be %.4g fL; give "
                       "--radius or --size alone, and --molecules for other counts",
                       volume * 1e18, draft->volume * 1e18);
    if (size[0] % 2 || size[1] % 2 || size[2] % 2)
        return hx_fail(draft->error, HX_USAGE, "the sides of --size must be even");
    if (!radius)
        radius = size[0] ? cbrt(volume / ((double)size[0] * size[1] * size[2] * hx_voxel_volume(1)))
                         : choose_radius(draft, kind);
    if (!hx_draft_check_sides(draft, extent, radius))
        return false;
    hx_grid grid = hx_geometry_grid(model->spatial, kind, settings->boundary == HX_BOUNDARY_PERIODIC, radius,
                                    size[0] ? size : NULL);
    draft->plan->space = hx_geometry_space(model, &grid, draft->plan->compartment_regions);
    return true;
}
