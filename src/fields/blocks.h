/* The small sparse matrices that join the unknowns of one element, a group of elements at a time. */
#ifndef HX_FIELDS_BLOCKS_H
#define HX_FIELDS_BLOCKS_H

#include "base/lanes.h"

#include <stdbool.h>

/* The entries of a matrix and of its LU factors, row by row in the order of elimination. */
typedef struct {
    int size, count;
    int *order;            /* the rows */
    int *first, *diagonal; /* by position in that order: entries */
    int *columns;          /* by entry */
    int *entries;          /* by row and column; -1 for none */
    int *updates;          /* the entries that elimination changes, as it meets them */
} hx_block_pattern;

/* `filled` is by row and column, and gets the diagonal and the fill-in. */
hx_block_pattern hx_block_pattern_make(bool *filled, int size);
void hx_block_pattern_free(hx_block_pattern *pattern);

/* Without pivoting. The diagonal is left inverted. */
HX_INLINE void hx_block_factor(const hx_block_pattern *pattern, hx_lanes *block)
{
    const int *update = pattern->updates;
    for (int position = 0; position < pattern->size; position++) {
        for (int entry = pattern->first[position]; entry < pattern->diagonal[position]; entry++) {
            int pivot = *update++;
            hx_lanes factor = block[entry] *= block[pattern->diagonal[pivot]];
            for (int above = pattern->diagonal[pivot] + 1; above < pattern->first[pivot + 1]; above++)
                block[*update++] -= factor * block[above];
        }
        block[pattern->diagonal[position]] = 1 / block[pattern->diagonal[position]];
    }
}

/* `values` is by row. */
HX_INLINE void hx_block_solve(const hx_block_pattern *pattern, const hx_lanes *block, hx_lanes *values)
{
    for (int position = 1; position < pattern->size; position++) {
        hx_lanes sum = values[pattern->order[position]];
        for (int entry = pattern->first[position]; entry < pattern->diagonal[position]; entry++)
            sum -= block[entry] * values[pattern->columns[entry]];
        values[pattern->order[position]] = sum;
    }
    for (int position = pattern->size - 1; position >= 0; position--) {
        hx_lanes sum = values[pattern->order[position]];
        for (int entry = pattern->diagonal[position] + 1; entry < pattern->first[position + 1]; entry++)
            sum -= block[entry] * values[pattern->columns[entry]];
        values[pattern->order[position]] = sum * block[pattern->diagonal[position]];
    }
}

#endif
