#include "geometry/rois.h"

#include "base/memory.h"
#include "geometry/labels.h"
#include "model/formula.h"
#include "model/interval.h"
#include "model/spatial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_BINS = 50, BLOCK = 32 };

/* The sizes of bins are sampled where they have more voxels than this on average, from about as many. */
static const double SAMPLES_A_BIN = 1e5;
/* Sizes are summed as whole numbers, so that the order does not matter: so many to a voxel, or to a squared
 * voxel radius of membrane. */
static const uint64_t UNITS = 1 << 16;

/* A box that is cubic but for the rounding to whole voxels counts as longest along x. */
static hx_along longest_axis(const hx_grid *grid, int dimensions, bool exact)
{
    int longest = 0;
    for (int axis = 1; axis < dimensions; axis++)
        if (grid->extent[axis] > grid->extent[longest] + (exact ? 1e-6 : 6) * grid->radius)
            longest = axis;
    return (hx_along)(HX_ALONG_X + longest);
}

int hx_view_bins(const hx_view *view)
{
    return view->bins ? view->bins : DEFAULT_BINS;
}

hx_grid hx_users_grid(const hx_space *space, const hx_spatial *spatial)
{
    if (!spatial || space->spatial)
        return space->grid;
    hx_grid grid = space->grid;
    double ratio = 1;
    for (int axis = 0; axis < 3; axis++) {
        grid.origin[axis] = spatial->low[axis];
        grid.extent[axis] = spatial->high[axis] - spatial->low[axis];
        ratio *= grid.extent[axis] / space->grid.extent[axis];
    }
    return fabs(ratio - 1) < 0.1 ? grid : space->grid;
}

hx_rois hx_rois_make(const hx_space *space, const hx_spatial *spatial, const hx_view *view, bool with_profile)
{
    hx_rois rois = {.grid = hx_users_grid(space, spatial),
                    .conditions = hx_allocate((size_t)view->region_count, sizeof(hx_expr *)),
                    .named = view->region_count,
                    .bins = with_profile ? hx_view_bins(view) : 0,
                    .dimensions = spatial ? spatial->dimensions : 3};
    const hx_grid *grid = &rois.grid;
    hx_error impossible;
    for (int n = 0; n < rois.named; n++)
        rois.conditions[n] = hx_formula_compile(view->regions[n].formula, &impossible);
    rois.along = view->along ? view->along : longest_axis(grid, rois.dimensions, spatial);
    double diagonal = 0;
    for (int axis = 0; axis < rois.dimensions; axis++) {
        rois.middle[axis] = grid->origin[axis] + grid->extent[axis] / 2;
        diagonal += grid->extent[axis] * grid->extent[axis];
    }
    bool radial = rois.along == HX_ALONG_R;
    rois.start = radial ? 0 : grid->origin[rois.along - HX_ALONG_X];
    rois.width = (radial ? sqrt(diagonal) / 2 : grid->extent[rois.along - HX_ALONG_X]) / hx_view_bins(view);
    return rois;
}

void hx_rois_free(hx_rois *rois)
{
    for (int n = 0; n < rois->named; n++)
        hx_expr_free(rois->conditions[n]);
    free(rois->conditions);
    *rois = (hx_rois){0};
}

double hx_rois_bin_middle(const hx_rois *rois, int bin)
{
    /* Rounding to a femtometre keeps round positions round. */
    return round((rois->start + (bin + 0.5) * rois->width) * 1e15) / 1e9 + 0.0;
}

bool hx_rois_holds(const hx_rois *rois, int named, const double position[3])
{
    const double values[HX_FIRST_SYMBOL] = {0, position[0], position[1], position[2]};
    return hx_expr_evaluate(rois->conditions[named], values) != 0;
}

static int bin_at(const hx_rois *rois, const double position[3])
{
    double square = 0;
    for (int axis = 0; rois->along == HX_ALONG_R && axis < rois->dimensions; axis++)
        square += (position[axis] - rois->middle[axis]) * (position[axis] - rois->middle[axis]);
    double along = rois->along == HX_ALONG_R ? sqrt(square) : position[rois->along - HX_ALONG_X];
    double bin = (along - rois->start) / rois->width;
    return bin < 1 ? 0 : bin >= rois->bins ? rois->bins - 1 : (int)bin;
}

/* A number from 0 to 1 that is fixed for a voxel, and spread very evenly over the voxels of any plane. The
 * multipliers are 2^64 times the fractions of the square roots of 2, 3 and 5. */
static double scatter(hx_voxel voxel, int axis)
{
    static const uint64_t multipliers[] = {0x6a09e667f3bcc908, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b};
    uint64_t sum = UINT64_C(1) << 63;
    for (int n = 0; n < 3; n++)
        sum += multipliers[(n + axis) % 3] * (uint64_t)(voxel.at[n] * (n == axis ? 1 : 1 + 2 * axis));
    return (double)(int64_t)(sum >> 11) * 0x1p-53;
}

/* A coordinate of a point within the plane of voxels that holds this one. Binning the centres would give
 * stripes, since neighbouring bins hold different numbers of planes. */
static double scattered(const hx_grid *grid, hx_voxel voxel, int axis)
{
    const int32_t *at = voxel.at;
    double within = axis == 0 ? (((at[1] + at[2]) & 1) + scatter(voxel, 0)) / 2 : scatter(voxel, axis);
    return grid->origin[axis] + (at[axis] + within) * grid->extent[axis] / grid->size[axis];
}

static int voxel_bin(const hx_rois *rois, hx_voxel voxel)
{
    const hx_grid *grid = &rois->grid;
    double position[3] = {0};
    for (int axis = 0; axis < 3; axis++)
        if (rois->along == HX_ALONG_R || axis == (int)rois->along - HX_ALONG_X)
            position[axis] = scattered(grid, voxel, axis);
    return bin_at(rois, position);
}

/* A site is scattered only along its surface, to which its offset is normal. */
static int site_bin(const hx_rois *rois, hx_voxel voxel, const hx_site *site)
{
    const hx_grid *grid = &rois->grid;
    double position[3], shift[3], along_normal = 0, square = 0;
    hx_grid_position(grid, voxel, position);
    for (int axis = 0; axis < 3; axis++) {
        shift[axis] = scattered(grid, voxel, axis) - position[axis];
        along_normal += shift[axis] * site->offset[axis];
        square += (double)site->offset[axis] * site->offset[axis];
    }
    for (int axis = 0; axis < 3; axis++)
        position[axis] += shift[axis] + site->offset[axis] * (1 - (square > 0 ? along_normal / square : 0));
    return bin_at(rois, position);
}

int hx_rois_bin(const hx_rois *rois, hx_voxel voxel, const hx_site *site)
{
    return site ? site_bin(rois, voxel, site) : voxel_bin(rois, voxel);
}

void hx_rois_add(const hx_rois *rois, hx_voxel voxel, const hx_site *site, uint64_t weight, uint64_t *sums)
{
    const hx_grid *grid = &rois->grid;
    if (rois->bins)
        sums[rois->named + hx_rois_bin(rois, voxel, site)] += weight;
    if (!rois->named)
        return;
    double position[3];
    hx_grid_position(grid, voxel, position);
    for (int axis = 0; site && axis < 3; axis++)
        position[axis] += site->offset[axis];
    for (int n = 0; n < rois->named; n++)
        sums[n] += hx_rois_holds(rois, n, position) ? weight : 0;
}

/* ---- The sizes of the ROIs ---- */

typedef struct {
    const hx_rois *rois;
    const hx_space *space;
    int rank, ranks;
    uint64_t blocks; /* met so far */
    uint64_t *sums;  /* by region, then one row for the voxels in none; by ROI, then one column for all */
    uint8_t *labels; /* of the present block */
    uint64_t stride; /* between the voxels that sample a uniform block */
} survey;

static uint64_t *row_of(const survey *work, int region)
{
    size_t row = (size_t)(region == HX_NOWHERE ? work->space->region_count : region);
    return work->sums + row * ((size_t)hx_rois_count(work->rois) + 1);
}

/* Adds a block's voxels to one column: those in named region `column`, or all of them if `all`. */
static void add_voxels(const survey *work, const hx_box *box, bool uniform, int column, bool all)
{
    if (all && uniform) {
        row_of(work, work->labels[0])[column] += UNITS * hx_box_voxels(box);
        return;
    }
    const uint8_t *label = work->labels;
    HX_EACH_VOXEL (voxel, box) {
        double position[3];
        if (!all)
            hx_grid_position(&work->rois->grid, voxel, position);
        row_of(work, *label++)[column] += all || hx_rois_holds(work->rois, column, position) ? UNITS : 0;
    }
}

static void survey_named(const survey *work, const hx_box *box, bool uniform)
{
    const hx_grid *grid = &work->rois->grid;
    hx_interval slots[HX_FIRST_SYMBOL] = {{0}};
    for (int axis = 0; axis < 3; axis++) {
        double pitch = grid->extent[axis] / grid->size[axis];
        slots[HX_SLOT_X + axis] = (hx_interval){grid->origin[axis] + box->low[axis] * pitch,
                                                grid->origin[axis] + box->high[axis] * pitch};
    }
    for (int n = 0; n < work->rois->named; n++) {
        hx_interval value =
            hx_interval_of(hx_expr_root(work->rois->conditions[n]), slots, HX_INTERVAL_GUARANTEED);
        if (!hx_interval_is_zero(value))
            add_voxels(work, box, uniform, n, !hx_interval_holds_zero(value));
    }
}

/* The innermost and outermost shells are too small to be sampled. */
static bool has_small_shells(const survey *work, const hx_box *box)
{
    const hx_rois *rois = work->rois;
    hx_voxel middle;
    for (int axis = 0; axis < 3; axis++)
        middle.at[axis] = (box->low[axis] + box->high[axis]) / 2;
    double margin = 2 * BLOCK * work->rois->grid.radius / rois->width + rois->bins / 32.0;
    int bin = voxel_bin(rois, middle);
    return rois->along == HX_ALONG_R && (bin < margin || rois->bins - 1 - bin < margin);
}

static void survey_bins(const survey *work, const hx_box *box, bool uniform)
{
    uint64_t voxels = hx_box_voxels(box);
    uint64_t stride = uniform && !has_small_shells(work, box) ? work->stride : 1;
    uint64_t samples = (voxels + stride - 1) / stride, weight = UNITS * voxels / samples;
    uint32_t row = (uint32_t)(box->high[0] - box->low[0]), rows = (uint32_t)(box->high[1] - box->low[1]);
    /* Samples step through the block by a prime, each block from a start of its own. */
    uint64_t step = stride == 1 ? 1 : 1000003 % voxels, at = stride == 1 ? 0 : work->blocks * 7919 % voxels;
    for (uint64_t n = 0; n < samples; n++, at += step - (at + step >= voxels ? voxels : 0)) {
        uint32_t index = (uint32_t)at;
        hx_voxel voxel = {{box->low[0] + (int32_t)(index % row), box->low[1] + (int32_t)(index / row % rows),
                           box->low[2] + (int32_t)(index / row / rows)}};
        row_of(work, work->labels[at])[work->rois->named + voxel_bin(work->rois, voxel)] += weight;
    }
}

static void survey_membrane(const survey *work, int region, const hx_box *box)
{
    const hx_grid *grid = &work->rois->grid;
    hx_sites sites = hx_space_sites(work->space, region, box);
    uint64_t *sums = row_of(work, region);
    for (uint32_t n = 0; n < sites.site_count; n++) {
        const hx_site *site = &sites.sites[n];
        uint64_t area = (uint64_t)ceil(site->area / (grid->radius * grid->radius) * (double)UNITS);
        hx_rois_add(work->rois, site->voxel, site, area, sums);
        sums[hx_rois_count(work->rois)] += area;
    }
    hx_sites_free(&sites);
}

static void survey_box(survey *work, const hx_box *box)
{
    hx_box halves[2];
    if (hx_box_halve(box, BLOCK, halves)) {
        survey_box(work, &halves[0]);
        survey_box(work, &halves[1]);
        return;
    }
    if (work->blocks++ % (uint64_t)work->ranks != (uint64_t)work->rank)
        return;
    hx_space_label(work->space, box, work->labels);
    bool uniform = memcmp(work->labels, work->labels + 1, hx_box_voxels(box) - 1) == 0;
    add_voxels(work, box, uniform, hx_rois_count(work->rois), true);
    survey_named(work, box, uniform);
    if (work->rois->bins)
        survey_bins(work, box, uniform);
    for (int region = 0; region < work->space->region_count; region++)
        if (work->space->regions[region].membrane)
            survey_membrane(work, region, box);
}

double *hx_rois_survey(const hx_rois *rois, const hx_space *space, const hx_sharing *sharing)
{
    size_t count = (size_t)hx_rois_count(rois), rows = (size_t)space->region_count + 1;
    hx_box whole = hx_grid_box(&space->grid);
    survey work = {.rois = rois,
                   .space = space,
                   .rank = sharing->rank,
                   .ranks = sharing->ranks,
                   .sums = hx_allocate(rows * (count + 1), sizeof(uint64_t)),
                   .labels = hx_allocate((size_t)BLOCK * BLOCK * BLOCK, 1),
                   .stride = (uint64_t)ceil((double)hx_box_voxels(&whole) / SAMPLES_A_BIN /
                                            fmax(rois->bins, DEFAULT_BINS))};
    survey_box(&work, &whole);
    sharing->sum(sharing->context, work.sums, (int)(rows * (count + 1)));
    for (int region = 0; region < space->region_count; region++)
        for (size_t n = 0; n <= count && !space->regions[region].membrane; n++)
            row_of(&work, HX_NOWHERE)[n] += row_of(&work, region)[n];
    double *shares = hx_allocate(rows * count, sizeof *shares);
    for (size_t row = 0; row < rows; row++) {
        const uint64_t *sums = work.sums + row * (count + 1);
        for (size_t n = 0; n < count && sums[count]; n++)
            shares[row * count + n] = (double)sums[n] / (double)sums[count];
    }
    free(work.sums);
    free(work.labels);
    return shares;
}
