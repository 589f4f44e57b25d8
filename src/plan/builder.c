#include "plan/builder.h"

#include "base/memory.h"
#include "geometry/geometry.h"
#include "plan/conditions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool hx_has_boundary_flows(const hx_network *network)
{
    const hx_spatial *spatial = network->model->spatial;
    for (int n = 0; spatial && n < spatial->condition_count; n++) {
        const hx_condition *condition = &spatial->conditions[n];
        bool zero = hx_condition_is_zero(network, condition);
        if (network->roles[condition->species] != HX_ROLE_GIVEN &&
            (condition->kind == HX_CONDITION_VALUE || (condition->kind == HX_CONDITION_FLUX && !zero)))
            return true;
    }
    return false;
}

/* Whether position enters the model's course, other than through a coordinate that nothing reads. */
static bool has_patterns(const hx_network *network)
{
    const hx_model *model = network->model;
    for (int n = 0; n < model->symbol_count; n++) {
        bool is_species = model->symbols[n].kind == HX_SYMBOL_SPECIES;
        if (network->patterned[n] && (is_species || network->readers[n].count > 0))
            return true;
    }
    return false;
}

static bool reads_pattern(const hx_network *network, const hx_expr *formula)
{
    int count;
    const int *slots = hx_expr_slots(formula, &count);
    for (int n = 0; n < count; n++)
        if (network->patterned[slots[n]])
            return true;
    return false;
}

/* Whether a rule, a rate rule or an event reads position. */
static bool has_placed_formulas(const hx_network *network)
{
    const hx_model *model = network->model;
    bool any = false;
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++)
        any |= (network->patterned[n] && !hx_symbol_is_coordinate(model, n)) ||
               reads_pattern(network, model->symbols[n].rate);
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++)
            any |= reads_pattern(network, event->assignments[n].value);
    return any;
}

static bool is_shaped(const hx_network *network, const hx_settings *settings, bool pointwise)
{
    const hx_spatial *spatial = network->model->spatial;
    if (!spatial)
        return false;
    for (int d = 0; d < spatial->domain_count; d++)
        if (spatial->domains[d].membrane && spatial->domains[d].size > 0)
            return true;
    for (int s = 0; s < network->model->species_count; s++)
        if (hx_needs_transport(network, settings, s))
            return true;
    return !hx_geometry_is_box(spatial) || has_patterns(network) || hx_has_boundary_flows(network) ||
           (pointwise && has_placed_formulas(network));
}

hx_plan_builder hx_plan_builder_start(const hx_network *network, const hx_settings *settings,
                                      const hx_choices *choices, hx_notes *notes, hx_error *error)
{
    const hx_model *model = network->model;
    hx_plan *plan = hx_allocate(1, sizeof *plan);
    *plan = (hx_plan){.network = network,
                      .choices = choices,
                      .solver = choices->method == HX_METHOD_PDE ? HX_SOLVER_PDE
                                : settings->solver               ? settings->solver
                                                                 : HX_SOLVER_LATTICE,
                      .uneven_diffusion = hx_allocate((size_t)model->species_count, sizeof(bool)),
                      .initial_values =
                          hx_copy(network->initial_values, (size_t)model->symbol_count, sizeof(double)),
                      .reaction_interval = INFINITY,
                      .census_interval = INFINITY};
    for (int s = 0; s < model->species_count && model->spatial; s++)
        plan->uneven_diffusion[s] = hx_diffuses_unevenly(network, settings, s);
    return (hx_plan_builder){plan,
                             network,
                             model,
                             settings,
                             choices,
                             notes,
                             error,
                             .shaped = is_shaped(network, settings, choices->pointwise) ||
                                       hx_choices_have_fields(choices, network)};
}

void hx_plan_builder_free(hx_plan_builder *builder)
{
    hx_plan_free(builder->plan);
    free(builder->regions);
    free(builder->rules);
}

void hx_plan_add_scale(hx_plan_builder *builder)
{
    const hx_model *model = builder->model;
    const double *stated = builder->network->initial_values;
    hx_plan *plan = builder->plan;
    plan->molecules_per_amount = builder->choices->molecules_per_amount;
    for (int s = 0; s < model->species_count; s++) {
        if (!builder->choices->species[s].rounded_up)
            continue;
        int symbol = model->species[s].symbol;
        plan->initial_values[symbol] =
            stated[symbol] / (hx_species_amount(model, stated, s) * plan->molecules_per_amount);
        hx_model_apply_rules(model, plan->initial_values);
    }
}

static hx_space nested_boxes(const hx_plan_builder *builder, hx_lattice_kind kind, bool periodic)
{
    const hx_choices *choices = builder->choices;
    hx_space space = {.grid = hx_grid_make(kind, periodic, choices->size, choices->radius),
                      .regions = hx_allocate((size_t)choices->box_count, sizeof(hx_region)),
                      .region_count = choices->box_count};
    for (int axis = 0; axis < 3 && builder->model->spatial; axis++)
        space.grid.origin[axis] = builder->model->spatial->low[axis];
    for (int n = 0; n < choices->box_count; n++)
        space.regions[n] = (hx_region){.domain = HX_NONE, .box = choices->boxes[n]};
    return space;
}

/* Fields need no room along an axis that the model lacks, so the grid is a slice from the middle of the slab.
 */
static hx_grid flat_grid(const hx_spatial *spatial, bool periodic, const hx_choices *choices)
{
    hx_grid grid = hx_geometry_grid(spatial, HX_LATTICE_HCP, periodic, choices->radius, choices->size);
    double pitch[3];
    hx_lattice_pitch(HX_LATTICE_HCP, pitch);
    for (int axis = spatial->dimensions; axis < 3; axis++) {
        double depth = grid.size[axis] * pitch[axis] * grid.radius;
        grid.origin[axis] += (grid.extent[axis] - depth) / 2;
        grid.extent[axis] = depth;
    }
    return grid;
}

void hx_plan_add_space(hx_plan_builder *builder, const hx_space *surveyed, const hx_sharing *sharing)
{
    const hx_choices *choices = builder->choices;
    const hx_model *model = builder->model;
    hx_plan *plan = builder->plan;
    hx_lattice_kind kind = builder->settings->lattice ? builder->settings->lattice : HX_LATTICE_HCP;
    bool periodic = builder->settings->boundary == HX_BOUNDARY_PERIODIC;
    plan->compartment_regions =
        hx_copy(choices->compartment_boxes, (size_t)model->compartment_count, sizeof(int));
    if (plan->solver == HX_SOLVER_PDE) {
        hx_grid grid = flat_grid(model->spatial, periodic, choices);
        plan->space = hx_geometry_space(model, &grid, plan->compartment_regions);
        plan->space.for_fields = true;
        memcpy(plan->tiles, choices->tiles, sizeof plan->tiles);
        plan->tile_row = choices->tile_row;
    } else if (builder->shaped) {
        hx_grid grid = hx_geometry_grid(model->spatial, kind, periodic, choices->radius, choices->size);
        plan->space = hx_geometry_space(model, &grid, plan->compartment_regions);
    } else {
        plan->space = nested_boxes(builder, kind, periodic);
    }
    if (surveyed)
        memcpy(plan->space.regions, surveyed->regions, (size_t)surveyed->region_count * sizeof(hx_region));
    else
        hx_space_survey(&plan->space, sharing);
}
