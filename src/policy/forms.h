/* Chooses the scale, and which species are counted, for a model without a geometry whose scale the user left
 * open. Candidates are ranked by rules of thumb, then tried, and mended until they follow the ODE. */
#ifndef HX_POLICY_FORMS_H
#define HX_POLICY_FORMS_H

#include "policy/abundances.h"

/* Fills the choices as hx_partition_apply() does. `literal` says that the model's own counts are to be kept.
 */
void hx_choose_forms(hx_policy *policy, const hx_abundances *found, bool literal);

#endif
