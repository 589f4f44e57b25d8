#include "policy/shapes.h"

#include "base/memory.h"
#include "geometry/geometry.h"
#include "policy/abundances.h"
#include "policy/evenness.h"
#include "policy/transport.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const hx_resolution resolution = {HX_RADII_OF_DEPTH, HX_VOXELS_ALONG_BOX, HX_VOXELS_ACROSS_SLAB,
                                         HX_MOST_VOXELS,    HX_MOST_SURFACE,     HX_FINEST_TUNING,
                                         HX_GOOD_FIT,       HX_MOST_SURVEYS};

bool hx_check_sides(hx_policy *policy, const double extent[3], double radius)
{
    double longest = fmax(extent[0], fmax(extent[1], extent[2]));
    double voxels = extent[0] * extent[1] * extent[2] / hx_voxel_volume(radius);
    if (longest / radius <= HX_MOST_ON_AXIS && voxels <= 1e15)
        return true;
    return hx_fail(policy->error, HX_REFUSED,
                   "a radius of %.3g nm makes a lattice of %.3g voxels, %.3g um long, which is beyond the "
                   "limit; raise --radius or lower --volume",
                   radius * 1e9, voxels, longest * 1e6);
}

/* With intrinsic rates or crowders the radius is that of the molecules, and exclusion is physical. Otherwise
 * it is only a resolution, which must not limit a cluster. */
int hx_site_capacity(const hx_policy *policy)
{
    const hx_spatial *spatial = policy->model->spatial;
    bool has_membrane = false;
    for (int d = 0; spatial && d < spatial->domain_count; d++)
        has_membrane |= spatial->domains[d].membrane;
    bool physical = policy->settings->rates == HX_RATES_INTRINSIC || policy->settings->crowding > 0;
    return has_membrane && !physical ? HX_MOST_ON_SITE : 1;
}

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
    return fmin(ordinary, hx_geometry_coarsest_radius(model, &resolution));
}

static double places_in(const hx_domain *domain, double radius)
{
    return domain->size / (domain->membrane ? 2 * sqrt(3) * radius * radius : hx_voxel_volume(radius));
}

/* What a domain has to hold, as amounts. */
typedef struct {
    double peak, mean;
    double densest; /* at the density of the patterns' densest spots */
    bool collides;  /* two of its molecules may react with one another */
} load;

static int domain_of(const hx_model *model, int species)
{
    return model->spatial->mappings[model->species[species].compartment].domain;
}

static void mark_collisions(const hx_policy *policy, load *loads)
{
    for (int c = 0; c < policy->network->channel_count; c++) {
        const hx_channel *channel = &policy->network->channels[c];
        if (!channel->elementary || channel->take_count == 0)
            continue;
        const hx_term *first = channel->takes, *last = first + channel->take_count - 1;
        int domain = domain_of(policy->model, first->species);
        if (domain != HX_NONE && domain == domain_of(policy->model, last->species))
            loads[domain].collides |= first != last || first->amount > 1;
    }
}

/* By domain; the caller frees them. */
static load *domain_loads(const hx_policy *policy)
{
    const hx_model *model = policy->model;
    load *loads = hx_allocate((size_t)model->spatial->domain_count, sizeof *loads);
    int *domains = hx_allocate((size_t)model->compartment_count, sizeof *domains);
    for (int c = 0; c < model->compartment_count; c++)
        domains[c] = model->spatial->mappings[c].domain;
    for (int d = 0; d < model->spatial->domain_count; d++)
        loads[d].peak = hx_particles_in(policy, domains, d);
    free(domains);
    for (int s = 0; s < model->species_count; s++) {
        if (!hx_is_placed(policy, s))
            continue;
        load *own = &loads[domain_of(model, s)];
        double even = policy->network->initial_values[model->species[s].symbol];
        own->mean += policy->forecast.mean[s];
        own->densest +=
            even > 0 ? policy->forecast.initial[s] * fmax(policy->network->densest[s] / even, 1) : 0;
    }
    mark_collisions(policy, loads);
    return loads;
}

/* For each molecule in a unit of amount: to be dilute, or just to bear them. */
static double places_needed(const hx_policy *policy, const hx_domain *domain, const load *held, bool ample)
{
    /* Collisions on a membrane need neighbours that are mostly vacant, whatever a site holds. */
    if (domain->membrane && hx_site_capacity(policy) > 1 && !held->collides)
        return fmax(held->peak / HX_SHARED_MEMBRANE, held->densest / HX_SHARED_SPOT);
    double spot = held->densest / HX_BEARABLE_SPOT;
    if (!ample || domain->membrane)
        return fmax(held->peak / (ample ? HX_DILUTE_MEMBRANE : HX_BEARABLE), spot);
    return fmax(fmax(fmin(held->mean, held->peak) / HX_DILUTE, held->peak / HX_DILUTE_AT_PEAK), spot);
}

double hx_geometry_capacity(const hx_policy *policy, bool ample)
{
    const hx_spatial *spatial = policy->model->spatial;
    load *loads = domain_loads(policy);
    double capacity = INFINITY,
           radius = finest_radius(policy->model, ample ? HX_ORDINARY_VOXELS : HX_MANY_VOXELS);
    for (int d = 0; d < spatial->domain_count; d++) {
        double places = places_in(&spatial->domains[d], radius);
        if (places > 0)
            capacity = fmin(capacity, places / places_needed(policy, &spatial->domains[d], &loads[d], ample));
    }
    free(loads);
    return capacity;
}

bool hx_geometry_holds_particles(const hx_policy *policy)
{
    double scale = policy->choices->molecules_per_amount;
    return hx_particles_below(policy, INFINITY) * scale <= HX_MOST_LITERAL_IN_GEOMETRY &&
           scale <= hx_geometry_capacity(policy, false);
}

/* The coarsest radius at which no domain is fuller than it should be, or than it can bear. */
static double dilute_radius(const hx_policy *policy, double scale, bool ample)
{
    const hx_spatial *spatial = policy->model->spatial;
    load *loads = domain_loads(policy);
    double radius = INFINITY;
    for (int d = 0; d < spatial->domain_count; d++) {
        const hx_domain *domain = &spatial->domains[d];
        double needed = places_needed(policy, domain, &loads[d], ample) * scale;
        if (domain->size > 0)
            radius = fmin(radius, pow(places_in(domain, 1) / needed, domain->membrane ? 1.0 / 2 : 1.0 / 3));
    }
    free(loads);
    return radius;
}

double hx_roomy_radius(const hx_policy *policy, double scale)
{
    double bearable =
        fmin(finest_radius(policy->model, HX_ORDINARY_VOXELS), dilute_radius(policy, scale, false));
    return fmin(fmax(dilute_radius(policy, scale, true), bearable),
                hx_geometry_coarsest_radius(policy->model, &resolution));
}

/* Flat faces can fall between two layers of voxels at every radius that tuning tries. The user who gave the
 * shapes expects their volumes, so finer ranges are tried too. */
static double tuned_radius(const hx_model *model, hx_lattice_kind kind, double coarsest)
{
    double extent[3], voxels = box_extent(model->spatial, extent) / hx_voxel_volume(coarsest);
    hx_resolution wanted = resolution;
    wanted.most_surveys = (int)fmin(HX_MOST_SURVEYS, fmax(2, HX_MOST_SURVEYED / voxels));
    double radius = hx_geometry_tune_radius(model, &wanted, kind, coarsest);
    while (hx_model_was_shaped(model) && coarsest > finest_radius(model, HX_ORDINARY_VOXELS) &&
           hx_geometry_volume_misfit(model, kind, radius) > HX_FAIR_FIT) {
        coarsest *= HX_FINEST_TUNING;
        radius = hx_geometry_tune_radius(model, &wanted, kind, coarsest);
    }
    return radius;
}

static double hopping_seconds(const hx_policy *policy, double radius)
{
    double moving = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        moving += hx_is_placed(policy, s) ? hx_expected_diffusion(policy, s) * policy->forecast.mean[s] : 0;
    return moving * policy->choices->molecules_per_amount * 1.5 / (radius * radius) *
           policy->model->seconds_per_time * policy->settings->end_time * HX_HOP_COST;
}

/* Whether walls and exclusion together slow diffusion by no more than they may in any volume that has
 * molecules, and the membranes are as dilute as ever. */
static bool slows_little(const hx_policy *policy, const load *loads, double radius)
{
    const hx_spatial *spatial = policy->model->spatial;
    for (int d = 0; d < spatial->domain_count; d++) {
        const hx_domain *domain = &spatial->domains[d];
        double needed =
            places_needed(policy, domain, &loads[d], true) * policy->choices->molecules_per_amount;
        if (domain->size <= 0 || needed == 0)
            continue;
        double spot = loads[d].densest / HX_BEARABLE_SPOT * policy->choices->molecules_per_amount;
        double walls = HX_WALL_SLOWING * radius * domain->surface / domain->size;
        double share = fmax(fmin(HX_MOST_SLOWING - walls, HX_FULLEST_DILUTE), HX_DILUTE);
        if (fmax(needed * (domain->membrane ? 1 : HX_DILUTE / share), spot) > places_in(domain, radius))
            return false;
    }
    return true;
}

/* A long run may spend on exclusion the error that its walls leave unused. */
static double economical_radius(const hx_policy *policy, double radius, double coarsest)
{
    load *loads = domain_loads(policy);
    while (radius * HX_RADIUS_GROWTH <= coarsest &&
           hopping_seconds(policy, radius) > HX_SECONDS_FOR_DILUTION &&
           slows_little(policy, loads, radius * HX_RADIUS_GROWTH))
        radius *= HX_RADIUS_GROWTH;
    free(loads);
    return radius;
}

/* A geometry without species is only looked at, so it need not be resolved at great cost. */
static double bare_radius(const hx_model *model)
{
    hx_resolution wanted = resolution;
    wanted.most_surface = HX_MOST_BARE_SURFACE;
    return hx_geometry_coarsest_radius(model, &wanted);
}

static double choose_radius(const hx_policy *policy, hx_lattice_kind kind)
{
    double coarsest = hx_geometry_coarsest_radius(policy->model, &resolution);
    double dilute =
        policy->model->species_count == 0
            ? bare_radius(policy->model)
            : economical_radius(policy, hx_roomy_radius(policy, policy->choices->molecules_per_amount),
                                coarsest);
    double drift = fmax(hx_drift_radius(policy), finest_radius(policy->model, HX_ORDINARY_VOXELS));
    double cells = policy->field_edge > 0 ? policy->field_edge / HX_RADII_ACROSS_CELL : INFINITY;
    double radius = tuned_radius(policy->model, kind, fmin(fmin(drift, dilute), cells));
    hx_notes_add(policy->notes, "the voxel radius is %.3g nm, the coarsest that %s (--radius sets it)",
                 radius * 1e9,
                 cells < fmin(drift, fmin(dilute, coarsest)) ? "resolves the fields"
                 : drift < fmin(dilute, coarsest)            ? "follows the flow"
                 : dilute < coarsest                         ? "leaves room for the molecules"
                                                             : "resolves the geometry");
    return radius;
}

bool hx_choose_grid(hx_policy *policy)
{
    const hx_settings *settings = policy->settings;
    const hx_model *model = policy->model;
    hx_lattice_kind kind = settings->lattice ? settings->lattice : HX_LATTICE_HCP;
    int32_t size[3] = {settings->size[0], settings->size[1], settings->size[2]};
    double extent[3], volume = box_extent(model->spatial, extent), radius = settings->radius;
    if (fabs(policy->volume / volume - 1) > 0.05)
        return hx_fail(policy->error, HX_USAGE,
                       "the model's geometry fixes the volume at %.4g fL, so it cannot be %.4g fL; give "
                       "--radius or --size alone, and --molecules for other counts",
                       volume * 1e18, policy->volume * 1e18);
    if (size[0] % 2 || size[1] % 2 || size[2] % 2)
        return hx_fail(policy->error, HX_USAGE, "the sides of --size must be even");
    if (!radius)
        radius = size[0] ? cbrt(volume / ((double)size[0] * size[1] * size[2] * hx_voxel_volume(1)))
                         : choose_radius(policy, kind);
    if (!hx_check_sides(policy, extent, radius))
        return false;
    hx_grid grid = hx_geometry_grid(model->spatial, kind, settings->boundary == HX_BOUNDARY_PERIODIC, radius,
                                    size[0] ? size : NULL);
    policy->choices->radius = radius;
    memcpy(policy->choices->size, grid.size, sizeof grid.size);
    return true;
}
