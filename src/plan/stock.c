#include "plan/stock.h"

#include "base/memory.h"
#include "model/spatial.h"

#include <math.h>
#include <stdlib.h>

/* Pools have this many times the amount of the next species. */
#define POOL_GAP 50
/* A start below this share of the peak is soon outweighed, unless the species is needed to make itself. */
#define SMALL_START 0.05

static const hx_channel_list *readers_of(const hx_draft *draft, int species)
{
    return &draft->network->readers[draft->model->species[species].symbol];
}

static bool is_seed(const hx_draft *draft, int species)
{
    const hx_channel_list *writers = &draft->network->writers[species], *readers = readers_of(draft, species);
    for (int w = 0, r = 0; w < writers->count; w++) {
        int channel = writers->items[w];
        while (r < readers->count && readers->items[r] < channel)
            r++;
        bool reads = r < readers->count && readers->items[r] == channel;
        if (!reads && hx_channel_change(&draft->network->channels[channel], species) > 0)
            return false;
    }
    return true;
}

bool hx_stock_matters(const hx_draft *draft, int species)
{
    double initial = draft->demand.initial[species];
    return draft->network->roles[species] == HX_ROLE_MOLECULES && initial > 0 &&
           (readers_of(draft, species)->count > 0 ||
            draft->supervised[draft->model->species[species].symbol]) &&
           (initial >= SMALL_START * draft->demand.peak[species] || is_seed(draft, species));
}

double hx_stock_below(const hx_draft *draft, double limit)
{
    bool *chosen = hx_allocate((size_t)draft->model->species_count, sizeof *chosen);
    for (int s = 0; s < draft->model->species_count; s++)
        chosen[s] = hx_draft_places(draft, s) && draft->demand.peak[s] < limit;
    double total = hx_demand_peak(&draft->demand, chosen);
    free(chosen);
    return total;
}

double hx_stock_in(const hx_draft *draft, const int *places, int place)
{
    bool *chosen = hx_allocate((size_t)draft->model->species_count, sizeof *chosen);
    for (int s = 0; s < draft->model->species_count; s++)
        chosen[s] = hx_draft_places(draft, s) && places[draft->model->species[s].compartment] == place;
    double total = hx_demand_peak(&draft->demand, chosen);
    free(chosen);
    return total;
}

static int rising(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* The sorted peaks of the species that matter at the start, or of all; the caller frees them. */
static double *sorted_peaks(const hx_draft *draft, bool all, int *count)
{
    double *peaks = hx_allocate((size_t)draft->model->species_count, sizeof *peaks);
    *count = 0;
    for (int s = 0; s < draft->model->species_count; s++)
        if (all ? hx_draft_places(draft, s) : hx_stock_matters(draft, s))
            peaks[(*count)++] = draft->demand.peak[s];
    qsort(peaks, (size_t)*count, sizeof *peaks, rising);
    return peaks;
}

/* The least amount above a wide gap that leaves half of the starting species below it. */
static double least_pool(const hx_draft *draft)
{
    int count;
    double *peaks = sorted_peaks(draft, false, &count);
    double median = count ? peaks[(count - 1) / 2] : INFINITY, pool = INFINITY;
    free(peaks);
    peaks = sorted_peaks(draft, true, &count);
    for (int n = count - 1; n > 0 && peaks[n - 1] >= median; n--)
        if (peaks[n] >= POOL_GAP * peaks[n - 1])
            pool = peaks[n];
    free(peaks);
    return pool;
}

static double stated_volume(const hx_draft *draft)
{
    const hx_model *model = draft->model;
    const hx_spatial *spatial = model->spatial;
    if (spatial)
        return (spatial->high[0] - spatial->low[0]) * (spatial->high[1] - spatial->low[1]) *
               (spatial->high[2] - spatial->low[2]);
    bool *counted = hx_allocate((size_t)model->compartment_count, sizeof *counted);
    double volume = 0;
    for (int s = 0; s < model->species_count; s++) {
        int compartment = model->species[s].compartment;
        if (draft->network->roles[s] == HX_ROLE_MOLECULES && !counted[compartment]) {
            counted[compartment] = true;
            volume += hx_draft_stated_volume(draft, compartment);
        }
    }
    free(counted);
    return volume;
}

static double reacting_total(const hx_draft *draft)
{
    double total = 0;
    for (int s = 0; s < draft->model->species_count; s++)
        if (draft->network->roles[s] != HX_ROLE_GIVEN)
            total += fmax(draft->demand.peak[s], fabs(draft->demand.initial[s]));
    return total;
}

hx_stock hx_stock_take(const hx_draft *draft)
{
    hx_stock stock = {.total = hx_stock_below(draft, INFINITY),
                      .pool = draft->model->spatial ? INFINITY : least_pool(draft),
                      .scarcest = INFINITY,
                      .volume = stated_volume(draft)};
    stock.ordinary = hx_stock_below(draft, stock.pool);
    /* Species off the lattice change by firings too, and need a scale even if there are no others. */
    if (stock.total == 0 && !draft->model->spatial)
        stock.total = stock.ordinary = reacting_total(draft);
    for (int s = 0; s < draft->model->species_count; s++)
        if (hx_stock_matters(draft, s))
            stock.scarcest = fmin(stock.scarcest, draft->demand.initial[s]);
    return stock;
}
