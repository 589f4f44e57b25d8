#include "policy/thinning.h"

#include "base/buffer.h"
#include "policy/abundances.h"
#include "policy/evenness.h"
#include "policy/shapes.h"
#include "policy/tuning.h"

#include <math.h>

/* Hops a time unit, for a coefficient of 1 m^2/s. */
static double hop_rate(const hx_policy *policy, double scale)
{
    double radius = hx_roomy_radius(policy, scale);
    return 1.5 * policy->model->seconds_per_time / (radius * radius);
}

/* The censuses a time unit that a species on the lattice asks for, if a law that is not elementary changes
 * it. */
static double census_rate(const hx_policy *policy, int species)
{
    const hx_channel_list *writers = &policy->network->writers[species];
    double decay = 0;
    bool needed = false;
    for (int n = 0; n < writers->count && hx_is_placed(policy, species); n++) {
        const hx_channel *channel = &policy->network->channels[writers->items[n]];
        needed |= !channel->elementary;
        if (channel->elementary && hx_channel_order(channel) == 1 && hx_channel_change(channel, species) < 0)
            decay += hx_channel_constant(policy->network, channel);
    }
    return needed ? fmax(policy->forecast.turnover[species], decay) / HX_LOOSE_TURNOVER : 0;
}

static double seconds_at(const hx_policy *policy, double scale)
{
    double molecules = 0, moving = 0, fastest = 0, censuses = 0, firings = 0;
    for (int s = 0; s < policy->model->species_count; s++) {
        if (!hx_is_placed(policy, s))
            continue;
        double diffusion = hx_expected_diffusion(policy, s), count = policy->forecast.mean[s] * scale;
        molecules += count;
        moving += diffusion * count;
        fastest = fmax(fastest, diffusion);
        censuses = fmax(censuses, census_rate(policy, s));
    }
    for (int c = 0; c < policy->network->channel_count; c++)
        firings += policy->forecast.extent[c] * scale;
    double hopping = (moving * HX_HOP_COST + fastest * HX_SWEEP_COST) * hop_rate(policy, scale);
    /* Molecules are counted again only if they have moved. */
    double counting = censuses * HX_TIME_CENSUS + fmin(censuses, fastest * hop_rate(policy, scale)) *
                                                      molecules * HX_CENSUS_HOPS * HX_HOP_COST;
    return (hopping + counting) * policy->settings->end_time + firings * HX_FIRING_COST;
}

static double counted_amount(const hx_policy *policy)
{
    double total = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        total += policy->network->roles[s] == HX_ROLE_MOLECULES ? policy->forecast.peak[s] : 0;
    return total;
}

bool hx_shaped_model_is_slow(const hx_policy *policy)
{
    return seconds_at(policy, policy->model->molecules_per_amount) > HX_SECONDS_LITERAL_IN_SHAPE;
}

static bool can_be_literal(const hx_policy *policy)
{
    double scale = policy->model->molecules_per_amount, counted = counted_amount(policy) * scale;
    return counted == 0 || ((counted >= 1 || scale == 1) && counted <= HX_MOST_IN_POOLS &&
                            hx_particles_below(policy, INFINITY) * scale <= HX_MOST_LITERAL_IN_GEOMETRY &&
                            scale <= hx_geometry_capacity(policy, false) && !hx_shaped_model_is_slow(policy));
}

/* The nearest scale at which the scarcest species that matters starts with whole molecules. */
static double with_whole_start(const hx_policy *policy, double scale)
{
    double least = INFINITY;
    for (int s = 0; s < policy->model->species_count; s++)
        if (hx_start_matters(policy, s) && policy->forecast.initial[s] * scale >= 0.75)
            least = fmin(least, policy->forecast.initial[s]);
    return isinf(least) ? scale : round(least * scale) / least;
}

static double affordable_scale(const hx_policy *policy)
{
    double literal = policy->model->molecules_per_amount, counted = counted_amount(policy);
    if (can_be_literal(policy))
        return literal;
    double placed = hx_particles_below(policy, INFINITY), total = placed > 0 ? placed : counted;
    double scale =
        fmin(fmin(HX_MOST_CHOSEN / total, HX_MOST_IN_POOLS / counted), hx_geometry_capacity(policy, true));
    scale = counted * literal < 1 ? scale : fmin(scale, literal);
    double least = fmin(scale, HX_FEWEST_CHOSEN / total);
    while (scale > least && seconds_at(policy, scale) > HX_SECONDS_IN_SHAPE)
        scale = fmax(0.95 * scale, least);
    return scale == literal ? scale : with_whole_start(policy, scale);
}

/* A pool would take all the molecules that can be afforded. */
static void set_pools_aside(hx_policy *policy)
{
    double pool = hx_least_pool(policy);
    hx_buffer names = {0};
    int count = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->forecast.peak[s] >= pool && hx_is_placed(policy, s) && !hx_must_be_particles(policy, s)) {
            policy->species[s].mixed = true;
            hx_list_species(policy->model, s, count++, &names);
        }
    if (count)
        hx_notes_add(policy->notes,
                     "pools, which the other species hardly deplete, are kept off the lattice: %s "
                     "(--molecules keeps them on it)",
                     names.bytes);
    hx_buffer_free(&names);
}

static bool is_read_nonlinearly(const hx_policy *policy, int species)
{
    const hx_channel_list *readers = &policy->network->readers[policy->model->species[species].symbol];
    for (int n = 0; n < readers->count; n++) {
        const hx_channel *channel = &policy->network->channels[readers->items[n]];
        if (!channel->linear && !channel->elementary)
            return true;
    }
    return false;
}

/* Noise in a species changes the mean rate of a law that is not linear in it, and so does a rounded start. */
static void warn_of_scarce_species(const hx_policy *policy, double scale)
{
    hx_buffer names = {0};
    int count = 0;
    for (int s = 0; s < policy->model->species_count; s++) {
        double peak = policy->forecast.peak[s] * scale, start = policy->forecast.initial[s] * scale;
        bool scarce = policy->network->roles[s] == HX_ROLE_MOLECULES && peak > 0 &&
                      ((peak < HX_SCANT_START && is_read_nonlinearly(policy, s)) ||
                       (hx_start_matters(policy, s) && fabs(round(start) / start - 1) > HX_SMALL_START));
        if (scarce)
            hx_list_species(policy->model, s, count++, &names);
    }
    if (count)
        hx_notes_warn(policy->notes,
                      "thinning leaves too few molecules of %s, so even the mean of many runs may depart "
                      "from the model; "
                      "raise --molecules, or compare with --solver ode",
                      names.bytes);
    hx_buffer_free(&names);
}

void hx_thin_shaped_model(hx_policy *policy)
{
    if (can_be_literal(policy))
        return;
    double literal = policy->model->molecules_per_amount, counted = counted_amount(policy);
    double all = hx_particles_below(policy, INFINITY);
    set_pools_aside(policy);
    double scale = policy->choices->molecules_per_amount = affordable_scale(policy);
    if (scale != literal)
        hx_notes_add(policy->notes,
                     "the shapes would hold %.3g molecules, too %s; the kinetics are kept with about %.3g, "
                     "so the noise is "
                     "not the cell's (--molecules sets the number)",
                     (all > 0 ? all : counted) * literal,
                     scale > literal ? "few to simulate" : "many for a quick run",
                     (all > 0 ? all : counted) * scale);
    if (scale < literal)
        warn_of_scarce_species(policy, scale);
}
