/* The range of a random formula over a random box must hold its value at every point of the box. */
#include "support/unit.h"

#include "geometry/interval.h"
#include "geometry/measure.h"

/* Knuth's linear congruential generator; the high bits are the good ones. */
static int draw(uint64_t *state, int count)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (int)((*state >> 33) % (uint64_t)count);
}

static hx_expr *random_formula(uint64_t *state, int depth)
{
    if (depth == 0 || draw(state, 5) == 0)
        return draw(state, 2) ? hx_expr_slot(HX_SLOT_X + draw(state, 3))
                              : hx_expr_number(draw(state, 13) / 2.0 - 3);
    hx_op op = (hx_op)(HX_OP_NEGATE + draw(state, HX_OP_IF + 1 - HX_OP_NEGATE));
    hx_expr *first = random_formula(state, depth - 1);
    if (hx_op_arity(op) == 1)
        return hx_expr_unary(op, first);
    hx_expr *second = random_formula(state, depth - 1);
    return op == HX_OP_IF ? hx_expr_if(first, second, random_formula(state, depth - 1))
                          : hx_expr_binary(op, first, second);
}

static void ranges_hold_every_value(void **unused)
{
    (void)unused;
    uint64_t state = 1;
    int bounded = 0, trials = 30000;
    for (int trial = 0; trial < trials; trial++) {
        hx_expr *formula = random_formula(&state, 1 + trial % 3);
        hx_bounds bounds;
        for (int axis = 0; axis < 3; axis++) {
            bounds.low.at[axis] = draw(&state, 17) / 4.0 - 2;
            bounds.high.at[axis] = bounds.low.at[axis] + draw(&state, 9) / 4.0;
        }
        hx_interval range = hx_formula_range(formula, &bounds);
        bounded += isfinite(range.low) != 0;
        for (int n = 0; n < 12 && isfinite(range.low); n++) {
            hx_vector point = n == 0 ? bounds.low : n == 1 ? bounds.high : hx_bounds_sample(&bounds, n);
            double value = hx_expr_evaluate(formula, (double[]){0, point.at[0], point.at[1], point.at[2]});
            if (!(value >= range.low && value <= range.high))
                fail_msg("trial %d, operator %d: %g is outside %g to %g", trial, hx_expr_root(formula)->op,
                         value, range.low, range.high);
        }
        hx_expr_free(formula);
    }
    assert_true(bounded > trials * 2 / 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(ranges_hold_every_value)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
