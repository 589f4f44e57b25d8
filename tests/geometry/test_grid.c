#include "geometry/labels.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>

static double distance(const hx_grid *grid, hx_voxel a, hx_voxel b)
{
    double from[3], to[3];
    hx_grid_position(grid, a, from);
    hx_grid_position(grid, b, to);
    return hypot(hypot(to[0] - from[0], to[1] - from[1]), to[2] - from[2]);
}

static int ways_to(const hx_grid *grid, hx_voxel from, hx_voxel to)
{
    int ways = 0;
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
        hx_voxel neighbour = hx_grid_neighbour(grid, from, direction);
        ways += memcmp(&neighbour, &to, sizeof to) == 0;
    }
    return ways;
}

static void check_neighbours(hx_lattice_kind kind)
{
    const double radius = 5e-9;
    hx_grid grid = hx_grid_make(kind, false, (int32_t[]){6, 4, 8}, radius);
    hx_box whole = hx_grid_box(&grid), around = hx_box_grown(&whole, 2);
    HX_EACH_VOXEL (voxel, &whole) {
        int touching = 0;
        HX_EACH_VOXEL (other, &around) {
            double apart = distance(&grid, voxel, other) / radius;
            int touches = fabs(apart - 2) < 1e-9;
            assert_true(apart == 0 || apart > 2 - 1e-9);
            assert_int_equal(ways_to(&grid, voxel, other), touches);
            assert_int_equal(ways_to(&grid, other, voxel), touches);
            touching += touches;
        }
        assert_int_equal(touching, 12);
    }
    double volume = grid.extent[0] * grid.extent[1] * grid.extent[2];
    assert_true(fabs(volume / (6 * 4 * 8 * hx_voxel_volume(radius)) - 1) < 1e-12);
}

static void every_voxel_touches_its_twelve_neighbours_and_no_other(void **state)
{
    (void)state;
    check_neighbours(HX_LATTICE_HCP);
    check_neighbours(HX_LATTICE_FCC);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_voxel_touches_its_twelve_neighbours_and_no_other)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
