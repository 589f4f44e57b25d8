#include "base/notes.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

HX_PRINTF(3, 0) static void add(hx_notes *notes, bool warning, const char *format, va_list arguments)
{
    hx_buffer text = {0};
    hx_buffer_print_list(&text, format, arguments);
    for (int n = 0; n < notes->count; n++) {
        if (strcmp(notes->items[n].text, text.bytes) == 0) {
            hx_buffer_free(&text);
            return;
        }
    }
    *HX_APPEND(notes->items, notes->count) = (hx_note){text.bytes, warning};
}

void hx_notes_add(hx_notes *notes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(notes, false, format, arguments);
    va_end(arguments);
}

void hx_notes_warn(hx_notes *notes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(notes, true, format, arguments);
    va_end(arguments);
}

void hx_notes_append(hx_notes *notes, const hx_notes *more)
{
    for (int n = 0; n < more->count; n++)
        (more->items[n].warning ? hx_notes_warn : hx_notes_add)(notes, "%s", more->items[n].text);
}

void hx_notes_free(hx_notes *notes)
{
    for (int n = 0; n < notes->count; n++)
        free(notes->items[n].text);
    free(notes->items);
    *notes = (hx_notes){0};
}
