/* The species on the lattice: where each lives, and how many molecules it starts with. */
#ifndef HX_PLAN_POPULATION_H
#define HX_PLAN_POPULATION_H

#include "plan/builder.h"

/* Fills the plan's species, but for their walks, and adds the crowders. */
bool hx_plan_add_species(hx_plan_builder *builder) HX_MUST_USE;

#endif
