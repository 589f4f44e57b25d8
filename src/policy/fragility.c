#include "policy/fragility.h"

#include "base/memory.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* One row of the forecast, with some species taken away. */
typedef struct {
    const hx_policy *policy;
    const double *row;
    double *values;
    bool *absent; /* by species */
} experiment;

static void start_experiment(experiment *self, int row)
{
    const hx_model *model = self->policy->model;
    self->row = self->policy->forecast.values + (size_t)row * (size_t)model->symbol_count;
    memcpy(self->values, self->row, (size_t)model->symbol_count * sizeof *self->values);
    memset(self->absent, 0, (size_t)model->species_count * sizeof *self->absent);
}

static void set_absent(experiment *self, int species, bool absent)
{
    int symbol = self->policy->model->species[species].symbol;
    self->absent[species] = absent;
    self->values[symbol] = absent ? 0 : self->row[symbol];
}

/* The rules must have been applied. */
static double flux_of(const experiment *self, const hx_channel *channel)
{
    for (const hx_term *take = channel->takes; take != channel->takes + channel->take_count; take++)
        if (self->absent[take->species])
            return 0;
    return hx_expr_evaluate(channel->rate, self->values) *
           hx_channel_size(self->policy->model, channel, self->values);
}

/* Whether the species that are present make a fair part of what all together make of this one. */
static bool is_replenished(const experiment *self, int row, int species)
{
    const hx_network *network = self->policy->network;
    const double *fluxes = self->policy->forecast.fluxes + (size_t)row * (size_t)network->channel_count;
    const hx_channel_list *writers = &network->writers[species];
    double whole = 0, left = 0;
    for (int n = 0; n < writers->count; n++) {
        const hx_channel *channel = &network->channels[writers->items[n]];
        if (hx_channel_change(channel, species) > 0) {
            whole += fluxes[writers->items[n]];
            left += fmax(flux_of(self, channel), 0);
        }
    }
    return left > 0 && left >= HX_REPLENISHED_SHARE * whole;
}

/* Seeds are species that are low now and high later, and that only they themselves can make: the infected at
 * the start of an epidemic, or prey between two peaks. If all of them round to nothing, they stay so. */
static void find_seeds(hx_policy *policy, experiment *self, int row, const double *later_peaks)
{
    const hx_model *model = policy->model;
    start_experiment(self, row);
    bool any = false;
    for (int s = 0; s < model->species_count; s++) {
        if (policy->network->roles[s] == HX_ROLE_MOLECULES &&
            hx_forecast_amount(&policy->forecast, row, s) < HX_SMALL_START * later_peaks[s] &&
            later_peaks[s] > HX_LOW_LEVEL * policy->forecast.peak[s]) {
            set_absent(self, s, true);
            any = true;
        }
    }
    while (any) {
        any = false;
        hx_model_apply_rules(model, self->values);
        for (int s = 0; s < model->species_count; s++) {
            if (self->absent[s] && is_replenished(self, row, s)) {
                set_absent(self, s, false);
                any = true;
            }
        }
    }
    for (int s = 0; s < model->species_count; s++) {
        double amount = hx_forecast_amount(&policy->forecast, row, s);
        const hx_channel_list *readers = &policy->network->readers[model->species[s].symbol];
        bool grows = row + 1 < policy->forecast.row_count &&
                     hx_forecast_amount(&policy->forecast, row + 1, s) > amount;
        if (self->absent[s] && readers->count > 0 && amount > 0 &&
            (row == 0 || (grows && row > HX_EARLY_ROWS)))
            policy->species[s].vital_level = fmin(policy->species[s].vital_level, amount);
    }
}

static bool is_defined(const experiment *self)
{
    const hx_network *network = self->policy->network;
    const hx_model *model = network->model;
    hx_model_apply_rules(model, self->values);
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++) {
        const hx_symbol *symbol = &model->symbols[n];
        bool lost = symbol->rate ? !isfinite(hx_expr_evaluate(symbol->rate, self->values))
                                 : !isfinite(self->values[n]);
        if (lost && symbol->kind != HX_SYMBOL_REACTION && isfinite(self->row[n]))
            return false;
    }
    for (const hx_channel *channel = network->channels; channel != network->channels + network->channel_count;
         channel++)
        if (!isfinite(flux_of(self, channel)))
            return false;
    return true;
}

typedef struct {
    int species;
    double least;
} low_point;

static int lowest_first(const void *left, const void *right)
{
    const low_point *a = left, *b = right;
    return a->least != b->least ? (a->least > b->least) - (a->least < b->least) : a->species - b->species;
}

/* Takes the species away in the order in which rescaling would empty them. One whose loss leaves a formula
 * without a value is a divisor, and is put back. */
static void find_divisors(hx_policy *policy, experiment *self)
{
    const hx_forecast *forecast = &policy->forecast;
    size_t count = (size_t)policy->model->species_count;
    low_point *points = hx_allocate(count, sizeof *points);
    for (int s = 0; s < policy->model->species_count; s++) {
        points[s] = (low_point){s, INFINITY};
        for (int row = 0; row < forecast->row_count; row++)
            points[s].least = fmin(points[s].least, hx_forecast_amount(forecast, row, s));
        policy->species[s].least_level = points[s].least;
    }
    qsort(points, count, sizeof *points, lowest_first);
    start_experiment(self, forecast->row_count - 1);
    for (const low_point *point = points; point != points + count && (point != points || is_defined(self));
         point++) {
        if (policy->network->roles[point->species] != HX_ROLE_MOLECULES)
            continue;
        set_absent(self, point->species, true);
        if (is_defined(self))
            continue;
        set_absent(self, point->species, false);
        hx_policy_species *species = &policy->species[point->species];
        species->divisor = true;
        species->vital_level = fmin(species->vital_level, point->least);
    }
    free(points);
}

void hx_find_fragile_species(hx_policy *policy)
{
    const hx_model *model = policy->model;
    const hx_forecast *forecast = &policy->forecast;
    bool *triggering = hx_allocate((size_t)model->symbol_count, sizeof *triggering);
    for (int e = 0; e < model->event_count; e++)
        hx_model_mark_reads(model, model->events[e].trigger, triggering);
    for (int s = 0; s < model->species_count; s++) {
        policy->species[s].vital_level = INFINITY;
        policy->species[s].triggers = triggering[model->species[s].symbol];
        policy->species[s].overdrawn = -forecast->lowest[s] > HX_OVERDRAWN_SHARE * forecast->peak[s];
    }
    experiment self = {policy, NULL, hx_allocate((size_t)model->symbol_count, sizeof(double)),
                       hx_allocate((size_t)model->species_count, sizeof(bool))};
    double *later_peaks = hx_allocate((size_t)model->species_count, sizeof *later_peaks);
    for (int row = forecast->row_count - 1; row >= 0; row--) {
        for (int s = 0; s < model->species_count; s++)
            later_peaks[s] = fmax(later_peaks[s], hx_forecast_amount(forecast, row, s));
        if (row == 0 || row > HX_EARLY_ROWS)
            find_seeds(policy, &self, row, later_peaks);
    }
    find_divisors(policy, &self);
    free(later_peaks);
    free(self.values);
    free(self.absent);
    free(triggering);
}

bool hx_runs_backwards(const hx_policy *policy, int index, double scale)
{
    const hx_channel *channel = &policy->network->channels[index];
    if (channel->offset == 0 || channel->offset * scale < 1 + 1e-3)
        return false;
    for (int row = 0; row < policy->forecast.row_count; row++)
        if (hx_forecast_amount(&policy->forecast, row, channel->takes[0].species) < channel->offset)
            return true;
    return false;
}
