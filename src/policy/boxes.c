#include "policy/boxes.h"

#include "base/memory.h"
#include "model/spatial.h"
#include "policy/abundances.h"
#include "policy/shapes.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int compartment;
    double fraction; /* of the model's volume */
    double needed;   /* voxels, to be dilute */
    double voxels;
} share;

static int larger_first(const void *a, const void *b)
{
    const share *x = a, *y = b;
    return x->voxels != y->voxels ? (x->voxels < y->voxels) - (x->voxels > y->voxels)
                                  : x->compartment - y->compartment;
}

/* One entry for each compartment with molecules; one for them all in a model whose geometry is a box. */
static share *list_shares(const hx_policy *policy, int *count)
{
    const hx_model *model = policy->model;
    share *shares = hx_allocate((size_t)model->compartment_count + 1, sizeof *shares);
    int *places = policy->choices->compartment_boxes;
    double volume = 0;
    *count = 0;
    for (int s = 0; s < model->species_count; s++) {
        int compartment = model->species[s].compartment;
        if (!hx_is_placed(policy, s))
            continue;
        if (places[compartment] == HX_NONE && (*count == 0 || !model->spatial)) {
            shares[(*count)++] = (share){compartment, .fraction = hx_stated_volume(policy, compartment)};
            volume += shares[*count - 1].fraction;
        }
        if (places[compartment] == HX_NONE)
            places[compartment] = *count - 1;
    }
    if (*count == 0)
        shares[(*count)++].compartment = HX_NONE;
    for (int n = 0; n < *count; n++) {
        shares[n].fraction = volume > 0 ? shares[n].fraction / volume : 1.0 / *count;
        double molecules = hx_particles_in(policy, places, n) * policy->choices->molecules_per_amount;
        shares[n].needed = fmax(molecules / HX_DILUTE, HX_FEWEST_IN_REGION);
    }
    return shares;
}

static double voxels_wanted(const share *shares, int count)
{
    double needed = 0, in_proportion = HX_FEWEST_VOXELS, extra = 0;
    for (int n = 0; n < count; n++) {
        needed += shares[n].needed;
        if (shares[n].fraction > 0)
            in_proportion = fmax(in_proportion, shares[n].needed / shares[n].fraction);
        else
            extra += shares[n].needed;
    }
    return in_proportion <= fmax(HX_MOST_VOXELS_IN_PROPORTION, HX_SPARE_VOXELS * needed)
               ? in_proportion + extra
               : HX_SPARE_VOXELS * needed;
}

static void box_extent(const hx_policy *policy, double volume, double extent[3])
{
    const hx_spatial *spatial = policy->model->spatial;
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
        double error = fabs(volume_error) + HX_SHAPE_WEIGHT * shape_error;
        for (int axis = 0; axis < 3 && error < least; axis++)
            size[axis] = (int32_t)sides[axis];
        least = fmin(least, error);
    }
}

static bool make_grid(hx_policy *policy, double wanted)
{
    const hx_settings *settings = policy->settings;
    hx_lattice_kind kind = settings->lattice ? settings->lattice : HX_LATTICE_HCP;
    int32_t size[3] = {settings->size[0], settings->size[1], settings->size[2]};
    double radius = settings->radius, extent[3];
    if (size[0] % 2 || size[1] % 2 || size[2] % 2)
        return hx_fail(policy->error, HX_USAGE, "the sides of --size must be even");
    if (size[0]) {
        if (!hx_check_sides(policy, (double[]){size[0] * 1.4, size[1] * 1.4, size[2] * 1.4}, 1))
            return false;
    } else {
        double volume = policy->volume ? policy->volume : wanted * hx_voxel_volume(radius);
        double first_radius = radius ? radius : cbrt(volume / wanted / hx_voxel_volume(1));
        box_extent(policy, volume, extent);
        if (!radius)
            first_radius =
                fmin(first_radius, fmin(extent[0], fmin(extent[1], extent[2])) / HX_RADII_ACROSS_BOX);
        if (!hx_check_sides(policy, extent, first_radius))
            return false;
        fit_sides(kind, extent, first_radius, size);
    }
    if (!radius)
        radius = cbrt(policy->volume / ((double)size[0] * size[1] * size[2] * hx_voxel_volume(1)));
    if (!settings->radius && !settings->size[0] && hx_has_particles(policy))
        hx_notes_add(
            policy->notes,
            "the voxel radius is %.3g nm, the coarsest that keeps the lattice dilute (--radius sets it)",
            radius * 1e9);
    policy->choices->radius = radius;
    memcpy(policy->choices->size, size, sizeof size);
    return true;
}

/* A compartment that its part of the volume would leave too small gets what it needs, at the others' expense.
 */
static void share_out(const hx_policy *policy, share *shares, int count, double voxels)
{
    double needed = 0, total = 0;
    for (int n = 0; n < count; n++)
        needed += shares[n].needed;
    /* On a lattice that the user chose, a region need only be less than a third full. */
    double least_part =
        voxels >= HX_REGION_THRIFT * needed && !policy->settings->radius && !policy->settings->size[0]
            ? HX_REGION_THRIFT
            : fmin(3 * HX_DILUTE, voxels / needed);
    for (share *one = shares; one < shares + count; one++) {
        one->voxels = fmax(one->fraction * voxels, fmax(least_part * one->needed, HX_FEWEST_IN_REGION / 4));
        total += one->voxels;
        if (count > 1 && one->voxels > 1.2 * one->fraction * voxels)
            hx_notes_add(policy->notes, "compartment '%s' %s, and gets a region that holds its molecules",
                         policy->model->symbols[policy->model->compartments[one->compartment].symbol].id,
                         one->fraction > 0 ? "is too small to be drawn in proportion" : "has no volume");
    }
    for (int n = 0; n < count; n++)
        shares[n].voxels *= voxels / total;
    qsort(shares, (size_t)count, sizeof *shares, larger_first);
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

static void make_regions(hx_policy *policy, const share *shares, int count, hx_box box)
{
    policy->choices->boxes = hx_allocate((size_t)count, sizeof(hx_box));
    policy->choices->box_count = count;
    double left = (double)hx_box_voxels(&box);
    for (int n = 0; n < count; n++) {
        policy->choices->boxes[n] = box;
        if (shares[n].compartment != HX_NONE)
            policy->choices->compartment_boxes[shares[n].compartment] = n;
        if (n + 1 < count)
            box = corner_box(&box, (double)hx_box_voxels(&box) * (1 - shares[n].voxels / left));
        left -= shares[n].voxels;
    }
}

bool hx_choose_boxes(hx_policy *policy)
{
    int count;
    share *shares = list_shares(policy, &count);
    bool made = count < HX_NOWHERE
                    ? make_grid(policy, voxels_wanted(shares, count))
                    : hx_fail(policy->error, HX_REFUSED,
                              "%d compartments hold molecules, and the lattice has room for %d; "
                              "use --solver ssa or ode",
                              count, HX_NOWHERE - 1);
    if (made) {
        const int32_t *size = policy->choices->size;
        hx_box whole = {.high = {size[0], size[1], size[2]}};
        share_out(policy, shares, count, (double)hx_box_voxels(&whole));
        make_regions(policy, shares, count, whole);
    }
    free(shares);
    return made;
}
