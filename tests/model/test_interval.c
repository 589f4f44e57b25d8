/* The range of a random formula over a random box must hold its value at every point of the box. */
#include "support/unit.h"

#include "model/interval.h"

#include <math.h>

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

/* Returns how many of the trials had finite bounds. A value may lie `slack` outside, relative to its size. */
static int check_random_formulas(hx_interval_mode mode, int trials, double slack)
{
    uint64_t state = 1;
    int bounded = 0;
    for (int trial = 0; trial < trials; trial++) {
        hx_expr *formula = random_formula(&state, 1 + trial % 3);
        hx_interval box[HX_FIRST_SYMBOL] = {{0}};
        for (int slot = HX_SLOT_X; slot <= HX_SLOT_Z; slot++) {
            box[slot].low = draw(&state, 17) / 4.0 - 2;
            box[slot].high = box[slot].low + draw(&state, 9) / 4.0;
        }
        hx_interval range = hx_interval_of(hx_expr_root(formula), box, mode);
        bool finite = isfinite(range.low) && isfinite(range.high);
        bounded += finite;
        for (int n = 0; n < 12 && finite; n++) {
            double point[HX_FIRST_SYMBOL] = {0};
            for (int slot = HX_SLOT_X; slot <= HX_SLOT_Z; slot++)
                point[slot] = box[slot].low +
                              (box[slot].high - box[slot].low) * (n < 2 ? n : draw(&state, 1025) / 1024.0);
            double value = hx_expr_evaluate(formula, point), allowed = slack * (1 + fabs(value));
            if (!(value >= range.low - allowed && value <= range.high + allowed))
                fail_msg("trial %d, operator %d: %g is outside %g to %g", trial, hx_expr_root(formula)->op,
                         value, range.low, range.high);
        }
        hx_expr_free(formula);
    }
    return bounded;
}

static void guaranteed_bounds_hold_every_value(void **unused)
{
    (void)unused;
    assert_true(check_random_formulas(HX_INTERVAL_GUARANTEED, 30000, 0) > 20000);
}

static void tight_bounds_hold_every_value_up_to_rounding(void **unused)
{
    (void)unused;
    assert_true(check_random_formulas(HX_INTERVAL_TIGHT, 30000, 1e-13) > 20000);
}

static hx_interval tight_over_time(hx_expr *formula, double from, double to)
{
    hx_interval range = hx_interval_of(hx_expr_root(formula), &(hx_interval){from, to}, HX_INTERVAL_TIGHT);
    hx_expr_free(formula);
    return range;
}

static hx_expr *of_time(hx_op op)
{
    return hx_expr_unary(op, hx_expr_slot(HX_SLOT_TIME));
}

static void tight_bounds_are_the_true_extremes(void **unused)
{
    (void)unused;
    hx_interval crest = tight_over_time(of_time(HX_OP_SIN), 1, 2);
    assert_true(crest.low == sin(1) && crest.high == 1);
    hx_interval point = tight_over_time(of_time(HX_OP_EXP), 2, 2);
    assert_true(point.low == exp(2) && point.high == exp(2));
    hx_interval phase = tight_over_time(
        hx_expr_binary(HX_OP_REMAINDER, hx_expr_slot(HX_SLOT_TIME), hx_expr_number(5)), 11, 13);
    assert_true(phase.low == 1 && phase.high == 3);
}

static void a_value_that_may_be_nan_has_no_bounds(void **unused)
{
    (void)unused;
    hx_interval range = tight_over_time(hx_expr_unary(HX_OP_TANH, of_time(HX_OP_SQRT)), -1, 1);
    assert_true(range.low == -INFINITY && range.high == INFINITY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(guaranteed_bounds_hold_every_value),
                                       cmocka_unit_test(tight_bounds_hold_every_value_up_to_rounding),
                                       cmocka_unit_test(tight_bounds_are_the_true_extremes),
                                       cmocka_unit_test(a_value_that_may_be_nan_has_no_bounds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
