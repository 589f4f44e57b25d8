#include "lattice/domain/site_index.h"

#include "base/memory.h"

#include <stdlib.h>

hx_site_index hx_site_index_make(const hx_place *places, uint32_t count, hx_place last)
{
    hx_site_index index = {.row = (uint32_t)hx_place_index(last, 0) / 4 + 1};
    index.plane = index.row * ((uint32_t)hx_place_index(last, 1) / 4 + 1);
    index.pages = hx_allocate(hx_site_cube(&index, last) + 1, sizeof *index.pages);
    uint32_t used = HX_SITE_PAGE;
    for (uint32_t n = 0; n < count; n++) {
        uint32_t *page = &index.pages[hx_site_cube(&index, places[n])];
        if (*page == 0) {
            *page = used;
            used += HX_SITE_PAGE;
        }
    }
    index.numbers = hx_allocate_aligned(used, sizeof *index.numbers);
    for (uint32_t n = 0; n < count; n++)
        *hx_site_entry(&index, places[n]) = n + 1;
    return index;
}

void hx_site_index_free(hx_site_index *index)
{
    free(index->pages);
    free(index->numbers);
}
