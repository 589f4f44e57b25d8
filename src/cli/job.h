/* A model with the options applied, ready to be described or run: one run, an ensemble or a scan,
 * through any solver. Preparing and running are collective, and fail alike on all ranks. */
#ifndef HX_CLI_JOB_H
#define HX_CLI_JOB_H

#include "cli/call.h"
#include "cli/solver.h"
#include "output/columns.h"
#include "output/json.h"

typedef struct {
    const hx_model *model; /* is copied */
    /* Each of the rest may be zero. */
    const hx_options *options;   /* in place of the call's; must outlive the job */
    const hx_settings *settings; /* yield to the options, and win over the model's annotation */
    const double *times;         /* in place of the options': never falling, from 0 on, in the model's unit */
    int time_count;
    const int *symbols; /* in place of --select */
    int symbol_count;
    uint64_t first_replicate; /* jobs that share a seed are independent if their replicates differ */
    hx_notes *notes;          /* in place of the call's */
    bool keep_final_values;
} hx_job_request;

/* A model with one value of the scan, compiled. */
typedef struct {
    hx_model *model;
    hx_network *network;
    hx_plan *plan;
} hx_variant;

typedef struct {
    hx_call *call;
    const hx_options *options;
    hx_notes *notes;
    hx_model *model;      /* after --set */
    hx_settings settings; /* from all sources; the solver is always given */
    hx_variant first;     /* of the scan's first value, or the only one */

    double *times;
    int *symbols; /* those observed; the mean squared displacements follow them */
    int *tracked; /* species */
    hx_column *columns;
    int time_count, symbol_count, tracked_count, column_count;

    /* Member m is replicate m % replicates of scan value m / replicates. */
    double *scan_values; /* in the model's units; NULL without a scan */
    int scan_symbol, variant_count, replicates;
    bool averaged; /* the rows hold means and standard deviations */
    uint64_t first_replicate;

    int threads;
    /* How many members each rank runs at once, one a thread; 0 if all ranks and threads share each. */
    int slots;
    double member_bytes, rank_bytes; /* what one member needs, and what a rank may use */
    double cost_seconds;             /* of all members, on one core */

    struct hx_restart *restart; /* NULL unless it saves checkpoints */
    bool keeps_final_values;

    /* If asked for, hx_job_run() fills these on all ranks: by symbol, from the last member. */
    double *final_values;

    /* Filled by hx_job_run(), as sums over members and valid on rank 0. */
    hx_effort effort;
    uint64_t finished_members;
    double seconds;                       /* of wall time, stepping */
    uint64_t peak_bytes, peak_rank_bytes; /* of all ranks together, and of the largest */
    bool complete;
    /* By tracked species, at the last time, as means over the finished members. */
    hx_displacement *displacements;
} hx_job;

/* Any function may be NULL. One that fails on any rank ends the job on all. */
typedef struct {
    void *context;
    /* On all ranks, once the first solver is set up: the time to open files. */
    bool (*start)(void *context, const hx_job *job, hx_error *error);
    /* On rank 0, with job->column_count values. A resumed job gives all rows again from the first. */
    bool (*row)(void *context, const double *values, hx_error *error);
    /* On all ranks, at job->times[index] of the first member, if the solver is the lattice; that member
     * then runs on job->call->world. A resumed job goes on after the last index before its checkpoint. */
    bool (*lattice)(void *context, hx_lattice *lattice, int index, hx_error *error);
    /* What must outlive a checkpoint: saved on rank 0, and loaded on all ranks before start(). */
    void (*save)(void *context, hx_buffer *state);
    bool (*load)(void *context, hx_cursor *state, hx_error *error);
    /* On all ranks, after the last row, or at a clean early stop, when `complete` is false. */
    bool (*finish)(void *context, bool complete, hx_error *error);
    /* For whoever made the observer; hx_job_run() does not call it. */
    void (*free)(void *context);
} hx_observer;

/* The options' settings with their end time, filled from `between` (may be NULL) and then from the
 * model's annotation, with all ids checked. The caller frees them, also on failure. */
bool hx_job_settings(const hx_options *options, const hx_model *model, const hx_settings *between,
                     hx_settings *settings, hx_error *error) HX_MUST_USE;

/* Applies --set. */
bool hx_job_change_model(const hx_options *options, hx_model *model, hx_error *error) HX_MUST_USE;

/* Returns NULL and fills `error` on failure; the caller puts the file's name before the message. */
hx_job *hx_job_prepare(hx_call *call, const hx_job_request *request, hx_error *error);

uint64_t hx_job_members(const hx_job *job);

/* What the whole job will need at its peak, over all ranks. */
double hx_job_memory(const hx_job *job);

/* Refuses a job that would not fit in the memory that is free. Collective. */
bool hx_job_fits(const hx_job *job, hx_error *error) HX_MUST_USE;

bool hx_job_run(hx_job *job, const hx_observer *observers, int count, hx_error *error) HX_MUST_USE;

/* What `check` prints; the members of its JSON object; and those that --summary adds after a run. */
void hx_job_describe(const hx_job *job, hx_buffer *text);
void hx_notes_describe(const hx_notes *notes, hx_buffer *text);
void hx_notes_describe_json(const hx_notes *notes, hx_json *json);
void hx_job_describe_json(const hx_job *job, hx_json *json);
void hx_job_summarise_json(const hx_job *job, hx_json *json);

void hx_job_free(hx_job *job);

#endif
