/* Whole input files. */
#ifndef HX_BASE_INPUT_H
#define HX_BASE_INPUT_H

#include "base/buffer.h"

/* The most bytes in an input, before and after inflating. */
enum { HX_MOST_INPUT_BYTES = 256 << 20 };

/* Fills an empty buffer with a file, a pipe, or standard input for "-", inflated if it is gzip. On
 * failure the buffer is empty again, and the caller puts the file's name before the message. */
bool hx_input_read(const char *path, hx_buffer *content, hx_error *error) HX_MUST_USE;

/* The same with another limit, which must be below 4 GiB. */
bool hx_input_read_up_to(const char *path, size_t limit, hx_buffer *content, hx_error *error) HX_MUST_USE;

/* Replaces gzip content by what it holds, and leaves any other as it is. */
bool hx_input_inflate(hx_buffer *content, hx_error *error) HX_MUST_USE;

#endif
