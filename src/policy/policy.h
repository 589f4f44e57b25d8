/* Chooses whatever the model and the options leave open. The result depends on those two alone. */
#ifndef HX_POLICY_POLICY_H
#define HX_POLICY_POLICY_H

#include "plan/plan.h"

/* `settings` are the user's, already filled from the model's defaults. `sharing` may be NULL. The choices
 * hold the notes that explain them. `surveyed` gets the space that was measured on the way, for
 * hx_plan_make(); the caller frees its regions. On failure, which is alike on all ranks, it returns NULL
 * and adds the notes so far to `notes`. */
hx_choices *hx_policy_choose(const hx_network *network, const hx_settings *settings,
                             const hx_sharing *sharing, hx_space *surveyed, hx_notes *notes, hx_error *error);

#endif
