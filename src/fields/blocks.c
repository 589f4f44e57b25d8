#include "fields/blocks.h"

#include "base/memory.h"

#include <stdlib.h>

/* Markowitz's choice: the pivot that can cause the least fill-in. */
static int next_pivot(const bool *filled, int size, const bool *done)
{
    int best = 0;
    long least = -1;
    for (int pivot = 0; pivot < size; pivot++) {
        long in_row = 0, in_column = 0;
        for (int other = 0; other < size && !done[pivot]; other++) {
            in_row += !done[other] && other != pivot && filled[pivot * size + other];
            in_column += !done[other] && other != pivot && filled[other * size + pivot];
        }
        if (!done[pivot] && (least < 0 || in_row * in_column < least)) {
            least = in_row * in_column;
            best = pivot;
        }
    }
    return best;
}

static void choose_order(hx_block_pattern *pattern, bool *filled)
{
    int size = pattern->size;
    bool *done = hx_allocate((size_t)size, sizeof *done);
    for (int position = 0; position < size; position++) {
        int pivot = pattern->order[position] = next_pivot(filled, size, done);
        done[pivot] = filled[pivot * size + pivot] = true;
        for (int row = 0; row < size; row++)
            for (int column = 0; column < size && !done[row] && filled[row * size + pivot]; column++)
                filled[row * size + column] |= !done[column] && filled[pivot * size + column];
    }
    free(done);
}

static void number_entries(hx_block_pattern *pattern, const bool *filled)
{
    int size = pattern->size;
    for (int position = 0; position < size; position++) {
        for (int other = 0; other < size; other++) {
            int index = pattern->order[position] * size + pattern->order[other];
            if (other == position)
                pattern->diagonal[position] = pattern->count;
            pattern->entries[index] = filled[index] ? pattern->count : -1;
            if (filled[index])
                *HX_APPEND(pattern->columns, pattern->count) = pattern->order[other];
        }
        pattern->first[position + 1] = pattern->count;
    }
}

/* For each entry below the diagonal: its pivot's position, and then what the pivot's row changes. */
static void list_updates(hx_block_pattern *pattern)
{
    int count = 0;
    for (int position = 0; position < pattern->size; position++) {
        const int *row = &pattern->entries[(size_t)pattern->order[position] * (size_t)pattern->size];
        for (int pivot = 0; pivot < position; pivot++) {
            if (row[pattern->order[pivot]] < 0)
                continue;
            *HX_APPEND(pattern->updates, count) = pivot;
            for (int above = pattern->diagonal[pivot] + 1; above < pattern->first[pivot + 1]; above++)
                *HX_APPEND(pattern->updates, count) = row[pattern->columns[above]];
        }
    }
}

hx_block_pattern hx_block_pattern_make(bool *filled, int size)
{
    size_t rows = (size_t)size;
    hx_block_pattern pattern = {
        size, .order = hx_allocate(rows, sizeof(int)), .first = hx_allocate(rows + 1, sizeof(int)),
        .diagonal = hx_allocate(rows, sizeof(int)), .entries = hx_allocate(rows * rows, sizeof(int))};
    choose_order(&pattern, filled);
    number_entries(&pattern, filled);
    list_updates(&pattern);
    return pattern;
}

void hx_block_pattern_free(hx_block_pattern *pattern)
{
    int *arrays[] = {pattern->order,   pattern->first,   pattern->diagonal,
                     pattern->columns, pattern->entries, pattern->updates};
    for (size_t n = 0; n < HX_LENGTH(arrays); n++)
        free(arrays[n]);
}
