#include "experiment/calculation.h"

#include "base/memory.h"
#include "sbml/mathml.h"
#include "sbml/xml.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NAMES = 2000 };

typedef struct {
    hx_calculation *formula;
    hx_calculation_kind kind;
    xmlHashTable *meanings; /* by name: an hx_expr */
    long budget;
    hx_error *error;
} reading;

/* Takes over `meaning`. Fails if the name has one already, or if there are too many. */
static bool define(reading *state, const xmlNode *element, const char *name, hx_expr *meaning)
{
    bool crowded = xmlHashSize(state->meanings) >= MOST_NAMES;
    if (!crowded && xmlHashAddEntry(state->meanings, BAD_CAST name, meaning) == 0)
        return true;
    hx_expr_free(meaning);
    if (crowded)
        return hx_xml_fail(state->error, HX_REFUSED, element, "a formula's names exceed the limit of %d",
                           MOST_NAMES);
    return hx_xml_fail(state->error, HX_INVALID, element, "the id '%.100s' is used twice; rename one", name);
}

/* Takes over the input's operand. */
static bool add_input(reading *state, const xmlNode *element, const char *name, hx_calculation_input input)
{
    hx_calculation *formula = state->formula;
    input.name = hx_copy_text(name);
    *HX_APPEND(formula->inputs, formula->input_count) = input;
    return define(state, element, name, hx_expr_slot(HX_FIRST_SYMBOL + formula->input_count - 1));
}

static hx_expr *resolve(void *context, const char *name)
{
    reading *state = context;
    if (!xmlHashLookup(state->meanings, BAD_CAST name) && state->kind == HX_CALCULATION_WITH_RANGES &&
        !add_input(state, state->formula->element, name, (hx_calculation_input){0}))
        return NULL;
    return hx_expr_copy(xmlHashLookup(state->meanings, BAD_CAST name));
}

static hx_expr *compile(reading *state, const xmlNode *math)
{
    hx_math_scope scope = {.resolve = resolve, .context = state, .budget = &state->budget};
    hx_expr *expr = hx_mathml_compile(math, &scope, state->error);
    int count;
    const int *slots = hx_expr_slots(expr, &count);
    if (!count || slots[0] >= HX_FIRST_SYMBOL)
        return expr;
    hx_expr_free(expr);
    hx_xml_error(
        state->error, HX_INVALID, math,
        "SBML's time symbol has no meaning here; use a variable with symbol=\"urn:sedml:symbol:time\"");
    return NULL;
}

/* SED-ML has its own symbols for these, and writers also use MathML's min and max with one operand. */
static hx_statistic aggregate_of(const xmlNode *element)
{
    static const char *const names[] = {
        [HX_MINIMUM] = "min", [HX_MAXIMUM] = "max", [HX_SUM] = "sum", [HX_PRODUCT] = "product"};
    if (!hx_xml_is(element, "apply") || hx_xml_count(element, NULL) != 2)
        return 0;
    const xmlNode *head = hx_xml_child(element, NULL);
    const char *address = hx_xml_is(head, "csymbol") ? hx_xml_attribute(head, "definitionURL") : NULL;
    const char *name =
        address && strstr(address, "sed-ml.org/#") ? strchr(address, '#') + 1 : hx_xml_name(head);
    for (hx_statistic statistic = HX_MINIMUM; statistic <= HX_PRODUCT; statistic++)
        if (strcmp(name, names[statistic]) == 0)
            return statistic;
    return 0;
}

/* Replaces each aggregate, innermost first, by a name that no id can have. */
static bool cut_aggregates(reading *state, xmlNode *element)
{
    HX_XML_EACH (child, element, NULL)
        if (!cut_aggregates(state, child))
            return false;
    hx_calculation_input input = {.statistic = aggregate_of(element)};
    if (!input.statistic)
        return true;
    char name[16];
    snprintf(name, sizeof name, "#%d", state->formula->input_count);
    input.operand = compile(state, hx_xml_next(hx_xml_child(element, NULL), NULL));
    xmlNodeSetName(element, BAD_CAST "ci");
    xmlNodeSetContent(element, BAD_CAST name);
    return input.operand && add_input(state, element, name, input);
}

static bool declare_names(reading *state, const xmlNode *element)
{
    const char *id, *text;
    HX_XML_EACH (variable, hx_xml_child(element, "listOfVariables"), NULL) {
        if (!hx_xml_require(variable, "id", &id, state->error) ||
            !add_input(state, variable, id, (hx_calculation_input){.variable = variable}))
            return false;
        state->formula->variable_count++;
    }
    HX_XML_EACH (parameter, hx_xml_child(element, "listOfParameters"), NULL) {
        double value = 0;
        if (!hx_xml_require(parameter, "id", &id, state->error) ||
            !hx_xml_require(parameter, "value", &text, state->error) ||
            !hx_xml_number(parameter, "value", &value, state->error) ||
            !define(state, parameter, id, hx_expr_number(value)))
            return false;
    }
    return true;
}

static bool read_math(reading *state, xmlNode *element)
{
    /* Level 1 Version 2 wraps the math of a functional range in `function`. */
    xmlNode *wrapper = hx_xml_child(element, "function");
    xmlNode *math = hx_xml_child(wrapper ? wrapper : element, "math");
    const char *range = hx_xml_attribute(element, "range");
    if (math && state->kind == HX_CALCULATION_WITH_AGGREGATES && !cut_aggregates(state, math))
        return false;
    if (math)
        state->formula->expr = compile(state, math);
    else if (range && state->kind == HX_CALCULATION_WITH_RANGES)
        state->formula->expr = resolve(state, range);
    else
        hx_xml_error(state->error, HX_INVALID, element, "it has no <math>");
    return state->formula->expr != NULL;
}

static void free_meaning(void *meaning, const xmlChar *name)
{
    (void)name;
    hx_expr_free(meaning);
}

bool hx_calculation_read(hx_calculation *formula, xmlNode *element, hx_calculation_kind kind, hx_error *error)
{
    formula->element = element;
    reading state = {formula, kind, xmlHashCreate(8), HX_MATH_MOST_ELEMENTS, error};
    bool fine = declare_names(&state, element) && read_math(&state, element);
    xmlHashFree(state.meanings, free_meaning);
    return fine;
}

hx_calculation hx_calculation_of_variable(const xmlNode *element)
{
    hx_calculation formula = {.element = element, .expr = hx_expr_slot(HX_FIRST_SYMBOL), .variable_count = 1};
    HX_APPEND(formula.inputs, formula.input_count)->variable = element;
    return formula;
}

bool hx_calculation_value(const hx_calculation *formula,
                          bool (*input)(void *context, const hx_calculation_input *input, double *value,
                                        hx_error *error),
                          void *context, double *value, hx_error *error)
{
    double *slots = hx_allocate(HX_FIRST_SYMBOL + (size_t)formula->input_count, sizeof *slots);
    bool fine = true;
    for (int n = 0; fine && n < formula->input_count; n++)
        fine = input(context, &formula->inputs[n], &slots[HX_FIRST_SYMBOL + n], error);
    *value = hx_expr_evaluate(formula->expr, slots);
    free(slots);
    return fine && (isfinite(*value) || hx_xml_fail(error, HX_INVALID, formula->element,
                                                    "its formula gives %g, not a number", *value));
}

static hx_series evaluate_rows(const hx_expr *expr, const hx_series *inputs, int input_count, bool *uneven)
{
    size_t one = 1;
    const hx_series single = {.count = 1, .ends = &one, .run_count = 1}, *shape = &single;
    int count;
    const int *read = hx_expr_slots(expr, &count);
    for (int n = 0; n < count; n++) {
        const hx_series *input = &inputs[read[n] - HX_FIRST_SYMBOL];
        *uneven |= input->count > 1 && shape->count > 1 && input->count != shape->count;
        shape = input->count > shape->count || (shape == &single && input->count) ? input : shape;
    }
    hx_series result = {.unit = hx_expr_root(expr)->op == HX_OP_SLOT ? shape->unit : NULL,
                        .task = shape->task,
                        .measured = shape->measured};
    double *slots = hx_allocate(HX_FIRST_SYMBOL + (size_t)input_count, sizeof *slots);
    for (size_t run = 0; run < shape->run_count; run++) {
        while (result.count < shape->ends[run]) {
            for (int n = 0; n < count; n++)
                slots[read[n]] = hx_series_at(&inputs[read[n] - HX_FIRST_SYMBOL], result.count);
            hx_series_add(&result, hx_expr_evaluate(expr, slots));
        }
        hx_series_end_run(&result);
    }
    free(slots);
    return result;
}

hx_series hx_calculation_series(const hx_calculation *formula, const hx_series *variables, bool *uneven)
{
    hx_series *inputs = hx_allocate((size_t)formula->input_count, sizeof *inputs);
    for (int n = 0; n < formula->variable_count; n++)
        inputs[n] = variables[n];
    for (int n = formula->variable_count; n < formula->input_count; n++) {
        inputs[n] = evaluate_rows(formula->inputs[n].operand, inputs, n, uneven);
        hx_series_reduce(&inputs[n], (hx_reduction){.statistic = formula->inputs[n].statistic});
    }
    hx_series result = evaluate_rows(formula->expr, inputs, formula->input_count, uneven);
    for (int n = formula->variable_count; n < formula->input_count; n++)
        hx_series_free(&inputs[n]);
    free(inputs);
    return result;
}

void hx_calculation_free(hx_calculation *formula)
{
    for (int n = 0; n < formula->input_count; n++) {
        free(formula->inputs[n].name);
        hx_expr_free(formula->inputs[n].operand);
    }
    free(formula->inputs);
    hx_expr_free(formula->expr);
    *formula = (hx_calculation){0};
}
