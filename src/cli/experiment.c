#include "cli/experiment.h"

#include "base/memory.h"
#include "cli/experiment_files.h"
#include "cli/experiment_runs.h"
#include "output/file.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    hx_call *call;
    hx_bundle *bundle;
    hx_experiment **experiments; /* by document */
    hx_experiment_files files;
    hx_experiment_runner runner;
    hx_buffer summary;
    hx_json json;
} command;

static bool check_options(const hx_options *options, hx_error *error)
{
    const struct {
        const char *name;
        bool given;
    } foreign[] = {
        {"--times", options->times.count > 0},       {"--log-from", options->log_from.value > 0},
        {"--select", options->select.count > 0},     {"--units", options->units > HX_UNITS_MODEL},
        {"--replicates", options->replicates > 0},   {"--each", options->each},
        {"--scan", options->scan_id != NULL},        {"--msd", options->settings.tracked.count > 0},
        {"--snapshots", options->snapshots != NULL}, {"--plot", options->plot != NULL},
        {"--report", options->report != NULL},       {"--checkpoint", options->checkpoint != NULL}};
    for (size_t n = 0; n < HX_LENGTH(foreign); n++)
        if (foreign[n].given)
            return hx_fail(
                error, HX_USAGE,
                "%s is for an SBML model, and SED-ML defines its own runs and outputs; leave it out, or "
                "run the model directly",
                foreign[n].name);
    return options->command != HX_RUN || !hx_path_is_standard(options->output) ||
           hx_fail(error, HX_USAGE,
                   "an experiment writes several files; name their folder, as in -o results");
}

static bool blame_document(const command *self, int document, hx_error *error)
{
    if (self->bundle->archive)
        hx_error_prefix(error, "%.200s", self->bundle->documents[document].location);
    return false;
}

/* A --set holds for every model that has its id; if none has, the last one says what it does have. */
static bool apply_change(const command *self, hx_change *change, hx_error *error)
{
    const hx_options one = {.changes = change, .change_count = 1};
    hx_model *lacking = NULL;
    bool applied = false;
    for (int n = 0; n < self->bundle->document_count; n++) {
        const hx_sources *sources = &self->experiments[n]->sources;
        for (hx_source *source = sources->items; source != sources->items + sources->count; source++) {
            int symbol = source->model ? hx_model_find(source->model, change->id) : HX_NONE;
            if (symbol == HX_NONE) {
                lacking = source->model ? source->model : lacking;
                continue;
            }
            if (!hx_job_change_model(&one, source->model, error))
                return false;
            if (!source->pinned)
                source->pinned = hx_allocate((size_t)source->model->symbol_count, sizeof *source->pinned);
            applied = source->pinned[symbol] = true;
        }
    }
    return applied || !lacking || hx_job_change_model(&one, lacking, error);
}

static bool open_experiments(command *self, hx_error *error)
{
    hx_call *call = self->call;
    const hx_options *options = call->options;
    char *folder = hx_path_folder(options->input);
    self->bundle = hx_bundle_open(call->input.bytes, call->input.length, folder, &call->notes, error);
    free(folder);
    if (!self->bundle)
        return false;
    const hx_overrides overrides = {.solver = options->settings.solver,
                                    .has_end = options->end_given,
                                    .end = options->end_time,
                                    .steps = options->steps};
    int count = self->bundle->document_count;
    self->experiments = hx_allocate((size_t)count, sizeof(hx_experiment *));
    for (int n = 0; n < count; n++) {
        self->experiments[n] =
            hx_experiment_open(self->bundle, &self->bundle->documents[n], &overrides, &call->notes, error);
        if (!self->experiments[n])
            return blame_document(self, n, error);
        hx_experiment_files_add(&self->files, self->experiments[n], count > 1);
    }
    for (int n = 0; n < options->change_count; n++)
        if (!apply_change(self, &options->changes[n], error))
            return false;
    return true;
}

/* Starts the JSON object that `check` prints and --summary writes. */
static bool rehearse(command *self, hx_error *error)
{
    const hx_simulator simulator = {hx_experiment_rehearse, &self->runner, .rehearses = true};
    hx_json_open_object(&self->json, NULL);
    hx_json_open_array(&self->json, "tasks");
    for (int n = 0; n < self->bundle->document_count; n++)
        if (!hx_experiment_perform(self->experiments[n], &simulator, error))
            return blame_document(self, n, error);
    hx_json_close_array(&self->json);
    hx_json_open_array(&self->json, "outputs");
    hx_buffer_print(&self->runner.description, "\nOutputs\n");
    for (int n = 0; n < self->files.count; n++) {
        hx_json_text(&self->json, NULL, self->files.items[n].name);
        hx_buffer_print(&self->runner.description, "  %s\n", self->files.items[n].name);
    }
    hx_json_close_array(&self->json);
    return true;
}

static bool save_json(command *self, const char *path, hx_error *error)
{
    hx_notes_describe_json(&self->call->notes, &self->json);
    hx_json_close_object(&self->json);
    hx_buffer_print(&self->summary, "\n");
    return hx_file_save(path, self->summary.bytes, self->summary.length, error);
}

static bool check(command *self, hx_error *error)
{
    hx_call *call = self->call;
    call->notes_told = call->notes.count;
    if (!hx_call_is_first_rank(call))
        return true;
    if (call->options->json)
        return save_json(self, NULL, error);
    hx_notes_describe(&call->notes, &self->runner.description);
    return hx_file_save(NULL, self->runner.description.bytes, self->runner.description.length, error);
}

static bool claim_outputs(const command *self, hx_error *error)
{
    hx_call *call = self->call;
    for (int n = 0; n < self->bundle->file_count; n++)
        hx_claims_protect(&call->claims, self->bundle->files_read[n]);
    return hx_experiment_files_claim(&self->files, call->options->output, &call->claims, error) &&
           (!call->options->summary || hx_claims_add(&call->claims, call->options->summary, error));
}

static bool save_summary(command *self, hx_error *error)
{
    const hx_call *call = self->call;
    hx_job totals = {.call = self->call,
                     .options = call->options,
                     .threads = self->runner.threads,
                     .effort = self->runner.effort,
                     .finished_members = self->runner.runs,
                     .seconds = self->runner.seconds,
                     .peak_bytes = self->runner.peak_bytes,
                     .peak_rank_bytes = self->runner.peak_rank_bytes,
                     .complete = true};
    hx_job_summarise_json(&totals, &self->json);
    return save_json(self, call->options->summary, error);
}

static bool run(command *self, hx_error *error)
{
    hx_call *call = self->call;
    bool writes = hx_call_is_first_rank(call);
    if (!hx_world_agree(call->world, !writes || claim_outputs(self, error), error))
        return false;
    if (writes && call->options->verbose)
        fputs(self->runner.description.bytes, stderr);
    hx_call_tell_notes(call);
    const hx_simulator simulator = {.simulate = hx_experiment_simulate, .context = &self->runner};
    for (int n = 0; n < self->bundle->document_count; n++) {
        self->runner.first = self->runner.runs;
        if (!hx_experiment_perform(self->experiments[n], &simulator, error))
            return blame_document(self, n, error) || hx_call_blame_input(call, error);
        bool saved = !writes || hx_experiment_files_write(&self->files, self->experiments[n],
                                                          call->options->output, error);
        if (!hx_world_agree(call->world, saved, error))
            return false;
        hx_experiment_forget_results(self->experiments[n]);
    }
    return !writes || !call->options->summary || save_summary(self, error);
}

bool hx_experiment_command(hx_call *call, hx_error *error)
{
    command self = {.call = call, .json = {.text = &self.summary, .indented_levels = 4}};
    self.runner = (hx_experiment_runner){.call = call, .json = &self.json};
    bool fine = check_options(call->options, error) && open_experiments(&self, error);
    fine = hx_world_agree(call->world, fine, error) && fine && rehearse(&self, error);
    if (!fine)
        hx_call_blame_input(call, error);
    fine = fine &&
           hx_world_agree(call->world, (call->options->command == HX_RUN ? run : check)(&self, error), error);
    for (int n = 0; self.experiments && n < self.bundle->document_count; n++)
        hx_experiment_free(self.experiments[n]);
    free(self.experiments);
    hx_experiment_files_free(&self.files);
    hx_bundle_free(self.bundle);
    hx_buffer_free(&self.runner.description);
    hx_buffer_free(&self.summary);
    return fine;
}
