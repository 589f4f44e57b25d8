#include "geometry/image.h"

/* The blur that turns a staircase into a slope, in samples. */
enum { BLUR_REACH = 4, BLUR_WIDTH = 2 * BLUR_REACH };

hx_cover hx_image_cover(const hx_field *image, const hx_bounds *bounds, int *domain)
{
    int low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = hx_field_nearest(image, axis, bounds->low.at[axis]);
        high[axis] = hx_field_nearest(image, axis, bounds->high.at[axis]);
    }
    double first = image->samples[hx_field_index(image, low[0], low[1], low[2])];
    for (int k = low[2]; k <= high[2]; k++)
        for (int j = low[1]; j <= high[1]; j++)
            for (int i = low[0]; i <= high[0]; i++)
                if (image->samples[hx_field_index(image, i, j, k)] != first)
                    return HX_PARTLY;
    *domain = (int)first;
    return *domain == HX_NO_DOMAIN ? HX_OUTSIDE : HX_INSIDE;
}

/* The samples that a blur gathers along one axis, with their weights and those weights' derivatives. */
typedef struct {
    int count, index[BLUR_WIDTH];
    double weight[BLUR_WIDTH], slope[BLUR_WIDTH];
} blur;

/* The bell (1 - u^2)^4, out to BLUR_REACH, has a standard deviation of 1.2 samples. */
static blur blur_at(const hx_field *image, int axis, double coordinate)
{
    if (image->size[axis] == 1)
        return (blur){.count = 1, .weight = {1}};
    blur result = {.count = BLUR_WIDTH};
    double place = (coordinate - image->first[axis]) / image->spacing[axis], weights = 0, slopes = 0;
    for (int n = 0; n < BLUR_WIDTH; n++) {
        int index = (int)floor(place) + 1 - BLUR_REACH + n;
        double u = (index - place) / BLUR_REACH, bell = 1 - u * u;
        result.index[n] = index < 0 ? 0 : index < image->size[axis] ? index : image->size[axis] - 1;
        weights += result.weight[n] = bell * bell * bell * bell;
        slopes += result.slope[n] = 8 * u * bell * bell * bell / (BLUR_REACH * image->spacing[axis]);
    }
    for (int n = 0; n < BLUR_WIDTH; n++) {
        result.weight[n] /= weights;
        result.slope[n] = (result.slope[n] - slopes * result.weight[n]) / weights;
    }
    return result;
}

hx_vector hx_image_normal(const hx_field *image, hx_vector before, hx_vector after)
{
    double from = hx_field_value(image, before.at), to = hx_field_value(image, after.at);
    blur x = blur_at(image, 0, before.at[0]), y = blur_at(image, 1, before.at[1]),
         z = blur_at(image, 2, before.at[2]);
    hx_vector gradient = {{0}};
    for (int k = 0; k < z.count; k++) {
        for (int j = 0; j < y.count; j++) {
            const double *row = &image->samples[hx_field_index(image, 0, y.index[j], z.index[k])];
            double value = 0, slope = 0;
            for (int i = 0; i < x.count; i++) {
                double side = (row[x.index[i]] == to) - (row[x.index[i]] == from);
                value += side * x.weight[i];
                slope += side * x.slope[i];
            }
            gradient.at[0] += slope * y.weight[j] * z.weight[k];
            gradient.at[1] += value * y.slope[j] * z.weight[k];
            gradient.at[2] += value * y.weight[j] * z.slope[k];
        }
    }
    /* Across the step itself, the blurred image must rise. */
    double rise = 0;
    for (int axis = 0; axis < 3; axis++) {
        int step =
            hx_field_nearest(image, axis, after.at[axis]) - hx_field_nearest(image, axis, before.at[axis]);
        rise += step * gradient.at[axis] * image->spacing[axis];
    }
    return rise > 1e-3 ? hx_vector_unit(gradient) : (hx_vector){{0}};
}

/* The length of the box, on one axis, that is nearest to a sample. */
static double sample_width(const hx_field *image, const hx_spatial *spatial, int axis, int index)
{
    double centre = image->first[axis] + index * image->spacing[axis], half = image->spacing[axis] / 2;
    return (index == image->size[axis] - 1 ? spatial->high[axis] : centre + half) -
           (index == 0 ? spatial->low[axis] : centre - half);
}

void hx_image_volumes(const hx_field *image, const hx_spatial *spatial, double *volumes)
{
    const double *sample = image->samples;
    for (int k = 0; k < image->size[2]; k++) {
        for (int j = 0; j < image->size[1]; j++) {
            double section = sample_width(image, spatial, 1, j) * sample_width(image, spatial, 2, k);
            for (int i = 0; i < image->size[0]; i++)
                volumes[(int)*sample++] += section * sample_width(image, spatial, 0, i);
        }
    }
}
