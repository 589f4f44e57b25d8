#include "lattice/local/evaluator.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

hx_evaluator hx_evaluator_make(hx_element_table *table, int region, const int *outputs, int count, bool often)
{
    hx_evaluator evaluator = {
        table, region, hx_program_compile(&table->regions[region].formulas.graph, outputs, count, often),
        .registers = hx_allocate((size_t)table->lattice->worker_count, sizeof(hx_register *))};
    for (int thread = 0; thread < table->lattice->worker_count; thread++)
        evaluator.registers[thread] = hx_program_registers(&evaluator.program);
    return evaluator;
}

void hx_evaluator_free(hx_evaluator *evaluator)
{
    for (int thread = 0; thread < evaluator->table->lattice->worker_count; thread++)
        free(evaluator->registers[thread]);
    free(evaluator->registers);
    free(evaluator->tabulated);
    hx_program_free(&evaluator->program);
}

hx_evaluator *hx_evaluator_add(hx_evaluator_list *list, hx_evaluator evaluator)
{
    return *HX_APPEND(list->items, list->count) = hx_copy(&evaluator, 1, sizeof evaluator);
}

void hx_evaluator_list_free(hx_evaluator_list *list)
{
    for (int n = 0; n < list->count; n++) {
        hx_evaluator_free(list->items[n]);
        free(list->items[n]);
    }
    free(list->items);
}

void hx_evaluator_prepare(const hx_evaluator *evaluator, const double *uniform)
{
    for (int thread = 0; thread < evaluator->table->lattice->worker_count; thread++)
        hx_program_prepare(&evaluator->program, uniform, evaluator->registers[thread]);
}

bool hx_evaluator_next(const hx_evaluator *evaluator, uint32_t tile, hx_element_batch *batch)
{
    const uint32_t *first = &evaluator->table->mesh->regions[evaluator->region].first_element[tile];
    uint32_t start = batch->count ? batch->elements[batch->count - 1] + 1 : first[0];
    for (uint32_t lane = 0; lane < HX_PROGRAM_LANES; lane++)
        batch->elements[lane] = start + lane;
    batch->count = first[1] - start < HX_PROGRAM_LANES ? first[1] - start : HX_PROGRAM_LANES;
    return batch->count > 0;
}

static void gather(double *restrict into, const double *column, size_t stride, const uint32_t *rows,
                   const hx_element_batch *batch)
{
    const uint32_t *elements = batch->elements;
    if (rows)
        for (uint32_t lane = 0; lane < batch->count; lane++)
            into[lane] = column[rows[elements[lane]] * stride];
    else
        for (uint32_t lane = 0; lane < batch->count; lane++)
            into[lane] = column[elements[lane] * stride];
}

static void load_input(const hx_evaluator *evaluator, hx_input input, const hx_element_batch *batch,
                       double *into)
{
    const hx_element_table *table = evaluator->table;
    uint32_t *const *partners = table->regions[evaluator->region].partners;
    if (input.kind == HX_INPUT_SPLIT) {
        gather(into, table->regions[input.index].splits, 1, partners[input.index], batch);
        return;
    }
    int slot = input.kind == HX_INPUT_COUNT ? table->variation.network->model->species[input.index].symbol
                                            : input.index;
    int source = hx_element_table_source(table, evaluator->region, slot);
    const hx_region_table *own = &table->regions[source];
    gather(into, (evaluator->rows ? evaluator->rows[source] : own->rows) + own->columns[slot], own->width,
           partners[source], batch);
}

void hx_evaluator_run(const hx_evaluator *evaluator, int thread, const hx_element_batch *batch,
                      uint64_t sample)
{
    const hx_program *program = &evaluator->program;
    hx_register *registers = evaluator->registers[thread];
    size_t width = program->place_count ? (size_t)program->place_count : 3;
    size_t first =
        sample % evaluator->table->sample_count * evaluator->table->mesh->regions[evaluator->region].count;
    for (int index = program->first_input; index < program->first_operation; index++) {
        hx_input input = program->steps[index].input;
        if (input.kind == HX_INPUT_PLACE)
            gather(registers[index], evaluator->places + first * width + input.index, width, NULL, batch);
        else
            load_input(evaluator, input, batch, registers[index]);
    }
    hx_program_run(program, registers, batch->count);
}

void hx_evaluator_average(const hx_evaluator *evaluator, int thread, const hx_element_batch *batch,
                          hx_register *means)
{
    uint32_t samples = evaluator->program.reads_place ? evaluator->table->sample_count : 1;
    memset(means, 0, (size_t)evaluator->program.output_count * sizeof *means);
    for (uint32_t sample = 0; sample < samples; sample++) {
        hx_evaluator_run(evaluator, thread, batch, sample);
        for (int output = 0; output < evaluator->program.output_count; output++) {
            const double *values = hx_evaluator_output(evaluator, thread, output);
            for (uint32_t lane = 0; lane < batch->count; lane++)
                means[output][lane] += values[lane];
        }
    }
    for (int output = 0; output < evaluator->program.output_count; output++)
        for (uint32_t lane = 0; lane < batch->count; lane++)
            means[output][lane] /= samples;
}

void hx_evaluator_run_at(const hx_evaluator *evaluator, int thread, const hx_mesh_point *points,
                         uint32_t count)
{
    const hx_program *program = &evaluator->program;
    hx_register *registers = evaluator->registers[thread];
    hx_element_batch batch = {.count = count};
    for (uint32_t lane = 0; lane < count; lane++)
        batch.elements[lane] = points[lane].element;
    for (int index = program->first_input; index < program->first_operation; index++) {
        hx_input input = program->steps[index].input;
        if (input.kind != HX_INPUT_PLACE)
            load_input(evaluator, input, &batch, registers[index]);
        for (uint32_t lane = 0; lane < count && input.kind == HX_INPUT_PLACE; lane++)
            registers[index][lane] = points[lane].position[input.index];
    }
    hx_program_run(program, registers, count);
}

typedef struct {
    const hx_evaluator *evaluator;
    int thread;
    void (*take)(void *context, const hx_mesh_point *points, uint32_t count);
    void *context;
    hx_mesh_point points[HX_PROGRAM_LANES];
    uint32_t count;
} sweep;

static void flush(sweep *work)
{
    hx_evaluator_run_at(work->evaluator, work->thread, work->points, work->count);
    work->take(work->context, work->points, work->count);
    work->count = 0;
}

static void add_point(void *context, const hx_mesh_point *point)
{
    sweep *work = context;
    work->points[work->count++] = *point;
    if (work->count == HX_PROGRAM_LANES)
        flush(work);
}

void hx_evaluator_sweep(const hx_evaluator *evaluator, int thread, uint32_t tile,
                        void (*take)(void *context, const hx_mesh_point *points, uint32_t count),
                        void *context)
{
    sweep work = {evaluator, thread, take, .context = context};
    hx_mesh_visit(evaluator->table->mesh, tile, evaluator->region, add_point, &work);
    flush(&work);
}

typedef struct {
    hx_evaluator parts; /* its outputs are the other's places */
    double *tabulated;
} tabulation;

static void tabulate_tile(void *context, int thread, uint32_t tile)
{
    const tabulation *work = context;
    const hx_evaluator *parts = &work->parts;
    size_t width = (size_t)parts->program.output_count,
           elements = parts->table->mesh->regions[parts->region].count;
    for (hx_element_batch batch = {.count = 0}; hx_evaluator_next(parts, tile, &batch);)
        for (uint32_t sample = 0; sample < parts->table->sample_count; sample++) {
            hx_evaluator_run(parts, thread, &batch, sample);
            for (size_t part = 0; part < width; part++)
                for (uint32_t lane = 0; lane < batch.count; lane++)
                    work->tabulated[(sample * elements + batch.elements[lane]) * width + part] =
                        hx_evaluator_output(parts, thread, (int)part)[lane];
        }
}

void hx_evaluator_open(hx_evaluator *evaluator)
{
    hx_element_table *table = evaluator->table;
    const hx_program *program = &evaluator->program;
    if (program->reads_place)
        evaluator->places = hx_element_table_samples(table, evaluator->region);
    if (program->place_count == 0)
        return;
    size_t points = (size_t)table->sample_count * table->mesh->regions[evaluator->region].count;
    tabulation work = {
        hx_evaluator_make(table, evaluator->region, program->places, program->place_count, false),
        hx_allocate(points * (size_t)program->place_count, sizeof(double))};
    work.parts.places = evaluator->places;
    hx_evaluator_prepare(&work.parts, NULL);
    hx_team_share(table->lattice->team, tabulate_tile, &work, table->mesh->tile_count);
    evaluator->places = evaluator->tabulated = work.tabulated;
    hx_evaluator_free(&work.parts);
}
