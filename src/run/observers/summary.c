#include "run/observers/summary.h"

#include "base/number.h"
#include "output/file.h"
#include "plan/describe.h"
#include "run/layout.h"

#include <math.h>

/* Converts a value to another unit, and rounds away the floating-point error of doing so. */
static void put_scaled(hx_json *json, const char *key, double value, double factor)
{
    hx_json_number(json, key, hx_number_round(value * factor));
}

static void put_axes(hx_json *json, const char *key, const double values[3], double factor)
{
    hx_json_open_array(json, key);
    for (int axis = 0; axis < 3; axis++)
        put_scaled(json, NULL, values[axis], factor);
    hx_json_close_array(json);
}

static void put_lattice(const hx_plan *plan, hx_json *json)
{
    if (plan->solver != HX_SOLVER_LATTICE) {
        hx_json_text(json, "lattice", NULL);
        return;
    }
    const hx_grid *grid = &plan->space.grid;
    double seconds = plan->network->model->seconds_per_time;
    hx_json_open_object(json, "lattice");
    hx_json_text(json, "kind", grid->kind == HX_LATTICE_FCC ? "fcc" : "hcp");
    put_axes(json, "size", (double[]){grid->size[0], grid->size[1], grid->size[2]}, 1);
    put_scaled(json, "radius_nm", grid->radius, 1e9);
    put_axes(json, "origin_um", grid->origin, 1e6);
    put_axes(json, "extent_um", grid->extent, 1e6);
    hx_json_text(json, "boundary", grid->periodic ? "periodic" : "reflect");
    hx_json_number(json, "occupancy", plan->occupancy);
    hx_json_number(json, "peak_molecules", plan->peak_molecules);
    put_scaled(json, "reaction_interval_s", plan->reaction_interval, seconds);
    put_scaled(json, "census_interval_s", plan->census_interval, seconds);
    hx_json_close_object(json);
}

static void put_space(const hx_plan *plan, hx_json *json)
{
    double mixing = plan->choices->space.mixing_diffusion;
    hx_json_open_object(json, "space");
    hx_json_text(json, "effect", hx_plan_space_effect(plan));
    hx_json_text(json, "reason", hx_plan_space_reason(plan));
    put_scaled(json, "mixing_diffusion_um2_s", mixing > 0 ? mixing : NAN, 1e12);
    hx_json_close_object(json);
}

static void put_compartments(const hx_plan *plan, hx_json *json)
{
    const hx_model *model = plan->network->model;
    hx_json_open_array(json, "compartments");
    for (int n = 0; n < model->compartment_count; n++) {
        bool is_area = false;
        double size = hx_plan_compartment_size(plan, n, &is_area);
        hx_json_open_object(json, NULL);
        hx_json_text(json, "id", model->symbols[model->compartments[n].symbol].id);
        hx_json_count(json, "voxels", hx_plan_compartment_voxels(plan, n));
        put_scaled(json, is_area ? "area_um2" : "volume_um3", size, is_area ? 1e12 : 1e18);
        hx_json_close_object(json);
    }
    hx_json_close_array(json);
}

static void put_species(const hx_plan *plan, hx_json *json)
{
    const hx_model *model = plan->network->model;
    hx_json_open_array(json, "species");
    for (int n = 0; n < model->species_count; n++) {
        bool placed = plan->solver == HX_SOLVER_LATTICE && plan->species[n].walk != HX_NONE;
        hx_json_open_object(json, NULL);
        hx_json_text(json, "id", hx_species_id(model, n));
        hx_json_text(json, "form", hx_plan_form(plan, n));
        hx_json_number(json, "count", hx_plan_initial_count(plan, n));
        put_scaled(json, "diffusion_um2_s",
                   placed                                            ? plan->species[n].diffusion
                   : plan->choices->species[n].form == HX_FORM_FIELD ? plan->choices->species[n].diffusion
                                                                     : NAN,
                   1e12);
        put_scaled(json, "interval_s", placed ? plan->walks[plan->species[n].walk].interval : NAN,
                   model->seconds_per_time);
        hx_json_bool(json, "on_lattice", placed);
        hx_json_close_object(json);
    }
    hx_json_close_array(json);
}

static void put_reactions(const hx_plan *plan, hx_json *json)
{
    const hx_model *model = plan->network->model;
    hx_json_open_array(json, "reactions");
    for (int n = 0; n < model->reaction_count; n++) {
        hx_json_open_object(json, NULL);
        hx_json_text(json, "id", model->symbols[model->reactions[n].symbol].id);
        hx_json_text(json, "kind", hx_plan_reaction_kind(plan, n));
        hx_json_number(json, "probability", hx_plan_reaction_probability(plan, n));
        hx_json_close_object(json);
    }
    hx_json_close_array(json);
}

static void put_notes(const hx_notes *notes, const char *key, bool warnings_only, hx_json *json)
{
    hx_json_open_array(json, key);
    for (int n = 0; n < notes->count; n++) {
        if (notes->items[n].warning || !warnings_only)
            hx_json_text(json, NULL, notes->items[n].text);
    }
    hx_json_close_array(json);
}

void hx_notes_describe_json(const hx_notes *notes, hx_json *json)
{
    put_notes(notes, "notes", false, json);
    put_notes(notes, "warnings", true, json);
}

void hx_job_describe_json(const hx_job *job, hx_json *json)
{
    const hx_plan *plan = job->first.plan;
    hx_json_text(json, "model", job->model->id);
    hx_json_text(json, "solver", hx_solver_name(plan->solver));
    hx_json_number(json, "end_time", job->time_count ? job->times[job->time_count - 1] : NAN);
    hx_json_text(json, "time_unit", job->model->time_unit);
    hx_json_number(json, "molecules_per_amount", plan->molecules_per_amount);
    hx_json_number(json, "scale", hx_plan_scale(plan));
    put_space(plan, json);
    put_lattice(plan, json);
    put_compartments(plan, json);
    put_species(plan, json);
    put_reactions(plan, json);
    hx_json_count(json, "runs", hx_job_runs(job));
    hx_json_number(json, "steps", round(plan->cost.steps));
    hx_json_number(json, "expected_hops", round(plan->cost.hops));
    hx_json_number(json, "expected_core_seconds", job->cost_seconds);
    hx_json_number(json, "memory_bytes", hx_job_memory(job));
    hx_notes_describe_json(job->notes, json);
}

static void put_displacements(const hx_job *job, hx_json *json)
{
    hx_json_open_array(json, "displacements");
    for (int n = 0; job->finished_runs && n < job->tracked_count; n++) {
        hx_json_open_object(json, NULL);
        hx_json_text(json, "id", hx_species_id(job->model, job->tracked[n]));
        put_axes(json, "msd_um2", job->displacements[n].square, 1);
        put_axes(json, "drift_um", job->displacements[n].mean, 1);
        hx_json_close_object(json);
    }
    hx_json_close_array(json);
}

void hx_job_summarise_json(const hx_job *job, hx_json *json)
{
    static const char *const counts[HX_PERFORMANCE_COUNTS] = {"hops", "firings", "failed_firings", "messages",
                                                              "bytes"};
    static const char *const times[HX_PERFORMANCE_TIMES] = {"set_up", "calculation", "pack", "unpack", "mpi"};
    hx_json_text(json, "version", PACKAGE_VERSION);
    hx_json_count(json, "seed", job->request->seed);
    hx_json_count(json, "ranks", (uint64_t)hx_world_ranks(job->host->world));
    hx_json_count(json, "threads", (uint64_t)job->threads);
    hx_json_text(json, "kernel", *job->performance.kernel ? job->performance.kernel : NULL);
    hx_json_bool(json, "complete", job->complete);
    hx_json_count(json, "finished_runs", job->finished_runs);
    for (int n = 0; n < HX_PERFORMANCE_COUNTS; n++)
        hx_json_count(json, counts[n], job->performance.counts[n]);
    hx_json_number(json, "peak_local_occupancy", hx_job_peak_occupancy(job));
    hx_json_number(json, "seconds", job->seconds);
    hx_json_number(json, "wall_seconds", hx_clock() - job->host->started);
    hx_json_open_object(json, "time_split");
    for (int n = 0; n < HX_PERFORMANCE_TIMES; n++)
        hx_json_number(json, times[n], job->performance.seconds[n]);
    hx_json_close_object(json);
    hx_json_count(json, "peak_memory_bytes", job->peak_bytes);
    hx_json_count(json, "peak_rank_memory_bytes", job->peak_rank_bytes);
    put_displacements(job, json);
}

static bool save_summary(const hx_job *job, hx_error *error)
{
    hx_buffer text = {0};
    hx_json json = {.text = &text, .indented_levels = 2};
    hx_json_open_object(&json, NULL);
    hx_job_describe_json(job, &json);
    hx_job_summarise_json(job, &json);
    hx_json_close_object(&json);
    hx_buffer_print(&text, "\n");
    bool fine = hx_file_save(job->request->summary, text.bytes, text.length, error);
    hx_buffer_free(&text);
    return fine;
}

static bool finish_summary(void *context, bool complete, hx_error *error)
{
    (void)complete;
    const hx_job *job = context;
    return !job->request->summary || !hx_host_is_first_rank(job->host) || save_summary(job, error);
}

hx_observer hx_summary_observer(hx_job *job)
{
    return (hx_observer){.context = job, .finish = finish_summary};
}
