/* Shows how far a job is: as a bar on a terminal, or elsewhere, with --verbose, as a line now and then. */
#ifndef HX_CLI_PROGRESS_H
#define HX_CLI_PROGRESS_H

#include "cli/options.h"

typedef struct {
    bool bar, lines;
    bool shares_terminal; /* the CSV goes to the terminal too */
    bool begun, drawn;
    double first_fraction, first_clock, last_clock;
} hx_progress;

hx_progress hx_progress_start(const hx_options *options, bool first_rank);

/* `fraction` is how much is done, from 0 to 1. Frequent calls are cheap, since few of them draw. */
void hx_progress_show(hx_progress *progress, double fraction);

/* Erases the bar. Call it before printing anything else. */
void hx_progress_clear(hx_progress *progress);

#endif
