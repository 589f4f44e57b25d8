/* The reports and plots of an experiment, as files in one folder. Only rank 0 uses these. */
#ifndef HX_RUN_SEDML_FILES_H
#define HX_RUN_SEDML_FILES_H

#include "experiment/experiment.h"
#include "output/claims.h"

typedef struct {
    const hx_experiment *experiment;
    hx_sed_output *output;
    bool is_chart;
    char *name; /* made of letters, digits, '_', '-' and '.', whatever the ids are */
} hx_experiment_file;

/* Starts as {0}. */
typedef struct {
    hx_experiment_file *items;
    int count;
    xmlHashTable *stems; /* the names in use, in lower case and without their endings */
} hx_experiment_files;

/* Names the files of an experiment's outputs. With `several` documents, a name includes the document's. */
void hx_experiment_files_add(hx_experiment_files *files, const hx_experiment *experiment, bool several);

/* Whether its output has anything to write, as far as is known. */
bool hx_experiment_file_is_due(const hx_experiment_file *file);

/* Makes the folder, and checks that each file that is due can be written there. */
bool hx_experiment_files_claim(const hx_experiment_files *files, const char *folder, hx_claims *claims,
                               hx_error *error) HX_MUST_USE;

/* Writes the files of an experiment that has been run. A failure becomes the fault of that output. */
void hx_experiment_files_write(const hx_experiment_files *files, const hx_experiment *experiment,
                               const char *folder);

void hx_experiment_files_free(hx_experiment_files *files);

#endif
