/* Bodies put together in one box, each cut out of those before it, and measured. */
#ifndef HX_SHAPE_ASSEMBLY_H
#define HX_SHAPE_ASSEMBLY_H

#include "model/spatial.h"
#include "shape/body.h"

/* Every pair of volumes has a domain for its surface, and all of these must be within HX_MOST_DOMAINS. */
enum { HX_MOST_VOLUMES = 20 };

typedef struct {
    hx_body *bodies;
    int body_count, volume_count;
    bool needs_margin; /* a membrane is wanted on the outside, and none can lie on a face of the box */

    /* Made by hx_assembly_measure(). Its first domains are the volumes. */
    hx_spatial *spatial;
    int *shape_bodies; /* by shape: its body, or the last of the labels that were merged into one image */
} hx_assembly;

/* Around all bodies, or those of one volume. */
hx_bounds hx_assembly_bounds(const hx_assembly *assembly, int volume);

/* Replaces `spatial`. A sphere that is not yet fitted is left out; some body must have a size. */
bool hx_assembly_measure(hx_assembly *assembly, hx_error *error) HX_MUST_USE;

/* The domain of the surface between two volumes. The second may be HX_NO_DOMAIN, the outside. */
int hx_assembly_surface(const hx_assembly *assembly, int volume, int other);

/* The m^3 or m^2 of a domain. */
static inline double hx_assembly_size(const hx_assembly *assembly, int domain)
{
    return assembly->spatial->domains[domain].size;
}

/* A new image of all the volumes, with at most this many samples along an axis. */
hx_field *hx_assembly_raster(const hx_assembly *assembly, int most);

void hx_assembly_free(hx_assembly *assembly);

#endif
