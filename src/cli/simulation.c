#include "cli/simulation.h"

#include "base/memory.h"
#include "cli/order.h"
#include "cli/pictures.h"
#include "cli/table.h"
#include "output/file.h"
#include "sbml/read.h"

#include <inttypes.h>
#include <stdio.h>

hx_job *hx_simulation_prepare(hx_call *call, hx_error *error)
{
    hx_model *model = hx_sbml_read(call->input.bytes, call->input.length, &call->notes, error);
    hx_job *job = hx_world_agree(call->world, model != NULL, error)
                      ? hx_job_prepare(call, &(hx_job_request){.model = model}, error)
                      : NULL;
    if (model)
        hx_model_free(model);
    if (!job)
        hx_call_blame_input(call, error);
    return job;
}

static bool claim_outputs(const hx_job *job, hx_error *error)
{
    const hx_options *options = job->options;
    hx_claims *claims = &job->call->claims;
    return hx_claims_add(claims, options->output, error) &&
           (!options->summary || hx_claims_add(claims, options->summary, error)) &&
           (!options->checkpoint || hx_restart_claim(claims, options->checkpoint, error));
}

static void announce(const hx_job *job)
{
    const hx_options *options = job->options;
    hx_call *call = job->call;
    if (options->verbose && hx_call_is_first_rank(call)) {
        hx_buffer text = {0};
        hx_job_describe(job, &text);
        fputs(text.bytes, stderr);
        hx_buffer_free(&text);
    }
    if (!options->seed_given && job->settings.solver != HX_SOLVER_ODE)
        hx_notes_add(job->notes, "--seed %" PRIu64 " repeats this run", options->seed);
    hx_call_tell_notes(call);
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
    bool fine = hx_file_save(job->options->summary, text.bytes, text.length, error);
    hx_buffer_free(&text);
    return fine;
}

static bool finish_summary(void *context, bool complete, hx_error *error)
{
    (void)complete;
    const hx_job *job = context;
    return !job->options->summary || !hx_call_is_first_rank(job->call) || save_summary(job, error);
}

bool hx_simulation_run(hx_job *job, hx_restart *restart, hx_error *error)
{
    hx_call *call = job->call;
    hx_observer observers[] = {hx_table_observer(job), {0}, {.context = job, .finish = finish_summary}};
    bool fine = hx_world_agree(call->world, !hx_call_is_first_rank(call) || claim_outputs(job, error), error);
    fine = fine && hx_pictures_observer(job, &observers[1], error);
    if (fine && job->options->checkpoint) {
        job->restart = restart;
        hx_order_save(job, &restart->order);
    }
    if (fine) {
        announce(job);
        fine = hx_job_run(job, observers, HX_LENGTH(observers), error) || hx_call_blame_input(call, error);
    }
    for (size_t n = 0; n < HX_LENGTH(observers); n++) {
        if (observers[n].free)
            observers[n].free(observers[n].context);
    }
    hx_buffer_free(&restart->order);
    job->restart = NULL;
    return fine;
}
