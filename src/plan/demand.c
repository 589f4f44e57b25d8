#include "plan/demand.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The first rows halve their way back to the start, so that a fast transient is seen. */
enum { EARLY_ROWS = 16, EVEN_ROWS = 48, ROWS = 1 + EARLY_ROWS + EVEN_ROWS };

/* Below this share of its peak, a species is not held to its level. */
#define LOW_LEVEL 0.2

static double positive(double value)
{
    return isfinite(value) && value > 0 ? value : 0;
}

static double local_size(const hx_model *model, const hx_channel *channel, const double *values)
{
    int compartment = model->reactions[channel->reaction].local_compartment;
    return compartment == HX_NONE ? 1 : values[model->compartments[compartment].symbol];
}

double hx_channel_order(const hx_channel *channel)
{
    double order = 0;
    for (int n = 0; n < channel->take_count; n++)
        order += channel->takes[n].amount;
    return order;
}

double hx_channel_constant(const hx_network *network, const hx_channel *channel)
{
    const hx_model *model = network->model;
    const double *values = network->initial_values;
    if (model->reactions[channel->reaction].local_compartment == HX_NONE)
        return channel->coefficient;
    double constant = channel->coefficient * local_size(model, channel, values);
    for (int n = 0; n < channel->take_count; n++) {
        const hx_species *species = &model->species[channel->takes[n].species];
        if (!species->is_amount)
            constant /=
                pow(values[model->compartments[species->compartment].symbol], channel->takes[n].amount);
    }
    return constant;
}

static void add_flows(const hx_channel *channel, double flux, double *losses, double *gains)
{
    for (const hx_term *term = channel->takes; term < channel->takes + channel->take_count; term++)
        losses[term->species] += flux * positive(-hx_channel_change(channel, term->species));
    for (const hx_term *term = channel->gives; term < channel->gives + channel->give_count; term++)
        gains[term->species] += flux * positive(hx_channel_change(channel, term->species));
}

/* The row stands for `share` of the run. */
static void add_row(const hx_network *network, const double *values, double share, double end_time,
                    hx_demand *demand)
{
    const hx_model *model = network->model;
    double *losses = hx_allocate(2 * (size_t)model->species_count, sizeof *losses);
    double *gains = losses + model->species_count;
    for (int c = 0; c < network->channel_count; c++) {
        const hx_channel *channel = &network->channels[c];
        double flux = positive(hx_expr_evaluate(channel->rate, values) * local_size(model, channel, values));
        demand->extent[c] += flux * share * end_time;
        add_flows(channel, flux, losses, gains);
    }
    for (int s = 0; s < model->species_count; s++) {
        double amount = positive(hx_species_amount(model, values, s));
        double loss = positive(losses[s] / fmax(amount, LOW_LEVEL * demand->peak[s]));
        demand->turnover[s] = fmax(demand->turnover[s], fmax(loss, positive(gains[s] / demand->peak[s])));
        demand->mean[s] += amount * share;
        demand->lowest[s] = fmin(demand->lowest[s], hx_species_amount(model, values, s));
        demand->amounts[(size_t)demand->row_count * (size_t)model->species_count + (size_t)s] = amount;
    }
    demand->row_count++;
    free(losses);
}

static void add_rows(const hx_network *network, const hx_forecast *forecast, double end_time,
                     hx_demand *demand)
{
    const double *times = forecast->times;
    for (int row = 0; row < forecast->reached; row++) {
        double from = row == 0 ? 0 : (times[row - 1] + times[row]) / 2;
        double to = row == forecast->reached - 1 ? end_time : (times[row] + times[row + 1]) / 2;
        add_row(network, forecast->values + (size_t)row * (size_t)network->model->symbol_count,
                end_time > 0 ? (to - from) / end_time : 1, end_time, demand);
    }
}

hx_demand hx_demand_measure(const hx_network *network, double end_time, hx_forecaster *forecaster)
{
    const hx_model *model = network->model;
    size_t species = (size_t)model->species_count, symbols = (size_t)model->symbol_count;
    hx_demand demand = {.initial = hx_allocate(species, sizeof(double)),
                        .peak = hx_allocate(species, sizeof(double)),
                        .mean = hx_allocate(species, sizeof(double)),
                        .lowest = hx_allocate(species, sizeof(double)),
                        .turnover = hx_allocate(species, sizeof(double)),
                        .amounts = hx_allocate(ROWS * species, sizeof(double)),
                        .species_count = model->species_count,
                        .extent = hx_allocate((size_t)network->channel_count, sizeof(double))};
    double times[ROWS] = {0};
    for (int row = 1; row < ROWS; row++)
        times[row] =
            end_time / EVEN_ROWS * (row > EARLY_ROWS ? row - EARLY_ROWS : ldexp(1, row - 1 - EARLY_ROWS));
    hx_forecast forecast = {.initial_values = network->initial_values,
                            .times = times,
                            .time_count = ROWS,
                            .values = hx_allocate(ROWS * symbols, sizeof(double)),
                            .peak_amounts = demand.peak};
    bool changes = network->channel_count > 0 || model->event_count > 0;
    bool foreseen = forecaster && end_time > 0 && changes;
    if (foreseen)
        forecaster(network, &forecast);
    demand.complete = !foreseen || forecast.reached == ROWS;
    if (forecast.reached == 0) {
        memcpy(forecast.values, network->initial_values, symbols * sizeof(double));
        forecast.reached = 1;
    }
    for (int s = 0; s < model->species_count; s++) {
        demand.initial[s] = positive(hx_species_amount(model, network->initial_values, s));
        demand.peak[s] = fmax(positive(demand.peak[s]), demand.initial[s]);
    }
    add_rows(network, &forecast, end_time, &demand);
    free(forecast.values);
    return demand;
}

double hx_demand_peak(const hx_demand *demand, const bool *chosen)
{
    double totals[ROWS] = {0}, largest = 0, between_rows = 0;
    for (int s = 0; s < demand->species_count; s++) {
        double seen = 0;
        for (int row = 0; row < demand->row_count && chosen[s]; row++) {
            double amount = demand->amounts[(size_t)row * (size_t)demand->species_count + (size_t)s];
            totals[row] += amount;
            largest = fmax(largest, totals[row]);
            seen = fmax(seen, amount);
        }
        between_rows += chosen[s] && demand->peak[s] > 1.1 * seen ? demand->peak[s] - seen : 0;
    }
    return largest + between_rows;
}

void hx_demand_free(hx_demand *demand)
{
    free(demand->amounts);
    free(demand->initial);
    free(demand->peak);
    free(demand->mean);
    free(demand->lowest);
    free(demand->turnover);
    free(demand->extent);
}
