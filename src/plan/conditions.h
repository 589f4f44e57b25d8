/* What a spatial model's coefficients and boundary conditions ask of each species. */
#ifndef HX_PLAN_CONDITIONS_H
#define HX_PLAN_CONDITIONS_H

#include "model/settings.h"
#include "model/spatial.h"
#include "network/network.h"

#define HX_EACH_CONDITION(condition, spatial, of_species)                                                    \
    for (const hx_condition *(condition) = (spatial)->conditions;                                            \
         (condition) != (spatial)->conditions + (spatial)->condition_count; (condition)++)                   \
        if ((condition)->species == (of_species))

/* Whether a species needs a walk of its own (see transport.h), if it is on the lattice. */
bool hx_needs_transport(const hx_network *network, const hx_settings *settings, int species);

/* Whether it may diffuse or drift at all. */
bool hx_species_moves(const hx_network *network, const hx_settings *settings, int species);

/* Whether a condition's parameter is zero everywhere and throughout. */
static inline bool hx_condition_is_zero(const hx_network *network, const hx_condition *condition)
{
    return network->initial_values[condition->symbol] == 0 && !network->varies[condition->symbol];
}

/* Whether a value or a flux holds where a volume meets a face of the box. */
bool hx_condition_is_on_face(const hx_model *model, const hx_condition *condition);

/* The coefficient that -D gives a species, in m^2/s, or NAN. It replaces all those of the model. */
double hx_given_diffusion(const hx_model *model, const hx_settings *settings, int species);

bool hx_species_is_on_membrane(const hx_model *model, int species);

/* The model's coefficient along an axis, or NULL for none. */
const hx_condition *hx_coefficient_along(const hx_spatial *spatial, int species, int axis);

/* Whether two coefficients are the same throughout. NULL stands for zero. */
bool hx_conditions_are_equal(const hx_network *network, const hx_condition *one, const hx_condition *other);

static inline bool hx_is_boundary_condition(const hx_condition *condition)
{
    return condition->kind == HX_CONDITION_VALUE || condition->kind == HX_CONDITION_FLUX;
}

/* Whether two conditions of a species speak of the same thing, and may not agree. */
bool hx_conditions_clash(const hx_network *network, const hx_condition *one, const hx_condition *other);

bool hx_is_isotropic(const hx_network *network, int species);

/* Whether the diffusion coefficient is more than one number. */
bool hx_diffuses_unevenly(const hx_network *network, const hx_settings *settings, int species);

bool hx_may_diffuse(const hx_network *network, const hx_settings *settings, int species);

#endif
