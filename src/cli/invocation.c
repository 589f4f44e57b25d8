#include "cli/invocation.h"

#include "cli/signals.h"

#include <stdio.h>

void hx_text_make_printable(char *text)
{
    for (; *text; text++) {
        if ((unsigned char)*text < ' ')
            *text = ' ';
    }
}

void hx_invocation_print(const hx_invocation *invocation, const char *kind, const char *text)
{
    if (!hx_host_is_first_rank(&invocation->host))
        return;
    hx_buffer line = {0};
    hx_buffer_print(&line, "hexcyte: %s: %s", kind, text);
    hx_text_make_printable(line.bytes);
    hx_buffer_print(&line, "\n");
    fputs(line.bytes, stderr);
    hx_buffer_free(&line);
}

void hx_invocation_print_notes(hx_invocation *invocation)
{
    for (; invocation->notes_shown < invocation->host.notes.count; invocation->notes_shown++) {
        const hx_note *note = &invocation->host.notes.items[invocation->notes_shown];
        if (note->warning || !invocation->options->quiet)
            hx_invocation_print(invocation, note->warning ? "warning" : "note", note->text);
    }
}

static void start_progress(void *context)
{
    hx_invocation *invocation = context;
    invocation->progress = hx_progress_start(invocation->options, hx_host_is_first_rank(&invocation->host));
}

static void show_progress(void *context, double fraction_done)
{
    hx_invocation *invocation = context;
    hx_progress_show(&invocation->progress, fraction_done);
}

static void end_progress(void *context)
{
    hx_invocation *invocation = context;
    hx_progress_clear(&invocation->progress);
    invocation->progress = (hx_progress){0};
}

static void before_rows(void *context)
{
    hx_invocation *invocation = context;
    if (invocation->progress.shares_terminal)
        hx_progress_clear(&invocation->progress);
}

static void show_notes(void *context)
{
    hx_invocation *invocation = context;
    if (invocation->notes_shown < invocation->host.notes.count) {
        hx_progress_clear(&invocation->progress);
        hx_invocation_print_notes(invocation);
    }
}

static int stop_request(void *context)
{
    (void)context;
    return hx_signals_caught();
}

void hx_invocation_connect(hx_invocation *invocation)
{
    invocation->host.callbacks = (hx_callbacks){.context = invocation,
                                                .start_progress = start_progress,
                                                .progress = show_progress,
                                                .end_progress = end_progress,
                                                .before_rows = before_rows,
                                                .notes = show_notes,
                                                .stop_request = stop_request,
                                                .stop_name = hx_signal_name};
}
