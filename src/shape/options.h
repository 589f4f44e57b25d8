/* The shapes that a user gives to compartments, before they are checked against a model. */
#ifndef HX_SHAPE_OPTIONS_H
#define HX_SHAPE_OPTIONS_H

#include "base/error.h"
#include "geometry/vector.h"

enum { HX_MOST_BODIES = 200 };

typedef enum {
    HX_BODY_ELLIPSOID, /* or a sphere */
    HX_BODY_ROD,
    HX_BODY_BOX,
    HX_BODY_FITTED_SPHERE, /* takes the size that keeps the model's ratio of volumes */
    HX_BODY_STL,
    HX_BODY_OBJ,
    HX_BODY_PLY,
    HX_BODY_IMAGE
} hx_body_kind;

typedef struct {
    const char *text;  /* as it was given; it belongs to the caller */
    char *compartment; /* an id or a name, or NULL */
    hx_body_kind kind;
    hx_vector half; /* of a solid's extent, m */
    hx_vector shift;
    bool moved;
    char *path;
    int label; /* of an image; below 0 if none is given */
} hx_shape_option;

typedef struct {
    const char *text;
    char *compartment, *inner, *outer; /* the last may be NULL */
} hx_membrane_option;

/* Starts as {0}. */
typedef struct {
    hx_shape_option *shapes;
    hx_membrane_option *membranes;
    int shape_count, membrane_count;
    hx_vector pixel; /* m; 0 where it is not given */
} hx_shape_options;

/* Each reads the value of one option. The text must outlive `options`. Failures are HX_USAGE. */
bool hx_shape_options_add_shape(hx_shape_options *options, const char *text, hx_error *error) HX_MUST_USE;
bool hx_shape_options_add_membrane(hx_shape_options *options, const char *text, hx_error *error) HX_MUST_USE;
bool hx_shape_options_set_pixel(hx_shape_options *options, const char *text, hx_error *error) HX_MUST_USE;

void hx_shape_options_free(hx_shape_options *options);

#endif
