#include "base/buffer.h"

#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *hx_buffer_reserve(hx_buffer *buffer, size_t length)
{
    if (!buffer->bytes || buffer->length + length >= buffer->capacity) {
        buffer->capacity = buffer->length + buffer->length / 2 + length + 64;
        buffer->bytes = hx_resize(buffer->bytes, buffer->capacity, 1);
    }
    return buffer->bytes + buffer->length;
}

void hx_buffer_add(hx_buffer *buffer, const void *bytes, size_t length)
{
    char *end = hx_buffer_reserve(buffer, length);
    if (length)
        memcpy(end, bytes, length);
    end[length] = 0;
    buffer->length += length;
}

void hx_buffer_print_list(hx_buffer *buffer, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0)
        return;
    vsnprintf(hx_buffer_reserve(buffer, (size_t)length), (size_t)length + 1, format, arguments);
    buffer->length += (size_t)length;
}

void hx_buffer_print(hx_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    hx_buffer_print_list(buffer, format, arguments);
    va_end(arguments);
}

void hx_buffer_put_u32(hx_buffer *buffer, uint32_t value)
{
    const uint8_t bytes[] = {(uint8_t)value, (uint8_t)(value >> 8), (uint8_t)(value >> 16),
                             (uint8_t)(value >> 24)};
    hx_buffer_add(buffer, bytes, sizeof bytes);
}

void hx_buffer_put_u64(hx_buffer *buffer, uint64_t value)
{
    hx_buffer_put_u32(buffer, (uint32_t)value);
    hx_buffer_put_u32(buffer, (uint32_t)(value >> 32));
}

void hx_buffer_put_double(hx_buffer *buffer, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    hx_buffer_put_u64(buffer, bits);
}

void hx_buffer_free(hx_buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (hx_buffer){0};
}

const char *hx_cursor_take(hx_cursor *cursor, size_t length)
{
    if (length > cursor->left) {
        cursor->overrun = true;
        cursor->left = 0;
        return NULL;
    }
    const char *start = cursor->bytes;
    cursor->bytes += length;
    cursor->left -= length;
    return start;
}

uint32_t hx_cursor_u32(hx_cursor *cursor)
{
    const uint8_t *bytes = (const uint8_t *)hx_cursor_take(cursor, 4);
    if (!bytes)
        return 0;
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

uint64_t hx_cursor_u64(hx_cursor *cursor)
{
    uint64_t low = hx_cursor_u32(cursor);
    return low | (uint64_t)hx_cursor_u32(cursor) << 32;
}

double hx_cursor_double(hx_cursor *cursor)
{
    uint64_t bits = hx_cursor_u64(cursor);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}
