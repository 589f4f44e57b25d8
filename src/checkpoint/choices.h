/* A run's choices as named, versioned records; docs/checkpoint-format.md gives their format. */
#ifndef HX_CHECKPOINT_CHOICES_H
#define HX_CHECKPOINT_CHOICES_H

#include "base/buffer.h"
#include "plan/choices.h"

void hx_choices_save(const hx_choices *choices, const hx_network *network, hx_buffer *saved);

/* Returns NULL and fills `error` if the records are damaged, come from a newer release, or are for another
 * network. */
hx_choices *hx_choices_load(hx_cursor saved, const hx_network *network, hx_solver_kind solver,
                            hx_error *error);

#endif
