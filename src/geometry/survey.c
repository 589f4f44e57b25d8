/* Measures regions. Every sum is of integers, so the result does not depend on how ranks share the work. */
#include "geometry/labels.h"

#include "base/memory.h"
#include "geometry/memo.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

enum { RUN = 16 }; /* voxels whose neighbours are compared at once */

/* Areas are summed in these parts of the squared radius. */
static const double fixed_point = 1 << 20;

enum { VOXELS, AREA, CONTACT, FACE_LINKS, SUMS = FACE_LINKS + HX_FACES };
enum { FASTEST_HOP, LARGEST_LINK, MAXIMA };

typedef struct {
    const hx_space *space;
    uint64_t (*sums)[SUMS];
    uint64_t (*maxima)[MAXIMA];        /* the bits of positive doubles, which keep their order */
    uint8_t regions[HX_NO_DOMAIN + 1]; /* by domain */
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

/* How many neighbours, at these distances in the array, each voxel of a run has in its own domain. */
static inline void count_alike(const uint8_t *restrict run, const ptrdiff_t offsets[HX_NEIGHBOURS],
                               uint8_t *restrict alike)
{
    memset(alike, 0, RUN);
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++)
        for (int n = 0; n < RUN; n++)
            alike[n] = (uint8_t)(alike[n] + (run[n + offsets[direction]] == run[n]));
}

/* A voxel holds a site of each membrane that lies over its domain and has a neighbour on its far side. */
static void count_sites(survey *work, const uint8_t *own, const ptrdiff_t offsets[HX_NEIGHBOURS])
{
    const hx_space *space = work->space;
    for (int n = 0; n < space->region_count; n++) {
        const int *sides = space->spatial->domains[space->regions[n].domain].sides;
        if (!space->regions[n].membrane || sides[0] != *own)
            continue;
        bool linked = false;
        for (int direction = 0; direction < HX_NEIGHBOURS; direction++)
            linked |= own[offsets[direction]] == sides[1];
        work->sums[n][VOXELS] += linked;
    }
}

/* For a voxel next to a surface or a wall. */
static void tally_border(survey *work, hx_voxel voxel, const uint8_t *own,
                         const ptrdiff_t offsets[HX_NEIGHBOURS])
{
    const hx_grid *grid = &work->space->grid;
    if (work->space->for_fields)
        count_sites(work, own, offsets);
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++)
        if (own[offsets[direction]] == HX_BEYOND_WALLS && work->regions[*own] != HX_NOWHERE)
            work->sums[work->regions[*own]]
                      [FACE_LINKS + hx_grid_exit(grid, hx_grid_neighbour(grid, voxel, direction))]++;
}

static void tally_row(survey *work, hx_voxel voxel, const uint8_t *row, int32_t length,
                      const ptrdiff_t offsets[HX_NEIGHBOURS])
{
    uint8_t alike[RUN];
    for (int32_t n = 0, first = voxel.at[0]; n < length;) {
        uint8_t domain = row[n];
        uint64_t voxels = 0, contacts = 0;
        for (; n < length && row[n] == domain; n++, voxels++) {
            if (n % RUN == 0)
                count_alike(row + n, offsets, alike);
            contacts += alike[n % RUN];
            voxel.at[0] = first + n;
            if (alike[n % RUN] < HX_NEIGHBOURS)
                tally_border(work, voxel, row + n, offsets);
        }
        if (work->regions[domain] != HX_NOWHERE) {
            work->sums[work->regions[domain]][VOXELS] += voxels;
            work->sums[work->regions[domain]][CONTACT] += contacts;
        }
    }
}

static void tally_block(survey *work, const hx_box *box)
{
    hx_box around = hx_box_grown(box, 1);
    uint8_t *domains = hx_allocate(hx_box_voxels(&around) + RUN, 1);
    hx_space_label_walls(work->space, &around, domains);
    ptrdiff_t offsets[4][HX_NEIGHBOURS]; /* by parity */
    for (int parity = 0; parity < 4; parity++)
        hx_box_strides(&around, &work->space->grid, parity, offsets[parity]);
    hx_box starts = *box;
    starts.high[0] = starts.low[0] + 1;
    HX_EACH_VOXEL (start, &starts)
        tally_row(work, start, &domains[hx_box_place(&around, start)], box->high[0] - box->low[0],
                  offsets[hx_voxel_parity(start)]);
    free(domains);
    for (int n = 0; n < work->space->region_count && !work->space->for_fields; n++)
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
    hx_regions_by_domain(space, work.regions);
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
    for (int n = 0; n < space->region_count; n++) {
        hx_region *region = &space->regions[n];
        conclude(&space->grid, work.sums[n], work.maxima[n], region);
        if (region->membrane && space->for_fields)
            region->size = space->spatial->domains[region->domain].size;
    }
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
