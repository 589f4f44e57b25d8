#include "run/sedml/biosimulators.h"

#include "base/memory.h"
#include "output/file.h"
#include "output/folder.h"
#include "run/sedml/log.h"
#include "run/sedml/pdf.h"
#include "run/sedml/plot.h"

#include <stdlib.h>
#include <string.h>

static char *claim(const hx_sedml_batch *batch, const char *name, hx_error *error)
{
    char *path = hx_folder_entry(batch->request->output, name, error);
    if (!path || hx_claims_add(&batch->host->claims, path, error))
        return path;
    free(path);
    return NULL;
}

bool hx_biosimulators_start(hx_biosimulators *self, const hx_sedml_batch *batch, hx_error *error)
{
    const char *folder = batch->request->output, *slash = strrchr(batch->request->input, '/');
    self->name = slash ? slash + 1 : batch->request->input;
    return hx_claims_check_folder(folder, error) && hx_folder_make(folder, error) &&
           (self->log_path = claim(batch, "log.yml", error)) &&
           (self->reports_path = claim(batch, "reports.h5", error)) &&
           (self->plots_path = claim(batch, "plots.zip", error)) &&
           (self->reports = hx_reports_create(error));
}

static void add_plot(hx_biosimulators *self, const hx_experiment *experiment, hx_sed_output *output,
                     const char *location)
{
    hx_buffer svg = {0}, pdf = {0}, name = {0};
    hx_error error;
    hx_plot_draw(experiment, output, &svg);
    if (hx_pdf_from_chart(&svg, &pdf, &error)) {
        hx_buffer_print(&name, "%s/%s.pdf", location, output->id);
        *HX_APPEND(self->plots, self->plot_count) = (hx_member){name.bytes, pdf};
    } else {
        hx_fault_keep(&output->fault, &error);
    }
    hx_buffer_free(&svg);
}

void hx_biosimulators_add(void *context, const hx_batch_document *document)
{
    hx_biosimulators *self = context;
    const hx_sedml *sedml = document->experiment->sedml;
    const char *location = *document->location ? document->location : self->name;
    hx_reports_add(self->reports, document->experiment, location);
    for (int n = 0; n < sedml->output_count; n++)
        if (sedml->outputs[n].curve_count && !hx_sed_output_fault(sedml, &sedml->outputs[n]))
            add_plot(self, document->experiment, &sedml->outputs[n], location);
}

static bool save_plots(const hx_biosimulators *self, hx_error *error)
{
    hx_buffer packed = {0};
    bool fine = !self->plot_count || (hx_archive_pack(self->plots, self->plot_count, &packed, error) &&
                                      hx_file_save(self->plots_path, packed.bytes, packed.length, error));
    hx_buffer_free(&packed);
    return fine;
}

static void release(hx_biosimulators *self)
{
    for (int n = 0; n < self->plot_count; n++) {
        free(self->plots[n].location);
        hx_buffer_free(&self->plots[n].content);
    }
    free(self->plots);
    hx_reports_free(self->reports);
    free(self->reports_path);
    free(self->plots_path);
    free(self->log_path);
    *self = (hx_biosimulators){0};
}

bool hx_biosimulators_finish(hx_biosimulators *self, const hx_sedml_batch *batch, const hx_error *failure,
                             hx_error *error)
{
    bool performed = false;
    for (int n = 0; n < batch->document_count; n++)
        performed |= batch->documents[n].performed;
    bool saved =
        !performed || (hx_reports_save(self->reports, self->reports_path, error) && save_plots(self, error));
    hx_batch_log log = {batch->documents,        batch->document_count, self->name,
                        saved ? failure : error, &batch->host->notes,   hx_clock() - batch->host->started};
    hx_error later;
    bool logged = !self->log_path || hx_batch_log_save(&log, self->log_path, saved ? error : &later);
    release(self);
    return saved && logged;
}
