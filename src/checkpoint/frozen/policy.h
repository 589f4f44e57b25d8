/* The policy of releases 0.1.0 (edition 1) and 0.2.0 (edition 2). Checkpoints of formats 1 and 2 hold only a
 * command line, so their choices have to be made again exactly as they were. This folder serves nothing else,
 * and shares no judgement with policy/, which is free to change. What it chooses must never change. */
#ifndef HX_CHECKPOINT_FROZEN_POLICY_H
#define HX_CHECKPOINT_FROZEN_POLICY_H

#include "plan/plan.h"

enum { HX_LAST_FROZEN_EDITION = 2 };

/* As hx_policy_choose(). */
hx_choices *hx_frozen_policy_choose(int edition, const hx_network *network, const hx_settings *settings,
                                    const hx_sharing *sharing, hx_space *surveyed, hx_notes *notes,
                                    hx_error *error);

#endif
