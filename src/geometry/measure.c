/* The sizes of domains, on no particular lattice. The box is halved until the cells that a surface may
 * cut are many; points spread through those give the volumes. One ray goes through each along every axis,
 * and since the squares of a normal's components add up to 1, the crossings give the areas. */
#include "geometry/geometry.h"

#include "base/memory.h"
#include "geometry/image.h"
#include "geometry/measure.h"
#include "geometry/memo.h"

#include <stdlib.h>
#include <string.h>

enum { ENOUGH_CELLS = 8000, ENOUGH_FOR_IMAGE = 40000, MOST_CELLS = 100000 };
enum { MOST_HALVINGS_AN_AXIS = 20, RAY_PIECES = 2, POINTS_A_CELL = 12, DOMAINS = HX_NO_DOMAIN + 1 };

typedef struct {
    hx_bounds bounds;
    hx_scene scene;
} cell;

typedef struct {
    const hx_spatial *spatial;
    double volumes[DOMAINS], areas[DOMAINS][DOMAINS];
    uint8_t faces[DOMAINS], shared_faces[DOMAINS][DOMAINS];
    cell *cells; /* those that a surface may cut */
    int cell_count;
    hx_surface_point *points;
    size_t point_count;
} totals;

static uint8_t faces_touched(const hx_spatial *spatial, const hx_bounds *bounds)
{
    int faces = 0;
    for (int axis = 0; axis < 3; axis++)
        faces |= (bounds->low.at[axis] <= spatial->low[axis]) << 2 * axis |
                 (bounds->high.at[axis] >= spatial->high[axis]) << (2 * axis + 1);
    return (uint8_t)faces;
}

static void add_cell(totals *sums, const hx_scene *outer, hx_bounds bounds)
{
    /* The search for a normal looks a little beyond the cell. */
    double reach = hx_vector_length(hx_bounds_extent(&bounds)) / 20;
    hx_vector margin = {{reach, reach, reach}};
    if (sums->spatial->dimensions < 3)
        margin = hx_vector_scaled(hx_bounds_extent(&bounds), 0.1);
    hx_scene scene = hx_scene_within(
        outer, (hx_bounds){hx_vector_add(bounds.low, -1, margin), hx_vector_add(bounds.high, 1, margin)});
    if (hx_scene_is_uniform(&scene)) {
        sums->volumes[scene.background] += hx_bounds_volume(&bounds);
        sums->faces[scene.background] |= faces_touched(sums->spatial, &bounds);
    } else {
        *HX_APPEND(sums->cells, sums->cell_count) = (cell){bounds, scene};
    }
}

hx_bounds hx_spatial_bounds(const hx_spatial *spatial)
{
    hx_bounds box;
    memcpy(box.low.at, spatial->low, sizeof spatial->low);
    memcpy(box.high.at, spatial->high, sizeof spatial->high);
    return box;
}

void hx_bounds_halve(const hx_bounds *bounds, int dimensions, hx_bounds halves[2])
{
    /* The margin keeps rounding from choosing differently among cells of one shape. */
    int longest = 0;
    hx_vector extent = hx_bounds_extent(bounds);
    for (int axis = 1; axis < dimensions; axis++)
        if (extent.at[axis] > 1.001 * extent.at[longest])
            longest = axis;
    halves[0] = halves[1] = *bounds;
    halves[0].high.at[longest] = halves[1].low.at[longest] = bounds->low.at[longest] + extent.at[longest] / 2;
}

hx_vector hx_bounds_sample(const hx_bounds *bounds, int number)
{
    /* Powers of the inverse of the root of x^4 = x + 1. */
    static const double strides[3] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    hx_vector point = bounds->low, extent = hx_bounds_extent(bounds);
    for (int axis = 0; axis < 3; axis++) {
        double turns = 0.5 + number * strides[axis];
        point.at[axis] += extent.at[axis] * (turns - floor(turns));
    }
    return point;
}

/* The domain of the foremost shape that may cut a cell; HX_NO_DOMAIN for an image. */
static int owner_of(const cell *part)
{
    const hx_shape *shape = &part->scene.spatial->shapes[part->scene.listed[0]];
    return shape->kind == HX_SHAPE_IMAGE ? HX_NO_DOMAIN : shape->domain;
}

/* Halves the cells of each domain that has too few, so that a small one is measured as well as a large one.
 * Returns whether there were any. */
static bool halve_cells(totals *sums)
{
    cell *cells = sums->cells;
    int count = sums->cell_count, owned[DOMAINS] = {0};
    for (int n = 0; n < count; n++)
        owned[owner_of(&cells[n])]++;
    sums->cells = NULL;
    sums->cell_count = 0;
    bool any = false;
    for (int n = 0; n < count; n++) {
        int owner = owner_of(&cells[n]);
        if (owned[owner] >= (owner == HX_NO_DOMAIN ? ENOUGH_FOR_IMAGE : ENOUGH_CELLS)) {
            *HX_APPEND(sums->cells, sums->cell_count) = cells[n];
            continue;
        }
        hx_bounds halves[2];
        hx_bounds_halve(&cells[n].bounds, sums->spatial->dimensions, halves);
        add_cell(sums, &cells[n].scene, halves[0]);
        add_cell(sums, &cells[n].scene, halves[1]);
        any = true;
    }
    free(cells);
    return any;
}

/* `start` lies on the cell's low face across `axis`. */
static void cast_ray(totals *sums, const cell *part, int axis, hx_vector start)
{
    const hx_spatial *spatial = sums->spatial;
    double low = part->bounds.low.at[axis], high = part->bounds.high.at[axis];
    double section = hx_bounds_volume(&part->bounds) / (high - low);
    uint8_t faces = faces_touched(spatial, &part->bounds), ends = (uint8_t)(3 << 2 * axis);
    uint8_t lacking = (uint8_t)(63 << 2 * spatial->dimensions & 63);
    int from = hx_scene_domain(&part->scene, start);
    sums->faces[from] |= faces & 1 << 2 * axis;
    for (int n = 1; n <= RAY_PIECES; n++) {
        hx_vector end = start;
        end.at[axis] = n == RAY_PIECES ? high : low + (high - low) * n / RAY_PIECES;
        int to = hx_scene_domain(&part->scene, end);
        if (to != from) {
            hx_surface_crossing crossing = hx_scene_crossing(&part->scene, start, end);
            hx_surface_point found = {start, crossing.normal, crossing.normal.at[axis] * section, {from, to}};
            found.position.at[axis] += crossing.share * (end.at[axis] - start.at[axis]);
            *HX_APPEND(sums->points, sums->point_count) = found;
            sums->areas[from][to] += found.area;
            sums->shared_faces[from][to] |= faces & ~ends;
        }
        sums->faces[to] |= lacking;
        start = end;
        from = to;
    }
    sums->faces[from] |= faces & 2 << 2 * axis;
}

/* The cells of one column share their ray, so that it meets each surface just once. */
static hx_vector start_of_ray(const hx_spatial *spatial, const hx_bounds *bounds, int axis)
{
    hx_vector extent = hx_bounds_extent(bounds);
    double column = 0;
    for (int other = 0; other < 3; other++)
        if (other != axis)
            column = 1021 * column + round((bounds->low.at[other] - spatial->low[other]) / extent.at[other]);
    hx_vector start = hx_bounds_sample(bounds, (int)fmod(column, 1 << 24));
    start.at[axis] = bounds->low.at[axis];
    return start;
}

static void sample_volumes(totals *sums, int number)
{
    const cell *part = &sums->cells[number];
    hx_points points = {.count = POINTS_A_CELL};
    int domains[HX_POINT_LANES];
    for (int n = 0; n < POINTS_A_CELL; n++)
        hx_points_set(&points, n, hx_bounds_sample(&part->bounds, number * POINTS_A_CELL + n));
    hx_scene_domains(&part->scene, &points, domains);
    for (int n = 0; n < POINTS_A_CELL; n++)
        sums->volumes[domains[n]] += hx_bounds_volume(&part->bounds) / POINTS_A_CELL;
}

/* Leaves the points of the surfaces in the memo too. */
static totals *add_up(const hx_spatial *spatial)
{
    totals *sums = hx_allocate(1, sizeof *sums);
    sums->spatial = spatial;
    hx_scene whole = hx_scene_whole(spatial, false);
    add_cell(sums, &whole, hx_spatial_bounds(spatial));
    for (int n = 0; n < MOST_HALVINGS_AN_AXIS * spatial->dimensions; n++)
        if (sums->cell_count >= MOST_CELLS || !halve_cells(sums))
            break;
    for (int n = 0; n < sums->cell_count; n++) {
        const cell *part = &sums->cells[n];
        for (int axis = 0; axis < spatial->dimensions; axis++)
            cast_ray(sums, part, axis, start_of_ray(spatial, &part->bounds, axis));
        sample_volumes(sums, n);
    }
    free(sums->cells);
    hx_memo_key key = hx_spatial_key(spatial, HX_MEMO_SURFACES);
    hx_memo_keep(spatial->memo, hx_key_bytes(&key),
                 &(hx_memo_bytes){sums->points, sums->point_count * sizeof *sums->points}, 1);
    return sums;
}

static void free_totals(totals *sums)
{
    if (sums)
        free(sums->points);
    free(sums);
}

void hx_sample_surfaces(const hx_spatial *spatial, hx_surface_visitor *visit, void *context)
{
    hx_memo_key key = hx_spatial_key(spatial, HX_MEMO_SURFACES);
    hx_memo_bytes kept = hx_memo_find(spatial->memo, hx_key_bytes(&key));
    totals *sums = kept.bytes ? NULL : add_up(spatial);
    const hx_surface_point *points = sums ? sums->points : kept.bytes;
    for (size_t n = 0, count = sums ? sums->point_count : kept.length / sizeof *points; n < count; n++)
        visit(context, &points[n]);
    free_totals(sums);
}

static double shared_area(const totals *sums, int a, int b)
{
    return sums->areas[a][b] + sums->areas[b][a];
}

static void conclude(const totals *sums, int index, hx_domain *domain)
{
    domain->surface = 0;
    if (domain->membrane) {
        int a = domain->sides[0], b = domain->sides[1];
        domain->size = shared_area(sums, a, b);
        domain->faces = sums->shared_faces[a][b] | sums->shared_faces[b][a];
        return;
    }
    domain->size = sums->volumes[index];
    domain->faces = sums->faces[index];
    for (int other = 0; other < DOMAINS; other++)
        domain->surface += shared_area(sums, index, other);
}

void hx_geometry_measure(hx_spatial *spatial)
{
    hx_memo_release(spatial->memo);
    spatial->memo = hx_memo_create(HX_MEMO_BYTES);
    totals *sums = add_up(spatial);
    if (spatial->shape_count == 1 && spatial->shapes->kind == HX_SHAPE_IMAGE) {
        memset(sums->volumes, 0, sizeof sums->volumes);
        hx_image_volumes(spatial->shapes->image, spatial, sums->volumes);
    }
    for (int n = 0; n < spatial->domain_count; n++)
        conclude(sums, n, &spatial->domains[n]);
    free_totals(sums);
}
