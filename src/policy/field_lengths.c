#include "policy/field_lengths.h"

#include "base/memory.h"
#include "geometry/scene.h"
#include "mesh/pattern.h"
#include "plan/conditions.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

static bool is_field(const hx_policy *policy, int species)
{
    return policy->choices->species[species].form == HX_FORM_FIELD;
}

static int domain_of(const hx_model *model, int species)
{
    return model->spatial->mappings[model->species[species].compartment].domain;
}

double hx_field_unknowns(const hx_policy *policy, double edge)
{
    const hx_spatial *spatial = policy->model->spatial;
    double cell = hx_spatial_depth(spatial) * pow(edge, spatial->dimensions), unknowns = 0;
    for (int d = 0; d < spatial->domain_count; d++) {
        double each = HX_ELEMENT_AS_UNKNOWNS;
        for (int s = 0; s < policy->model->species_count; s++)
            each += is_field(policy, s) && domain_of(policy->model, s) == d;
        unknowns += each * spatial->domains[d].size / cell *
                    (spatial->domains[d].membrane ? HX_PATCHES_A_FACE * edge : 1);
    }
    return unknowns;
}

double hx_field_depth(const hx_policy *policy)
{
    const hx_spatial *spatial = policy->model->spatial;
    double least = INFINITY;
    for (int s = 0; s < policy->model->species_count; s++) {
        const hx_domain *domain = is_field(policy, s) ? &spatial->domains[domain_of(policy->model, s)] : NULL;
        if (domain && !domain->membrane && domain->surface > 0)
            least = fmin(least, domain->size / domain->surface);
        for (int side = 0; domain && domain->membrane && side < 2; side++)
            if (domain->sides[side] != HX_NO_DOMAIN)
                least = fmin(least, spatial->domains[domain->sides[side]].size / domain->size);
    }
    return least;
}

static void want(hx_field_resolution *wanted, double edge, const char *reason, int symbol)
{
    if (!(edge > 0 && edge < wanted->edge))
        return;
    wanted->edge = edge;
    wanted->reason = reason;
    wanted->symbol = symbol;
}

/* A pattern is compared at pairs of points, a short way apart along each axis. */
typedef struct {
    double sum, squares, variation, along[3];
    int count;
} pattern_sums;

static void sample_pattern(const hx_spatial *spatial, hx_pattern *pattern, int symbol, int domain, int n,
                           pattern_sums *sums)
{
    static const double strides[3] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    hx_scene scene = hx_scene_whole(spatial, false);
    hx_vector point;
    for (int axis = 0; axis < 3; axis++)
        point.at[axis] = spatial->low[axis] +
                         fmod(0.5 + n * strides[axis], 1) * (spatial->high[axis] - spatial->low[axis]);
    if (domain != HX_NONE && hx_scene_domain(&scene, point) != domain)
        return;
    hx_pattern_move(pattern, point.at);
    double value = pattern->values[symbol], slope = 0;
    for (int axis = 0; axis < spatial->dimensions; axis++) {
        hx_vector other = point;
        double step = (spatial->high[axis] - spatial->low[axis]) / HX_PATTERN_STEPS;
        other.at[axis] += step;
        if (other.at[axis] > spatial->high[axis] ||
            (domain != HX_NONE && hx_scene_domain(&scene, other) != domain))
            continue;
        hx_pattern_move(pattern, other.at);
        slope = hypot(slope, (pattern->values[symbol] - value) / step);
        sums->along[axis] += fabs(pattern->values[symbol] - value) / step;
    }
    if (!isfinite(value) || !isfinite(slope))
        return;
    sums->count++;
    sums->sum += value;
    sums->squares += value * value;
    sums->variation += slope;
}

/* Its length is its variance over its range, over its mean slope. For a spot that is its volume over its
 * surface. */
static void resolve_pattern(const hx_policy *policy, int symbol, int domain, hx_field_resolution *wanted)
{
    hx_pattern pattern = hx_pattern_make(policy->network, &symbol, 1);
    pattern_sums sums = {0};
    double low = INFINITY, high = -INFINITY;
    for (int n = 0; n < HX_PATTERN_SAMPLES; n++) {
        int before = sums.count;
        sample_pattern(policy->model->spatial, &pattern, symbol, domain, n, &sums);
        low = sums.count > before ? fmin(low, pattern.values[symbol]) : low;
        high = sums.count > before ? fmax(high, pattern.values[symbol]) : high;
    }
    hx_pattern_free(&pattern);
    double edge = (sums.squares - sums.sum * sums.sum / sums.count) / (high - low) / sums.variation /
                  HX_CELLS_IN_PATTERN;
    want(wanted, edge, "the initial pattern of", symbol);
    for (int axis = 0; axis < 3; axis++)
        if (edge > 0 && sums.along[axis] > HX_LAYERED * (sums.along[0] + sums.along[1] + sums.along[2]))
            wanted->layers[axis] = fmin(wanted->layers[axis], edge);
}

static void resolve_species(const hx_policy *policy, int species, hx_field_resolution *wanted)
{
    const hx_model *model = policy->model;
    int symbol = model->species[species].symbol, domain = domain_of(model, species);
    double diffusion = policy->choices->species[species].diffusion;
    if (policy->network->patterned[symbol] && domain != HX_NONE)
        resolve_pattern(policy, symbol, model->spatial->domains[domain].membrane ? HX_NONE : domain, wanted);
    if (!is_field(policy, species))
        return;
    want(wanted,
         sqrt(diffusion * model->seconds_per_time / policy->forecast.turnover[species]) /
             HX_CELLS_IN_REACTION_LENGTH,
         "the distance between reactions of", symbol);
    HX_EACH_CONDITION(condition, model->spatial, species)
    {
        double speed = fabs(policy->network->initial_values[condition->symbol]) * condition->unit;
        if (condition->kind == HX_CONDITION_VELOCITY && !hx_condition_is_zero(policy->network, condition))
            want(wanted, fmax(diffusion / speed, 1e-12), "the flow of", symbol);
    }
}

bool hx_fields_stay_even(const hx_policy *policy)
{
    const hx_model *model = policy->model;
    const hx_network *network = policy->network;
    if (!hx_model_was_shaped(model) || policy->plan->solver != HX_SOLVER_PDE ||
        hx_has_boundary_flows(network))
        return false;
    for (int slot = 0; slot < model->symbol_count; slot++)
        if (network->patterned[slot] && (network->readers[slot].count > 0 || policy->supervised[slot]))
            return false;
    for (int s = 0, first = HX_NONE; s < model->species_count; s++) {
        first = first == HX_NONE ? domain_of(model, s) : first;
        if ((domain_of(model, s) != HX_NONE && domain_of(model, s) != first) ||
            network->patterned[model->species[s].symbol] || hx_needs_transport(network, policy->settings, s))
            return false;
    }
    return true;
}

hx_field_resolution hx_field_resolution_wanted(const hx_policy *policy)
{
    static const double cells_along[] = {0, HX_CELLS_ALONG_LINE, HX_CELLS_ALONG_PLANE, HX_CELLS_ALONG_SPACE};
    const hx_spatial *spatial = policy->model->spatial;
    double longest = 0;
    for (int axis = 0; axis < spatial->dimensions; axis++)
        longest = fmax(longest, spatial->high[axis] - spatial->low[axis]);
    int wide = 0;
    for (int axis = 0; axis < spatial->dimensions; axis++)
        wide += spatial->high[axis] - spatial->low[axis] > longest / HX_CELLS_ALONG_SPACE;
    bool even = hx_fields_stay_even(policy);
    hx_field_resolution wanted = {longest / (even ? HX_FEWEST_EVEN_CELLS : cells_along[wide]),
                                  "the box",
                                  HX_NONE,
                                  {INFINITY, INFINITY, INFINITY}};
    want(&wanted, hx_field_depth(policy) / HX_CELLS_IN_DEPTH, "the geometry", HX_NONE);
    for (int s = 0; s < policy->model->species_count && !even; s++)
        resolve_species(policy, s, &wanted);
    return wanted;
}
