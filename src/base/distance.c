#include "base/distance.h"

#include <math.h>
#include <stdlib.h>

static int rising(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

double hx_sorted_distance(double *values, double *reference, size_t count)
{
    for (size_t n = 0; n < count; n++) {
        if (!isfinite(reference[n]))
            values[n] = reference[n] = 0;
        else if (!isfinite(values[n]))
            return INFINITY;
    }
    qsort(values, count, sizeof *values, rising);
    qsort(reference, count, sizeof *reference, rising);
    double sum = 0;
    for (size_t n = 0; n < count; n++)
        sum += fabs(values[n] - reference[n]);
    return count ? sum / (double)count : 0;
}
