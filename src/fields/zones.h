/* The places at which formulas are evaluated. A *zone* is a set of *points*: the elements of a region, or the
 * pieces of one of its boundaries. A point reads and changes its *partners*: the element that it belongs to,
 * and beside a membrane the element that it touches most on each side. */
#ifndef HX_FIELDS_ZONES_H
#define HX_FIELDS_ZONES_H

#include "fields/layout.h"

/* A point that changes an element of one of this rank's tiles. It may be another tile's, or a ghost. */
typedef struct {
    uint32_t point, element;
} hx_delivery;

typedef struct {
    int region;
    uint32_t *elements;   /* by point, ghosts included; HX_NO_ELEMENT where there is none */
    uint32_t *places;     /* by own point; that of another element stands in for one that is missing */
    double (*offsets)[3]; /* by own point: from the element's centre, m; NULL if it is the element */
    hx_delivery *deliveries;
    uint32_t *first_delivery; /* by tile */
} hx_partner;

enum { HX_MOST_PARTNERS = 3 };

/* The columns that describe a piece of boundary: its conductance over its area, and its outward normal. */
enum { HX_NEARNESS, HX_NORMAL, HX_BOUNDARY_COLUMNS = HX_NORMAL + 3 };

typedef struct {
    int region;
    bool boundary;
    const hx_condition *condition; /* of a boundary: the first that it serves */
    uint32_t own, capacity;        /* points; those of a region are its places */
    uint32_t *first_point;         /* by tile; multiples of HX_LANES */
    double *weights;               /* by own point: its size over the region's; 0 if it is spare */
    double (*positions)[3];        /* of a boundary */
    double *columns;               /* of a boundary: by column, then by point */
    hx_partner partners[HX_MOST_PARTNERS];
    int partner_count;
} hx_field_zone;

/* Both are collective. A boundary takes the zone of its region. */
hx_field_zone hx_zone_of_region(const hx_layout *layout, int region);
hx_field_zone hx_zone_of_boundary(const hx_layout *layout, const hx_field_zone *inside,
                                  const hx_condition *condition);
void hx_zone_free(hx_field_zone *zone);

/* Whether a condition holds on the pieces of a boundary. */
bool hx_zone_serves(const hx_field_zone *zone, const hx_condition *condition);

/* The partner in a region, or HX_NONE. */
int hx_zone_partner(const hx_field_zone *zone, int region);

#endif
