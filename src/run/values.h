/* Checks the ids and quantities of a request against a model, and converts them to its units. Failures are
 * HX_USAGE. */
#ifndef HX_RUN_VALUES_H
#define HX_RUN_VALUES_H

#include "model/model.h"
#include "run/request.h"

/* The symbol with that id. If there is none, returns HX_NONE and fills `error` with a message that names
 * `option` and suggests the likeliest id. */
int hx_symbol_named(const hx_model *model, const char *option, const char *id, bool species_only,
                    hx_error *error);

double hx_time_in_model(const hx_model *model, hx_quantity time);

/* Converts a quantity to the value that the symbol has in the model's math. */
bool hx_value_in_model(const hx_model *model, int symbol, hx_quantity quantity, double *value,
                       hx_error *error) HX_MUST_USE;

/* Merges settings: the request's, with its end time, come first, then `between` (may be NULL), then the
 * model's annotation. All ids are checked. The caller frees the result, also on failure. */
bool hx_request_settings(const hx_request *request, const hx_model *model, const hx_settings *between,
                         hx_settings *settings, hx_error *error) HX_MUST_USE;

/* Gives the model's symbols the values that the request sets. */
bool hx_request_change_model(const hx_request *request, hx_model *model, hx_error *error) HX_MUST_USE;

/* Whether a change to this symbol went into the model's shapes, and so is not to be made again. */
bool hx_request_has_spent(const hx_request *request, const hx_model *model, int symbol);

#endif
