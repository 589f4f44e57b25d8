#include "fields/state.h"

#include "base/memory.h"
#include "fields/calculus.h"

#include <stdlib.h>

hx_region_formulas hx_region_formulas_make(hx_scope *scope, int *vertices, int *targets, int count)
{
    hx_soften(&scope->formulas.graph, scope->layout->unknowns, 0, HX_AS_THEY_ARE, vertices, count);
    return (hx_region_formulas){hx_zone_program_of(scope, vertices, count), targets, count,
                                hx_allocate((size_t)count * scope->zone.own, sizeof(double))};
}

void hx_region_formulas_free(hx_region_formulas *formulas)
{
    hx_zone_program_close(&formulas->evaluator);
    free(formulas->targets);
    free(formulas->results);
}

const double *hx_shown_values(struct hx_fields *fields)
{
    double *values = fields->integrator.iteration.values;
    if (!fields->shown) {
        hx_integrator_interpolate(&fields->integrator, fields->time, values);
        hx_gradients_update(&fields->system.gradients, values);
    }
    fields->shown = true;
    return values;
}

typedef struct {
    const hx_region_formulas *formulas;
    hx_readings readings;
} evaluation;

static void take_result(void *context, int output, uint32_t point, uint32_t count, const double *values)
{
    const hx_region_formulas *formulas = ((const evaluation *)context)->formulas;
    const hx_field_zone *zone = &formulas->evaluator.scope->zone;
    hx_copy_real(formulas->results + (size_t)output * zone->own + point, values, zone->weights + point,
                 count);
}

static void evaluate_tile(void *context, int thread, uint32_t tile)
{
    const evaluation *work = context;
    hx_zone_program_run_tile(&work->formulas->evaluator, &work->readings, thread, tile, take_result, context);
}

void hx_region_formulas_run(struct hx_fields *fields, hx_region_formulas *formulas, const double *uniform)
{
    if (formulas->count == 0)
        return;
    hx_scope_tabulate(&fields->system.zones[formulas->evaluator.scope->zone.region].scope);
    hx_zone_program_set_uniform(&formulas->evaluator, uniform);
    hx_each_tile(&fields->system.layout, evaluate_tile,
                 &(evaluation){formulas, hx_system_readings(&fields->system, hx_shown_values(fields))});
}
