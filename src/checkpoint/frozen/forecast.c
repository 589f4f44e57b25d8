#include "checkpoint/frozen/forecast.h"

#include "base/memory.h"
#include "checkpoint/frozen/tuning.h"
#include "wellmixed/prerun.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS = 1 + HX_EARLY_ROWS + HX_EVEN_ROWS };

static double positive(double value)
{
    return isfinite(value) && value > 0 ? value : 0;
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
                    hx_frozen_forecast *forecast)
{
    const hx_model *model = network->model;
    double *losses = hx_allocate(2 * (size_t)model->species_count, sizeof *losses);
    double *gains = losses + model->species_count;
    for (int c = 0; c < network->channel_count; c++) {
        const hx_channel *channel = &network->channels[c];
        double flux =
            positive(hx_expr_evaluate(channel->rate, values) * hx_channel_size(model, channel, values));
        forecast->extent[c] += flux * share * end_time;
        add_flows(channel, flux, losses, gains);
    }
    for (int s = 0; s < model->species_count; s++) {
        double amount = positive(hx_species_amount(model, values, s));
        double loss = positive(losses[s] / fmax(amount, HX_LOW_LEVEL * forecast->peak[s]));
        forecast->turnover[s] =
            fmax(forecast->turnover[s], fmax(loss, positive(gains[s] / forecast->peak[s])));
        forecast->mean[s] += amount * share;
        forecast->lowest[s] = fmin(forecast->lowest[s], hx_species_amount(model, values, s));
        forecast->amounts[(size_t)forecast->row_count * (size_t)model->species_count + (size_t)s] = amount;
    }
    forecast->row_count++;
    free(losses);
}

static void add_rows(const hx_network *network, const hx_prerun *prerun, double end_time,
                     hx_frozen_forecast *forecast)
{
    const double *times = prerun->times;
    for (int row = 0; row < prerun->reached; row++) {
        double from = row == 0 ? 0 : (times[row - 1] + times[row]) / 2;
        double to = row == prerun->reached - 1 ? end_time : (times[row] + times[row + 1]) / 2;
        add_row(network, prerun->values + (size_t)row * (size_t)network->model->symbol_count,
                end_time > 0 ? (to - from) / end_time : 1, end_time, forecast);
    }
}

hx_frozen_forecast hx_frozen_forecast_make(const hx_network *network, double end_time)
{
    const hx_model *model = network->model;
    size_t species = (size_t)model->species_count, symbols = (size_t)model->symbol_count;
    hx_frozen_forecast forecast = {.initial = hx_allocate(species, sizeof(double)),
                                   .peak = hx_allocate(species, sizeof(double)),
                                   .mean = hx_allocate(species, sizeof(double)),
                                   .lowest = hx_allocate(species, sizeof(double)),
                                   .turnover = hx_allocate(species, sizeof(double)),
                                   .amounts = hx_allocate(ROWS * species, sizeof(double)),
                                   .species_count = model->species_count,
                                   .extent = hx_allocate((size_t)network->channel_count, sizeof(double))};
    double times[ROWS] = {0};
    for (int row = 1; row < ROWS; row++)
        times[row] = end_time / HX_EVEN_ROWS *
                     (row > HX_EARLY_ROWS ? row - HX_EARLY_ROWS : ldexp(1, row - 1 - HX_EARLY_ROWS));
    hx_prerun prerun = {.initial_values = network->initial_values,
                        .times = times,
                        .time_count = ROWS,
                        .tolerance = HX_PRERUN_TOLERANCE,
                        .work = HX_PRERUN_WORK,
                        .values = hx_allocate(ROWS * symbols, sizeof(double)),
                        .peak_amounts = forecast.peak};
    bool changes = network->channel_count > 0 || model->event_count > 0;
    bool foreseen = end_time > 0 && changes;
    if (foreseen)
        hx_prerun_integrate(model, &prerun);
    forecast.complete = !foreseen || prerun.reached == ROWS;
    if (prerun.reached == 0) {
        memcpy(prerun.values, network->initial_values, symbols * sizeof(double));
        prerun.reached = 1;
    }
    for (int s = 0; s < model->species_count; s++) {
        forecast.initial[s] = positive(hx_species_amount(model, network->initial_values, s));
        forecast.peak[s] = fmax(positive(forecast.peak[s]), forecast.initial[s]);
    }
    add_rows(network, &prerun, end_time, &forecast);
    free(prerun.values);
    return forecast;
}

double hx_frozen_forecast_peak(const hx_frozen_forecast *forecast, const bool *chosen)
{
    double totals[ROWS] = {0}, largest = 0, between_rows = 0;
    for (int s = 0; s < forecast->species_count; s++) {
        double seen = 0;
        for (int row = 0; row < forecast->row_count && chosen[s]; row++) {
            double amount = forecast->amounts[(size_t)row * (size_t)forecast->species_count + (size_t)s];
            totals[row] += amount;
            largest = fmax(largest, totals[row]);
            seen = fmax(seen, amount);
        }
        between_rows += chosen[s] && forecast->peak[s] > 1.1 * seen ? forecast->peak[s] - seen : 0;
    }
    return largest + between_rows;
}

void hx_frozen_forecast_free(hx_frozen_forecast *forecast)
{
    free(forecast->amounts);
    free(forecast->initial);
    free(forecast->peak);
    free(forecast->mean);
    free(forecast->lowest);
    free(forecast->turnover);
    free(forecast->extent);
}
