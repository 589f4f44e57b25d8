/* A model with a request applied, ready to be described or run. A job is one run, an ensemble or a scan, with
 * any solver. Preparing and running it are collective, and fail alike on all ranks. */
#ifndef HX_RUN_JOB_H
#define HX_RUN_JOB_H

#include "checkpoint/file.h"
#include "output/columns.h"
#include "run/host.h"
#include "run/measurement.h"

/* An option that a scan can vary. */
typedef struct {
    const char *name, *unit;
    hx_dimension dimension;
    double si_per_unit;
    size_t field; /* of hx_settings; unused for the diffusion coefficient */
} hx_scanned_option;

/* What a job needs in order to save checkpoints and to resume from one. */
typedef struct {
    hx_buffer saved_options; /* the caller's record of the request, copied into each checkpoint */
    hx_checkpoint *source;   /* the latest checkpoint of a resumed job, else NULL */
    int frozen_edition;      /* as in hx_choice_source */
} hx_restart;

/* The model of a job, and what the caller sets in addition to the request. */
typedef struct {
    const hx_model *model; /* is copied */
    /* Each of the rest may be zero. */
    const hx_settings *settings; /* override the model's annotation, but not the request */
    const double *times;         /* in place of the request's: from 0 on, never falling, in model units */
    int time_count;
    const int *symbols; /* in place of the request's `select` */
    int symbol_count;
    uint64_t first_replicate; /* jobs that share a seed are independent if their replicates differ */
    hx_notes *notes;          /* in place of the host's */
    hx_restart *restart;      /* of a job that resumes */
    bool keep_final_values, hide_progress;
} hx_job_setup;

typedef struct {
    hx_host *host;
    const hx_request *request;
    hx_notes *notes;
    hx_model *model;         /* with the request's changes */
    hx_settings settings;    /* merged from all sources; the solver is always set */
    hx_compiled_model first; /* for the scan's first value, or the only one without a scan */

    double *times;
    int *symbols; /* those observed; in a row, the mean squared displacements follow them */
    int *tracked; /* the species whose displacements are measured */
    int *located; /* the observed species, which regions and profiles measure */
    hx_column *columns;
    int time_count, symbol_count, tracked_count, located_count, column_count;
    hx_track_group *tracks; /* what the first run follows */
    int track_count;
    int bins;                    /* of the profile; 0 without one */
    hx_surveyed_rois first_rois; /* the regions and bins, for `first` */

    /* Run n is replicate n % replicates of scan value n / replicates. */
    double *scan_values;                  /* in the model's units, or the option's; NULL without a scan */
    const hx_scanned_option *scan_option; /* NULL if the scan is of `scan_symbol` */
    int scan_symbol, scan_count, replicates;
    bool averaged; /* the rows hold means and standard deviations */
    uint64_t first_replicate;

    int threads;
    /* How many runs each rank does at once, one on each thread. It is 0 if all ranks and threads work on one
     * run at a time. */
    int slots;
    double run_bytes, rank_bytes; /* what one run needs, and what a rank may use */
    double cost_seconds;          /* of all runs, on one core */

    hx_restart *restart; /* NULL unless it saves checkpoints */
    bool keeps_final_values, hides_progress;

    /* If asked for, hx_job_run() fills these on all ranks: by symbol, from the last run. */
    double *final_values;

    /* Filled by hx_job_run(), as sums over runs and valid on rank 0. */
    hx_performance performance;
    uint64_t finished_runs;
    double seconds;                       /* wall time spent stepping */
    uint64_t peak_bytes, peak_rank_bytes; /* of all ranks together, and of the largest */
    bool complete;
    /* By tracked species, at the last time, as means over the finished runs. */
    hx_displacement *displacements;
} hx_job;

/* The number of runs: the scan's values times the replicates. */
uint64_t hx_job_runs(const hx_job *job);

/* The number of values that a run gives at each time: the symbols, the displacements, the located species in
 * each region, and for each bin its position and those species. */
size_t hx_job_width(const hx_job *job);

/* The length of a row for the observers: the job's columns, and then the bins' values, which are means and
 * deviations if the columns are. */
size_t hx_job_row_length(const hx_job *job);

/* Molecules a site in the fullest patch of membrane of any run; NAN if no membrane held a molecule. */
double hx_job_peak_occupancy(const hx_job *job);

/* Compiles the model for one value of the scan, with the stored choices if the job resumes and has some.
 * Collective in `world`. The caller frees the result, also on failure. */
bool hx_job_compile(const hx_job *job, int scan_index, hx_world *world, hx_compiled_model *compiled,
                    hx_notes *notes, hx_error *error) HX_MUST_USE;

/* Gives the settings the value of a scanned option. */
void hx_job_set_option(const hx_job *job, int scan_index, hx_settings *settings);

void hx_job_free(hx_job *job);

#endif
