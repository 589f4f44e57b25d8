#include "model/tree.h"

#include "base/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static void push(hx_builder *builder, const hx_node *nodes, int count)
{
    if (!builder->nodes || builder->count + count > builder->capacity) {
        builder->capacity = 2 * (builder->count + count);
        builder->nodes = hx_resize(builder->nodes, (size_t)builder->capacity, sizeof *nodes);
    }
    memcpy(builder->nodes + builder->count, nodes, (size_t)count * sizeof *nodes);
    builder->count += count;
    hx_nodes_share(nodes, count);
}

void hx_builder_number(hx_builder *builder, double number)
{
    push(builder, &(hx_node){.op = HX_OP_NUMBER, .size = 1, .number = number}, 1);
}

void hx_builder_slot(hx_builder *builder, int slot)
{
    push(builder, &(hx_node){.op = HX_OP_SLOT, .size = 1, .slot = slot}, 1);
}

void hx_builder_copy(hx_builder *builder, const hx_node *node)
{
    push(builder, node - (node->size - 1), node->size);
}

void hx_builder_apply(hx_builder *builder, hx_op op)
{
    int size = 1;
    bool plain_numbers = true;
    for (int n = hx_op_arity(op); n > 0; n--) {
        assert(builder->nodes && size <= builder->count);
        const hx_node *operand = &builder->nodes[builder->count - size];
        plain_numbers = plain_numbers && operand->op == HX_OP_NUMBER;
        size += operand->size;
    }
    push(builder, &(hx_node){.op = op, .size = size}, 1);
    if (plain_numbers) {
        static const double no_values[HX_FIRST_SYMBOL];
        double number = hx_node_evaluate(&builder->nodes[builder->count - 1], no_values);
        builder->count -= size;
        hx_builder_number(builder, number);
    }
}

hx_expr *hx_builder_finish(hx_builder *builder)
{
    assert(builder->nodes && builder->nodes[builder->count - 1].size == builder->count);
    hx_expr *expr = hx_expr_from(&builder->nodes[builder->count - 1]);
    hx_builder_free(builder);
    return expr;
}

void hx_builder_free(hx_builder *builder)
{
    hx_nodes_release(builder->nodes, builder->count);
    free(builder->nodes);
    *builder = (hx_builder){0};
}

hx_expr *hx_expr_number(double number)
{
    return hx_expr_from(&(hx_node){.op = HX_OP_NUMBER, .size = 1, .number = number});
}

hx_expr *hx_expr_slot(int slot)
{
    return hx_expr_from(&(hx_node){.op = HX_OP_SLOT, .size = 1, .slot = slot});
}

hx_expr *hx_expr_field(hx_field *field)
{
    return hx_expr_from(&(hx_node){.op = HX_OP_FIELD, .size = 1, .field = field});
}

static hx_expr *combine(hx_op op, hx_expr *const *operands, int count)
{
    assert(count == hx_op_arity(op));
    hx_builder builder = {0};
    for (int n = 0; n < count; n++) {
        hx_builder_copy(&builder, hx_expr_root(operands[n]));
        hx_expr_free(operands[n]);
    }
    hx_builder_apply(&builder, op);
    return hx_builder_finish(&builder);
}

hx_expr *hx_expr_unary(hx_op op, hx_expr *operand)
{
    return combine(op, &operand, 1);
}

hx_expr *hx_expr_binary(hx_op op, hx_expr *left, hx_expr *right)
{
    return combine(op, (hx_expr *[]){left, right}, 2);
}

hx_expr *hx_expr_if(hx_expr *condition, hx_expr *then, hx_expr *otherwise)
{
    return combine(HX_OP_IF, (hx_expr *[]){condition, then, otherwise}, 3);
}

hx_expr *hx_expr_substitute(const hx_expr *expr, const hx_expr *(*replacement)(void *context, int slot),
                            void *context)
{
    hx_builder builder = {0};
    int count;
    const hx_node *nodes = hx_expr_nodes(expr, &count);
    for (const hx_node *node = nodes; node < nodes + count; node++) {
        const hx_expr *other = node->op == HX_OP_SLOT ? replacement(context, node->slot) : NULL;
        if (hx_op_arity(node->op) > 0)
            hx_builder_apply(&builder, node->op);
        else
            hx_builder_copy(&builder, other ? hx_expr_root(other) : node);
    }
    return hx_builder_finish(&builder);
}
