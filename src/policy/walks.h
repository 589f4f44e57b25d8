/* How often each species attempts a hop, and which species step together. */
#ifndef HX_POLICY_WALKS_H
#define HX_POLICY_WALKS_H

#include "policy/context.h"

/* The plan must have its probabilities and faces. */
void hx_choose_walks(hx_policy *policy);

#endif
