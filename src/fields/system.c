#include "fields/system.h"

#include "base/memory.h"
#include "fields/displacements.h"

#include <stdlib.h>
#include <string.h>

static void arrange(hx_system *system, const hx_mesh *mesh)
{
    size_t regions = (size_t)system->unknowns.regions;
    hx_arrangement *parts = hx_allocate(regions, sizeof *parts);
    bool **fitted = hx_allocate(regions, sizeof *fitted);
    for (size_t region = 0; region < regions; region++) {
        fitted[region] = hx_find_fitted(mesh, &system->unknowns, (int)region);
        parts[region] = hx_arrange(mesh, &mesh->regions[region], 0, fitted[region]);
        parts[region].displacements = hx_find_displacements(mesh, &system->unknowns, (int)region);
    }
    system->layout = hx_layout_make(mesh, &system->unknowns, parts, &system->traffic);
    system->gradients = hx_gradients_make(&system->layout, fitted);
    for (size_t region = 0; region < regions; region++)
        free(fitted[region]);
    free(fitted);
}

static void add_zone(hx_system *system, hx_field_zone zone, int threads)
{
    hx_zone_equations *own = &system->zones[system->zone_count++];
    own->scope = hx_scope_make(&system->layout, zone, threads);
    own->terms = hx_field_terms_of(&own->scope);
    own->evaluator = hx_zone_program_of(&own->scope, own->terms.vertices, own->terms.count);
    own->partners = hx_allocate((size_t)own->terms.count, sizeof(int));
    for (int n = 0; n < own->terms.count; n++) {
        own->partners[n] = hx_zone_partner(&zone, system->unknowns.items[own->terms.unknowns[n]].region);
        system->feeds_singles |= own->partners[n] == HX_NONE;
    }
    if (zone.partners[0].first_delivery)
        own->fluxes = hx_allocate((size_t)own->terms.count * zone.capacity, sizeof(double));
}

static void add_boundary(hx_system *system, const hx_condition *condition, int threads)
{
    const hx_unknowns *unknowns = &system->unknowns;
    int region = unknowns->variation.homes[unknowns->model->species[condition->species].symbol];
    for (int n = unknowns->regions; n < system->zone_count; n++) {
        const hx_field_zone *zone = &system->zones[n].scope.zone;
        if (zone->region == region && hx_zone_serves(zone, condition))
            return;
    }
    add_zone(system, hx_zone_of_boundary(&system->layout, &system->zones[region].scope.zone, condition),
             threads);
}

static void find_reads(hx_system *system)
{
    const hx_unknowns *unknowns = &system->unknowns;
    bool *read = hx_rules_flags(&system->singles.rules);
    for (int n = 0; n < system->zone_count; n++)
        hx_zone_program_reads(&system->zones[n].evaluator, read);
    for (int region = 0; region < unknowns->regions; region++)
        hx_zone_program_reads(&system->transports[region].evaluator, read);
    if (system->singles.count)
        hx_formulas_flag_reads(&system->singles.equations.laws, read);
    hx_formulas behind = hx_formulas_behind(&system->singles.rules.formulas, read);
    system->reads_uniform = behind.count > 0;
    for (int n = 0; n < system->singles.first; n++)
        system->reads_means |= read[unknowns->items[n].symbol];
    free(behind.items);
    free(read);
}

bool hx_system_init(hx_system *system, hx_unknowns unknowns, const hx_mesh *mesh, int threads,
                    hx_error *error)
{
    const hx_plan *plan = unknowns.plan;
    const hx_model *model = unknowns.model;
    *system = (hx_system){.unknowns = unknowns};
    int regions = system->unknowns.regions;
    arrange(system, mesh);
    system->zones =
        hx_allocate((size_t)regions + (size_t)model->spatial->condition_count, sizeof *system->zones);
    system->transports = hx_allocate((size_t)regions, sizeof *system->transports);
    for (int region = 0; region < regions; region++) {
        add_zone(system, hx_zone_of_region(&system->layout, region), threads);
        system->transports[region] = hx_region_transport_make(&system->zones[region].scope);
    }
    for (int n = 0; n < model->spatial->condition_count; n++)
        if (hx_boundary_acts(&system->unknowns, &model->spatial->conditions[n]))
            add_boundary(system, &model->spatial->conditions[n], threads);
    system->means = hx_allocate((size_t)system->unknowns.count, sizeof(double));
    system->particles = hx_allocate((size_t)model->species_count, sizeof(double *));
    for (int s = 0; s < model->species_count; s++) {
        int home = system->unknowns.variation.homes[model->species[s].symbol];
        if (plan->choices->species[s].form == HX_FORM_PARTICLES && home >= 0)
            system->particles[s] = hx_allocate(system->layout.parts[home].capacity, sizeof(double));
    }
    if (!hx_singles_init(&system->singles, &system->unknowns, error))
        return false;
    find_reads(system);
    return true;
}

void hx_system_free(hx_system *system)
{
    for (int region = 0; region < system->unknowns.regions; region++)
        hx_region_transport_free(&system->transports[region]);
    for (hx_zone_equations *zone = system->zones; zone != system->zones + system->zone_count; zone++) {
        hx_zone_program_close(&zone->evaluator);
        hx_field_terms_free(&zone->terms);
        hx_scope_free(&zone->scope);
        free(zone->partners);
        free(zone->fluxes);
    }
    for (int s = 0; s < system->unknowns.model->species_count; s++)
        free(system->particles[s]);
    free(system->particles);
    free(system->means);
    free(system->transports);
    free(system->zones);
    hx_singles_free(&system->singles);
    hx_gradients_free(&system->gradients);
    hx_layout_free(&system->layout);
    hx_unknowns_free(&system->unknowns);
}

HX_VECTORISED static void sum_span(void *values, int unknown, hx_span span, double *sums)
{
    (void)unknown;
    hx_lanes sum = {0};
    for (size_t n = 0; n < span.length; n += HX_LANES)
        sum += HX_AT(span.shares + n) * HX_AT((double *)values + span.start + n);
    sums[0] = HX_LANE_SUM(sum);
}

void hx_system_means(const hx_system *system, const double *values, double *means)
{
    hx_each_span(&system->layout, sum_span, (void *)values, 1, means, NULL);
}

typedef struct {
    const hx_system *system;
    hx_readings readings;
    double *rates;
    double *singles; /* by tile, then by single value */
} evaluation;

typedef struct {
    const evaluation *all;
    const hx_zone_equations *zone;
    uint32_t tile;
} zone_evaluation;

static void take_term(void *context, int term, uint32_t point, uint32_t count, const double *values)
{
    const zone_evaluation *work = context;
    const hx_system *system = work->all->system;
    const hx_field_zone *zone = &work->zone->scope.zone;
    int unknown = work->zone->terms.unknowns[term];
    hx_register weighed;
    double *to = work->zone->partners[term] == HX_NONE ? weighed
                 : work->zone->fluxes ? work->zone->fluxes + (size_t)term * zone->capacity + point
                                      : work->all->rates + system->layout.starts[unknown] + point;
    hx_weigh(to, values, zone->weights + point, count);
    for (uint32_t n = 0; n < count && to == weighed; n++)
        work->all->singles[(size_t)work->tile * (size_t)system->singles.count +
                           (size_t)(unknown - system->singles.first)] += weighed[n];
}

static void evaluate_zone(const evaluation *work, const hx_zone_equations *zone, int thread, uint32_t tile)
{
    hx_zone_program_run_tile(&zone->evaluator, &work->readings, thread, tile, take_term,
                             &(zone_evaluation){work, zone, tile});
}

static void evaluate_surfaces(void *context, int thread, uint32_t tile)
{
    const evaluation *work = context;
    for (int n = 0; n < work->system->zone_count; n++)
        if (work->system->zones[n].fluxes)
            evaluate_zone(work, &work->system->zones[n], thread, tile);
}

static void deliver(const evaluation *work, const hx_zone_equations *zone, int term, uint32_t tile)
{
    const hx_layout *layout = &work->system->layout;
    const hx_partner *partner = &zone->scope.zone.partners[zone->partners[term]];
    const hx_arrangement *part = &layout->parts[partner->region];
    const double *fluxes = zone->fluxes + (size_t)term * zone->scope.zone.capacity;
    double *rates = work->rates + layout->starts[zone->terms.unknowns[term]];
    if (!partner->offsets) {
        uint32_t first = part->first_place[tile];
        memcpy(rates + first, fluxes + first, (part->first_place[tile + 1] - first) * sizeof *rates);
        return;
    }
    for (uint32_t n = partner->first_delivery[tile]; n < partner->first_delivery[tile + 1]; n++)
        rates[part->places[partner->deliveries[n].element]] += fluxes[partner->deliveries[n].point];
}

/* A region's own terms set its rates, and the others add to them. */
static void complete_tile(void *context, int thread, uint32_t tile)
{
    const evaluation *work = context;
    const hx_system *system = work->system;
    for (int region = 0; region < system->unknowns.regions; region++) {
        if (!system->zones[region].fluxes)
            evaluate_zone(work, &system->zones[region], thread, tile);
    }
    for (const hx_zone_equations *zone = system->zones; zone != system->zones + system->zone_count; zone++)
        for (int term = 0; term < zone->terms.count && zone->fluxes; term++)
            if (zone->partners[term] != HX_NONE)
                deliver(work, zone, term, tile);
    for (int region = 0; region < system->unknowns.regions; region++)
        hx_region_transport_add(&system->transports[region], &work->readings, tile, work->rates);
}

static void place_uniform(hx_system *system, double time, const double *values)
{
    hx_singles *singles = &system->singles;
    if (system->reads_means)
        hx_system_means(system, values, system->means);
    for (int n = singles->first; n < system->unknowns.count; n++)
        system->means[n] = values[system->layout.starts[n]];
    hx_singles_place(singles, time, system->means);
    if (system->reads_uniform)
        hx_rules_apply(&singles->rules);
}

static void finish_singles(hx_system *system, const evaluation *work)
{
    size_t count = (size_t)system->singles.count;
    double *own = hx_allocate(2 * count, sizeof *own), *fed = own + count;
    hx_singles_derive(&system->singles, own);
    if (system->feeds_singles)
        hx_mesh_sum(system->layout.mesh, work->singles, count, fed);
    for (size_t n = 0; n < count; n++)
        work->rates[system->layout.starts[(size_t)system->singles.first + n]] = own[n] + fed[n];
    free(own);
}

/* The terms of a membrane begin with those of its own unknowns, which no other rank needs. */
static void share_fluxes(const hx_system *system, int region)
{
    const hx_zone_equations *zone = &system->zones[region];
    int own = hx_unknowns_in(&system->unknowns, region);
    if (zone->fluxes)
        hx_layout_fill_rows(&system->layout, region, zone->fluxes + (size_t)own * zone->scope.zone.capacity,
                            zone->terms.count - own);
}

void hx_system_rates(hx_system *system, double time, const double *values, double *rates)
{
    const hx_layout *layout = &system->layout;
    evaluation work = {
        system, hx_system_readings(system, values), rates,
        hx_allocate((size_t)layout->mesh->tile_count * (size_t)system->singles.count, sizeof(double))};
    place_uniform(system, time, values);
    hx_gradients_update(&system->gradients, values);
    for (int region = 0; region < system->unknowns.regions; region++)
        hx_region_transport_update(&system->transports[region], &work.readings, hx_system_uniform(system));
    for (int n = 0; n < system->zone_count; n++)
        hx_zone_program_set_uniform(&system->zones[n].evaluator, hx_system_uniform(system));
    hx_each_tile(layout, evaluate_surfaces, &work);
    for (int region = 0; region < system->unknowns.regions; region++)
        share_fluxes(system, region);
    hx_each_tile(layout, complete_tile, &work);
    finish_singles(system, &work);
    free(work.singles);
}
