/* The sites of a membrane, with their areas and the weights of hops among them.
 *
 * Area. A surface with normal n cuts |n.d| / v links of direction d for each unit of its area, where v is
 * the volume of a voxel. Giving each link the area |n.d| v / sum((n.d)^2), the sum being over the six
 * directions, therefore adds up to the true area at any tilt; on an unstretched lattice that is
 * |n.e| v / (4 r) for the unit vector e.
 *
 * Weights. Each site stands for the point of the surface under its voxel. The weight between two is the
 * length of the side that their Voronoi cells share, over their distance. That is the finite-volume
 * Laplacian, which is exact for linear functions on a plane, so the long-time D is right at any tilt. */
#include "geometry/sites.h"

#include "base/memory.h"
#include "geometry/labels.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

enum { REACH = 2, MOST_NEARBY = 5 * 5 * 5, BLOCK = 10 };

/* Lengths and areas below are in units of the radius. */
static const double longest_edge = 4.6, longest_half_side = 2.5, least_weight = 1e-3;
/* No site of a smooth surface is this small, but those on the risers of a coarse image would be. */
static const double least_area = 0.6, least_link = 0.02;
/* The greatest weight of an edge, per unit of the smaller site's area. Without it, one sliver of a site would
 * set the time step for all. */
static const double most_weight = 2;
static const double least_rim = 0.25; /* of a site that a wall cuts */
/* Cosines between normals: sites that face apart more than this are on different sheets. */
static const double sharpest_fold = -0.85, steepest_rival = -0.2;

typedef struct {
    hx_voxel voxel;
    hx_vector offset, point, normal; /* the point of the surface is the voxel's centre plus the offset */
    double area;
    uint32_t site; /* one more than the number of its site, once that is made */
    int link_count;
    int8_t directions[HX_NEIGHBOURS];
    float shares[HX_NEIGHBOURS]; /* of its area, by link */
} patch;

/* A link from a voxel of the near domain to one of the far. */
typedef struct {
    hx_voxel voxel;
    int direction;
    hx_surface_crossing crossing;
} cut_link;

typedef struct {
    const hx_grid *grid;
    int near, far;          /* domains */
    hx_box reach, labelled; /* the voxels whose patches are needed, and one more on every side */
    uint8_t *domains;       /* over `labelled` */
    int *places;            /* over `reach`: one more than the index of the voxel's patch, or 0 */
    ptrdiff_t strides[4][HX_NEIGHBOURS]; /* by parity: from a voxel to its neighbours in `domains` */
    cut_link *links;                     /* room for those of a block */
    patch *patches;
    int patch_count;
    double *weights;            /* of the edges so far, before rounding */
    hx_vector pitch, shifts[4]; /* a centre is its indices times the pitch, plus its parity's shift */
    hx_vector spread;           /* the sum of d^2 over the six directions, on each axis */
} sheet;

/* To a multiple of 2^-20, so that sums of lengths are exact and differences do not depend on the origin. */
static hx_vector snapped(hx_vector vector)
{
    for (int axis = 0; axis < 3; axis++)
        vector.at[axis] = round(vector.at[axis] * 0x1p20) / 0x1p20;
    return vector;
}

static hx_vector centre_of(const sheet *work, hx_voxel voxel)
{
    hx_vector centre = work->shifts[hx_voxel_parity(voxel)];
    for (int axis = 0; axis < 3; axis++)
        centre.at[axis] += voxel.at[axis] * work->pitch.at[axis];
    return centre;
}

static hx_vector between(const sheet *work, hx_voxel from, hx_voxel to)
{
    return hx_vector_add(centre_of(work, to), -1, centre_of(work, from));
}

static void measure_steps(sheet *work)
{
    const hx_grid *grid = work->grid;
    for (int axis = 0; axis < 3; axis++)
        work->pitch.at[axis] = grid->extent[axis] / grid->size[axis] / grid->radius;
    for (int parity = 0; parity < 4; parity++) {
        hx_voxel voxel = {{0, parity & 1, parity >> 1}};
        hx_vector shift = hx_voxel_centre(grid, voxel);
        for (int axis = 0; axis < 3; axis++)
            shift.at[axis] =
                (shift.at[axis] - grid->origin[axis]) / grid->radius - voxel.at[axis] * work->pitch.at[axis];
        work->shifts[parity] = snapped(shift);
        hx_box_strides(&work->labelled, grid, parity, work->strides[parity]);
    }
    work->pitch = snapped(work->pitch);
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
        hx_voxel origin = {{0}};
        hx_vector step = between(work, origin, hx_grid_neighbour(grid, origin, direction));
        for (int axis = 0; axis < 3; axis++)
            work->spread.at[axis] += step.at[axis] * step.at[axis] / 2;
    }
}

static bool exists(const hx_grid *grid, hx_voxel voxel)
{
    return grid->periodic || hx_grid_exit(grid, voxel) == HX_NONE;
}

/* Negative where the steps of an image double back on its smooth surface. */
static double link_area(const sheet *work, hx_vector normal, hx_vector step)
{
    double squares = 0;
    for (int axis = 0; axis < 3; axis++)
        squares += normal.at[axis] * normal.at[axis] * work->spread.at[axis];
    return hx_vector_dot(normal, step) * work->pitch.at[0] * work->pitch.at[1] * work->pitch.at[2] / squares;
}

/* A link that a wall of the grid cuts off cannot be hopped along, but its area is still the site's. */
static patch measure_patch(const sheet *work, const cut_link *links, int count)
{
    const hx_voxel voxel = links->voxel;
    const hx_grid *grid = work->grid;
    patch result = {.voxel = voxel};
    double shares = 0, steepest = -INFINITY;
    for (const cut_link *link = links; link != links + count; link++) {
        hx_voxel neighbour = hx_grid_neighbour(grid, voxel, link->direction);
        hx_vector step = between(work, voxel, neighbour);
        const hx_surface_crossing crossing = link->crossing;
        double area = link_area(work, crossing.normal, step), rise = hx_vector_dot(crossing.normal, step);
        result.area += area;
        if (rise > steepest) {
            steepest = rise;
            result.normal = crossing.normal;
            result.offset = hx_vector_scaled(crossing.normal, crossing.share * rise);
        }
        if (exists(grid, neighbour)) {
            result.directions[result.link_count] = (int8_t)link->direction;
            shares += result.shares[result.link_count++] = (float)fmax(area, least_link);
        }
    }
    if (result.link_count == 0)
        return result;
    result.area = fmax(result.area, least_area);
    result.point = hx_vector_add(centre_of(work, voxel), 1, snapped(result.offset));
    for (int n = 0; n < result.link_count; n++)
        result.shares[n] = (float)(result.shares[n] / shares);
    return result;
}

/* Lists a block's links, voxel by voxel, and returns how many it has. */
static int list_links(const sheet *work, const hx_box *box)
{
    int count = 0;
    HX_EACH_VOXEL (voxel, box) {
        const uint8_t *own = &work->domains[hx_box_place(&work->labelled, voxel)];
        const ptrdiff_t *strides = work->strides[hx_voxel_parity(voxel)];
        for (int direction = 0; direction < HX_NEIGHBOURS && *own == work->near; direction++)
            if (own[strides[direction]] == work->far)
                work->links[count++] = (cut_link){voxel, .direction = direction};
    }
    return count;
}

static void cross_links(const sheet *work, const hx_scene *scene, cut_link *links, int count)
{
    const hx_grid *grid = work->grid;
    hx_points starts = {.count = count}, ends = {.count = count};
    hx_surface_crossing crossings[HX_POINT_LANES];
    for (int n = 0; n < count; n++) {
        /* A centre may lie just on the surface, so the very point that was labelled is used, unless it is an
         * image. */
        hx_voxel neighbour = hx_grid_neighbour(grid, links[n].voxel, links[n].direction);
        hx_vector start = hx_voxel_centre(grid, links[n].voxel), end = hx_voxel_centre(grid, neighbour);
        hx_vector straight = hx_vector_add(start, grid->radius, between(work, links[n].voxel, neighbour));
        hx_points_set(&starts, n, start);
        hx_points_set(&ends, n,
                      hx_vector_length(hx_vector_add(end, -1, straight)) > grid->radius ? straight : end);
    }
    hx_scene_crossings(scene, &starts, &ends, crossings);
    for (int n = 0; n < count; n++)
        links[n].crossing = crossings[n];
}

static void add_patches(sheet *work, const hx_scene *outer, const hx_box *box)
{
    int count = list_links(work, box);
    if (count == 0)
        return;
    /* A crossing looks a little beyond its link. */
    hx_box around = hx_box_grown(box, 2);
    hx_scene scene = hx_scene_of_voxels(outer, work->grid, &around);
    for (int first = 0; first < count; first += HX_POINT_LANES)
        cross_links(work, &scene, work->links + first,
                    count - first < HX_POINT_LANES ? count - first : HX_POINT_LANES);
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count &&
               memcmp(&work->links[end].voxel, &work->links[first].voxel, sizeof(hx_voxel)) == 0)
            end++;
        patch found = measure_patch(work, work->links + first, end - first);
        if (found.link_count > 0) {
            *HX_APPEND(work->patches, work->patch_count) = found;
            work->places[hx_box_place(&work->reach, found.voxel)] = work->patch_count;
        }
    }
}

/* Whether a box, with the voxels around it, has some of a domain. */
static bool has_domain(const sheet *work, const hx_box *box, int domain)
{
    hx_box rows = hx_box_grown(box, 1);
    size_t length = (size_t)(rows.high[0] - rows.low[0]);
    rows.high[0] = rows.low[0] + 1;
    HX_EACH_VOXEL (start, &rows)
        if (memchr(&work->domains[hx_box_place(&work->labelled, start)], domain, length))
            return true;
    return false;
}

static void find_patches(sheet *work, const hx_scene *scene, const hx_box *box)
{
    hx_box halves[2];
    if (!has_domain(work, box, work->near) || !has_domain(work, box, work->far))
        return;
    if (hx_box_halve(box, BLOCK, halves)) {
        find_patches(work, scene, &halves[0]);
        find_patches(work, scene, &halves[1]);
    } else {
        add_patches(work, scene, box);
    }
}

static inline bool within_reach(const patch *a, const patch *b)
{
    hx_vector gap = hx_vector_add(b->point, -1, a->point);
    const int32_t *from = a->voxel.at, *to = b->voxel.at;
    return (hx_vector_dot(gap, gap) <= longest_edge * longest_edge) & (abs(to[0] - from[0]) <= REACH) &
           (abs(to[1] - from[1]) <= REACH) & (abs(to[2] - from[2]) <= REACH);
}

typedef struct {
    const patch *patches[MOST_NEARBY]; /* in the order of their voxels */
    int count, earlier;                /* so many come before the patch that they surround */
    const patch *nearest[MOST_NEARBY]; /* the same, nearest first, since those cut most sides to nothing */
} neighbourhood;

static void sort_by_distance(const patch *centre, neighbourhood *nearby)
{
    double squares[MOST_NEARBY];
    for (int n = 0; n < nearby->count; n++) {
        hx_vector gap = hx_vector_add(nearby->patches[n]->point, -1, centre->point);
        squares[n] = hx_vector_dot(gap, gap);
    }
    for (int n = 0; n < nearby->count; n++) {
        int rank = 0;
        for (int m = 0; m < nearby->count; m++)
            rank += m < n ? squares[m] <= squares[n] : squares[m] < squares[n];
        nearby->nearest[rank] = nearby->patches[n];
    }
}

static void list_nearby(const sheet *work, const patch *centre, neighbourhood *nearby)
{
    const int32_t *at = centre->voxel.at;
    hx_box around = hx_box_grown(&(hx_box){{at[0], at[1], at[2]}, {at[0] + 1, at[1] + 1, at[2] + 1}}, REACH);
    hx_box rows = hx_box_overlap(&around, &work->reach);
    nearby->count = nearby->earlier = 0;
    int length = rows.high[0] - rows.low[0];
    rows.high[0] = rows.low[0] + 1;
    HX_EACH_VOXEL (start, &rows) {
        const int *places = &work->places[hx_box_place(&work->reach, start)];
        for (int n = 0; n < length; n++) {
            const patch *other = places[n] ? &work->patches[places[n] - 1] : NULL;
            if (other == centre)
                nearby->earlier = nearby->count;
            else if (other && within_reach(centre, other))
                nearby->patches[nearby->count++] = other;
        }
    }
}

/* Narrows -ends[1] <= t <= ends[0] to where slope * t <= bound. The order of such cuts does not matter. */
static inline void clip(double ends[2], double slope, double bound)
{
    double limit = bound / fabs(slope), *end = &ends[slope < 0];
    *end = limit < *end ? limit : *end;
}

/* Keeps within the walls a side that runs through `middle`, which is taken from a voxel's centre. */
static void clip_to_walls(const hx_grid *grid, hx_voxel voxel, hx_vector middle, hx_vector along,
                          double ends[2])
{
    hx_vector centre = hx_voxel_centre(grid, voxel);
    for (int axis = 0; axis < 3; axis++) {
        double below = (centre.at[axis] - grid->origin[axis]) / grid->radius + middle.at[axis];
        clip(ends, -along.at[axis], fmax(below, 0));
        clip(ends, along.at[axis], fmax(grid->extent[axis] / grid->radius - below, 0));
    }
}

/* The weight of the edge from a patch to a nearby one. The two are taken in the order of their voxels, and
 * only patches within reach of both can clip their shared side, so both ends compute the very same number. */
static double edge_weight(const sheet *work, const patch *own, const neighbourhood *nearby, int index)
{
    const patch *other = nearby->patches[index];
    const patch *first = index < nearby->earlier ? other : own,
                *second = index < nearby->earlier ? own : other;
    hx_vector gap = hx_vector_add(second->point, -1, first->point);
    if (hx_vector_dot(first->normal, second->normal) < sharpest_fold)
        return 0;
    hx_vector normal = hx_vector_unit(hx_vector_add(first->normal, 1, second->normal));
    hx_vector along = hx_vector_unit(hx_vector_cross(normal, gap)), across = hx_vector_cross(along, normal);
    double distance = hx_vector_dot(gap, across), cap = most_weight * fmin(first->area, second->area);
    if (distance < 1e-3)
        return cap;
    double ends[2] = {longest_half_side, longest_half_side};
    for (int n = 0; n < nearby->count && ends[0] + ends[1] > 0; n++) {
        const patch *rival = nearby->nearest[n];
        bool counts = (rival != other) & (hx_vector_dot(rival->normal, normal) >= steepest_rival);
        counts &= within_reach(rival, other);
        hx_vector place = hx_vector_add(rival->point, -1, first->point);
        double x = hx_vector_dot(place, across), y = hx_vector_dot(place, along);
        clip(ends, 2 * y, x * (x - distance) + y * y + (counts ? 0 : INFINITY));
    }
    if (!work->grid->periodic && ends[0] + ends[1] > 0)
        clip_to_walls(work->grid, first->voxel, hx_vector_add(first->offset, 0.5, gap), along, ends);
    return fmin((ends[0] + ends[1]) / distance, cap);
}

/* The sums over a site's edges of the weight times the step, and times its outer square. */
typedef struct {
    hx_vector open, moments[3];
} border_sums;

/* A Voronoi cell has half the second moment along any direction in which it is closed. The normals of a
 * closed border add up to nothing, so what they leave points across a wall. Returns 0 in a corner. */
static double voronoi_area(const hx_grid *grid, const patch *own, const border_sums *sums)
{
    int walls = 0;
    for (int axis = 0; axis < 3 && !grid->periodic; axis++)
        walls += own->voxel.at[axis] < REACH || own->voxel.at[axis] >= grid->size[axis] - REACH;
    hx_vector along = hx_vector_cross(own->normal, sums->open);
    bool cut = walls > 0 && hx_vector_length(along) > least_rim;
    double area = 0;
    along = hx_vector_unit(along);
    for (int axis = 0; axis < 3; axis++)
        area += cut ? along.at[axis] * hx_vector_dot(sums->moments[axis], along) / 2
                    : sums->moments[axis].at[axis] / 4;
    return cut && walls > 1 ? 0 : area;
}

/* The weight that an earlier site has found for its edge to a patch. */
static double weight_back(const sheet *work, const hx_sites *sites, const patch *earlier, const patch *own)
{
    const hx_site *site = &sites->sites[earlier->site - 1];
    const int32_t *from = earlier->voxel.at, *to = own->voxel.at;
    for (uint32_t n = site->first_edge; n < site->first_edge + site->edge_count; n++) {
        const int8_t *step = sites->edges[n].step;
        if ((step[0] == to[0] - from[0]) & (step[1] == to[1] - from[1]) & (step[2] == to[2] - from[2]))
            return work->weights[n];
    }
    return 0;
}

static void add_edges(sheet *work, const patch *own, hx_sites *sites, hx_site *site)
{
    neighbourhood nearby;
    list_nearby(work, own, &nearby);
    sort_by_distance(own, &nearby);
    double contact = 0;
    border_sums sums = {0};
    for (int n = 0; n < nearby.count; n++) {
        const patch *other = nearby.patches[n];
        double weight =
            other->site ? weight_back(work, sites, other, own) : edge_weight(work, own, &nearby, n);
        if (weight < least_weight)
            continue;
        work->weights = hx_extend(work->weights, sites->edge_count, sizeof *work->weights);
        work->weights[sites->edge_count] = weight;
        hx_edge *edge = HX_APPEND(sites->edges, sites->edge_count);
        edge->weight = (float)weight;
        for (int axis = 0; axis < 3; axis++)
            edge->step[axis] = (int8_t)(other->voxel.at[axis] - own->voxel.at[axis]);
        contact += weight * other->area;
        hx_vector gap = hx_vector_add(other->point, -1, own->point);
        sums.open = hx_vector_add(sums.open, weight, gap);
        for (int axis = 0; axis < 3; axis++)
            sums.moments[axis] = hx_vector_add(sums.moments[axis], weight * gap.at[axis], gap);
        site->edge_count++;
    }
    double voronoi = voronoi_area(work->grid, own, &sums) * work->grid->radius * work->grid->radius;
    site->voronoi_area = voronoi > least_link * site->area ? (float)voronoi : site->area;
    site->contact = (float)(contact * work->grid->radius * work->grid->radius);
}

static void add_site(sheet *work, patch *own, const uint8_t *regions, hx_sites *sites)
{
    const hx_grid *grid = work->grid;
    hx_site site = {.voxel = own->voxel,
                    .near_region = regions[work->near],
                    .link_count = (uint8_t)own->link_count,
                    .first_edge = sites->edge_count,
                    .first_link = sites->link_count,
                    .area = (float)(own->area * grid->radius * grid->radius)};
    for (int axis = 0; axis < 3; axis++)
        site.offset[axis] = (float)(own->offset.at[axis] * grid->radius);
    for (int n = 0; n < own->link_count; n++) {
        hx_link *link = HX_APPEND(sites->links, sites->link_count);
        memcpy(link->step, grid->stencil[hx_voxel_parity(own->voxel)][own->directions[n]], sizeof link->step);
        link->far_region = regions[work->far];
        link->area = site.area * own->shares[n];
    }
    add_edges(work, own, sites, &site);
    *HX_APPEND(sites->sites, sites->site_count) = site;
    own->site = sites->site_count;
}

static hx_box clipped(const hx_grid *grid, hx_box box)
{
    hx_box whole = hx_grid_box(grid);
    return grid->periodic ? box : hx_box_overlap(&box, &whole);
}

hx_sites hx_sites_find(const hx_space *space, const int sides[2], const hx_box *box)
{
    const hx_grid *grid = &space->grid;
    sheet work = {.grid = grid, .near = sides[0], .far = sides[1]};
    work.reach = clipped(grid, hx_box_grown(box, REACH));
    work.labelled = hx_box_grown(&work.reach, 1);
    hx_box wanted = clipped(grid, *box), around = hx_box_grown(&work.reach, 2);
    hx_scene whole = hx_scene_whole(space->spatial, grid->periodic);
    hx_scene scene = hx_scene_of_voxels(&whole, grid, &around);
    hx_sites sites = {0};
    if (hx_box_voxels(&wanted) == 0 || hx_scene_is_uniform(&scene))
        return sites;
    uint8_t regions[HX_NO_DOMAIN + 1];
    hx_regions_by_domain(space, regions);
    measure_steps(&work);
    work.domains = hx_allocate(hx_box_voxels(&work.labelled), 1);
    work.places = hx_allocate(hx_box_voxels(&work.reach), sizeof *work.places);
    hx_label_domains(&scene, grid, &work.labelled, work.domains);
    work.links = hx_resize(NULL, (size_t)BLOCK * BLOCK * BLOCK * HX_NEIGHBOURS, sizeof *work.links);
    find_patches(&work, &scene, &work.reach);
    if (work.patch_count == 0)
        wanted = (hx_box){0};
    HX_EACH_VOXEL (voxel, &wanted) {
        int place = work.places[hx_box_place(&work.reach, voxel)];
        if (place)
            add_site(&work, &work.patches[place - 1], regions, &sites);
    }
    free(work.domains);
    free(work.places);
    free(work.weights);
    free(work.links);
    free(work.patches);
    return sites;
}

void hx_sites_free(hx_sites *sites)
{
    free(sites->sites);
    free(sites->edges);
    free(sites->links);
    *sites = (hx_sites){0};
}
