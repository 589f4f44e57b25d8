#include "plan/faces.h"

#include "base/memory.h"
#include "model/spatial.h"
#include "plan/theory.h"
#include "plan/transport.h"

#include <math.h>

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
        if (condition->species != species || !hx_condition_is_on_face(builder->model, condition) ||
            spatial->domains[domain].size == 0 ||
            (builder->network->varies[condition->symbol] && !spatial->as_in_0_2))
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

double hx_face_link_area(const hx_plan *plan, int face)
{
    return face_area(plan->network->model->spatial, face) / links_of_face(&plan->space.grid, face);
}

static bool check_condition(hx_plan_builder *builder, const hx_condition *condition)
{
    const char *species = hx_species_id(builder->model, condition->species);
    const char *id = builder->model->symbols[condition->symbol].id;
    double amount = as_amount(builder, condition);
    if (!builder->network->varies[condition->symbol] &&
        (!isfinite(amount) || (amount < 0 && condition->kind == HX_CONDITION_VALUE)))
        return hx_fail(builder->error, HX_REFUSED, "the boundary condition '%s' of '%s' is %s", id, species,
                       isfinite(amount) ? "a negative concentration" : "not a finite number");
    if (builder->plan->space.grid.periodic && condition->face != HX_NONE)
        return hx_fail(builder->error, HX_USAGE,
                       "'%s' has the boundary condition '%s', so the walls cannot be periodic", species, id);
    return true;
}

static hx_rule rule_of(const hx_plan_builder *builder, const hx_condition *condition, hx_rule_kind kind)
{
    return (hx_rule){kind, HX_NONE, builder->regions[condition->species], .face = condition->face};
}

static void add_outflow(hx_plan_builder *builder, const hx_condition *condition)
{
    hx_rule *outflow = HX_APPEND(builder->plan->rules, builder->plan->rule_count);
    *outflow = rule_of(builder, condition, HX_RULE_OUTFLOW);
    outflow->reactants[outflow->reactant_count++] = condition->species;
    outflow->chance[0] = HX_BOUNDARY_HOPS;
}

static void add_inflow(hx_plan_builder *builder, const hx_condition *condition)
{
    hx_plan *plan = builder->plan;
    int face = condition->face;
    hx_rule rule = rule_of(builder, condition, HX_RULE_INFLOW);
    const hx_region *region = &plan->space.regions[rule.region];
    double molecules = as_amount(builder, condition) * plan->molecules_per_amount;
    double links = (double)region->face_links[face], hop_rate = hx_hop_rate(builder, condition->species);
    rule.rate = molecules / (double)region->voxels * links * HX_BOUNDARY_HOPS * hop_rate / HX_NEIGHBOURS;
    if (condition->kind == HX_CONDITION_FLUX) {
        double area =
            face_area(builder->model->spatial, face) * links / links_of_face(&plan->space.grid, face);
        rule.rate = molecules / region->size * condition->unit * area;
    }
    rule.products[rule.product_count++] = condition->species;
    if (rule.rate > 0)
        *HX_APPEND(plan->rules, plan->rule_count) = rule;
}

static int find_frontier(hx_plan *plan, hx_frontier wanted)
{
    for (int n = 0; n < plan->frontier_count; n++) {
        const hx_frontier *known = &plan->frontiers[n];
        if (known->region == wanted.region && known->face == wanted.face && known->beyond == wanted.beyond)
            return n;
    }
    *HX_APPEND(plan->frontiers, plan->frontier_count) = wanted;
    return plan->frontier_count - 1;
}

static bool add_flow(hx_plan_builder *builder, const hx_condition *condition)
{
    hx_plan *plan = builder->plan;
    const hx_model *model = builder->model;
    int species = condition->species;
    hx_frontier frontier = {builder->regions[species], condition->face, condition->beyond};
    const hx_region *region = &plan->space.regions[frontier.region];
    bool fixed = condition->kind == HX_CONDITION_VALUE;
    double size =
        builder->network->initial_values[model->compartments[model->species[species].compartment].symbol];
    /* A fixed concentration is to show as itself, though the region's size on the lattice is not quite the
     * true one. A flux is to bring the true number of molecules. */
    double true_size = model->spatial->domains[region->domain].size;
    double room = !fixed ? true_size : region->membrane ? region->size : (double)region->voxels;
    hx_flow flow = {species, condition->symbol, find_frontier(plan, frontier), .fixed = fixed};
    double factor = size * plan->molecules_per_amount * condition->unit / room;
    double speed =
        condition->unit * (model->species[species].is_amount ? size : 1) * region->size / true_size;
    if (!(fixed ? hx_formula_make(builder->network, condition->symbol, factor, &flow.value, builder->error)
                : hx_flux_formulas_make(builder->network, condition, factor, speed, &flow.value, &flow.drain,
                                        builder->error)))
        return false;
    *HX_APPEND(plan->flows, plan->flow_count) = flow;
    return true;
}

static bool add_condition(hx_plan_builder *builder, const hx_condition *condition)
{
    const hx_plan *plan = builder->plan;
    bool fixed = condition->kind == HX_CONDITION_VALUE,
         on_face = hx_condition_is_on_face(builder->model, condition);
    /* Nothing is exchanged with a fixed concentration unless it moves. */
    if ((fixed && hx_hop_rate(builder, condition->species) == 0) ||
        (!on_face && builder->model->spatial->as_in_0_2) ||
        (on_face && !plan->space.grid.periodic &&
         plan->space.regions[builder->regions[condition->species]].face_links[condition->face] == 0))
        return true;
    if (!check_condition(builder, condition))
        return false;
    bool plain = on_face && !(fixed && plan->species[condition->species].transport);
    if (plain && fixed)
        add_outflow(builder, condition);
    /* A rule's flux lacks the links that leave through an edge of the box, which count for the first axis. */
    bool exact = fixed || condition->face / 2 == 0 || builder->model->spatial->as_in_0_2;
    if (!plain || !exact || builder->network->varies[condition->symbol] || as_amount(builder, condition) < 0)
        return add_flow(builder, condition);
    add_inflow(builder, condition);
    return true;
}

bool hx_plan_add_faces(hx_plan_builder *builder)
{
    const hx_spatial *spatial = builder->model->spatial;
    for (int n = 0; builder->shaped && n < spatial->condition_count; n++) {
        const hx_condition *condition = &spatial->conditions[n];
        bool flux =
            condition->kind == HX_CONDITION_FLUX && !hx_condition_is_zero(builder->network, condition);
        if ((condition->kind != HX_CONDITION_VALUE && !flux) ||
            builder->network->roles[condition->species] == HX_ROLE_GIVEN)
            continue;
        if (builder->choices->species[condition->species].form == HX_FORM_FIELD)
            continue;
        if (builder->regions[condition->species] == HX_NONE)
            hx_notes_warn(builder->notes,
                          "species '%s' is off the lattice, so its boundary conditions do not act",
                          hx_species_id(builder->model, condition->species));
        else if (!add_condition(builder, condition))
            return false;
    }
    return true;
}
