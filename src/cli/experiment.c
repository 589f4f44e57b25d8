/* The commands `run` and `check` for a SED-ML file or a COMBINE archive. */
#include "base/memory.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "output/file.h"
#include "run/sedml/biosimulators.h"
#include "run/sedml/losses.h"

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
    hx_biosimulators biosimulators;
    hx_notes shown;        /* the errors that have been printed */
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
        if (hx_experiment_file_is_due(&self->batch.files.items[n]))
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

static void print_once(command *self, const char *input, const char *text)
{
    int before = self->shown.count;
    hx_notes_warn(&self->shown, "%s: %s", input, text);
    if (self->shown.count > before)
        hx_invocation_print(self->invocation, "error", self->shown.items[before].text);
}

/* Prints what will be missing, and why. Fails if that is everything, or if anything is and the work is
 * `done`. The status is that of the first cause. */
static bool report_losses(command *self, bool done, hx_error *error)
{
    hx_host *host = &self->invocation->host;
    hx_losses losses = hx_losses_find(self->batch.documents, self->batch.document_count);
    bool fine = !losses.affected || (!done && losses.writable);
    if (losses.affected)
        hx_invocation_print_notes(self->invocation);
    for (int n = losses.writable ? 0 : 1; n < losses.causes.count; n++)
        print_once(self, host->input_name, losses.causes.items[n].text);
    for (int n = 0; losses.writable && n < losses.outputs.count; n++)
        print_once(self, host->input_name, losses.outputs.items[n].text);
    if (!fine && losses.writable)
        hx_error_set(error, losses.first.status,
                     "%d of %d outputs %s missing or incomplete; the rest %s written", losses.affected,
                     losses.all, losses.affected > 1 ? "are" : "is",
                     self->invocation->options->command == HX_RUN ? "is" : "would be");
    else if (!fine)
        *error = losses.first;
    hx_losses_free(&losses);
    return hx_world_agree(host->world, fine || hx_host_blame_input(host, error), error);
}

static bool run(command *self, hx_error *error)
{
    hx_invocation *invocation = self->invocation;
    if (!hx_sedml_batch_claim_outputs(&self->batch, error))
        return false;
    if (hx_host_is_first_rank(&invocation->host) && invocation->options->verbose)
        fputs(self->description.bytes, stderr);
    hx_invocation_print_notes(invocation);
    return report_losses(self, false, error) &&
           hx_sedml_batch_run(&self->batch, invocation->options->archive ? hx_biosimulators_add : NULL,
                              &self->biosimulators, error);
}

static bool has_outputs(const command *self)
{
    for (int n = 0; n < self->batch.files.count; n++)
        if (hx_experiment_file_is_due(&self->batch.files.items[n]))
            return true;
    return false;
}

static bool carry_out(command *self, hx_error *error)
{
    hx_host *host = &self->invocation->host;
    if (!hx_sedml_batch_prepare(&self->batch, describe_task, self, error))
        return hx_host_blame_input(host, error);
    describe_outputs(self);
    bool fine =
        !has_outputs(self) || (self->invocation->options->command == HX_RUN ? run : check)(self, error);
    return hx_world_agree(host->world, fine, error) && report_losses(self, true, error);
}

static command start_command(hx_invocation *invocation)
{
    return (command){.invocation = invocation,
                     .batch = {.host = &invocation->host, .request = &invocation->options->request}};
}

static void free_command(command *self)
{
    hx_sedml_batch_free(&self->batch);
    hx_notes_free(&self->shown);
    hx_buffer_free(&self->description);
}

bool hx_experiment_command(hx_invocation *invocation, hx_error *error)
{
    command self = start_command(invocation);
    bool fine =
        (check_options(invocation->options, error) || hx_host_blame_input(&invocation->host, error)) &&
        carry_out(&self, error);
    free_command(&self);
    return fine;
}

bool hx_archive_command(hx_invocation *invocation, const hx_error *unread, hx_error *error)
{
    hx_host *host = &invocation->host;
    if (!check_options(invocation->options, error))
        return false;
    command self = start_command(invocation);
    bool writes = hx_host_is_first_rank(host);
    bool fine =
        hx_world_agree(host->world,
                       !writes || hx_biosimulators_start(&self.biosimulators, &self.batch, error), error) &&
        hx_fault_absent(unread, error) &&
        (hx_bundle_recognise(host->input.bytes, host->input.length) ||
         hx_fail(error, HX_INVALID,
                 "%s is neither a COMBINE archive nor SED-ML; run a model with 'hexcyte run'",
                 host->input_name)) &&
        carry_out(&self, error);
    hx_error failure = *error;
    bool saved =
        !writes || hx_biosimulators_finish(&self.biosimulators, &self.batch, fine ? NULL : &failure, error);
    free_command(&self);
    return hx_world_agree(host->world, saved, error) && fine;
}
