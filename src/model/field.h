/* Numbers sampled on a regular grid over the geometry's box: an image of labels, or a pattern. */
#ifndef HX_MODEL_FIELD_H
#define HX_MODEL_FIELD_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* Never changed once built, so that copies of a model share it. */
typedef struct hx_field {
    int size[3];
    double first[3], spacing[3]; /* the position of sample 0, and the distance to the next, m */
    bool linear;                 /* else the nearest sample counts */
    double *samples;             /* x fastest */
    atomic_int owners;
} hx_field;

/* The value at a position in metres. The outermost samples hold beyond the box. */
double hx_field_value(const hx_field *field, const double position[3]);

/* The index on one axis of the sample nearest to a coordinate. */
int hx_field_nearest(const hx_field *field, int axis, double coordinate);

static inline size_t hx_field_index(const hx_field *field, int i, int j, int k)
{
    return (size_t)i + (size_t)field->size[0] * ((size_t)j + (size_t)field->size[1] * (size_t)k);
}

/* Adds an owner and returns the field; the last release frees it. Both accept NULL. */
hx_field *hx_field_share(hx_field *field);
void hx_field_release(hx_field *field);

#endif
