/* The portable kernel, and the choice of directions that all kernels share. */
#include "lattice/diffusion/isolated.h"
#include "lattice/diffusion/kernel_checks.h"

#include <math.h>

static void an_unknown_name_chooses_no_kernel(void **state)
{
    (void)state;
    assert_null(hx_kernel_choose("abacus"));
    assert_ptr_equal(hx_kernel_choose("portable"), &hx_kernel_portable);
}

static void mirrored_steps_reach_the_twelve_neighbours(void **state)
{
    (void)state;
    for (int variant = 0; variant < 2 * HX_DIRECTION_ORDERS * 4; variant++) {
        hx_grid grid =
            hx_grid_make(variant % 2 ? HX_LATTICE_HCP : HX_LATTICE_FCC, false, (int32_t[]){2, 2, 2}, 1);
        hx_steps steps = hx_steps_make(&grid, variant / 8);
        int parity = variant / 2 % 4;
        for (int neighbour = 0; neighbour < HX_NEIGHBOURS; neighbour++) {
            int ways = 0;
            for (int direction = 0; direction < HX_NEIGHBOURS; direction++)
                ways += steps.packed[parity][direction] == hx_place_step(grid.stencil[parity][neighbour]);
            assert_int_equal(ways, 1);
        }
    }
}

/* A limit of one passes a single value of the variate, which only four directions have in any one order. */
static void directions_are_even_whatever_the_variate(void **state)
{
    (void)state;
    enum { ROUNDS = 4000 * HX_DIRECTION_ORDERS };
    const uint32_t limits[] = {1, HX_VARIATES / 4, HX_VARIATES};
    hx_grid grid = hx_grid_make(HX_LATTICE_HCP, false, (int32_t[]){2, 2, 2}, 1);
    hx_random random = hx_random_stream(hx_random_key(1, 0, HX_FOR_SAMPLING), 0, 0);
    trial t;
    make_trial(&random, &t);
    for (int lane = 0; lane < HX_BATCH; lane++)
        t.places[lane] = hx_place_pack(8, 8, 8);
    hx_batch batch = {0};
    for (int n = 0; n < 3; n++) {
        double moves[HX_NEIGHBOURS] = {0},
               expected = (double)limits[n] / HX_VARIATES * ROUNDS * HX_BATCH / HX_NEIGHBOURS;
        t.proposal.move_limit = limits[n];
        for (t.proposal.event = 0; t.proposal.event < ROUNDS; t.proposal.event++) {
            t.steps = hx_steps_make(&grid, (int)(t.proposal.event % HX_DIRECTION_ORDERS));
            hx_kernel_choose(NULL)->propose(&t.proposal, t.places, 0, HX_BATCH, &batch);
            for (uint32_t lane = 0; lane < HX_BATCH; lane++)
                for (int direction = 0; direction < HX_NEIGHBOURS && hx_lane_in(&batch.moves, lane);
                     direction++)
                    moves[direction] +=
                        batch.target[lane] == t.places[0] + hx_place_step(grid.stencil[0][direction]);
        }
        for (int direction = 0; direction < HX_NEIGHBOURS; direction++)
            assert_true(fabs(moves[direction] - expected) < 4 * sqrt(expected));
    }
}

static void isolated_hops_stop_for_anything_in_the_surrounding_cube(void **state)
{
    (void)state;
    const hx_strides strides = {3 * HX_BRICK_WORDS, 9 * HX_BRICK_WORDS};
    hx_batch batch = {0};
    for (int32_t own = 0; own < 512; own++)
        for (int32_t other = 0; other < 125; other++) {
            int32_t di = other % 5 - 2, dj = other / 5 % 5 - 2, dk = other / 25 - 2;
            uint32_t words[27 * HX_BRICK_WORDS] = {0};
            hx_place place = hx_place_pack(8 + own % 8, 8 + own / 8 % 8, 8 + own / 64);
            hx_place neighbour = place + hx_place_pack(di, dj, dk);
            batch.from[0] = hx_place_address(place, strides);
            words[hx_place_word(place, strides)] = hx_place_bit(place);
            words[hx_place_word(neighbour, strides)] |= hx_place_bit(neighbour);
            bool near = neighbour != place && di * di < 2 && dj * dj < 2 && dk * dk < 2;
            assert_int_equal(hx_isolated_hop(&batch, words, strides, &place, 0, 1), !near);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unknown_name_chooses_no_kernel),
        cmocka_unit_test(mirrored_steps_reach_the_twelve_neighbours),
        cmocka_unit_test(isolated_hops_stop_for_anything_in_the_surrounding_cube),
        cmocka_unit_test(directions_are_even_whatever_the_variate)};
    return check_kernel(&hx_kernel_portable) + cmocka_run_group_tests(tests, NULL, NULL);
}
