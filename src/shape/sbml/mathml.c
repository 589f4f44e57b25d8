#include "shape/sbml/mathml.h"

#include "base/number.h"
#include "sbml/document.h"
#include "sbml/edit.h"

#include <math.h>

xmlNode *hx_mathml_add(xmlNode *parent)
{
    return hx_edit_add_in(parent, HX_MATHML_URI, "math");
}

static xmlNode *append(xmlNode *parent, const char *name, const char *text)
{
    return xmlNewTextChild(parent, parent->ns, BAD_CAST name, BAD_CAST text);
}

xmlNode *hx_mathml_apply(xmlNode *parent, const char *operation)
{
    xmlNode *apply = append(parent, "apply", NULL);
    append(apply, operation, NULL);
    return apply;
}

void hx_mathml_name(xmlNode *parent, const char *id)
{
    append(parent, "ci", id);
}

/* A plain `cn` has no exponent. */
static void write_number(xmlNode *parent, double number)
{
    hx_buffer text = {0};
    hx_buffer_print(&text, "%.*f", number == 0 ? 0 : (int)fmax(14 - floor(log10(fabs(number))), 1), number);
    while (number != 0 && text.bytes[text.length - 1] == '0' && text.bytes[text.length - 2] != '.')
        text.bytes[--text.length] = 0;
    append(parent, "cn", text.bytes);
    hx_buffer_free(&text);
}

void hx_mathml_write(xmlNode *parent, const hx_node *node, const char *const axes[3])
{
    static const char *const names[HX_OP_IF] = {
        [HX_OP_ABS] = "abs",     [HX_OP_ADD] = "plus", [HX_OP_SUBTRACT] = "minus", [HX_OP_DIVIDE] = "divide",
        [HX_OP_POWER] = "power", [HX_OP_AND] = "and",  [HX_OP_LEQ] = "leq",        [HX_OP_GT] = "gt"};
    if (node->op == HX_OP_NUMBER) {
        write_number(parent, node->number);
    } else if (node->op == HX_OP_SLOT) {
        hx_mathml_name(parent, axes[node->slot - HX_SLOT_X]);
    } else if (node->op == HX_OP_IF) {
        xmlNode *choice = append(parent, "piecewise", NULL), *piece = append(choice, "piece", NULL);
        hx_mathml_write(piece, hx_node_operand(node, 1), axes);
        hx_mathml_write(piece, hx_node_operand(node, 0), axes);
        hx_mathml_write(append(choice, "otherwise", NULL), hx_node_operand(node, 2), axes);
    } else {
        xmlNode *apply = hx_mathml_apply(parent, names[node->op]);
        for (int n = 0; n < hx_op_arity(node->op); n++)
            hx_mathml_write(apply, hx_node_operand(node, n), axes);
    }
}

/* Puts `expression OPERATION id` in the expression's place, and returns that. The new element takes the
 * parent's namespace, since one that the expression declares is not in scope around it. */
static xmlNode *wrap(xmlNode *expression, const char *operation, const char *id)
{
    xmlNode *apply = hx_mathml_apply(expression->parent, operation);
    xmlReplaceNode(expression, apply);
    xmlAddChild(apply, expression);
    hx_mathml_name(apply, id);
    return apply;
}

void hx_mathml_scale(xmlNode *expression, hx_ratio ratio)
{
    if (expression && ratio.over)
        expression = wrap(expression, "times", ratio.over);
    if (expression && ratio.under)
        wrap(expression, "divide", ratio.under);
}
