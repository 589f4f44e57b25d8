#include "experiment/series.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void hx_series_add(hx_series *series, double value)
{
    *HX_APPEND(series->values, series->count) = value;
}

void hx_series_end_run(hx_series *series)
{
    *HX_APPEND(series->ends, series->run_count) = series->count;
}

double hx_series_at(const hx_series *series, size_t index)
{
    return series->count == 1 ? series->values[0] : index < series->count ? series->values[index] : NAN;
}

bool hx_series_same_shape(const hx_series *a, const hx_series *b)
{
    return a->run_count == b->run_count &&
           (!a->run_count || memcmp(a->ends, b->ends, a->run_count * sizeof *a->ends) == 0);
}

/* Of the values at first, first + stride, ... before `end`. */
static double statistic(const hx_series *series, size_t first, size_t end, size_t stride,
                        hx_reduction reduction)
{
    double count = 0, least = NAN, most = NAN, sum = 0, product = 1, mean = 0, squares = 0;
    for (size_t n = first; n < end; n += stride) {
        double value = series->values[n], step = value - mean;
        if (isnan(value) && reduction.skips_nan)
            continue;
        if (isnan(value))
            return NAN;
        least = fmin(least, value);
        most = fmax(most, value);
        sum += value;
        product *= value;
        mean += step / ++count;
        squares += step * (value - mean);
    }
    const double results[] = {
        [HX_MINIMUM] = least,    [HX_MAXIMUM] = most,
        [HX_SUM] = sum,          [HX_PRODUCT] = product,
        [HX_MEAN] = sum / count, [HX_DEVIATION] = count > 1 ? sqrt(squares / (count - 1)) : NAN};
    return results[reduction.statistic];
}

void hx_series_reduce(hx_series *series, hx_reduction reduction)
{
    if (!reduction.statistic || !series->run_count)
        return;
    hx_series reduced = {0};
    if (reduction.direction == HX_OVER_ALL)
        hx_series_add(&reduced, statistic(series, 0, series->count, 1, reduction));
    for (size_t run = 0; reduction.direction == HX_OVER_TIME && run < series->run_count; run++)
        hx_series_add(&reduced,
                      statistic(series, run ? series->ends[run - 1] : 0, series->ends[run], 1, reduction));
    for (size_t row = 0; reduction.direction == HX_OVER_RUNS && row < series->ends[0]; row++)
        hx_series_add(&reduced, statistic(series, row, series->count, series->ends[0], reduction));
    hx_series_end_run(&reduced);
    reduced.unit = reduction.statistic == HX_PRODUCT ? NULL : series->unit;
    hx_series_free(series);
    *series = reduced;
}

hx_series hx_series_copy(const hx_series *series)
{
    hx_series copy = {.unit = series->unit, .task = series->task, .measured = series->measured};
    for (size_t run = 0; run < series->run_count; run++) {
        while (copy.count < series->ends[run])
            hx_series_add(&copy, series->values[copy.count]);
        hx_series_end_run(&copy);
    }
    return copy;
}

void hx_series_free(hx_series *series)
{
    free(series->values);
    free(series->ends);
    *series = (hx_series){0};
}
