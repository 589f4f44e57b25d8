/* MathML's operators in terms of those that expressions have. */
#ifndef HX_SBML_OPERATORS_H
#define HX_SBML_OPERATORS_H

#include "base/error.h"
#include "model/tree.h"

#include <libxml/tree.h>

/* The elements after the operator in an `apply`, a `degree` or `logbase` included. */
typedef struct {
    int count;
    bool (*push)(void *context, int position); /* onto the builder; may be called twice for one */
    void *context;
} hx_operands;

/* Pushes the result of the operator element `head` on its operands. */
bool hx_operator_build(const xmlNode *head, const hx_operands *operands, hx_builder *builder,
                       hx_error *error) HX_MUST_USE;

#endif
