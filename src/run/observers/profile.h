/* A job's profiles as the CSV file of --profile. */
#ifndef HX_RUN_OBSERVERS_PROFILE_H
#define HX_RUN_OBSERVERS_PROFILE_H

#include "run/observers/observer.h"

/* Does nothing unless the request names the file. */
hx_observer hx_profile_observer(const hx_job *job);

#endif
