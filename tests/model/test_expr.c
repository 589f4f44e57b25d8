#include "model/tree.h"
#include "support/unit.h"

#include <math.h>

enum { A = HX_FIRST_SYMBOL, B, C, SLOTS };
static const double values[SLOTS] = {[A] = 0.75, [B] = -2, [C] = 3};

static unsigned draw(uint64_t *state, unsigned bound)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(*state >> 33) % bound;
}

/* Builds a random expression, and returns its value as worked out on the way. */
static double grow(hx_builder *builder, uint64_t *state, int depth)
{
    if (depth == 0 || draw(state, 6) == 0) {
        int slot = A + (int)draw(state, SLOTS - A + 1);
        double value = slot < SLOTS ? values[slot] : (double)draw(state, 4);
        if (slot < SLOTS)
            hx_builder_slot(builder, slot);
        else
            hx_builder_number(builder, value);
        return value;
    }
    hx_op op =
        draw(state, 2) ? HX_OP_ADD + draw(state, 4) : HX_OP_NEGATE + draw(state, HX_OP_IF - HX_OP_NEGATE + 1);
    double operands[3] = {0};
    for (int n = 0; n < hx_op_arity(op); n++)
        operands[n] = grow(builder, state, depth - 1);
    hx_builder_apply(builder, op);
    return op == HX_OP_IF ? operands[operands[0] != 0 ? 1 : 2] : hx_op_apply(op, operands[0], operands[1]);
}

static void bytecode_gives_the_value_of_its_tree(void **unused)
{
    (void)unused;
    uint64_t state = 1;
    int finite = 0;
    for (int n = 0; n < 5000; n++) {
        hx_builder builder = {0};
        double expected = grow(&builder, &state, 1 + n % 6);
        hx_expr *expr = hx_builder_finish(&builder);
        double found = hx_expr_evaluate(expr, values);
        assert_true(found == expected || (isnan(found) && isnan(expected)));
        finite += isfinite(expected) != 0;
        hx_expr_free(expr);
    }
    assert_true(finite > 2500);
}

static void deep_nesting_fits_the_stack(void **unused)
{
    (void)unused;
    enum { DEPTH = HX_EXPR_MOST_DEPTH - 2 };
    hx_builder builder = {0};
    for (int n = 0; n <= DEPTH; n++) {
        hx_builder_slot(&builder, B);
        hx_builder_apply(&builder, HX_OP_ABS);
    }
    for (int n = 0; n < DEPTH; n++)
        hx_builder_apply(&builder, HX_OP_ADD);
    hx_expr *expr = hx_builder_finish(&builder);
    assert_true(hx_expr_evaluate(expr, values) == 2.0 * (DEPTH + 1));
    hx_expr_free(expr);
}

static const hx_expr *in_place_of_c(void *context, int slot)
{
    return slot == C ? context : NULL;
}

static void substitution_folds_numbers_and_lists_the_slots_left(void **unused)
{
    (void)unused;
    hx_expr *square = hx_expr_binary(HX_OP_MULTIPLY, hx_expr_slot(C), hx_expr_slot(C));
    hx_expr *expr = hx_expr_if(hx_expr_slot(B), square, hx_expr_slot(A));
    hx_expr *five = hx_expr_number(5), *result = hx_expr_substitute(expr, in_place_of_c, five);
    int count;
    const int *slots = hx_expr_slots(result, &count);
    assert_int_equal(count, 2);
    assert_int_equal(slots[0], A);
    assert_int_equal(slots[1], B);
    assert_int_equal(hx_expr_root(result)->size, 4);
    assert_true(hx_expr_evaluate(result, values) == 25);
    hx_expr_free(expr);
    hx_expr_free(five);
    hx_expr_free(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(bytecode_gives_the_value_of_its_tree),
                                       cmocka_unit_test(deep_nesting_fits_the_stack),
                                       cmocka_unit_test(substitution_folds_numbers_and_lists_the_slots_left)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
