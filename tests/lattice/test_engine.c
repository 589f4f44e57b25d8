/* Looks inside the engine as it runs the project's models. */
#include "base/input.h"
#include "base/memory.h"
#include "geometry/labels.h"
#include "lattice/diffusion/membrane.h"
#include "lattice/diffusion/proposal.h"
#include "lattice/diffusion/sweep.h"
#include "lattice/domain/block.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/invariants.h"
#include "lattice/lattice.h"
#include "network/compile.h"
#include "plan/make.h"
#include "policy/policy.h"
#include "sbml/read.h"
#include "support/unit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    hx_model *model;
    hx_network *network;
    hx_choices *choices;
    hx_plan *plan;
    hx_world *world;
    hx_lattice *lattice;
} run;

/* `fast` names a parameter to set to 2, or is NULL. */
static run start(const char *name, hx_settings settings, const char *fast, hx_lattice_setup setup)
{
    char path[4096];
    hx_buffer content = {0};
    hx_notes notes = {0};
    hx_error error;
    snprintf(path, sizeof path, "%s/sbml-models/%s", getenv("srcdir") ? getenv("srcdir") : ".", name);
    assert_true(hx_input_read(path, &content, &error));
    run r = {.model = hx_sbml_read(content.bytes, content.length, &notes, &error), .world = hx_world_alone()};
    assert_true(!fast || hx_model_set(r.model, hx_model_find(r.model, fast), 2, &error));
    r.network = hx_network_compile(r.model, &notes, &error);
    settings.solver = HX_SOLVER_LATTICE;
    hx_space surveyed;
    r.choices = hx_policy_choose(r.network, &settings, NULL, &surveyed, &notes, &error);
    assert_non_null(r.choices);
    free(surveyed.regions);
    setup.plan = r.plan = hx_plan_make(r.network, &settings, r.choices, NULL, NULL, &error);
    setup.world = r.world;
    setup.seed = 1;
    assert_non_null(r.plan);
    r.lattice = hx_lattice_create(&setup, &error);
    assert_non_null(r.lattice);
    hx_buffer_free(&content);
    hx_notes_free(&notes);
    return r;
}

static void run_to(const run *r, int ticks)
{
    hx_error error;
    for (double time = ticks * r->lattice->schedule.tick; hx_lattice_time(r->lattice) < time;)
        assert_true(hx_lattice_advance(r->lattice, time, &error));
}

static void finish(run *r)
{
    hx_lattice_free(r->lattice);
    hx_world_free(r->world);
    hx_plan_free(r->plan);
    hx_choices_free(r->choices);
    hx_network_free(r->network);
    hx_model_free(r->model);
}

/* Marks each molecule's voxel with its species plus one, and fails if one is shared or a count is off. */
static int *map_molecules(const hx_lattice *lattice, const hx_box *whole)
{
    int *map = hx_allocate(hx_box_voxels(whole), sizeof *map);
    for (const hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++) {
        uint32_t counts[8] = {0};
        for (int walk = 0; walk < lattice->plan->walk_count; walk++)
            for (uint32_t index = 0; index < tile->lists[walk].count; index++) {
                hx_molecule molecule = hx_list_get(lattice, tile, walk, index);
                hx_voxel voxel = hx_tile_voxel(tile, molecule.place);
                assert_true(hx_box_holds(&tile->box, voxel));
                assert_int_equal(map[hx_box_place(whole, voxel)], 0);
                map[hx_box_place(whole, voxel)] = molecule.species + 1;
                counts[molecule.species]++;
            }
        assert_memory_equal(counts, tile->counts, (size_t)lattice->plan->species_count * sizeof *counts);
    }
    return map;
}

/* Every bit that a tile can read, periodic images included, says what the lists say, and is found
 * at the same address from its voxel as from its place. */
static void audit(hx_lattice *lattice)
{
    const hx_grid *grid = &lattice->plan->space.grid;
    hx_box whole = hx_grid_box(grid);
    int *map = map_molecules(lattice, &whole);
    size_t wrong = 0, ghosts = 0;
    for (uint32_t local = 0; local < lattice->tile_count; local++) {
        hx_tile *tile = lattice->workers->tile = &lattice->tiles[local];
        assert_null(hx_broken_invariant(lattice, tile));
        hx_box reach = hx_box_grown(&tile->box, 1);
        HX_EACH_VOXEL (voxel, &reach) {
            hx_voxel image = voxel;
            for (int axis = 0; axis < 3 && grid->periodic; axis++)
                image.at[axis] = (image.at[axis] + grid->size[axis]) % grid->size[axis];
            bool taken = !hx_box_holds(&whole, image) || map[hx_box_place(&whole, image)];
            hx_place place = hx_tile_place(tile, voxel);
            uint32_t bit, *words = lattice->layers->words,
                          *word = &words[hx_occupancy_locate(lattice, voxel, &bit)];
            wrong += word != hx_word_at(lattice, tile, words, place) || bit != hx_place_bit(place);
            wrong += hx_occupied(lattice->workers, 0, place) != taken;
        }
    }
    hx_box margin = hx_box_grown(&whole, grid->periodic);
    HX_EACH_VOXEL (voxel, &margin) {
        hx_voxel image = voxel;
        for (int axis = 0; axis < 3; axis++)
            image.at[axis] = (image.at[axis] + grid->size[axis]) % grid->size[axis];
        int species = hx_box_holds(&whole, voxel) ? HX_NONE : map[hx_box_place(&whole, image)] - 1;
        ghosts += species != HX_NONE && lattice->chemistry.kinds[species].is_partner;
    }
    assert_int_equal(wrong, 0);
    assert_int_equal(lattice->layers->ghosts.count, ghosts);
    free(map);
}

static void reactions_in_a_crowd_keep_one_molecule_a_voxel(void **state)
{
    (void)state;
    for (int variant = 0; variant < 4; variant++) {
        hx_settings settings = {.size = {40, 34, 66},
                                .radius = 85e-9,
                                .end_time = 0.1,
                                .boundary = variant % 2 ? HX_BOUNDARY_PERIODIC : HX_BOUNDARY_REFLECT};
        run r =
            start("enzyme.xml", settings, "k1", (hx_lattice_setup){.threads = 2, .voxel_lock = variant / 2});
        const uint64_t *totals = r.lattice->totals; /* E, S, ES, P */
        uint64_t enzyme = totals[0], substrate = totals[1];
        assert_true(r.lattice->tile_count >= 16);
        for (int ticks = 0; ticks <= 48; ticks += 12) {
            run_to(&r, ticks);
            audit(r.lattice);
            assert_int_equal(totals[0] + totals[2], enzyme);
            assert_int_equal(totals[1] + totals[2] + totals[3], substrate);
        }
        assert_true(totals[2] > enzyme / 2 && totals[3] > 0);
        finish(&r);
    }
}

static void assert_broken(const run *r, const char *words)
{
    const char *broken = hx_broken_invariant(r->lattice, r->lattice->tiles);
    assert_non_null(broken);
    assert_non_null(strstr(broken, words));
}

/* Each corruption is undone before the next. */
static void the_check_of_invariants_names_each_corruption(void **state)
{
    (void)state;
    run r = start("dense.xml", (hx_settings){.size = {40, 34, 36}, .radius = 10e-9, .end_time = 1}, NULL,
                  (hx_lattice_setup){.threads = 1});
    run_to(&r, 3);
    hx_worker *worker = r.lattice->workers;
    hx_tile *tile = worker->tile = r.lattice->tiles;
    hx_place *places = tile->lists->places, first = places[0], vacant = hx_find_room(worker, 0, tile->bounds);
    assert_null(hx_broken_invariant(r.lattice, tile));

    places[0] = places[1];
    assert_broken(&r, "at most one molecule");
    places[0] = tile->bounds.last + 1;
    assert_broken(&r, "inside their tile");
    places[0] = vacant;
    assert_broken(&r, "a molecule's occupancy bit");
    places[0] = first;

    hx_flip(worker, 0, vacant);
    assert_broken(&r, "belongs to a molecule");
    hx_flip(worker, 0, vacant);

    tile->counts[0]++;
    assert_broken(&r, "counts agree");
    tile->counts[0]--;

    hx_outbox_add(&tile->outboxes[1], &(hx_molecule){.place = tile->bounds.last + 1});
    assert_broken(&r, "outboxes");
    tile->outboxes[1].count = 0;

    assert_null(hx_broken_invariant(r.lattice, tile));
    finish(&r);
}

static void assert_same_lists(const hx_lattice *a, const hx_lattice *b)
{
    for (uint32_t local = 0; local < a->tile_count; local++)
        for (int walk = 0; walk < a->plan->walk_count; walk++) {
            const hx_list *ours = &a->tiles[local].lists[walk], *theirs = &b->tiles[local].lists[walk];
            assert_int_equal(ours->count, theirs->count);
            assert_memory_equal(ours->places, theirs->places, ours->count * sizeof *ours->places);
        }
}

static uint32_t sparse_tiles(const hx_lattice *lattice)
{
    uint32_t count = 0;
    for (uint32_t local = 0; local < lattice->tile_count; local++)
        count += lattice->tiles[local].sparse.now;
    return count;
}

static void sparse_tiles_and_very_wide_lattices_move_every_molecule_alike(void **state)
{
    (void)state;
    for (int periodic = 0; periodic < 2; periodic++) {
        hx_settings settings = {.size = {40, 34, 66},
                                .radius = 85e-9,
                                .end_time = 0.1,
                                .boundary = periodic ? HX_BOUNDARY_PERIODIC : HX_BOUNDARY_REFLECT};
        run dense = start("enzyme.xml", settings, "k1", (hx_lattice_setup){.threads = 1});
        run wide = start("enzyme.xml", settings, "k1", (hx_lattice_setup){.threads = 1});
        run sparse = start("enzyme.xml", settings, "k1",
                           (hx_lattice_setup){.threads = 2, .sparse_mode = HX_SPARSE_ALWAYS});
        wide.lattice->addresses_wrap = true;
        for (int ticks = 10; ticks <= 30; ticks += 10) {
            run_to(&dense, ticks);
            run_to(&wide, ticks);
            run_to(&sparse, ticks);
            assert_same_lists(dense.lattice, wide.lattice);
            assert_same_lists(dense.lattice, sparse.lattice);
            assert_int_equal(sparse_tiles(sparse.lattice), sparse.lattice->tile_count);
            for (uint32_t local = (uint32_t)ticks % 3; local < sparse.lattice->tile_count; local += 3)
                hx_sparse_make_dense(sparse.lattice, &sparse.lattice->tiles[local]);
            audit(sparse.lattice);
        }
        assert_int_equal(sparse_tiles(dense.lattice), 0);
        finish(&dense);
        finish(&wide);
        finish(&sparse);
    }
}

static void a_dilute_tile_is_sparse_until_it_searches_too_much(void **state)
{
    (void)state;
    run r = start("mapk.xml", (hx_settings){.size = {200, 200, 200}, .radius = 10e-9, .end_time = 0.1}, NULL,
                  (hx_lattice_setup){.threads = 1});
    run_to(&r, 100);
    assert_int_equal(sparse_tiles(r.lattice), r.lattice->tile_count);
    r.lattice->tiles->sparse.searches = 1000;
    run_to(&r, 200);
    assert_int_equal(sparse_tiles(r.lattice), r.lattice->tile_count - 1);
    run_to(&r, 700);
    assert_int_equal(sparse_tiles(r.lattice), r.lattice->tile_count);
    finish(&r);
}

/* The chance is a tenth of the least that one limit can give. */
static void limits_average_to_the_chance_of_a_move_in_every_order(void **state)
{
    (void)state;
    enum { STEPS = 30000 };
    run r = start("dense.xml", (hx_settings){.size = {16, 16, 16}, .radius = 10e-9, .end_time = 1}, NULL,
                  (hx_lattice_setup){.threads = 1});
    r.lattice->chemistry.walks->move_limit = (UINT64_C(1) << 32) / 10;
    double sums[HX_DIRECTION_ORDERS] = {0};
    for (uint64_t *step = r.lattice->schedule.steps; *step < (uint64_t)STEPS * HX_DIRECTION_ORDERS; ++*step) {
        hx_proposal proposal = hx_sweep_proposal(r.lattice, r.lattice->tiles, 0);
        sums[proposal.steps - r.lattice->steps] += proposal.move_limit;
    }
    for (int order = 0; order < HX_DIRECTION_ORDERS; order++)
        assert_true(fabs(sums[order] - 0.1 * STEPS) < 10);
    finish(&r);
}

/* Adds up the molecules in the first layer of tiles on each axis, in the last, and in none of these. */
static void count_by_layer(const hx_lattice *lattice, double counts[HX_FACES + 1])
{
    for (const hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++)
        for (uint32_t index = 0; index < tile->lists->count; index++) {
            hx_place place = tile->lists->places[index];
            bool inside = true;
            for (int face = 0; face < HX_FACES; face++) {
                hx_place end = face % 2 ? tile->bounds.last : tile->bounds.low;
                bool at_face = hx_place_index(place, face / 2) == hx_place_index(end, face / 2);
                counts[face] += at_face;
                inside &= !at_face;
            }
            counts[HX_FACES] += inside;
        }
}

/* A face has 4,900 molecules, so one look gives its density to 1.2%. It takes some twelve steps to be
 * renewed, and 5,000 steps give it to 0.06%. */
static void density_at_tile_faces_is_that_of_the_rest(void **state)
{
    (void)state;
    run r = start("dense.xml", (hx_settings){.size = {64, 64, 64}, .radius = 10e-9, .end_time = 1}, NULL,
                  (hx_lattice_setup){.threads = 1});
    assert_int_equal(r.lattice->tile_count, 64);
    assert_true(fabs(r.plan->occupancy - 0.3) < 0.001);
    double counts[HX_FACES + 1] = {0};
    for (int look = 0; look < 1000; look++) {
        run_to(&r, 50 + 5 * look);
        count_by_layer(r.lattice, counts);
    }
    for (int face = 0; face < HX_FACES; face++) {
        double excess = counts[face] / (16 * 16) / (counts[HX_FACES] / (14 * 14 * 14)) - 1;
        print_message("face %d: %+.3f%%\n", face, 100 * excess);
        assert_true(fabs(excess) < 0.003);
    }
    finish(&r);
}

static void a_wide_block_keeps_the_kernel_and_its_moves(void **state)
{
    (void)state;
    hx_settings settings = {
        .size = {4100, 4100, 4}, .molecules = 100000, .end_time = 1e-3, .boundary = HX_BOUNDARY_PERIODIC};
    hx_lattice_setup setup = {.threads = 1, .sparse_mode = HX_SPARSE_NEVER};
    run fast = start("diffusion.xml", settings, NULL, setup),
        slow = start("diffusion.xml", settings, NULL, setup);
    assert_true(fast.lattice->strides.row > fast.lattice->strides.plane);
    assert_false(fast.lattice->addresses_wrap);
    slow.lattice->addresses_wrap = true;
    run_to(&fast, 3);
    run_to(&slow, 3);
    assert_same_lists(fast.lattice, slow.lattice);
    assert_int_equal(memcmp(fast.lattice->layers->words, slow.lattice->layers->words,
                            hx_occupancy_words(fast.lattice) * sizeof(uint32_t)),
                     0);
    assert_null(hx_broken_invariant(fast.lattice, &fast.lattice->tiles[fast.lattice->tile_count - 1]));
    finish(&fast);
    finish(&slow);
}

/* Over all draws, only the two at the ends of an edge's share can go either way. */
static void check_row(const hx_patch *patch, uint32_t number, double hop_scale, hx_random *random)
{
    const hx_site *site = &patch->sites.sites[number];
    const hx_edge *edges = &patch->sites.edges[site->first_edge];
    double taken[UINT8_MAX + 1] = {0};
    for (uint32_t draw = 0; draw < HX_ROW_DRAWS; draw++) {
        hx_place step = hx_membrane_step(patch, number, hop_scale, draw, random);
        for (int n = 0; step && n < site->edge_count; n++)
            taken[n] += step == hx_place_step(edges[n].step);
    }
    for (int n = 0; n < site->edge_count; n++)
        assert_true(fabs(taken[n] - hop_scale * edges[n].weight / site->area * HX_ROW_DRAWS) < 2);
}

/* Sites with fewer edges than a row holds and with more, some of them far less likely than one draw. */
static void a_membrane_hop_has_the_chances_of_its_edges(void **state)
{
    (void)state;
    hx_random random = hx_random_stream(hx_random_key(1, 0, HX_FOR_HOPS), 0, 0);
    hx_edge edges[12];
    for (int count = 1; count <= (int)HX_LENGTH(edges); count++) {
        int n = count - 1;
        edges[n] = (hx_edge){{(int8_t)(n % 5 - 2), (int8_t)(2 - n / 3), n % 2 ? 2 : -1},
                             n % 3 == 1 ? 1e-6F : 0.1F + 0.01F * (float)n};
        hx_site site = {.edge_count = (uint8_t)count, .area = 2};
        hx_patch patch = {.sites = {&site, edges, .site_count = 1, .edge_count = (uint32_t)count}};
        hx_hop_row row = hx_hop_row_make(&patch.sites, &site, 1.6);
        patch.hop_rows = &row;
        check_row(&patch, 0, 1.6, &random);
    }
}

static void the_last_vacancies_of_a_lattice_are_filled_evenly(void **state)
{
    (void)state;
    enum { SIDE = 48, LEFT = 400 };
    run r = start(
        "diffusion.xml",
        (hx_settings){.size = {SIDE, SIDE, SIDE}, .molecules = SIDE * SIDE * SIDE - LEFT, .end_time = 1e-6},
        NULL, (hx_lattice_setup){.threads = 1});
    audit(r.lattice);
    double vacant = 0, heights = 0;
    for (hx_tile *tile = r.lattice->tiles; tile != r.lattice->tiles + r.lattice->tile_count; tile++) {
        r.lattice->workers->tile = tile;
        HX_EACH_VOXEL (voxel, &tile->box)
            if (!hx_occupied(r.lattice->workers, 0, hx_tile_place(tile, voxel))) {
                vacant++;
                heights += (voxel.at[2] + 0.5 - tile->box.low[2]) / (tile->box.high[2] - tile->box.low[2]);
            }
    }
    assert_true(vacant == LEFT);
    assert_true(fabs(heights / LEFT - 0.5) < 4 / sqrt(12.0 * LEFT));
    finish(&r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reactions_in_a_crowd_keep_one_molecule_a_voxel),
        cmocka_unit_test(the_check_of_invariants_names_each_corruption),
        cmocka_unit_test(sparse_tiles_and_very_wide_lattices_move_every_molecule_alike),
        cmocka_unit_test(a_wide_block_keeps_the_kernel_and_its_moves),
        cmocka_unit_test(a_membrane_hop_has_the_chances_of_its_edges),
        cmocka_unit_test(the_last_vacancies_of_a_lattice_are_filled_evenly),
        cmocka_unit_test(a_dilute_tile_is_sparse_until_it_searches_too_much),
        cmocka_unit_test(limits_average_to_the_chance_of_a_move_in_every_order),
        cmocka_unit_test(density_at_tile_faces_is_that_of_the_rest)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
