#include "fields/dense.h"

#include "base/lanes.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

hx_dense hx_dense_make(size_t size)
{
    return (hx_dense){size, hx_allocate(size, sizeof(size_t)), hx_allocate(size * size, sizeof(double))};
}

void hx_dense_free(hx_dense *matrix)
{
    free(matrix->pivots);
    free(matrix->entries);
}

static void swap(double *one, double *other)
{
    double old = *one;
    *one = *other;
    *other = old;
}

HX_VECTORISED static void subtract(double *row, double factor, const double *other, size_t first, size_t end)
{
    for (; first + HX_LANES <= end; first += HX_LANES)
        HX_AT(row + first) -= factor * HX_AT(other + first);
    for (; first < end; first++)
        row[first] -= factor * other[first];
}

void hx_dense_factor(hx_dense *matrix)
{
    size_t size = matrix->size;
    double *entries = matrix->entries;
    for (size_t k = 0; k < size; k++) {
        size_t pivot = k, end = size;
        for (size_t row = k + 1; row < size; row++)
            pivot = fabs(entries[row * size + k]) > fabs(entries[pivot * size + k]) ? row : pivot;
        matrix->pivots[k] = pivot;
        for (size_t column = 0; column < size && pivot != k; column++)
            swap(&entries[k * size + column], &entries[pivot * size + column]);
        while (end > k + 1 && entries[k * size + end - 1] == 0)
            end--;
        for (double *row = entries + (k + 1) * size; row != entries + size * size; row += size)
            if (row[k] != 0)
                subtract(row, row[k] /= entries[k * size + k], entries + k * size, k + 1, end);
    }
}

HX_VECTORISED static double dot(const double *row, const double *values, size_t first, size_t end)
{
    hx_lanes sums = {0};
    for (; first + HX_LANES <= end; first += HX_LANES)
        sums += HX_AT(row + first) * HX_AT(values + first);
    double sum = HX_LANE_SUM(sums);
    for (; first < end; first++)
        sum += row[first] * values[first];
    return sum;
}

void hx_dense_solve(const hx_dense *matrix, double *values)
{
    size_t size = matrix->size;
    for (size_t k = 0; k < size; k++) {
        swap(&values[k], &values[matrix->pivots[k]]);
        values[k] -= dot(matrix->entries + k * size, values, 0, k);
    }
    for (size_t k = size; k-- > 0;)
        values[k] = (values[k] - dot(matrix->entries + k * size, values, k + 1, size)) /
                    matrix->entries[k * size + k];
}

void hx_dense_solve_symmetric(hx_dense *matrix, double *values, double least)
{
    size_t size = matrix->size;
    double *entries = matrix->entries, *floors = hx_allocate(size, sizeof *floors);
    for (size_t k = 0; k < size; k++)
        floors[k] = least * entries[k * size + k];
    for (size_t k = 0; k < size; k++)
        for (size_t row = k + 1; row < size && entries[k * size + k] > floors[k]; row++) {
            double factor = entries[row * size + k] / entries[k * size + k];
            subtract(entries + row * size, factor, entries + k * size, k + 1, size);
            values[row] -= factor * values[k];
        }
    for (size_t k = size; k-- > 0;)
        values[k] = entries[k * size + k] > floors[k]
                        ? (values[k] - dot(entries + k * size, values, k + 1, size)) / entries[k * size + k]
                        : 0;
    free(floors);
}
