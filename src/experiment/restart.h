/* Starting a model at another time than 0, or from where a run of it ended. */
#ifndef HX_EXPERIMENT_RESTART_H
#define HX_EXPERIMENT_RESTART_H

#include "model/model.h"

/* Makes the model's time `start` when a solver's is 0. */
bool hx_model_start_at(hx_model *model, double start, hx_error *error) HX_MUST_USE;

/* Refuses a model whose state is more than its symbols' values. */
bool hx_model_can_continue(const hx_model *model, hx_error *error) HX_MUST_USE;

/* Makes `values`, which are by symbol and hold the model's own time, its initial ones. */
void hx_model_continue_from(hx_model *model, const double *values);

#endif
