#include "policy/tiles.h"
#include "support/unit.h"

#include <math.h>

enum { SIDE = 64, LONG_SIDE = 96 };

/* The tiles of a cube that holds two species, each in a walk of its own. */
static uint32_t tiles_for(double walkers, double others, double their_interval, double chance)
{
    hx_region region = {.voxels = (uint64_t)SIDE * SIDE * SIDE};
    hx_plan_species species[] = {{.walk = 0}, {.walk = 1}};
    hx_walk walks[] = {{.interval = 1}, {.interval = their_interval}};
    hx_rule binding = {
        .kind = HX_RULE_COLLISION, .reactants = {0, 1}, .reactant_count = 2, .chance = {chance, 0}};
    double counts[] = {walkers, others};
    hx_plan plan = {.space = {.grid.size = {SIDE, SIDE, SIDE}, .regions = &region, .region_count = 1},
                    .species = species,
                    .species_count = 2,
                    .walks = walks,
                    .walk_count = 2,
                    .rules = &binding,
                    .rule_count = 1,
                    .peak_counts = counts,
                    .peak_molecules = walkers + others};
    int32_t tiles[3];
    hx_choose_tiles(&plan, tiles);
    return (uint32_t)(tiles[0] * tiles[1] * tiles[2]);
}

static void a_tile_has_a_thousand_molecules_that_step(void **state)
{
    (void)state;
    assert_int_equal(tiles_for(20000, 60000, 1, 0), 64);
    assert_int_equal(tiles_for(20000, 60000, 4, 0), 32);
    assert_int_equal(tiles_for(20000, 60000, INFINITY, 0), 16);
}

static void idle_molecules_keep_some_tiles_for_their_reactions(void **state)
{
    (void)state;
    assert_int_equal(tiles_for(10, 80000, INFINITY, 0), 16);
}

static void searches_for_partners_shorten_the_lists(void **state)
{
    (void)state;
    assert_int_equal(tiles_for(20000, 60000, INFINITY, 0.5), 64);
}

static void a_few_tiles_stand_in_a_row_that_two_cores_can_share(void **state)
{
    (void)state;
    const double molecules[] = {2200, 3000, 4500};
    const int32_t expected[][3] = {{2, 1, 1}, {4, 1, 1}, {4, 1, 1}};
    for (int n = 0; n < 3; n++) {
        hx_region region = {.voxels = (uint64_t)LONG_SIDE * SIDE * SIDE};
        hx_plan plan = {
            .space = {.grid.size = {LONG_SIDE, SIDE, SIDE}, .regions = &region, .region_count = 1},
            .species = &(hx_plan_species){.walk = 0},
            .species_count = 1,
            .walks = &(hx_walk){.interval = 1},
            .walk_count = 1,
            .peak_counts = (double[]){molecules[n]},
            .peak_molecules = molecules[n]};
        int32_t tiles[3];
        hx_choose_tiles(&plan, tiles);
        assert_memory_equal(tiles, expected[n], sizeof tiles);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tile_has_a_thousand_molecules_that_step),
        cmocka_unit_test(idle_molecules_keep_some_tiles_for_their_reactions),
        cmocka_unit_test(searches_for_partners_shorten_the_lists),
        cmocka_unit_test(a_few_tiles_stand_in_a_row_that_two_cores_can_share),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
