/* All the files that a request asks for, as the observers that write them. */
#ifndef HX_RUN_OBSERVERS_OUTPUTS_H
#define HX_RUN_OBSERVERS_OUTPUTS_H

#include "run/observers/observer.h"

enum { HX_OUTPUT_OBSERVERS = 6 };

typedef struct {
    hx_observer observers[HX_OUTPUT_OBSERVERS];
} hx_outputs;

/* Checks that each path can be written, but touches no file yet. Collective. The report shows
 * `how_to_repeat`, which must outlive the outputs. The caller frees them, also on failure. */
bool hx_outputs_start(hx_outputs *outputs, hx_job *job, const char *how_to_repeat,
                      hx_error *error) HX_MUST_USE;

void hx_outputs_free(hx_outputs *outputs);

#endif
