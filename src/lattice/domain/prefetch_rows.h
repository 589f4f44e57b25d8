/* Rows of cache lines, of bricks or of a list, that are still to be fetched: see lattice/domain/prefetch.h.
 */
#ifndef HX_LATTICE_DOMAIN_PREFETCH_ROWS_H
#define HX_LATTICE_DOMAIN_PREFETCH_ROWS_H

#include "lattice/domain/place.h"

#include <stddef.h>

typedef struct {
    const uint32_t *first;
    hx_strides strides;
    uint32_t length, across; /* bricks a row, and rows a plane */
    uint32_t j, k, left;
} hx_rows;

static inline const uint32_t *hx_rows_take(hx_rows *rows)
{
    const uint32_t *row =
        rows->first + (size_t)rows->j * rows->strides.row + (size_t)rows->k * rows->strides.plane;
    rows->left--;
    if (++rows->j == rows->across) {
        rows->j = 0;
        rows->k++;
    }
    return row;
}

enum { HX_PREFETCH_PARTS = 3 };

typedef struct {
    hx_rows parts[HX_PREFETCH_PARTS];
    uint32_t left; /* parts that remain; the last is fetched first */
} hx_prefetch_queue;

/* Prefetches the next row, if there is one. */
static inline void hx_prefetch_next_row(hx_prefetch_queue *ahead)
{
    if (!ahead->left)
        return;
    hx_rows *rows = &ahead->parts[ahead->left - 1];
    const uint32_t *row = hx_rows_take(rows);
    ahead->left -= !rows->left;
    for (size_t brick = 0; brick < rows->length; brick++)
        __builtin_prefetch(row + brick * HX_BRICK_WORDS, 1);
}

#endif
