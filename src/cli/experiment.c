/* The commands `run` and `check` for a SED-ML file or a COMBINE archive. */
#include "base/memory.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "output/file.h"
#include "run/sedml/batch.h"

#include <stdio.h>

static bool check_options(const hx_options *options, hx_error *error)
{
    const struct {
        const char *name;
        bool given;
    } foreign[] = {{"--times", options->request.times.count > 0},
                   {"--log-from", options->request.log_from.value > 0},
                   {"--select", options->request.select.count > 0},
                   {"--units", options->request.units > HX_UNITS_MODEL},
                   {"--replicates", options->request.replicates > 0},
                   {"--each", options->request.each},
                   {"--scan", options->request.scan_id != NULL},
                   {"--shape", options->shapes.shape_count > 0},
                   {"--diffusion-file", options->diffusion_file != NULL},
                   {"--msd", options->request.settings.tracked.count > 0},
                   {"--region", options->request.settings.view.region_count > 0},
                   {"--profile", options->request.profile != NULL},
                   {"--along", options->request.settings.view.along != 0},
                   {"--track", options->request.settings.view.track_count > 0},
                   {"--tracks", options->request.tracks != NULL},
                   {"--snapshots", options->request.snapshots != NULL},
                   {"--plot", options->request.plot != NULL},
                   {"--report", options->request.report != NULL},
                   {"--checkpoint", options->request.checkpoint != NULL}};
    for (size_t n = 0; n < HX_LENGTH(foreign); n++)
        if (foreign[n].given)
            return hx_fail(
                error, HX_USAGE,
                "%s is for an SBML model, and SED-ML defines its own runs and outputs; leave it out, or "
                "run the model directly",
                foreign[n].name);
    return options->command != HX_RUN || !hx_path_is_standard(options->request.output) ||
           hx_fail(error, HX_USAGE,
                   "an experiment writes several files; name their folder, as in -o results");
}

typedef struct {
    hx_invocation *invocation;
    hx_sedml_batch batch;
    hx_buffer description; /* of the tasks and outputs, for people */
} command;

static void describe_task(void *context, const hx_experiment_run *run, const hx_job *job)
{
    command *self = context;
    hx_buffer *text = &self->description;
    hx_buffer_print(text, "%sTask      ", text->length ? "\n" : "");
    size_t start = text->length;
    hx_buffer_print(text, "%s, run %.0f time%s", run->task->id, run->runs, run->runs > 1 ? "s" : "");
    hx_text_make_printable(text->bytes + start);
    hx_buffer_print(text, "\n");
    hx_job_describe(job, self->invocation->options->verbose, text);
}

static void describe_outputs(command *self)
{
    hx_buffer_print(&self->description, "\nOutputs\n");
    for (int n = 0; n < self->batch.files.count; n++)
        hx_buffer_print(&self->description, "  %s\n", self->batch.files.items[n].name);
}

static bool check(command *self, hx_error *error)
{
    hx_invocation *invocation = self->invocation;
    invocation->notes_shown = invocation->host.notes.count;
    if (!hx_host_is_first_rank(&invocation->host))
        return true;
    hx_notes_describe(&invocation->host.notes, &self->description);
    const hx_buffer *text =
        invocation->options->json ? hx_sedml_batch_finish_json(&self->batch) : &self->description;
    return hx_file_save(NULL, text->bytes, text->length, error);
}

static bool run(command *self, hx_error *error)
{
    hx_invocation *invocation = self->invocation;
    if (!hx_sedml_batch_claim_outputs(&self->batch, error))
        return false;
    if (hx_host_is_first_rank(&invocation->host) && invocation->options->verbose)
        fputs(self->description.bytes, stderr);
    hx_invocation_print_notes(invocation);
    return hx_sedml_batch_run(&self->batch, error);
}

bool hx_experiment_command(hx_invocation *invocation, hx_error *error)
{
    const hx_options *options = invocation->options;
    command self = {.invocation = invocation,
                    .batch = {.host = &invocation->host, .request = &options->request}};
    bool fine = hx_world_agree(invocation->host.world, check_options(options, error), error) &&
                hx_sedml_batch_prepare(&self.batch, describe_task, &self, error);
    if (fine) {
        describe_outputs(&self);
        fine = hx_world_agree(invocation->host.world,
                              (options->command == HX_RUN ? run : check)(&self, error), error);
    } else {
        hx_host_blame_input(&invocation->host, error);
    }
    hx_sedml_batch_free(&self.batch);
    hx_buffer_free(&self.description);
    return fine;
}
