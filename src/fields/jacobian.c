#include "fields/jacobian.h"

#include "base/memory.h"
#include "fields/calculus.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    int partners[2], rows[2]; /* of the term, and of the unknown that it is differentiated by */
    int coupling;             /* HX_NONE if both are in one element */
    int entry;                /* of that coupling, or of the block */
} slope;

struct hx_zone_slopes {
    slope *items;
    int count;
    hx_zone_program evaluator;
    double *values; /* by slope, then by point; NULL in a volume */
};

static void differentiate(const hx_unknowns *unknowns, hx_zone_equations *zone, hx_zone_slopes *slopes)
{
    int *derivatives = hx_allocate((size_t)zone->terms.count, sizeof *derivatives), *outputs = NULL,
        count = 0;
    for (int by = 0; by < unknowns->first[unknowns->regions]; by++) {
        int unknown, partner = hx_scope_partner(&zone->scope, unknowns->items[by].symbol, &unknown);
        if (unknown != by || (zone->scope.zone.boundary && partner != 0))
            continue;
        hx_differentiate(&zone->scope.formulas.graph, unknowns->items[by].symbol, zone->terms.vertices,
                         zone->terms.count, derivatives);
        for (int term = 0; term < zone->terms.count; term++) {
            if (derivatives[term] == HX_NONE || zone->partners[term] == HX_NONE)
                continue;
            *HX_APPEND(outputs, count) = derivatives[term];
            *HX_APPEND(slopes->items, slopes->count) =
                (slope){{zone->partners[term], partner},
                        {unknowns->items[zone->terms.unknowns[term]].row, unknowns->items[by].row},
                        .coupling = HX_NONE};
        }
    }
    slopes->evaluator = hx_zone_program_of(&zone->scope, outputs, count);
    if (zone->fluxes)
        slopes->values = hx_allocate((size_t)count * zone->scope.zone.capacity, sizeof(double));
    free(outputs);
    free(derivatives);
}

static hx_block_pattern find_pattern(const hx_field_jacobian *jacobian, int region)
{
    const hx_system *system = jacobian->system;
    int size = hx_unknowns_in(&system->unknowns, region);
    bool *filled = hx_allocate((size_t)size * (size_t)size, sizeof *filled);
    hx_block_pattern pattern;
    for (int pass = 0; pass < 2; pass++) {
        for (int n = 0; n < system->zone_count; n++)
            for (int k = 0; k < jacobian->zones[n].count; k++) {
                slope *item = &jacobian->zones[n].items[k];
                if (item->partners[0] != item->partners[1] ||
                    system->zones[n].scope.zone.partners[item->partners[0]].region != region)
                    continue;
                if (pass == 0)
                    filled[item->rows[0] * size + item->rows[1]] = true;
                else
                    item->entry = pattern.entries[item->rows[0] * size + item->rows[1]];
            }
        if (pass == 0)
            pattern = hx_block_pattern_make(filled, size);
    }
    free(filled);
    return pattern;
}

static void couple(hx_field_jacobian *jacobian, int index, int to, int from)
{
    const hx_partner *partners = jacobian->system->zones[index].scope.zone.partners;
    hx_zone_slopes *slopes = &jacobian->zones[index];
    hx_matrix_coupling kind = {partners[to].region, .from = partners[from].region};
    for (int n = 0; n < slopes->count; n++) {
        slope *item = &slopes->items[n];
        if (item->partners[0] != to || item->partners[1] != from)
            continue;
        item->coupling = jacobian->matrix.coupling_count;
        item->entry = kind.count;
        int(*rows)[2] = HX_APPEND(kind.entries, kind.count);
        (*rows)[0] = item->rows[0];
        (*rows)[1] = item->rows[1];
    }
    if (kind.count == 0)
        return;
    uint32_t count = partners[to].first_delivery[jacobian->system->layout.mesh->tile_count];
    hx_element_link *links = hx_allocate(count, sizeof *links);
    for (uint32_t n = 0; n < count; n++) {
        links[n].element = partners[to].deliveries[n].element;
        links[n].other = partners[from].elements[partners[to].deliveries[n].point];
    }
    hx_matrix_couple(&jacobian->matrix, kind, links, count);
    free(links);
}

hx_field_jacobian hx_field_jacobian_make(hx_system *system)
{
    int regions = system->unknowns.regions;
    hx_field_jacobian jacobian = {system, hx_allocate((size_t)system->zone_count, sizeof(hx_zone_slopes)),
                                  hx_allocate((size_t)regions, sizeof(hx_block_pattern)), .constant = true};
    for (int n = 0; n < system->zone_count; n++) {
        differentiate(&system->unknowns, &system->zones[n], &jacobian.zones[n]);
        jacobian.constant &= !hx_zone_program_reads(&jacobian.zones[n].evaluator, NULL);
    }
    for (int region = 0; region < regions; region++)
        jacobian.patterns[region] = find_pattern(&jacobian, region);
    jacobian.matrix = hx_matrix_make(&system->layout, jacobian.patterns);
    for (int region = 0; region < regions; region++) {
        int partners = system->zones[region].scope.zone.partner_count;
        jacobian.matrix.rates[region] = system->transports[region].rates;
        jacobian.constant &= !system->transports[region].changes;
        for (int n = 0; n < partners * partners; n++)
            if (n / partners != n % partners)
                couple(&jacobian, region, n / partners, n % partners);
    }
    return jacobian;
}

void hx_field_jacobian_free(hx_field_jacobian *jacobian)
{
    for (int n = 0; n < jacobian->system->zone_count; n++) {
        hx_zone_program_close(&jacobian->zones[n].evaluator);
        free(jacobian->zones[n].items);
        free(jacobian->zones[n].values);
    }
    for (int n = 0; n < jacobian->matrix.coupling_count; n++)
        free(jacobian->matrix.couplings[n].entries);
    hx_matrix_free(&jacobian->matrix);
    for (int region = 0; region < jacobian->system->unknowns.regions; region++)
        hx_block_pattern_free(&jacobian->patterns[region]);
    free(jacobian->patterns);
    free(jacobian->zones);
}

typedef struct {
    const hx_field_jacobian *jacobian;
    const double *values;
    int zone;
} evaluation;

/* A slope that is not finite, as of a root at zero, counts as zero. */
HX_VECTORISED static void take_slope(void *context, int output, uint32_t point, uint32_t count,
                                     const double *values)
{
    const evaluation *work = context;
    const hx_field_zone *zone = &work->jacobian->system->zones[work->zone].scope.zone;
    const hx_zone_slopes *slopes = &work->jacobian->zones[work->zone];
    const hx_matrix *matrix = &work->jacobian->matrix;
    double *to = slopes->values ? slopes->values + (size_t)output * zone->capacity + point
                                : hx_matrix_entry(matrix, zone->region, point, slopes->items[output].entry);
    size_t stride = HX_LANES * (size_t)(slopes->values ? 1 : matrix->patterns[zone->region].count);
    for (uint32_t n = 0; n < count; n += HX_LANES, to += stride) {
        hx_lanes value = HX_AT(zone->weights + point + n) * HX_AT(values + n);
        HX_AT(to) = HX_WHERE_FINITE(value);
    }
}

static void evaluate(evaluation work, int thread, uint32_t tile, bool surfaces)
{
    const hx_system *system = work.jacobian->system;
    hx_readings readings = hx_system_readings(system, work.values);
    for (work.zone = 0; work.zone < system->zone_count; work.zone++)
        if ((work.jacobian->zones[work.zone].values != NULL) == surfaces)
            hx_zone_program_run_tile(&work.jacobian->zones[work.zone].evaluator, &readings, thread, tile,
                                     take_slope, &work);
}

static void evaluate_surfaces(void *context, int thread, uint32_t tile)
{
    evaluate(*(const evaluation *)context, thread, tile, true);
}

void hx_field_jacobian_begin(hx_field_jacobian *jacobian, const double *values)
{
    const hx_system *system = jacobian->system;
    for (int n = 0; n < system->zone_count; n++)
        hx_zone_program_set_uniform(&jacobian->zones[n].evaluator, hx_system_uniform(system));
    hx_each_tile(&system->layout, evaluate_surfaces, &(evaluation){jacobian, values, 0});
    for (int region = 0; region < system->unknowns.regions; region++)
        if (jacobian->zones[region].values)
            hx_layout_fill_rows(&system->layout, region, jacobian->zones[region].values,
                                jacobian->zones[region].count);
}

static void deliver(const hx_matrix *matrix, const hx_partner *partner, const slope *item,
                    const double *values, uint32_t tile)
{
    const uint32_t *places = matrix->layout->parts[partner->region].places;
    const hx_matrix_coupling *coupling =
        item->coupling == HX_NONE ? NULL : &matrix->couplings[item->coupling];
    for (uint32_t n = partner->first_delivery[tile]; n < partner->first_delivery[tile + 1]; n++) {
        hx_delivery delivery = partner->deliveries[n];
        if (!coupling)
            *hx_matrix_entry(matrix, partner->region, places[delivery.element], item->entry) +=
                values[delivery.point];
        else if (coupling->merged[n] != HX_NO_ELEMENT)
            coupling->values[(size_t)coupling->merged[n] * (size_t)coupling->count + (size_t)item->entry] +=
                values[delivery.point];
    }
}

void hx_field_jacobian_fill(const hx_field_jacobian *jacobian, const double *values, int thread,
                            uint32_t tile)
{
    hx_matrix_clear(&jacobian->matrix, tile);
    evaluate((evaluation){jacobian, values, 0}, thread, tile, false);
    for (int n = 0; n < jacobian->system->zone_count; n++) {
        const hx_field_zone *zone = &jacobian->system->zones[n].scope.zone;
        const hx_zone_slopes *slopes = &jacobian->zones[n];
        for (int k = 0; k < slopes->count && slopes->values; k++)
            deliver(&jacobian->matrix, &zone->partners[slopes->items[k].partners[0]], &slopes->items[k],
                    slopes->values + (size_t)k * zone->capacity, tile);
    }
}
