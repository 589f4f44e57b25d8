#include "policy/forecast.h"

#include "base/memory.h"
#include "policy/averages.h"
#include "policy/tuning.h"
#include "wellmixed/counts.h"
#include "wellmixed/prerun.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS = 1 + HX_EARLY_ROWS + HX_EVEN_ROWS };

static double positive(double value)
{
    return isfinite(value) && value > 0 ? value : 0;
}

static void add_fluxes(const hx_network *network, int index, hx_forecast *forecast)
{
    const hx_model *model = network->model;
    const hx_channel *channel = &network->channels[index];
    hx_expr *rate =
        hx_average_formula(network, channel->rate, model->reactions[channel->reaction].local_compartment);
    for (size_t row = 0; row < (size_t)forecast->row_count; row++) {
        const double *values = forecast->values + row * (size_t)model->symbol_count;
        forecast->fluxes[row * (size_t)network->channel_count + (size_t)index] =
            positive(hx_expr_evaluate(rate, values) * hx_channel_size(model, channel, values));
    }
    hx_expr_free(rate);
}

/* The row stands for `share` of the run. */
static void add_row(const hx_network *network, int row, double share, double end_time, hx_forecast *forecast)
{
    const hx_model *model = network->model;
    const double *values = forecast->values + (size_t)row * (size_t)model->symbol_count;
    for (int c = 0; c < network->channel_count; c++)
        forecast->extent[c] +=
            forecast->fluxes[(size_t)row * (size_t)network->channel_count + (size_t)c] * share * end_time;
    bool usual =
        row == 0 || (row > HX_EARLY_ROWS && (row - HX_EARLY_ROWS) % (HX_EVEN_ROWS / HX_USUAL_ROWS) == 0);
    for (int s = 0; s < model->species_count; s++) {
        double amount = positive(hx_species_amount(model, values, s));
        forecast->mean[s] += amount * share;
        forecast->shown[s] = fmax(forecast->shown[s], usual ? amount : 0);
        forecast->lowest[s] = fmin(forecast->lowest[s], hx_species_amount(model, values, s));
        forecast->amounts[(size_t)row * (size_t)model->species_count + (size_t)s] = amount;
    }
}

static void run_ode(const hx_network *network, double end_time, hx_forecast *forecast)
{
    const hx_model *model = network->model;
    for (int row = 1; row < ROWS; row++)
        forecast->times[row] =
            end_time / HX_EVEN_ROWS *
            (row > HX_EARLY_ROWS ? row - HX_EARLY_ROWS : ldexp(1, row - 1 - HX_EARLY_ROWS));
    hx_prerun prerun = {.initial_values = network->initial_values,
                        .times = forecast->times,
                        .time_count = ROWS,
                        .tolerance = HX_PRERUN_TOLERANCE,
                        .work = HX_PRERUN_WORK,
                        .values = forecast->values,
                        .peak_amounts = forecast->peak};
    bool foreseen = end_time > 0 && (network->channel_count > 0 || model->event_count > 0);
    hx_model *averaged = foreseen && model->spatial ? hx_average_model(network) : NULL;
    if (foreseen)
        hx_prerun_integrate(averaged ? averaged : model, &prerun);
    hx_model_free(averaged);
    forecast->complete = !foreseen || prerun.reached == ROWS;
    if (prerun.reached == 0)
        memcpy(forecast->values, network->initial_values, (size_t)model->symbol_count * sizeof(double));
    forecast->row_count = prerun.reached ? prerun.reached : 1;
}

hx_forecast hx_forecast_make(const hx_network *network, double end_time)
{
    const hx_model *model = network->model;
    size_t species = (size_t)model->species_count, channels = (size_t)network->channel_count;
    hx_forecast forecast = {.initial = hx_allocate(species, sizeof(double)),
                            .peak = hx_allocate(species, sizeof(double)),
                            .mean = hx_allocate(species, sizeof(double)),
                            .shown = hx_allocate(species, sizeof(double)),
                            .lowest = hx_allocate(species, sizeof(double)),
                            .turnover = hx_allocate(species, sizeof(double)),
                            .extent = hx_allocate(channels, sizeof(double)),
                            .times = hx_allocate(ROWS, sizeof(double)),
                            .values = hx_allocate(ROWS * (size_t)model->symbol_count, sizeof(double)),
                            .amounts = hx_allocate(ROWS * species, sizeof(double)),
                            .fluxes = hx_allocate(ROWS * channels, sizeof(double)),
                            .species_count = model->species_count};
    run_ode(network, end_time, &forecast);
    for (int s = 0; s < model->species_count; s++) {
        forecast.initial[s] = positive(hx_species_amount(model, network->initial_values, s));
        forecast.peak[s] = fmax(positive(forecast.peak[s]), forecast.initial[s]);
    }
    for (int c = 0; c < network->channel_count; c++)
        add_fluxes(network, c, &forecast);
    const double *times = forecast.times;
    for (int row = 0; row < forecast.row_count; row++) {
        double from = row == 0 ? 0 : (times[row - 1] + times[row]) / 2;
        double to = row == forecast.row_count - 1 ? end_time : (times[row] + times[row + 1]) / 2;
        add_row(network, row, end_time > 0 ? (to - from) / end_time : 1, end_time, &forecast);
    }
    hx_forecast_turnover(&forecast, network, NULL, forecast.turnover);
    return forecast;
}

void hx_forecast_turnover(const hx_forecast *forecast, const hx_network *network, const bool *continuous,
                          double *turnover)
{
    size_t count = (size_t)forecast->species_count;
    struct {
        double loss, gain, net;
    } *flows = hx_allocate(count, sizeof *flows);
    hx_net_changes changes = hx_net_changes_list(network);
    memset(turnover, 0, count * sizeof *turnover);
    for (int row = 0; row < forecast->row_count; row++) {
        const double *fluxes = forecast->fluxes + (size_t)row * (size_t)network->channel_count;
        memset(flows, 0, count * sizeof *flows);
        for (int c = 0; c < network->channel_count; c++) {
            bool smooth = continuous && continuous[network->channels[c].reaction];
            for (int n = changes.firsts[c]; n < changes.firsts[c + 1]; n++) {
                double flow = fluxes[c] * changes.items[n].amount;
                int s = changes.items[n].species;
                *(smooth ? &flows[s].net : flow > 0 ? &flows[s].gain : &flows[s].loss) += flow;
            }
        }
        for (int s = 0; s < forecast->species_count; s++) {
            double level = fmax(hx_forecast_amount(forecast, row, s), HX_LOW_LEVEL * forecast->peak[s]);
            double loss = positive(-(flows[s].loss + fmin(flows[s].net, 0)) / level);
            double gain = positive((flows[s].gain + fmax(flows[s].net, 0)) / forecast->peak[s]);
            turnover[s] = fmax(turnover[s], fmax(loss, gain));
        }
    }
    hx_net_changes_free(&changes);
    free(flows);
}

double hx_forecast_peak(const hx_forecast *forecast, const bool *chosen)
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

void hx_forecast_free(hx_forecast *forecast)
{
    double *arrays[] = {forecast->initial, forecast->peak,     forecast->mean,   forecast->shown,
                        forecast->lowest,  forecast->turnover, forecast->extent, forecast->times,
                        forecast->values,  forecast->amounts,  forecast->fluxes};
    for (size_t n = 0; n < HX_LENGTH(arrays); n++)
        free(arrays[n]);
}
