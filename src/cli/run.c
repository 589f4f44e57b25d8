/* The commands `run` and `check`. */
#include "cli/commands.h"
#include "cli/describe.h"
#include "cli/signals.h"
#include "cli/simulation.h"
#include "output/file.h"
#include "run/layout.h"
#include "run/observers/summary.h"

bool hx_run_command(hx_invocation *invocation, hx_error *error)
{
    if (invocation->options->request.checkpoint)
        hx_signals_catch();
    hx_job *job = hx_simulation_prepare(invocation, NULL, error);
    bool fine = job && hx_simulation_run(invocation, job, &(hx_restart){0}, error);
    hx_job_free(job);
    return fine;
}

static bool print_description(const hx_options *options, const hx_job *job, hx_error *error)
{
    hx_buffer text = {0};
    if (options->json) {
        hx_json json = {.text = &text, .indented_levels = 2};
        hx_json_open_object(&json, NULL);
        hx_job_describe_json(job, &json);
        hx_json_close_object(&json);
        hx_buffer_print(&text, "\n");
    } else {
        hx_job_describe(job, options->verbose, &text);
        hx_notes_describe(job->notes, &text);
    }
    bool fine = hx_file_save(NULL, text.bytes, text.length, error);
    hx_buffer_free(&text);
    return fine;
}

bool hx_check_command(hx_invocation *invocation, hx_error *error)
{
    hx_job *job = hx_simulation_prepare(invocation, NULL, error);
    if (!job)
        return false;
    /* Too little memory is only a warning here, since the run may be meant for a larger machine. */
    if (!hx_job_fits(job, error))
        hx_notes_warn(job->notes, "on this machine %s", error->message);
    invocation->notes_shown = invocation->host.notes.count;
    bool fine = hx_world_agree(invocation->host.world,
                               !hx_host_is_first_rank(&invocation->host) ||
                                   print_description(invocation->options, job, error),
                               error);
    hx_job_free(job);
    return fine;
}
