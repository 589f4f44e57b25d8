#include "geometry/atlas.h"

#include "base/memory.h"
#include "geometry/geometry.h"

#include <stdlib.h>

static void take_measures(hx_spatial *spatial, const hx_spatial *known)
{
    for (int n = 0; n < spatial->domain_count; n++) {
        spatial->domains[n].size = known->domains[n].size;
        spatial->domains[n].surface = known->domains[n].surface;
        spatial->domains[n].faces = known->domains[n].faces;
    }
    hx_memo_release(spatial->memo);
    spatial->memo = hx_memo_share(known->memo);
}

void hx_atlas_measure(hx_atlas *atlas, hx_spatial *spatial)
{
    for (int n = 0; atlas && n < atlas->count; n++) {
        if (hx_spatial_same_geometry(spatial, atlas->geometries[n])) {
            take_measures(spatial, atlas->geometries[n]);
            return;
        }
    }
    hx_geometry_measure(spatial);
    if (atlas)
        *HX_APPEND(atlas->geometries, atlas->count) = hx_spatial_copy(spatial);
}

void hx_atlas_free(hx_atlas *atlas)
{
    for (int n = 0; n < atlas->count; n++)
        hx_spatial_free(atlas->geometries[n]);
    free(atlas->geometries);
}
