/* The `math` of a SED-ML element, with its variables and parameters. */
#ifndef HX_EXPERIMENT_FORMULA_H
#define HX_EXPERIMENT_FORMULA_H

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
} hx_formula_input;

/* Input n is in slot HX_FIRST_SYMBOL + n. The variables come first. */
typedef struct {
    const xmlNode *element;
    hx_expr *expr;
    hx_formula_input *inputs;
    int input_count, variable_count;
} hx_formula;

typedef enum { HX_FORMULA_PLAIN, HX_FORMULA_WITH_RANGES, HX_FORMULA_WITH_AGGREGATES } hx_formula_kind;

/* Fills a zeroed formula, which the caller frees, also on failure. Aggregates are cut out of the tree. */
bool hx_formula_read(hx_formula *formula, xmlNode *element, hx_formula_kind kind,
                     hx_error *error) HX_MUST_USE;

/* The value of a formula without aggregates, which must be finite. */
bool hx_formula_value(const hx_formula *formula,
                      bool (*input)(void *context, const hx_formula_input *input, double *value,
                                    hx_error *error),
                      void *context, double *value, hx_error *error) HX_MUST_USE;

/* Row by row, from a series for each variable. The result has the shape of the longest that it reads.
 * Sets `*uneven` if a shorter one had to be filled up with NaN. */
hx_series hx_formula_series(const hx_formula *formula, const hx_series *variables, bool *uneven);

void hx_formula_free(hx_formula *formula);

#endif
