#include "geometry/memo.h"

#include <string.h>

_Static_assert(sizeof(hx_memo_key) == 13 * sizeof(double) + 14 * sizeof(int32_t) + HX_NO_DOMAIN + 1,
               "a key has no padding");

hx_memo_key hx_spatial_key(const hx_spatial *spatial, hx_memo_subject subject)
{
    hx_memo_key key = {.subject = (int32_t)subject};
    memcpy(key.low, spatial->low, sizeof key.low);
    memcpy(key.high, spatial->high, sizeof key.high);
    return key;
}

hx_memo_key hx_space_key(const hx_space *space, hx_memo_subject subject)
{
    const hx_grid *grid = &space->grid;
    hx_memo_key key = hx_spatial_key(space->spatial, subject);
    memcpy(key.origin, grid->origin, sizeof key.origin);
    memcpy(key.extent, grid->extent, sizeof key.extent);
    memcpy(key.size, grid->size, sizeof key.size);
    key.radius = grid->radius;
    key.kind = (int32_t)grid->kind;
    key.periodic = grid->periodic;
    key.for_fields = (int16_t)(space->for_fields && subject != HX_MEMO_SITES);
    memset(key.regions, HX_NOWHERE, sizeof key.regions);
    for (int n = 0; n < space->region_count; n++)
        if (space->regions[n].domain != HX_NONE)
            key.regions[space->regions[n].domain] = (uint8_t)n;
    return key;
}
