#include "fields/faults.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    double score, value; /* the first is never negative */
    int unknown;
    size_t index;
} suspect;

/* Without weights, the score is how far a value lies below zero. */
static void examine(const hx_layout *layout, const double *vector, const double *weights, int unknown,
                    suspect *worst)
{
    for (uint32_t item = 0; item <= layout->mesh->tile_count; item++) {
        hx_span span = hx_span_of(layout, item, unknown);
        for (size_t n = span.start; n < span.start + span.length; n++) {
            double score = !isfinite(vector[n]) ? INFINITY
                           : weights            ? fabs(vector[n] * weights[n])
                                                : fmax(-vector[n], 0);
            if (span.shares[n - span.start] > 0 && (score > worst->score || worst->unknown == HX_NONE))
                *worst = (suspect){fabs(score), vector[n], unknown, n};
        }
    }
}

typedef struct {
    char text[128];
} place_text;

static place_text place_of(const hx_layout *layout, const suspect *worst)
{
    place_text place = {""};
    int region = layout->unknowns->items[worst->unknown].region;
    if (region == HX_NONE)
        return place;
    const hx_arrangement *part = &layout->parts[region];
    const double *centre =
        part->region->elements[part->elements[worst->index - layout->starts[worst->unknown]]].centre;
    for (int axis = 0, axes = layout->unknowns->model->spatial->dimensions; axis < axes; axis++) {
        size_t length = strlen(place.text);
        snprintf(place.text + length, sizeof place.text - length, "%s %c = %.4g%s", axis ? "," : " at",
                 "xyz"[axis], 1e6 * centre[axis], axis + 1 == axes ? " um" : "");
    }
    return place;
}

static bool is_worst(const hx_layout *layout, const suspect *own)
{
    uint64_t bits, most;
    memcpy(&bits, &own->score, sizeof bits);
    most = bits;
    hx_world_maximum(layout->mesh->setup.world, &most, 1);
    return own->unknown != HX_NONE && bits == most;
}

static const char *id_of(const hx_layout *layout, const suspect *worst)
{
    return layout->unknowns->model->symbols[layout->unknowns->items[worst->unknown].symbol].id;
}

bool hx_blame_step(const hx_layout *layout, const double *vector, const double *weights, double time,
                   hx_error *error)
{
    suspect worst = {.unknown = HX_NONE};
    for (int unknown = 0; unknown < layout->unknowns->count; unknown++)
        examine(layout, vector, weights, unknown, &worst);
    bool ours = is_worst(layout, &worst);
    if (ours && isfinite(worst.value))
        hx_error_set(
            error, HX_FAILED,
            "no step converges at time %g, where '%s' changes fastest%s; look for a value that grows "
            "without bound, or for a law that switches back and forth without end",
            time, id_of(layout, &worst), place_of(layout, &worst).text);
    else if (ours)
        hx_error_set(error, HX_FAILED,
                     "the rate of change of '%s' is %s%s at time %g; look for a division by zero, a negative "
                     "diffusion coefficient, or a value that grows without bound",
                     id_of(layout, &worst), isnan(worst.value) ? "NaN" : "infinite",
                     place_of(layout, &worst).text, time);
    return hx_world_agree(layout->mesh->setup.world, !ours, error);
}

bool hx_blame_value(const hx_layout *layout, const double *values, int unknown, double time, hx_error *error)
{
    suspect worst = {.unknown = HX_NONE};
    examine(layout, values, NULL, unknown, &worst);
    bool ours = is_worst(layout, &worst);
    if (ours)
        hx_error_set(error, HX_FAILED, "'%s' is %s%s at time %g (%.3g); look for %s", id_of(layout, &worst),
                     isfinite(worst.value) ? "negative" : "not finite", place_of(layout, &worst).text, time,
                     worst.value,
                     isfinite(worst.value) ? "a law, a flux or an assignment that takes more than there is"
                                           : "a division by zero in the formula that sets it");
    return hx_world_agree(layout->mesh->setup.world, !ours, error);
}
