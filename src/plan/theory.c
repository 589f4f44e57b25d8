#include "plan/theory.h"

#include "geometry/geometry.h"

#include <math.h>

/* k_D / (D r) for a volume molecule against one site of a membrane, measured on a sphere. A site is met
 * from one voxel on its near side, and from about three on the far side. */
#define NEAR_LIMIT 4.3
#define FAR_LIMIT 7.3
/* How much of the site's own diffusion coefficient adds to D, though it moves in two dimensions only. */
#define SITE_MOTION 0.8

/* The diffusion coefficient that the attempts of a species stand for. */
static double pace_of(const hx_plan *plan, int species)
{
    return fmax(plan->species[species].pace, plan->species[species].diffusion);
}

/* The share of their attempts that two species need in order to diffuse. It scales their diffusion limit. */
static double mobility(const hx_plan *plan, int a, int b)
{
    double pace = pace_of(plan, a) + pace_of(plan, b);
    return pace > 0 ? (plan->species[a].diffusion + plan->species[b].diffusion) / pace : 1;
}

double hx_hop_rate(const hx_plan_builder *builder, int species)
{
    const hx_space *space = &builder->plan->space;
    const hx_region *region = &space->regions[builder->regions[species]];
    double diffusion = pace_of(builder->plan, species) * builder->model->seconds_per_time;
    if (builder->model->spatial && !region->membrane)
        diffusion /= hx_geometry_slab_mobility(builder->model->spatial, &space->grid);
    return diffusion *
           (region->membrane ? region->fastest_hop : 1.5 / (space->grid.radius * space->grid.radius));
}

static bool gives_both_back(const hx_channel *channel)
{
    for (int n = 0; n < channel->take_count; n++)
        if (hx_channel_change(channel, channel->takes[n].species) < 0)
            return false;
    return true;
}

bool hx_encounter_is_flat(const hx_plan_builder *builder, const hx_rule *rule)
{
    return rule->kind == HX_RULE_COLLISION && builder->plan->space.regions[rule->region].membrane &&
           builder->regions[rule->reactants[1]] == rule->region;
}

static void within_volume(const hx_plan_builder *builder, const hx_rule *rule, hx_encounter *encounter)
{
    const hx_region *region = &builder->plan->space.regions[rule->region];
    int a = rule->reactants[0], b = rule->reactants[1];
    double hops = hx_hop_rate(builder, a) + (a == b ? 0 : hx_hop_rate(builder, b));
    encounter->meetings = hops * region->contact / (double)region->voxels;
    encounter->limit = HX_VOLUME_LIMIT * mobility(builder->plan, a, b);
}

/* In two dimensions the limit falls with the logarithm of the distance L over which depletion is
 * screened: k_D = 2 pi D / ln(L / 2r). L is taken as the radius of the area that one partner has. */
static void within_membrane(const hx_plan_builder *builder, const hx_rule *rule, hx_encounter *encounter)
{
    const hx_plan *plan = builder->plan;
    const hx_region *region = &plan->space.regions[rule->region];
    int a = rule->reactants[0], b = rule->reactants[1];
    double diffusion = pace_of(plan, a) + (a == b ? 0 : pace_of(plan, b));
    encounter->meetings = diffusion * builder->model->seconds_per_time * region->contact / region->size;
    double partners = fmax(fmax(plan->peak_counts[a], plan->peak_counts[b]), 1);
    double screening = sqrt(region->size / (M_PI * partners)) / (2 * plan->space.grid.radius);
    encounter->limit = 2 * M_PI / fmax(log(screening), 0.5) / region->contact * mobility(plan, a, b);
}

static double site_limit(const hx_plan_builder *builder, const hx_rule *rule)
{
    const hx_space *space = &builder->plan->space;
    int site = rule->reactants[0], mover = rule->reactants[1];
    int near = space->spatial->domains[space->regions[rule->region].domain].sides[0];
    double limit = space->regions[builder->regions[mover]].domain == near ? NEAR_LIMIT : FAR_LIMIT;
    double own = builder->plan->species[mover].diffusion;
    double motion = own > 0 ? 1 + SITE_MOTION * builder->plan->species[site].diffusion / own : 1;
    /* At p = 1 the intrinsic rate is v / (12 tau) = D r / sqrt(2). */
    return limit * motion * sqrt(2) * mobility(builder->plan, mover, mover);
}

/* A volume molecule takes each link at a twelfth of its hops. */
static void at_membrane(const hx_plan_builder *builder, const hx_rule *rule, hx_encounter *encounter)
{
    const hx_region *regions = builder->plan->space.regions;
    int mover = rule->reactants[rule->reactant_count - 1];
    encounter->meetings =
        hx_hop_rate(builder, mover) / HX_NEIGHBOURS / (double)regions[builder->regions[mover]].voxels;
    if (rule->kind == HX_RULE_CROSSING) {
        encounter->meetings *= regions[rule->region].size / regions[rule->region].largest_link;
        encounter->limit = INFINITY;
    } else {
        encounter->limit = site_limit(builder, rule);
    }
}

hx_encounter hx_encounter_of(const hx_plan_builder *builder, int channel)
{
    const hx_rule *rule = &builder->rules[channel].rule;
    hx_encounter encounter = {0};
    if (!builder->plan->space.regions[rule->region].membrane)
        within_volume(builder, rule, &encounter);
    else if (hx_encounter_is_flat(builder, rule))
        within_membrane(builder, rule, &encounter);
    else
        at_membrane(builder, rule, &encounter);
    int rival = channel;
    do {
        double constant = hx_is_encounter(builder, rival) ? builder->rules[rival].constant : 0;
        encounter.all += constant;
        encounter.using_up += gives_both_back(&builder->network->channels[rival]) ? 0 : constant;
        rival = builder->rules[rival].rival;
    } while (rival != channel);
    return encounter;
}

double hx_encounter_depletion(const hx_encounter *encounter)
{
    return encounter->meetings > 0 && encounter->limit > 0
               ? encounter->using_up / encounter->meetings / encounter->limit
               : INFINITY;
}
