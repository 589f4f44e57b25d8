/* Labels voxels. A block that lies in one domain is filled at once, so only the voxels near a surface
 * are tested one by one. */
#include "geometry/labels.h"

#include <string.h>

enum { SMALLEST_BLOCK = 6 };

int hx_grid_exit(const hx_grid *grid, hx_voxel voxel)
{
    for (int axis = 0; axis < 3; axis++)
        if (voxel.at[axis] < 0 || voxel.at[axis] >= grid->size[axis])
            return 2 * axis + (voxel.at[axis] > 0);
    return HX_NONE;
}

void hx_box_strides(const hx_box *box, const hx_grid *grid, int parity, ptrdiff_t strides[HX_NEIGHBOURS])
{
    hx_voxel voxel = {{0, parity & 1, parity >> 1}};
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++)
        strides[direction] = (ptrdiff_t)(hx_box_place(box, hx_grid_neighbour(grid, voxel, direction)) -
                                         hx_box_place(box, voxel));
}

bool hx_box_halve(const hx_box *box, int32_t most, hx_box halves[2])
{
    int longest = 2;
    for (int axis = 1; axis >= 0; axis--)
        if (box->high[axis] - box->low[axis] > box->high[longest] - box->low[longest])
            longest = axis;
    int32_t length = box->high[longest] - box->low[longest];
    halves[0] = halves[1] = *box;
    halves[0].high[longest] = halves[1].low[longest] = box->low[longest] + length / 2;
    return length > most;
}

uint64_t hx_box_representative(const hx_box *box, hx_voxel kind, hx_voxel *voxel)
{
    uint64_t copies = 1;
    for (int axis = 0; axis < 3; axis++) {
        int32_t length = box->high[axis] - box->low[axis], n = kind.at[axis];
        voxel->at[axis] = n < 3 ? box->low[axis] + n : box->high[axis] - 1;
        copies *= (uint64_t)(n == 0 ? 1 : n == 3 ? length > 1 : (length - n) / 2);
    }
    return copies;
}

static int32_t wrapped(int32_t index, int32_t size)
{
    return index >= 0 && index < size ? index : (index % size + size) % size;
}

hx_vector hx_voxel_centre(const hx_grid *grid, hx_voxel voxel)
{
    for (int axis = 0; axis < 3 && grid->periodic; axis++)
        voxel.at[axis] = wrapped(voxel.at[axis], grid->size[axis]);
    hx_vector centre;
    hx_grid_position(grid, voxel, centre.at);
    return centre;
}

double hx_grid_voxel_volume(const hx_grid *grid)
{
    double volume = 1;
    for (int axis = 0; axis < 3; axis++)
        volume *= grid->extent[axis] / grid->size[axis];
    return volume;
}

hx_scene hx_scene_of_voxels(const hx_scene *scene, const hx_grid *grid, const hx_box *box)
{
    /* Centres lie at least a quarter of the pitch inside the span of their indices. */
    hx_bounds bounds;
    for (int axis = 0; axis < 3; axis++) {
        double pitch = grid->extent[axis] / grid->size[axis];
        bounds.low.at[axis] = grid->origin[axis] + (box->low[axis] + 0.2) * pitch;
        bounds.high.at[axis] = grid->origin[axis] + (box->high[axis] - 0.2) * pitch;
    }
    return hx_scene_within(scene, bounds);
}

/* An array over a box, and what to write in it for each domain (NULL for the domain itself). */
typedef struct {
    const hx_grid *grid;
    const hx_box *box;
    const uint8_t *by_domain;
    uint8_t *labels;
} canvas;

static void fill(const canvas *target, const hx_box *part, uint8_t label)
{
    if (hx_box_voxels(part) == 0)
        return;
    hx_box rows = *part;
    rows.high[0] = rows.low[0] + 1;
    HX_EACH_VOXEL (start, &rows)
        memset(&target->labels[hx_box_place(target->box, start)], label,
               (size_t)(part->high[0] - part->low[0]));
}

static uint8_t label_of(const canvas *target, int domain)
{
    return target->by_domain ? target->by_domain[domain] : (uint8_t)domain;
}

/* Labels voxel by voxel. A coordinate depends only on its own index and on the parity of the row. */
static void paint_voxels(const canvas *target, const hx_scene *scene, const hx_box *part)
{
    double along[2][SMALLEST_BLOCK];
    for (int32_t odd = 0; odd < 2; odd++)
        for (int32_t i = part->low[0]; i < part->high[0]; i++)
            along[odd][i - part->low[0]] = hx_voxel_centre(target->grid, (hx_voxel){{i, odd, 0}}).at[0];
    hx_points points = {.count = 0};
    uint8_t *labels[HX_POINT_LANES];
    uint64_t left = hx_box_voxels(part);
    hx_box rows = *part;
    rows.high[0] = rows.low[0] + 1;
    HX_EACH_VOXEL (start, &rows) {
        hx_vector centre = hx_voxel_centre(target->grid, start);
        uint8_t *row = &target->labels[hx_box_place(target->box, start)];
        for (int32_t n = 0; n < part->high[0] - part->low[0]; n++) {
            centre.at[0] = along[(start.at[1] + start.at[2]) & 1][n];
            labels[points.count] = row + n;
            hx_points_set(&points, points.count++, centre);
            if (--left > 0 && points.count < HX_POINT_LANES)
                continue;
            int domains[HX_POINT_LANES];
            hx_scene_domains(scene, &points, domains);
            for (; points.count > 0; points.count--)
                *labels[points.count - 1] = label_of(target, domains[points.count - 1]);
        }
    }
}

static void paint(const canvas *target, const hx_scene *around, const hx_box *part)
{
    hx_scene scene = hx_scene_of_voxels(around, target->grid, part);
    hx_box halves[2];
    if (hx_scene_is_uniform(&scene)) {
        fill(target, part, label_of(target, scene.background));
    } else if (hx_box_halve(part, SMALLEST_BLOCK, halves)) {
        paint(target, &scene, &halves[0]);
        paint(target, &scene, &halves[1]);
    } else {
        paint_voxels(target, &scene, part);
    }
}

void hx_label_domains(const hx_scene *scene, const hx_grid *grid, const hx_box *box, uint8_t *domains)
{
    paint(&(canvas){grid, box, NULL, domains}, scene, box);
}

void hx_regions_by_domain(const hx_space *space, uint8_t regions[HX_NO_DOMAIN + 1])
{
    memset(regions, HX_NOWHERE, HX_NO_DOMAIN + 1);
    for (int n = 0; n < space->region_count; n++)
        if (!space->regions[n].membrane && space->regions[n].domain != HX_NONE)
            regions[space->regions[n].domain] = (uint8_t)n;
}

/* Labels a box that lies within the grid; `target` may be shifted, to stand for an image of it. */
static void label_inside(const hx_space *space, const canvas *target, const hx_box *part)
{
    if (space->spatial) {
        hx_scene scene = hx_scene_whole(space->spatial, false);
        paint(target, &scene, part);
        return;
    }
    for (int n = 0; n < space->region_count; n++) {
        hx_box own = hx_box_overlap(&space->regions[n].box, part);
        fill(target, &own, (uint8_t)n);
    }
}

hx_box hx_grid_images(const hx_grid *grid, const hx_box *box)
{
    hx_box images = {.high = {1, 1, 1}};
    for (int axis = 0; axis < 3 && grid->periodic; axis++) {
        int32_t size = grid->size[axis], last = box->high[axis] - 1;
        images.low[axis] = (box->low[axis] - wrapped(box->low[axis], size)) / size;
        images.high[axis] = (last - wrapped(last, size)) / size + 1;
    }
    return images;
}

static void label_images(const hx_space *space, const hx_box *box, const uint8_t *by_domain, uint8_t beyond,
                         uint8_t *labels)
{
    const hx_grid *grid = &space->grid;
    hx_box whole = hx_grid_box(grid), images = hx_grid_images(grid, box);
    memset(labels, beyond, hx_box_voxels(box));
    HX_EACH_VOXEL (image, &images) {
        hx_box shifted = *box;
        for (int axis = 0; axis < 3; axis++) {
            shifted.low[axis] -= image.at[axis] * grid->size[axis];
            shifted.high[axis] -= image.at[axis] * grid->size[axis];
        }
        hx_box part = hx_box_overlap(&shifted, &whole);
        if (hx_box_voxels(&part) > 0)
            label_inside(space, &(canvas){grid, &shifted, by_domain, labels}, &part);
    }
}

void hx_space_label(const hx_space *space, const hx_box *box, uint8_t *labels)
{
    uint8_t regions[HX_NO_DOMAIN + 1];
    hx_regions_by_domain(space, regions);
    label_images(space, box, regions, HX_NOWHERE, labels);
}

void hx_space_label_domains(const hx_space *space, const hx_box *box, uint8_t *domains)
{
    label_images(space, box, NULL, HX_NO_DOMAIN, domains);
}

void hx_space_label_walls(const hx_space *space, const hx_box *box, uint8_t *domains)
{
    label_images(space, box, NULL, HX_BEYOND_WALLS, domains);
}
