#include "model/field.h"

#include <math.h>
#include <stdlib.h>

/* A coordinate in units of the spacing, kept between the first sample and the last. */
static double place_on_axis(const hx_field *field, int axis, double coordinate)
{
    if (field->size[axis] == 1)
        return 0;
    double place = (coordinate - field->first[axis]) / field->spacing[axis], last = field->size[axis] - 1;
    return place > 0 ? (place < last ? place : last) : 0;
}

int hx_field_nearest(const hx_field *field, int axis, double coordinate)
{
    return (int)(place_on_axis(field, axis, coordinate) + 0.5); /* NOLINT(bugprone-incorrect-roundings) */
}

static double interpolate(const hx_field *field, const double position[3])
{
    int below[3];
    double share[3], sum = 0;
    for (int axis = 0; axis < 3; axis++) {
        double place = place_on_axis(field, axis, position[axis]);
        below[axis] = (int)place;
        share[axis] = place - below[axis];
    }
    for (int corner = 0; corner < 8; corner++) {
        int at[3];
        double weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            int above = corner >> axis & 1;
            at[axis] = below[axis] + above;
            weight *= above ? share[axis] : 1 - share[axis];
        }
        if (weight > 0)
            sum += weight * field->samples[hx_field_index(field, at[0], at[1], at[2])];
    }
    return sum;
}

double hx_field_value(const hx_field *field, const double position[3])
{
    if (field->linear)
        return interpolate(field, position);
    int at[3];
    for (int axis = 0; axis < 3; axis++)
        at[axis] = hx_field_nearest(field, axis, position[axis]);
    return field->samples[hx_field_index(field, at[0], at[1], at[2])];
}

hx_field *hx_field_share(hx_field *field)
{
    if (field)
        atomic_fetch_add(&field->owners, 1);
    return field;
}

void hx_field_release(hx_field *field)
{
    if (!field || atomic_fetch_sub(&field->owners, 1) > 1)
        return;
    free(field->samples);
    free(field);
}
