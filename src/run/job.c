#include "run/job.h"

#include "base/memory.h"
#include "base/number.h"
#include "run/stored_choices.h"

#include <math.h>
#include <stdlib.h>

uint64_t hx_job_runs(const hx_job *job)
{
    return (uint64_t)job->scan_count * (uint64_t)job->replicates;
}

static size_t profile_width(const hx_job *job)
{
    return (size_t)job->bins * (1 + (size_t)job->located_count);
}

size_t hx_job_width(const hx_job *job)
{
    return (size_t)job->symbol_count + (size_t)job->tracked_count +
           (size_t)job->settings.view.region_count * (size_t)job->located_count + profile_width(job);
}

size_t hx_job_row_length(const hx_job *job)
{
    return (size_t)job->column_count + (job->averaged ? 2 : 1) * profile_width(job);
}

double hx_job_peak_occupancy(const hx_job *job)
{
    double peak = job->performance.crowding.peak_occupancy;
    return peak > 0 ? peak : NAN;
}

void hx_job_set_option(const hx_job *job, int scan_index, hx_settings *settings)
{
    double value = hx_number_round(job->scan_values[scan_index] * job->scan_option->si_per_unit);
    if (job->scan_option->dimension.time != 0)
        HX_APPEND(settings->diffusion, settings->diffusion_count)->value = value;
    else
        *(double *)((char *)settings + job->scan_option->field) = value;
}

bool hx_job_compile(const hx_job *job, int scan_index, hx_world *world, hx_compiled_model *compiled,
                    hx_notes *notes, hx_error *error)
{
    *compiled = (hx_compiled_model){.model = hx_model_copy(job->model)};
    if (job->scan_symbol != HX_NONE &&
        !hx_model_set(compiled->model, job->scan_symbol,
                      job->scan_values[scan_index] / hx_model_shown_factor(job->model, job->scan_symbol),
                      error))
        return false;
    hx_buffer stored = {0};
    hx_record_name name;
    hx_choice_source source = {.frozen_edition = job->restart ? job->restart->frozen_edition : 0};
    bool fine = true;
    if (job->restart && hx_stored_choices_find(job->restart->source, scan_index, job->replicates, &name)) {
        source.stored = &stored;
        fine = hx_world_agree(world, hx_checkpoint_get(job->restart->source, name, &stored, error), error);
    }
    hx_settings settings = {0};
    hx_settings_fill(&settings, &job->settings);
    if (job->scan_option)
        hx_job_set_option(job, scan_index, &settings);
    fine = fine && hx_compiled_model_make(compiled, &settings, source, world, notes, error);
    hx_settings_free(&settings);
    hx_buffer_free(&stored);
    return fine;
}

void hx_job_free(hx_job *job)
{
    if (!job)
        return;
    for (int n = 0; n < job->column_count; n++) {
        free(job->columns[n].name);
        free(job->columns[n].label);
        free(job->columns[n].unit);
    }
    hx_compiled_model_free(&job->first);
    hx_model_free(job->model);
    hx_settings_free(&job->settings);
    free(job->columns);
    free(job->times);
    free(job->symbols);
    free(job->tracked);
    free(job->located);
    free(job->tracks);
    hx_surveyed_rois_free(&job->first_rois);
    free(job->scan_values);
    free(job->final_values);
    free(job->displacements);
    free(job);
}
