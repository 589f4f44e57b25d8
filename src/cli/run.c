/* The commands `run` and `check`. */
#include "cli/signals.h"
#include "cli/simulation.h"
#include "output/file.h"

bool hx_run_command(hx_call *call, hx_error *error)
{
    if (call->options->checkpoint)
        hx_signals_catch();
    hx_job *job = hx_simulation_prepare(call, error);
    bool fine = job && hx_simulation_run(job, &(hx_restart){0}, error);
    hx_job_free(job);
    return fine;
}

static bool print_description(const hx_job *job, hx_error *error)
{
    hx_buffer text = {0};
    if (job->options->json) {
        hx_json json = {.text = &text, .indented_levels = 2};
        hx_json_open_object(&json, NULL);
        hx_job_describe_json(job, &json);
        hx_json_close_object(&json);
        hx_buffer_print(&text, "\n");
    } else {
        hx_job_describe(job, &text);
        hx_notes_describe(job->notes, &text);
    }
    bool fine = hx_file_save(NULL, text.bytes, text.length, error);
    hx_buffer_free(&text);
    return fine;
}

bool hx_check_command(hx_call *call, hx_error *error)
{
    hx_job *job = hx_simulation_prepare(call, error);
    if (!job)
        return false;
    /* The run may be meant for a larger machine. */
    if (!hx_job_fits(job, error))
        hx_notes_warn(job->notes, "on this machine %s", error->message);
    call->notes_told = call->notes.count;
    bool fine =
        hx_world_agree(call->world, !hx_call_is_first_rank(call) || print_description(job, error), error);
    hx_job_free(job);
    return fine;
}
