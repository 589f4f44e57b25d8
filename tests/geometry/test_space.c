/* Labels, surveys and membrane sites, against brute force and closed forms. Lengths are in voxel radii. */
#include "support/unit.h"

#include "base/memory.h"
#include "geometry/atlas.h"
#include "geometry/geometry.h"
#include "geometry/labels.h"
#include "geometry/sites.h"
#include "model/tree.h"

#include <stdlib.h>
#include <string.h>

static const double pi = 3.14159265358979323846;

enum { INSIDE, OUTSIDE, SKIN };

typedef struct {
    hx_spatial spatial;
    hx_domain domains[3];
    hx_shape shapes[2];
    hx_region regions[3];
    hx_space space;
} world;

/* A grid with one shape in it, which the world takes over. */
static world *make_world(hx_lattice_kind kind, bool periodic, hx_shape (*shape)(const hx_grid *, const int *),
                         const int *detail)
{
    world *made = hx_allocate(1, sizeof *made);
    hx_grid grid = hx_grid_make(kind, periodic, (int32_t[]){kind == HX_LATTICE_FCC ? 22 : 32, 38, 40}, 1);
    made->shapes[0] = shape(&grid, detail);
    made->shapes[1] = (hx_shape){HX_SHAPE_ANALYTIC, OUTSIDE, .test = hx_expr_number(1)};
    made->domains[SKIN] = (hx_domain){.membrane = true, .sides = {INSIDE, OUTSIDE}};
    made->spatial = (hx_spatial){3, .domains = made->domains, .shapes = made->shapes, .domain_count = 3,
                                 .shape_count = 2};
    memcpy(made->spatial.high, grid.extent, sizeof grid.extent);
    static char id[] = "domain";
    for (int n = 0; n < 3; n++) {
        made->domains[n].id = id;
        made->regions[n] = (hx_region){.membrane = n == SKIN, .domain = n};
    }
    made->space = (hx_space){grid, &made->spatial, made->regions, .region_count = 3};
    return made;
}

static void free_world(world *made)
{
    hx_shape_free(&made->shapes[0]);
    hx_shape_free(&made->shapes[1]);
    free(made);
}

static hx_shape ball(const hx_grid *grid, const int *radius)
{
    hx_solid *solid = hx_allocate(1, sizeof *solid);
    solid->nodes = 1;
    for (int axis = 0; axis < 3; axis++) {
        solid->to_local[axis][axis] = 1.0 / *radius;
        solid->to_local[axis][3] = -(grid->extent[axis] / 2 + 0.3) / *radius;
    }
    return (hx_shape){HX_SHAPE_SOLID, INSIDE, .solids = solid};
}

/* Pairs of planes that repeat with the grid, so many times along each axis. */
static hx_shape planes(const hx_grid *grid, const int *waves)
{
    hx_expr *phase = hx_expr_number(0.4);
    for (int axis = 0; axis < 3; axis++)
        phase = hx_expr_binary(HX_OP_ADD, phase,
                               hx_expr_binary(HX_OP_MULTIPLY, hx_expr_slot(HX_SLOT_X + axis),
                                              hx_expr_number(2 * pi * waves[axis] / grid->extent[axis])));
    hx_expr *test = hx_expr_binary(HX_OP_LT, hx_expr_unary(HX_OP_SIN, phase), hx_expr_number(0));
    return (hx_shape){HX_SHAPE_ANALYTIC, INSIDE, .test = test};
}

/* The same as an image, with waves[3] samples along each axis. */
static hx_shape pictured_planes(const hx_grid *grid, const int *waves)
{
    hx_shape smooth = planes(grid, waves);
    hx_field *image = hx_field_share(hx_allocate(1, sizeof *image));
    hx_box samples = {.high = {waves[3], waves[3], waves[3]}};
    image->samples = hx_allocate(hx_box_voxels(&samples), sizeof(double));
    for (int axis = 0; axis < 3; axis++) {
        image->size[axis] = waves[3];
        image->spacing[axis] = grid->extent[axis] / waves[3];
        image->first[axis] = image->spacing[axis] / 2;
    }
    HX_EACH_VOXEL (sample, &samples) {
        double values[HX_FIRST_SYMBOL];
        for (int axis = 0; axis < 3; axis++)
            values[HX_SLOT_X + axis] = (sample.at[axis] + 0.5) * image->spacing[axis];
        image->samples[hx_box_place(&samples, sample)] =
            hx_expr_evaluate(smooth.test, values) ? INSIDE : OUTSIDE;
    }
    hx_shape_free(&smooth);
    return (hx_shape){HX_SHAPE_IMAGE, .image = image};
}

static void assert_near(double value, double expected, double tolerance)
{
    if (!(fabs(value / expected - 1) <= tolerance))
        fail_msg("%g is not within %g of %g", value, tolerance, expected);
}

static hx_voxel step_from(const hx_grid *grid, hx_voxel voxel, const int8_t step[3])
{
    for (int axis = 0; axis < 3; axis++)
        voxel.at[axis] = (voxel.at[axis] + step[axis] + grid->size[axis]) % grid->size[axis];
    return voxel;
}

static void check_survey_of_volumes(hx_space *space)
{
    const hx_grid *grid = &space->grid;
    hx_box whole = hx_grid_box(grid), around = hx_box_grown(&whole, 1);
    uint8_t *labels = hx_allocate(hx_box_voxels(&around), 1);
    hx_space_label(space, &around, labels);
    hx_space_survey(space, NULL);
    for (int n = 0; n < space->region_count && !space->regions[n].membrane; n++) {
        uint64_t voxels = 0, contacts = 0, exits[HX_FACES] = {0};
        HX_EACH_VOXEL (voxel, &whole) {
            for (int direction = 0; direction < HX_NEIGHBOURS && labels[hx_box_place(&around, voxel)] == n;
                 direction++) {
                hx_voxel next = hx_grid_neighbour(grid, voxel, direction);
                voxels += direction == 0;
                contacts += labels[hx_box_place(&around, next)] == n;
                if (!grid->periodic && !hx_box_holds(&whole, next))
                    exits[hx_grid_exit(grid, next)]++;
            }
        }
        assert_int_equal(space->regions[n].voxels, voxels);
        assert_near(space->regions[n].contact, (double)contacts / (double)(HX_NEIGHBOURS * voxels), 1e-12);
        assert_memory_equal(space->regions[n].face_links, exits, sizeof exits);
    }
    free(labels);
}

static void surveys_count_what_the_labels_say(void **state)
{
    (void)state;
    for (int variant = 0; variant < 4; variant++) {
        world *made =
            make_world(variant & 1 ? HX_LATTICE_FCC : HX_LATTICE_HCP, variant & 2, ball, &(int){29});
        made->space.region_count = 2;
        check_survey_of_volumes(&made->space);
        hx_region boxes[] = {{.domain = HX_NONE, .box = hx_grid_box(&made->space.grid)},
                             {.domain = HX_NONE, .box = {{0, 3, 5}, {9, 20, 40}}},
                             {.domain = HX_NONE, .box = {{8, 0, 6}, {11, 5, 7}}}};
        check_survey_of_volumes(&(hx_space){made->space.grid, NULL, boxes, .region_count = 3});
        free_world(made);
    }
}

static void blocks_get_the_labels_of_their_points(void **state)
{
    (void)state;
    hx_shape (*shapes[])(const hx_grid *, const int *) = {ball, planes, pictured_planes};
    for (int n = 0; n < 3; n++) {
        world *made = make_world(HX_LATTICE_HCP, true, shapes[n], n ? (int[]){1, 2, 1, 17} : (int[]){20});
        hx_box box = {{-3, -2, 20}, {35, 30, 44}};
        uint8_t *labels = hx_allocate(hx_box_voxels(&box), 1);
        hx_space_label(&made->space, &box, labels);
        hx_scene scene = hx_scene_whole(&made->spatial, false);
        HX_EACH_VOXEL (voxel, &box)
            assert_int_equal(labels[hx_box_place(&box, voxel)],
                             hx_scene_domain(&scene, hx_voxel_centre(&made->space.grid, voxel)));
        free(labels);
        free_world(made);
    }
}

static void a_sphere_has_its_smooth_area(void **state)
{
    (void)state;
    for (int radius = 6; radius <= 24; radius *= 2) {
        world *made = make_world(HX_LATTICE_HCP, false, ball, &radius);
        hx_space_survey(&made->space, NULL);
        hx_geometry_measure(&made->spatial);
        assert_near(made->regions[SKIN].size, 4 * pi * radius * radius, 0.12 / radius);
        assert_near(made->domains[SKIN].size, 4 * pi * radius * radius, 0.003);
        assert_near(made->domains[INSIDE].size, 4 * pi * radius * radius * radius / 3, 0.001);
        assert_int_equal(made->domains[INSIDE].faces, 0);
        assert_int_equal(made->domains[OUTSIDE].faces, 63);
        hx_memo_release(made->spatial.memo);
        free_world(made);
    }
}

/* All the sites of a grid, with the site that each edge leads to. */
typedef struct {
    hx_sites all;
    uint32_t *targets;
} network;

static network connect_sites(const hx_space *space)
{
    hx_box whole = hx_grid_box(&space->grid);
    network net = {.all = hx_space_sites(space, SKIN, &whole)};
    uint32_t *places = hx_allocate(hx_box_voxels(&whole), sizeof *places);
    net.targets = hx_allocate(net.all.edge_count, sizeof *net.targets);
    for (uint32_t n = 0; n < net.all.site_count; n++)
        places[hx_box_place(&whole, net.all.sites[n].voxel)] = n + 1;
    for (const hx_site *site = net.all.sites; site < net.all.sites + net.all.site_count; site++) {
        for (uint32_t edge = site->first_edge; edge < site->first_edge + site->edge_count; edge++) {
            uint32_t place =
                places[hx_box_place(&whole, step_from(&space->grid, site->voxel, net.all.edges[edge].step))];
            assert_true(place > 0);
            net.targets[edge] = place - 1;
        }
    }
    free(places);
    return net;
}

static void free_network(network *net)
{
    hx_sites_free(&net->all);
    free(net->targets);
}

static void check_balance(const network *net)
{
    for (uint32_t n = 0; n < net->all.site_count; n++) {
        const hx_site *site = &net->all.sites[n];
        double area = 0;
        for (uint32_t link = 0; link < site->link_count; link++)
            area += net->all.links[site->first_link + link].area;
        assert_near(area, site->area, 1e-5);
        for (uint32_t edge = site->first_edge; edge < site->first_edge + site->edge_count; edge++) {
            const hx_site *other = &net->all.sites[net->targets[edge]];
            float back = 0;
            for (uint32_t each = other->first_edge; each < other->first_edge + other->edge_count; each++)
                back += net->targets[each] == n ? net->all.edges[each].weight : 0;
            assert_true(back == net->all.edges[edge].weight);
        }
    }
}

static void sites_do_not_depend_on_the_box_asked_for(void **state)
{
    (void)state;
    world *made = make_world(HX_LATTICE_HCP, false, ball, &(int){35});
    network net = connect_sites(&made->space);
    check_balance(&net);
    hx_box box = {{-2, 3, 21}, {13, 18, 45}};
    hx_sites part = hx_space_sites(&made->space, SKIN, &box);
    const hx_site *next = part.sites;
    for (const hx_site *site = net.all.sites; site < net.all.sites + net.all.site_count; site++) {
        if (!hx_box_holds(&box, site->voxel))
            continue;
        assert_memory_equal(&site->voxel, &next->voxel, sizeof site->voxel);
        assert_true(site->area == next->area && site->contact == next->contact &&
                    site->edge_count == next->edge_count);
        next++;
    }
    assert_true(part.site_count > 100 && next == part.sites + part.site_count);
    hx_sites_free(&part);
    free_network(&net);
    free_world(made);
}

/* How far an edge leads along a direction. */
static double advance(const hx_grid *grid, const hx_site *site, const hx_edge *edge, hx_vector direction)
{
    hx_vector from, to;
    hx_voxel target = site->voxel;
    for (int axis = 0; axis < 3; axis++)
        target.at[axis] += edge->step[axis];
    hx_grid_position(grid, site->voxel, from.at);
    hx_grid_position(grid, target, to.at);
    return hx_vector_dot(hx_vector_add(to, -1, from), direction);
}

/* The long-time diffusion coefficient along a direction, over the one asked for: the conductance of the
 * edges under a unit gradient, once the potentials have relaxed, over the area. */
static double mobility(const hx_grid *grid, const network *net, hx_vector direction)
{
    const hx_sites *all = &net->all;
    double *potentials = hx_allocate(all->site_count, sizeof(double)),
           *rises = hx_allocate(all->edge_count, sizeof(double));
    double power = 0, area = 0;
    for (int round = 0; round <= 60; round++) {
        power = area = 0;
        for (uint32_t n = 0; n < all->site_count; n++) {
            const hx_site *site = &all->sites[n];
            double current = 0, weights = 0;
            for (uint32_t edge = site->first_edge; edge < site->first_edge + site->edge_count; edge++) {
                if (round == 0)
                    rises[edge] = advance(grid, site, &all->edges[edge], direction);
                double drop = rises[edge] + potentials[net->targets[edge]] - potentials[n];
                current += all->edges[edge].weight * drop;
                weights += all->edges[edge].weight;
                power += all->edges[edge].weight * drop * drop / 2;
            }
            potentials[n] += weights > 0 && round < 60 ? 1.5 * current / weights : 0;
            area += site->area;
        }
    }
    free(potentials);
    free(rises);
    return power / area;
}

static void check_planes(hx_lattice_kind kind, const int waves[4], double area_tolerance, double tolerance)
{
    world *made = make_world(kind, true, waves[3] ? pictured_planes : planes, waves);
    const hx_grid *grid = &made->space.grid;
    hx_vector normal;
    for (int axis = 0; axis < 3; axis++)
        normal.at[axis] = waves[axis] / grid->extent[axis];
    hx_vector along = hx_vector_unit(hx_vector_cross(normal, (hx_vector){{0.3, -0.5, 0.8}}));
    hx_vector across = hx_vector_unit(hx_vector_cross(normal, along));
    network net = connect_sites(&made->space);
    check_balance(&net);
    double area = 0,
           expected = 2 * hx_vector_length(normal) * grid->extent[0] * grid->extent[1] * grid->extent[2];
    for (uint32_t n = 0; n < net.all.site_count; n++)
        area += net.all.sites[n].area;
    double first = mobility(grid, &net, along), second = mobility(grid, &net, across);
    print_message("%s, waves %d %d %d, %d samples: area %.4f, D %.4f and %.4f\n",
                  kind == HX_LATTICE_FCC ? "FCC" : "HCP", waves[0], waves[1], waves[2], waves[3],
                  area / expected, first, second);
    assert_near(area, expected, area_tolerance);
    assert_near(first, 1, tolerance);
    assert_near(second, 1, tolerance);
    free_network(&net);
    free_world(made);
}

static void planes_have_their_area_and_diffusion_at_any_tilt(void **state)
{
    (void)state;
    static const int tilts[][4] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1},  {1, 1, 0},
                                   {1, 0, 1}, {1, 1, 1}, {2, -1, 1}, {0, 1, 3}};
    for (size_t n = 0; n < HX_LENGTH(tilts); n++) {
        check_planes(HX_LATTICE_HCP, tilts[n], 0.01, 0.02);
        check_planes(HX_LATTICE_FCC, tilts[n], 0.01, 0.02);
    }
}

static void the_steps_of_an_image_stand_for_a_smooth_surface(void **state)
{
    (void)state;
    static const int tilts[][4] = {{1, 1, 0, 64}, {1, 1, 1, 64}, {1, 1, 0, 32}, {1, 1, 1, 32}, {0, 1, 2, 32}};
    for (size_t n = 0; n < HX_LENGTH(tilts); n++)
        check_planes(HX_LATTICE_HCP, tilts[n], 0.01, 0.04);
}

static void assert_same_sites(const hx_space *space, const hx_box *box)
{
    hx_sites kept = hx_space_sites(space, SKIN, box),
             fresh = hx_sites_find(space, (int[]){INSIDE, OUTSIDE}, box);
    assert_true(fresh.site_count > 100);
    assert_int_equal(kept.site_count, fresh.site_count);
    assert_int_equal(kept.edge_count, fresh.edge_count);
    assert_int_equal(kept.link_count, fresh.link_count);
    for (uint32_t n = 0; n < fresh.site_count; n++) {
        const hx_site *a = &kept.sites[n], *b = &fresh.sites[n];
        assert_memory_equal(&a->voxel, &b->voxel, sizeof a->voxel);
        assert_true(a->area == b->area && a->first_edge == b->first_edge && a->first_link == b->first_link);
    }
    for (uint32_t n = 0; n < fresh.edge_count; n++)
        assert_true(kept.edges[n].weight == fresh.edges[n].weight);
    assert_memory_equal(kept.links, fresh.links, fresh.link_count * sizeof *fresh.links);
    hx_sites_free(&kept);
    hx_sites_free(&fresh);
}

/* A roomy memo, and one that is full after its first chunk, each serve two grids twice. */
static void a_memo_changes_no_site_and_no_survey(void **state)
{
    (void)state;
    for (size_t capacity = 1; capacity <= 1 << 24; capacity <<= 24) {
        world *made = make_world(HX_LATTICE_HCP, true, ball, (int[]){28});
        hx_memo *memo = hx_memo_create(capacity);
        double areas[2];
        for (int round = 0; round < 4; round++) {
            made->space.grid.size[1] = round % 2 ? 36 : 38;
            made->spatial.memo = memo;
            assert_same_sites(&made->space, &(hx_box){{-3, 20, 25}, {17, 37, 43}});
            hx_space_survey(&made->space, NULL);
            assert_true(round < 2 || areas[round % 2] == made->regions[SKIN].size);
            areas[round % 2] = made->regions[SKIN].size;
        }
        assert_true(areas[0] != areas[1]);
        assert_int_equal(hx_memo_is_full(memo), capacity == 1);
        hx_memo_release(memo);
        free_world(made);
    }
}

static void only_the_same_geometries_are_measured_once(void **state)
{
    (void)state;
    hx_shape (*const makers[])(const hx_grid *, const int *) = {ball, planes, pictured_planes};
    for (size_t n = 0; n < 3 * HX_LENGTH(makers); n++) {
        world *one = make_world(HX_LATTICE_HCP, false, makers[n / 3], (int[]){2, 1, 0, 8});
        world *other = make_world(HX_LATTICE_HCP, false, makers[n / 3], (int[]){n % 3 == 1 ? 3 : 2, 1, 0, 8});
        other->spatial.high[2] *= n % 3 == 2 ? 0.75 : 1;
        assert_int_equal(hx_spatial_same_geometry(&one->spatial, &other->spatial), n % 3 == 0);
        if (makers[n / 3] == planes) {
            hx_atlas atlas = {0};
            hx_atlas_measure(&atlas, &one->spatial);
            hx_atlas_measure(&atlas, &other->spatial);
            assert_int_equal(one->spatial.memo == other->spatial.memo, n % 3 == 0);
            assert_int_equal(one->domains[SKIN].size == other->domains[SKIN].size, n % 3 == 0);
            assert_int_equal(one->domains[INSIDE].faces, other->domains[INSIDE].faces);
            hx_atlas_free(&atlas);
            hx_memo_release(one->spatial.memo);
            hx_memo_release(other->spatial.memo);
        }
        free_world(one);
        free_world(other);
    }
}

static void a_survey_for_fields_counts_the_same_sites(void **state)
{
    (void)state;
    hx_shape (*const makers[])(const hx_grid *, const int *) = {ball, planes, pictured_planes};
    for (size_t n = 0; n < 2 * HX_LENGTH(makers); n++) {
        world *made =
            make_world(HX_LATTICE_HCP, n % 2, makers[n / 2], n < 2 ? (int[]){33} : (int[]){1, 2, 1, 17});
        hx_box whole = hx_grid_box(&made->space.grid);
        hx_sites sites = hx_space_sites(&made->space, SKIN, &whole);
        made->space.for_fields = true;
        hx_space_survey(&made->space, NULL);
        assert_true(sites.site_count > 100);
        assert_int_equal(made->regions[SKIN].voxels, sites.site_count);
        hx_sites_free(&sites);
        free_world(made);
    }
}

static void many_points_get_the_values_of_single_ones(void **state)
{
    (void)state;
    static const hx_op ops[] = {HX_OP_ADD,   HX_OP_SUBTRACT, HX_OP_MULTIPLY, HX_OP_DIVIDE,
                                HX_OP_POWER, HX_OP_MAX,      HX_OP_AND,      HX_OP_OR,
                                HX_OP_LT,    HX_OP_LEQ,      HX_OP_GT,       HX_OP_GEQ};
    double at[3][HX_POINT_LANES], results[HX_POINT_LANES];
    for (int lane = 0; lane < HX_POINT_LANES; lane++) {
        at[0][lane] = (lane >> 2) - 1;
        at[1][lane] = (lane >> 1) % 3 * 1.5;
        at[2][lane] = lane == 5 ? (double)NAN : lane % 3;
    }
    for (size_t n = 0; n < 4 * HX_LENGTH(ops); n++) {
        hx_expr *right = n % 4 < 2   ? hx_expr_number(3 - (double)(n % 4))
                         : n % 4 < 3 ? hx_expr_slot(HX_SLOT_Y)
                                     : hx_expr_unary(HX_OP_NEGATE, hx_expr_slot(HX_SLOT_Z));
        hx_expr *left = hx_expr_unary(
            HX_OP_ABS, hx_expr_binary(HX_OP_MULTIPLY, hx_expr_slot(HX_SLOT_X), hx_expr_number(3)));
        hx_expr *formula = hx_expr_binary(ops[n / 4], left, right);
        hx_expr_evaluate_points(formula, (const double(*)[HX_POINT_LANES])at, results);
        for (int lane = 0; lane < HX_POINT_LANES; lane++) {
            double single = hx_expr_evaluate(formula, (double[]){0, at[0][lane], at[1][lane], at[2][lane]});
            assert_true(results[lane] == single || (isnan(single) && isnan(results[lane])));
            double twice[2];
            hx_expr_evaluate_twice(formula, (double[]){0, 1, 2, 3},
                                   (double[]){0, at[0][lane], at[1][lane], at[2][lane]}, twice);
            assert_true(twice[0] == hx_expr_evaluate(formula, (double[]){0, 1, 2, 3}));
            assert_true(twice[1] == single || (isnan(single) && isnan(twice[1])));
        }
        hx_expr_free(formula);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(surveys_count_what_the_labels_say),
        cmocka_unit_test(blocks_get_the_labels_of_their_points),
        cmocka_unit_test(a_sphere_has_its_smooth_area),
        cmocka_unit_test(sites_do_not_depend_on_the_box_asked_for),
        cmocka_unit_test(a_memo_changes_no_site_and_no_survey),
        cmocka_unit_test(only_the_same_geometries_are_measured_once),
        cmocka_unit_test(a_survey_for_fields_counts_the_same_sites),
        cmocka_unit_test(many_points_get_the_values_of_single_ones),
        cmocka_unit_test(planes_have_their_area_and_diffusion_at_any_tilt),
        cmocka_unit_test(the_steps_of_an_image_stand_for_a_smooth_surface),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
