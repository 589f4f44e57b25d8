/* What the user is told about a run besides its result: automatic choices, and warnings. */
#ifndef HX_BASE_NOTES_H
#define HX_BASE_NOTES_H

#include "base/error.h"

typedef struct {
    char *text;
    bool warning; /* shown even under --quiet */
} hx_note;

/* Starts as {0}. */
typedef struct {
    hx_note *items;
    int count;
} hx_notes;

/* Both add one line, unless the same line is there already. */
void hx_notes_add(hx_notes *notes, const char *format, ...) HX_PRINTF(2, 3);
void hx_notes_warn(hx_notes *notes, const char *format, ...) HX_PRINTF(2, 3);
void hx_notes_append(hx_notes *notes, const hx_notes *more);
void hx_notes_free(hx_notes *notes);

#endif
