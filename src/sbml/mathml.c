/* The structure of MathML: numbers, names, function calls and piecewise. Operators: operators.c. */
#include "sbml/mathml.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "sbml/operators.h"
#include "sbml/xml.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The value that SBML Level 3 fixes for its symbol, which is not today's defined one. */
#define SBML_AVOGADRO 6.02214179e23

enum { MOST_CALL_DEPTH = 100 };

/* A function being expanded. Its arguments are compiled where they are used, in the caller's frame. */
typedef struct call {
    const xmlNode *lambda, *first_argument;
    const struct call *caller;
    int depth;
} call;

typedef struct {
    const hx_math_scope *scope;
    const xmlNode *math;
    hx_builder builder;
    long *budget;
    int depth;
    hx_error *error;
} compilation;

/* The operands of one `apply`. */
typedef struct {
    compilation *compiler;
    const call *frame;
    const xmlNode **elements;
} operand_list;

static bool compile(compilation *compiler, const xmlNode *element, const call *frame);

static bool compile_content(compilation *compiler, const xmlNode *parent, const call *frame)
{
    if (hx_xml_count(parent, NULL) != 1)
        return hx_xml_fail(compiler->error, HX_INVALID, parent, "<%s> must hold exactly one expression",
                           hx_xml_name(parent));
    return compile(compiler, hx_xml_child(parent, NULL), frame);
}

/* The text before and after a <sep/>, without white space at the ends, joined by `joint`. */
static char *joined_parts(const xmlNode *element, char joint)
{
    hx_buffer text = {0};
    hx_buffer_add(&text, "", 0);
    for (const xmlNode *node = element->children; node; node = node->next) {
        if (hx_xml_is(node, "sep"))
            hx_buffer_add(&text, &joint, 1);
        if (node->type != XML_TEXT_NODE && node->type != XML_CDATA_SECTION_NODE)
            continue;
        const char *start = (const char *)node->content + strspn((const char *)node->content, " \t\r\n");
        size_t length = strlen(start);
        while (length > 0 && strchr(" \t\r\n", start[length - 1]))
            length--;
        hx_buffer_add(&text, start, length);
    }
    return text.bytes;
}

/* Reads "A" or "A<joint>B". A mantissa may have an exponent of its own. */
static bool parse_parts(char *text, char joint, double *value)
{
    if (hx_xml_parse_number(text, value))
        return true;
    char *at = strrchr(text, joint);
    if (!at || joint == '|')
        return false;
    double second;
    *at = '\0';
    bool valid = hx_xml_parse_number(text, value) && hx_xml_parse_number(at + 1, &second);
    *at = joint;
    if (valid)
        *value = joint == '/' ? *value / second : *value * pow(10, second);
    return valid;
}

static bool compile_number(compilation *compiler, const xmlNode *element)
{
    const char *type = hx_xml_attribute(element, "type"), *base = hx_xml_attribute(element, "base");
    if (base && strcmp(base, "10") != 0)
        return hx_xml_fail(compiler->error, HX_INVALID, element, "numbers must be written in base 10");
    char joint = '|';
    if (type && hx_xml_child(element, "sep"))
        joint = (char)(strcmp(type, "e-notation") == 0 ? 'e' : strcmp(type, "rational") == 0 ? '/' : '|');
    char *text = joined_parts(element, joint);
    double value;
    bool valid = parse_parts(text, joint, &value);
    if (valid)
        hx_builder_number(&compiler->builder, value);
    else
        hx_xml_error(compiler->error, HX_INVALID, element,
                     "'%.60s' is not a number; write one such as 1.5 or 2e-3, with a point and no unit",
                     text);
    free(text);
    return valid;
}

static void push_and_free(compilation *compiler, hx_expr *expr)
{
    hx_builder_copy(&compiler->builder, hx_expr_root(expr));
    hx_expr_free(expr);
}

/* The argument that the running function binds to this name, or NULL. */
static const xmlNode *bound_argument(const call *frame, const char *name)
{
    const xmlNode *argument = frame->first_argument;
    HX_XML_EACH (variable, frame->lambda, "bvar") {
        char *bound = hx_xml_text(hx_xml_child(variable, "ci"));
        bool matches = strcmp(bound, name) == 0;
        free(bound);
        if (matches)
            return argument;
        argument = hx_xml_next(argument, NULL);
    }
    return NULL;
}

static bool compile_name(compilation *compiler, const xmlNode *element, const call *frame)
{
    char *name = hx_xml_text(element);
    const xmlNode *argument = frame ? bound_argument(frame, name) : NULL;
    hx_expr *meaning = argument || frame ? NULL : compiler->scope->resolve(compiler->scope->context, name);
    if (meaning)
        push_and_free(compiler, meaning);
    else if (!argument)
        hx_xml_error(compiler->error, HX_INVALID, element,
                     frame ? "'%.100s' is not an argument of this function"
                           : "'%.100s' is not defined in the model",
                     name);
    free(name);
    return argument ? compile(compiler, argument, frame->caller) : meaning != NULL;
}

static bool is_symbol(const xmlNode *element, const char *name)
{
    static const char stem[] = "http://www.sbml.org/sbml/symbols/";
    const char *url = hx_xml_is(element, "csymbol") ? hx_xml_attribute(element, "definitionURL") : NULL;
    return url && strncmp(url, stem, strlen(stem)) == 0 && strcmp(url + strlen(stem), name) == 0;
}

static bool refuse_symbol(compilation *compiler, const xmlNode *element)
{
    if (is_symbol(element, "delay"))
        return hx_xml_fail(
            compiler->error, HX_REFUSED, element,
            "delay() is not supported; model the lag as a chain of reactions or a delayed event");
    const char *url = hx_xml_attribute(element, "definitionURL");
    return hx_xml_fail(compiler->error, url ? HX_REFUSED : HX_INVALID, element,
                       "the csymbol '%.200s' is not supported here", url ? url : "");
}

static bool compile_symbol(compilation *compiler, const xmlNode *element)
{
    if (is_symbol(element, "time"))
        hx_builder_slot(&compiler->builder, HX_SLOT_TIME);
    else if (is_symbol(element, "avogadro"))
        hx_builder_number(&compiler->builder, SBML_AVOGADRO);
    else
        return refuse_symbol(compiler, element);
    return true;
}

static bool compile_rate_of(compilation *compiler, const xmlNode *head, const call *frame)
{
    const xmlNode *target = hx_xml_next(head, NULL);
    if (!compiler->scope->rate_of)
        return refuse_symbol(compiler, head);
    if (!hx_xml_is(target, "ci") || hx_xml_next(target, NULL))
        return hx_xml_fail(compiler->error, HX_INVALID, head, "rateOf() takes one identifier");
    if (!compile(compiler, target, frame))
        return false;
    hx_node last = compiler->builder.nodes[compiler->builder.count - 1];
    if (last.op != HX_OP_SLOT)
        return hx_xml_fail(compiler->error, HX_INVALID, head, "rateOf() takes one identifier");
    compiler->builder.count--;
    push_and_free(compiler, compiler->scope->rate_of(compiler->scope->context, last.slot));
    return true;
}

/* What a `semantics` wraps. */
static const xmlNode *unwrapped(const xmlNode *element)
{
    while (hx_xml_is(element, "semantics"))
        element = hx_xml_child(element, NULL);
    return element;
}

static bool expand(compilation *compiler, const xmlNode *head, const xmlNode *definition, const call *frame)
{
    const char *id = hx_xml_attribute(definition, "id");
    const xmlNode *lambda = unwrapped(hx_xml_child(hx_xml_child(definition, "math"), NULL));
    const xmlNode *body = hx_xml_child(lambda, NULL);
    while (hx_xml_is(body, "bvar"))
        body = hx_xml_next(body, NULL);
    if (!hx_xml_is(lambda, "lambda") || !body)
        return hx_xml_fail(compiler->error, HX_INVALID, definition,
                           "it is called, but has no lambda with a body");
    if (hx_xml_child_in(hx_xml_child(definition, "annotation"), "http://sbml.org/annotations/distribution",
                        NULL))
        return hx_xml_fail(compiler->error, HX_REFUSED, definition,
                           "functions that draw from a random distribution are not supported");
    int wanted = hx_xml_count(lambda, "bvar"), given = hx_xml_count(head->parent, NULL) - 1;
    if (wanted != given)
        return hx_xml_fail(compiler->error, HX_INVALID, head,
                           "the function '%.100s' takes %d arguments, not %d", id, wanted, given);
    for (const call *outer = frame; outer; outer = outer->caller)
        if (outer->lambda == lambda)
            return hx_xml_fail(compiler->error, HX_INVALID, head, "the function '%.100s' calls itself", id);
    call inner = {lambda, hx_xml_next(head, NULL), frame, frame ? frame->depth + 1 : 1};
    if (inner.depth > MOST_CALL_DEPTH)
        return hx_xml_fail(compiler->error, HX_REFUSED, compiler->math,
                           "the nesting of function calls exceeds the limit of %d", MOST_CALL_DEPTH);
    *compiler->budget -= wanted;
    return compile(compiler, body, &inner);
}

/* Before Level 3 Version 2, COPASI and libSBML write rateOf() as a marked function whose body is NaN. */
static bool stands_for_rate_of(const xmlNode *definition)
{
    const xmlNode *mark = hx_xml_child_in(hx_xml_child(definition, "annotation"),
                                          "http://sbml.org/annotations/symbols", "symbols");
    const char *meaning = hx_xml_attribute(mark, "definition");
    return meaning && strstr(meaning, "/wiki/Derivative");
}

static bool compile_call(compilation *compiler, const xmlNode *head, const call *frame)
{
    char *name = hx_xml_text(head);
    xmlHashTable *functions = compiler->scope->functions;
    const xmlNode *definition = functions ? xmlHashLookup(functions, BAD_CAST name) : NULL;
    if (!definition)
        hx_xml_error(compiler->error, HX_INVALID, head, "the function '%.100s' is not defined in the model",
                     name);
    free(name);
    if (stands_for_rate_of(definition))
        return compile_rate_of(compiler, head, frame);
    return definition && expand(compiler, head, definition, frame);
}

static bool compile_piecewise(compilation *compiler, const xmlNode *element, const call *frame)
{
    int pieces = 0;
    HX_XML_EACH (piece, element, "piece") {
        const xmlNode *value = hx_xml_child(piece, NULL);
        if (hx_xml_count(piece, NULL) != 2)
            return hx_xml_fail(compiler->error, HX_INVALID, piece,
                               "a <piece> must hold a value and a condition");
        if (!compile(compiler, hx_xml_next(value, NULL), frame) || !compile(compiler, value, frame))
            return false;
        pieces++;
    }
    const xmlNode *otherwise = hx_xml_child(element, "otherwise");
    if (hx_xml_count(element, NULL) != pieces + (otherwise != NULL))
        return hx_xml_fail(compiler->error, HX_INVALID, element,
                           "a <piecewise> must hold only pieces and one <otherwise>");
    if (!otherwise)
        hx_builder_number(&compiler->builder, NAN);
    else if (!compile_content(compiler, otherwise, frame))
        return false;
    while (pieces-- > 0)
        hx_builder_apply(&compiler->builder, HX_OP_IF);
    return true;
}

static bool push_operand(void *context, int position)
{
    operand_list *list = context;
    const xmlNode *element = list->elements[position];
    if (hx_xml_is(element, "degree") || hx_xml_is(element, "logbase"))
        return compile_content(list->compiler, element, list->frame);
    return compile(list->compiler, element, list->frame);
}

static bool compile_operator(compilation *compiler, const xmlNode *head, const call *frame)
{
    operand_list list = {compiler, frame, NULL};
    hx_operands operands = {.push = push_operand, .context = &list};
    for (const xmlNode *element = hx_xml_next(head, NULL); element; element = hx_xml_next(element, NULL))
        *HX_APPEND(list.elements, operands.count) = element;
    bool done = hx_operator_build(head, &operands, &compiler->builder, compiler->error);
    free(list.elements);
    return done;
}

static bool compile_apply(compilation *compiler, const xmlNode *element, const call *frame)
{
    const xmlNode *head = hx_xml_child(element, NULL);
    if (!head)
        return hx_xml_fail(compiler->error, HX_INVALID, element, "an <apply> is empty");
    if (hx_xml_is(head, "ci"))
        return compile_call(compiler, head, frame);
    if (is_symbol(head, "rateOf"))
        return compile_rate_of(compiler, head, frame);
    if (hx_xml_is(head, "csymbol"))
        return refuse_symbol(compiler, head);
    if (hx_xml_is(head, "piecewise")) /* as early versions of VCell write it */
        return compile_content(compiler, element, frame);
    return compile_operator(compiler, head, frame);
}

static bool compile_constant(compilation *compiler, const xmlNode *element)
{
    static const struct {
        const char *name;
        double value;
    } constants[] = {{"true", 1},           {"false", 0},           {"pi", M_PI},
                     {"exponentiale", M_E}, {"infinity", INFINITY}, {"notanumber", NAN}};
    for (size_t n = 0; n < HX_LENGTH(constants); n++) {
        if (hx_xml_is(element, constants[n].name)) {
            hx_builder_number(&compiler->builder, constants[n].value);
            return true;
        }
    }
    return hx_xml_fail(compiler->error, HX_INVALID, element, "<%.60s> is not an expression in SBML's MathML",
                       hx_xml_name(element));
}

static bool compile_by_kind(compilation *compiler, const xmlNode *element, const call *frame)
{
    if (hx_xml_is(element, "ci"))
        return compile_name(compiler, element, frame);
    if (hx_xml_is(element, "apply"))
        return compile_apply(compiler, element, frame);
    if (hx_xml_is(element, "cn"))
        return compile_number(compiler, element);
    if (hx_xml_is(element, "csymbol"))
        return compile_symbol(compiler, element);
    if (hx_xml_is(element, "piecewise"))
        return compile_piecewise(compiler, element, frame);
    if (hx_xml_is(element, "math"))
        return compile_content(compiler, element, frame);
    if (hx_xml_is(element, "semantics") && unwrapped(element))
        return compile(compiler, unwrapped(element), frame);
    return compile_constant(compiler, element);
}

static bool too_deep(compilation *compiler)
{
    return hx_xml_fail(
        compiler->error, HX_REFUSED, compiler->math,
        "the nesting of the formula, with functions and pieces expanded, exceeds the limit of %d",
        HX_EXPR_MOST_DEPTH);
}

static bool compile(compilation *compiler, const xmlNode *element, const call *frame)
{
    if (compiler->builder.count > HX_EXPR_MOST_NODES)
        return hx_xml_fail(compiler->error, HX_REFUSED, compiler->math,
                           "the formula, with functions expanded, exceeds the limit of %d terms",
                           HX_EXPR_MOST_NODES);
    if (--*compiler->budget < 0)
        return hx_xml_fail(compiler->error, HX_REFUSED, compiler->math,
                           "the model's math, with functions expanded, exceeds the limit of %d elements",
                           HX_MATH_MOST_ELEMENTS);
    if (compiler->depth >= HX_EXPR_MOST_DEPTH)
        return too_deep(compiler);
    compiler->depth++;
    bool done = compile_by_kind(compiler, element, frame);
    compiler->depth--;
    return done;
}

static bool is_shallow(const hx_builder *builder)
{
    int *depths = hx_allocate((size_t)builder->count, sizeof *depths);
    for (int n = 0; n < builder->count; n++) {
        const hx_node *node = &builder->nodes[n];
        for (int position = 0; position < hx_op_arity(node->op); position++) {
            int below = depths[hx_node_operand(node, position) - builder->nodes];
            depths[n] = below >= depths[n] ? below + 1 : depths[n];
        }
    }
    bool shallow = depths[builder->count - 1] < HX_EXPR_MOST_DEPTH;
    free(depths);
    return shallow;
}

hx_expr *hx_mathml_compile(const xmlNode *math, const hx_math_scope *scope, hx_error *error)
{
    long own_budget = HX_MATH_MOST_ELEMENTS;
    compilation compiler = {scope, math, .budget = scope->budget ? scope->budget : &own_budget,
                            .error = error};
    if (compile(&compiler, math, NULL) && (is_shallow(&compiler.builder) || too_deep(&compiler)))
        return hx_builder_finish(&compiler.builder);
    hx_builder_free(&compiler.builder);
    return NULL;
}
