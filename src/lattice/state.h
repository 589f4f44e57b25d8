/* Saved states; docs/checkpoint-format.md gives their format. */
#ifndef HX_LATTICE_STATE_H
#define HX_LATTICE_STATE_H

#include "lattice/engine.h"

typedef struct {
    hx_cursor *head;
    bool (*get)(void *context, uint32_t tile, hx_buffer *record, hx_error *error);
    void *context;
} hx_state_source;

/* Reads the number of tiles from the start of a head. The saved number is used because the rule that chose it
 * may have changed since. */
bool hx_state_read_tiling(hx_cursor *head, hx_tiling *tiling, bool periodic, hx_error *error) HX_MUST_USE;

/* Fills an empty lattice from the rest of the head and the tiles' records. Collective. */
bool hx_state_load(hx_lattice *lattice, const hx_state_source *source, hx_error *error) HX_MUST_USE;

#endif
