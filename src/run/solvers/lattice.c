#include "run/solvers/solver.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *create(const hx_lattice_setup *setup, hx_saved_state *saved, hx_error *error)
{
    return saved ? hx_lattice_restore(setup, &saved->head, saved->get, saved->context, error)
                 : hx_lattice_create(setup, error);
}

static bool advance(void *lattice, double until, hx_error *error)
{
    return hx_lattice_advance(lattice, until, error);
}

static double now(const void *lattice)
{
    return hx_lattice_time(lattice);
}

static const double *values(void *lattice)
{
    return hx_lattice_values(lattice);
}

static void save_head(void *lattice, hx_buffer *head)
{
    hx_lattice_save_head(lattice, head);
}

static void release(void *lattice)
{
    hx_lattice_free(lattice);
}

static double count(const void *lattice, int species)
{
    return hx_lattice_count(lattice, species);
}

static hx_displacement displacement(const void *lattice, int species)
{
    hx_displacement moved;
    for (int axis = 0; axis < 3; axis++) {
        moved.square[axis] = 1e12 * hx_lattice_msd(lattice, species, axis);
        moved.mean[axis] = 1e6 * hx_lattice_drift(lattice, species, axis);
    }
    return moved;
}

static hx_performance measure(void *lattice)
{
    hx_lattice_statistics all = hx_lattice_measure(lattice);
    hx_performance performance = {
        .counts = {all.hops, all.reactions, all.failed_reactions, all.messages, all.bytes},
        .seconds = {all.set_up, all.calculation, all.pack, all.unpack, all.mpi},
        .crowding = all.crowding};
    snprintf(performance.kernel, sizeof performance.kernel, "%s", all.kernel ? all.kernel : "");
    return performance;
}

static void save_tiles(const void *lattice, hx_tile_putter *put, void *context)
{
    hx_lattice_save_tiles(lattice, put, context);
}

/* A compartment that is not on the lattice is taken to fill the box. */
static void survey(const hx_plan *plan, const hx_rois *rois, const hx_sharing *sharing, double *shares)
{
    size_t count = (size_t)hx_rois_count(rois);
    double *by_region = hx_rois_survey(rois, &plan->space, sharing);
    for (int n = 0; n < plan->network->model->compartment_count; n++, shares += count) {
        int region = plan->compartment_regions[n];
        memcpy(shares, by_region + (size_t)(region == HX_NONE ? plan->space.region_count : region) * count,
               count * sizeof *shares);
    }
    free(by_region);
}

static void locate(void *lattice, const hx_rois *rois, const int *species, int count, double *amounts)
{
    hx_lattice_locate(lattice, rois, species, count, amounts);
}

static hx_fields *fields(void *lattice, const hx_mesh **mesh)
{
    return hx_lattice_fields(lattice, mesh);
}

static hx_track_point *follow(void *lattice, uint32_t *numbered, size_t *count)
{
    return hx_lattice_follow(lattice, numbered, count);
}

static void warn(const void *lattice, hx_notes *warnings)
{
    if (hx_lattice_has_overflowed(lattice))
        hx_notes_warn(warnings, "in a burst the molecules outgrew the lattice, and the run went on well "
                                "mixed and without positions; "
                                "a smaller --radius makes more room");
}

const hx_solver hx_lattice_solver = {.memory = hx_lattice_memory,
                                     .create = create,
                                     .advance = advance,
                                     .time = now,
                                     .values = values,
                                     .save_head = save_head,
                                     .free = release,
                                     .count = count,
                                     .displacement = displacement,
                                     .measure = measure,
                                     .warn = warn,
                                     .save_tiles = save_tiles,
                                     .follow = follow,
                                     .survey = survey,
                                     .locate = locate,
                                     .fields = fields};
