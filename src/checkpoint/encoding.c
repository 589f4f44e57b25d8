#include "checkpoint/encoding.h"

#include "base/memory.h"

#include <string.h>

void hx_put_block(hx_buffer *record, const char *bytes, size_t length)
{
    hx_buffer_put_u64(record, length);
    if (length)
        hx_buffer_add(record, bytes, length);
}

hx_cursor hx_take_block(hx_cursor *cursor)
{
    uint64_t length = hx_cursor_u64(cursor);
    const char *bytes = hx_cursor_take(cursor, length);
    return (hx_cursor){.bytes = bytes ? bytes : "", .left = bytes ? length : 0};
}

void hx_put_text(hx_buffer *record, const char *text)
{
    hx_put_block(record, text, text ? strlen(text) : 0);
}

char *hx_take_text(hx_cursor *cursor)
{
    hx_cursor block = hx_take_block(cursor);
    return memcpy(hx_allocate(block.left + 1, 1), block.bytes, block.left);
}

void hx_put_doubles(hx_buffer *record, const double *values, size_t count)
{
    for (size_t n = 0; n < count; n++)
        hx_buffer_put_double(record, values[n]);
}

void hx_take_doubles(hx_cursor *cursor, double *values, size_t count)
{
    for (size_t n = 0; n < count; n++)
        values[n] = hx_cursor_double(cursor);
}
