/* Every kernel that this processor runs, against the portable one. */
#include "lattice/kernel.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>

enum { PLACES = 2 * HX_BATCH, TRIALS = 400 };

typedef struct {
    hx_steps steps;
    hx_aim aim;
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
    t->steps = hx_steps_make(&grid);
    t->aim = (hx_aim){.steps = &t->steps, .strides = {16 * 300, 16 * 300 * 20000}};
    t->aim.key = hx_random_key(hx_random_word(random), 0, HX_FOR_HOPS);
    t->aim.tile = hx_random_word(random);
    t->aim.event = (uint64_t)hx_random_word(random) << 20;
    t->aim.move_limit = hx_random_word(random);
    t->aim.probe_limit = hx_random_word(random);
    for (int n = 0; n < PLACES; n++)
        t->places[n] =
            hx_random_below(random, 10) ? random_place(random) | hx_random_word(random) << 24 : HX_DEAD;
    t->first = hx_random_below(random, HX_BATCH / HX_LANES) * HX_LANES;
    t->count = 1 + hx_random_below(random, HX_BATCH);
}

static void compare_hops(const hx_kernel *kernel, const trial *t, hx_random *random)
{
    hx_batch expected = {0}, actual = {0};
    hx_kernel_portable.aim(&t->aim, t->places, t->first, t->count, &expected);
    kernel->aim(&t->aim, t->places, t->first, t->count, &actual);
    size_t bytes = t->count * sizeof(uint32_t);
    assert_memory_equal(expected.target, actual.target, bytes);
    assert_memory_equal(expected.from_word, actual.from_word, bytes);
    assert_memory_equal(expected.to_word, actual.to_word, bytes);
    assert_memory_equal(expected.from_bit, actual.from_bit, bytes);
    assert_memory_equal(expected.move_bit, actual.move_bit, bytes);
    assert_memory_equal(expected.probe_bit, actual.probe_bit, bytes);

    hx_place after[2][PLACES];
    memcpy(after[0], t->places, sizeof t->places);
    memcpy(after[1], t->places, sizeof t->places);
    memcpy(actual.from_bit, actual.move_bit, sizeof actual.from_bit);
    uint32_t first = hx_random_below(random, t->count + 1);
    hx_kernel_portable.commit(&actual, after[0], first, t->count);
    kernel->commit(&actual, after[1], first, t->count);
    assert_memory_equal(after[0], after[1], sizeof t->places);
}

static void compare_searches(const hx_kernel *kernel, const trial *t, hx_random *random)
{
    hx_place low = (random_place(random) & 0x3f3f3f) + 1;
    hx_zone zone = {low, random_place(random) | 0x808080};
    uint32_t indices[PLACES + HX_LANES], count = kernel->outside(t->places, t->count, zone, indices),
                                         seen = 0;
    for (uint32_t index = 0; index < t->count; index++)
        if (hx_zone_face(zone, t->places[index]) >= 0)
            assert_int_equal(indices[seen++], index);
    assert_int_equal(count, seen);

    uint32_t index = hx_random_below(random, t->count + HX_LANES);
    if (t->places[index] != HX_DEAD)
        assert_int_equal(kernel->find(t->places, t->count, t->places[index] & HX_INDICES),
                         index < t->count ? index : t->count);
}

static void kernels_agree(void **state)
{
    (void)state;
    const char *names[] = {"portable", "avx2", "avx512"};
    for (int n = 0; n < 3; n++) {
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

static void directions_are_even_whatever_the_luck(void **state)
{
    (void)state;
    enum { ROUNDS = 8000 };
    hx_random random = hx_random_stream(hx_random_key(1, 0, HX_FOR_SAMPLING), 0, 0);
    trial t;
    make_trial(&random, &t);
    t.aim.move_limit = hx_luck_limit(0.25);
    for (int lane = 0; lane < HX_BATCH; lane++)
        t.places[lane] = hx_place_pack(8, 8, 8);
    double moves[HX_NEIGHBOURS] = {0};
    for (t.aim.event = 0; t.aim.event < ROUNDS; t.aim.event++) {
        hx_batch batch;
        hx_kernel_choose(NULL)->aim(&t.aim, t.places, 0, HX_BATCH, &batch);
        for (int lane = 0; lane < HX_BATCH; lane++)
            for (int direction = 0; direction < HX_NEIGHBOURS && batch.move_bit[lane]; direction++)
                moves[direction] += batch.target[lane] == t.places[0] + t.steps.packed[0][direction];
    }
    double expected = 0.25 * ROUNDS * HX_BATCH / HX_NEIGHBOURS;
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++)
        assert_true(fabs(moves[direction] - expected) < 4 * sqrt(expected));
}

static void loners_stop_for_whatever_is_in_the_cube_about_them(void **state)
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
            words[batch.from_word[0] = hx_place_word(place, strides)] = batch.from_bit[0] =
                hx_place_bit(place);
            words[hx_place_word(neighbour, strides)] |= hx_place_bit(neighbour);
            bool near = neighbour != place && di * di < 2 && dj * dj < 2 && dk * dk < 2;
            assert_int_equal(hx_batch_hop_loners(&batch, words, strides, &place, 0, 1), !near);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(kernels_agree),
                                       cmocka_unit_test(loners_stop_for_whatever_is_in_the_cube_about_them),
                                       cmocka_unit_test(directions_are_even_whatever_the_luck)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
