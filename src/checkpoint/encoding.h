/* Writes and reads texts, arrays and nested blocks in the records that ranks send and checkpoints hold.
 * Reading past the end sets the cursor's `overrun`. */
#ifndef HX_CHECKPOINT_ENCODING_H
#define HX_CHECKPOINT_ENCODING_H

#include "base/buffer.h"

/* A block is a length followed by that many bytes. */
void hx_put_block(hx_buffer *record, const char *bytes, size_t length);
hx_cursor hx_take_block(hx_cursor *cursor);

/* NULL is saved as the empty text. The caller frees the result. */
void hx_put_text(hx_buffer *record, const char *text);
char *hx_take_text(hx_cursor *cursor);

void hx_put_doubles(hx_buffer *record, const double *values, size_t count);
void hx_take_doubles(hx_cursor *cursor, double *values, size_t count);

static inline hx_cursor hx_cursor_over(const hx_buffer *buffer)
{
    return (hx_cursor){.bytes = buffer->bytes, .left = buffer->length};
}

#endif
