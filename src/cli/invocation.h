/* One invocation of the program: its options, and the messages that it prints. */
#ifndef HX_CLI_INVOCATION_H
#define HX_CLI_INVOCATION_H

#include "cli/options.h"
#include "cli/progress.h"
#include "run/host.h"

typedef struct {
    const hx_options *options;
    hx_host host;
    int notes_shown; /* how many of the host's notes have been printed */
    hx_progress progress;
} hx_invocation;

/* Sets the host's callbacks, so that jobs report to the terminal and stop on a caught signal. */
void hx_invocation_connect(hx_invocation *invocation);

/* Replaces control characters with spaces, so that text from a file cannot control the terminal. */
void hx_text_make_printable(char *text);

/* Prints "hexcyte: KIND: TEXT" to standard error, on rank 0. */
void hx_invocation_print(const hx_invocation *invocation, const char *kind, const char *text);

/* Prints the new notes to standard error, on rank 0. With --quiet it prints only warnings. */
void hx_invocation_print_notes(hx_invocation *invocation);

#endif
