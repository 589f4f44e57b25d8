/* The lattice of a model without shapes: a box, with a smaller box in its corner for each further
 * compartment. */
#include "plan/stock.h"

#include "base/memory.h"
#include "model/spatial.h"

#include <math.h>
#include <stdlib.h>

#define FEWEST_IN_REGION 216.0
/* Relative sizes are kept up to this many voxels, or this many times those that the molecules need. */
#define ROOMY 1.6e7
#define SPARE 4
#define MOST_ON_AXIS 1048576

typedef struct {
    int compartment;
    double share;  /* of the model's volume */
    double needed; /* voxels, to be dilute */
    double voxels;
} room;

bool hx_draft_check_sides(hx_draft *draft, const double extent[3], double radius)
{
    double longest = fmax(extent[0], fmax(extent[1], extent[2]));
    double voxels = extent[0] * extent[1] * extent[2] / hx_voxel_volume(radius);
    if (longest / radius <= MOST_ON_AXIS && voxels <= 1e15)
        return true;
    return hx_fail(draft->error, HX_REFUSED,
                   "a radius of %.3g nm makes a lattice of %.3g voxels, %.3g um long, which is beyond the "
                   "limit; raise --radius or lower --volume",
                   radius * 1e9, voxels, longest * 1e6);
}

static int larger_first(const void *a, const void *b)
{
    const room *x = a, *y = b;
    return x->voxels != y->voxels ? (x->voxels < y->voxels) - (x->voxels > y->voxels)
                                  : x->compartment - y->compartment;
}

/* One room for each compartment with molecules; one for them all in a model whose geometry is a box. */
static room *list_rooms(const hx_draft *draft, int *count)
{
    const hx_model *model = draft->model;
    room *rooms = hx_allocate((size_t)model->compartment_count + 1, sizeof *rooms);
    int *places = draft->plan->compartment_regions;
    double volume = 0;
    *count = 0;
    for (int s = 0; s < model->species_count; s++) {
        int compartment = model->species[s].compartment;
        if (!hx_draft_places(draft, s))
            continue;
        if (places[compartment] == HX_NONE && (*count == 0 || !model->spatial)) {
            rooms[(*count)++] = (room){compartment, .share = hx_draft_stated_volume(draft, compartment)};
            volume += rooms[*count - 1].share;
        }
        if (places[compartment] == HX_NONE)
            places[compartment] = *count - 1;
    }
    if (*count == 0)
        rooms[(*count)++].compartment = HX_NONE;
    for (int n = 0; n < *count; n++) {
        rooms[n].share = volume > 0 ? rooms[n].share / volume : 1.0 / *count;
        double molecules = hx_stock_in(draft, places, n) * draft->plan->molecules_per_amount;
        rooms[n].needed = fmax(molecules / HX_DILUTE, FEWEST_IN_REGION);
    }
    return rooms;
}

static double voxels_wanted(const room *rooms, int count)
{
    double needed = 0, in_proportion = HX_FEWEST_VOXELS, extra = 0;
    for (int n = 0; n < count; n++) {
        needed += rooms[n].needed;
        if (rooms[n].share > 0)
            in_proportion = fmax(in_proportion, rooms[n].needed / rooms[n].share);
        else
            extra += rooms[n].needed;
    }
    return in_proportion <= fmax(ROOMY, SPARE * needed) ? in_proportion + extra : SPARE * needed;
}

static void box_extent(const hx_draft *draft, double volume, double extent[3])
{
    const hx_spatial *spatial = draft->model->spatial;
    for (int axis = 0; axis < 3; axis++)
        extent[axis] = spatial ? spatial->high[axis] - spatial->low[axis] : 1;
    double factor = cbrt(volume / (extent[0] * extent[1] * extent[2]));
    for (int axis = 0; axis < 3; axis++)
        extent[axis] *= factor;
}

/* Even sides near the box's, with the volume as nearly as they can give it. */
static void fit_sides(hx_lattice_kind kind, const double extent[3], double radius, int32_t size[3])
{
    double pitch[3], exact[3], least = INFINITY;
    hx_lattice_pitch(kind, pitch);
    for (int axis = 0; axis < 3; axis++)
        exact[axis] = extent[axis] / (pitch[axis] * radius);
    for (int choice = 0; choice < 8; choice++) {
        double sides[3], volume_error = 0, shape_error = 0;
        for (int axis = 0; axis < 3; axis++) {
            sides[axis] = fmax(2, 2 * (floor(exact[axis] / 2) + (choice >> axis & 1)));
            volume_error += log(sides[axis] / exact[axis]);
            shape_error += fabs(log(sides[axis] / exact[axis]));
        }
        double error = fabs(volume_error) + 0.3 * shape_error;
        for (int axis = 0; axis < 3 && error < least; axis++)
            size[axis] = (int32_t)sides[axis];
        least = fmin(least, error);
    }
}

static bool make_grid(hx_draft *draft, double wanted)
{
    const hx_settings *settings = draft->settings;
    hx_lattice_kind kind = settings->lattice ? settings->lattice : HX_LATTICE_HCP;
    int32_t size[3] = {settings->size[0], settings->size[1], settings->size[2]};
    double radius = settings->radius, extent[3];
    if (size[0] % 2 || size[1] % 2 || size[2] % 2)
        return hx_fail(draft->error, HX_USAGE, "the sides of --size must be even");
    if (size[0]) {
        if (!hx_draft_check_sides(draft, (double[]){size[0] * 1.4, size[1] * 1.4, size[2] * 1.4}, 1))
            return false;
    } else {
        double volume = draft->volume ? draft->volume : wanted * hx_voxel_volume(radius);
        double first_radius = radius ? radius : cbrt(volume / wanted / hx_voxel_volume(1));
        box_extent(draft, volume, extent);
        if (!radius)
            first_radius = fmin(first_radius, fmin(extent[0], fmin(extent[1], extent[2])) / 8);
        if (!hx_draft_check_sides(draft, extent, first_radius))
            return false;
        fit_sides(kind, extent, first_radius, size);
    }
    if (!radius)
        radius = cbrt(draft->volume / ((double)size[0] * size[1] * size[2] * hx_voxel_volume(1)));
    if (!settings->radius && !settings->size[0])
        hx_notes_add(
            draft->notes,
            "the voxel radius is %.3g nm, the coarsest that keeps the lattice dilute (--radius sets it)",
            radius * 1e9);
    hx_grid *grid = &draft->plan->space.grid;
    *grid = hx_grid_make(kind, settings->boundary == HX_BOUNDARY_PERIODIC, size, radius);
    for (int axis = 0; axis < 3 && draft->model->spatial; axis++)
        grid->origin[axis] = draft->model->spatial->low[axis];
    return true;
}

/* A room that its share would leave too small gets what it needs, at the others' expense. */
static void share_out(const hx_draft *draft, room *rooms, int count, double voxels)
{
    double needed = 0, total = 0;
    for (int n = 0; n < count; n++)
        needed += rooms[n].needed;
    /* On a lattice that the user chose, a room need only be less than a third full. */
    double thrift = voxels >= 0.8 * needed && !draft->settings->radius && !draft->settings->size[0]
                        ? 0.8
                        : fmin(3 * HX_DILUTE, voxels / needed);
    for (room *one = rooms; one < rooms + count; one++) {
        one->voxels = fmax(one->share * voxels, fmax(thrift * one->needed, FEWEST_IN_REGION / 4));
        total += one->voxels;
        if (count > 1 && one->voxels > 1.2 * one->share * voxels)
            hx_notes_add(draft->notes, "compartment '%s' %s, and gets a region that holds its molecules",
                         draft->model->symbols[draft->model->compartments[one->compartment].symbol].id,
                         one->share > 0 ? "is too small to be drawn in proportion" : "has no volume");
    }
    for (int n = 0; n < count; n++)
        rooms[n].voxels *= voxels / total;
    qsort(rooms, (size_t)count, sizeof *rooms, larger_first);
}

/* A box of about `voxels` in the corner of another: cut from its longest side if it is to be most of it. */
static hx_box corner_box(const hx_box *outer, double voxels)
{
    double all = (double)hx_box_voxels(outer), sides[3], least = INFINITY;
    int longest = outer->high[1] > outer->high[0];
    longest = outer->high[2] > outer->high[longest] ? 2 : longest;
    for (int axis = 0; axis < 3; axis++)
        sides[axis] = outer->high[axis] * (voxels < all / 4  ? cbrt(voxels / all)
                                           : axis == longest ? voxels / all
                                                             : 1);
    hx_box best = {0};
    for (int choice = 0; choice < 125; choice++) {
        hx_box box = {0};
        double error = 0;
        for (int axis = 0, digits = choice; axis < 3; axis++, digits /= 5) {
            box.high[axis] = (int32_t)fmin(fmax(round(sides[axis]) + digits % 5 - 2, 2), outer->high[axis]);
            /* A sliver beside the box would hardly be joined to the rest of its region. */
            bool sliver = sides[axis] == outer->high[axis] && box.high[axis] != outer->high[axis];
            error += 0.002 * fabs(box.high[axis] - sides[axis]) + (sliver ? 0.005 : 0);
        }
        error += fabs((double)hx_box_voxels(&box) - voxels) / fmin(voxels, all - voxels);
        if (error < least && hx_box_voxels(&box) < hx_box_voxels(outer)) {
            least = error;
            best = box;
        }
    }
    return best;
}

static void make_regions(hx_draft *draft, const room *rooms, int count)
{
    hx_space *space = &draft->plan->space;
    space->regions = hx_allocate((size_t)count, sizeof *space->regions);
    space->region_count = count;
    hx_box box = hx_grid_box(&space->grid);
    double left = (double)hx_box_voxels(&box);
    for (int n = 0; n < count; n++) {
        space->regions[n] = (hx_region){.domain = HX_NONE, .box = box};
        if (rooms[n].compartment != HX_NONE)
            draft->plan->compartment_regions[rooms[n].compartment] = n;
        if (n + 1 < count)
            box = corner_box(&box, (double)hx_box_voxels(&box) * (1 - rooms[n].voxels / left));
        left -= rooms[n].voxels;
    }
}

bool hx_draft_boxes(hx_draft *draft)
{
    int count;
    room *rooms = list_rooms(draft, &count);
    bool made = count < HX_NOWHERE
                    ? make_grid(draft, voxels_wanted(rooms, count))
                    : hx_fail(draft->error, HX_REFUSED,
                              "%d compartments hold molecules, and the lattice has room for %d; "
                              "use --solver ssa or ode",
                              count, HX_NOWHERE - 1);
    if (made) {
        hx_box whole = hx_grid_box(&draft->plan->space.grid);
        share_out(draft, rooms, count, (double)hx_box_voxels(&whole));
        make_regions(draft, rooms, count);
    }
    free(rooms);
    return made;
}
