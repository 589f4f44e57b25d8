/* Parameters that the geometry reads, which are fixed once it is read. */
#include "sbml/spatial/reader.h"

#include "base/memory.h"

#include <math.h>

enum { MOST_INLINING_ROUNDS = 200 };

bool hx_spatial_can_change(const hx_model *model, int symbol)
{
    bool changes = model->symbols[symbol].kind != HX_SYMBOL_PARAMETER || model->symbols[symbol].rate;
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++)
            changes = changes || event->assignments[n].symbol == symbol;
    return changes;
}

static bool is_symbol(const hx_node *node)
{
    return node->op == HX_OP_SLOT && (node->slot < HX_SLOT_X || node->slot > HX_SLOT_Z);
}

/* Pushes what a parameter stands for, and keeps the user from setting it afterwards. */
static bool inline_symbol(hx_spatial_reader *reader, const xmlNode *element, int slot, hx_builder *builder)
{
    const hx_symbol *symbol = &reader->model->symbols[slot];
    const hx_expr *formula = symbol->rule ? symbol->rule : symbol->initial;
    if (hx_spatial_can_change(reader->model, slot))
        return hx_xml_fail(reader->error, HX_REFUSED, element,
                           "it depends on '%s', which is not a fixed parameter; a moving geometry is "
                           "not supported",
                           symbol->id);
    if (!formula && isnan(symbol->value))
        return hx_xml_fail(reader->error, HX_INVALID, element, "it depends on '%s', which has no value",
                           symbol->id);
    if (formula)
        hx_builder_copy(builder, hx_expr_root(formula));
    else
        hx_builder_number(builder, symbol->value);
    if (!hx_spatial_fixes(reader->spatial, slot))
        *HX_APPEND(reader->spatial->built_in, reader->spatial->built_in_count) = slot;
    return true;
}

static bool inline_node(hx_spatial_reader *reader, const xmlNode *element, const hx_node *node,
                        hx_builder *builder)
{
    if (is_symbol(node))
        return inline_symbol(reader, element, node->slot, builder);
    if (hx_op_arity(node->op) == 0)
        hx_builder_copy(builder, node);
    else
        hx_builder_apply(builder, node->op);
    return true;
}

static int depth_of(const hx_node *node)
{
    int depth = 0;
    for (int n = 0; n < hx_op_arity(node->op); n++) {
        int below = depth_of(hx_node_operand(node, n));
        depth = below > depth ? below : depth;
    }
    return depth + 1;
}

bool hx_spatial_inline(hx_spatial_reader *reader, const xmlNode *element, hx_expr **formula)
{
    for (int round = 0; round < MOST_INLINING_ROUNDS; round++) {
        int count, symbols = 0;
        const hx_node *nodes = hx_expr_nodes(*formula, &count);
        hx_builder builder = {0};
        bool fine = true;
        for (int n = 0; n < count && fine && builder.count <= HX_EXPR_MOST_NODES; n++) {
            symbols += is_symbol(&nodes[n]);
            fine = inline_node(reader, element, &nodes[n], &builder);
        }
        bool too_large = fine && builder.nodes &&
                         (builder.count > HX_EXPR_MOST_NODES ||
                          depth_of(&builder.nodes[builder.count - 1]) > HX_EXPR_MOST_DEPTH);
        if (!fine || too_large || symbols == 0)
            hx_builder_free(&builder);
        if (too_large)
            break;
        if (!fine || symbols == 0)
            return fine;
        hx_expr_free(*formula);
        *formula = hx_builder_finish(&builder);
    }
    return hx_xml_fail(
        reader->error, HX_REFUSED, element,
        "the parameters that it reads define one another in a cycle, or beyond the limits on a formula");
}
