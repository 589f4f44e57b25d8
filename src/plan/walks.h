/* The intervals of the walks, and the chances that follow from them. */
#ifndef HX_PLAN_WALKS_H
#define HX_PLAN_WALKS_H

#include "plan/builder.h"

/* Adds the walks, and the rules of the channels with their chances. */
void hx_plan_add_walks(hx_plan_builder *builder);

#endif
