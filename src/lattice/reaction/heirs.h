/* Which product of a reaction carries on the track of a reactant that it consumes. */
#ifndef HX_LATTICE_REACTION_HEIRS_H
#define HX_LATTICE_REACTION_HEIRS_H

#include "lattice/reaction/chemistry.h"

/* For the molecules whose tracks began as `species`, fills by rule the index in `made` of the product that
 * they become; HX_NONE where a rule makes nothing or consumes none of them.
 *
 * Species that turn into one another one to one are a family. The heir is a product of a family that the
 * molecule has belonged to; else one that is not of a family that it bound on the way; else the one in its
 * place. So an enzyme comes out of a complex as the enzyme, and a substrate as the product. */
void hx_heirs_find(const hx_compiled_rule *rules, int rule_count, int species_count, int species, int *heirs);

#endif
