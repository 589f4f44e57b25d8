/* What a run will ask for, read off a rough ODE run: how much there is of each species, and how fast it is
 * replaced. All in the model's units, so it holds for any scale. */
#ifndef HX_POLICY_FORECAST_H
#define HX_POLICY_FORECAST_H

#include "network/network.h"

#include <stddef.h>

typedef struct {
    /* By species. */
    double *initial, *peak, *mean;
    double *shown;    /* the peak on the usual rows, which may miss a spike */
    double *lowest;   /* in any row, if that is below 0 */
    double *turnover; /* see hx_forecast_turnover() */
    /* By channel: the amount that goes through it in the whole run. */
    double *extent;

    /* The first row is at time 0. HX_EARLY_ROWS follow that halve their way back to it, and then even ones.
     */
    double *times;
    double *values;  /* by row and symbol */
    double *amounts; /* by row and species; never below 0 */
    double *fluxes;  /* by row and channel */
    int row_count, species_count;
    bool complete; /* the ODE run reached the end time */
} hx_forecast;

/* Without an end time it goes by the initial state. */
hx_forecast hx_forecast_make(const hx_network *network, double end_time);
void hx_forecast_free(hx_forecast *forecast);

static inline double hx_forecast_amount(const hx_forecast *forecast, int row, int species)
{
    return forecast->amounts[(size_t)row * (size_t)forecast->species_count + (size_t)species];
}

/* The peak of the total of some species. */
double hx_forecast_peak(const hx_forecast *forecast, const bool *chosen);

/* Fills, by species, the most that firings add or take in a time unit, as a share of its level. Of the
 * reactions flagged as `continuous`, which may be NULL, only the net change counts. */
void hx_forecast_turnover(const hx_forecast *forecast, const hx_network *network, const bool *continuous,
                          double *turnover);

#endif
