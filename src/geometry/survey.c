/* Measures regions. Every sum is of integers, so the result does not depend on how ranks share the work. */
#include "geometry/labels.h"

#include "base/memory.h"
#include "geometry/memo.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

enum { RUN = 8 };

/* Areas are summed in these parts of the squared radius. */
static const double fixed_point = 1 << 20;

enum { VOXELS, AREA, CONTACT, FACE_LINKS, SUMS = FACE_LINKS + HX_FACES };
enum { FASTEST_HOP, LARGEST_LINK, MAXIMA };

typedef struct {
    const hx_space *space;
    uint64_t (*sums)[SUMS];
    uint64_t (*maxima)[MAXIMA]; /* the bits of positive doubles, which keep their order */
    int rank, ranks;
    uint64_t blocks; /* met so far; the ranks take them in turn */
} survey;

/* Counts `copies` voxels like this one. The labels, over `box`, reach its neighbours. */
static void tally(survey *work, const hx_box *box, const uint8_t *labels, hx_voxel voxel, uint64_t copies)
{
    const hx_grid *grid = &work->space->grid;
    uint8_t region = labels[hx_box_place(box, voxel)];
    if (region == HX_NOWHERE)
        return;
    uint64_t *sums = work->sums[region];
    sums[VOXELS] += copies;
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
        hx_voxel neighbour = hx_grid_neighbour(grid, voxel, direction);
        if (labels[hx_box_place(box, neighbour)] == region)
            sums[CONTACT] += copies;
        else if (!grid->periodic && hx_grid_exit(grid, neighbour) != HX_NONE)
            sums[FACE_LINKS + hx_grid_exit(grid, neighbour)] += copies;
    }
}

/* For a box in one region, with no change of region along its faces. */
static void tally_plain(survey *work, const hx_box *box)
{
    hx_box kinds = {.high = {4, 4, 4}};
    HX_EACH_VOXEL (kind, &kinds) {
        hx_voxel voxel;
        uint64_t copies = hx_box_representative(box, kind, &voxel);
        if (copies == 0)
            continue;
        uint8_t labels[27];
        const int32_t *at = voxel.at;
        hx_box around = {{at[0] - 1, at[1] - 1, at[2] - 1}, {at[0] + 2, at[1] + 2, at[2] + 2}};
        hx_space_label(work->space, &around, labels);
        tally(work, &around, labels, voxel, copies);
    }
}

/* Cuts `box` where a face of one of the first `count` regions' boxes touches it, last region first. A
 * piece's edges are then plain too, but for their ends, which tally_plain() takes singly. */
static void tally_boxes(survey *work, const hx_box *box, int count)
{
    hx_box around = hx_box_grown(box, 1);
    while (count-- > 0) {
        const hx_box *region = &work->space->regions[count].box;
        hx_box shared = hx_box_overlap(region, &around);
        if (hx_box_voxels(&shared) == 0 && !work->space->grid.periodic)
            continue;
        for (int face = 0; face < HX_FACES; face++) {
            int axis = face / 2;
            int32_t cut = face % 2 ? region->high[axis] : region->low[axis];
            if (cut > box->low[axis] && cut < box->high[axis]) {
                hx_box below = *box, above = *box;
                below.high[axis] = above.low[axis] = cut;
                tally_boxes(work, &below, count + 1);
                tally_boxes(work, &above, count + 1);
                return;
            }
        }
    }
    tally_plain(work, box);
}

static void raise_to(uint64_t *maximum, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    if (bits > *maximum)
        *maximum = bits;
}

static void tally_sites(survey *work, int region, const hx_box *box)
{
    double radius = work->space->grid.radius, scale = fixed_point / (radius * radius);
    hx_sites sites = hx_space_sites(work->space, region, box);
    work->sums[region][VOXELS] += sites.site_count;
    for (uint32_t n = 0; n < sites.site_count; n++) {
        const hx_site *site = &sites.sites[n];
        double weights = 0;
        for (uint32_t edge = 0; edge < site->edge_count; edge++)
            weights += sites.edges[site->first_edge + edge].weight;
        work->sums[region][AREA] += (uint64_t)llround(site->area * scale);
        work->sums[region][CONTACT] += (uint64_t)llround(site->contact * scale);
        raise_to(&work->maxima[region][FASTEST_HOP], weights / site->area);
    }
    for (uint32_t n = 0; n < sites.link_count; n++)
        raise_to(&work->maxima[region][LARGEST_LINK], sites.links[n].area);
    hx_sites_free(&sites);
}

/* Whether `length` voxels in a row and all their neighbours, at these distances in the array, are alike. */
static inline bool is_interior(const uint8_t *row, const ptrdiff_t offsets[HX_NEIGHBOURS], size_t length)
{
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++)
        if (memcmp(row, row + offsets[direction], length) != 0)
            return false;
    return true;
}

static void tally_row(survey *work, const hx_box *box, const uint8_t *labels, hx_voxel voxel, int32_t end)
{
    const hx_grid *grid = &work->space->grid;
    const uint8_t *row = &labels[hx_box_place(box, voxel)];
    ptrdiff_t offsets[HX_NEIGHBOURS];
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++)
        offsets[direction] = &labels[hx_box_place(box, hx_grid_neighbour(grid, voxel, direction))] - row;
    for (int32_t length; voxel.at[0] < end; voxel.at[0] += length, row += length) {
        length = voxel.at[0] + RUN <= end && is_interior(row, offsets, RUN) ? RUN : 1;
        if (*row == HX_NOWHERE)
            continue;
        int alike = 0, nowhere = 0;
        for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
            alike += row[offsets[direction]] == *row;
            nowhere += row[offsets[direction]] == HX_NOWHERE;
        }
        if (nowhere > 0) {
            tally(work, box, labels, voxel, 1);
            continue;
        }
        work->sums[*row][VOXELS] += (uint64_t)length;
        work->sums[*row][CONTACT] += (uint64_t)(length * alike);
    }
}

static void tally_block(survey *work, const hx_box *box)
{
    hx_box around = hx_box_grown(box, 1);
    uint8_t *labels = hx_allocate(hx_box_voxels(&around), 1);
    hx_space_label(work->space, &around, labels);
    hx_box starts = *box;
    starts.high[0] = starts.low[0] + 1;
    HX_EACH_VOXEL (start, &starts)
        tally_row(work, &around, labels, start, box->high[0]);
    free(labels);
    for (int n = 0; n < work->space->region_count; n++)
        if (work->space->regions[n].membrane)
            tally_sites(work, n, box);
}

/* Cuts between the chunks of sites, so that no two ranks work out the same one. */
static bool halve_by_chunks(const hx_box *box, hx_box halves[2])
{
    if (!hx_box_halve(box, HX_SITE_CHUNK, halves))
        return false;
    for (int axis = 0; axis < 3; axis++)
        if (halves[1].low[axis] != box->low[axis])
            halves[0].high[axis] = halves[1].low[axis] =
                (halves[1].low[axis] + HX_SITE_CHUNK - 1) & -HX_SITE_CHUNK;
    return true;
}

static void tally_shapes(survey *work, const hx_scene *outer, const hx_box *box)
{
    hx_box around = hx_box_grown(box, 1), halves[2];
    hx_scene scene = hx_scene_of_voxels(outer, &work->space->grid, &around);
    bool uniform = hx_scene_is_uniform(&scene);
    if (!uniform && halve_by_chunks(box, halves)) {
        tally_shapes(work, &scene, &halves[0]);
        tally_shapes(work, &scene, &halves[1]);
    } else if (work->blocks++ % (uint64_t)work->ranks == (uint64_t)work->rank) {
        (uniform ? tally_plain : tally_block)(work, box);
    }
}

static void conclude(const hx_grid *grid, const uint64_t *sums, const uint64_t *maxima, hx_region *region)
{
    double voxels = (double)sums[VOXELS], area = (double)sums[AREA];
    double whole = region->membrane ? area : HX_NEIGHBOURS * voxels;
    region->voxels = sums[VOXELS];
    region->size = region->membrane ? area / fixed_point * grid->radius * grid->radius
                                    : voxels * hx_grid_voxel_volume(grid);
    region->contact = whole > 0 ? (double)sums[CONTACT] / whole : 0;
    memcpy(&region->fastest_hop, &maxima[FASTEST_HOP], sizeof(double));
    memcpy(&region->largest_link, &maxima[LARGEST_LINK], sizeof(double));
    memcpy(region->face_links, &sums[FACE_LINKS], sizeof region->face_links);
}

static void measure_regions(hx_space *space, const hx_sharing *sharing)
{
    survey work = {
        .space = space, .rank = sharing ? sharing->rank : 0, .ranks = sharing ? sharing->ranks : 1};
    work.sums = hx_allocate((size_t)space->region_count, sizeof *work.sums);
    work.maxima = hx_allocate((size_t)space->region_count, sizeof *work.maxima);
    hx_box whole = hx_grid_box(&space->grid);
    if (space->spatial) {
        hx_scene scene = hx_scene_whole(space->spatial, space->grid.periodic);
        tally_shapes(&work, &scene, &whole);
        if (sharing && work.ranks > 1) {
            sharing->sum(sharing->context, work.sums[0], space->region_count * SUMS);
            sharing->maximum(sharing->context, work.maxima[0], space->region_count * MAXIMA);
        }
    } else {
        tally_boxes(&work, &whole, space->region_count);
    }
    for (int n = 0; n < space->region_count; n++)
        conclude(&space->grid, work.sums[n], work.maxima[n], &space->regions[n]);
    free(work.sums);
    free(work.maxima);
}

/* Ranks that share the work do not use the memo, since one might find there what another does not. */
void hx_space_survey(hx_space *space, const hx_sharing *sharing)
{
    if (!space->spatial || (sharing && sharing->ranks > 1)) {
        measure_regions(space, sharing);
        return;
    }
    hx_memo_key key = hx_space_key(space, HX_MEMO_SURVEY);
    hx_memo_bytes kept = hx_memo_find(space->spatial->memo, hx_key_bytes(&key));
    hx_memo_bytes regions = {space->regions, (size_t)space->region_count * sizeof *space->regions};
    if (kept.bytes) {
        memcpy(space->regions, kept.bytes, regions.length);
        return;
    }
    measure_regions(space, NULL);
    hx_memo_keep(space->spatial->memo, hx_key_bytes(&key), &regions, 1);
}
