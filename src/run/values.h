/* Ids and quantities from the command line, held against a model. Failures are HX_USAGE. */
#ifndef HX_RUN_VALUES_H
#define HX_RUN_VALUES_H

#include "model/model.h"
#include "run/request.h"

/* The symbol that `option` names, or HX_NONE after filling `error` with the likeliest id. */
int hx_symbol_named(const hx_model *model, const char *option, const char *id, bool species_only,
                    hx_error *error);

double hx_time_in_model(const hx_model *model, hx_quantity time);

/* What the symbol must be in the model's math to stand for that quantity. */
bool hx_value_in_model(const hx_model *model, int symbol, hx_quantity quantity, double *value,
                       hx_error *error) HX_MUST_USE;

/* The options' settings with their end time, filled from `between` (may be NULL) and then from the
 * model's annotation, with all ids checked. The caller frees them, also on failure. */
bool hx_request_settings(const hx_request *request, const hx_model *model, const hx_settings *between,
                         hx_settings *settings, hx_error *error) HX_MUST_USE;

/* Applies --set. */
bool hx_request_change_model(const hx_request *request, hx_model *model, hx_error *error) HX_MUST_USE;

#endif
