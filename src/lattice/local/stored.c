#include "lattice/local/stored.h"

#include "base/memory.h"
#include "mesh/unbiased.h"

#include <math.h>
#include <stdlib.h>

/* A step's error, as a share of the largest value in its batch: far below the noise of counting. */
static const double tolerance = 1e-5;

enum { STAGES = 4, MOST_STEPS = 200000 };

static void start_tile(void *context, int thread, uint32_t tile)
{
    const hx_evaluator *evaluator = context;
    hx_region_table *own = &evaluator->table->regions[evaluator->region];
    hx_register *means = hx_allocate(own->width - own->counted, sizeof *means);
    for (hx_element_batch batch = {.count = 0}; hx_evaluator_next(evaluator, tile, &batch);) {
        hx_evaluator_average(evaluator, thread, &batch, means);
        for (size_t column = own->counted; column < own->width; column++)
            for (uint32_t lane = 0; lane < batch.count; lane++)
                own->rows[batch.elements[lane] * own->width + column] = means[column - own->counted][lane];
    }
    free(means);
}

void hx_stored_start(hx_element_table *table)
{
    for (int region = 0; region < table->region_count; region++) {
        hx_region_table *own = &table->regions[region];
        int *outputs = NULL, count = 0;
        for (size_t column = own->counted; column < own->width; column++)
            *HX_APPEND(outputs, count) = hx_local_symbol(&own->formulas, own->symbols[column], HX_AT_START);
        if (count == 0)
            continue;
        hx_evaluator evaluator = hx_evaluator_make(table, region, outputs, count, false);
        hx_evaluator_open(&evaluator);
        hx_evaluator_prepare(&evaluator, NULL);
        hx_team_share(table->lattice->team, start_tile, &evaluator, table->mesh->tile_count);
        hx_evaluator_free(&evaluator);
        free(outputs);
    }
}

/* Saves to `record`, or else loads from `saved`. */
static void transfer(const hx_element_table *table, uint32_t tile, hx_buffer *record, hx_cursor *saved)
{
    for (int region = 0; region < table->region_count; region++) {
        const hx_region_table *own = &table->regions[region];
        const uint32_t *first = &table->mesh->regions[region].first_element[tile];
        for (size_t element = first[0]; element < first[1]; element++)
            for (size_t column = own->counted; column < (table->fields ? own->reacting : own->width);
                 column++)
                if (record)
                    hx_buffer_put_double(record, own->rows[element * own->width + column]);
                else
                    own->rows[element * own->width + column] = hx_cursor_double(saved);
    }
}

void hx_stored_save(const hx_element_table *table, uint32_t tile, hx_buffer *record)
{
    transfer(table, tile, record, NULL);
}

void hx_stored_load(hx_element_table *table, uint32_t tile, hx_cursor *record)
{
    transfer(table, tile, NULL, record);
}

typedef struct {
    hx_evaluator *evaluator; /* its outputs are the derivatives */
    int *symbols, count;
} region_rates;

struct hx_local_rates {
    hx_element_table *table;
    region_rates *regions;
    int region_count;
    const double *uniform;
    double start, end;
    int *culprits; /* by tile: the symbol that could not be integrated, or 0 */
};

hx_local_rates *hx_local_rates_create(hx_element_table *table, hx_evaluator_list *evaluators)
{
    const hx_model *model = table->variation.network->model;
    hx_local_rates rates = {.table = table};
    for (int region = 0; region < table->region_count; region++) {
        hx_local_formulas *formulas = &table->regions[region].formulas;
        region_rates own = {0};
        int *outputs = NULL, count = 0;
        for (int slot = 0; slot < model->symbol_count; slot++) {
            if (!model->symbols[slot].rate || !hx_variation_stores(&table->variation, region, slot))
                continue;
            int rate = hx_local_expression(formulas, model->symbols[slot].rate, HX_NOW);
            *HX_APPEND(outputs, count) = hx_graph_unbiased(&formulas->graph, rate);
            *HX_APPEND(own.symbols, own.count) = slot;
        }
        if (count) {
            own.evaluator =
                hx_evaluator_add(evaluators, hx_evaluator_make(table, region, outputs, count, true));
            *HX_APPEND(rates.regions, rates.region_count) = own;
        }
        free(outputs);
    }
    if (rates.region_count == 0)
        return NULL;
    rates.culprits = hx_allocate(table->lattice->tile_count, sizeof *rates.culprits);
    return hx_copy(&rates, 1, sizeof rates);
}

void hx_local_rates_free(hx_local_rates *rates)
{
    if (!rates)
        return;
    for (int n = 0; n < rates->region_count; n++)
        free(rates->regions[n].symbols);
    free(rates->regions);
    free(rates->culprits);
    free(rates);
}

/* The elements of a batch take their steps together, by the method of Bogacki and Shampine. */
typedef struct {
    const hx_local_rates *rates;
    const region_rates *own;
    int thread;
    hx_element_batch batch;
    double *uniform;
    struct {
        hx_register value, slopes[STAGES];
    } * variables;
    int worst; /* the symbol with the largest error in the latest step */
} integration;

static double *entry_of(const integration *work, int variable, uint32_t lane)
{
    return hx_element_entry(work->rates->table, work->own->evaluator->region, work->batch.elements[lane],
                            work->own->symbols[variable]);
}

/* Puts a stage's values in the rows, and finds its slopes. The last stage's values are the step's result. */
static void take_stage(integration *work, int stage, double time, double step)
{
    static const double times[STAGES] = {0, 0.5, 0.75, 1};
    static const double weights[STAGES][STAGES] = {{0}, {0.5}, {0, 0.75}, {2.0 / 9, 1.0 / 3, 4.0 / 9}};
    const hx_evaluator *evaluator = work->own->evaluator;
    for (int n = 0; n < work->own->count; n++)
        for (uint32_t lane = 0; lane < work->batch.count; lane++) {
            double slope = 0;
            for (int earlier = 0; earlier < stage; earlier++)
                slope += weights[stage][earlier] * work->variables[n].slopes[earlier][lane];
            *entry_of(work, n, lane) = work->variables[n].value[lane] + step * slope;
        }
    /* A formula may jump at either end of the span, so it is read just inside. */
    double margin = (work->rates->end - work->rates->start) * 1e-6;
    work->uniform[HX_SLOT_TIME] =
        fmin(fmax(time + times[stage] * step, work->rates->start + margin), work->rates->end - margin);
    hx_program_prepare(&evaluator->program, work->uniform, evaluator->registers[work->thread]);
    hx_evaluator_run(evaluator, work->thread, &work->batch, work->rates->table->lattice->schedule.censuses);
    for (int n = 0; n < work->own->count; n++)
        for (uint32_t lane = 0; lane < work->batch.count; lane++)
            work->variables[n].slopes[stage][lane] = hx_evaluator_output(evaluator, work->thread, n)[lane];
}

/* The step's error over the tolerance; infinite if a value is not a finite number. A variable that starts
 * from 0 is judged by what it would gain in the whole span. */
static double judge_step(integration *work, double step)
{
    static const double weights[STAGES] = {-5.0 / 72, 1.0 / 12, 1.0 / 9, -1.0 / 8};
    double worst = 0, span = work->rates->end - work->rates->start;
    for (int n = 0; n < work->own->count; n++) {
        double largest = 0, scale = 0;
        for (uint32_t lane = 0; lane < work->batch.count; lane++) {
            double error = 0, value = work->variables[n].value[lane], result = *entry_of(work, n, lane);
            for (int stage = 0; stage < STAGES; stage++)
                error += step * weights[stage] * work->variables[n].slopes[stage][lane];
            largest = isfinite(error + result) ? fmax(largest, fabs(error)) : INFINITY;
            double gain =
                value == 0 && step < 1e-6 * span ? span * work->variables[n].slopes[STAGES - 1][lane] : 0;
            scale = fmax(scale, fmax(fmax(fabs(value), fabs(result)), fabs(gain)));
        }
        double ratio = largest == 0 || isinf(largest) ? largest : largest / (tolerance * scale);
        work->worst = ratio >= worst ? work->own->symbols[n] : work->worst;
        worst = fmax(worst, ratio);
    }
    return worst;
}

static void adopt_rows(integration *work)
{
    for (int n = 0; n < work->own->count; n++)
        for (uint32_t lane = 0; lane < work->batch.count; lane++) {
            work->variables[n].value[lane] = *entry_of(work, n, lane);
            work->variables[n].slopes[0][lane] = work->variables[n].slopes[STAGES - 1][lane];
        }
}

static bool integrate_batch(integration *work)
{
    double span = work->rates->end - work->rates->start, done = 0, step = span;
    adopt_rows(work);
    take_stage(work, 0, work->rates->start, 0);
    for (int steps = 0; steps < MOST_STEPS && step > 0; steps++) {
        bool last = step >= span - done;
        step = last ? span - done : step;
        for (int stage = 1; stage < STAGES; stage++)
            take_stage(work, stage, work->rates->start + done, step);
        double error = judge_step(work, step);
        if (error <= 1 && last)
            return true;
        if (error <= 1) {
            adopt_rows(work);
            done += step;
        }
        step *= fmax(0.1, fmin(4, 0.8 / cbrt(error)));
    }
    return false;
}

static void integrate_tile(void *context, int thread, uint32_t tile)
{
    hx_local_rates *rates = context;
    size_t slots = (size_t)rates->table->variation.network->model->symbol_count;
    integration work = {rates, .thread = thread, .uniform = hx_copy(rates->uniform, slots, sizeof(double))};
    for (work.own = rates->regions; work.own != rates->regions + rates->region_count; work.own++) {
        work.variables = hx_allocate((size_t)work.own->count, sizeof *work.variables);
        for (work.batch.count = 0;
             !rates->culprits[tile] && hx_evaluator_next(work.own->evaluator, tile, &work.batch);)
            if (!integrate_batch(&work))
                rates->culprits[tile] = work.worst;
        free(work.variables);
    }
    free(work.uniform);
}

bool hx_local_rates_integrate(hx_local_rates *rates, const double *uniform, double start, double end,
                              hx_error *error)
{
    const hx_lattice *lattice = rates->table->lattice;
    rates->uniform = uniform;
    rates->start = start;
    rates->end = end;
    hx_element_table_lend(rates->table);
    hx_team_share(lattice->team, integrate_tile, rates, lattice->tile_count);
    int culprit = 0;
    for (uint32_t tile = 0; tile < lattice->tile_count && !culprit; tile++)
        culprit = rates->culprits[tile];
    if (culprit)
        hx_error_set(
            error, HX_FAILED,
            "the rate rule for '%s' cannot be integrated at time %g in a cell of the mesh; look for a value "
            "that grows without bound, a division by a count of zero, or a rate that is far faster than all "
            "else",
            lattice->plan->network->model->symbols[culprit].id, start);
    return hx_world_agree(lattice->world, !culprit, error);
}
