/* Growing bytes or text, and the little-endian numbers that saved states are made of. */
#ifndef HX_BASE_BUFFER_H
#define HX_BASE_BUFFER_H

#include "base/error.h"

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

/* Starts as {0}. Once anything was added, a zero byte follows `bytes[length - 1]`. */
typedef struct {
    char *bytes;
    size_t length, capacity;
} hx_buffer;

void hx_buffer_add(hx_buffer *buffer, const void *bytes, size_t length);
void hx_buffer_print(hx_buffer *buffer, const char *format, ...) HX_PRINTF(2, 3);
void hx_buffer_print_list(hx_buffer *buffer, const char *format, va_list arguments) HX_PRINTF(2, 0);
void hx_buffer_put_u32(hx_buffer *buffer, uint32_t value);
void hx_buffer_put_u64(hx_buffer *buffer, uint64_t value);
void hx_buffer_put_double(hx_buffer *buffer, double value);

/* Makes room for `length` more bytes and returns where they would go; `length` stays as it is. */
char *hx_buffer_reserve(hx_buffer *buffer, size_t length);
void hx_buffer_free(hx_buffer *buffer);

/* Reading past the end yields zeros and sets `overrun`. */
typedef struct {
    const char *bytes;
    size_t left;
    bool overrun;
} hx_cursor;

/* The next `length` bytes, or NULL. */
const char *hx_cursor_take(hx_cursor *cursor, size_t length);
uint32_t hx_cursor_u32(hx_cursor *cursor);
uint64_t hx_cursor_u64(hx_cursor *cursor);
double hx_cursor_double(hx_cursor *cursor);

#endif
