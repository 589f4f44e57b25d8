/* How fine a lattice a geometry needs, and what a given one misses. */
#include "geometry/geometry.h"

#include "base/memory.h"
#include "geometry/measure.h"

#include <stdlib.h>

static const double volume_tolerance = 0.02, area_tolerance = 0.05, stretch_tolerance = 0.025,
                    radii_of_sample = 3;

enum { TRIAL_RADII = 200, NECK_RADII = 4, WRAP_SAMPLES = 3000 };

static double side_of(const hx_spatial *spatial, int axis)
{
    return spatial->high[axis] - spatial->low[axis];
}

/* The least volume over surface among the compartments; INFINITY if none has a surface. */
static double least_depth(const hx_spatial *spatial)
{
    double least = INFINITY;
    for (int n = 0; n < spatial->mapping_count; n++) {
        const hx_domain *domain =
            spatial->mappings[n].domain == HX_NONE ? NULL : &spatial->domains[spatial->mappings[n].domain];
        if (domain && !domain->membrane && domain->size > 0 && domain->surface > 0)
            least = fmin(least, domain->size / domain->surface);
        for (int side = 0; domain && domain->membrane && domain->size > 0 && side < 2; side++)
            if (domain->sides[side] != HX_NO_DOMAIN)
                least = fmin(least, spatial->domains[domain->sides[side]].size / domain->size);
    }
    return least;
}

static double total_surface(const hx_spatial *spatial)
{
    double surface = 0;
    for (int n = 0; n < spatial->domain_count; n++)
        surface += spatial->domains[n].surface / 2;
    return surface;
}

double hx_geometry_coarsest_radius(const hx_model *model, const hx_resolution *wanted)
{
    const hx_spatial *spatial = model->spatial;
    hx_bounds box = hx_spatial_bounds(spatial);
    double affordable = fmax(cbrt(hx_bounds_volume(&box) / wanted->most_voxels / hx_voxel_volume(1)),
                             sqrt(total_surface(spatial) / wanted->most_surface));
    double radius = least_depth(spatial) / wanted->radii_of_depth, widest = INFINITY, pitch[3];
    hx_lattice_pitch(HX_LATTICE_HCP, pitch);
    for (int axis = 0; axis < 3; axis++) {
        bool ample = axis < spatial->dimensions && side_of(spatial, axis) > 0.1 * side_of(spatial, 0);
        radius = fmin(radius, side_of(spatial, axis) / pitch[axis] /
                                  (ample ? wanted->voxels_along_box : wanted->voxels_across_slab));
        widest = fmin(widest, side_of(spatial, axis) / pitch[axis] / 2);
    }
    return fmin(fmax(radius, affordable), widest);
}

/* By how much the voxels are longer on an axis than their radius would have them. */
static double stretch_of(const hx_grid *grid, int axis)
{
    double pitch[3];
    hx_lattice_pitch(grid->kind, pitch);
    return grid->extent[axis] / (grid->size[axis] * pitch[axis] * grid->radius) - 1;
}

typedef struct {
    double radius, misfit;
} trial;

static int compare_trials(const void *left, const void *right)
{
    const trial *a = left, *b = right;
    return a->misfit != b->misfit ? (a->misfit > b->misfit) - (a->misfit < b->misfit)
                                  : (a->radius < b->radius) - (a->radius > b->radius);
}

/* Each choice of voxel counts on the three axes has one radius at which the voxels just fill the box. Its
 * misfit is the error in D that stretching leaves, plus a small penalty for being finer than asked. */
static int list_trials(const hx_spatial *spatial, const hx_resolution *wanted, hx_lattice_kind kind,
                       double coarsest, trial *trials)
{
    int count = 0;
    for (int n = 0; n <= TRIAL_RADII; n++) {
        double radius = coarsest * (1 - (1 - wanted->finest_tuning) * n / TRIAL_RADII), filling = 1;
        hx_grid grid = hx_geometry_grid(spatial, kind, false, radius, NULL);
        for (int axis = 0; axis < 3; axis++)
            filling *= 1 + stretch_of(&grid, axis);
        radius = fmin(fmax(radius * cbrt(filling), wanted->finest_tuning * coarsest), coarsest);
        if (count > 0 && fabs(radius / trials[count - 1].radius - 1) < 1e-9)
            continue;
        grid = hx_geometry_grid(spatial, kind, false, radius, NULL);
        double worst = 0;
        for (int axis = 0; axis < 3; axis++)
            worst = fmax(worst, 2 * fabs(stretch_of(&grid, axis)));
        trials[count++] = (trial){radius, worst + 0.03 * (1 - radius / coarsest)};
    }
    qsort(trials, (size_t)count, sizeof *trials, compare_trials);
    return count;
}

static double size_error(const hx_spatial *spatial, const hx_region *region)
{
    return region->size / spatial->domains[region->domain].size - 1;
}

double hx_geometry_volume_misfit(const hx_model *model, hx_lattice_kind kind, double radius)
{
    hx_grid grid = hx_geometry_grid(model->spatial, kind, false, radius, NULL);
    int *regions = hx_allocate((size_t)model->compartment_count, sizeof *regions), volumes = 0;
    hx_space space = hx_geometry_space(model, &grid, regions);
    for (int n = 0; n < space.region_count; n++)
        if (!space.regions[n].membrane)
            space.regions[volumes++] = space.regions[n];
    space.region_count = volumes;
    hx_space_survey(&space, NULL);
    double worst = 0;
    for (int n = 0; n < volumes; n++)
        worst = fmax(worst, fabs(size_error(model->spatial, &space.regions[n])));
    free(regions);
    free(space.regions);
    return worst;
}

double hx_geometry_tune_radius(const hx_model *model, const hx_resolution *wanted, hx_lattice_kind kind,
                               double radius)
{
    trial trials[TRIAL_RADII + 1], best = {radius, INFINITY};
    int count = list_trials(model->spatial, wanted, kind, radius, trials);
    /* A surface is off by less than a radius, which cannot matter to a deep compartment. */
    double surveys =
        fmin(wanted->most_surveys, wanted->most_surface * radius * radius / total_surface(model->spatial));
    if (surveys < 2 || radius < wanted->good_fit * least_depth(model->spatial))
        return trials[0].radius;
    for (int n = 0; n < count && n < surveys && best.misfit > fmax(trials[n].misfit, wanted->good_fit); n++) {
        double misfit = fmax(trials[n].misfit, hx_geometry_volume_misfit(model, kind, trials[n].radius));
        if (misfit < best.misfit)
            best = (trial){trials[n].radius, misfit};
    }
    return best.radius;
}

typedef struct {
    hx_scene scene;
    double radius;
    double widths[HX_NO_DOMAIN + 1]; /* by domain: of its narrowest place, or 0 if none is narrow */
    hx_vector places[HX_NO_DOMAIN + 1];
} necks;

/* A place is narrow if the way straight in soon meets a wall that faces back; the tip of a wedge is not. */
static void look_across(void *context, const hx_surface_point *point)
{
    necks *found = context;
    for (int side = 0; side < 2; side++) {
        int domain = point->sides[side];
        hx_vector inward = hx_vector_scaled(point->normal, side ? found->radius : -found->radius);
        hx_vector start = hx_vector_add(point->position, 1.0 / 16, inward);
        if (hx_scene_domain(&found->scene, start) != domain)
            continue;
        int depth = 1;
        while (depth <= NECK_RADII &&
               hx_scene_domain(&found->scene, hx_vector_add(start, depth, inward)) == domain)
            depth++;
        if (depth > NECK_RADII)
            continue;
        hx_surface_crossing exit =
            hx_scene_crossing(&found->scene, start, hx_vector_add(start, depth, inward));
        double width = (1.0 / 16 + exit.share * depth) * found->radius;
        if (hx_vector_dot(exit.normal, inward) > 0.95 * found->radius &&
            (found->widths[domain] == 0 || width < found->widths[domain])) {
            found->widths[domain] = width;
            found->places[domain] = point->position;
        }
    }
}

/* The first compartment of a domain that holds a species resolved in space, or else NULL. */
static const char *inhabited_compartment(const hx_model *model, int domain)
{
    for (const hx_species *species = model->species; species != model->species + model->species_count;
         species++)
        if (model->spatial->mappings[species->compartment].domain == domain && !species->well_mixed &&
            !species->boundary)
            return model->symbols[model->compartments[species->compartment].symbol].id;
    return NULL;
}

static void warn_of_necks(const hx_model *model, const hx_space *space, hx_notes *notes)
{
    necks found = {hx_scene_whole(model->spatial, false), .radius = space->grid.radius};
    hx_sample_surfaces(model->spatial, look_across, &found);
    for (int n = 0; n < model->spatial->domain_count; n++) {
        const char *id = found.widths[n] > 0 ? inhabited_compartment(model, n) : NULL;
        const double *place = found.places[n].at;
        if (id)
            hx_notes_warn(
                notes,
                "compartment '%s' has a neck or sheet %.3g nm across near (%.4g, %.4g, %.4g) µm, too thin "
                "for voxels of radius %.3g nm, which may close it; a smaller --radius resolves it",
                id, found.widths[n] * 1e9, place[0] * 1e6, place[1] * 1e6, place[2] * 1e6,
                found.radius * 1e9);
    }
}

/* The longest side of any image's samples; 0 without an image. */
static double coarsest_sample(const hx_spatial *spatial)
{
    double longest = 0;
    for (const hx_shape *shape = spatial->shapes; shape != spatial->shapes + spatial->shape_count; shape++)
        for (int axis = 0; axis < 3 && shape->image; axis++)
            longest = fmax(longest, shape->image->size[axis] > 1 ? shape->image->spacing[axis] : 0);
    return longest;
}

/* Whether a membrane's two volumes lie on opposite faces of the box, where periodic walls join them. */
static bool meet_at_wrap(const hx_spatial *spatial, const hx_domain *membrane)
{
    hx_scene scene = hx_scene_whole(spatial, false);
    hx_bounds box = hx_spatial_bounds(spatial);
    for (int n = 0; n < WRAP_SAMPLES; n++) {
        int axis = n % spatial->dimensions;
        hx_vector low = hx_bounds_sample(&box, n / spatial->dimensions), high = low;
        low.at[axis] = spatial->low[axis];
        high.at[axis] = spatial->high[axis];
        int one = hx_scene_domain(&scene, low), first = one != membrane->sides[0];
        if (one == membrane->sides[first] && hx_scene_domain(&scene, high) == membrane->sides[!first])
            return true;
    }
    return false;
}

static void warn_of_region(const hx_model *model, const hx_region *region, const hx_grid *grid,
                           hx_notes *notes)
{
    double radius = grid->radius;
    const hx_spatial *spatial = model->spatial;
    int compartment = 0;
    while (spatial->mappings[compartment].domain != region->domain)
        compartment++;
    const char *id = model->symbols[model->compartments[compartment].symbol].id;
    double error = size_error(spatial, region), slowing = (1 - region->contact) / 2;
    for (int face = 2 * spatial->dimensions; face < HX_FACES && region->voxels > 0; face++)
        slowing -= (double)region->face_links[face] / (double)(2 * region->voxels * HX_NEIGHBOURS);
    if (region->membrane && grid->periodic && error > area_tolerance &&
        meet_at_wrap(spatial, &spatial->domains[region->domain]))
        hx_notes_warn(
            notes,
            "periodic walls join the two volumes of '%s' where the box wraps, so it has a second "
            "sheet there, and its area on the lattice is off by %+.1f%%; use --boundary reflect, or "
            "shapes that repeat with the box",
            id, 100 * error);
    else if (fabs(error) > (region->membrane ? area_tolerance : volume_tolerance))
        hx_notes_warn(
            notes,
            "compartment '%s' is too thin for voxels of radius %.3g nm: its %s on the lattice is off by "
            "%+.1f%%; a smaller --radius resolves it",
            id, radius * 1e9, region->membrane ? "area" : "volume", 100 * error);
    else if (!region->membrane && slowing > 0.08 && inhabited_compartment(model, region->domain))
        hx_notes_warn(
            notes,
            "compartment '%s' is too thin for voxels of radius %.3g nm: its walls slow diffusion along "
            "them by about %.0f%%; a smaller --radius resolves it",
            id, radius * 1e9, 100 * slowing);
    if (region->membrane && coarsest_sample(spatial) > radii_of_sample * radius &&
        inhabited_compartment(model, region->domain))
        hx_notes_warn(
            notes,
            "the image's samples are %.3g voxel radii long, so the membrane '%s' is a staircase on the "
            "lattice, "
            "where diffusion can be 10-25%% too slow; a larger --radius or a finer image smooths it",
            coarsest_sample(spatial) / radius, id);
}

void hx_geometry_warn(const hx_model *model, const hx_space *space, hx_notes *notes)
{
    const hx_spatial *spatial = model->spatial;
    if (spatial->dimensions < 3)
        hx_notes_add(notes, "the %dD geometry runs as a slab %.4g µm thick (--thickness sets it)",
                     spatial->dimensions, side_of(spatial, 2) * 1e6);
    for (int axis = 0; axis < 3; axis++)
        if (fabs(stretch_of(&space->grid, axis)) > stretch_tolerance)
            hx_notes_warn(
                notes,
                "whole voxels fit the box along %c only when stretched by %+.1f%%, which changes D on that "
                "axis by twice as much; choose another --radius, or leave it out",
                "xyz"[axis], 100 * stretch_of(&space->grid, axis));
    for (int n = 0; n < space->region_count; n++)
        warn_of_region(model, &space->regions[n], &space->grid, notes);
    warn_of_necks(model, space, notes);
}
