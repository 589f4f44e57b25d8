/* Which channels the tiles can carry out on their own, and as what kind of rule. */
#ifndef HX_PLAN_RULES_H
#define HX_PLAN_RULES_H

#include "plan/builder.h"

/* Makes a rule, without its chances, of every channel that can be one, and a propensity of every other. */
void hx_plan_add_rules(hx_plan_builder *builder);

/* Takes a channel from the tiles, and has it simulated as a propensity. */
void hx_make_propensity(hx_plan_builder *builder, int channel);

#endif
