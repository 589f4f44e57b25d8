#include "plan/conditions.h"

#include "base/memory.h"
#include "model/spatial.h"

#include <math.h>
#include <stdlib.h>

bool hx_species_is_on_membrane(const hx_model *model, int species)
{
    const hx_spatial *spatial = model->spatial;
    return spatial->domains[spatial->mappings[model->species[species].compartment].domain].membrane;
}

bool hx_condition_is_on_face(const hx_model *model, const hx_condition *condition)
{
    return (condition->kind == HX_CONDITION_VALUE || condition->kind == HX_CONDITION_FLUX) &&
           condition->face != HX_NONE && !hx_species_is_on_membrane(model, condition->species);
}

double hx_given_diffusion(const hx_model *model, const hx_settings *settings, int species)
{
    double own = hx_settings_diffusion(settings, hx_species_id(model, species));
    return isnan(own) ? hx_settings_diffusion(settings, NULL) : own;
}

const hx_condition *hx_coefficient_along(const hx_spatial *spatial, int species, int axis)
{
    HX_EACH_CONDITION(condition, spatial, species)
    if (condition->kind == HX_CONDITION_DIFFUSION && condition->axes >> axis & 1)
        return condition;
    return NULL;
}

bool hx_conditions_are_equal(const hx_network *network, const hx_condition *one, const hx_condition *other)
{
    if (one == other)
        return true;
    if ((one && network->varies[one->symbol]) || (other && network->varies[other->symbol]))
        return false;
    return (one ? network->initial_values[one->symbol] * one->unit : 0) ==
           (other ? network->initial_values[other->symbol] * other->unit : 0);
}

bool hx_is_isotropic(const hx_network *network, int species)
{
    const hx_spatial *spatial = network->model->spatial;
    for (int axis = 1; axis < spatial->dimensions; axis++)
        if (!hx_conditions_are_equal(network, hx_coefficient_along(spatial, species, 0),
                                     hx_coefficient_along(spatial, species, axis)))
            return false;
    return true;
}

bool hx_diffuses_unevenly(const hx_network *network, const hx_settings *settings, int species)
{
    const hx_condition *first = hx_coefficient_along(network->model->spatial, species, 0);
    return isnan(hx_given_diffusion(network->model, settings, species)) &&
           ((first && network->varies[first->symbol]) || !hx_is_isotropic(network, species));
}

bool hx_may_diffuse(const hx_network *network, const hx_settings *settings, int species)
{
    const hx_expr *stated = network->model->species[species].diffusion;
    double given = hx_given_diffusion(network->model, settings, species);
    return !isnan(given) ? given > 0
                         : !stated || hx_expr_evaluate(stated, network->initial_values) != 0 ||
                               hx_diffuses_unevenly(network, settings, species);
}

static bool reads_own_species(const hx_model *model, const hx_condition *condition)
{
    if (!model->symbols[condition->symbol].rule)
        return false;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    hx_model_mark_reads(model, model->symbols[condition->symbol].rule, reads);
    bool found = reads[model->species[condition->species].symbol];
    free(reads);
    return found;
}

bool hx_needs_transport(const hx_network *network, const hx_settings *settings, int species)
{
    const hx_model *model = network->model;
    if (!model->spatial || model->spatial->as_in_0_2 || network->roles[species] == HX_ROLE_GIVEN)
        return false;
    HX_EACH_CONDITION(condition, model->spatial, species)
    if ((condition->kind == HX_CONDITION_VELOCITY && !hx_condition_is_zero(network, condition)) ||
        (condition->kind == HX_CONDITION_FLUX && reads_own_species(model, condition)) ||
        (condition->kind == HX_CONDITION_VALUE && !hx_condition_is_on_face(model, condition) &&
         hx_may_diffuse(network, settings, species)))
        return true;
    return hx_diffuses_unevenly(network, settings, species);
}

bool hx_species_moves(const hx_network *network, const hx_settings *settings, int species)
{
    return hx_may_diffuse(network, settings, species) || hx_needs_transport(network, settings, species);
}

bool hx_conditions_clash(const hx_network *network, const hx_condition *one, const hx_condition *other)
{
    const hx_model *model = network->model;
    if (!hx_is_boundary_condition(one) || !hx_is_boundary_condition(other))
        return one->kind == other->kind && one->kind != HX_CONDITION_SHEAR && one->axes & other->axes &&
               !hx_conditions_are_equal(network, one, other);
    int own = model->spatial->mappings[model->species[one->species].compartment].domain;
    return one->face == other->face &&
           (one->beyond == other->beyond || one->beyond == own || other->beyond == own);
}
