#include "sbml/operators.h"

#include "base/memory.h"
#include "sbml/xml.h"

#include <limits.h>

typedef enum {
    PLAIN,      /* op(operands) */
    FOLD,       /* a op b op c ... */
    LOGICAL,    /* the same, and a lone operand is turned into 0 or 1 */
    CHAIN,      /* (a op b) and (b op c) ... */
    RECIPROCAL, /* 1 / op(a) */
    OF_INVERSE, /* op(1 / a) */
    MINUS,
    IMPLIES,
    ROOT,
    LOGARITHM
} form;

typedef struct {
    const char *name;
    form form;
    hx_op op;
    int fewest, most;
    double of_none; /* its value without operands */
} operator_entry;

static const operator_entry operators[] = {
    {"times", FOLD, HX_OP_MULTIPLY, 0, INT_MAX, 1},
    {"plus", FOLD, HX_OP_ADD, 0, INT_MAX, 0},
    {"minus", MINUS, HX_OP_SUBTRACT, 1, 2, 0},
    {"divide", PLAIN, HX_OP_DIVIDE, 2, 2, 0},
    {"power", PLAIN, HX_OP_POWER, 2, 2, 0},
    {"root", ROOT, HX_OP_SQRT, 1, 2, 0},
    {"log", LOGARITHM, HX_OP_LOG10, 1, 2, 0},
    {"exp", PLAIN, HX_OP_EXP, 1, 1, 0},
    {"ln", PLAIN, HX_OP_LN, 1, 1, 0},
    {"abs", PLAIN, HX_OP_ABS, 1, 1, 0},
    {"floor", PLAIN, HX_OP_FLOOR, 1, 1, 0},
    {"ceiling", PLAIN, HX_OP_CEILING, 1, 1, 0},
    {"factorial", PLAIN, HX_OP_FACTORIAL, 1, 1, 0},
    {"min", FOLD, HX_OP_MIN, 1, INT_MAX, 0},
    {"max", FOLD, HX_OP_MAX, 1, INT_MAX, 0},
    {"quotient", PLAIN, HX_OP_QUOTIENT, 2, 2, 0},
    {"rem", PLAIN, HX_OP_REMAINDER, 2, 2, 0},
    {"and", LOGICAL, HX_OP_AND, 0, INT_MAX, 1},
    {"or", LOGICAL, HX_OP_OR, 0, INT_MAX, 0},
    {"xor", LOGICAL, HX_OP_XOR, 0, INT_MAX, 0},
    {"not", PLAIN, HX_OP_NOT, 1, 1, 0},
    {"implies", IMPLIES, HX_OP_OR, 2, 2, 0},
    {"lt", CHAIN, HX_OP_LT, 2, INT_MAX, 0},
    {"leq", CHAIN, HX_OP_LEQ, 2, INT_MAX, 0},
    {"gt", CHAIN, HX_OP_GT, 2, INT_MAX, 0},
    {"geq", CHAIN, HX_OP_GEQ, 2, INT_MAX, 0},
    {"eq", CHAIN, HX_OP_EQ, 2, INT_MAX, 0},
    {"neq", PLAIN, HX_OP_NEQ, 2, 2, 0},
    {"sin", PLAIN, HX_OP_SIN, 1, 1, 0},
    {"cos", PLAIN, HX_OP_COS, 1, 1, 0},
    {"tan", PLAIN, HX_OP_TAN, 1, 1, 0},
    {"csc", RECIPROCAL, HX_OP_SIN, 1, 1, 0},
    {"sec", RECIPROCAL, HX_OP_COS, 1, 1, 0},
    {"cot", RECIPROCAL, HX_OP_TAN, 1, 1, 0},
    {"sinh", PLAIN, HX_OP_SINH, 1, 1, 0},
    {"cosh", PLAIN, HX_OP_COSH, 1, 1, 0},
    {"tanh", PLAIN, HX_OP_TANH, 1, 1, 0},
    {"csch", RECIPROCAL, HX_OP_SINH, 1, 1, 0},
    {"sech", RECIPROCAL, HX_OP_COSH, 1, 1, 0},
    {"coth", RECIPROCAL, HX_OP_TANH, 1, 1, 0},
    {"arcsin", PLAIN, HX_OP_ASIN, 1, 1, 0},
    {"arccos", PLAIN, HX_OP_ACOS, 1, 1, 0},
    {"arctan", PLAIN, HX_OP_ATAN, 1, 1, 0},
    {"arccsc", OF_INVERSE, HX_OP_ASIN, 1, 1, 0},
    {"arcsec", OF_INVERSE, HX_OP_ACOS, 1, 1, 0},
    {"arccot", OF_INVERSE, HX_OP_ATAN, 1, 1, 0},
    {"arcsinh", PLAIN, HX_OP_ASINH, 1, 1, 0},
    {"arccosh", PLAIN, HX_OP_ACOSH, 1, 1, 0},
    {"arctanh", PLAIN, HX_OP_ATANH, 1, 1, 0},
    {"arccsch", OF_INVERSE, HX_OP_ASINH, 1, 1, 0},
    {"arcsech", OF_INVERSE, HX_OP_ACOSH, 1, 1, 0},
    {"arccoth", OF_INVERSE, HX_OP_ATANH, 1, 1, 0},
};

/* The helpers below return true where they cannot fail, so that a formula reads as one chain of &&. */
typedef struct {
    const hx_operands *operands;
    hx_builder *builder;
} assembly;

static bool operand(assembly to, int position)
{
    return to.operands->push(to.operands->context, position);
}

static bool number(assembly to, double value)
{
    hx_builder_number(to.builder, value);
    return true;
}

static bool apply(assembly to, hx_op op)
{
    hx_builder_apply(to.builder, op);
    return true;
}

/* From left to right, but a very long row is halved, to keep the tree shallow. */
static bool fold(assembly to, hx_op op, int first, int count)
{
    enum { LONGEST_ROW = 64 };
    if (count > LONGEST_ROW)
        return fold(to, op, first, count / 2) && fold(to, op, first + count / 2, count - count / 2) &&
               apply(to, op);
    for (int n = 0; n < count; n++)
        if (!operand(to, first + n) || (n > 0 && !apply(to, op)))
            return false;
    return true;
}

static bool chain(assembly to, hx_op op)
{
    for (int n = 1; n < to.operands->count; n++)
        if (!(operand(to, n - 1) && operand(to, n) && apply(to, op) && (n == 1 || apply(to, HX_OP_AND))))
            return false;
    return true;
}

/* Takes back the last operand if it is this plain number. */
static bool drop_number(assembly to, double value)
{
    const hx_node *last = &to.builder->nodes[to.builder->count - 1];
    bool matches = last->op == HX_OP_NUMBER && last->number == value;
    to.builder->count -= matches;
    return matches;
}

/* `qualifier` is the position of the degree. */
static bool root(assembly to, int qualifier)
{
    if (!(operand(to, 1 - qualifier) && operand(to, qualifier)))
        return false;
    if (drop_number(to, 2))
        return apply(to, HX_OP_SQRT);
    return number(to, -1) && apply(to, HX_OP_POWER) && apply(to, HX_OP_POWER);
}

/* `qualifier` is the position of the base. */
static bool logarithm(assembly to, int qualifier)
{
    if (!(operand(to, 1 - qualifier) && apply(to, HX_OP_LOG10) && operand(to, qualifier)))
        return false;
    return drop_number(to, 10) || (apply(to, HX_OP_LOG10) && apply(to, HX_OP_DIVIDE));
}

static bool assemble(assembly to, const operator_entry *entry, int qualifier)
{
    int count = to.operands->count;
    if (count == 0)
        return number(to, entry->of_none);
    switch (entry->form) {
    case LOGICAL:
        return fold(to, entry->op, 0, count) && (count > 1 || (number(to, 1) && apply(to, HX_OP_AND)));
    case FOLD:
        return fold(to, entry->op, 0, count);
    case CHAIN:
        return chain(to, entry->op);
    case RECIPROCAL:
        return number(to, 1) && operand(to, 0) && apply(to, entry->op) && apply(to, HX_OP_DIVIDE);
    case OF_INVERSE:
        return number(to, 1) && operand(to, 0) && apply(to, HX_OP_DIVIDE) && apply(to, entry->op);
    case IMPLIES:
        return operand(to, 0) && apply(to, HX_OP_NOT) && operand(to, 1) && apply(to, HX_OP_OR);
    default:
        break;
    }
    if (count == 1)
        return operand(to, 0) && apply(to, entry->form == MINUS ? HX_OP_NEGATE : entry->op);
    if (entry->form == ROOT)
        return root(to, qualifier);
    return entry->form == LOGARITHM ? logarithm(to, qualifier) : fold(to, entry->op, 0, 2);
}

bool hx_operator_build(const xmlNode *head, const hx_operands *operands, hx_builder *builder, hx_error *error)
{
    const operator_entry *entry = operators;
    while (entry < operators + HX_LENGTH(operators) && !hx_xml_is(head, entry->name))
        entry++;
    if (entry == operators + HX_LENGTH(operators))
        return hx_xml_fail(error, HX_INVALID, head, "<%.60s> is not an operator in SBML's MathML",
                           hx_xml_name(head));
    if (operands->count < entry->fewest || operands->count > entry->most)
        return hx_xml_fail(error, HX_INVALID, head, "<%s> cannot take %d operands", entry->name,
                           operands->count);
    const xmlNode *second = hx_xml_next(hx_xml_next(head, NULL), NULL);
    int qualifier = hx_xml_is(second, "degree") || hx_xml_is(second, "logbase");
    return assemble((assembly){operands, builder}, entry, qualifier);
}
