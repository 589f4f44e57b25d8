#include "cli/call.h"

#include <stdio.h>

void hx_text_make_printable(char *text)
{
    for (; *text; text++) {
        if ((unsigned char)*text < ' ')
            *text = ' ';
    }
}

bool hx_call_is_first_rank(const hx_call *call)
{
    return hx_world_rank(call->world) == 0;
}

void hx_call_tell(const hx_call *call, const char *kind, const char *text)
{
    if (!hx_call_is_first_rank(call))
        return;
    hx_buffer line = {0};
    hx_buffer_print(&line, "hexcyte: %s: %s", kind, text);
    hx_text_make_printable(line.bytes);
    hx_buffer_print(&line, "\n");
    fputs(line.bytes, stderr);
    hx_buffer_free(&line);
}

void hx_call_tell_notes(hx_call *call)
{
    for (; call->notes_told < call->notes.count; call->notes_told++) {
        const hx_note *note = &call->notes.items[call->notes_told];
        if (note->warning || !call->options->quiet)
            hx_call_tell(call, note->warning ? "warning" : "note", note->text);
    }
}

bool hx_call_blame_input(const hx_call *call, hx_error *error)
{
    hx_error_prefix(error, "%s", call->input_name);
    return false;
}
