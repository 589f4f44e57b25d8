#include "parallel/decomposition.h"
#include "parallel/exchange.h"
#include "support/unit.h"

static const double even[] = {1, 1, 1, 1, 1, 1, 1, 1};

static void check_neighbours(const hx_load *load, const hx_decomposition *block, int rank, int ranks)
{
    for (int face = 0; face < 6; face++) {
        int axis = face / 2, units = load->units[axis],
            edge = face % 2 ? block->high[axis] : block->low[axis];
        bool has_one = load->periodic || edge % units != 0;
        assert_int_equal(block->neighbours[face] != HX_NO_RANK, has_one);
        if (!has_one)
            continue;
        hx_decomposition other = hx_decompose(load, block->neighbours[face], ranks);
        assert_int_equal(other.neighbours[face ^ 1], rank);
        assert_int_equal((face % 2 ? other.low[axis] : other.high[axis]) % units, edge % units);
    }
}

static void blocks_cover_every_unit_once_and_know_their_neighbours(void **state)
{
    (void)state;
    for (int trial = 0; trial < 2 * 70; trial++) {
        hx_load load = {{5, 3, 4}, {even, even, even}, trial % 2};
        int ranks = trial / 2 + 1, owners[5 * 3 * 4] = {0};
        for (int rank = 0; rank < ranks; rank++) {
            hx_decomposition block = hx_decompose(&load, rank, ranks);
            for (int k = block.low[2]; k < block.high[2]; k++)
                for (int j = block.low[1]; j < block.high[1]; j++)
                    for (int i = block.low[0]; i < block.high[0]; i++)
                        owners[(k * 3 + j) * 5 + i]++;
            if (block.high[0] > 0)
                check_neighbours(&load, &block, rank, ranks);
        }
        for (int unit = 0; unit < 5 * 3 * 4; unit++)
            assert_int_equal(owners[unit], 1);
    }
}

static void cuts_follow_the_load(void **state)
{
    (void)state;
    hx_load load = {{8, 1, 1}, {(double[]){4, 2, 1, 1, 1, 1, 1, 1}, even, even}, false};
    assert_int_equal(hx_decompose(&load, 0, 2).high[0], 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_cover_every_unit_once_and_know_their_neighbours),
        cmocka_unit_test(cuts_follow_the_load)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
