#include "fields/transport.h"

#include "base/memory.h"
#include "fields/calculus.h"
#include "fields/terms.h"

#include <math.h>
#include <stdlib.h>

enum { VELOCITY = 3, ROWS = 6 }; /* of an uneven unknown: its coefficients, and then its velocity */

/* Of what the square part of a face would carry to an empty neighbour. A lower bound would be reached beside
 * a wall that is held at zero, and cost an order there. */
static const double most_skewed_flux = 4;

static double *by_slot(const hx_layout *layout, int region)
{
    return hx_allocate_aligned((size_t)layout->unknowns->uneven_counts[region] *
                                   hx_slot_count(&layout->parts[region]),
                               sizeof(double));
}

hx_face_rates hx_face_rates_make(const hx_layout *layout, int region)
{
    return (hx_face_rates){by_slot(layout, region), by_slot(layout, region)};
}

void hx_face_rates_free(hx_face_rates *rates)
{
    free(rates->in);
    free(rates->out);
}

hx_region_transport hx_region_transport_make(hx_scope *scope)
{
    const hx_layout *layout = scope->layout;
    const hx_unknowns *unknowns = layout->unknowns;
    int region = scope->zone.region, count = ROWS * unknowns->uneven_counts[region];
    int *outputs = hx_allocate((size_t)count, sizeof *outputs);
    for (int n = unknowns->first[region]; n < unknowns->first[region + 1]; n++) {
        const hx_unknown *unknown = &unknowns->items[n];
        for (int axis = 0; axis < 3 && unknown->uneven != HX_NONE; axis++) {
            outputs[ROWS * unknown->uneven + axis] = hx_diffusion_vertex(scope, unknown, axis);
            outputs[ROWS * unknown->uneven + VELOCITY + axis] = hx_velocity_vertex(scope, unknown, axis);
        }
    }
    hx_soften(&scope->formulas.graph, unknowns, hx_ramp_width(unknowns), HX_POSITIVE_PARTS, outputs, count);
    hx_region_transport transport = {
        hx_zone_program_of(scope, outputs, count),
        hx_allocate((size_t)count * layout->parts[region].capacity, sizeof(double)),
        hx_face_rates_make(layout, region), .skewed = by_slot(layout, region)};
    transport.changes = hx_zone_program_reads(&transport.evaluator, NULL);
    for (int n = 0; n < count; n++)
        transport.reads_fields |= (scope->formulas.graph.vertices[outputs[n]].depends & HX_ON_ELEMENT) != 0;
    free(outputs);
    return transport;
}

void hx_region_transport_free(hx_region_transport *transport)
{
    hx_zone_program_close(&transport->evaluator);
    hx_face_rates_free(&transport->rates);
    free(transport->coefficients);
    free(transport->skewed);
}

typedef struct {
    const hx_region_transport *transport;
    const hx_readings *readings;
    const hx_arrangement *part;
} update;

static void take_coefficients(void *context, int output, uint32_t point, uint32_t count, const double *values)
{
    const update *work = context;
    hx_copy_real(work->transport->coefficients + (size_t)output * work->part->capacity + point, values,
                 work->part->shares + point, count);
}

static void evaluate_tile(void *context, int thread, uint32_t tile)
{
    const update *work = context;
    const hx_zone_program *evaluator = &work->transport->evaluator;
    hx_zone_program_run_tile(evaluator, work->readings, thread, tile, take_coefficients, context);
    hx_mirror(work->part, tile, work->transport->coefficients, evaluator->program.output_count);
}

/* Two halves in series. A coefficient that follows the fields is smooth, and may be zero ahead of a front. */
static double coefficient_between(const update *work, double own, double other)
{
    if (own < 0 || other < 0)
        return NAN;
    return own == other || work->transport->reads_fields ? (own + other) / 2
                                                         : 2 * (own * other) / (own + other);
}

/* Central differences, but upwind where the flow outruns diffusion, so that no value turns negative. */
static void rate_face(const update *work, const hx_unknown *unknown, const hx_mesh_face *face, uint32_t place,
                      size_t slot)
{
    const hx_arrangement *part = work->part;
    const double *rows = work->transport->coefficients + (size_t)(ROWS * unknown->uneven) * part->capacity;
    uint32_t other = part->neighbours[slot];
    double diffusion = coefficient_between(work, rows[place], rows[other]), along = 0, whole = 0, flow = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        const double *row = rows + axis * part->capacity, *speeds = row + (size_t)VELOCITY * part->capacity;
        double square = face->offset[axis] * face->offset[axis];
        flow += (speeds[place] + speeds[other]) / 2 * face->area[axis];
        whole += square;
        if (unknown->anisotropic)
            along += square * coefficient_between(work, row[place], row[other]);
    }
    double exchange = (unknown->anisotropic ? along / whole : diffusion) * part->conductances[slot];
    flow /= part->region->size;
    if (exchange < fabs(flow) / 2)
        exchange = fabs(flow) / 2;
    slot += (size_t)unknown->uneven * hx_slot_count(part);
    work->transport->rates.in[slot] = exchange - flow / 2;
    work->transport->rates.out[slot] = exchange + flow / 2;
    work->transport->skewed[slot] = unknown->anisotropic ? 0 : diffusion;
}

static void rate_tile(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const update *work = context;
    const hx_scope *scope = work->transport->evaluator.scope;
    const hx_unknowns *unknowns = scope->layout->unknowns;
    const hx_mesh_region *region = work->part->region;
    for (int n = unknowns->first[scope->zone.region]; n < unknowns->first[scope->zone.region + 1]; n++) {
        if (unknowns->items[n].uneven == HX_NONE)
            continue;
        for (uint32_t element = region->first_element[tile]; element < region->first_element[tile + 1];
             element++)
            for (uint32_t face = region->first_face[element]; face < region->first_face[element + 1]; face++)
                rate_face(work, &unknowns->items[n], &region->faces[face], work->part->places[element],
                          hx_slot_of(work->part, element, face));
    }
}

void hx_region_transport_update(hx_region_transport *transport, const hx_readings *readings,
                                const double *uniform)
{
    const hx_scope *scope = transport->evaluator.scope;
    int rows = transport->evaluator.program.output_count;
    if (rows == 0 || transport->current)
        return;
    update work = {transport, readings, &scope->layout->parts[scope->zone.region]};
    hx_zone_program_set_uniform(&transport->evaluator, uniform);
    hx_each_tile(scope->layout, evaluate_tile, &work);
    hx_layout_fill_rows(scope->layout, scope->zone.region, transport->coefficients, rows);
    hx_each_tile(scope->layout, rate_tile, &work);
    transport->current = !transport->changes;
}

/* One unknown in one region. */
typedef struct {
    const hx_arrangement *part;
    const hx_fit *fit;
    const double *values, *slopes[3];
    const double *in, *out, *skewed; /* NULL unless it is uneven */
    double diffusion;
    int axes;
} row;

/* What the gradient adds through the skewed part of a face. It takes no more from an empty element than
 * the square part brings, so no value turns negative. */
HX_INLINE void skewed_flux(const row *of, const hx_fitted_slot *fitted, uint32_t place, size_t slot,
                           const hx_lanes *other, hx_lanes *flux)
{
    const uint32_t *neighbours = of->part->neighbours + slot;
    hx_lanes sum = {0}, conductance = HX_AT(of->part->conductances + slot);
    for (int axis = 0; axis < of->axes; axis++)
        sum +=
            fitted->skews[axis] * (HX_AT(of->slopes[axis] + place) + HX_GATHER(of->slopes[axis], neighbours));
    hx_lanes there = conductance * HX_MAGNITUDE(*other),
             here = conductance * HX_MAGNITUDE(HX_AT(of->values + place));
    hx_lanes most_in = here + most_skewed_flux * there, most_out = there + most_skewed_flux * here;
    sum *= 0.5;
    sum = -HX_SMALLER(sum, most_in);
    *flux = -HX_SMALLER(sum, most_out);
}

HX_VECTORISED static void add_row(const row *of, uint32_t tile, double *rates)
{
    const hx_arrangement *part = of->part;
    for (uint32_t place = part->first_place[tile]; place < part->first_place[tile + 1]; place += HX_LANES) {
        const uint32_t *fits = &of->fit->first_slot[place / HX_LANES],
                       *slots = &part->first_slot[place / HX_LANES];
        const hx_fitted_slot *fitted = fits[0] == fits[1] ? NULL : &of->fit->slots[fits[0]];
        hx_lanes own = HX_AT(of->values + place), sum = {0}, skewed;
        for (size_t slot = (size_t)slots[0] * HX_LANES; slot < (size_t)slots[1] * HX_LANES;
             slot += HX_LANES) {
            hx_lanes other = HX_GATHER(of->values, part->neighbours + slot);
            if (of->in)
                sum += HX_AT(of->in + slot) * other - HX_AT(of->out + slot) * own;
            else
                sum += HX_AT(part->conductances + slot) * (other - own);
            if (!fitted)
                continue;
            skewed_flux(of, fitted++, place, slot, &other, &skewed);
            if (of->in)
                skewed *= HX_AT(of->skewed + slot);
            sum += skewed;
        }
        HX_AT(rates + place) += sum * (of->in ? 1 : of->diffusion);
    }
}

void hx_region_transport_add(const hx_region_transport *transport, const hx_readings *readings, uint32_t tile,
                             double *rates)
{
    const hx_layout *layout = transport->evaluator.scope->layout;
    int region = transport->evaluator.scope->zone.region;
    for (int n = layout->unknowns->first[region]; n < layout->unknowns->first[region + 1]; n++) {
        const hx_unknown *unknown = &layout->unknowns->items[n];
        if (!unknown->mobile)
            continue;
        row of = {&layout->parts[region], &readings->gradients->fits[region],
                  readings->values + layout->starts[n], .diffusion = unknown->diffusion,
                  .axes = readings->gradients->axes};
        for (int axis = 0; axis < of.axes; axis++)
            of.slopes[axis] = readings->gradients->components[axis] + layout->starts[n];
        if (unknown->uneven != HX_NONE) {
            size_t start = (size_t)unknown->uneven * hx_slot_count(of.part);
            of.in = transport->rates.in + start;
            of.out = transport->rates.out + start;
            of.skewed = transport->skewed + start;
        }
        add_row(&of, tile, rates + layout->starts[n]);
    }
}
