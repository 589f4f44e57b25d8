/* A SED-ML calculation: the `math` of an element, with its variables and parameters. */
#ifndef HX_EXPERIMENT_CALCULATION_H
#define HX_EXPERIMENT_CALCULATION_H

#include "base/error.h"
#include "experiment/series.h"
#include "model/expr.h"

#include <libxml/tree.h>

/* A variable, an aggregate such as max(x) of the inputs before it, or else the id of a range. */
typedef struct {
    char *name;
    const xmlNode *variable;
    hx_expr *operand;
    hx_statistic statistic;
} hx_calculation_input;

/* Input n is in slot HX_FIRST_SYMBOL + n. The variables come first. */
typedef struct {
    const xmlNode *element;
    hx_expr *expr;
    hx_calculation_input *inputs;
    int input_count, variable_count;
} hx_calculation;

typedef enum {
    HX_CALCULATION_PLAIN,
    HX_CALCULATION_WITH_RANGES,
    HX_CALCULATION_WITH_AGGREGATES
} hx_calculation_kind;

/* Fills a zeroed formula, which the caller frees, also on failure. Aggregates are cut out of the tree. */
bool hx_calculation_read(hx_calculation *formula, xmlNode *element, hx_calculation_kind kind,
                         hx_error *error) HX_MUST_USE;

/* A formula that is just the value of one variable. */
hx_calculation hx_calculation_of_variable(const xmlNode *element);

/* The value of a formula without aggregates, which must be finite. */
bool hx_calculation_value(const hx_calculation *formula,
                          bool (*input)(void *context, const hx_calculation_input *input, double *value,
                                        hx_error *error),
                          void *context, double *value, hx_error *error) HX_MUST_USE;

/* Row by row, from a series for each variable. The result has the shape of the longest that it reads.
 * Sets `*uneven` if a shorter one had to be filled up with NaN. */
hx_series hx_calculation_series(const hx_calculation *formula, const hx_series *variables, bool *uneven);

void hx_calculation_free(hx_calculation *formula);

#endif
