#include "base/random.h"
#include "support/unit.h"

#include <math.h>

enum { DRAWS = 20000 };

/* The known answer that Random123 lists for philox4x32 with 7 rounds. */
static void philox_gives_its_known_answer(void **state)
{
    (void)state;
    uint32_t words[4];
    hx_philox((hx_key){{0xa4093822, 0x299f31d0}},
              (uint32_t[]){0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, words);
    assert_memory_equal(words, ((uint32_t[]){0x4dfccaba, 0x190a87f0, 0xc47362ba, 0xb6b5242a}), sizeof words);
}

/* Scaling a word would make multiples of three twice as likely as other values under this bound. */
static void bounded_draws_have_no_bias(void **state)
{
    (void)state;
    hx_random random = hx_random_stream(hx_random_key(1, 0, HX_FOR_TILES), 0, 0);
    int multiples = 0;
    for (int n = 0; n < DRAWS; n++)
        multiples += hx_random_below(&random, UINT32_C(3) << 30) % 3 == 0;
    assert_true(fabs(multiples - DRAWS / 3.0) < 4 * sqrt(DRAWS * 2.0 / 9));
}

static void check_urn(double total, double marked, double drawn)
{
    hx_random random = hx_random_stream(hx_random_key(1, 0, HX_FOR_POPULATION), 0, 0);
    double mean = drawn * marked / total, sum = 0, squares = 0;
    double variance = mean * (1 - marked / total) * (total - drawn) / (total - 1);
    for (int n = 0; n < DRAWS; n++) {
        double off =
            (double)hx_random_hypergeometric(&random, (uint64_t)total, (uint64_t)marked, (uint64_t)drawn) -
            mean;
        sum += off;
        squares += off * off;
    }
    assert_true(fabs(sum / DRAWS) < 4 * sqrt(variance / DRAWS));
    assert_true(fabs(squares / DRAWS / variance - 1) < 4 * sqrt((2 + 1 / variance) / DRAWS));
}

static void urns_have_the_right_mean_and_variance(void **state)
{
    (void)state;
    check_urn(20, 15, 12);
    check_urn(3e11, 1e11, 900); /* more voxels and molecules than 32 bits hold */
    check_urn(0x1p52, 40, 0x1p49);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(philox_gives_its_known_answer),
                                       cmocka_unit_test(bounded_draws_have_no_bias),
                                       cmocka_unit_test(urns_have_the_right_mean_and_variance)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
