#include "policy/sampling.h"

#include "base/memory.h"
#include "geometry/measure.h"
#include "mesh/local_formulas.h"
#include "mesh/program.h"
#include "mesh/unbiased.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

/* The last lane has the mean count, and the others the counts around it. */
enum {
    MEAN_LANE = HX_PROGRAM_LANES - 1,
    MIDDLE_LANE = MEAN_LANE / 2,
    NEARLY_NORMAL = 25,
    STATES = 12,
    PLACES = 32,
    PAIRS = 2048
};

/* A formula, as a function of one species. */
typedef struct {
    int owner, species;
    double least;    /* the molecules without which it is 0 */
    bool remembered; /* its result is stored, so its noise biases whatever reads that */
    bool polynomial;
    hx_program program;
} reading;

struct hx_sampling {
    const hx_policy *policy;
    const hx_variation *variation;
    hx_local_formulas *regions;
    reading *readings;
    int count;
    hx_program *patterns; /* the parts of the acting formulas that depend on position alone */
    int pattern_count;
};

static void add_patterns(hx_sampling *sampling, const hx_graph *graph, int root)
{
    hx_program whole = hx_program_compile(graph, &root, 1, true);
    for (int n = 0; n < whole.place_count; n++)
        *HX_APPEND(sampling->patterns, sampling->pattern_count) =
            hx_program_compile(graph, &whole.places[n], 1, false);
    hx_program_free(&whole);
}

/* `channel` is that of a law, or NULL. A polynomial is read without bias, but for the want of its reactants.
 */
static void add_formula(hx_sampling *sampling, const hx_expr *formula, int owner, const hx_channel *channel)
{
    int region = sampling->variation->homes[owner];
    if (!formula || region < 0 || (!channel && sampling->variation->kinds[owner] == HX_UNIFORM))
        return;
    hx_graph *graph = &sampling->regions[region].graph;
    int root = hx_local_expression(&sampling->regions[region], formula, HX_NOW);
    bool remembered = sampling->variation->kinds[owner] == HX_STORED;
    if (channel || remembered)
        add_patterns(sampling, graph, root);
    for (int s = 0; s < sampling->policy->model->species_count; s++) {
        if (sampling->policy->builder.regions[s] == HX_NONE || sampling->policy->plan->peak_counts[s] < 1)
            continue;
        int degree = hx_graph_degree(graph, root, hx_graph_input(graph, HX_INPUT_COUNT, s));
        double least = 0;
        for (int n = 0; channel && n < channel->take_count; n++)
            least += channel->takes[n].species == s ? channel->takes[n].amount : 0;
        if (degree == HX_NO_POLYNOMIAL || degree < least || (degree && remembered))
            *HX_APPEND(sampling->readings, sampling->count) =
                (reading){owner,
                          s,
                          least,
                          remembered,
                          degree != HX_NO_POLYNOMIAL,
                          hx_program_compile(graph, &root, 1, false)};
    }
}

hx_sampling *hx_sampling_create(const hx_policy *policy, const hx_variation *variation)
{
    const hx_model *model = policy->model;
    const hx_plan *plan = policy->plan;
    hx_sampling *sampling = hx_allocate(1, sizeof *sampling);
    *sampling =
        (hx_sampling){policy, variation,
                      .regions = hx_allocate((size_t)plan->space.region_count, sizeof(hx_local_formulas))};
    for (int region = 0; region < plan->space.region_count; region++)
        sampling->regions[region] =
            hx_local_formulas_make(variation, plan->initial_values, plan->molecules_per_amount, region);
    for (int c = 0; c < policy->network->channel_count; c++) {
        const hx_channel *channel = &policy->network->channels[c];
        if (plan->treatments[c] == HX_TREAT_NEIGHBOURHOOD)
            add_formula(sampling, channel->rate, model->reactions[channel->reaction].symbol, channel);
    }
    for (int slot = HX_FIRST_SYMBOL; slot < model->symbol_count && variation->pointwise; slot++) {
        add_formula(sampling, model->symbols[slot].rate, slot, NULL);
        if (!policy->choices->mesh_acts)
            add_formula(sampling, model->symbols[slot].rule, slot, NULL);
    }
    for (int e = 0; e < model->event_count && variation->pointwise; e++)
        for (int n = 0; n < model->events[e].assignment_count; n++)
            add_formula(sampling, model->events[e].assignments[n].value,
                        model->events[e].assignments[n].symbol, NULL);
    return sampling;
}

void hx_sampling_free(hx_sampling *sampling)
{
    for (int n = 0; n < sampling->count; n++)
        hx_program_free(&sampling->readings[n].program);
    for (int region = 0; region < sampling->policy->plan->space.region_count; region++)
        hx_local_formulas_free(&sampling->regions[region]);
    for (int n = 0; n < sampling->pattern_count; n++)
        hx_program_free(&sampling->patterns[n]);
    free(sampling->patterns);
    free(sampling->readings);
    free(sampling->regions);
    free(sampling);
}

/* The share of a region that one element has. A patch spans a cell's smallest face. */
static double share_of(const hx_policy *policy, int region, const double edges[3])
{
    const hx_region *whole = &policy->plan->space.regions[region];
    double places =
        edges[0] * edges[1] * edges[2] / (whole->membrane ? fmax(edges[0], fmax(edges[1], edges[2])) : 1);
    return fmin(places / (double)whole->voxels, 1);
}

static double input_at(const hx_policy *policy, hx_input input, int row, const double edges[3])
{
    const hx_forecast *forecast = &policy->forecast;
    if (input.kind == HX_INPUT_SPLIT)
        return 1 / share_of(policy, input.index, edges);
    if (input.kind == HX_INPUT_COUNT)
        return forecast->amounts[(size_t)row * (size_t)forecast->species_count + (size_t)input.index] *
               policy->plan->molecules_per_amount *
               share_of(policy,
                        policy->plan->compartment_regions[policy->model->species[input.index].compartment],
                        edges);
    return policy->plan->initial_values[input.kind == HX_INPUT_PLACE ? HX_SLOT_X + input.index : input.index];
}

static void spread_counts(double mean, hx_register counts, hx_register chances)
{
    double sum = 0;
    for (int lane = 0; lane < MEAN_LANE; lane++) {
        double deviations = 5.0 * (lane - MIDDLE_LANE) / MIDDLE_LANE;
        counts[lane] = mean > NEARLY_NORMAL ? mean + deviations * sqrt(mean) : lane;
        sum += chances[lane] = mean > NEARLY_NORMAL ? exp(-deviations * deviations / 2)
                               : lane               ? chances[lane - 1] * mean / lane
                                                    : 1;
    }
    for (int lane = 0; lane < MEAN_LANE; lane++)
        chances[lane] /= sum;
    counts[MEAN_LANE] = mean;
}

/* Over the states of the forecast. */
typedef struct {
    double value, size; /* of the formula at the mean count; the second whatever its sign */
    double bias, reach; /* the second is its largest size on any count that is likely to occur */
} bias_sums;

static void add_state(const hx_policy *policy, const reading *read, int row, const double edges[3],
                      hx_vector place, hx_register *registers, bias_sums *sums)
{
    const hx_program *program = &read->program;
    hx_register counts, chances;
    spread_counts(input_at(policy, (hx_input){HX_INPUT_COUNT, read->species}, row, edges), counts, chances);
    for (int index = program->first_input; index < program->first_operation; index++) {
        hx_input input = program->steps[index].input;
        double value =
            input.kind == HX_INPUT_PLACE ? place.at[input.index] : input_at(policy, input, row, edges);
        for (int lane = 0; lane < HX_PROGRAM_LANES; lane++)
            registers[index][lane] =
                input.kind == HX_INPUT_COUNT && input.index == read->species ? counts[lane] : value;
    }
    hx_program_run(program, registers, HX_PROGRAM_LANES);
    const double *values = registers[program->outputs[0]];
    double mean = 0, reach = 0;
    for (int lane = 0; lane < MEAN_LANE; lane++) {
        if (counts[lane] < read->least || !(chances[lane] > HX_NEGLIGIBLE_CHANCE))
            continue;
        mean += chances[lane] * values[lane];
        reach = fmax(reach, fabs(values[lane]));
    }
    /* A law that cannot be split has a channel for each sign. */
    double exact = read->least > 0 ? fmax(values[MEAN_LANE], 0) : values[MEAN_LANE];
    if (isfinite(values[MEAN_LANE]) && counts[MEAN_LANE] >= read->least * HX_NEGLIGIBLE_CHANCE) {
        sums->value += fabs(exact);
        sums->reach += reach;
        sums->size += fabs(values[MEAN_LANE]);
        sums->bias += isfinite(mean) ? fabs((read->least > 0 ? fmax(mean, 0) : mean) - exact) : fabs(exact);
    }
}

/* Prepares the registers for one of the states, of which 0 is the start, and returns its row of the forecast.
 */
static int enter_state(const hx_policy *policy, const hx_program *program, int state, hx_register *registers)
{
    double *uniform =
        hx_copy(policy->plan->initial_values, (size_t)policy->model->symbol_count, sizeof *uniform);
    uniform[HX_SLOT_TIME] = policy->settings->end_time * state / STATES;
    hx_program_prepare(program, uniform, registers);
    free(uniform);
    return (policy->forecast.row_count - 1) * state / STATES;
}

/* At the centre of the box, or else at the first place where the formula can be other than zero. */
static bias_sums sum_states(const hx_policy *policy, const reading *read, const double edges[3])
{
    hx_bounds bounds = hx_spatial_bounds(policy->model->spatial);
    const double *centre = &policy->plan->initial_values[HX_SLOT_X];
    hx_register *registers = hx_program_registers(&read->program);
    bias_sums sums = {0};
    for (int n = 0; n < (read->program.reads_place ? PLACES : 1) && sums.size + sums.reach == 0; n++) {
        hx_vector place = n ? hx_bounds_sample(&bounds, n) : (hx_vector){{centre[0], centre[1], centre[2]}};
        for (int state = 1; state <= STATES; state++)
            add_state(policy, read, enter_state(policy, &read->program, state, registers), edges, place,
                      registers, &sums);
    }
    free(registers);
    return sums;
}

/* Where the forecast cannot tell, it is the bias of a square. A law that only noise switches on is biased by
 * the share of the time that it is on. */
static double bias_of(const hx_policy *policy, const reading *read, const double edges[3], double molecules)
{
    bias_sums sums = sum_states(policy, read, edges);
    double square = molecules > 0 ? 1 / molecules : 0;
    if (sums.value > 0)
        return fmax(sums.bias / sums.size, read->remembered ? square : 0);
    bool unknown = sums.size == 0 && (read->remembered || !read->polynomial);
    return unknown ? fmax(square, sums.reach > 0 ? sums.bias / sums.reach : 0) : 0;
}

/* A collision that runs on local counts, because a reactant diffuses slowly somewhere, empties the cells that
 * have both reactants and leaves those that have one. Its rate falls by the share of a pair's time in one
 * cell that the pair's own reaction ends. */
static hx_sampling_bias segregation(const hx_policy *policy, int channel, const double edges[3])
{
    const hx_plan *plan = policy->plan;
    const hx_channel_rule *pair = &policy->builder.rules[channel];
    int a = pair->rule.reactants[0], b = pair->rule.reactants[1];
    if (plan->treatments[channel] != HX_TREAT_NEIGHBOURHOOD || pair->rule.kind != HX_RULE_COLLISION ||
        !(plan->species[a].transport || plan->species[b].transport))
        return (hx_sampling_bias){0};
    double share = share_of(policy, policy->builder.regions[b], edges), own = pair->constant / share;
    double molecules = plan->peak_counts[a] * share_of(policy, policy->builder.regions[a], edges) +
                       plan->peak_counts[b] * share;
    double length = cbrt(edges[0] * edges[1] * edges[2] * hx_voxel_volume(plan->space.grid.radius));
    double diffusion = policy->species[a].least_diffusion + policy->species[b].least_diffusion;
    double other = 4 * diffusion * policy->model->seconds_per_time / (length * length) + own * molecules +
                   (policy->settings->end_time > 0 ? 2 / policy->settings->end_time : 0);
    return (hx_sampling_bias){own / (own + other),
                              policy->model->reactions[policy->network->channels[channel].reaction].symbol, b,
                              plan->peak_counts[b] * share};
}

static double molecules_read(const hx_policy *policy, const reading *read, const double edges[3])
{
    return policy->plan->peak_counts[read->species] *
           share_of(policy, policy->builder.regions[read->species], edges);
}

hx_sampling_bias hx_sampling_worst(const hx_sampling *sampling, const double edges[3], double enough)
{
    const hx_policy *policy = sampling->policy;
    hx_sampling_bias worst = {0};
    for (const reading *read = sampling->readings; read != sampling->readings + sampling->count; read++) {
        double molecules = molecules_read(policy, read, edges);
        double share = bias_of(policy, read, edges, molecules);
        if (share > worst.share)
            worst = (hx_sampling_bias){share, read->owner, read->species, molecules};
        if (share > enough)
            return worst;
    }
    for (int c = 0; c < policy->network->channel_count; c++) {
        hx_sampling_bias apart = segregation(policy, c, edges);
        worst = apart.share > worst.share ? apart : worst;
    }
    return worst;
}

/* bias_of() varies one species at a time, and misses a law that saturates in a sum of scarce ones. */
double hx_sampling_bias_of(const hx_sampling *sampling, int owner, const double edges[3])
{
    double worst = 0, fewest = INFINITY;
    int species = 0;
    for (const reading *read = sampling->readings; read != sampling->readings + sampling->count; read++) {
        if (read->owner != owner)
            continue;
        double molecules = molecules_read(sampling->policy, read, edges);
        worst = fmax(worst, bias_of(sampling->policy, read, edges, molecules));
        fewest = fmin(fewest, molecules);
        species++;
    }
    return species > 1 ? fmax(worst, 1 / fewest) : worst;
}

/* The mean square of a pattern's change over a step along an axis, as a share of its own mean square. */
static double roughness(const hx_program *pattern, hx_register *registers, const hx_spatial *spatial,
                        int axis, double step)
{
    hx_bounds bounds = hx_spatial_bounds(spatial);
    bounds.high.at[axis] -= step;
    const double *values = registers[pattern->outputs[0]];
    double changes = 0, squares = 0;
    for (int first = 0; first < PAIRS; first += HX_PROGRAM_LANES / 2) {
        for (int lane = 0; lane < HX_PROGRAM_LANES; lane++) {
            hx_vector point = hx_bounds_sample(&bounds, first + lane / 2);
            point.at[axis] += lane % 2 * step;
            for (int index = pattern->first_input; index < pattern->first_operation; index++)
                registers[index][lane] = point.at[pattern->steps[index].input.index];
        }
        hx_program_run(pattern, registers, HX_PROGRAM_LANES);
        for (const double *pair = values; pair != values + HX_PROGRAM_LANES; pair += 2)
            if (isfinite(pair[0] * pair[0] + pair[1] * pair[1])) {
                changes += (pair[0] - pair[1]) * (pair[0] - pair[1]);
                squares += pair[0] * pair[0] + pair[1] * pair[1];
            }
    }
    return squares > 0 ? changes / squares : 0;
}

void hx_sampling_smooth_lengths(const hx_sampling *sampling, double lengths[3])
{
    const hx_grid *grid = &sampling->policy->plan->space.grid;
    lengths[0] = lengths[1] = lengths[2] = INFINITY;
    for (const hx_program *pattern = sampling->patterns;
         pattern != sampling->patterns + sampling->pattern_count; pattern++) {
        hx_register *registers = hx_program_registers(pattern);
        hx_program_prepare(pattern, NULL, registers);
        for (int axis = 0; axis < sampling->policy->model->spatial->dimensions; axis++)
            for (int32_t voxels = 2; voxels < grid->size[axis]; voxels *= 2) {
                double step = voxels * grid->extent[axis] / grid->size[axis];
                if (step > lengths[axis])
                    break;
                if (roughness(pattern, registers, sampling->policy->model->spatial, axis, step) >
                    HX_SMOOTH_PATTERN)
                    lengths[axis] = step / 2;
            }
        free(registers);
    }
}

/* The largest rate of a law anywhere in the box, in one state of the forecast. */
static double highest_rate(const hx_policy *policy, const hx_program *law, hx_register *registers, int row,
                           const double edges[3])
{
    hx_bounds bounds = hx_spatial_bounds(policy->model->spatial);
    double highest = 0;
    for (int first = 0; first < (law->reads_place ? PAIRS : 1); first += HX_PROGRAM_LANES) {
        for (int index = law->first_input; index < law->first_operation; index++) {
            hx_input input = law->steps[index].input;
            double value = input_at(policy, input, row, edges);
            for (int lane = 0; lane < HX_PROGRAM_LANES; lane++)
                registers[index][lane] = input.kind == HX_INPUT_PLACE
                                             ? hx_bounds_sample(&bounds, first + lane).at[input.index]
                                             : value;
        }
        hx_program_run(law, registers, HX_PROGRAM_LANES);
        for (int lane = 0; lane < HX_PROGRAM_LANES; lane++)
            highest = fmax(highest, registers[law->outputs[0]][lane]);
    }
    return highest;
}

/* Censuses for a species of which a law takes this share of an element in a time unit. Nothing moves between
 * steps. */
static double census_rate_for(const hx_policy *policy, int species, double turnover, const double edges[3])
{
    const hx_plan *plan = policy->plan;
    double exchange = 0;
    for (int axis = 0; axis < 3; axis++)
        exchange += 2 * plan->species[species].diffusion * policy->model->seconds_per_time /
                    pow(edges[axis] * plan->space.grid.extent[axis] / plan->space.grid.size[axis], 2);
    return fmin(fmin(turnover, exchange) / (policy->field_edge > 0 ? HX_FIELD_TURNOVER : HX_LOCAL_TURNOVER),
                1 / plan->walks[plan->species[species].walk].interval);
}

static double census_rate_of(const hx_sampling *sampling, const hx_channel *channel, const double edges[3])
{
    const hx_policy *policy = sampling->policy;
    int region = sampling->variation->homes[policy->model->reactions[channel->reaction].symbol];
    int root = hx_local_expression(&sampling->regions[region], channel->rate, HX_NOW);
    hx_program law = hx_program_compile(&sampling->regions[region].graph, &root, 1, false);
    hx_register *registers = hx_program_registers(&law);
    double rate = 0, scale = hx_channel_size(policy->model, channel, policy->plan->initial_values) *
                             policy->plan->molecules_per_amount * share_of(policy, region, edges);
    for (int state = 0; state <= STATES; state++) {
        int row = enter_state(policy, &law, state, registers);
        double firings = scale * highest_rate(policy, &law, registers, row, edges);
        for (const hx_term *term = channel->takes; term != channel->takes + channel->take_count; term++) {
            if (policy->builder.regions[term->species] == HX_NONE)
                continue;
            double taken = -firings * hx_channel_change(channel, term->species);
            double held = input_at(policy, (hx_input){HX_INPUT_COUNT, term->species}, row, edges);
            if (taken > 0 && held >= share_of(policy, policy->builder.regions[term->species], edges))
                rate = fmax(rate, census_rate_for(policy, term->species, taken / held, edges));
        }
    }
    free(registers);
    hx_program_free(&law);
    return rate;
}

double hx_sampling_census_rate(const hx_sampling *sampling, const double edges[3])
{
    const hx_policy *policy = sampling->policy;
    double rate = 0;
    for (int c = 0; c < policy->network->channel_count; c++)
        if (policy->plan->treatments[c] == HX_TREAT_NEIGHBOURHOOD)
            rate = fmax(rate, census_rate_of(sampling, &policy->network->channels[c], edges));
    return rate;
}
