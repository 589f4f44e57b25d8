/* Rows of bricks that are still to be fetched: see lattice/fetch.h. */
#ifndef HX_LATTICE_ROWS_H
#define HX_LATTICE_ROWS_H

#include "lattice/place.h"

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

/* Asks for the next row, if there is one. */
static inline void hx_rows_fetch(hx_rows *rows)
{
    if (!rows->left)
        return;
    const uint32_t *row = hx_rows_take(rows);
    for (size_t brick = 0; brick < rows->length; brick++)
        __builtin_prefetch(row + brick * HX_BRICK_WORDS, 1);
}

#endif
