/* Every kernel that this processor runs, against the portable one. */
#include "lattice/diffusion/isolated.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>

enum { PLACES = 2 * HX_BATCH, TRIALS = 400, KERNELS = 3 };

static const char *const names[KERNELS] = {"portable", "avx2", "avx512"};

typedef struct {
    hx_steps steps;
    hx_proposal proposal;
    hx_place places[PLACES];
    uint32_t first, count;
} trial;

static hx_place random_place(hx_random *random)
{
    return hx_place_pack(1 + (int32_t)hx_random_below(random, 254), 1 + (int32_t)hx_random_below(random, 254),
                         1 + (int32_t)hx_random_below(random, 254));
}

static void make_trial(hx_random *random, trial *t)
{
    hx_grid grid = hx_grid_make(hx_random_word(random) % 2 ? HX_LATTICE_HCP : HX_LATTICE_FCC, false,
                                (int32_t[]){2, 2, 2}, 1);
    t->steps = hx_steps_make(&grid, (int)hx_random_below(random, HX_DIRECTION_ORDERS));
    uint32_t row = HX_BRICK_WORDS * (100 + hx_random_below(random, 50));
    t->proposal = (hx_proposal){
        .steps = &t->steps, .strides = {row, row * (200 + hx_random_below(random, 100))}, .addressed = true};
    t->proposal.key = hx_random_key(hx_random_word(random), 0, HX_FOR_HOPS);
    t->proposal.tile = hx_random_word(random);
    t->proposal.event = (uint64_t)hx_random_word(random) << 20;
    t->proposal.move_limit = hx_random_below(random, HX_VARIATES + 1);
    t->proposal.probe_limit = hx_random_below(random, HX_VARIATES + 1);
    for (int n = 0; n < PLACES; n++)
        t->places[n] = random_place(random) | hx_random_word(random) << 24;
    t->first = hx_random_below(random, HX_BATCH / HX_LANES) * HX_LANES;
    t->count = 1 + hx_random_below(random, HX_BATCH);
}

static void compare_hops(const hx_kernel *kernel, const trial *t, hx_random *random)
{
    hx_batch expected = {0}, actual = {0};
    hx_kernel_portable.propose(&t->proposal, t->places, t->first, t->count, &expected);
    kernel->propose(&t->proposal, t->places, t->first, t->count, &actual);
    size_t bytes = t->count * sizeof(uint32_t);
    assert_memory_equal(expected.target, actual.target, bytes);
    assert_memory_equal(expected.from, actual.from, bytes);
    assert_memory_equal(expected.to, actual.to, bytes);
    for (uint32_t lane = 0; lane < t->count; lane++) {
        assert_int_equal(hx_lane_in(&expected.moves, lane), hx_lane_in(&actual.moves, lane));
        assert_int_equal(hx_lane_in(&expected.probes, lane), hx_lane_in(&actual.probes, lane));
    }

    hx_place after[2][PLACES];
    memcpy(after[0], t->places, sizeof t->places);
    memcpy(after[1], t->places, sizeof t->places);
    actual.moves.groups[1] = UINT32_MAX;
    uint32_t first = hx_random_below(random, t->count + 1);
    hx_kernel_portable.commit(&actual, after[0], first, t->count);
    kernel->commit(&actual, after[1], first, t->count);
    assert_memory_equal(after[0], after[1], sizeof t->places);
}

static bool lies_within(hx_zone zone, hx_place place)
{
    int face = -1;
    for (int axis = 2; axis >= 0; axis--)
        if (hx_place_index(place, axis) < hx_place_index(zone.low, axis))
            face = 2 * axis;
        else if (hx_place_index(place, axis) > hx_place_index(zone.last, axis))
            face = 2 * axis + 1;
    assert_int_equal(hx_zone_face(zone, place), face);
    return face < 0;
}

static void compare_searches(const hx_kernel *kernel, const trial *t, hx_random *random)
{
    hx_place low = (random_place(random) & 0x3f3f3f) + 1;
    hx_zone zone = {low, random_place(random) | 0x808080};
    uint32_t indices[PLACES + HX_LANES], count = kernel->outside(t->places, t->count, zone, indices),
                                         seen = 0;
    for (uint32_t index = 0; index < t->count; index++)
        if (!lies_within(zone, t->places[index]))
            assert_int_equal(indices[seen++], index);
    assert_int_equal(count, seen);

    const hx_place *targets = t->places + HX_BATCH;
    count = kernel->rim(t->places, targets, t->count, zone, indices);
    seen = 0;
    for (uint32_t lane = 0; lane < t->count; lane++) {
        bool from = !lies_within(zone, t->places[lane]), to = !lies_within(zone, targets[lane]);
        if (from || to)
            assert_int_equal(indices[seen++], lane + from * HX_FROM_RIM + to * HX_TO_RIM);
    }
    assert_int_equal(count, seen);

    uint32_t index = hx_random_below(random, t->count + HX_LANES);
    assert_int_equal(kernel->find(t->places, t->count, t->places[index] & HX_INDICES),
                     index < t->count ? index : t->count);
}

static void a_zone_with_nothing_between_its_faces_holds_nothing(void **state)
{
    (void)state;
    const hx_zone empty = {hx_place_pack(8, 8, 10), hx_place_pack(20, 20, 9)};
    const hx_place places[HX_LANES] = {hx_place_pack(12, 12, 9), hx_place_pack(12, 12, 10)};
    uint32_t indices[2 * HX_LANES];
    for (int n = 0; n < KERNELS; n++)
        if (hx_kernel_choose(names[n]))
            assert_int_equal(hx_kernel_choose(names[n])->outside(places, 2, empty, indices), 2);
}

static void kernels_agree(void **state)
{
    (void)state;
    for (int n = 0; n < KERNELS; n++) {
        const hx_kernel *kernel = hx_kernel_choose(names[n]);
        hx_random random = hx_random_stream(hx_random_key(1, 0, HX_FOR_SAMPLING), 0, 0);
        for (int number = 0; number < TRIALS && kernel; number++) {
            trial t;
            make_trial(&random, &t);
            compare_hops(kernel, &t, &random);
            compare_searches(kernel, &t, &random);
        }
    }
    assert_null(hx_kernel_choose("abacus"));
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

/* Does what a kernel's hop must do, a lane at a time. */
static uint32_t hop_plainly(hx_batch *batch, bool *taken, uint32_t lane, uint32_t end)
{
    for (; lane < end; lane++)
        if (taken[batch->to[lane]]) {
            hx_lane_drop(&batch->moves, lane);
            if (hx_lane_in(&batch->probes, lane))
                break;
        } else if (hx_lane_in(&batch->moves, lane)) {
            taken[batch->to[lane]] = true;
            taken[batch->from[lane]] = false;
        }
    return lane;
}

static void compare_with_plain_hops(const hx_kernel *kernel, hx_random *random, int variant)
{
    enum { BITS = 4 * HX_BATCH };
    hx_batch batch = {0};
    bool taken[BITS] = {false};
    uint32_t words[BITS / 32] = {0}, count = 1 + hx_random_below(random, HX_BATCH);
    for (uint32_t lane = 0; lane < count; lane++) {
        do
            batch.from[lane] = hx_random_below(random, BITS);
        while (taken[batch.from[lane]]);
        batch.to[lane] = (batch.from[lane] + 1 + hx_random_below(random, 60)) % BITS;
        taken[batch.from[lane]] = true;
        words[batch.from[lane] / 32] |= UINT32_C(1) << batch.from[lane] % 32;
        batch.moves.groups[lane / HX_LANES] = variant & 1 ? UINT32_MAX : hx_random_word(random);
        batch.probes.groups[lane / HX_LANES] = hx_random_word(random) % 2 ? 0 : hx_random_word(random);
    }
    hx_batch plain = batch;
    for (uint32_t lane = 0; lane < count; lane++) {
        uint32_t stop = hop_plainly(&plain, taken, lane, count);
        assert_int_equal(kernel->hop(&batch, words, lane, count, (hx_hop_regime)(variant % 3)), stop);
        lane = stop;
    }
    assert_memory_equal(&batch.moves, &plain.moves, sizeof batch.moves);
    for (uint32_t bit = 0; bit < BITS; bit++)
        assert_int_equal(words[bit / 32] >> bit % 32 & 1, taken[bit]);
}

static void hops_go_in_order_and_stop_at_collisions(void **state)
{
    (void)state;
    hx_random random = hx_random_stream(hx_random_key(1, 0, HX_FOR_SAMPLING), 0, 0);
    for (int n = 0; n < KERNELS; n++)
        for (int number = 0; number < TRIALS && hx_kernel_choose(names[n]); number++)
            compare_with_plain_hops(hx_kernel_choose(names[n]), &random, number);
}

/* Every third place that is looked up was marked before, with another slot, or looked up before. */
static void a_bloom_filter_has_no_false_negatives_and_few_false_positives(void **state)
{
    (void)state;
    enum { COUNT = HX_BATCH - 5, SIZE = 2000 };
    for (int n = 0; n < KERNELS; n++) {
        const hx_kernel *kernel = hx_kernel_choose(names[n]);
        if (!kernel)
            continue;
        hx_random random = hx_random_stream(hx_random_key(1, 0, HX_FOR_SAMPLING), 0, 0);
        trial t;
        make_trial(&random, &t);
        hx_place *queried = t.places + HX_BATCH;
        for (int index = 3; index < COUNT; index += 3)
            queried[index] = (index % 2 ? t.places[COUNT + 2 - index] : queried[index - 1]) ^ 1U << 24;
        uint32_t words[SIZE] = {0}, claimed[HX_BATCH + HX_LANES], known = 0;
        kernel->bloom_add((hx_bloom){words, SIZE}, t.places, COUNT);
        uint32_t count = kernel->bloom_test_and_add((hx_bloom){words, SIZE}, queried, COUNT, claimed);
        for (uint32_t item = 0; item < count; item++)
            known += claimed[item] % 3 == 0 && claimed[item] > 0 && claimed[item] < COUNT;
        assert_int_equal(known, (COUNT - 1) / 3);
        assert_true(count - known < COUNT / 100);
    }
}

/* A limit of one passes a single value of luck, which only four directions have in any one order. */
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
        cmocka_unit_test(kernels_agree),
        cmocka_unit_test(a_zone_with_nothing_between_its_faces_holds_nothing),
        cmocka_unit_test(mirrored_steps_reach_the_twelve_neighbours),
        cmocka_unit_test(hops_go_in_order_and_stop_at_collisions),
        cmocka_unit_test(a_bloom_filter_has_no_false_negatives_and_few_false_positives),
        cmocka_unit_test(isolated_hops_stop_for_anything_in_the_surrounding_cube),
        cmocka_unit_test(directions_are_even_whatever_the_variate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
