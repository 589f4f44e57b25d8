/* What a run will ask for, read off a rough ODE run: how much there is of each species, and how fast it is
 * replaced. All in the model's units, so it holds for any scale. */
#ifndef HX_CHECKPOINT_FROZEN_FORECAST_H
#define HX_CHECKPOINT_FROZEN_FORECAST_H

#include "network/network.h"

typedef struct {
    /* By species. */
    double *initial, *peak, *mean;
    double *lowest;   /* in any row, if that is below 0 */
    double *turnover; /* the most that reactions add or take in a time unit, as a share of its level */
    /* By channel: the amount that goes through it in the whole run. */
    double *extent;
    double *amounts; /* row_count rows by species */
    int row_count, species_count;
    bool complete; /* the ODE run reached the end time */
} hx_frozen_forecast;

/* Without an end time it goes by the initial state. */
hx_frozen_forecast hx_frozen_forecast_make(const hx_network *network, double end_time);
void hx_frozen_forecast_free(hx_frozen_forecast *forecast);

/* The peak of the total of some species. */
double hx_frozen_forecast_peak(const hx_frozen_forecast *forecast, const bool *chosen);

#endif
