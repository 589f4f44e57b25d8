/* The rows of a table with commas, semicolons, tabs or spaces between its cells. */
#ifndef HX_SHAPE_FILES_SPREADSHEET_H
#define HX_SHAPE_FILES_SPREADSHEET_H

#include "base/buffer.h"

enum { HX_MOST_SHEET_BYTES = 16 << 20, HX_SHEET_COLUMNS = 16 };

typedef struct {
    int line;
    const char *cells[HX_SHEET_COLUMNS]; /* UTF-8, without quotes or spaces around them; "" if absent */
} hx_sheet_row;

typedef struct {
    char *text; /* holds the cells */
    char *next;
    char separator;
    int line;
} hx_sheet;

/* Takes UTF-8, UTF-16 with a byte-order mark, or else Latin-1. The caller frees `text`, also on failure. */
bool hx_sheet_open(hx_sheet *sheet, const hx_buffer *content, hx_error *error) HX_MUST_USE;

/* Passes over blank rows, and those that start with '#'. Returns false after the last. */
bool hx_sheet_next(hx_sheet *sheet, hx_sheet_row *row);

#endif
