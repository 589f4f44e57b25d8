#include "geometry/cut_voxels.h"

#include "base/memory.h"
#include "geometry/labels.h"

#include <stdlib.h>

/* Bit n of a corner's number is its coordinate on axis n. */
enum { BLOCK = 6, ROW = BLOCK + 1, VERTICES = ROW * ROW * ROW, CORNERS = 8, ALL_CORNERS = 255 };
static const int strides[3] = {1, ROW, ROW *ROW};

/* These are in voxels. A crossing that is this near to a corner lies on it. */
static const double on_corner = 1e-3;
/* How far a voxel's centre may lie on the wrong side of the flat surface, which a curved one leaves. */
static const double most_bulge = 0.1;

typedef struct {
    const hx_grid *grid;
    const hx_box *labelled;
    const uint8_t *domains; /* over `labelled` */
    hx_voxel shift;         /* from the grid to the image that is searched */
    hx_cut_voxels found;
    /* Of one block, by vertex: its domain, and where the edges that start there leave it. */
    hx_scene scene;
    hx_box block;
    uint8_t vertex_domains[VERTICES];
    float crossings[3][VERTICES];
} search;

/* One voxel of the block. */
typedef struct {
    const search *work;
    hx_voxel voxel;
    int first_vertex;
    unsigned own; /* the corners that lie in the domain of its centre */
} cube;

static hx_vector position_in(const hx_grid *grid, hx_voxel voxel, hx_vector point)
{
    for (int axis = 0; axis < 3; axis++)
        point.at[axis] = hx_within_voxel(grid, voxel, axis, point.at[axis]);
    return point;
}

static int vertex_number(const search *work, hx_voxel vertex)
{
    int number = 0;
    for (int axis = 0; axis < 3; axis++)
        number += (vertex.at[axis] - work->block.low[axis]) * strides[axis];
    return number;
}

static hx_box vertices_of(const search *work)
{
    hx_box vertices = work->block;
    for (int axis = 0; axis < 3; axis++)
        vertices.high[axis]++;
    return vertices;
}

static void label_vertices(search *work)
{
    hx_box vertices = vertices_of(work);
    hx_points points = {.count = 0};
    int numbers[HX_POINT_LANES], domains[HX_POINT_LANES];
    uint64_t left = hx_box_voxels(&vertices);
    HX_EACH_VOXEL (vertex, &vertices) {
        numbers[points.count] = vertex_number(work, vertex);
        hx_points_set(&points, points.count++, position_in(work->grid, vertex, (hx_vector){{0}}));
        if (--left > 0 && points.count < HX_POINT_LANES)
            continue;
        hx_scene_domains(&work->scene, &points, domains);
        for (; points.count > 0; points.count--)
            work->vertex_domains[numbers[points.count - 1]] = (uint8_t)domains[points.count - 1];
    }
}

typedef struct {
    hx_points starts, ends;
    int domains[HX_POINT_LANES];
    float *results[HX_POINT_LANES];
} edge_batch;

static void cross_batch(const search *work, edge_batch *batch)
{
    double shares[HX_POINT_LANES];
    hx_scene_exits(&work->scene, &batch->starts, &batch->ends, batch->domains, shares);
    for (int n = 0; n < batch->starts.count; n++)
        *batch->results[n] = shares[n] < on_corner ? 0 : shares[n] > 1 - on_corner ? 1 : (float)shares[n];
    batch->starts.count = 0;
}

static void cross_edges(search *work)
{
    edge_batch batch = {.starts.count = 0};
    for (int axis = 0; axis < 3; axis++) {
        hx_box starts = vertices_of(work);
        hx_vector step = {{0}};
        starts.high[axis]--;
        step.at[axis] = 1;
        HX_EACH_VOXEL (vertex, &starts) {
            int number = vertex_number(work, vertex), lane = batch.starts.count;
            if (work->vertex_domains[number] == work->vertex_domains[number + strides[axis]])
                continue;
            hx_points_set(&batch.starts, lane, position_in(work->grid, vertex, (hx_vector){{0}}));
            hx_points_set(&batch.ends, lane, position_in(work->grid, vertex, step));
            batch.domains[lane] = work->vertex_domains[number];
            batch.results[lane] = &work->crossings[axis][number];
            if (++batch.starts.count == HX_POINT_LANES)
                cross_batch(work, &batch);
        }
    }
    cross_batch(work, &batch);
}

static int vertex_at(const cube *of, int corner)
{
    return of->first_vertex + (corner & 1) + (corner >> 1 & 1) * strides[1] + (corner >> 2) * strides[2];
}

static hx_vector corner_point(int corner)
{
    return (hx_vector){{corner & 1, corner >> 1 & 1, corner >> 2}};
}

static bool is_cut(const cube *of, int corner, int axis)
{
    return (of->own >> corner ^ of->own >> (corner ^ 1 << axis)) & 1;
}

/* On the edge that has a corner at one of its ends. */
static hx_vector crossing_point(const cube *of, int corner, int axis)
{
    hx_vector point = corner_point(corner);
    point.at[axis] = of->work->crossings[axis][vertex_at(of, corner & ~(1 << axis))];
    return point;
}

/* Whether edges join all of some corners. */
static bool are_joined(unsigned corners)
{
    unsigned reached = corners & -corners;
    for (unsigned before = 0; reached != before;) {
        before = reached;
        reached |= corners & ((before & 0x55) << 1 | (before & 0xaa) >> 1 | (before & 0x33) << 2 |
                              (before & 0xcc) >> 2 | before << 4 | before >> 4);
    }
    return reached == corners;
}

/* Finds the mean of the crossings, and returns whether they all lie on corners. */
static bool find_middle(const cube *of, hx_vector *middle)
{
    int count = 0;
    bool on_corners = true;
    *middle = (hx_vector){{0}};
    for (int corner = 0; corner < CORNERS; corner++)
        for (int axis = 0; axis < 3; axis++) {
            if (corner >> axis & 1 || !is_cut(of, corner, axis))
                continue;
            hx_vector point = crossing_point(of, corner, axis);
            on_corners &= point.at[axis] == 0 || point.at[axis] == 1;
            *middle = hx_vector_add(*middle, 1, point);
            count++;
        }
    *middle = hx_vector_scaled(*middle, 1.0 / count);
    return on_corners;
}

/* Whether the surface only runs along the faces of a voxel, as that of a shape which fits the grid does. */
static bool is_only_touched(const cube *of, int domain)
{
    hx_points points = {.count = CORNERS};
    int domains[HX_POINT_LANES], inside = 0;
    for (int corner = 0; corner < CORNERS; corner++) {
        hx_vector point = hx_vector_add((hx_vector){{0.01, 0.01, 0.01}}, 0.98, corner_point(corner));
        hx_points_set(&points, corner, position_in(of->work->grid, of->voxel, point));
    }
    hx_scene_domains(&of->work->scene, &points, domains);
    for (int corner = 0; corner < CORNERS; corner++)
        inside += domains[corner] == domain;
    return inside == CORNERS;
}

/* The area of the first part's polygon on a face. `moment` gets that times its centre. */
static double measure_face(const cube *of, int face, hx_vector *moment)
{
    int axis = face / 2, across[2] = {(axis + 1) % 3, (axis + 2) % 3}, count = 0;
    hx_vector polygon[CORNERS];
    for (int side = 0, corner = face % 2 << axis; side < 4; corner ^= 1 << across[side++ % 2]) {
        if (of->own >> corner & 1)
            polygon[count++] = corner_point(corner);
        if (is_cut(of, corner, across[side % 2]))
            polygon[count++] = crossing_point(of, corner, across[side % 2]);
    }
    double area = 0;
    *moment = (hx_vector){{0}};
    for (int n = 2; n < count; n++) {
        hx_vector a = hx_vector_add(polygon[n - 1], -1, polygon[0]),
                  b = hx_vector_add(polygon[n], -1, polygon[0]);
        double triangle = (a.at[across[0]] * b.at[across[1]] - a.at[across[1]] * b.at[across[0]]) / 2;
        area += triangle;
        *moment =
            hx_vector_add(*moment, triangle, hx_vector_add(polygon[0], 1.0 / 3, hx_vector_add(a, 1, b)));
    }
    return area;
}

/* A part consists of the pyramids that join its share of each face to the middle of the surface. Returns
 * whether both have some volume. */
static bool measure_parts(const cube *of, hx_vector middle, hx_cut_voxel *cut)
{
    double volumes[2] = {0};
    hx_vector moments[2] = {{{0}}}, on_face[2];
    for (int face = 0; face < HX_FACES; face++) {
        double area = measure_face(of, face, &on_face[0]), height = fabs(face % 2 - middle.at[face / 2]);
        hx_vector centre = {{0.5, 0.5, 0.5}};
        centre.at[face / 2] = face % 2;
        on_face[1] = hx_vector_add(centre, -1, on_face[0]);
        cut->apertures[face] = (float)area;
        for (int side = 0; side < 2; side++, area = 1 - area) {
            volumes[side] += area * height / 3;
            moments[side] =
                hx_vector_add(moments[side], height / 4, hx_vector_add(on_face[side], area / 3, middle));
        }
    }
    if (fmin(volumes[0], volumes[1]) < 1e-11)
        return false;
    for (int side = 0; side < 2; side++) {
        cut->parts[side].volume = (float)volumes[side];
        for (int axis = 0; axis < 3; axis++) {
            cut->parts[side].centre[axis] = (float)(moments[side].at[axis] / volumes[side]);
            cut->middle[axis] = (float)middle.at[axis];
        }
    }
    return true;
}

static bool keeps_its_centre(const hx_grid *grid, const hx_cut_voxel *cut)
{
    hx_vector centre = hx_voxel_centre(grid, cut->voxel), normal;
    for (int axis = 0; axis < 3; axis++) {
        normal.at[axis] = hx_cut_surface(cut, axis);
        centre.at[axis] -= hx_within_voxel(grid, cut->voxel, axis, cut->middle[axis]);
        centre.at[axis] *= grid->size[axis] / grid->extent[axis];
    }
    return hx_vector_dot(centre, normal) < most_bulge * hx_vector_length(normal);
}

static void cut_voxel(search *work, hx_voxel voxel)
{
    hx_voxel image = voxel;
    for (int axis = 0; axis < 3; axis++)
        image.at[axis] += work->shift.at[axis];
    cube of = {work, voxel, vertex_number(work, voxel), 0};
    uint8_t own = work->domains[hx_box_place(work->labelled, image)], other = own;
    for (int corner = 0; corner < CORNERS; corner++) {
        uint8_t domain = work->vertex_domains[vertex_at(&of, corner)];
        if (domain != own && other != own && domain != other)
            return;
        other = domain == own ? other : domain;
        of.own |= (unsigned)(domain == own) << corner;
    }
    hx_vector middle;
    if (of.own == 0 || of.own == ALL_CORNERS || !are_joined(of.own) || !are_joined(of.own ^ ALL_CORNERS) ||
        (find_middle(&of, &middle) && is_only_touched(&of, own)))
        return;
    hx_cut_voxel cut = {voxel, .parts = {{.domain = own}, {.domain = other}}};
    if (measure_parts(&of, middle, &cut) && keeps_its_centre(work->grid, &cut))
        *HX_APPEND(work->found.items, work->found.count) = cut;
}

static void test_centres(const search *work, hx_cut_voxel *cuts, uint32_t count)
{
    hx_points points = {.count = 2 * (int)count};
    int domains[HX_POINT_LANES];
    for (int n = 0; n < points.count; n++) {
        const float *at = cuts[n / 2].parts[n % 2].centre;
        hx_points_set(&points, n,
                      position_in(work->grid, cuts[n / 2].voxel, (hx_vector){{at[0], at[1], at[2]}}));
    }
    hx_scene_domains(&work->scene, &points, domains);
    for (int n = 0; n < points.count; n++)
        cuts[n / 2].parts[n % 2].holds_centre = domains[n] == cuts[n / 2].parts[n % 2].domain;
}

static void search_block(search *work)
{
    uint32_t first = work->found.count, together = HX_POINT_LANES / 2;
    label_vertices(work);
    cross_edges(work);
    HX_EACH_VOXEL (voxel, &work->block)
        cut_voxel(work, voxel);
    for (uint32_t n = first; n < work->found.count; n += together)
        test_centres(work, work->found.items + n,
                     work->found.count - n < together ? work->found.count - n : together);
    for (uint32_t n = first; n < work->found.count; n++)
        for (int axis = 0; axis < 3; axis++)
            work->found.items[n].voxel.at[axis] += work->shift.at[axis];
}

static void search_part(search *work, const hx_scene *around, const hx_box *part)
{
    hx_box halves[2];
    hx_bounds bounds;
    for (int axis = 0; axis < 3; axis++) {
        bounds.low.at[axis] = hx_within_voxel(work->grid, (hx_voxel){{0}}, axis, part->low[axis]);
        bounds.high.at[axis] = hx_within_voxel(work->grid, (hx_voxel){{0}}, axis, part->high[axis]);
    }
    hx_scene scene = hx_scene_within(around, bounds);
    if (hx_scene_is_uniform(&scene))
        return;
    if (hx_box_halve(part, BLOCK, halves)) {
        search_part(work, &scene, &halves[0]);
        search_part(work, &scene, &halves[1]);
    } else {
        work->scene = scene;
        work->block = *part;
        search_block(work);
    }
}

hx_cut_voxels hx_cut_voxels_find(const hx_space *space, const hx_box *box, const hx_box *labelled,
                                 const uint8_t *domains)
{
    search work = {.grid = &space->grid, .labelled = labelled, .domains = domains};
    hx_scene scene = hx_scene_whole(space->spatial, false);
    hx_box whole = hx_grid_box(&space->grid), images = hx_grid_images(&space->grid, box);
    HX_EACH_VOXEL (image, &images) {
        hx_box shifted = *box;
        for (int axis = 0; axis < 3; axis++) {
            work.shift.at[axis] = image.at[axis] * space->grid.size[axis];
            shifted.low[axis] -= work.shift.at[axis];
            shifted.high[axis] -= work.shift.at[axis];
        }
        hx_box part = hx_box_overlap(&shifted, &whole);
        if (hx_box_voxels(&part) > 0)
            search_part(&work, &scene, &part);
    }
    return work.found;
}
