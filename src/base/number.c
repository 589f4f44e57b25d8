#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROOM = 32 };

static bool is_whole(double value)
{
    return fabs(value) < 0x1p53 && value == (double)(int64_t)value;
}

/* Counts fill most tables, and this is many times faster than printf. */
static void print_whole(hx_buffer *buffer, int64_t value)
{
    char text[ROOM], *start = text + ROOM;
    int64_t rest = llabs(value);
    do {
        *--start = (char)('0' + rest % 10);
    } while (rest /= 10);
    if (value < 0)
        *--start = '-';
    hx_buffer_add(buffer, start, (size_t)(text + ROOM - start));
}

static void print(hx_buffer *buffer, double value, int most_digits)
{
    if (is_whole(value)) {
        print_whole(buffer, (int64_t)value);
    } else if (!isfinite(value)) {
        hx_buffer_print(buffer, "%s", isnan(value) ? "NaN" : value > 0 ? "Inf" : "-Inf");
    } else {
        char text[ROOM];
        int digits = DBL_DIG;
        do {
            snprintf(text, sizeof text, "%.*g", digits, value);
        } while (digits++ < most_digits && strtod(text, NULL) != value);
        hx_buffer_add(buffer, text, strlen(text));
    }
}

void hx_number_print(hx_buffer *buffer, double value)
{
    print(buffer, value, DBL_DIG);
}

void hx_number_print_exact(hx_buffer *buffer, double value)
{
    print(buffer, value, DBL_DECIMAL_DIG);
}

double hx_number_round(double value)
{
    if (is_whole(value) || !isfinite(value))
        return value;
    char text[ROOM];
    snprintf(text, sizeof text, "%.*g", DBL_DIG, value);
    return strtod(text, NULL);
}
