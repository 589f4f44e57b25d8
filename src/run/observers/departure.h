/* Compares a finished run with the ODE, and warns if it is far from it, with the likely cause. An ensemble is
 * judged by its mean, and a scan by its first value. */
#ifndef HX_RUN_OBSERVERS_DEPARTURE_H
#define HX_RUN_OBSERVERS_DEPARTURE_H

#include "run/observers/observer.h"

hx_observer hx_departure_observer(const hx_job *job);

#endif
