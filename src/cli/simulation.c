#include "cli/simulation.h"

#include "cli/describe.h"
#include "cli/saved_options.h"
#include "run/execution/execute.h"
#include "run/observers/outputs.h"
#include "run/prepare.h"
#include "sbml/read.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

hx_job *hx_simulation_prepare(hx_invocation *invocation, hx_restart *resumed, hx_error *error)
{
    bool begun_by_0_2 = resumed && resumed->frozen_edition;
    hx_model *model = (begun_by_0_2 ? hx_sbml_read_as_0_2 : hx_sbml_read)(
        invocation->host.input.bytes, invocation->host.input.length, &invocation->host.notes, error);
    hx_job *job = hx_world_agree(invocation->host.world, model != NULL, error)
                      ? hx_job_prepare(&invocation->host, &invocation->options->request,
                                       &(hx_job_setup){.model = model, .restart = resumed}, error)
                      : NULL;
    if (model)
        hx_model_free(model);
    if (!job)
        hx_host_blame_input(&invocation->host, error);
    return job;
}

static void add_shell_word(hx_buffer *command, const char *word)
{
    static const char plain[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+=.,:/@%";
    if (*word && !word[strspn(word, plain)]) {
        hx_buffer_print(command, " %s", word);
        return;
    }
    hx_buffer_print(command, " '");
    for (; *word; word++)
        hx_buffer_print(command, *word == '\'' ? "%c\\''" : "%c", *word);
    hx_buffer_print(command, "'");
}

/* The command that repeats the run, quoted for a shell. */
static hx_buffer command_line(const hx_options *options)
{
    hx_buffer command = {0};
    hx_buffer_print(&command, "hexcyte");
    bool has_seed = false;
    for (int n = 0; n < options->word_count; n++) {
        add_shell_word(&command, options->words[n]);
        has_seed |= strncmp(options->words[n], "--seed", strlen("--seed")) == 0;
    }
    if (!has_seed)
        hx_buffer_print(&command, " --seed %" PRIu64, options->request.seed);
    return command;
}

static void announce(hx_invocation *invocation, const hx_job *job)
{
    const hx_options *options = invocation->options;
    if (options->verbose && hx_host_is_first_rank(&invocation->host)) {
        hx_buffer text = {0};
        hx_job_describe(job, true, &text);
        fputs(text.bytes, stderr);
        hx_buffer_free(&text);
    }
    if (!options->request.seed_given && job->first.plan->solver < HX_SOLVER_ODE)
        hx_notes_add(job->notes, "--seed %" PRIu64 " repeats this run", options->request.seed);
    hx_invocation_print_notes(invocation);
}

bool hx_simulation_run(hx_invocation *invocation, hx_job *job, hx_restart *restart, hx_error *error)
{
    hx_buffer command = command_line(invocation->options);
    hx_outputs outputs;
    bool fine = hx_outputs_start(&outputs, job, command.bytes, error);
    if (fine && job->request->checkpoint) {
        job->restart = restart;
        hx_saved_options_save(invocation->options, job, &restart->saved_options);
    }
    if (fine) {
        announce(invocation, job);
        fine = hx_job_run(job, outputs.observers, HX_OUTPUT_OBSERVERS, error) ||
               hx_host_blame_input(&invocation->host, error);
    }
    hx_outputs_free(&outputs);
    hx_buffer_free(&command);
    hx_buffer_free(&restart->saved_options);
    job->restart = NULL;
    return fine;
}
