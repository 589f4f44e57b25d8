#include "run/sedml/batch.h"

#include "base/memory.h"
#include "output/file.h"
#include "run/observers/summary.h"
#include "run/sedml/losses.h"
#include "run/values.h"

#include <stdlib.h>

static bool blame_document(const hx_sedml_batch *self, int document, hx_error *error)
{
    if (self->bundle->archive)
        hx_error_prefix(error, "%.200s", self->bundle->documents[document].location);
    return false;
}

/* A change applies to every model that has its id. If none has, the error suggests an id of the last
 * model. */
static bool apply_change(const hx_sedml_batch *self, hx_change *change, hx_error *error)
{
    const hx_request one = {.changes = change, .change_count = 1};
    hx_model *lacking = NULL;
    bool applied = false;
    for (int n = 0; n < self->document_count; n++) {
        if (!self->documents[n].experiment)
            continue;
        const hx_sources *sources = &self->documents[n].experiment->sources;
        for (hx_source *source = sources->items; source != sources->items + sources->count; source++) {
            int symbol = source->model ? hx_model_find(source->model, change->id) : HX_NONE;
            if (symbol == HX_NONE) {
                lacking = source->model ? source->model : lacking;
                continue;
            }
            if (!hx_request_change_model(&one, source->model, error))
                return false;
            if (!source->pinned)
                source->pinned = hx_allocate((size_t)source->model->symbol_count, sizeof *source->pinned);
            applied = source->pinned[symbol] = true;
        }
    }
    return applied || !lacking || hx_request_change_model(&one, lacking, error);
}

static bool read_policy(hx_substitution *policy, hx_error *error)
{
    const char *name = getenv("ALGORITHM_SUBSTITUTION_POLICY");
    return !name || !*name || (*policy = hx_substitution_named(name)) ||
           hx_fail(error, HX_USAGE,
                   "ALGORITHM_SUBSTITUTION_POLICY is '%.60s', and must be a level of KiSAO's, such as NONE, "
                   "SIMILAR_VARIABLES or ANY",
                   name);
}

static bool open_experiments(hx_sedml_batch *self, hx_error *error)
{
    hx_host *host = self->host;
    const hx_request *request = self->request;
    char *folder = hx_path_folder(request->input);
    self->bundle = hx_bundle_open(host->input.bytes, host->input.length, folder, &host->notes, error);
    free(folder);
    if (!self->bundle)
        return false;
    hx_overrides overrides = {.solver = request->settings.solver,
                              .has_end = request->end_given,
                              .end = request->end_time,
                              .steps = request->steps};
    if (!read_policy(&overrides.policy, error))
        return false;
    for (int n = 0; n < self->bundle->document_count; n++) {
        hx_batch_document *document = HX_APPEND(self->documents, self->document_count);
        hx_error fault;
        document->location = self->bundle->documents[n].location;
        document->experiment =
            hx_experiment_open(self->bundle, &self->bundle->documents[n], &overrides, &host->notes, &fault);
        if (document->experiment)
            hx_experiment_files_add(&self->files, document->experiment, self->bundle->document_count > 1);
        else
            hx_fault_keep(&document->fault, &fault);
    }
    for (int n = 0; n < request->change_count; n++)
        if (!apply_change(self, &request->changes[n], error))
            return false;
    return true;
}

/* Each rank reads the files beside the input for itself. One that missed some would leave out other tasks. */
static bool check_shared(const hx_sedml_batch *self, hx_error *error)
{
    uint64_t read = (uint64_t)self->bundle->file_count, most = read;
    hx_world_maximum(self->host->world, &most, 1);
    bool fine = read == most || hx_fail(error, HX_FAILED,
                                        "rank %d does not find all the files that the SED-ML names; put them "
                                        "in a folder that all ranks share",
                                        hx_world_rank(self->host->world));
    return hx_world_agree(self->host->world, fine, error);
}

/* Plans every task without running it, and starts the JSON object that describes them. */
static bool dry_run(hx_sedml_batch *self, hx_error *error)
{
    const hx_simulator simulator = {hx_experiment_dry_run, &self->runner, .dry_run = true};
    hx_json_open_object(&self->json, NULL);
    hx_json_open_array(&self->json, "tasks");
    for (int n = 0; n < self->document_count; n++)
        if (self->documents[n].experiment &&
            !hx_experiment_perform(self->documents[n].experiment, &simulator, error))
            return blame_document(self, n, error);
    hx_json_close_array(&self->json);
    return true;
}

bool hx_sedml_batch_prepare(hx_sedml_batch *self, hx_task_planned *planned, void *context, hx_error *error)
{
    self->json = (hx_json){.text = &self->summary, .indented_levels = 4};
    self->runner = (hx_experiment_runner){.host = self->host,
                                          .request = self->request,
                                          .json = &self->json,
                                          .planned = planned,
                                          .planned_context = context};
    bool fine = open_experiments(self, error);
    return hx_world_agree(self->host->world, fine, error) && fine && check_shared(self, error) &&
           dry_run(self, error);
}

const hx_buffer *hx_sedml_batch_finish_json(hx_sedml_batch *self)
{
    hx_json_open_array(&self->json, "outputs");
    for (int n = 0; n < self->files.count; n++)
        if (hx_experiment_file_is_due(&self->files.items[n]))
            hx_json_text(&self->json, NULL, self->files.items[n].name);
    hx_json_close_array(&self->json);
    hx_losses_describe_json(self->documents, self->document_count, &self->json);
    hx_notes_describe_json(&self->host->notes, &self->json);
    hx_json_close_object(&self->json);
    hx_buffer_print(&self->summary, "\n");
    return &self->summary;
}

static bool claim_outputs(const hx_sedml_batch *self, hx_error *error)
{
    hx_host *host = self->host;
    for (int n = 0; n < self->bundle->file_count; n++)
        hx_claims_protect(&host->claims, self->bundle->files_read[n]);
    return hx_experiment_files_claim(&self->files, self->request->output, &host->claims, error) &&
           (!self->request->summary || hx_claims_add(&host->claims, self->request->summary, error));
}

bool hx_sedml_batch_claim_outputs(const hx_sedml_batch *self, hx_error *error)
{
    return hx_world_agree(self->host->world, !hx_host_is_first_rank(self->host) || claim_outputs(self, error),
                          error);
}

static bool save_summary(hx_sedml_batch *self, hx_error *error)
{
    hx_job totals = {.host = self->host,
                     .request = self->request,
                     .threads = self->runner.threads,
                     .performance = self->runner.performance,
                     .finished_runs = self->runner.runs,
                     .seconds = self->runner.seconds,
                     .peak_bytes = self->runner.peak_bytes,
                     .peak_rank_bytes = self->runner.peak_rank_bytes,
                     .complete = true};
    hx_job_summarise_json(&totals, &self->json);
    const hx_buffer *text = hx_sedml_batch_finish_json(self);
    return hx_file_save(self->request->summary, text->bytes, text->length, error);
}

bool hx_sedml_batch_run(hx_sedml_batch *self, hx_results_ready *ready, void *context, hx_error *error)
{
    bool writes = hx_host_is_first_rank(self->host);
    const hx_simulator simulator = {.simulate = hx_experiment_simulate, .context = &self->runner};
    for (int n = 0; n < self->document_count; n++) {
        hx_batch_document *document = &self->documents[n];
        if (!document->experiment)
            continue;
        double started = hx_clock();
        if (!hx_experiment_perform(document->experiment, &simulator, error))
            return blame_document(self, n, error) || hx_host_blame_input(self->host, error);
        if (writes)
            hx_experiment_files_write(&self->files, document->experiment, self->request->output);
        if (writes && ready)
            ready(context, document);
        hx_experiment_forget_results(document->experiment);
        document->performed = true;
        document->seconds = hx_clock() - started;
    }
    return !writes || !self->request->summary || save_summary(self, error);
}

void hx_sedml_batch_free(hx_sedml_batch *self)
{
    for (int n = 0; n < self->document_count; n++) {
        hx_experiment_free(self->documents[n].experiment);
        free(self->documents[n].fault);
    }
    free(self->documents);
    hx_experiment_files_free(&self->files);
    hx_bundle_free(self->bundle);
    hx_buffer_free(&self->summary);
}
