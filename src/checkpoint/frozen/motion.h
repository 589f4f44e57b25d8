/* The transport that release 0.2 refused. A later value of a scan may still ask for it. */
#ifndef HX_CHECKPOINT_FROZEN_MOTION_H
#define HX_CHECKPOINT_FROZEN_MOTION_H

#include "plan/plan.h"

/* `values` are the initial ones of all symbols. */
bool hx_frozen_check_motion(const hx_model *model, const double *values, hx_error *error) HX_MUST_USE;

bool hx_frozen_check_flows(const hx_plan *plan, hx_error *error) HX_MUST_USE;

#endif
