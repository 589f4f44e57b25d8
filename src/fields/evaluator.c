#include "fields/evaluator.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

hx_scope hx_scope_make(const hx_layout *layout, hx_field_zone zone, int threads)
{
    const hx_variation *variation = &layout->unknowns->variation;
    const hx_plan *plan = layout->unknowns->plan;
    hx_scope scope = {
        layout, zone,
        hx_local_formulas_make(variation, plan->initial_values, plan->molecules_per_amount, zone.region),
        .threads = threads};
    for (int slot = 0; slot < layout->unknowns->model->symbol_count; slot++)
        if (variation->kinds[slot] == HX_HELD &&
            hx_variation_reaches(variation, zone.region, variation->homes[slot]))
            scope.formulas.vertices[HX_NOW][slot] =
                hx_graph_input(&scope.formulas.graph, HX_INPUT_STORED, slot);
    return scope;
}

void hx_scope_free(hx_scope *scope)
{
    for (int n = 0; n < scope->column_count; n++)
        free(scope->columns[n].values);
    free(scope->columns);
    hx_local_formulas_free(&scope->formulas);
    hx_zone_free(&scope->zone);
}

int hx_scope_partner(const hx_scope *scope, int symbol, int *unknown)
{
    int home = scope->layout->unknowns->variation.homes[symbol];
    int partner = home == HX_EVERYWHERE ? 0 : hx_zone_partner(&scope->zone, home);
    *unknown = partner == HX_NONE
                   ? HX_NONE
                   : hx_unknown_of(scope->layout->unknowns, scope->zone.partners[partner].region, symbol);
    return partner;
}

typedef struct {
    const hx_scope *scope;
    hx_program program;
    hx_place_column *columns; /* those of the program's outputs */
} tabulator;

typedef struct {
    const tabulator *all;
    hx_register *registers;
    uint32_t points[HX_PROGRAM_LANES], count;
    double weights[HX_PROGRAM_LANES];
} sample_batch;

static void flush_samples(sample_batch *batch)
{
    const hx_program *program = &batch->all->program;
    hx_program_run(program, batch->registers, batch->count);
    for (int n = 0; n < program->output_count; n++)
        for (uint32_t lane = 0; lane < batch->count; lane++)
            batch->all->columns[n].values[batch->points[lane]] +=
                batch->weights[lane] * batch->registers[program->outputs[n]][lane];
    batch->count = 0;
}

static void add_sample(sample_batch *batch, uint32_t point, const double position[3], double weight)
{
    const hx_program *program = &batch->all->program;
    for (int step = program->first_input; step < program->first_operation; step++)
        batch->registers[step][batch->count] = position[program->steps[step].input.index];
    batch->points[batch->count] = point;
    batch->weights[batch->count++] = weight;
    if (batch->count == HX_PROGRAM_LANES)
        flush_samples(batch);
}

static void sample_voxel(void *context, const hx_mesh_point *point)
{
    sample_batch *batch = context;
    const hx_scope *scope = batch->all->scope;
    const hx_arrangement *part = &scope->layout->parts[scope->zone.region];
    add_sample(batch, part->places[point->element], point->position,
               point->size / part->region->elements[point->element].size);
}

/* A condition that holds all over an element must come out as exactly 1. */
static void round_whole_means(const tabulator *work, uint32_t tile)
{
    const uint32_t *first = &work->scope->zone.first_point[tile];
    for (int n = 0; n < work->program.output_count; n++)
        for (double *value = work->columns[n].values + first[0]; value != work->columns[n].values + first[1];
             value++)
            if (*value > 1 - 1e-12 && *value < 1 + 1e-12)
                *value = 1;
}

static void tabulate_tile(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const tabulator *work = context;
    const hx_field_zone *zone = &work->scope->zone;
    sample_batch batch = {work, .registers = hx_program_registers(&work->program)};
    hx_program_prepare(&work->program, NULL, batch.registers);
    if (!zone->boundary)
        hx_mesh_visit_parts(work->scope->layout->mesh, tile, zone->region, sample_voxel, &batch);
    for (uint32_t point = zone->first_point[tile]; point < zone->first_point[tile + 1] && zone->boundary;
         point++)
        if (zone->weights[point] > 0)
            add_sample(&batch, point, zone->positions[point], 1);
    flush_samples(&batch);
    round_whole_means(work, tile);
    free(batch.registers);
}

void hx_scope_tabulate(hx_scope *scope)
{
    int first = scope->column_count;
    while (first > 0 && !scope->columns[first - 1].values)
        first--;
    int count = scope->column_count - first;
    if (count == 0)
        return;
    int *vertices = hx_allocate((size_t)count, sizeof *vertices);
    for (int n = 0; n < count; n++) {
        vertices[n] = scope->columns[first + n].vertex;
        scope->columns[first + n].values = hx_allocate(scope->zone.own, sizeof(double));
    }
    tabulator work = {scope, hx_program_compile(&scope->formulas.graph, vertices, count, false),
                      scope->columns + first};
    hx_each_tile(scope->layout, tabulate_tile, &work);
    hx_program_free(&work.program);
    free(vertices);
}

static int column_of(hx_scope *scope, int vertex)
{
    for (int n = 0; n < scope->column_count; n++)
        if (scope->columns[n].vertex == vertex)
            return n;
    HX_APPEND(scope->columns, scope->column_count)->vertex = vertex;
    return scope->column_count - 1;
}

hx_zone_program hx_zone_program_of(hx_scope *scope, const int *outputs, int count)
{
    hx_program program = hx_program_compile(&scope->formulas.graph, outputs, count, true);
    hx_zone_program evaluator = {
        scope, program,
        hx_allocate((size_t)(program.first_operation - program.first_input), sizeof(hx_input_source)),
        hx_allocate((size_t)scope->threads, sizeof(hx_register *))};
    for (int step = program.first_input; step < program.first_operation; step++) {
        hx_input input = program.steps[step].input;
        hx_input_source *source = &evaluator.sources[step - program.first_input];
        if (input.kind == HX_INPUT_PLACE)
            source->column = column_of(scope, program.places[input.index]);
        else if (input.kind != HX_INPUT_BOUNDARY)
            source->partner = hx_scope_partner(scope, input.index, &source->unknown);
    }
    for (int thread = 0; thread < scope->threads; thread++)
        evaluator.registers[thread] = hx_program_registers(&program);
    return evaluator;
}

void hx_zone_program_close(hx_zone_program *evaluator)
{
    for (int thread = 0; evaluator->scope && thread < evaluator->scope->threads; thread++)
        free(evaluator->registers[thread]);
    free(evaluator->registers);
    free(evaluator->sources);
    hx_program_free(&evaluator->program);
}

bool hx_zone_program_reads(const hx_zone_program *evaluator, bool *slots)
{
    bool changes = false;
    for (int n = 0; n < evaluator->program.first_operation; n++) {
        const hx_vertex *step = &evaluator->program.steps[n];
        if (step->op != HX_OP_SLOT)
            continue;
        changes |= step->input.kind != HX_INPUT_PLACE && step->input.kind != HX_INPUT_BOUNDARY;
        if (slots && step->input.kind == HX_INPUT_UNIFORM)
            slots[step->input.index] = true;
    }
    return changes;
}

void hx_zone_program_set_uniform(const hx_zone_program *evaluator, const double *uniform)
{
    for (int thread = 0; thread < evaluator->scope->threads; thread++)
        hx_program_prepare(&evaluator->program, uniform, evaluator->registers[thread]);
}

/* The value at the point itself. It keeps its sign, so that an empty element gives nothing away. */
static void extrapolate(const hx_gradients *gradients, size_t start, const hx_partner *partner,
                        uint32_t first, uint32_t count, double *values)
{
    for (uint32_t lane = 0; lane < count; lane++) {
        double change = 0, most = values[lane] < 0 ? -values[lane] : values[lane];
        for (int axis = 0; axis < gradients->axes; axis++)
            change += gradients->components[axis][start + partner->places[first + lane]] *
                      partner->offsets[first + lane][axis];
        values[lane] += change > most ? most : change < -most ? -most : change;
    }
}

static void load_symbol(const hx_scope *scope, const hx_readings *readings, hx_input input,
                        const hx_input_source *source, uint32_t first, uint32_t count, double *to)
{
    const hx_unknowns *unknowns = scope->layout->unknowns;
    const hx_partner *partner = &scope->zone.partners[source->partner];
    const double *row = source->unknown == HX_NONE
                            ? readings->particles[unknowns->model->symbols[input.index].index]
                            : readings->values + scope->layout->starts[source->unknown];
    if (!partner->offsets) {
        memcpy(to, row + first, count * sizeof *to);
        return;
    }
    for (uint32_t lane = 0; lane < count; lane++)
        to[lane] = row[partner->places[first + lane]];
    if (input.kind == HX_INPUT_STORED && source->unknown != HX_NONE &&
        unknowns->items[source->unknown].mobile)
        extrapolate(readings->gradients, scope->layout->starts[source->unknown], partner, first, count, to);
}

void hx_zone_program_run_tile(const hx_zone_program *evaluator, const hx_readings *readings, int thread,
                              uint32_t tile, hx_output_taker *take, void *context)
{
    const hx_scope *scope = evaluator->scope;
    const hx_program *program = &evaluator->program;
    hx_register *registers = evaluator->registers[thread];
    uint32_t end = program->output_count ? scope->zone.first_point[tile + 1] : 0;
    for (uint32_t first = scope->zone.first_point[tile]; first < end; first += HX_PROGRAM_LANES) {
        uint32_t count = end - first < HX_PROGRAM_LANES ? end - first : HX_PROGRAM_LANES;
        for (int step = program->first_input; step < program->first_operation; step++) {
            hx_input input = program->steps[step].input;
            const hx_input_source *source = &evaluator->sources[step - program->first_input];
            if (input.kind == HX_INPUT_PLACE)
                memcpy(registers[step], scope->columns[source->column].values + first,
                       count * sizeof(double));
            else if (input.kind == HX_INPUT_BOUNDARY)
                memcpy(registers[step],
                       scope->zone.columns + (size_t)input.index * scope->zone.capacity + first,
                       count * sizeof(double));
            else
                load_symbol(scope, readings, input, source, first, count, registers[step]);
        }
        hx_program_run(program, registers, count);
        for (int output = 0; output < program->output_count; output++)
            take(context, output, first, count, registers[program->outputs[output]]);
    }
}

void hx_copy_real(double *to, const double *values, const double *weights, uint32_t count)
{
    for (uint32_t n = 0; n < count; n++)
        to[n] = weights[n] > 0 ? values[n] : 0;
}

HX_VECTORISED static void weigh(double *to, const double *values, const double *weights, uint32_t count)
{
    for (uint32_t n = 0; n < count; n += HX_LANES)
        HX_AT(to + n) = HX_WHERE_POSITIVE(HX_AT(weights + n), HX_AT(weights + n) * HX_AT(values + n));
}

void hx_weigh(double *to, const double *values, const double *weights, uint32_t count)
{
    weigh(to, values, weights, count);
}
