/* A job's rows as the CSV file of --output. */
#ifndef HX_RUN_OBSERVERS_TABLE_H
#define HX_RUN_OBSERVERS_TABLE_H

#include "run/observers/observer.h"

/* A CSV file that is made from a job's rows. */
typedef struct {
    const char *path;
    void (*put_header)(const hx_job *job, hx_buffer *text);
    void (*put_lines)(const hx_job *job, const double *row, hx_buffer *text);
} hx_csv_layout;

hx_observer hx_csv_observer(const hx_job *job, hx_csv_layout layout);

hx_observer hx_table_observer(const hx_job *job);

/* Refuses an existing output file that does not begin as this job's would. */
bool hx_table_check_own(const hx_job *job, hx_error *error) HX_MUST_USE;

#endif
