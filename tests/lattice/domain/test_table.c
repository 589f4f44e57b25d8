#include "base/random.h"
#include "lattice/domain/table.h"
#include "support/unit.h"

static void a_table_agrees_with_an_array(void **state)
{
    (void)state;
    enum { KEYS = 700 };
    uint64_t expected[KEYS] = {0};
    hx_table table = {0};
    hx_random random = hx_random_stream(hx_random_key(1, 0, HX_FOR_SAMPLING), 0, 0);
    for (uint64_t step = 1; step < 200000; step++) {
        uint32_t index = hx_random_below(&random, KEYS);
        uint64_t key = 1 + (uint64_t)index * index * 0x200001;
        const uint64_t *found = hx_table_get(&table, key);
        assert_int_equal(found ? *found : 0, expected[index]);
        expected[index] = hx_random_below(&random, 3) ? step : 0;
        if (step % 3)
            hx_table_set(&table, key, step, expected[index]);
        else if (expected[index])
            hx_table_put(&table, key, step);
        else
            hx_table_remove(&table, key);
    }
    size_t held = 0;
    for (int index = 0; index < KEYS; index++)
        held += expected[index] != 0;
    assert_int_equal(table.count, held);
    hx_table_free(&table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_table_agrees_with_an_array)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
