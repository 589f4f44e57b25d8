/* Finds a membrane site by its place, with two loads and no branch. A tile is cut into cubes of 4 x 4 x 4
 * voxels, and each cube that has a site has a page of 64 site numbers. All others share one empty page. */
#ifndef HX_LATTICE_DOMAIN_SITE_INDEX_H
#define HX_LATTICE_DOMAIN_SITE_INDEX_H

#include "lattice/domain/place.h"

/* An entry's low bits hold one more than a site's number, or 0. Its top byte is free for the index's owner.
 */
enum { HX_SITE_PAGE = 64, HX_SITE_NUMBER = 0xffffff };

typedef struct {
    uint32_t *pages;     /* by cube: the first of its `numbers` */
    uint32_t *numbers;   /* the entries */
    uint32_t row, plane; /* cubes from one to the next in j and in k */
} hx_site_index;

/* An index of places, in their order, which answers for any place up to `last`. */
hx_site_index hx_site_index_make(const hx_place *places, uint32_t count, hx_place last);
void hx_site_index_free(hx_site_index *index);

static inline uint32_t hx_site_cube(const hx_site_index *index, hx_place place)
{
    return (place >> 2 & 63) + (place >> 10 & 63) * index->row + (place >> 18 & 63) * index->plane;
}

/* A place's slot is ignored. */
static inline uint32_t *hx_site_entry(const hx_site_index *index, hx_place place)
{
    uint32_t within = (place & 3) | (place >> 6 & 12) | (place >> 12 & 48);
    return &index->numbers[index->pages[hx_site_cube(index, place)] + within];
}

#endif
