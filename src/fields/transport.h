/* Diffusion and advection between the elements of a region. */
#ifndef HX_FIELDS_TRANSPORT_H
#define HX_FIELDS_TRANSPORT_H

#include "fields/evaluator.h"

/* For a region's uneven unknowns, and then by slot and lane: a face brings in `in` times the neighbour's
 * value, and takes out `out` times the element's own. */
typedef struct {
    double *in, *out;
} hx_face_rates;

hx_face_rates hx_face_rates_make(const hx_layout *layout, int region);
void hx_face_rates_free(hx_face_rates *rates);

typedef struct {
    hx_zone_program evaluator; /* the coefficients and the velocities of the uneven unknowns */
    double *coefficients;      /* its outputs, by place */
    hx_face_rates rates;
    double *skewed; /* like the rates: the coefficient for the skewed part of a face */
    bool changes;   /* in time */
    bool reads_fields, current;
} hx_region_transport;

/* `scope` is that of the region. */
hx_region_transport hx_region_transport_make(hx_scope *scope);
void hx_region_transport_free(hx_region_transport *transport);

/* Brings the rates up to date. Collective. */
void hx_region_transport_update(hx_region_transport *transport, const hx_readings *readings,
                                const double *uniform);

/* Adds what flows into a tile's elements to `rates`, a vector. */
void hx_region_transport_add(const hx_region_transport *transport, const hx_readings *readings, uint32_t tile,
                             double *rates);

#endif
