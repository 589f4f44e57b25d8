/* A model's initial state: starting at another time than 0, or from where an earlier run ended. */
#ifndef HX_EXPERIMENT_INITIAL_STATE_H
#define HX_EXPERIMENT_INITIAL_STATE_H

#include "model/model.h"

/* Shifts the model's time, so that it reads `start` when the solver's time is 0. */
bool hx_model_start_at(hx_model *model, double start, hx_error *error) HX_MUST_USE;

/* Refuses a model whose state is more than its symbols' values. */
bool hx_model_can_continue(const hx_model *model, hx_error *error) HX_MUST_USE;

/* Makes `values` the model's initial values. They are by symbol, and their time slot is in the model's own
 * time. */
void hx_model_continue_from(hx_model *model, const double *values);

#endif
