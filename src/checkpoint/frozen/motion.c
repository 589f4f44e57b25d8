#include "checkpoint/frozen/motion.h"

#include "geometry/geometry.h"

static bool is_always_zero(const hx_model *model, const double *values, int symbol)
{
    return values[symbol] == 0 && hx_symbol_is_steady(model, symbol);
}

/* Whether a species has coefficients for all axes, and they are the same as this one. */
static bool is_isotropic(const hx_model *model, const double *values, const hx_condition *condition)
{
    const hx_spatial *spatial = model->spatial;
    int first = HX_NONE, missing = (1 << spatial->dimensions) - 1, symbol = condition->symbol;
    for (int n = spatial->condition_count - 1; n >= 0; n--) {
        const hx_condition *other = &spatial->conditions[n];
        if (other->species == condition->species && other->kind == HX_CONDITION_DIFFUSION) {
            first = other->symbol;
            missing &= ~other->axes;
        }
    }
    if (missing)
        return is_always_zero(model, values, symbol);
    return first == symbol || (values[first] == values[symbol] && hx_symbol_is_steady(model, symbol));
}

/* What a condition asks for that cannot be simulated, or NULL. */
static const char *unsupported(const hx_model *model, const double *values, const hx_condition *condition)
{
    const hx_spatial *spatial = model->spatial;
    const hx_species *species = &model->species[condition->species];
    bool zero = is_always_zero(model, values, condition->symbol);
    bool on_face = condition->face != HX_NONE &&
                   !spatial->domains[spatial->mappings[species->compartment].domain].membrane;
    switch (condition->kind) {
    case HX_CONDITION_VELOCITY:
        return zero ? NULL : "advection";
    case HX_CONDITION_SHEAR:
        return zero ? NULL : "anisotropic diffusion";
    case HX_CONDITION_DIFFUSION:
        return is_isotropic(model, values, condition) ? NULL : "anisotropic diffusion";
    case HX_CONDITION_FLUX:
        return on_face || zero ? NULL : "a flux through a domain's surface or a membrane's rim";
    default:
        return on_face || (species->diffusion && hx_expr_evaluate(species->diffusion, values) == 0)
                   ? NULL
                   : "a Dirichlet condition on a domain's surface or a membrane's rim";
    }
}

bool hx_frozen_check_motion(const hx_model *model, const double *values, hx_error *error)
{
    for (int n = 0; n < model->spatial->condition_count; n++) {
        const hx_condition *condition = &model->spatial->conditions[n];
        const char *feature = unsupported(model, values, condition);
        if (feature)
            return hx_fail(error, HX_REFUSED,
                           "line %d, parameter '%s': %s is not supported, and it would act on '%s'; remove "
                           "it from the model",
                           model->symbols[condition->symbol].line, model->symbols[condition->symbol].id,
                           feature, model->symbols[model->species[condition->species].symbol].id);
    }
    return true;
}

bool hx_frozen_check_flows(const hx_plan *plan, hx_error *error)
{
    return plan->flow_count == 0 ||
           hx_fail(
               error, HX_REFUSED,
               "the boundary condition '%s' is negative or varies, which a run that an earlier release began "
               "cannot follow; start it again",
               plan->network->model->symbols[plan->flows->symbol].id);
}
