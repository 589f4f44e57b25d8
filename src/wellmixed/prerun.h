/* The rough ODE run from which the planner learns a model's peak counts. */
#ifndef HX_WELLMIXED_PRERUN_H
#define HX_WELLMIXED_PRERUN_H

#include "network/forecast.h"

/* An hx_forecaster. */
void hx_ode_forecast(const hx_network *network, hx_forecast *forecast);

#endif
