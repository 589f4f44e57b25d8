/* Species that do more than diffuse evenly between closed walls or the faces of the box. Each has a walk of
 * its own. Its molecules attempt hops at one pace, in all directions alike, so that they meet their partners
 * as any others do. Only the chance of the move depends on the place, the time and the direction. */
#ifndef HX_PLAN_TRANSPORT_H
#define HX_PLAN_TRANSPORT_H

#include "plan/builder.h"

/* Whether a species needs such a walk, if it is on the lattice. */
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

/* Gives the species on the lattice their transports, or refuses one by name. */
bool hx_plan_add_transports(hx_plan_builder *builder) HX_MUST_USE;

/* The transport of one species, whether or not there is a lattice yet. NULL on failure. */
hx_transport *hx_transport_make(const hx_plan_builder *builder, int species);

#endif
