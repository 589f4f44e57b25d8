#include "fields/fields.h"

#include "base/memory.h"
#include "fields/state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Beyond these bounds, rounding or the estimate of the error would fail. */
static const double default_tolerance = 1e-4, tightest_tolerance = 1e-10, loosest_tolerance = 0.01;

double hx_fields_memory(const hx_plan *plan)
{
    /* The mesh and the multigrid have their faces, and an unknown has some thirty vectors and its row of J.
     */
    enum { ELEMENT_BYTES = 1300, UNKNOWN_BYTES = 420 };
    const hx_model *model = plan->network->model;
    const hx_grid *grid = &plan->space.grid;
    double cell = 1, bytes = 0;
    for (int axis = 0; axis < 3; axis++)
        cell *= plan->choices->mesh[axis] * grid->extent[axis] / grid->size[axis];
    for (int region = 0; region < plan->space.region_count; region++) {
        const hx_region *entry = &plan->space.regions[region];
        double unknowns = 0;
        for (int s = 0; s < model->species_count; s++)
            unknowns += plan->choices->species[s].form == HX_FORM_FIELD &&
                        plan->compartment_regions[model->species[s].compartment] == region;
        bytes += entry->size / (entry->membrane ? pow(cell, 2.0 / 3) / 4 : cell) *
                 (ELEMENT_BYTES + UNKNOWN_BYTES * unknowns);
    }
    return bytes;
}

static hx_region_formulas initial_formulas(hx_system *system, int region)
{
    hx_scope *scope = &system->zones[region].scope;
    int count = hx_unknowns_in(&system->unknowns, region);
    int *vertices = hx_allocate((size_t)count, sizeof(int)),
        *targets = hx_allocate((size_t)count, sizeof(int));
    for (int n = 0; n < count; n++) {
        targets[n] = system->unknowns.first[region] + n;
        vertices[n] =
            hx_local_symbol(&scope->formulas, system->unknowns.items[targets[n]].symbol, HX_AT_START);
    }
    hx_region_formulas formulas = hx_region_formulas_make(scope, vertices, targets, count);
    free(vertices);
    return formulas;
}

static hx_region_formulas event_formulas(hx_system *system, const hx_event *event, int region)
{
    hx_scope *scope = &system->zones[region].scope;
    int *vertices = hx_allocate((size_t)event->assignment_count, sizeof(int)), *targets = NULL, count = 0;
    for (const hx_assignment *one = event->assignments; one != event->assignments + event->assignment_count;
         one++) {
        int unknown = hx_unknown_of(&system->unknowns, region, one->symbol);
        if (unknown == HX_NONE || !hx_variation_assigns_locally(&system->unknowns.variation, one->symbol))
            continue;
        vertices[count] = hx_local_expression(&scope->formulas, one->value, HX_NOW);
        *HX_APPEND(targets, count) = unknown;
    }
    hx_region_formulas formulas = hx_region_formulas_make(scope, vertices, targets, count);
    free(vertices);
    return formulas;
}

static void assign(hx_fields *fields, const hx_region_formulas *formulas)
{
    for (int n = 0; n < formulas->count; n++) {
        size_t own = formulas->evaluator.scope->zone.own;
        memcpy(fields->integrator.differences[0] + fields->system.layout.starts[formulas->targets[n]],
               formulas->results + (size_t)n * own, own * sizeof(double));
    }
    fields->integrator.stale = true;
    fields->shown = false;
}

void hx_fields_adopt(hx_fields *fields, const double *uniform)
{
    hx_system *system = &fields->system;
    hx_singles_adopt(&system->singles, uniform);
    for (int n = system->singles.first; n < system->unknowns.count; n++) {
        double factor, *value = &fields->integrator.differences[0][system->layout.starts[n]];
        int slot = hx_singles_slot(&system->singles, n, &factor);
        fields->earlier[n - system->singles.first] = *value = hx_system_uniform(system)[slot] / factor;
        fields->integrator.stale = true;
    }
}

/* All formulas are compiled first, so that one pass over the voxels serves them. */
static void set_initial_values(hx_fields *fields)
{
    hx_system *system = &fields->system;
    const hx_model *model = system->unknowns.model;
    int regions = system->unknowns.regions;
    fields->events = hx_allocate((size_t)model->event_count * (size_t)regions, sizeof *fields->events);
    for (int n = 0; n < model->event_count * regions; n++)
        fields->events[n] = event_formulas(system, &model->events[n / regions], n % regions);
    for (int region = 0; region < regions; region++) {
        hx_region_formulas formulas = initial_formulas(system, region);
        fields->shown = true;
        hx_region_formulas_run(fields, &formulas, system->unknowns.plan->initial_values);
        assign(fields, &formulas);
        hx_region_formulas_free(&formulas);
    }
    for (int n = 0; n < system->zone_count; n++)
        hx_scope_tabulate(&system->zones[n].scope);
    const double *initial = system->unknowns.plan->initial_values;
    for (const hx_unknown *item = system->unknowns.items;
         item != system->unknowns.items + system->singles.first; item++)
        hx_integrator_expect_mean(&fields->integrator, item->symbol, initial[item->symbol]);
    hx_fields_adopt(fields, initial);
}

/* A spot that spans few voxels gets the wrong amount from them. The model's mean is integrated more finely,
 * so a field that misses it by more than the geometry's own error is scaled to it. */
static void keep_stated_amount(hx_fields *fields, int species)
{
    enum { TOTAL, NEGATIVES, SUMS };
    const double tolerated = 0.02;
    const hx_plan *plan = fields->system.unknowns.plan;
    const hx_mesh *mesh = fields->system.layout.mesh;
    int symbol = plan->network->model->species[species].symbol,
        region = hx_fields_variation(fields)->homes[symbol];
    const hx_mesh_region *part = &mesh->regions[region];
    double *values = hx_allocate(part->count, sizeof *values), sums[SUMS];
    double *by_tile = hx_allocate((size_t)mesh->tile_count * SUMS, sizeof *by_tile);
    hx_fields_get(fields, region, symbol, values);
    for (size_t tile = 0; tile < mesh->tile_count; tile++)
        for (uint32_t element = part->first_element[tile]; element < part->first_element[tile + 1];
             element++) {
            by_tile[tile * SUMS + TOTAL] += values[element];
            by_tile[tile * SUMS + NEGATIVES] += values[element] < 0;
        }
    hx_mesh_sum(mesh, by_tile, SUMS, sums);
    double factor = hx_species_amount(plan->network->model, plan->initial_values, species) *
                    plan->molecules_per_amount / sums[TOTAL];
    if (sums[NEGATIVES] == 0 && factor > 0 && isfinite(factor) && fabs(factor - 1) > tolerated) {
        for (uint32_t element = 0; element < part->count; element++)
            values[element] *= factor;
        hx_fields_set(fields, region, symbol, values);
    }
    free(values);
    free(by_tile);
}

hx_fields *hx_fields_create(const hx_fields_setup *setup, hx_error *error)
{
    hx_fields *fields = hx_allocate(1, sizeof *fields);
    hx_system *system = &fields->system;
    hx_tolerances tolerances = setup->tolerances;
    if (tolerances.relative <= 0)
        tolerances.relative =
            setup->plan->choices->tolerance > 0 ? setup->plan->choices->tolerance : default_tolerance;
    tolerances.relative = fmax(tightest_tolerance, fmin(tolerances.relative, loosest_tolerance));
    if (!hx_system_init(system, hx_unknowns_find(setup->plan, setup->alone, tolerances.relative), setup->mesh,
                        setup->threads, error)) {
        hx_system_free(system);
        free(fields);
        return NULL;
    }
    size_t regions = (size_t)system->unknowns.regions;
    fields->jacobian = hx_field_jacobian_make(system);
    fields->multigrid = hx_multigrid_create(&fields->jacobian, setup->threads);
    fields->integrator = hx_integrator_make(system, fields->multigrid, tolerances, !setup->alone);
    fields->earlier = hx_allocate((size_t)system->singles.count, sizeof(double));
    fields->symbols =
        hx_allocate(regions * (size_t)system->unknowns.model->symbol_count, sizeof *fields->symbols);
    set_initial_values(fields);
    const hx_network *network = setup->plan->network;
    for (int s = 0; s < network->model->species_count; s++)
        if (setup->plan->choices->species[s].form == HX_FORM_FIELD &&
            network->patterned[network->model->species[s].symbol])
            keep_stated_amount(fields, s);
    if (hx_integrator_review(&fields->integrator, error))
        return fields;
    hx_fields_free(fields);
    return NULL;
}

static void free_formulas(hx_region_formulas *formulas, int count)
{
    for (int n = 0; formulas && n < count; n++)
        hx_region_formulas_free(&formulas[n]);
    free(formulas);
}

void hx_fields_free(hx_fields *fields)
{
    if (!fields)
        return;
    const hx_model *model = fields->system.unknowns.model;
    int regions = fields->system.unknowns.regions;
    free_formulas(fields->events, regions * model->event_count);
    free_formulas(fields->symbols, regions * model->symbol_count);
    free_formulas(fields->means, regions);
    for (int n = 0; n < fields->overlap_count; n++) {
        for (uint32_t tile = 0; tile < fields->system.layout.mesh->tile_count; tile++)
            free(fields->overlaps[n].by_tile[tile].items);
        free(fields->overlaps[n].by_tile);
    }
    free(fields->overlaps);
    free(fields->earlier);
    hx_integrator_free(&fields->integrator);
    hx_multigrid_free(fields->multigrid);
    hx_field_jacobian_free(&fields->jacobian);
    hx_system_free(&fields->system);
    free(fields);
}

const hx_variation *hx_fields_variation(const hx_fields *fields)
{
    return &fields->system.unknowns.variation;
}

/* By place; NULL if the region has no such thing. `molecules` gets those in a unit of the mean, or 0. */
static double *row_of(const hx_fields *fields, int region, int symbol, double *molecules)
{
    const hx_system *system = &fields->system;
    const hx_unknowns *unknowns = &system->unknowns;
    int unknown = hx_unknown_of(unknowns, region, symbol), species = unknowns->model->symbols[symbol].index;
    bool held = unknowns->variation.kinds[symbol] == HX_HELD && unknowns->variation.homes[symbol] == region;
    *molecules = held ? unknowns->plan->molecules_per_amount *
                            hx_amount_per_value(unknowns->model, unknowns->plan->initial_values, species)
                      : 0;
    return unknown != HX_NONE ? fields->integrator.differences[0] + system->layout.starts[unknown]
           : held             ? system->particles[species]
                              : NULL;
}

void hx_fields_get(const hx_fields *fields, int region, int symbol, double *values)
{
    const hx_arrangement *part = &fields->system.layout.parts[region];
    double molecules;
    const double *row = row_of(fields, region, symbol, &molecules);
    for (uint32_t element = 0; element < part->region->count; element++) {
        uint32_t place = part->places[element];
        values[element] = row[place] * (molecules > 0 ? molecules * part->shares[place] : 1);
    }
}

void hx_fields_set(hx_fields *fields, int region, int symbol, const double *values)
{
    const hx_arrangement *part = &fields->system.layout.parts[region];
    double molecules, *row = row_of(fields, region, symbol, &molecules);
    for (uint32_t element = 0; element < part->region->count; element++) {
        uint32_t place = part->places[element];
        row[place] = values[element] / (molecules > 0 ? molecules * part->shares[place] : 1);
    }
    if (hx_unknown_of(&fields->system.unknowns, region, symbol) == HX_NONE)
        hx_layout_fill_rows(&fields->system.layout, region, row, 1);
    else
        fields->integrator.stale = true;
    fields->shown = false;
}

bool hx_fields_advance(hx_fields *fields, double until, const double *uniform, hx_error *error)
{
    hx_fields_adopt(fields, uniform);
    fields->shown = false;
    while (fields->integrator.time < until)
        if (!hx_integrator_step(&fields->integrator, INFINITY, until, error))
            return false;
    fields->time = fields->integrator.time;
    return true;
}

void hx_fields_restart(hx_fields *fields)
{
    hx_integrator_restart(&fields->integrator, fields->time);
}

double hx_fields_made(const hx_fields *fields, int species)
{
    const hx_system *system = &fields->system;
    int unknown = hx_unknown_of(&system->unknowns, HX_NONE, system->unknowns.model->species[species].symbol);
    if (unknown == HX_NONE)
        return 0;
    return (fields->integrator.differences[0][system->layout.starts[unknown]] -
            fields->earlier[unknown - system->singles.first]) *
           system->unknowns.plan->molecules_per_amount;
}

void hx_fields_prepare_event(hx_fields *fields, int event, const double *uniform)
{
    int regions = fields->system.unknowns.regions;
    for (int region = 0; region < regions; region++)
        hx_region_formulas_run(fields, &fields->events[event * regions + region], uniform);
}

bool hx_fields_execute_event(hx_fields *fields, int event, hx_error *error)
{
    int regions = fields->system.unknowns.regions;
    hx_fields_restart(fields);
    for (int region = 0; region < regions; region++)
        assign(fields, &fields->events[event * regions + region]);
    return hx_integrator_review(&fields->integrator, error);
}

void hx_fields_save_head(const hx_fields *fields, hx_buffer *head)
{
    hx_buffer_put_double(head, fields->time);
    hx_integrator_serialize((hx_integrator *)&fields->integrator, (hx_serializer){.to = head});
}

void hx_fields_load_head(hx_fields *fields, hx_cursor *head)
{
    fields->time = hx_cursor_double(head);
    fields->shown = false;
    hx_integrator_serialize(&fields->integrator, (hx_serializer){.from = head});
    head->overrun |= !(fields->time >= 0 && fields->time <= fields->integrator.time);
}

void hx_fields_save_tile(const hx_fields *fields, uint32_t tile, hx_buffer *record)
{
    hx_integrator_serialize_item((hx_integrator *)&fields->integrator, tile, (hx_serializer){.to = record});
}

void hx_fields_load_tile(hx_fields *fields, uint32_t tile, hx_cursor *record)
{
    hx_integrator_serialize_item(&fields->integrator, tile, (hx_serializer){.from = record});
}
