/* A steady state of a model's equations. */
#ifndef HX_WELLMIXED_STEADY_H
#define HX_WELLMIXED_STEADY_H

#include "base/notes.h"
#include "model/model.h"

/* Fills `values`, by symbol, with the steady state that the model reaches from `initial_values`. If it
 * reaches none, as an oscillator does, it gives one with the same conserved totals, and a warning. */
bool hx_steady_state(const hx_model *model, const double *initial_values, double *values, hx_notes *notes,
                     hx_error *error) HX_MUST_USE;

/* Refuses a model whose steady state is not defined by its equations alone, or is too large to find. */
bool hx_steady_state_check(const hx_model *model, const double *initial_values, hx_error *error) HX_MUST_USE;

#endif
