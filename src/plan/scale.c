/* Two things are chosen apart: the molecules in a unit of amount, and the volume of the lattice. */
#include "plan/stock.h"

#include "model/spatial.h"

#include <math.h>

/* Peak totals of molecules. */
#define MOST_LITERAL 1e6
#define MOST_LITERAL_IN_GEOMETRY 5e6
#define MOST_IN_POOLS 1e12
#define MOST_CHOSEN 2e5
#define USUAL 2e4
#define FEWEST_CHOSEN 2e3
#define FEWEST_LITERAL 100
/* Molecules of the scarcest species that is there at the start: wanted, and given up last. */
#define AMPLE 100
#define SCANT 10
/* Seconds of run time: aimed at by the choice of a scale, borne for the sake of a scarce species, and
 * borne for the sake of the literal counts. */
#define COMFORT 10
#define PATIENCE 60
#define LONG_PATIENCE 600

/* Molecules in a cubic metre: the range of total concentrations that are taken at their word. */
#define MOLAR (1e3 * HX_AVOGADRO)
#define THINNEST (1e-13 * MOLAR)
#define THICKEST (0.05 * MOLAR)

/* For a volume that is free: the radius' range in metres, the steps in a run, and the hops for each that
 * a collision needs: at least, and where they take no more than an instant, in seconds. */
#define FINEST 2.5e-9
#define COARSEST 1e-6
#define FEWEST_STEPS 200
#define ENOUGH_HOPS 5
#define AMPLE_HOPS 20
#define INSTANT 0.05

/* To a number of the series 1, 2, 5, 10. */
static double round_down(double value)
{
    double decade = pow(10, floor(log10(value) + 1e-9)), digit = value / decade * (1 + 1e-8);
    return decade * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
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

static bool is_listed(const hx_draft *draft, const hx_id_list *list, int species)
{
    for (int n = 0; n < list->count; n++)
        if (hx_model_find(draft->model, list->ids[n]) == draft->model->species[species].symbol)
            return true;
    return false;
}

/* Seconds of run time for each molecule in a unit of amount. */
static double firing_cost(const hx_draft *draft)
{
    double extent = 0;
    for (int c = 0; c < draft->network->channel_count; c++)
        extent += draft->demand.extent[c];
    return extent * HX_FIRING_COST;
}

/* Hops a time unit at which the fastest collision has a probability of about a half on a dilute lattice. */
static double colliding_hop_rate(const hx_draft *draft, double amount)
{
    const hx_network *network = draft->network;
    double fastest = 0;
    for (int c = 0; c < network->channel_count; c++)
        if (network->channels[c].elementary && hx_channel_order(&network->channels[c]) == 2)
            fastest = fmax(fastest, hx_channel_constant(network, &network->channels[c]));
    return fastest * amount / HX_DILUTE;
}

static double hop_cost(const hx_draft *draft, const hx_stock *found)
{
    return colliding_hop_rate(draft, found->ordinary) * found->ordinary * draft->settings->end_time *
           HX_HOP_COST;
}

static double lattice_voxels(const hx_settings *settings)
{
    if (settings->size[0])
        return (double)settings->size[0] * settings->size[1] * settings->size[2];
    return settings->volume && settings->radius ? settings->volume / hx_voxel_volume(settings->radius)
                                                : INFINITY;
}

/* The scale for the bulk of the molecules, raised for as many of the scarce species as can be afforded. */
static double affordable_scale(const hx_draft *draft, const hx_stock *found)
{
    double wanted =
        fmin(fmax(USUAL / found->ordinary, AMPLE / found->scarcest), MOST_CHOSEN / found->ordinary);
    double cost = firing_cost(draft);
    double scale =
        fmin(wanted, fmax(FEWEST_CHOSEN / found->ordinary, COMFORT / (cost + hop_cost(draft, found))));
    double most = fmin(PATIENCE / cost, MOST_IN_POOLS / found->counted);
    for (int s = 0; s < draft->model->species_count; s++)
        if (hx_stock_matters(draft, s) && SCANT / 2.0 / draft->demand.initial[s] <= most)
            scale = fmax(scale, fmin(SCANT / draft->demand.initial[s], most));
    return fmin(scale, HX_DILUTE * lattice_voxels(draft->settings) / found->ordinary);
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

static bool counts_are_feasible(const hx_draft *draft, const hx_stock *found)
{
    double literal = draft->model->molecules_per_amount, total = found->ordinary * literal;
    bool too_slow = literal != 1 && total > USUAL && firing_cost(draft) * literal > LONG_PATIENCE;
    if (total > MOST_LITERAL || found->counted * literal > MOST_IN_POOLS || too_slow)
        return false;
    return found->total == 0 || total >= FEWEST_LITERAL || starts_whole(draft);
}

static bool is_physical(const hx_draft *draft, const hx_stock *found)
{
    double density = found->ordinary * draft->model->molecules_per_amount / found->volume;
    if (found->total == 0)
        return found->volume > 1e-24 && found->volume < 1e-9;
    return density >= THINNEST && density <= THICKEST;
}

static void scale_geometry(hx_draft *draft, const hx_stock *found, double *scale)
{
    const hx_settings *settings = draft->settings;
    if (!draft->volume)
        draft->volume = found->volume;
    if (!draft->shaped)
        *scale *= draft->volume / found->volume;
    if (settings->molecules || settings->radius || settings->size[0] || settings->volume || found->total == 0)
        return;
    double literal = *scale * found->total;
    bool too_few = literal < 1 && *scale != 1;
    double countable = MOST_IN_POOLS / found->counted;
    if (!too_few && literal <= MOST_LITERAL_IN_GEOMETRY && *scale <= countable &&
        *scale <= hx_draft_capacity(draft, false))
        return;
    double chosen =
        round_down(fmin(fmin(hx_draft_capacity(draft, true), countable) * found->total, MOST_CHOSEN / 2));
    hx_notes_warn(draft->notes,
                  "the geometry would hold %.3g molecules, too %s to simulate; the kinetics are kept with "
                  "about %.3g, so the noise is not the cell's (--molecules sets the number)",
                  literal, too_few ? "few" : "many", chosen);
    *scale = chosen / found->total;
}

/* Where the model's own volume means nothing: the largest that the default diffusion coefficient mixes
 * well within the time that its reactions take. */
static double mixed_volume(const hx_draft *draft, const hx_stock *found, double scale)
{
    double voxels = fmax(fmin(found->ordinary * scale, MOST_LITERAL) / HX_DILUTE, HX_FEWEST_VOXELS);
    voxels = draft->settings->size[0] ? lattice_voxels(draft->settings) : voxels;
    double end_time = draft->settings->end_time ? draft->settings->end_time : 1;
    double colliding = colliding_hop_rate(draft, voxels * HX_DILUTE / scale);
    double cheap = INSTANT / (voxels * HX_DILUTE * end_time * HX_HOP_COST);
    double hop_rate =
        fmax(fmax(ENOUGH_HOPS * colliding, fmin(AMPLE_HOPS * colliding, cheap)), FEWEST_STEPS / end_time);
    double radius = sqrt(1.5 * HX_DEFAULT_DIFFUSION * draft->model->seconds_per_time / hop_rate);
    return round_down(voxels * hx_voxel_volume(fmin(fmax(radius, FINEST), COARSEST)));
}

static void scale_boxes(hx_draft *draft, const hx_stock *found, double *scale)
{
    double literal = *scale;
    bool physical = is_physical(draft, found);
    if (draft->settings->molecules && found->total > 0) {
        *scale = draft->settings->molecules / found->total;
    } else if (draft->volume && physical) {
        *scale *= draft->volume / found->volume;
    } else if (!counts_are_feasible(draft, found)) {
        double affordable = affordable_scale(draft, found), per_volume = literal / found->volume;
        *scale = physical ? round_down(affordable / per_volume) * per_volume : round_down(affordable);
        draft->scale_chosen = true;
    }
    if (draft->scale_chosen && *scale != literal)
        hx_notes_add(draft->notes,
                     "taken literally the model has %.3g molecules at its peak; its kinetics are kept with "
                     "about %.3g (--molecules sets the number)",
                     found->total * literal, found->total * *scale);
    if (draft->volume || draft->plan->solver != HX_SOLVER_LATTICE)
        return;
    if (physical)
        draft->volume = found->volume * (*scale / literal);
    else if (!draft->settings->radius)
        draft->volume = mixed_volume(draft, found, *scale);
    if (!physical)
        hx_notes_add(draft->notes,
                     "the model's concentrations are not physical, so the lattice gets a volume in which its "
                     "molecules are dilute and well mixed (--volume sets it)");
    else if (*scale != literal)
        hx_notes_add(draft->notes,
                     "the model's concentrations are kept in a volume of %.3g fL (--volume sets it)",
                     draft->volume * 1e18);
}

/* The least peak of a species that is to stay off the lattice. */
static double pool_threshold(const hx_draft *draft, const hx_stock *found)
{
    const hx_settings *settings = draft->settings;
    double scale = draft->plan->molecules_per_amount;
    /* A scale that was chosen may happen to be the literal one, which the first edition did not tell apart.
     */
    bool literal =
        scale == draft->model->molecules_per_amount && (!draft->scale_chosen || settings->edition == 1);
    bool asked = settings->molecules || settings->volume || (settings->size[0] && settings->radius) ||
                 draft->model->spatial || literal;
    double room = asked ? MOST_LITERAL : fmin(MOST_CHOSEN, HX_DILUTE * lattice_voxels(settings));
    double threshold = found->total * scale > room ? found->pool : INFINITY;
    while (!asked && hx_stock_below(draft, threshold) * scale > 2.5 * MOST_CHOSEN)
        threshold = fmin(threshold, found->total) / 2;
    return threshold;
}

static void set_pools_aside(hx_draft *draft, const hx_stock *found)
{
    double threshold = pool_threshold(draft, found);
    for (int s = 0; s < draft->model->species_count; s++) {
        if (!hx_draft_places(draft, s) || draft->demand.peak[s] < threshold ||
            is_listed(draft, &draft->settings->tracked, s))
            continue;
        draft->species[s].mixed = true;
        hx_notes_add(
            draft->notes, "species '%s' is a pool of up to %.3g molecules, and is kept off the lattice",
            hx_species_id(draft->model, s), draft->demand.peak[s] * draft->plan->molecules_per_amount);
    }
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
    hx_stock all = hx_stock_take(draft);
    mark_mixed(draft);
    hx_stock found = hx_stock_take(draft);
    if (found.total == 0)
        found = all;
    found.counted = all.total;
    double *scale = &draft->plan->molecules_per_amount;
    if (!draft->model->spatial) {
        scale_boxes(draft, &found, scale);
    } else {
        scale_geometry(draft, &found, scale);
        if (draft->settings->molecules && found.total > 0)
            *scale = draft->settings->molecules / found.total;
    }
    if (draft->plan->solver != HX_SOLVER_ODE && !(*scale > 0 && found.counted * *scale < 9e15))
        return hx_fail(
            draft->error, HX_REFUSED,
            "the run would need %.3g molecules, more than can be counted; use --molecules or --solver ode",
            found.counted * *scale);
    if (fabs(*scale / draft->model->molecules_per_amount - 1) > 1e-4)
        hx_notes_add(draft->notes, "the run has %.4g times the model's literal number of molecules",
                     *scale / draft->model->molecules_per_amount);
    if (draft->plan->solver == HX_SOLVER_LATTICE)
        set_pools_aside(draft, &found);
    if (draft->plan->solver != HX_SOLVER_ODE)
        hx_draft_scarcity(draft);
    return true;
}
