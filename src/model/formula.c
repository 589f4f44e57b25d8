#include "model/formula.h"

#include "base/memory.h"
#include "model/tree.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An operator takes a character at least, so the length also keeps the tree within HX_EXPR_MOST_DEPTH. */
enum { LONGEST_FORMULA = 3000, DEEPEST_NESTING = 100, SHOWN_CHARACTERS = 60 };

/* From the loosest binding to the tightest. */
enum { OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER };

typedef struct {
    const char *spelling;
    hx_op op;
    int level; /* of an infix operator */
} operator_entry;

/* A spelling comes before any that it begins with. */
static const operator_entry INFIX[] = {
    {"||", HX_OP_OR, OR},           {"|", HX_OP_OR, OR},           {"or", HX_OP_OR, OR},
    {"&&", HX_OP_AND, AND},         {"&", HX_OP_AND, AND},         {"and", HX_OP_AND, AND},
    {"<=", HX_OP_LEQ, COMPARISON},  {">=", HX_OP_GEQ, COMPARISON}, {"<", HX_OP_LT, COMPARISON},
    {">", HX_OP_GT, COMPARISON},    {"==", HX_OP_EQ, COMPARISON},  {"!=", HX_OP_NEQ, COMPARISON},
    {"+", HX_OP_ADD, SUM},          {"-", HX_OP_SUBTRACT, SUM},    {"**", HX_OP_POWER, POWER},
    {"*", HX_OP_MULTIPLY, PRODUCT}, {"/", HX_OP_DIVIDE, PRODUCT},  {"^", HX_OP_POWER, POWER}};

static const struct {
    const char *name;
    hx_op op;
} FUNCTIONS[] = {
    {"abs", HX_OP_ABS},     {"sqrt", HX_OP_SQRT},   {"exp", HX_OP_EXP},      {"ln", HX_OP_LN},
    {"log10", HX_OP_LOG10}, {"floor", HX_OP_FLOOR}, {"ceil", HX_OP_CEILING}, {"sin", HX_OP_SIN},
    {"cos", HX_OP_COS},     {"tan", HX_OP_TAN},     {"asin", HX_OP_ASIN},    {"acos", HX_OP_ACOS},
    {"atan", HX_OP_ATAN},   {"min", HX_OP_MIN},     {"max", HX_OP_MAX},      {"pow", HX_OP_POWER}};

typedef struct {
    const char *text, *at;
    int nesting;
    hx_error *error;
} parser;

/* A part of the formula. After an error, `expr` is NULL. */
typedef struct {
    hx_expr *expr;
    bool is_condition;
    const char *start;
} term;

static term fail_at(const parser *self, const char *place, const char *cause)
{
    int before = (int)(place - self->text),
        skipped = before > SHOWN_CHARACTERS ? before - SHOWN_CHARACTERS : 0;
    hx_error_set(self->error, HX_USAGE, "%s, at character %d: '%s%.*s[here]%.*s%s'", cause, before + 1,
                 skipped ? "..." : "", before - skipped, self->text + skipped, SHOWN_CHARACTERS, place,
                 strlen(place) > SHOWN_CHARACTERS ? "..." : "");
    return (term){0};
}

static term discard(term unwanted, term failure)
{
    hx_expr_free(unwanted.expr);
    return failure;
}

static bool is_name_character(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

static const char *skip_space(parser *self)
{
    while (isspace((unsigned char)*self->at))
        self->at++;
    return self->at;
}

static bool take(parser *self, const char *spelling)
{
    size_t length = strlen(spelling);
    if (strncmp(skip_space(self), spelling, length) != 0 ||
        (is_name_character(*spelling) && is_name_character(self->at[length])))
        return false;
    self->at += length;
    return true;
}

static const operator_entry *take_infix(parser *self, int lowest, int highest)
{
    const char *start = self->at;
    for (const operator_entry *entry = INFIX; entry != INFIX + HX_LENGTH(INFIX); entry++) {
        if (!take(self, entry->spelling))
            continue;
        if (entry->level >= lowest && entry->level <= highest)
            return entry;
        break;
    }
    self->at = start;
    return NULL;
}

static term require(const parser *self, term given, bool condition)
{
    if (!given.expr || given.is_condition == condition)
        return given;
    return discard(given, fail_at(self, given.start,
                                  condition ? "this is a number, and a condition such as x<1 is needed"
                                            : "this is a condition, and a number is needed"));
}

static term parse(parser *self, int level);

static term close_with(parser *self, term inner, const char *closer)
{
    if (!inner.expr || take(self, closer))
        return inner;
    return discard(inner, fail_at(self, self->at, *closer == ',' ? "',' is missing" : "')' is missing"));
}

static term parse_call(parser *self, hx_op op, const char *start)
{
    if (!take(self, "("))
        return fail_at(self, self->at, "'(' is missing");
    bool binary = hx_op_arity(op) == 2;
    term first = close_with(self, require(self, parse(self, OR), false), binary ? "," : ")");
    if (!first.expr || !binary)
        return (term){first.expr ? hx_expr_unary(op, first.expr) : NULL, false, start};
    term second = close_with(self, require(self, parse(self, OR), false), ")");
    return second.expr ? (term){hx_expr_binary(op, first.expr, second.expr), false, start}
                       : discard(first, second);
}

static term parse_name(parser *self)
{
    const char *start = self->at;
    for (int axis = 0; axis < 3; axis++)
        if (take(self, (const char[]){(char)('x' + axis), 0}))
            return (term){hx_expr_binary(HX_OP_MULTIPLY, hx_expr_slot(HX_SLOT_X + axis), hx_expr_number(1e6)),
                          false, start};
    if (take(self, "pi"))
        return (term){hx_expr_number(acos(-1)), false, start};
    if (take(self, "true"))
        return (term){hx_expr_number(1), true, start};
    for (size_t n = 0; n < HX_LENGTH(FUNCTIONS); n++)
        if (take(self, FUNCTIONS[n].name))
            return parse_call(self, FUNCTIONS[n].op, start);
    return fail_at(self, start, "this name is not x, y, z, pi or a function such as sqrt or abs");
}

/* An operand, with the prefix operators that bind no more loosely than `level`. */
static term parse_operand(parser *self, int level)
{
    const char *start = skip_space(self);
    bool negation = level <= NOT && (take(self, "not") || take(self, "!"));
    if (negation || take(self, "-") || take(self, "+")) {
        term operand = require(self, parse(self, negation ? NOT : SIGN), negation);
        if (operand.expr && *start != '+')
            operand.expr = hx_expr_unary(negation ? HX_OP_NOT : HX_OP_NEGATE, operand.expr);
        return (term){operand.expr, negation, start};
    }
    if (take(self, "(")) {
        term inner = close_with(self, parse(self, OR), ")");
        return (term){inner.expr, inner.is_condition, start};
    }
    if (isalpha((unsigned char)*start) || *start == '_')
        return parse_name(self);
    char *end = NULL;
    double number = isdigit((unsigned char)*start) || *start == '.' ? strtod(start, &end) : 0;
    if (!end || end == start || !isfinite(number))
        return fail_at(self, start, "a number, x, y, z or '(' is needed");
    self->at = end;
    return (term){hx_expr_number(number), false, start};
}

/* Reads on after `left` and a comparison. A chain such as 0 < x < 1 holds if each of its links does. */
static term parse_comparisons(parser *self, term left, const operator_entry *entry)
{
    term all = {NULL, true, left.start};
    for (; entry; entry = take_infix(self, COMPARISON, COMPARISON)) {
        term right = require(self, parse(self, SUM), false);
        if (!right.expr)
            return discard(all, discard(left, right));
        hx_expr *link = hx_expr_binary(entry->op, left.expr, hx_expr_copy(right.expr));
        all.expr = all.expr ? hx_expr_binary(HX_OP_AND, all.expr, link) : link;
        left = right;
    }
    return discard(left, all);
}

static term parse_infix(parser *self, term left, const operator_entry *entry)
{
    bool logical = entry->level <= AND;
    left = require(self, left, logical);
    if (!left.expr)
        return left;
    if (entry->level == COMPARISON)
        return parse_comparisons(self, left, entry);
    term right = require(self, parse(self, entry->level == POWER ? SIGN : entry->level + 1), logical);
    return right.expr ? (term){hx_expr_binary(entry->op, left.expr, right.expr), logical, left.start}
                      : discard(left, right);
}

/* Reads as far as the operators bind at least as tightly as `level`. */
static term parse(parser *self, int level)
{
    if (self->nesting == DEEPEST_NESTING)
        return fail_at(self, self->at, "the formula is nested too deeply");
    self->nesting++;
    term left = parse_operand(self, level);
    for (const operator_entry *entry; left.expr && (entry = take_infix(self, level, POWER));)
        left = parse_infix(self, left, entry);
    self->nesting--;
    return left;
}

hx_expr *hx_formula_compile(const char *text, hx_error *error)
{
    if (strlen(text) > LONGEST_FORMULA) {
        hx_error_set(error, HX_USAGE, "the formula is longer than %d characters", LONGEST_FORMULA);
        return NULL;
    }
    parser self = {.text = text, .at = text, .error = error};
    term whole = parse(&self, OR);
    if (whole.expr && *skip_space(&self))
        whole = discard(whole, fail_at(&self, self.at,
                                       isalpha((unsigned char)*self.at)
                                           ? "an operator is needed (lengths are in um, without a unit)"
                                           : "an operator or the end is needed"));
    return require(&self, whole, true).expr;
}
