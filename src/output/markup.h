/* Text inside XML and HTML. */
#ifndef HX_OUTPUT_MARKUP_H
#define HX_OUTPUT_MARKUP_H

#include "base/buffer.h"

/* Adds `text` so that it stays text in an element or a quoted attribute. Control characters and
 * bytes that are not UTF-8 become spaces. Beyond `most` characters it ends in an ellipsis. */
void hx_markup_add(hx_buffer *buffer, const char *text, size_t most);

/* The number of characters in UTF-8 text. */
size_t hx_markup_length(const char *text);

#endif
