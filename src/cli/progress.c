#include "cli/progress.h"

#include "base/clock.h"
#include "output/file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };
static const double BAR_SECONDS = 0.25, LINE_SECONDS = 10;

hx_progress hx_progress_start(const hx_options *options, bool first_rank)
{
    const char *terminal = getenv("TERM");
    bool wanted = first_rank && !options->quiet;
    bool bar = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    return (hx_progress){.bar = wanted && bar,
                         .lines = wanted && !bar && options->verbose,
                         .shares_terminal =
                             hx_path_is_standard(options->request.output) && isatty(STDOUT_FILENO)};
}

void hx_progress_show(hx_progress *progress, double fraction)
{
    if (!progress->bar && !progress->lines)
        return;
    double now = hx_clock();
    if (!progress->begun) {
        progress->begun = true;
        progress->first_fraction = fraction;
        progress->first_clock = progress->last_clock = now;
    }
    if (now - progress->last_clock < (progress->bar ? BAR_SECONDS : LINE_SECONDS) ||
        fraction <= progress->first_fraction)
        return;
    progress->last_clock = now;
    hx_shown left = hx_show_duration((now - progress->first_clock) * (1 - fraction) /
                                     (fraction - progress->first_fraction));
    if (progress->lines) {
        fprintf(stderr, "hexcyte: %.1f%% done, about %s left\n", 100 * fraction, left.text);
        return;
    }
    char bar[BAR_WIDTH + 1] = {0};
    for (int n = 0; n < BAR_WIDTH; n++)
        bar[n] = n + 0.5 < fraction * BAR_WIDTH ? '#' : '.';
    fprintf(stderr, "\r[%s] %5.1f%%  %s left\033[K", bar, 100 * fraction, left.text);
    progress->drawn = true;
}

void hx_progress_clear(hx_progress *progress)
{
    if (progress->drawn)
        fputs("\r\033[K", stderr);
    progress->drawn = false;
}
