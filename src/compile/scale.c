/* Two things are chosen apart: the molecules in a unit of amount, and the volume of the lattice. */
#include "compile/draft.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "geometry/geometry.h"

#include <math.h>
#include <stdlib.h>

/* Peak totals of molecules. */
#define MOST_LITERAL 1e6
#define MOST_LITERAL_IN_GEOMETRY 5e6
#define MOST_CHOSEN 2e5
#define USUAL 2e4
#define FEWEST_CHOSEN 2e3
#define FEWEST_LITERAL 100
/* Molecules of the scarcest species that is there at the start: wanted, and given up last. */
#define AMPLE 100
#define SCANT 5
/* A pool has this many times the molecules of the median species. */
#define POOL_RATIO 100
/* Seconds of run time, beyond which fewer molecules are chosen. */
#define COMFORT 20

/* Molecules in a cubic metre: the range of total concentrations that are taken at their word. */
#define MOLAR (1e3 * HX_AVOGADRO)
#define THINNEST (1e-13 * MOLAR)
#define THICKEST (0.05 * MOLAR)

/* Amounts at the peak, in the model's unit, of the species that go on the lattice. */
typedef struct {
    double total, ordinary; /* with and without the pools */
    double pool;            /* a species with more than this is one */
    double scarcest;        /* of those that are there at the start and that some rate depends on */
    double volume;          /* m^3, of their compartments, as the model states it */
} stock;

double hx_round_down(double value)
{
    double decade = pow(10, floor(log10(value) + 1e-9)), digit = value / decade * (1 + 1e-8);
    return decade * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

double hx_round_up(double value)
{
    return 1 / hx_round_down(1 / value);
}

bool hx_draft_places(const hx_draft *draft, int species)
{
    return draft->network->roles[species] == HX_ROLE_MOLECULES && !draft->species[species].mixed;
}

double hx_draft_stated_volume(const hx_draft *draft, int compartment)
{
    const hx_compartment *entry = &draft->model->compartments[compartment];
    double volume = draft->network->initial_values[entry->symbol] * entry->si_per_size;
    return entry->dimensions == 3 && isfinite(volume) && volume > 0 ? volume : 0;
}

double hx_draft_peak_amount(const hx_draft *draft, int compartment)
{
    double amount = 0;
    for (int s = 0; s < draft->model->species_count; s++)
        if (draft->model->species[s].compartment == compartment && hx_draft_places(draft, s))
            amount += draft->demand.peak[s];
    return amount;
}

static bool is_listed(const hx_draft *draft, const hx_id_list *list, int species)
{
    for (int n = 0; n < list->count; n++)
        if (hx_model_find(draft->model, list->ids[n]) == draft->model->species[species].symbol)
            return true;
    return false;
}

static bool is_read(const hx_draft *draft, int species)
{
    return draft->network->readers[draft->model->species[species].symbol].count > 0;
}

static int rising(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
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

static stock take_stock(const hx_draft *draft)
{
    const hx_demand *demand = &draft->demand;
    int count = draft->model->species_count, present = 0;
    double *peaks = hx_allocate((size_t)count, sizeof *peaks);
    for (int s = 0; s < count; s++)
        if (hx_draft_places(draft, s) && demand->initial[s] > 0 && is_read(draft, s))
            peaks[present++] = demand->peak[s];
    qsort(peaks, (size_t)present, sizeof *peaks, rising);
    stock found = {.pool =
                       present && !draft->model->spatial ? POOL_RATIO * peaks[(present - 1) / 2] : INFINITY,
                   .scarcest = present ? peaks[0] : INFINITY,
                   .volume = stated_volume(draft)};
    free(peaks);
    for (int s = 0; s < count; s++) {
        double peak = hx_draft_places(draft, s) ? demand->peak[s] : 0;
        found.total += peak;
        found.ordinary += peak > found.pool ? 0 : peak;
    }
    return found;
}

/* Seconds of run time for each molecule in a unit of amount. The fastest collision sets the hop rate. */
static double cost_per_scale(const hx_draft *draft, const stock *found)
{
    const hx_network *network = draft->network;
    double extent = 0, fastest = 0;
    for (int c = 0; c < network->channel_count; c++) {
        const hx_channel *channel = &network->channels[c];
        extent += draft->demand.extent[c];
        if (channel->elementary && hx_channel_order(channel) == 2)
            fastest = fmax(fastest, hx_channel_constant(network, channel));
    }
    double hops = fastest * found->ordinary / HX_DILUTE * found->ordinary * draft->settings->end_time;
    return extent * HX_FIRING_COST + hops * HX_HOP_COST;
}

static double lattice_voxels(const hx_settings *settings)
{
    if (settings->size[0])
        return (double)settings->size[0] * settings->size[1] * settings->size[2];
    return settings->volume && settings->radius ? settings->volume / hx_voxel_volume(settings->radius)
                                                : INFINITY;
}

static double affordable_scale(const hx_draft *draft, const stock *found)
{
    double most =
        fmin(MOST_CHOSEN / found->ordinary, HX_DILUTE * lattice_voxels(draft->settings) / found->total);
    double wanted = fmax(USUAL / found->ordinary, AMPLE / found->scarcest);
    double least = fmax(FEWEST_CHOSEN / found->ordinary, SCANT / found->scarcest);
    return fmin(most, fmin(wanted, fmax(least, COMFORT / cost_per_scale(draft, found))));
}

static bool starts_whole(const hx_draft *draft)
{
    for (int s = 0; s < draft->model->species_count; s++) {
        double count = draft->demand.initial[s] * draft->model->molecules_per_amount;
        if (draft->network->roles[s] == HX_ROLE_MOLECULES && fabs(count - round(count)) > 0.02 * count)
            return false;
    }
    return true;
}

static bool counts_are_feasible(const hx_draft *draft, const stock *found)
{
    double literal = draft->model->molecules_per_amount, total = found->ordinary * literal;
    return found->total == 0 || (total <= MOST_LITERAL && (total >= FEWEST_LITERAL || starts_whole(draft)));
}

static bool is_physical(const hx_draft *draft, const stock *found)
{
    double density = found->ordinary * draft->model->molecules_per_amount / found->volume;
    if (found->total == 0)
        return found->volume > 1e-24 && found->volume < 1e-9;
    return density >= THINNEST && density <= THICKEST;
}

static void scale_geometry(hx_draft *draft, const stock *found, double *scale)
{
    const hx_settings *settings = draft->settings;
    if (!draft->volume)
        draft->volume = found->volume;
    if (!draft->shaped)
        *scale *= draft->volume / found->volume;
    if (settings->molecules || settings->radius || settings->size[0] || settings->volume || found->total == 0)
        return;
    double capacity = hx_draft_capacity(draft);
    if (*scale <= fmin(capacity, MOST_LITERAL_IN_GEOMETRY / found->total))
        return;
    double chosen = hx_round_down(fmin(capacity / 2, MOST_CHOSEN / found->total) * found->total);
    hx_notes_warn(draft->notes,
                  "the geometry would hold %.3g molecules, too many to simulate; the kinetics are kept with "
                  "about %.3g, so there is more noise than in the cell (--molecules sets the number)",
                  *scale * found->total, chosen);
    *scale = chosen / found->total;
}

static void scale_boxes(hx_draft *draft, const stock *found, double *scale)
{
    double literal = *scale;
    bool physical = is_physical(draft, found), chosen = false;
    if (draft->settings->molecules && found->total > 0) {
        *scale = draft->settings->molecules / found->total;
    } else if (draft->volume && physical) {
        *scale *= draft->volume / found->volume;
    } else if (!counts_are_feasible(draft, found)) {
        double affordable = affordable_scale(draft, found), per_volume = literal / found->volume;
        *scale = physical ? hx_round_down(affordable / per_volume) * per_volume : hx_round_down(affordable);
        chosen = true;
    }
    if (chosen)
        hx_notes_add(draft->notes,
                     "taken literally the model has %.3g molecules at its peak; its kinetics are kept with "
                     "about %.3g (--molecules sets the number)",
                     found->total * literal, found->total * *scale);
    if (draft->volume || draft->plan->solver != HX_SOLVER_LATTICE)
        return;
    if (physical)
        draft->volume = found->volume * (*scale / literal);
    else if (!draft->settings->radius)
        draft->volume = hx_round_up(fmax(found->ordinary * *scale, 100) / (1e-6 * MOLAR));
    if (!physical)
        hx_notes_add(draft->notes, "the model's concentrations are not physical, so the volume is chosen to "
                                   "make the lattice dilute (--volume sets it)");
    else if (*scale != literal)
        hx_notes_add(draft->notes,
                     "the model's concentrations are kept in a volume of %.3g fL (--volume sets it)",
                     draft->volume * 1e18);
}

static void set_pools_aside(hx_draft *draft, const stock *found)
{
    const hx_settings *settings = draft->settings;
    double scale = draft->plan->molecules_per_amount;
    bool asked = settings->molecules || draft->volume == settings->volume || settings->size[0] ||
                 scale == draft->model->molecules_per_amount;
    if (found->total * scale <= (asked ? MOST_LITERAL : MOST_CHOSEN))
        return;
    for (int s = 0; s < draft->model->species_count; s++) {
        if (!hx_draft_places(draft, s) || draft->demand.peak[s] <= found->pool ||
            is_listed(draft, &settings->tracked, s))
            continue;
        draft->species[s].mixed = true;
        hx_notes_add(draft->notes,
                     "species '%s' is a pool of up to %.3g molecules, and is kept off the lattice",
                     hx_species_id(draft->model, s), draft->demand.peak[s] * scale);
    }
}

static void warn_of_lost_species(const hx_draft *draft)
{
    int lost = 0, scarcest = HX_NONE;
    const double *initial = draft->demand.initial;
    double scale = draft->plan->molecules_per_amount;
    for (int s = 0; s < draft->model->species_count; s++) {
        bool matters = draft->network->roles[s] == HX_ROLE_MOLECULES && initial[s] > 0 && is_read(draft, s);
        if (!matters || initial[s] * scale >= 0.98)
            continue;
        lost++;
        if (scarcest == HX_NONE || initial[s] > initial[scarcest])
            scarcest = s;
    }
    if (lost == 0)
        return;
    hx_buffer others = {0};
    hx_buffer_print(&others, lost > 1 ? " (as do %d more species)" : "%.0d", lost - 1);
    hx_notes_warn(draft->notes,
                  "species '%s' starts with under one molecule%s: %.2g is rounded to %.0f; raise --molecules "
                  "or --volume, or use --solver ode",
                  hx_species_id(draft->model, scarcest), others.bytes, initial[scarcest] * scale,
                  round(initial[scarcest] * scale));
    hx_buffer_free(&others);
}

static bool take_given_volume(hx_draft *draft)
{
    const hx_settings *settings = draft->settings;
    draft->volume = settings->volume;
    if (!settings->size[0] || !settings->radius)
        return true;
    draft->volume = lattice_voxels(settings) * hx_voxel_volume(settings->radius);
    if (settings->volume && fabs(draft->volume / settings->volume - 1) > 0.02)
        return hx_fail(draft->error, HX_USAGE,
                       "--size and --radius make a volume of %.4g fL, but --volume is %.4g fL; give any two",
                       draft->volume * 1e18, settings->volume * 1e18);
    return true;
}

static void mark_mixed(hx_draft *draft)
{
    const hx_model *model = draft->model;
    for (int s = 0; s < model->species_count; s++) {
        bool outside =
            model->spatial && model->spatial->mappings[model->species[s].compartment].domain == HX_NONE;
        draft->species[s].mixed =
            outside || model->species[s].well_mixed || is_listed(draft, &draft->settings->well_mixed, s);
    }
}

bool hx_draft_scale(hx_draft *draft)
{
    if (!take_given_volume(draft))
        return false;
    /* The scale does not depend on --well-mixed, so that the option changes space alone. */
    stock found = take_stock(draft);
    mark_mixed(draft);
    double *scale = &draft->plan->molecules_per_amount;
    if (!draft->model->spatial) {
        scale_boxes(draft, &found, scale);
    } else {
        scale_geometry(draft, &found, scale);
        if (draft->settings->molecules && found.total > 0)
            *scale = draft->settings->molecules / found.total;
    }
    if (!(*scale > 0 && found.total * *scale < 9e15))
        return hx_fail(draft->error, HX_REFUSED,
                       "the run would need %.3g molecules, more than can be counted; use --molecules, "
                       "--well-mixed or --solver ode",
                       found.total * *scale);
    if (*scale != draft->model->molecules_per_amount)
        hx_notes_add(draft->notes, "one %s of the model stands for %.4g molecules",
                     draft->model->amount_unit ? draft->model->amount_unit : "unit of amount", *scale);
    if (draft->plan->solver == HX_SOLVER_LATTICE)
        set_pools_aside(draft, &found);
    if (draft->plan->solver != HX_SOLVER_ODE)
        warn_of_lost_species(draft);
    return true;
}
