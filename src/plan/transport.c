#include "plan/transport.h"

#include "base/memory.h"
#include "geometry/geometry.h"

#include <math.h>
#include <stdlib.h>

static bool add_formula(const hx_plan_builder *builder, const hx_condition *condition,
                        hx_transport *transport, hx_point_formula *formula)
{
    if (!condition || hx_condition_is_zero(builder->network, condition))
        return true;
    if (!hx_formula_make(builder->network, condition->symbol,
                         condition->unit * builder->model->seconds_per_time, formula, builder->error))
        return false;
    transport->in_space |= formula->in_space;
    transport->in_time |= formula->in_time;
    return true;
}

hx_transport *hx_transport_make(const hx_plan_builder *builder, int species)
{
    const hx_spatial *spatial = builder->model->spatial;
    hx_transport *transport = hx_allocate(1, sizeof *transport);
    transport->species = species;
    if (hx_diffuses_unevenly(builder->network, builder->settings, species))
        transport->coefficients = hx_is_isotropic(builder->network, species) ? 1 : spatial->dimensions;
    bool fine = true;
    for (int axis = 0; axis < transport->coefficients && fine; axis++)
        fine = add_formula(builder, hx_coefficient_along(spatial, species, axis), transport,
                           &transport->diffusion[axis]);
    HX_EACH_CONDITION(condition, spatial, species)
    {
        if (condition->kind != HX_CONDITION_VELOCITY)
            continue;
        hx_point_formula *velocity = &transport->velocity[__builtin_ctz((unsigned)condition->axes)];
        fine = fine && (velocity->expr || add_formula(builder, condition, transport, velocity));
    }
    if (fine)
        return transport;
    hx_transport_free(transport);
    return NULL;
}

/* What a condition asks for that cannot be simulated, or NULL. */
static const char *unsupported(const hx_plan_builder *builder, const hx_condition *condition)
{
    const hx_network *network = builder->network;
    const hx_model *model = builder->model;
    int species = condition->species, symbol = model->species[species].symbol;
    bool of_diffusion = condition->kind == HX_CONDITION_DIFFUSION || condition->kind == HX_CONDITION_SHEAR;
    double given = of_diffusion ? hx_given_diffusion(model, builder->settings, species) : NAN;
    bool acts = condition->kind == HX_CONDITION_VALUE
                    ? hx_may_diffuse(network, builder->settings, species)
                    : given != 0 && !hx_condition_is_zero(network, condition);
    if (acts && model->symbols[symbol].rate &&
        (hx_is_boundary_condition(condition) || hx_symbol_feels_position(network, symbol)))
        return "the transport of a species that a rate rule drives";
    if (builder->regions[species] == HX_NONE || !isnan(given))
        return NULL;
    for (const hx_condition *other = model->spatial->conditions; other != condition; other++)
        if (other->species == species && hx_conditions_clash(network, condition, other))
            return "a second parameter for the same axis or boundary";
    if (!acts)
        return NULL;
    if (condition->kind == HX_CONDITION_SHEAR)
        return "anisotropic diffusion with a term off the diagonal";
    if (of_diffusion && !hx_is_isotropic(network, species))
        return hx_species_is_on_membrane(model, species)          ? "anisotropic diffusion on a membrane"
               : builder->plan->space.grid.kind == HX_LATTICE_FCC ? "anisotropic diffusion with --lattice fcc"
                                                                  : NULL;
    return hx_is_boundary_condition(condition) && condition->face == HX_NONE &&
                   hx_species_is_on_membrane(model, species)
               ? "a condition on a membrane's rim that names no face of the box"
               : NULL;
}

bool hx_plan_add_transports(hx_plan_builder *builder)
{
    const hx_model *model = builder->model;
    const hx_spatial *spatial = model->spatial;
    hx_plan *plan = builder->plan;
    if (!spatial || spatial->as_in_0_2)
        return true;
    plan->links = hx_link_geometry_make(&plan->space.grid, spatial->dimensions,
                                        hx_geometry_slab_mobility(spatial, &plan->space.grid));
    for (int n = 0; n < spatial->condition_count; n++) {
        const hx_condition *condition = &spatial->conditions[n];
        const char *feature = unsupported(builder, condition);
        if (feature)
            return hx_fail(builder->error, HX_REFUSED,
                           "line %d, parameter '%s': %s is not supported, and it would act on '%s'; remove "
                           "it from the model",
                           model->symbols[condition->symbol].line, model->symbols[condition->symbol].id,
                           feature, hx_species_id(model, condition->species));
    }
    for (int s = 0; s < model->species_count; s++) {
        if (builder->regions[s] == HX_NONE || !hx_needs_transport(builder->network, builder->settings, s))
            continue;
        plan->species[s].pace = builder->choices->species[s].pace;
        if (!(plan->species[s].transport = hx_transport_make(builder, s)))
            return false;
    }
    return true;
}
