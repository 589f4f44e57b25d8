/* What a run will ask for, read off the forecast: how much there is of each species, and how fast it is
 * replaced. All in the model's units, so it holds for any scale. */
#ifndef HX_PLAN_DEMAND_H
#define HX_PLAN_DEMAND_H

#include "network/forecast.h"

typedef struct {
    /* By species. */
    double *initial, *peak, *mean;
    double *lowest;   /* in any row, if that is below 0 */
    double *turnover; /* the most that reactions add or take in a time unit, as a share of its level */
    /* By channel: the amount that goes through it in the whole run. */
    double *extent;
    double *amounts; /* row_count rows by species */
    int row_count, species_count;
    bool complete; /* the forecast reached the end time */
} hx_demand;

/* Without an end time or a forecaster it goes by the initial state. */
hx_demand hx_demand_measure(const hx_network *network, double end_time, hx_forecaster *forecaster);
void hx_demand_free(hx_demand *demand);

/* The peak of the total of some species. */
double hx_demand_peak(const hx_demand *demand, const bool *chosen);

/* Of an elementary channel: amount a time unit, over the product of the amounts that it takes. */
double hx_channel_constant(const hx_network *network, const hx_channel *channel);

/* The molecules that a firing takes, catalysts included. */
double hx_channel_order(const hx_channel *channel);

#endif
