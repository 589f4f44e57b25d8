#include "run/sedml/biosimulators.h"

#include "output/file.h"
#include "output/folder.h"
#include "run/sedml/log.h"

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
           (self->reports = hx_reports_create(error));
}

void hx_biosimulators_add(void *self, const hx_batch_document *document)
{
    const hx_biosimulators *files = self;
    hx_reports_add(files->reports, document->experiment,
                   *document->location ? document->location : files->name);
}

bool hx_biosimulators_finish(hx_biosimulators *self, const hx_sedml_batch *batch, const hx_error *failure,
                             hx_error *error)
{
    bool performed = false;
    for (int n = 0; n < batch->document_count; n++)
        performed |= batch->documents[n].performed;
    bool saved = !performed || hx_reports_save(self->reports, self->reports_path, error);
    hx_batch_log log = {batch->documents,        batch->document_count, self->name,
                        saved ? failure : error, &batch->host->notes,   hx_clock() - batch->host->started};
    hx_error later;
    bool logged = !self->log_path || hx_batch_log_save(&log, self->log_path, saved ? error : &later);
    hx_reports_free(self->reports);
    free(self->reports_path);
    free(self->log_path);
    *self = (hx_biosimulators){0};
    return saved && logged;
}
