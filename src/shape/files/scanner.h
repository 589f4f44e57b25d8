/* The words and numbers of a text, line by line. Lines may end in LF, CRLF or CR. */
#ifndef HX_SHAPE_FILES_SCANNER_H
#define HX_SHAPE_FILES_SCANNER_H

#include "base/buffer.h"
#include "geometry/vector.h"

typedef struct {
    const char *at, *end;
    long line;
} hx_scanner;

typedef struct {
    const char *text; /* not terminated */
    size_t length;    /* 0 at the end of a line */
} hx_word;

/* Starts after a byte-order mark. The content must end in a zero byte, as buffers do, and outlive it. */
hx_scanner hx_scanner_over(const hx_buffer *content);

/* The next word of this line. */
hx_word hx_scanner_word(hx_scanner *scanner);

/* Moves to the start of the next line. Returns false if there is none. */
bool hx_scanner_next_line(hx_scanner *scanner);

/* The next word of this line or a later one. Its length is 0 at the end of the text. */
hx_word hx_scanner_any_word(hx_scanner *scanner);

/* Three numbers of this line. */
bool hx_scanner_position(hx_scanner *scanner, hx_vector *position, hx_error *error) HX_MUST_USE;

/* Puts the line's number before the error's message, and returns false. */
bool hx_scanner_blame(const hx_scanner *scanner, hx_error *error);

/* In any case. */
bool hx_word_is(hx_word word, const char *text);

bool hx_word_number(hx_word word, double *number, hx_error *error) HX_MUST_USE;

#endif
