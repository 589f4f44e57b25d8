#include "fields/weighing.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A field's errors are weighed against its present magnitude, down to this share of its largest so far. */
static const double memory_of_peak = 0.01;
/* The stand-in for that, as a share of the peak that the policy expects. */
static const double share_of_forecast = 1e-4;
/* A step below this share of the time follows no trough. A source that is switched on there would ask for
 * steps that the time has no digits for, and a field's own growth is all but exact in so short a step. */
static const double shortest_for_troughs = 1e-8;
/* A field is negative once that part of it is this many tolerances, and this share of its peak. */
static const double negative_tolerances = 30, negative_share = 1e-3;
/* Among particles, the errors that a step may have beyond its tolerance, as shares of the noise. */
static const double noise_in_element = 1, noise_in_mean = 0.1;
/* But a field of under a molecule an element is still smooth, so its error is at most this share of it. */
static const double most_in_element = 0.03;

/* The amount that stands in for a species of which nothing is expected. */
static double least_amount(const hx_unknowns *unknowns)
{
    const hx_choices *choices = unknowns->plan->choices;
    double least = INFINITY;
    for (int s = 0; s < unknowns->model->species_count; s++)
        if (choices->species[s].peak > 0)
            least = fmin(least, 0.01 * choices->species[s].peak);
    return (isfinite(least) ? least : 1) / choices->molecules_per_amount;
}

static double floor_of(const hx_unknowns *unknowns, const hx_unknown *unknown)
{
    const hx_plan *plan = unknowns->plan;
    const hx_symbol *symbol = &unknowns->model->symbols[unknown->symbol];
    if (symbol->kind != HX_SYMBOL_SPECIES)
        return share_of_forecast * fmin(1e-4, least_amount(unknowns));
    double peak = plan->choices->species[symbol->index].peak / plan->molecules_per_amount;
    bool as_amount = unknown->region == HX_NONE && !symbol->rate;
    return share_of_forecast * (peak > 0 && isfinite(peak) ? peak : least_amount(unknowns)) /
           (as_amount ? 1 : hx_amount_per_value(unknowns->model, plan->initial_values, symbol->index));
}

static void measure_graininess(hx_weighing *weighing, const hx_mesh *mesh, int index)
{
    const hx_unknowns *unknowns = weighing->unknowns;
    const hx_unknown *unknown = &unknowns->items[index];
    uint64_t elements = mesh->regions[unknown->region].count;
    hx_world_sum(mesh->setup.world, &elements, 1);
    weighing->elements[index] = (double)elements;
    weighing->molecules[index] =
        1 / (unknowns->plan->molecules_per_amount *
             hx_amount_per_value(unknowns->model, unknowns->plan->initial_values, unknown->species));
}

hx_weighing hx_weighing_make(const hx_layout *layout, const double *means, double absolute, bool noisy)
{
    const hx_unknowns *unknowns = layout->unknowns;
    hx_weighing weighing = {unknowns, .means = means};
    double **arrays[] = {&weighing.scales, &weighing.peaks, &weighing.floors, &weighing.elements,
                         &weighing.molecules};
    for (size_t n = 0; n < HX_LENGTH(arrays); n++)
        *arrays[n] = hx_allocate((size_t)unknowns->count, sizeof(double));
    for (int n = 0; n < unknowns->count; n++) {
        weighing.floors[n] = fmin(floor_of(unknowns, &unknowns->items[n]),
                                  absolute > 0 ? absolute / unknowns->tolerance : INFINITY);
        if (noisy && unknowns->items[n].species != HX_NONE)
            measure_graininess(&weighing, layout->mesh, n);
    }
    return weighing;
}

void hx_weighing_free(hx_weighing *weighing)
{
    free(weighing->scales);
    free(weighing->peaks);
    free(weighing->floors);
    free(weighing->elements);
    free(weighing->molecules);
}

/* The low value from which a field is expected to grow again, or INFINITY. An error there would grow with it.
 */
static double trough_of(const hx_unknowns *unknowns, int unknown)
{
    const hx_plan *plan = unknowns->plan;
    int species = unknowns->items[unknown].species;
    if (species == HX_NONE || plan->choices->species[species].threshold == 0)
        return INFINITY;
    return plan->choices->species[species].threshold / plan->molecules_per_amount /
           hx_amount_per_value(unknowns->model, plan->initial_values, species);
}

static double usual_floor(const hx_weighing *weighing, int unknown)
{
    return fmax(memory_of_peak * weighing->peaks[unknown], weighing->floors[unknown]);
}

void hx_weighing_follow(hx_weighing *weighing, int unknown, double magnitude, bool at_start)
{
    /* A seed may be far below what it will grow to, and must be followed all the way. */
    if (at_start && magnitude > 0)
        weighing->floors[unknown] = fmin(weighing->floors[unknown], magnitude);
    weighing->peaks[unknown] = fmax(weighing->peaks[unknown], magnitude);
    /* One that has been all but zero since the start has nothing to grow from, and holds only rounding noise.
     */
    double trough = weighing->peaks[unknown] >= weighing->floors[unknown]
                        ? trough_of(weighing->unknowns, unknown)
                        : INFINITY;
    weighing->scales[unknown] = fmax(magnitude, fmin(usual_floor(weighing, unknown), trough));
}

/* Poisson's noise, but at least one molecule, in the mean over one of so many equal parts of the region. */
static double noise_of(const hx_weighing *weighing, int unknown, double parts)
{
    double molecule = weighing->molecules[unknown] * parts;
    return sqrt(molecule * (fabs(weighing->means[unknown]) + molecule));
}

double hx_scale_in_element(const hx_weighing *weighing, int unknown, double step, double time)
{
    double scale = weighing->scales[unknown],
           noise = noise_of(weighing, unknown, weighing->elements[unknown]);
    if (step < shortest_for_troughs * time)
        scale = fmax(scale, usual_floor(weighing, unknown));
    return scale + fmin(noise_in_element * noise, most_in_element * scale) / weighing->unknowns->tolerance;
}

double hx_error_of_mean(const hx_weighing *weighing, int unknown, double difference)
{
    if (weighing->molecules[unknown] == 0)
        return 0;
    difference /= weighing->unknowns->tolerance * weighing->scales[unknown] +
                  noise_in_mean * noise_of(weighing, unknown, 1);
    return difference * difference;
}

bool hx_is_negative(const hx_weighing *weighing, int unknown, double magnitude)
{
    double allowed = fmax(negative_tolerances * weighing->unknowns->tolerance, negative_share);
    return weighing->unknowns->items[unknown].species != HX_NONE &&
           magnitude > allowed * fmax(weighing->peaks[unknown], weighing->floors[unknown]) +
                           noise_of(weighing, unknown, weighing->elements[unknown]);
}

void hx_weighing_serialize(hx_weighing *weighing, hx_serializer serializer)
{
    hx_serialize_doubles(serializer, weighing->scales, weighing->unknowns->count);
    hx_serialize_doubles(serializer, weighing->peaks, weighing->unknowns->count);
    hx_serialize_doubles(serializer, weighing->floors, weighing->unknowns->count);
}
