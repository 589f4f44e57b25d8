/* A rough deterministic time course, from which the planner learns how many molecules there will be
 * and how fast they will react. */
#ifndef HX_NETWORK_FORECAST_H
#define HX_NETWORK_FORECAST_H

#include "network/network.h"

/* The caller of an hx_forecaster fills the first three fields and allocates the two arrays after them. */
typedef struct {
    const double *initial_values; /* by symbol */
    const double *times;          /* rising, from 0 */
    int time_count;

    double *values;       /* time_count rows by symbol, with all rules applied */
    double *peak_amounts; /* by species: the largest after any step or event, in the model's unit */
    int reached;          /* how many rows were filled */
} hx_forecast;

/* Integrates at a loose tolerance and for a bounded number of steps. It never fails: where the solver
 * cannot go on, it just stops. The result depends on the arguments alone. */
typedef void hx_forecaster(const hx_network *network, hx_forecast *forecast);

#endif
