/* The mesh's geometry against closed forms. Under a launcher, the ranks also compare their shares with a mesh
 * that each makes alone. Lengths are in voxel radii. */
#include "support/unit.h"

#include "base/memory.h"
#include "geometry/geometry.h"
#include "mesh/facets.h"
#include "mesh/halo.h"
#include "mesh/mesh.h"
#include "model/tree.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double pi = 3.14159265358979323846, ball_radius = 22;

enum { INSIDE, OUTSIDE, SKIN, REGIONS };

typedef struct {
    hx_spatial spatial;
    hx_domain domains[REGIONS];
    hx_shape shapes[2];
    hx_region regions[REGIONS];
    hx_space space;
    hx_world *alone;
    hx_team *team;
    bool cut_cells;
} scene;

static hx_expr *from_middle(const hx_grid *grid, int axis)
{
    return hx_expr_binary(HX_OP_SUBTRACT, hx_expr_slot(HX_SLOT_X + axis),
                          hx_expr_number(grid->extent[axis] / 2));
}

static hx_expr *ball(const hx_grid *grid)
{
    hx_expr *sum = hx_expr_number(0);
    for (int axis = 0; axis < 3; axis++)
        sum = hx_expr_binary(HX_OP_ADD, sum,
                             hx_expr_binary(HX_OP_POWER, from_middle(grid, axis), hx_expr_number(2)));
    return hx_expr_binary(HX_OP_LT, sum, hx_expr_number(ball_radius * ball_radius));
}

/* A wall across x, which parts the outside in two. */
static hx_expr *wall(const hx_grid *grid)
{
    return hx_expr_binary(HX_OP_LT, hx_expr_unary(HX_OP_ABS, from_middle(grid, 0)), hx_expr_number(4));
}

/* A pipe along x that is wider than the box is deep, so that its surface meets the walls. */
static hx_expr *pipe_along_x(const hx_grid *grid)
{
    hx_expr *sum =
        hx_expr_binary(HX_OP_ADD, hx_expr_binary(HX_OP_POWER, from_middle(grid, 1), hx_expr_number(2)),
                       hx_expr_binary(HX_OP_POWER, from_middle(grid, 2), hx_expr_number(2)));
    return hx_expr_binary(HX_OP_LT, sum, hx_expr_number(36 * 36));
}

static scene *make_scene(hx_lattice_kind kind, bool periodic, hx_expr *(*shape)(const hx_grid *))
{
    scene *made = hx_allocate(1, sizeof *made);
    hx_grid grid = hx_grid_make(kind, periodic, (int32_t[]){kind == HX_LATTICE_FCC ? 22 : 32, 38, 40}, 1);
    made->shapes[0] = (hx_shape){HX_SHAPE_ANALYTIC, INSIDE, .test = shape(&grid)};
    made->shapes[1] = (hx_shape){HX_SHAPE_ANALYTIC, OUTSIDE, .test = hx_expr_number(1)};
    made->domains[SKIN] = (hx_domain){.membrane = true, .sides = {INSIDE, OUTSIDE}};
    made->spatial = (hx_spatial){3, .domains = made->domains, .shapes = made->shapes, .domain_count = REGIONS,
                                 .shape_count = 2};
    memcpy(made->spatial.high, grid.extent, sizeof grid.extent);
    for (int n = 0; n < REGIONS; n++)
        made->regions[n] = (hx_region){.membrane = n == SKIN, .domain = n};
    made->space = (hx_space){grid, &made->spatial, made->regions, .region_count = REGIONS};
    hx_space_survey(&made->space, NULL);
    made->alone = hx_world_alone();
    made->team = hx_team_create(1);
    return made;
}

enum { PERIODIC = 1, CUT = 2, VARIANTS = 4 };

static scene *make_variant(int kind)
{
    scene *made = make_scene(HX_LATTICE_HCP, kind & PERIODIC,
                             !(kind & PERIODIC) ? ball
                             : kind & CUT       ? pipe_along_x
                                                : wall);
    made->cut_cells = kind & CUT;
    return made;
}

static void free_scene(scene *made)
{
    hx_shape_free(&made->shapes[0]);
    hx_shape_free(&made->shapes[1]);
    hx_world_free(made->alone);
    hx_team_free(made->team);
    free(made);
}

static hx_mesh *make_mesh(const scene *in, hx_world *world, int32_t tiles, int32_t edge)
{
    static const double even[] = {1, 1, 1, 1};
    hx_load load = {{tiles, tiles, tiles}, {even, even, even}, in->space.grid.periodic};
    return hx_mesh_create(&(hx_mesh_setup){&in->space,
                                           {{tiles, tiles, tiles}, .edges = {edge, edge, edge}},
                                           hx_decompose(&load, hx_world_rank(world), hx_world_ranks(world)),
                                           world,
                                           in->team,
                                           .with_faces = true,
                                           .cut_cells = in->cut_cells});
}

static void assert_near(double value, double expected, double share)
{
    if (!(fabs(value - expected) <= share * fabs(expected)))
        fail_msg("%.12g is not within %g of %.12g", value, share, expected);
}

static void add_point(void *context, const hx_mesh_point *point)
{
    ((double *)context)[point->element] += point->size;
}

static void test_elements_add_up_to_their_regions(void **state)
{
    (void)state;
    scene *in = make_scene(HX_LATTICE_HCP, false, ball);
    hx_mesh *mesh = make_mesh(in, in->alone, 2, 5);
    for (int index = 0; index < REGIONS; index++) {
        const hx_mesh_region *region = &mesh->regions[index];
        assert_near(region->size, in->regions[index].size, 1e-6);
        double *sizes = hx_allocate(region->count, sizeof *sizes);
        for (uint32_t tile = 0; tile < mesh->tile_count; tile++)
            hx_mesh_visit(mesh, tile, index, add_point, sizes);
        for (uint32_t n = 0; n < region->count; n++)
            assert_near(sizes[n], region->elements[n].size, 1e-12);
        free(sizes);
    }
    assert_near(mesh->regions[SKIN].size, 4 * pi * ball_radius * ball_radius, 0.02);
    hx_mesh_free(mesh);
    free_scene(in);
}

/* The faces, walls and facets of each element enclose it, and its parts fill it. */
static void assert_closed(const hx_mesh *mesh, int index)
{
    const hx_mesh_region *region = &mesh->regions[index];
    hx_vector *open = hx_allocate(region->count, sizeof *open);
    double *sizes = hx_allocate(region->count, sizeof *sizes);
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++) {
        hx_facet_list facets = hx_mesh_facets(mesh, tile, index);
        for (uint32_t n = 0; n < facets.count; n++)
            open[facets.items[n].element] =
                hx_vector_add(open[facets.items[n].element], 1, facets.items[n].area);
        free(facets.items);
        hx_mesh_visit_parts(mesh, tile, index, add_point, sizes);
    }
    for (uint32_t own = 0; own < region->count; own++) {
        for (uint32_t n = region->first_face[own]; n < region->first_face[own + 1]; n++)
            for (int axis = 0; axis < 3; axis++)
                open[own].at[axis] += region->faces[n].area[axis];
        for (uint32_t n = region->first_wall[own]; n < region->first_wall[own + 1]; n++)
            open[own].at[region->walls[n].face / 2] +=
                (region->walls[n].face % 2 ? 1 : -1) * region->walls[n].area;
        assert_true(hx_vector_length(open[own]) < 1e-3);
        assert_near(sizes[own], region->elements[own].size, 1e-9);
    }
    free(open);
    free(sizes);
}

static void test_cut_cells_fill_the_true_shape(void **state)
{
    (void)state;
    scene *in = make_variant(CUT);
    hx_mesh *mesh = make_mesh(in, in->alone, 2, 2);
    const double *extent = in->space.grid.extent;
    assert_closed(mesh, INSIDE);
    assert_closed(mesh, OUTSIDE);
    assert_near(mesh->regions[INSIDE].size + mesh->regions[OUTSIDE].size, extent[0] * extent[1] * extent[2],
                1e-7);
    /* Flat facets lie inside the sphere, by a share that falls as the square of the voxels' edge. */
    assert_near(mesh->regions[INSIDE].size, 4 * pi / 3 * pow(ball_radius, 3), 0.005);
    hx_mesh_free(mesh);
    free_scene(in);
}

static void test_slivers_are_merged(void **state)
{
    (void)state;
    scene *in = make_scene(HX_LATTICE_HCP, false, ball);
    hx_mesh *mesh = make_mesh(in, in->alone, 1, 5);
    for (const hx_mesh_region *region = mesh->regions; region != mesh->regions + SKIN; region++)
        for (uint32_t n = 0; n < region->count; n++)
            assert_true(region->elements[n].voxels > 5 * 5 * 5 / 8);
    hx_mesh_free(mesh);
    free_scene(in);
}

static void test_pieces_that_do_not_touch_stay_apart(void **state)
{
    (void)state;
    for (hx_lattice_kind kind = HX_LATTICE_HCP; kind <= HX_LATTICE_FCC; kind++) {
        scene *in = make_scene(kind, false, wall);
        hx_mesh *mesh = make_mesh(in, in->alone, 1, 64);
        static const uint32_t pieces[] = {[INSIDE] = 1, [OUTSIDE] = 2, [SKIN] = 2};
        for (int index = 0; index < REGIONS; index++) {
            assert_int_equal(mesh->regions[index].count, pieces[index]);
            assert_int_equal(mesh->regions[index].first_face[pieces[index]], 0);
        }
        const hx_grid *grid = &in->space.grid;
        const hx_mesh_region *outside = &mesh->regions[OUTSIDE];
        assert_int_equal(hx_mesh_element_at(mesh, OUTSIDE, (hx_voxel){{1, 20, 20}}), 0);
        assert_int_equal(hx_mesh_element_at(mesh, OUTSIDE, (hx_voxel){{grid->size[0] - 1, 20, 20}}), 1);
        assert_int_equal(outside->first_wall[1], 5);
        assert_near(outside->walls[0].area, grid->extent[1] * grid->extent[2], 1e-12);
        hx_mesh_free(mesh);
        free_scene(in);
    }
}

/* The sum of conductance * offset^2 on an axis, over the size, is the share of D that the mesh has there. */
static double mobility(const hx_mesh_region *region, int axis)
{
    double sum = 0;
    for (uint32_t n = 0; n < region->first_face[region->count]; n++)
        sum += region->faces[n].conductance * pow(region->faces[n].offset[axis], 2) / 2;
    return sum / region->size;
}

/* The same by the faces' true normals. On a sphere, conductances are right only in the mean over the axes. */
static double openness(const hx_mesh_region *region, int axis)
{
    double sum = 0;
    for (uint32_t n = 0; n < region->first_face[region->count]; n++)
        sum += region->faces[n].area[axis] * region->faces[n].offset[axis] / 2;
    return sum / region->size;
}

static void test_faces_carry_the_right_diffusion(void **state)
{
    (void)state;
    for (hx_lattice_kind kind = HX_LATTICE_HCP; kind <= HX_LATTICE_FCC; kind++) {
        scene *in = make_scene(kind, true, wall);
        hx_mesh *mesh = make_mesh(in, in->alone, 2, 5);
        for (int index = 0; index < REGIONS; index++)
            for (int axis = 1; axis < 3; axis++)
                assert_near(mobility(&mesh->regions[index], axis), 1, 0.02);
        hx_mesh_free(mesh);
        free_scene(in);
        in = make_scene(kind, false, ball);
        /* Centres lie inside the sphere, by a share that falls as the square of the cells' edge. */
        mesh = make_mesh(in, in->alone, 2, 2);
        double mobilities = 0;
        for (int axis = 0; axis < 3; axis++) {
            assert_near(openness(&mesh->regions[SKIN], axis), 2.0 / 3, 0.01);
            mobilities += mobility(&mesh->regions[SKIN], axis);
        }
        assert_near(mobilities, 2, 0.01);
        hx_mesh_free(mesh);
        free_scene(in);
    }
}

static bool has_face_back(const hx_mesh_region *region, uint32_t own, const hx_mesh_face *face)
{
    for (uint32_t n = region->first_face[face->other]; n < region->first_face[face->other + 1]; n++) {
        const hx_mesh_face *back = &region->faces[n];
        if (back->other == own && back->conductance == face->conductance && back->area[0] == -face->area[0] &&
            back->offset[2] == -face->offset[2])
            return true;
    }
    return false;
}

static bool has_contact_back(const hx_mesh *mesh, int index, uint32_t own, const hx_mesh_contact *contact)
{
    const hx_mesh_region *far = &mesh->regions[contact->region];
    for (uint32_t n = far->first_contact[contact->other]; n < far->first_contact[contact->other + 1]; n++)
        if (far->contacts[n].region == index && far->contacts[n].other == own)
            return far->contacts[n].area == contact->area;
    return false;
}

static void test_both_sides_agree(void **state)
{
    (void)state;
    for (int kind = 0; kind < VARIANTS; kind++) {
        scene *in = make_variant(kind);
        hx_mesh *mesh = make_mesh(in, in->alone, 2, 4);
        for (int index = 0; index < REGIONS; index++) {
            const hx_mesh_region *region = &mesh->regions[index];
            for (uint32_t own = 0; own < region->count; own++) {
                double touched = 0;
                for (uint32_t n = region->first_face[own]; n < region->first_face[own + 1]; n++)
                    assert_true(region->faces[n].conductance > 0 &&
                                has_face_back(region, own, &region->faces[n]));
                for (uint32_t n = region->first_contact[own]; n < region->first_contact[own + 1]; n++) {
                    assert_true(has_contact_back(mesh, index, own, &region->contacts[n]));
                    touched += region->contacts[n].area;
                }
                if (index == SKIN)
                    assert_near(touched, 2 * region->elements[own].size, 1e-5);
            }
        }
        hx_mesh_free(mesh);
        free_scene(in);
    }
}

static void test_cells_end_on_planes(void **state)
{
    (void)state;
    hx_grid grid = hx_grid_make(HX_LATTICE_HCP, false, (int32_t[]){20, 4, 4}, 1);
    hx_cuts cuts =
        hx_cuts_make(&grid, &(hx_cut_request){{2, 1, 1}, .edges = {6, 6, 6}, {(double[]){6, -5, 99}}, {3}});
    assert_int_equal(cuts.axes[0].cells, 5);
    assert_memory_equal(cuts.axes[0].cell_starts, ((int32_t[]){0, 3, 6, 10, 15, 20}), 6 * sizeof(int32_t));
    hx_cuts_free(&cuts);
}

static int64_t label_of(const hx_element *element)
{
    return llround(1e3 * element->centre[0] + 1e6 * element->centre[1] + 1e9 * element->centre[2]);
}

/* Each element reads its neighbours through the ghosts, and adds to theirs. Returns a sum over all that. */
static double digest(const hx_mesh *mesh)
{
    int64_t *labels[REGIONS], *gifts[REGIONS];
    hx_mesh_array filled[REGIONS], drained[REGIONS];
    for (int index = 0; index < REGIONS; index++) {
        const hx_mesh_region *region = &mesh->regions[index];
        labels[index] = hx_allocate((size_t)region->count + region->ghost_count, sizeof(int64_t));
        gifts[index] = hx_allocate((size_t)region->count + region->ghost_count, sizeof(int64_t));
        filled[index] = (hx_mesh_array){index, labels[index], sizeof(int64_t)};
        drained[index] = (hx_mesh_array){index, gifts[index], sizeof(int64_t)};
        for (uint32_t n = 0; n < region->count; n++)
            labels[index][n] = label_of(&region->elements[n]);
    }
    hx_mesh_fill_ghosts(mesh, filled, REGIONS, &(hx_traffic){0});
    double *by_tile = hx_allocate(mesh->tile_count, sizeof *by_tile), sum;
    for (int index = 0; index < REGIONS; index++) {
        const hx_mesh_region *region = &mesh->regions[index];
        for (uint32_t tile = 0; tile < mesh->tile_count; tile++) {
            uint32_t first = region->first_element[tile], end = region->first_element[tile + 1];
            for (uint32_t n = region->first_face[first]; n < region->first_face[end]; n++) {
                by_tile[tile] +=
                    region->faces[n].conductance * sin((double)labels[index][region->faces[n].other]);
                gifts[index][region->faces[n].other]++;
            }
            for (uint32_t n = region->first_contact[first]; n < region->first_contact[end]; n++) {
                const hx_mesh_contact *contact = &region->contacts[n];
                by_tile[tile] += contact->area * sin((double)labels[contact->region][contact->other]);
                gifts[contact->region][contact->other]++;
            }
        }
    }
    hx_mesh_drain_ghosts(mesh, drained, REGIONS, &(hx_traffic){0});
    for (int index = 0; index < REGIONS; index++) {
        const hx_mesh_region *region = &mesh->regions[index];
        for (uint32_t n = 0; n < region->count; n++)
            assert_int_equal(gifts[index][n], region->first_face[n + 1] - region->first_face[n] +
                                                  region->first_contact[n + 1] - region->first_contact[n]);
        free(labels[index]);
        free(gifts[index]);
    }
    hx_mesh_sum(mesh, by_tile, 1, &sum);
    free(by_tile);
    return sum;
}

static void test_ranks_share_the_same_mesh(void **state)
{
    for (int kind = 0; kind < VARIANTS; kind++) {
        scene *in = make_variant(kind);
        hx_mesh *whole = make_mesh(in, in->alone, 2, 4), *share = make_mesh(in, *state, 2, 4);
        assert_true(digest(whole) == digest(share));
        hx_mesh_free(whole);
        hx_mesh_free(share);
        free_scene(in);
    }
}

int main(int count, char **arguments)
{
    hx_world *world = hx_world_alone();
    hx_error error;
    if (count > 1 && strcmp(arguments[1], "--ranks") == 0 && !hx_world_join(world, &error))
        return 1;
    const struct CMUnitTest alone[] = {cmocka_unit_test(test_elements_add_up_to_their_regions),
                                       cmocka_unit_test(test_cut_cells_fill_the_true_shape),
                                       cmocka_unit_test(test_slivers_are_merged),
                                       cmocka_unit_test(test_pieces_that_do_not_touch_stay_apart),
                                       cmocka_unit_test(test_faces_carry_the_right_diffusion),
                                       cmocka_unit_test(test_both_sides_agree),
                                       cmocka_unit_test(test_cells_end_on_planes)};
    const struct CMUnitTest shared[] = {cmocka_unit_test_prestate(test_ranks_share_the_same_mesh, world)};
    int failed = count > 1 ? 0 : cmocka_run_group_tests(alone, NULL, NULL);
    failed += cmocka_run_group_tests(shared, NULL, NULL);
    hx_world_free(world);
    return failed;
}
