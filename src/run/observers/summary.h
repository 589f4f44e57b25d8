/* A job as JSON: its plan, and what its runs took. */
#ifndef HX_RUN_OBSERVERS_SUMMARY_H
#define HX_RUN_OBSERVERS_SUMMARY_H

#include "output/json.h"
#include "run/observers/observer.h"

/* These add members to an open JSON object: the notes; the plan and the notes; the figures after a run. */
void hx_notes_describe_json(const hx_notes *notes, hx_json *json);
void hx_job_describe_json(const hx_job *job, hx_json *json);
void hx_job_summarise_json(const hx_job *job, hx_json *json);

/* Writes all of that when the job ends, if the request names a summary file. */
hx_observer hx_summary_observer(hx_job *job);

#endif
