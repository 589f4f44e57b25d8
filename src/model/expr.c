/* An expression keeps its postfix nodes for inspection, and a program for an accumulator machine
 * that evaluates it: leaves are folded into the instruction that uses them, and branches jump. */
#include "model/expr.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The larger operand is always evaluated first, so the stack holds at most log2(nodes) values. */
enum { STACK_SIZE = 32 };

typedef enum {
    /* Three in a row for each arithmetic operator: on a number, on a slot and on the stack. */
    ADD_NUMBER,
    ADD_SLOT,
    ADD_STACK,
    SUBTRACT_NUMBER,
    SUBTRACT_SLOT,
    SUBTRACT_STACK,
    MULTIPLY_NUMBER,
    MULTIPLY_SLOT,
    MULTIPLY_STACK,
    DIVIDE_NUMBER,
    DIVIDE_SLOT,
    DIVIDE_STACK,
    LOAD_NUMBER,
    LOAD_SLOT,
    LOAD_FIELD,
    PUSH,
    SWAP,
    SQUARE,
    APPLY_NUMBER,
    APPLY_STACK,
    SKIP,
    SKIP_IF_FALSE,
    RETURN
} action;

typedef struct {
    action action;
    int argument; /* a slot, a node, an hx_op, or a count of instructions to skip */
    double number;
} instruction;

struct hx_expr {
    instruction *program;
    hx_node *nodes;
    int *slots;
    int length, node_count, slot_count;
    bool branches; /* or reads a field, so its program runs on one set of values at a time */
    bool by_lanes; /* it does not, and does not read the time, so it can run on many points at once */
};

/* The analyser cannot see that a program pushes before it pops. */
/* NOLINTBEGIN(clang-analyzer-core.*) */
double hx_expr_evaluate(const hx_expr *expr, const double *values)
{
    double stack[STACK_SIZE], *top = stack, value = 0;
    for (const instruction *step = expr->program;; step++) {
        /* clang-format off */
        switch (step->action) {
        case ADD_NUMBER:      value += step->number; break;
        case ADD_SLOT:        value += values[step->argument]; break;
        case ADD_STACK:       value += *--top; break;
        case SUBTRACT_NUMBER: value -= step->number; break;
        case SUBTRACT_SLOT:   value -= values[step->argument]; break;
        case SUBTRACT_STACK:  value -= *--top; break;
        case MULTIPLY_NUMBER: value *= step->number; break;
        case MULTIPLY_SLOT:   value *= values[step->argument]; break;
        case MULTIPLY_STACK:  value *= *--top; break;
        case DIVIDE_NUMBER:   value /= step->number; break;
        case DIVIDE_SLOT:     value /= values[step->argument]; break;
        case DIVIDE_STACK:    value /= *--top; break;
        case LOAD_NUMBER:     value = step->number; break;
        case LOAD_SLOT:       value = values[step->argument]; break;
        case LOAD_FIELD:      value = hx_node_evaluate(&expr->nodes[step->argument], values); break;
        case PUSH:            *top++ = value; break;
        case SWAP:            { double below = top[-1]; top[-1] = value; value = below; } break;
        case SQUARE:          value *= value; break;
        case APPLY_NUMBER:    value = hx_op_apply((hx_op)step->argument, value, step->number); break;
        case APPLY_STACK:     value = hx_op_apply((hx_op)step->argument, value, *--top); break;
        case SKIP:            step += step->argument; break;
        case SKIP_IF_FALSE:   step += value == 0 ? step->argument : 0; break;
        case RETURN:          return value;
        }
        /* clang-format on */
    }
}

typedef double pair __attribute__((vector_size(2 * sizeof(double))));

static inline pair apply_to_pair(int op, pair left, pair right)
{
    return (pair){hx_op_apply((hx_op)op, left[0], right[0]), hx_op_apply((hx_op)op, left[1], right[1])};
}

void hx_expr_evaluate_twice(const hx_expr *expr, const double *values, const double *others,
                            double results[2])
{
    pair stack[STACK_SIZE], *top = stack, value = {0};
    for (const instruction *step = expr->program; !expr->branches; step++) {
        const int at = step->argument;
        /* clang-format off */
        switch (step->action) {
        case ADD_NUMBER:      value += step->number; break;
        case ADD_SLOT:        value += (pair){values[at], others[at]}; break;
        case ADD_STACK:       value += *--top; break;
        case SUBTRACT_NUMBER: value -= step->number; break;
        case SUBTRACT_SLOT:   value -= (pair){values[at], others[at]}; break;
        case SUBTRACT_STACK:  value -= *--top; break;
        case MULTIPLY_NUMBER: value *= step->number; break;
        case MULTIPLY_SLOT:   value *= (pair){values[at], others[at]}; break;
        case MULTIPLY_STACK:  value *= *--top; break;
        case DIVIDE_NUMBER:   value /= step->number; break;
        case DIVIDE_SLOT:     value /= (pair){values[at], others[at]}; break;
        case DIVIDE_STACK:    value /= *--top; break;
        case LOAD_NUMBER:     value = (pair){step->number, step->number}; break;
        case LOAD_SLOT:       value = (pair){values[at], others[at]}; break;
        case PUSH:            *top++ = value; break;
        case SWAP:            { pair below = top[-1]; top[-1] = value; value = below; } break;
        case SQUARE:          value *= value; break;
        case APPLY_NUMBER:    value = apply_to_pair(at, value, (pair){step->number, step->number}); break;
        case APPLY_STACK:     value = apply_to_pair(at, value, *--top); break;
        default:              memcpy(results, &value, sizeof value); return;
        }
        /* clang-format on */
    }
    results[0] = hx_expr_evaluate(expr, values);
    results[1] = hx_expr_evaluate(expr, others);
}

#define EACH_LANE(formula)                                                                                   \
    _Pragma("GCC unroll 16") for (int lane = 0; lane < HX_POINT_LANES; lane++) value[lane] = (formula)

/* Neighbouring points often share a coordinate, so a function's last result is used again. */
static void apply_to_lanes(hx_op op, double *restrict value, const double *restrict right)
{
    /* clang-format off */
    switch (op) {
    case HX_OP_LT:  EACH_LANE(value[lane] < right[lane] ? 1.0 : 0.0); return;
    case HX_OP_LEQ: EACH_LANE(value[lane] <= right[lane] ? 1.0 : 0.0); return;
    case HX_OP_GT:  EACH_LANE(value[lane] > right[lane] ? 1.0 : 0.0); return;
    case HX_OP_GEQ: EACH_LANE(value[lane] >= right[lane] ? 1.0 : 0.0); return;
    case HX_OP_AND: EACH_LANE((value[lane] != 0 ? 1.0 : 0.0) * (right[lane] != 0 ? 1.0 : 0.0)); return;
    case HX_OP_OR:  EACH_LANE(fabs(value[lane]) + fabs(right[lane]) != 0 ? 1.0 : 0.0); return;
    case HX_OP_ABS: EACH_LANE(fabs(value[lane])); return;
    default: break;
    }
    /* clang-format on */
    double last = 0;
    for (int lane = 0; lane < HX_POINT_LANES; lane++) {
        bool repeats = op == HX_OP_POWER && lane > 0 && last != 0 && value[lane] == last &&
                       right[lane] == right[lane - 1];
        last = value[lane];
        value[lane] = repeats ? value[lane - 1] : hx_op_apply(op, last, right[lane]);
    }
}

static void apply_number(hx_op op, double *restrict value, double number)
{
    double right[HX_POINT_LANES];
    for (int lane = 0; lane < HX_POINT_LANES; lane++)
        right[lane] = number;
    if (op == HX_OP_POWER && number == 3)
        EACH_LANE(value[lane] * value[lane] * value[lane]);
    else
        apply_to_lanes(op, value, right);
}

static void run_on_lanes(const instruction *step, const double (*restrict at)[HX_POINT_LANES],
                         double *restrict value)
{
    double stack[STACK_SIZE][HX_POINT_LANES], (*top)[HX_POINT_LANES] = stack;
    for (;; step++) {
        const double number = step->number;
        const int axis = step->argument - HX_SLOT_X;
        /* clang-format off */
        switch (step->action) {
        case ADD_NUMBER:      EACH_LANE(value[lane] + number); break;
        case ADD_SLOT:        EACH_LANE(value[lane] + at[axis][lane]); break;
        case ADD_STACK:       top--; EACH_LANE(value[lane] + (*top)[lane]); break;
        case SUBTRACT_NUMBER: EACH_LANE(value[lane] - number); break;
        case SUBTRACT_SLOT:   EACH_LANE(value[lane] - at[axis][lane]); break;
        case SUBTRACT_STACK:  top--; EACH_LANE(value[lane] - (*top)[lane]); break;
        case MULTIPLY_NUMBER: EACH_LANE(value[lane] * number); break;
        case MULTIPLY_SLOT:   EACH_LANE(value[lane] * at[axis][lane]); break;
        case MULTIPLY_STACK:  top--; EACH_LANE(value[lane] * (*top)[lane]); break;
        case DIVIDE_NUMBER:   EACH_LANE(value[lane] / number); break;
        case DIVIDE_SLOT:     EACH_LANE(value[lane] / at[axis][lane]); break;
        case DIVIDE_STACK:    top--; EACH_LANE(value[lane] / (*top)[lane]); break;
        case LOAD_NUMBER:     EACH_LANE(number); break;
        case LOAD_SLOT:       EACH_LANE(at[axis][lane]); break;
        case PUSH:            memcpy(top++, value, sizeof *top); break;
        case SWAP:            memcpy(top, value, sizeof *top); EACH_LANE(top[-1][lane]);
                              memcpy(top - 1, top, sizeof *top); break;
        case SQUARE:          EACH_LANE(value[lane] * value[lane]); break;
        case APPLY_NUMBER:    apply_number((hx_op)step->argument, value, number); break;
        case APPLY_STACK:     apply_to_lanes((hx_op)step->argument, value, *--top); break;
        default:              return;
        }
        /* clang-format on */
    }
}
/* NOLINTEND(clang-analyzer-core.*) */

void hx_expr_evaluate_points(const hx_expr *expr, const double coordinates[3][HX_POINT_LANES],
                             double results[HX_POINT_LANES])
{
    if (expr->by_lanes)
        run_on_lanes(expr->program, coordinates, results);
    for (int n = 0; n < HX_POINT_LANES && !expr->by_lanes; n++)
        results[n] =
            hx_expr_evaluate(expr, (double[]){0, coordinates[0][n], coordinates[1][n], coordinates[2][n]});
}

static int emit(hx_expr *expr, action what, int argument, double number)
{
    *HX_APPEND(expr->program, expr->length) = (instruction){what, argument, number};
    return expr->length - 1;
}

/* `on_number` is the first of the instructions of one kind. */
static void emit_with_leaf(hx_expr *expr, action on_number, const hx_node *leaf)
{
    if (leaf->op == HX_OP_NUMBER)
        emit(expr, on_number, 0, leaf->number);
    else
        emit(expr, on_number + 1, leaf->slot, 0);
}

static bool is_plain(const hx_node *node)
{
    return node->op == HX_OP_NUMBER || node->op == HX_OP_SLOT;
}

static void translate(hx_expr *expr, const hx_node *node);

static void translate_branch(hx_expr *expr, const hx_node *node)
{
    translate(expr, hx_node_operand(node, 0));
    int test = emit(expr, SKIP_IF_FALSE, 0, 0);
    translate(expr, hx_node_operand(node, 1));
    int leave = emit(expr, SKIP, 0, 0);
    translate(expr, hx_node_operand(node, 2));
    expr->program[test].argument = leave - test;
    expr->program[leave].argument = expr->length - 1 - leave;
}

/* Leaves `left` in the accumulator and `right` on the stack, or either way round if they commute. */
static void translate_pair(hx_expr *expr, const hx_node *left, const hx_node *right, bool commute)
{
    bool left_first = left->size > right->size;
    translate(expr, left_first ? left : right);
    emit(expr, PUSH, 0, 0);
    translate(expr, left_first ? right : left);
    if (left_first && !commute)
        emit(expr, SWAP, 0, 0);
}

static void translate_arithmetic(hx_expr *expr, hx_op op, const hx_node *left, const hx_node *right)
{
    action on_number = ADD_NUMBER + 3 * (op - HX_OP_ADD);
    bool commute = op == HX_OP_ADD || op == HX_OP_MULTIPLY;
    if (is_plain(right)) {
        translate(expr, left);
        emit_with_leaf(expr, on_number, right);
    } else if (is_plain(left) && commute) {
        translate(expr, right);
        emit_with_leaf(expr, on_number, left);
    } else {
        translate_pair(expr, left, right, commute);
        emit(expr, on_number + 2, 0, 0);
    }
}

static void translate_binary(hx_expr *expr, hx_op op, const hx_node *left, const hx_node *right)
{
    if (op <= HX_OP_DIVIDE) {
        translate_arithmetic(expr, op, left, right);
    } else if (right->op == HX_OP_NUMBER) {
        translate(expr, left);
        emit(expr, op == HX_OP_POWER && right->number == 2 ? SQUARE : APPLY_NUMBER, (int)op, right->number);
    } else {
        translate_pair(expr, left, right, false);
        emit(expr, APPLY_STACK, (int)op, 0);
    }
}

static void translate(hx_expr *expr, const hx_node *node)
{
    switch (hx_op_arity(node->op)) {
    case 0:
        if (is_plain(node))
            emit_with_leaf(expr, LOAD_NUMBER, node);
        else
            emit(expr, LOAD_FIELD, (int)(node - expr->nodes), 0);
        break;
    case 1:
        translate(expr, hx_node_operand(node, 0));
        emit(expr, node->op == HX_OP_NEGATE ? MULTIPLY_NUMBER : APPLY_NUMBER, (int)node->op, -1);
        break;
    case 2:
        translate_binary(expr, node->op, hx_node_operand(node, 0), hx_node_operand(node, 1));
        break;
    default:
        translate_branch(expr, node);
    }
}

static int compare_slots(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

static void list_slots(hx_expr *expr)
{
    int count = 0;
    bool has_field = false;
    expr->slots = hx_allocate((size_t)expr->node_count + 2, sizeof *expr->slots);
    for (int n = 0; n < expr->node_count; n++) {
        has_field = has_field || expr->nodes[n].op == HX_OP_FIELD;
        if (expr->nodes[n].op == HX_OP_SLOT)
            expr->slots[count++] = expr->nodes[n].slot;
    }
    for (int slot = HX_SLOT_X; has_field && slot <= HX_SLOT_Z; slot++)
        expr->slots[count++] = slot;
    qsort(expr->slots, (size_t)count, sizeof *expr->slots, compare_slots);
    for (int n = 0; n < count; n++)
        if (n == 0 || expr->slots[n] != expr->slots[n - 1])
            expr->slots[expr->slot_count++] = expr->slots[n];
}

hx_expr *hx_expr_from(const hx_node *node)
{
    hx_expr *expr = hx_allocate(1, sizeof *expr);
    expr->node_count = node->size;
    expr->nodes = hx_copy(node - (node->size - 1), (size_t)node->size, sizeof *node);
    hx_nodes_share(expr->nodes, expr->node_count);
    list_slots(expr);
    translate(expr, hx_expr_root(expr));
    emit(expr, RETURN, 0, 0);
    for (int n = 0; n < expr->length; n++)
        expr->branches |= expr->program[n].action == SKIP || expr->program[n].action == LOAD_FIELD;
    expr->by_lanes = !expr->branches && (expr->slot_count == 0 || expr->slots[0] >= HX_SLOT_X);
    return expr;
}

const hx_node *hx_expr_root(const hx_expr *expr)
{
    return &expr->nodes[expr->node_count - 1];
}

const hx_node *hx_expr_nodes(const hx_expr *expr, int *count)
{
    *count = expr->node_count;
    return expr->nodes;
}

const int *hx_expr_slots(const hx_expr *expr, int *count)
{
    *count = expr ? expr->slot_count : 0;
    return expr ? expr->slots : NULL;
}

static void serialize_field(const hx_field *field, hx_buffer *bytes)
{
    hx_buffer_add(bytes, field->size, sizeof field->size);
    hx_buffer_add(bytes, field->first, sizeof field->first);
    hx_buffer_add(bytes, field->spacing, sizeof field->spacing);
    hx_buffer_add(bytes, &field->linear, sizeof field->linear);
    hx_buffer_add(bytes, field->samples,
                  hx_field_index(field, 0, 0, field->size[2]) * sizeof *field->samples);
}

void hx_expr_serialize(const hx_expr *expr, hx_buffer *bytes)
{
    for (const hx_node *node = expr->nodes; node != expr->nodes + expr->node_count; node++) {
        hx_buffer_add(bytes, &node->op, sizeof node->op);
        if (node->op == HX_OP_NUMBER)
            hx_buffer_add(bytes, &node->number, sizeof node->number);
        else if (node->op == HX_OP_SLOT)
            hx_buffer_add(bytes, &node->slot, sizeof node->slot);
        else if (node->op == HX_OP_FIELD)
            serialize_field(node->field, bytes);
    }
}

hx_expr *hx_expr_copy(const hx_expr *expr)
{
    return expr ? hx_expr_from(hx_expr_root(expr)) : NULL;
}

void hx_expr_free(hx_expr *expr)
{
    if (!expr)
        return;
    hx_nodes_release(expr->nodes, expr->node_count);
    free(expr->program);
    free(expr->nodes);
    free(expr->slots);
    free(expr);
}
