#include "base/memory.h"
#include "base/quantity.h"
#include "support/unit.h"

#include <string.h>

static void units_give_exact_si_values(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        hx_dimension dimension;
        double si;
    } cases[] = {
        {"30s", {.time = 1}, 30},
        {"5min", {.time = 1}, 300},
        {"2 h", {.time = 1}, 7200},
        {"1e3ms", {.time = 1}, 1},
        {"10nm", {.length = 1}, 1e-8},
        {"0.01um", {.length = 1}, 1e-8},
        {" 10\u00a0nm\r", {.length = 1}, 1e-8},
        {".01", {.length = 1}, 1e-8},
        {"1fL", {.length = 3}, 1e-18},
        {"1", {.length = 3}, 1e-18},
        {"1\u03bcm^3", {.length = 3}, 1e-18},
        {"10\u00b5m\u00b2/s", {.length = 2, .time = -1}, 1e-11},
        {"10um2 s-1", {.length = 2, .time = -1}, 1e-11},
        {"10", {.length = 2, .time = -1}, 1e-11},
        {"50nM", {.length = -3, .amount = 1}, 5e-5},
        {"0.027/nM/s", {.length = 3, .time = -1, .amount = -1}, 27000},
    };
    for (size_t n = 0; n < HX_LENGTH(cases); n++) {
        double si = 0;
        hx_error error;
        if (!hx_quantity_read(cases[n].text, cases[n].dimension, &si, &error) || si != cases[n].si)
            fail_msg("'%s' gave %.17g", cases[n].text, si);
    }
}

static void mistakes_are_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"1,5", "decimal point"},
        {"", "not a number"},
        {"nan", "not a number"},
        {"inf", "not a number"},
        {"0x10", "unknown unit"},
        {"1.2.3", "unknown unit"},
        {"10 parsec", "unknown unit 'parsec'"},
        {"1e999", "too large"},
        {"10nm", "not a time"},
    };
    for (size_t n = 0; n < HX_LENGTH(cases); n++) {
        double si;
        hx_error error = {0};
        if (hx_quantity_read(cases[n][0], HX_TIME, &si, &error) || !strstr(error.message, cases[n][1]))
            fail_msg("'%s' gave: %s", cases[n][0], error.message);
        assert_int_equal(error.status, HX_USAGE);
    }
}

static void durations_and_sizes_get_a_fitting_unit(void **state)
{
    (void)state;
    assert_string_equal(hx_show_duration(90).text, "90 s");
    assert_string_equal(hx_show_duration(0.9999).text, "1 s");
    assert_string_equal(hx_show_duration(16 * 3600).text, "16 h");
    assert_string_equal(hx_show_bytes(999999).text, "1 MB");
    assert_string_equal(hx_show_bytes(1.6e9).text, "1.6 GB");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(units_give_exact_si_values),
                                       cmocka_unit_test(mistakes_are_named),
                                       cmocka_unit_test(durations_and_sizes_get_a_fitting_unit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
