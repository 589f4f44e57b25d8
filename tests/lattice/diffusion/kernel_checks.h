/* The checks that every kernel must pass. Each kernel has a test program of its own, so that `make check`
 * reports one that this processor lacks as skipped. */
#ifndef HX_TESTS_KERNEL_CHECKS_H
#define HX_TESTS_KERNEL_CHECKS_H

#include "lattice/diffusion/kernel.h"
#include "support/unit.h"

#include <stdio.h>
#include <string.h>

enum { PLACES = 2 * HX_BATCH, TRIALS = 400, STATUS_SKIPPED = 77 };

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

static void a_zone_with_nothing_between_its_faces_holds_nothing(void **state)
{
    const hx_kernel *kernel = *state;
    const hx_zone empty = {hx_place_pack(8, 8, 10), hx_place_pack(20, 20, 9)};
    const hx_place places[HX_LANES] = {hx_place_pack(12, 12, 9), hx_place_pack(12, 12, 10)};
    uint32_t indices[2 * HX_LANES];
    assert_int_equal(kernel->outside(places, 2, empty, indices), 2);
}

static void it_agrees_with_the_portable_kernel_and_with_plain_searches(void **state)
{
    hx_random random = hx_random_stream(hx_random_key(1, 0, HX_FOR_SAMPLING), 0, 0);
    for (int number = 0; number < TRIALS; number++) {
        trial t;
        make_trial(&random, &t);
        compare_hops(*state, &t, &random);
        compare_searches(*state, &t, &random);
    }
}

static void hops_go_in_order_and_stop_at_collisions(void **state)
{
    hx_random random = hx_random_stream(hx_random_key(1, 0, HX_FOR_SAMPLING), 0, 0);
    for (int number = 0; number < TRIALS; number++)
        compare_with_plain_hops(*state, &random, number);
}

/* Every third place that is looked up was marked before, with another slot, or looked up before. */
static void a_bloom_filter_has_no_false_negatives_and_few_false_positives(void **state)
{
    const hx_kernel *kernel = *state;
    enum { COUNT = HX_BATCH - 5, SIZE = 2000 };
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

/* Returns the program's exit status. `kernel` is NULL if it cannot run here. */
static int check_kernel(const hx_kernel *kernel)
{
    if (!kernel) {
        puts("skipped: this processor or this build cannot run the kernel");
        return STATUS_SKIPPED;
    }
    hx_kernel tested = *kernel;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(it_agrees_with_the_portable_kernel_and_with_plain_searches, &tested),
        cmocka_unit_test_prestate(a_zone_with_nothing_between_its_faces_holds_nothing, &tested),
        cmocka_unit_test_prestate(hops_go_in_order_and_stop_at_collisions, &tested),
        cmocka_unit_test_prestate(a_bloom_filter_has_no_false_negatives_and_few_false_positives, &tested)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#endif
