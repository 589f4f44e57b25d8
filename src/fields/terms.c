#include "fields/terms.h"

#include "base/memory.h"
#include "fields/calculus.h"

#include <math.h>
#include <stdlib.h>

/* A reaction that is marked as fast is sped up until it relaxes at this rate, in 1/s, at the initial means.
 */
static const double fast_rate = 1e6;

static int product(hx_scope *scope, int left, int right)
{
    return hx_graph_binary(&scope->formulas.graph, HX_OP_MULTIPLY, left, right);
}

static int scaled(hx_scope *scope, int vertex, double factor)
{
    return product(scope, vertex, hx_graph_number(&scope->formulas.graph, factor));
}

static int symbol_now(hx_scope *scope, int symbol)
{
    return hx_local_symbol(&scope->formulas, symbol, HX_NOW);
}

static void add_term(hx_scope *scope, hx_field_terms *terms, int unknown, int vertex)
{
    for (int n = 0; n < terms->count; n++)
        if (terms->unknowns[n] == unknown) {
            terms->vertices[n] =
                hx_graph_binary(&scope->formulas.graph, HX_OP_ADD, terms->vertices[n], vertex);
            return;
        }
    terms->unknowns[terms->count] = unknown;
    terms->vertices[terms->count++] = vertex;
}

static double net_number(const hx_reaction *reaction, int species)
{
    double net = 0;
    for (int n = 0; n < reaction->reactant_count; n++)
        if (reaction->reactants[n].species == species && reaction->reactants[n].symbol == HX_NONE)
            net -= reaction->reactants[n].stoichiometry;
    for (int n = 0; n < reaction->product_count; n++)
        if (reaction->products[n].species == species && reaction->products[n].symbol == HX_NONE)
            net += reaction->products[n].stoichiometry;
    return net;
}

/* The amount of a species that a unit of the reaction's extent adds. */
static int net_change(hx_scope *scope, const hx_reaction *reaction, int species)
{
    hx_graph *graph = &scope->formulas.graph;
    int net = hx_graph_number(graph, net_number(reaction, species));
    for (int n = 0; n < reaction->reactant_count; n++)
        if (reaction->reactants[n].species == species && reaction->reactants[n].symbol != HX_NONE)
            net =
                hx_graph_binary(graph, HX_OP_SUBTRACT, net, symbol_now(scope, reaction->reactants[n].symbol));
    for (int n = 0; n < reaction->product_count; n++)
        if (reaction->products[n].species == species && reaction->products[n].symbol != HX_NONE)
            net = hx_graph_binary(graph, HX_OP_ADD, net, symbol_now(scope, reaction->products[n].symbol));
    int factor = scope->layout->unknowns->model->species[species].conversion_factor;
    return factor == HX_NONE ? net : product(scope, net, symbol_now(scope, factor));
}

static double size_of_reaction(const hx_plan *plan, const hx_reaction *reaction)
{
    int compartment = reaction->local_compartment;
    return compartment == HX_NONE
               ? 1
               : plan->initial_values[plan->network->model->compartments[compartment].symbol];
}

static double law_at(const hx_model *model, const hx_reaction *reaction, double *values)
{
    hx_model_apply_rules(model, values);
    return values[reaction->symbol];
}

static double speed_up(const hx_plan *plan, const hx_reaction *reaction)
{
    const hx_model *model = plan->network->model;
    double *values = hx_copy(plan->initial_values, (size_t)model->symbol_count, sizeof *values), extent = 0;
    for (int s = 0; s < model->species_count; s++)
        if (net_number(reaction, s) != 0 && hx_species_reacts(model, s))
            extent = fmax(extent, 1e-6 * hx_species_amount(model, values, s));
    double before = law_at(model, reaction, values);
    for (int s = 0; s < model->species_count; s++)
        if (hx_species_reacts(model, s))
            values[model->species[s].symbol] +=
                net_number(reaction, s) * extent / hx_amount_per_value(model, values, s);
    double rate = fabs(law_at(model, reaction, values) - before) * size_of_reaction(plan, reaction) / extent;
    free(values);
    return fmax(1, fast_rate * model->seconds_per_time / (rate > 0 && isfinite(rate) ? rate : 1));
}

/* What a reaction on means takes comes from where the species is, and what it makes goes everywhere. */
static int spread_over(hx_scope *scope, int symbol, int change)
{
    hx_graph *graph = &scope->formulas.graph;
    int zero = hx_graph_number(graph, 0), mean = hx_graph_input(graph, HX_INPUT_UNIFORM, symbol);
    int takes = hx_graph_binary(graph, HX_OP_LT, change, zero);
    takes = product(scope, takes, hx_graph_binary(graph, HX_OP_GT, mean, zero));
    int share = hx_graph_binary(graph, HX_OP_DIVIDE, symbol_now(scope, symbol), mean);
    return hx_graph_if(graph, takes, product(scope, change, share), change);
}

/* A single value is integrated as an amount. */
static void add_reaction(hx_scope *scope, hx_field_terms *terms, int index, int rate)
{
    const hx_unknowns *unknowns = scope->layout->unknowns;
    const hx_model *model = unknowns->model;
    const hx_reaction *reaction = &model->reactions[index];
    bool on_means = unknowns->on_means[index];
    for (int s = 0; s < model->species_count; s++) {
        int symbol = model->species[s].symbol, unknown = hx_unknown_of(unknowns, HX_NONE, symbol),
            partner = HX_NONE;
        if (unknowns->variation.kinds[symbol] == HX_HELD)
            partner = hx_scope_partner(scope, symbol, &unknown);
        if (unknown == HX_NONE || !hx_species_reacts(model, s) || (on_means && partner != 0))
            continue;
        int net = net_change(scope, reaction, s);
        if (net == hx_graph_number(&scope->formulas.graph, 0))
            continue;
        double per_value =
            partner == HX_NONE ? 1 : hx_amount_per_value(model, unknowns->plan->initial_values, s);
        int change =
            product(scope, rate, scaled(scope, net, size_of_reaction(unknowns->plan, reaction) / per_value));
        add_term(scope, terms, unknown, on_means ? spread_over(scope, symbol, change) : change);
    }
}

static void add_region_terms(hx_scope *scope, hx_field_terms *terms)
{
    const hx_unknowns *unknowns = scope->layout->unknowns;
    const hx_model *model = unknowns->model;
    int region = scope->zone.region;
    for (int n = unknowns->first[region]; n < unknowns->first[region + 1]; n++) {
        const hx_expr *rate = model->symbols[unknowns->items[n].symbol].rate;
        add_term(scope, terms, n,
                 rate ? hx_local_expression(&scope->formulas, rate, HX_NOW)
                      : hx_graph_number(&scope->formulas.graph, 0));
    }
    for (int r = 0; r < model->reaction_count; r++) {
        const hx_reaction *reaction = &model->reactions[r];
        if (unknowns->on_means[r])
            add_reaction(scope, terms, r,
                         hx_graph_input(&scope->formulas.graph, HX_INPUT_UNIFORM, reaction->symbol));
        if (unknowns->reaction_regions[r] != region)
            continue;
        int law = hx_local_expression(&scope->formulas, model->symbols[reaction->symbol].rule, HX_NOW);
        add_reaction(scope, terms, r,
                     reaction->fast ? scaled(scope, law, speed_up(unknowns->plan, reaction)) : law);
    }
}

static int coefficient_vertex(hx_scope *scope, const hx_condition *condition, double otherwise)
{
    return condition ? scaled(scope, symbol_now(scope, condition->symbol),
                              condition->unit * scope->layout->unknowns->model->seconds_per_time)
                     : hx_graph_number(&scope->formulas.graph, otherwise);
}

int hx_diffusion_vertex(hx_scope *scope, const hx_unknown *unknown, int axis)
{
    return coefficient_vertex(scope, unknown->coefficients[unknown->anisotropic ? axis : 0],
                              unknown->diffusion);
}

int hx_velocity_vertex(hx_scope *scope, const hx_unknown *unknown, int axis)
{
    return coefficient_vertex(scope, unknown->velocities[axis], 0);
}

/* The mean of the coefficients in the element and on the boundary, which differ if it follows the field. */
static int diffusion_towards(hx_scope *scope, const hx_unknown *unknown, int axis, int value)
{
    const hx_model *model = scope->layout->unknowns->model;
    int inside = hx_diffusion_vertex(scope, unknown, axis), *known = scope->formulas.vertices[HX_NOW];
    int *changed = scope->formulas.vertices[HX_NOW] =
        hx_copy(known, (size_t)model->symbol_count, sizeof *known);
    for (int n = 0; n < model->rule_count; n++)
        changed[model->rule_order[n]] = HX_NONE;
    changed[unknown->symbol] = value;
    int outside = hx_diffusion_vertex(scope, unknown, axis);
    scope->formulas.vertices[HX_NOW] = known;
    free(changed);
    return inside == outside
               ? inside
               : scaled(scope, hx_graph_binary(&scope->formulas.graph, HX_OP_ADD, inside, outside), 0.5);
}

/* The inward flux at a fixed value. Where the flow outruns diffusion, it carries what lies upstream. */
static int flux_at_value(hx_scope *scope, const hx_unknown *unknown, int value)
{
    hx_graph *graph = &scope->formulas.graph;
    int zero = hx_graph_number(graph, 0), outward = zero;
    int diffusion = unknown->anisotropic ? zero : diffusion_towards(scope, unknown, 0, value);
    for (int axis = 0; axis < 3; axis++) {
        int normal = hx_graph_input(graph, HX_INPUT_BOUNDARY, HX_NORMAL + axis);
        if (unknown->anisotropic) {
            int along = diffusion_towards(scope, unknown, axis, value);
            diffusion = hx_graph_binary(graph, HX_OP_ADD, diffusion,
                                        product(scope, along, product(scope, normal, normal)));
        }
        if (unknown->velocities[axis])
            outward = hx_graph_binary(graph, HX_OP_ADD, outward,
                                      product(scope, hx_velocity_vertex(scope, unknown, axis), normal));
    }
    int exchange = product(scope, diffusion, hx_graph_input(graph, HX_INPUT_BOUNDARY, HX_NEARNESS));
    int own = hx_graph_input(graph, HX_INPUT_CENTRAL, unknown->symbol);
    exchange = hx_graph_binary(graph, HX_OP_MAX, exchange, outward);
    int diffusive = product(scope, exchange, hx_graph_binary(graph, HX_OP_SUBTRACT, value, own));
    return hx_graph_binary(graph, HX_OP_SUBTRACT, diffusive, product(scope, outward, value));
}

static void add_condition(hx_scope *scope, hx_field_terms *terms, const hx_condition *condition, int index)
{
    const hx_unknowns *unknowns = scope->layout->unknowns;
    const hx_model *model = unknowns->model;
    const hx_unknown *unknown = &unknowns->items[index];
    const hx_species *species = &model->species[condition->species];
    double size = unknowns->plan->initial_values[model->compartments[species->compartment].symbol];
    int value = scaled(scope, symbol_now(scope, condition->symbol),
                       condition->unit * (species->is_amount ? size : 1));
    if (condition->kind == HX_CONDITION_VALUE && unknown->species != HX_NONE)
        value = hx_graph_binary(&scope->formulas.graph, HX_OP_MAX, value,
                                hx_graph_number(&scope->formulas.graph, 0));
    add_term(scope, terms, index,
             condition->kind == HX_CONDITION_VALUE ? flux_at_value(scope, unknown, value) : value);
}

static void add_boundary_terms(hx_scope *scope, hx_field_terms *terms)
{
    const hx_unknowns *unknowns = scope->layout->unknowns;
    const hx_spatial *spatial = unknowns->model->spatial;
    for (int n = 0; n < spatial->condition_count; n++) {
        const hx_condition *condition = &spatial->conditions[n];
        int unknown =
            hx_unknown_of(unknowns, scope->zone.region, unknowns->model->species[condition->species].symbol);
        if (unknown != HX_NONE && hx_boundary_acts(unknowns, condition) &&
            hx_zone_serves(&scope->zone, condition))
            add_condition(scope, terms, condition, unknown);
    }
}

hx_field_terms hx_field_terms_of(hx_scope *scope)
{
    const hx_unknowns *unknowns = scope->layout->unknowns;
    hx_field_terms terms = {hx_allocate((size_t)unknowns->count, sizeof(int)),
                            hx_allocate((size_t)unknowns->count, sizeof(int)), 0};
    (scope->zone.boundary ? add_boundary_terms : add_region_terms)(scope, &terms);
    hx_soften(&scope->formulas.graph, unknowns, hx_ramp_width(unknowns), HX_AS_THEY_ARE, terms.vertices,
              terms.count);
    return terms;
}

void hx_field_terms_free(hx_field_terms *terms)
{
    free(terms->unknowns);
    free(terms->vertices);
}
