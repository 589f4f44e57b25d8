/* How far a job is: a bar on a terminal, or with --verbose a line now and then. */
#ifndef HX_CLI_PROGRESS_H
#define HX_CLI_PROGRESS_H

#include "cli/options.h"

typedef struct {
    bool bar, lines;
    bool shares_terminal; /* with the rows */
    bool begun, drawn;
    double first_share, first_clock, last_clock;
} hx_progress;

hx_progress hx_progress_start(const hx_options *options, bool first_rank);

/* `share` is from 0 to 1. Call it as often as you like. */
void hx_progress_show(hx_progress *progress, double share);

/* Wipes the bar, before anything else is printed. */
void hx_progress_clear(hx_progress *progress);

#endif
