/* From choices to a plan, by physics alone. */
#ifndef HX_PLAN_MAKE_H
#define HX_PLAN_MAKE_H

#include "plan/plan.h"

/* `settings` are the user's, already filled from the model's defaults. `surveyed` and `sharing` may be NULL;
 * see hx_plan_add_space(). The network and the choices must outlive the result. Returns NULL and fills
 * `error`, alike on all ranks, if the choices do not fit the model. */
hx_plan *hx_plan_make(const hx_network *network, const hx_settings *settings, const hx_choices *choices,
                      const hx_space *surveyed, const hx_sharing *sharing, hx_error *error);

#endif
