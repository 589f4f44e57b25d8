/* The options of a run as a checkpoint saves them: its command line, and the values that `resume` may
 * change. */
#ifndef HX_CLI_SAVED_OPTIONS_H
#define HX_CLI_SAVED_OPTIONS_H

#include "cli/options.h"
#include "run/job.h"

enum { HX_SAVED_PATHS = 7 };

typedef struct {
    hx_options options; /* points into `words` and `paths` */
    char **words, *paths[HX_SAVED_PATHS];
    int word_count;
    double *times;
    int time_count;
    int frozen_edition; /* as in hx_choice_source */
} hx_saved_options;

void hx_saved_options_save(const hx_options *given, const hx_job *job, hx_buffer *record);

/* Fills zeroed saved options from a record. The options given to `resume` override the saved ones. The caller
 * frees the result, also on failure. */
bool hx_saved_options_load(hx_saved_options *saved, const hx_buffer *record, const hx_options *resume,
                           hx_error *error) HX_MUST_USE;

void hx_saved_options_free(hx_saved_options *saved);

#endif
