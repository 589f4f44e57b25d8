/* MathML to expressions. */
#ifndef HX_SBML_MATHML_H
#define HX_SBML_MATHML_H

#include "base/error.h"
#include "model/tree.h"

#include <libxml/hash.h>
#include <libxml/tree.h>

enum { HX_MATH_MOST_ELEMENTS = 10000000 };

/* What names mean. Only `resolve` is needed; the time symbol is always HX_SLOT_TIME. */
typedef struct {
    /* A new expression for an identifier, or NULL if it is unknown. */
    hx_expr *(*resolve)(void *context, const char *name);
    void *context;
    /* `functionDefinition` elements by id. */
    xmlHashTable *functions;
    /* A new expression for rateOf() the symbol in this slot. Without it, rateOf() is refused. */
    hx_expr *(*rate_of)(void *context, int slot);
    /* Elements that may still be expanded, shared by all the math of a file; it starts at the limit. */
    long *budget;
} hx_math_scope;

/* Compiles a `math` element, or an element inside one, expanding function calls. Returns NULL and
 * fills `error`, with the line, on failure. */
hx_expr *hx_mathml_compile(const xmlNode *math, const hx_math_scope *scope, hx_error *error);

#endif
