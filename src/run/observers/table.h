/* A job's rows as the CSV file of --output. */
#ifndef HX_RUN_OBSERVERS_TABLE_H
#define HX_RUN_OBSERVERS_TABLE_H

#include "run/observers/observer.h"

hx_observer hx_table_observer(const hx_job *job);

/* Refuses an existing output file that does not begin as this job's would. */
bool hx_table_check_own(const hx_job *job, hx_error *error) HX_MUST_USE;

#endif
