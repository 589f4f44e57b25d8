/* Numbers, CSV and JSON. */
#include "base/number.h"
#include "output/csv.h"
#include "output/json.h"
#include "support/unit.h"

#include <math.h>
#include <stdlib.h>

static void expect(hx_buffer *text, const char *expected)
{
    assert_string_equal(text->bytes, expected);
    hx_buffer_free(text);
}

static void rows_hold_plain_numbers(void **state)
{
    (void)state;
    hx_buffer text = {0};
    hx_csv_row(&text, (double[]){0.1 * 3, -0.0, -12, 9007199254740991.0, 1.5e-20, 1e300, NAN, -INFINITY}, 8);
    expect(&text, "0.3,0,-12,9007199254740991,1.5e-20,1e+300,NaN,-Inf\n");
    hx_number_print_exact(&text, 0.1 * 3);
    expect(&text, "0.30000000000000004");
}

static void rounding_gives_the_number_that_is_printed(void **state)
{
    (void)state;
    hx_buffer text = {0};
    for (int n = 1; n < 50000; n++) {
        double values[] = {sin(n) * pow(10, n % 31 - 12), nextafter(pow(10, n % 31 - 12), 0), 0.1 * n};
        for (int k = 0; k < 3; k++) {
            text.length = 0;
            hx_number_print(&text, values[k]);
            assert_true(hx_number_round(values[k]) == strtod(text.bytes, NULL));
        }
    }
    hx_buffer_free(&text);
}

static void names_stay_text(void **state)
{
    (void)state;
    hx_buffer text = {0};
    hx_csv_header(&text, (const char *[]){"msd(A)", "a,b", "say \"x\"", "=1+1"}, 4);
    expect(&text, "msd(A),\"a,b\",\"say \"\"x\"\"\",'=1+1\n");
}

static void json_is_valid_for_any_text(void **state)
{
    (void)state;
    hx_buffer text = {0};
    hx_json json = {.text = &text};
    hx_json_open_object(&json, NULL);
    hx_json_text(&json, "a\"", "</script>\\\n\u00b5\xff\xc3");
    hx_json_open_array(&json, "b");
    hx_json_number(&json, NULL, INFINITY);
    hx_json_count(&json, NULL, UINT64_MAX);
    hx_json_bool(&json, NULL, true);
    hx_json_close_array(&json);
    hx_json_close_object(&json);
    expect(&text, "{\"a\\\"\":\"\\u003c/"
                  "script>\\\\\\u000a\u00b5\\ufffd\\ufffd\",\"b\":[null,18446744073709551615,true]}");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(rows_hold_plain_numbers),
                                       cmocka_unit_test(rounding_gives_the_number_that_is_printed),
                                       cmocka_unit_test(names_stay_text),
                                       cmocka_unit_test(json_is_valid_for_any_text)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
