/* Which species of a spatial model are fields, and which stay whole molecules. A model that fits has no
 * fields. One that does not keeps its literal size: its abundant species are fields, and so are the
 * scarce ones that would bias it or take too long. */
#ifndef HX_POLICY_DIVISION_H
#define HX_POLICY_DIVISION_H

#include "policy/context.h"

/* Refuses what --field and --particles cannot do. The well-mixed species must be marked. */
bool hx_check_asked_forms(hx_policy *policy) HX_MUST_USE;

/* Sets the forms, and the treatment of the reactions that the fields' solver integrates. It sets `field_edge`
 * if any species becomes a field. */
bool hx_divide_species(hx_policy *policy) HX_MUST_USE;

/* Whether any species is still whole, and so needs the lattice solver. */
bool hx_has_whole_species(const hx_policy *policy);

#endif
