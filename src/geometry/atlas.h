/* The geometries that an experiment has read so far. Its models often differ in a few numbers only, so each
 * geometry is measured once, and all that have it share one memo. */
#ifndef HX_GEOMETRY_ATLAS_H
#define HX_GEOMETRY_ATLAS_H

#include "model/spatial.h"

/* Starts as zero. */
typedef struct {
    hx_spatial **geometries;
    int count;
} hx_atlas;

/* Does what hx_geometry_measure() does, from the atlas if that has the same shapes in the same box. `atlas`
 * may be NULL. */
void hx_atlas_measure(hx_atlas *atlas, hx_spatial *spatial);

void hx_atlas_free(hx_atlas *atlas);

#endif
