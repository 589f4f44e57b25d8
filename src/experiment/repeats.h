/* Carries out a task: its repeats, ranges, changes and subtasks. */
#ifndef HX_EXPERIMENT_REPEATS_H
#define HX_EXPERIMENT_REPEATS_H

#include "experiment/recorder.h"

/* Runs recorder->task from the models as the document defines them. */
bool hx_repeats_perform(hx_recorder *recorder, hx_error *error) HX_MUST_USE;

#endif
