#include "plan/faces.h"

#include "base/memory.h"
#include "model/spatial.h"
#include "plan/theory.h"

#include <math.h>

/* A fixed concentration holds on the face, which is half as far as the next voxel would be. So molecules
 * are exchanged with it at twice the rate of a hop. */
#define FACE_HOPS 2

static bool is_flow(const hx_model *model, const hx_condition *condition)
{
    const hx_spatial *spatial = model->spatial;
    return (condition->kind == HX_CONDITION_VALUE || condition->kind == HX_CONDITION_FLUX) &&
           condition->face != HX_NONE &&
           !spatial->domains[spatial->mappings[model->species[condition->species].compartment].domain]
                .membrane;
}

/* The condition's value as the amount that the species' whole compartment would hold at that level. */
static double as_amount(const hx_plan_builder *builder, const hx_condition *condition)
{
    const hx_model *model = builder->model;
    const hx_species *species = &model->species[condition->species];
    const double *values = builder->network->initial_values;
    return values[condition->symbol] * values[model->compartments[species->compartment].symbol];
}

static double face_area(const hx_spatial *spatial, int face)
{
    int across = (face / 2 + 1) % 3, along = (face / 2 + 2) % 3;
    return (spatial->high[across] - spatial->low[across]) * (spatial->high[along] - spatial->low[along]);
}

double hx_peak_with_inflow(const hx_plan_builder *builder, int species, double peak)
{
    const hx_spatial *spatial = builder->model->spatial;
    int domain = spatial->mappings[builder->model->species[species].compartment].domain;
    double level = 0, influx = 0;
    for (int n = 0; n < spatial->condition_count && domain != HX_NONE; n++) {
        const hx_condition *condition = &spatial->conditions[n];
        if (condition->species != species || !is_flow(builder->model, condition) ||
            spatial->domains[domain].size == 0)
            continue;
        double amount = fmax(as_amount(builder, condition), 0);
        if (condition->kind == HX_CONDITION_VALUE)
            level = fmax(level, amount);
        else
            influx += amount * condition->unit * face_area(spatial, condition->face) /
                      spatial->domains[domain].size;
    }
    return fmax(level, peak + influx * builder->settings->end_time);
}

/* The hops that leave the grid through a whole face. */
static double links_of_face(const hx_grid *grid, int face)
{
    int axis = face / 2, outward = face % 2 ? 1 : -1;
    double links = 0;
    for (int parity = 0; parity < 4; parity++) {
        bool on_face = axis == 0 || (parity >> (axis - 1) & 1) == face % 2;
        for (int direction = 0; direction < HX_NEIGHBOURS && on_face; direction++)
            links += grid->stencil[parity][direction][axis] == outward;
    }
    return links / (axis == 0 ? 4 : 2) * grid->size[(axis + 1) % 3] * grid->size[(axis + 2) % 3];
}

static bool check_condition(hx_plan_builder *builder, const hx_condition *condition)
{
    const char *species = hx_species_id(builder->model, condition->species);
    const char *id = builder->model->symbols[condition->symbol].id;
    if (builder->network->varies[condition->symbol])
        return hx_fail(
            builder->error, HX_REFUSED,
            "the boundary condition '%s' of '%s' varies in space or time, which the lattice cannot "
            "follow; give it a fixed value with --set %s=VALUE",
            id, species, id);
    if (!(as_amount(builder, condition) >= 0))
        return hx_fail(builder->error, HX_REFUSED,
                       "the boundary condition '%s' of '%s' is negative, and would take molecules that may "
                       "not be there",
                       id, species);
    if (builder->plan->space.grid.periodic)
        return hx_fail(builder->error, HX_USAGE,
                       "'%s' has the boundary condition '%s', so the walls cannot be periodic", species, id);
    return true;
}

static void add_flows(hx_plan_builder *builder, const hx_condition *condition)
{
    hx_plan *plan = builder->plan;
    int species = condition->species, face = condition->face;
    hx_rule rule = {.channel = HX_NONE, .region = builder->regions[species], .face = face};
    const hx_region *region = &plan->space.regions[rule.region];
    double molecules = as_amount(builder, condition) * plan->molecules_per_amount;
    double links = (double)region->face_links[face], hop_rate = hx_hop_rate(builder, species);
    double rate = molecules / (double)region->voxels * links * FACE_HOPS * hop_rate / HX_NEIGHBOURS;
    if (condition->kind == HX_CONDITION_FLUX) {
        double area =
            face_area(builder->model->spatial, face) * links / links_of_face(&plan->space.grid, face);
        rate = molecules / region->size * condition->unit * area;
    } else if (hop_rate > 0) {
        hx_rule *outflow = HX_APPEND(plan->rules, plan->rule_count);
        *outflow = rule;
        outflow->kind = HX_RULE_OUTFLOW;
        outflow->reactants[outflow->reactant_count++] = species;
        outflow->chance[0] = FACE_HOPS;
    }
    rule.kind = HX_RULE_INFLOW;
    rule.products[rule.product_count++] = species;
    rule.rate = rate;
    if (rate > 0)
        *HX_APPEND(plan->rules, plan->rule_count) = rule;
}

bool hx_plan_add_faces(hx_plan_builder *builder)
{
    const hx_spatial *spatial = builder->model->spatial;
    for (int n = 0; builder->shaped && n < spatial->condition_count; n++) {
        const hx_condition *condition = &spatial->conditions[n];
        if (!is_flow(builder->model, condition) ||
            builder->network->roles[condition->species] == HX_ROLE_GIVEN ||
            (condition->kind == HX_CONDITION_FLUX && as_amount(builder, condition) == 0 &&
             !builder->network->varies[condition->symbol]))
            continue;
        int region = builder->regions[condition->species];
        if (region == HX_NONE) {
            hx_notes_warn(builder->notes,
                          "species '%s' is off the lattice, so its boundary conditions do not act",
                          hx_species_id(builder->model, condition->species));
        } else if (condition->kind == HX_CONDITION_VALUE && hx_hop_rate(builder, condition->species) == 0) {
            continue; /* nothing is exchanged with a face unless it moves */
        } else if (builder->plan->space.regions[region].face_links[condition->face] > 0 ||
                   builder->plan->space.grid.periodic) {
            if (!check_condition(builder, condition))
                return false;
            add_flows(builder, condition);
        }
    }
    return true;
}
