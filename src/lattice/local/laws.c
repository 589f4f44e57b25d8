#include "lattice/local/laws.h"

#include "base/memory.h"
#include "mesh/unbiased.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FIRINGS = 100000000, MOST_HALVINGS = 200 };

/* Molecules by which a real number may fall short of a whole one, and still pay for it. */
static const double rounding = 1e-9;

typedef struct {
    hx_evaluator *evaluator; /* its outputs are the propensities, and then their sum */
    int *channels, count;
} region_laws;

/* Why a tile stopped. */
typedef struct {
    bool failed;
    int channel; /* HX_NONE if its reactions ran away */
    double propensity;
} failure;

/* The tallies of a round follow the firings of each channel. */
enum { OVERDRAWN, FAILED, EXTRA_TALLIES };

struct hx_local_laws {
    hx_element_table *table;
    const hx_network *network;
    region_laws *regions;
    int region_count;
    bool takes_from_pools; /* species off the lattice */
    double span;
    uint64_t **firings; /* by thread and channel */
    failure *failures;  /* by tile */
    double *changes;    /* by species */
};

static bool is_held(const hx_local_laws *laws, int species)
{
    return laws->table->variation.kinds[laws->network->model->species[species].symbol] == HX_HELD;
}

/* A firing needs its particles in the element, but may take from a field or a pool as long as any is left. */
static bool is_particles(const hx_local_laws *laws, int species)
{
    return is_held(laws, species) && !hx_element_table_is_field(laws->table, species);
}

static int count_of(const hx_local_laws *laws, hx_graph *graph, int species)
{
    return is_particles(laws, species)
               ? hx_graph_input(graph, HX_INPUT_COUNT, species)
               : hx_graph_input(graph, HX_INPUT_UNIFORM, laws->network->model->symbol_count + species);
}

static void add_columns(const hx_local_laws *laws, hx_graph *graph, const hx_term *terms, int count)
{
    for (int n = 0; n < count; n++)
        if (is_held(laws, terms[n].species))
            hx_graph_input(graph, HX_INPUT_COUNT, terms[n].species);
}

/* It is 0 without the reactants, and minus infinity if a rate that cannot be negative is. */
static int propensity_of(hx_local_laws *laws, hx_local_formulas *formulas, const hx_channel *channel)
{
    const hx_model *model = laws->network->model;
    hx_graph *graph = &formulas->graph;
    int written = hx_local_expression(formulas, channel->rate, HX_NOW), zero = hx_graph_number(graph, 0);
    /* A law such as k X (X - 1) counts pairs already. */
    int rate = channel->elementary && channel->offset != 0 ? written : hx_graph_unbiased(graph, written);
    rate =
        hx_graph_if(graph, hx_graph_binary(graph, HX_OP_LT, rate, zero),
                    channel->signed_rate || rate != written ? zero : hx_graph_number(graph, -INFINITY), rate);
    int size = hx_local_symbol(
        formulas, model->compartments[model->reactions[channel->reaction].local_compartment].symbol, HX_NOW);
    int whole =
        hx_graph_binary(graph, HX_OP_MULTIPLY, size, hx_graph_number(graph, formulas->molecules_per_amount));
    int propensity = hx_graph_binary(
        graph, HX_OP_MULTIPLY, rate,
        hx_graph_binary(graph, HX_OP_DIVIDE, whole, hx_graph_input(graph, HX_INPUT_SPLIT, formulas->region)));
    for (const hx_term *term = channel->takes; term != channel->takes + channel->take_count; term++) {
        bool counted = hx_plan_is_whole(laws->table->lattice->plan, term->species);
        double needed = counted ? term->amount : -hx_channel_change(channel, term->species) - rounding;
        if (needed <= 0)
            continue;
        int enough = hx_graph_binary(graph, HX_OP_GEQ, count_of(laws, graph, term->species),
                                     hx_graph_number(graph, needed));
        propensity = hx_graph_if(graph, enough, propensity, zero);
        laws->takes_from_pools |= !is_particles(laws, term->species);
    }
    add_columns(laws, graph, channel->takes, channel->take_count);
    add_columns(laws, graph, channel->gives, channel->give_count);
    return propensity;
}

static void add_region(hx_local_laws *laws, int region, hx_evaluator_list *evaluators)
{
    const hx_plan *plan = laws->table->lattice->plan;
    hx_local_formulas *formulas = &laws->table->regions[region].formulas;
    region_laws own = {0};
    int *outputs = NULL, count = 0, sum = hx_graph_number(&formulas->graph, 0);
    for (int c = 0; c < laws->network->channel_count; c++) {
        const hx_channel *channel = &laws->network->channels[c];
        if (plan->treatments[c] != HX_TREAT_NEIGHBOURHOOD ||
            plan->compartment_regions[laws->network->model->reactions[channel->reaction].local_compartment] !=
                region)
            continue;
        int propensity = propensity_of(laws, formulas, channel);
        *HX_APPEND(own.channels, own.count) = c;
        *HX_APPEND(outputs, count) = propensity;
        sum = hx_graph_binary(&formulas->graph, HX_OP_ADD, sum, propensity);
    }
    if (count) {
        *HX_APPEND(outputs, count) = sum;
        own.evaluator =
            hx_evaluator_add(evaluators, hx_evaluator_make(laws->table, region, outputs, count, true));
        *HX_APPEND(laws->regions, laws->region_count) = own;
    }
    free(outputs);
}

hx_local_laws *hx_local_laws_create(hx_element_table *table, hx_evaluator_list *evaluators)
{
    const hx_lattice *lattice = table->lattice;
    hx_local_laws laws = {table, .network = lattice->plan->network};
    for (int region = 0; region < table->region_count; region++)
        add_region(&laws, region, evaluators);
    if (laws.region_count == 0)
        return NULL;
    laws.firings = hx_allocate((size_t)lattice->worker_count, sizeof *laws.firings);
    for (int thread = 0; thread < lattice->worker_count; thread++)
        laws.firings[thread] =
            hx_allocate_aligned((size_t)laws.network->channel_count + EXTRA_TALLIES, sizeof(uint64_t));
    laws.failures = hx_allocate(lattice->tile_count, sizeof *laws.failures);
    laws.changes = hx_allocate((size_t)laws.network->model->species_count, sizeof *laws.changes);
    return hx_copy(&laws, 1, sizeof laws);
}

void hx_local_laws_free(hx_local_laws *laws)
{
    if (!laws)
        return;
    for (int n = 0; n < laws->region_count; n++)
        free(laws->regions[n].channels);
    for (int thread = 0; thread < laws->table->lattice->worker_count; thread++)
        free(laws->firings[thread]);
    free(laws->regions);
    free(laws->firings);
    free(laws->failures);
    free(laws->changes);
    free(laws);
}

/* One region's round in one tile. */
typedef struct {
    hx_local_laws *laws;
    const region_laws *own;
    int thread;
    hx_random *random;
    double hazard; /* left until the next firing, in whichever element */
    failure *failure;
} turn;

static double *entry_of(const turn *work, uint32_t element, int species)
{
    return is_held(work->laws, species)
               ? hx_element_balance(work->laws->table, work->own->evaluator->region, element, species)
               : NULL;
}

/* Another patch may have taken a reactant from the same partner since the propensities were evaluated. */
static void fire(const turn *work, uint32_t element, int index)
{
    const hx_channel *channel = &work->laws->network->channels[index];
    double *entry;
    for (int n = 0; n < channel->take_count; n++)
        if (is_particles(work->laws, channel->takes[n].species) &&
            *entry_of(work, element, channel->takes[n].species) < channel->takes[n].amount)
            return;
    for (int n = 0; n < channel->take_count; n++)
        if ((entry = entry_of(work, element, channel->takes[n].species)))
            *entry -= channel->takes[n].amount;
    for (int n = 0; n < channel->give_count; n++)
        if ((entry = entry_of(work, element, channel->gives[n].species)))
            *entry += channel->gives[n].amount;
    work->laws->firings[work->thread][index]++;
}

static int choose_channel(const turn *work, uint32_t lane, double selector)
{
    int chosen = 0;
    for (int n = 0; n < work->own->count && selector > 0; n++) {
        double propensity = hx_evaluator_output(work->own->evaluator, work->thread, n)[lane];
        chosen = propensity > 0 ? n : chosen;
        selector -= propensity;
    }
    return work->own->channels[chosen];
}

static void blame_lane(const turn *work, uint32_t lane)
{
    *work->failure = (failure){true, HX_NONE, 0};
    for (int n = work->own->count - 1; n >= 0; n--) {
        double propensity = hx_evaluator_output(work->own->evaluator, work->thread, n)[lane];
        if (!isfinite(propensity))
            *work->failure = (failure){true, work->own->channels[n], propensity};
    }
}

/* Each element fires at most once for each evaluation, and those that fired are evaluated again. */
static void run_batch(turn *work, hx_element_batch batch)
{
    const hx_evaluator *evaluator = work->own->evaluator;
    const double *sums = hx_evaluator_output(evaluator, work->thread, work->own->count);
    double left[HX_PROGRAM_LANES], hazard = work->hazard;
    for (uint32_t lane = 0; lane < HX_PROGRAM_LANES; lane++)
        left[lane] = work->laws->span;
    for (uint64_t firings = 0; batch.count > 0; firings += batch.count) {
        hx_evaluator_run(evaluator, work->thread, &batch, work->laws->table->lattice->schedule.censuses);
        uint32_t kept = 0;
        for (uint32_t lane = 0; lane < batch.count; lane++) {
            double gain = sums[lane] * left[lane];
            if (gain >= 0 && gain <= hazard) {
                hazard -= gain;
                continue;
            }
            if (!isfinite(gain) || firings > MOST_FIRINGS) {
                blame_lane(work, lane);
                return;
            }
            fire(work, batch.elements[lane],
                 choose_channel(work, lane, hx_random_uniform(work->random) * sums[lane]));
            left[kept] = fmax(left[lane] - hazard / sums[lane], 0);
            batch.elements[kept++] = batch.elements[lane];
            hazard = hx_random_exponential(work->random);
        }
        batch.count = kept;
    }
    work->hazard = hazard;
}

static void run_tile(void *context, int thread, uint32_t local)
{
    hx_local_laws *laws = context;
    hx_random *random = &laws->table->lattice->tiles[local].random;
    turn work = {laws, NULL, thread, random, hx_random_exponential(random), &laws->failures[local]};
    for (work.own = laws->regions; work.own != laws->regions + laws->region_count; work.own++)
        for (hx_element_batch batch = {.count = 0};
             !work.failure->failed && hx_evaluator_next(work.own->evaluator, local, &batch);)
            run_batch(&work, batch);
    laws->firings[thread][laws->network->channel_count + FAILED] += work.failure->failed;
}

static bool report_failure(const hx_local_laws *laws, hx_error *error)
{
    const hx_lattice *lattice = laws->table->lattice;
    const failure *first = laws->failures, *end = first + lattice->tile_count;
    while (first != end && !first->failed)
        first++;
    if (first != end && first->channel == HX_NONE)
        hx_error_set(error, HX_FAILED, "local reactions run away at time %g; use fewer --molecules",
                     lattice->time);
    else if (first != end)
        hx_error_set(
            error, HX_FAILED,
            "the rate of reaction '%s' is %s at time %g in a cell of the mesh; look in its formula for a "
            "division by a count of zero, or a value that goes below zero. A larger --mesh has fewer empty "
            "cells",
            hx_reaction_id(laws->network, first->channel),
            isnan(first->propensity) ? "NaN"
            : first->propensity < 0  ? "negative"
                                     : "infinite",
            lattice->time);
    return hx_world_agree(lattice->world, first == end, error);
}

/* Fires all tiles, and returns the tallies over all ranks. */
static const uint64_t *run_round(hx_local_laws *laws, double *uniform, double span)
{
    hx_lattice *lattice = laws->table->lattice;
    const hx_model *model = laws->network->model;
    size_t channels = (size_t)laws->network->channel_count;
    for (int species = 0; species < model->species_count && laws->takes_from_pools; species++)
        uniform[model->symbol_count + species] = hx_well_mixed_count(lattice->well_mixed, species);
    for (int n = 0; n < laws->region_count; n++)
        hx_evaluator_prepare(laws->regions[n].evaluator, uniform);
    for (int thread = 0; thread < lattice->worker_count; thread++)
        memset(laws->firings[thread], 0, (channels + EXTRA_TALLIES) * sizeof(uint64_t));
    laws->span = span;
    hx_element_table_lend(laws->table);
    hx_team_share(lattice->team, run_tile, laws, lattice->tile_count);
    uint64_t *tallies = laws->firings[0];
    for (int thread = 1; thread < lattice->worker_count; thread++)
        for (size_t n = 0; n < channels + EXTRA_TALLIES; n++)
            tallies[n] += laws->firings[thread][n];
    tallies[channels + OVERDRAWN] = !hx_element_table_settle(laws->table);
    hx_world_sum(lattice->world, tallies, channels + EXTRA_TALLIES);
    return tallies;
}

/* Changes the totals of the species that are not particles, unless one would then be negative. */
static bool change_pools(hx_local_laws *laws, const uint64_t *firings)
{
    hx_lattice *lattice = laws->table->lattice;
    int species_count = laws->network->model->species_count;
    uint64_t all = 0;
    memset(laws->changes, 0, (size_t)species_count * sizeof *laws->changes);
    for (int c = 0; c < laws->network->channel_count; c++) {
        const hx_channel *channel = &laws->network->channels[c];
        for (int n = 0; n < channel->take_count && firings[c]; n++)
            laws->changes[channel->takes[n].species] -= channel->takes[n].amount * (double)firings[c];
        for (int n = 0; n < channel->give_count && firings[c]; n++)
            laws->changes[channel->gives[n].species] += channel->gives[n].amount * (double)firings[c];
        all += firings[c];
    }
    for (int species = 0; species < species_count; species++)
        if (laws->changes[species] < 0 && !is_particles(laws, species) &&
            hx_well_mixed_count(lattice->well_mixed, species) + laws->changes[species] < -2 * rounding)
            return false;
    for (int species = 0; species < species_count; species++)
        if (laws->changes[species] != 0 && !is_particles(laws, species))
            hx_well_mixed_set_count(
                lattice->well_mixed, species,
                fmax(hx_well_mixed_count(lattice->well_mixed, species) + laws->changes[species], 0));
    lattice->common.reactions += all;
    return true;
}

/* Tiles do not see what the others take from a pool or from a shared partner. If together they took more than
 * there was, the round is undone, and run again in two halves. */
static bool react(hx_local_laws *laws, double *uniform, double span, int halvings, hx_error *error)
{
    hx_element_table *table = laws->table;
    double **before = table->lends || laws->takes_from_pools ? hx_element_rows_copy(table) : NULL;
    const uint64_t *tallies = run_round(laws, uniform, span), *extra = tallies + laws->network->channel_count;
    bool failed = extra[FAILED], stands = !failed && !extra[OVERDRAWN] && change_pools(laws, tallies);
    if (!stands && before)
        hx_element_rows_restore(table, before);
    hx_element_rows_free(table, before);
    if (failed)
        return report_failure(laws, error);
    if (!stands && halvings == MOST_HALVINGS)
        return hx_fail(error, HX_FAILED, "local reactions run away at time %g; use fewer --molecules",
                       table->lattice->time);
    for (int half = 0; half < 2 && !stands; half++)
        if (!react(laws, uniform, span / 2, halvings + 1, error))
            return false;
    return true;
}

bool hx_local_laws_react(hx_local_laws *laws, double *uniform, double span, hx_error *error)
{
    return react(laws, uniform, span, 0, error);
}
