#include "base/memory.h"
#include "model/model.h"
#include "model/tree.h"
#include "support/unit.h"

#include <string.h>

enum { CELL = HX_FIRST_SYMBOL, SPECIES, TWICE, RADIUS, SYMBOLS };

/* The cell starts at `twice`, a rule makes that 2 * radius, and the species is stated as an amount of 12. */
static int make_model(void **state)
{
    hx_model *model = *state = hx_model_create();
    hx_model_add_symbol(model, "cell", HX_SYMBOL_COMPARTMENT);
    hx_model_add_symbol(model, "S", HX_SYMBOL_SPECIES);
    hx_model_add_symbol(model, "twice", HX_SYMBOL_PARAMETER);
    hx_model_add_symbol(model, "radius", HX_SYMBOL_PARAMETER);
    *HX_APPEND(model->compartments, model->compartment_count) = (hx_compartment){CELL, 3, 1};
    *HX_APPEND(model->species, model->species_count) =
        (hx_species){SPECIES, 0, .stated_as_amount = true, .conversion_factor = HX_NONE};
    model->symbols[CELL].index = model->symbols[SPECIES].index = 0;
    model->symbols[CELL].initial = hx_expr_slot(TWICE);
    model->symbols[SPECIES].value = 12;
    model->symbols[TWICE].rule = hx_expr_binary(HX_OP_MULTIPLY, hx_expr_number(2), hx_expr_slot(RADIUS));
    model->symbols[RADIUS].value = 3;
    hx_error error;
    return hx_model_order_rules(model, &error) ? 0 : -1;
}

static int free_model(void **state)
{
    hx_model_free(*state);
    return 0;
}

static void initial_values_follow_what_they_read(void **state)
{
    double values[SYMBOLS] = {0};
    hx_error error;
    assert_true(hx_model_initial_values(*state, values, &error));
    assert_true(values[CELL] == 6 && values[SPECIES] == 2);
    assert_true(hx_species_amount(*state, values, 0) == 12);
    values[RADIUS] = 5;
    hx_model_apply_rules(*state, values);
    assert_true(values[TWICE] == 10 && values[CELL] == 6);
}

static void setting_a_copy_leaves_the_original(void **state)
{
    double values[SYMBOLS] = {0};
    hx_error error;
    hx_model *copy = hx_model_copy(*state);
    assert_true(hx_model_set(copy, CELL, 4, &error) && hx_model_set(copy, SPECIES, 7, &error));
    assert_false(hx_model_set(copy, TWICE, 1, &error));
    assert_int_equal(error.status, HX_USAGE);
    assert_true(hx_model_initial_values(copy, values, &error));
    assert_true(values[CELL] == 4 && values[SPECIES] == 7);
    hx_model_free(copy);
    initial_values_follow_what_they_read(state);
}

static void cycles_are_named(void **state)
{
    hx_model *model = *state;
    double values[SYMBOLS] = {0};
    hx_error error;
    model->symbols[RADIUS].initial = hx_expr_slot(SPECIES);
    assert_false(hx_model_initial_values(model, values, &error));
    assert_non_null(strstr(error.message, "'cell' depends on itself"));
    model->symbols[RADIUS].rule = hx_expr_slot(TWICE);
    assert_false(hx_model_order_rules(model, &error));
    assert_non_null(strstr(error.message, "'twice' depends on itself"));
}

static void given_settings_win_and_two_extents_suffice(void **unused)
{
    (void)unused;
    hx_diffusion_setting known[] = {{"S", 1}, {"crowder", 2}};
    const hx_settings fallback = {.rates = HX_RATES_INTRINSIC,
                                  .end_time = 9,
                                  .radius = 1,
                                  .size = {4, 4, 4},
                                  .diffusion = known,
                                  .diffusion_count = 2};
    hx_settings settings = {.end_time = 5, .volume = 8};
    HX_APPEND(settings.diffusion, settings.diffusion_count)->value = 3;
    hx_settings_fill(&settings, &fallback);
    assert_true(settings.rates == HX_RATES_INTRINSIC && settings.end_time == 5);
    assert_true(settings.volume == 8 && settings.radius == 1 && settings.size[0] == 0);
    assert_int_equal(settings.diffusion_count, 2);
    assert_string_equal(settings.diffusion[0].id, "crowder");
    assert_true(!settings.diffusion[1].id && settings.diffusion[1].value == 3);
    hx_settings_free(&settings);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(initial_values_follow_what_they_read, make_model, free_model),
        cmocka_unit_test_setup_teardown(setting_a_copy_leaves_the_original, make_model, free_model),
        cmocka_unit_test_setup_teardown(cycles_are_named, make_model, free_model),
        cmocka_unit_test(given_settings_win_and_two_extents_suffice)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
