/* Numbers with units as people type them: 30s, 10 nm, 1fL, 10um2/s, 50nM, 0.027/nM/s. */
#ifndef HX_BASE_QUANTITY_H
#define HX_BASE_QUANTITY_H

#include "base/error.h"

/* Powers of metre, second and mole. */
typedef struct {
    int length, time, amount;
} hx_dimension;

#define HX_TIME ((hx_dimension){.time = 1})
#define HX_DISTANCE ((hx_dimension){.length = 1})
#define HX_AREA ((hx_dimension){.length = 2})
#define HX_VOLUME ((hx_dimension){.length = 3})
#define HX_DIFFUSION ((hx_dimension){.length = 2, .time = -1})

typedef struct {
    double value; /* finite; SI if it has a unit */
    bool has_unit;
    hx_dimension dimension;
} hx_quantity;

bool hx_dimension_equals(hx_dimension a, hx_dimension b);

/* Equal decimal quantities give equal doubles: 10nm is exactly 0.01um. Failures are HX_USAGE. */
bool hx_quantity_parse(const char *text, hx_quantity *quantity, hx_error *error) HX_MUST_USE;

/* A quantity of one of the dimensions above, in SI. A bare number is in s, um, um2, fL or um2/s. */
bool hx_quantity_read(const char *text, hx_dimension dimension, double *si, hx_error *error) HX_MUST_USE;

/* Three digits and a fitting unit, for messages: hx_show_duration(90).text is "90 s". */
typedef struct {
    char text[32];
} hx_shown;

hx_shown hx_show_duration(double seconds);
hx_shown hx_show_bytes(double bytes);

#endif
