/* Ids and quantities from the command line, held against a model. Failures are HX_USAGE. */
#ifndef HX_CLI_VALUES_H
#define HX_CLI_VALUES_H

#include "base/quantity.h"
#include "model/model.h"

/* The symbol that `option` names, or HX_NONE after filling `error` with the likeliest id. */
int hx_symbol_named(const hx_model *model, const char *option, const char *id, bool species_only,
                    hx_error *error);

double hx_time_in_model(const hx_model *model, hx_quantity time);

/* What the symbol must be in the model's math to stand for that quantity. */
bool hx_value_in_model(const hx_model *model, int symbol, hx_quantity quantity, double *value,
                       hx_error *error) HX_MUST_USE;

#endif
