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

/* Powers of ten up to 1e22 are exact, so unless the digits end near a tie, one division gives what
 * printing and reading back would. Otherwise NAN. */
static double round_quickly(double value)
{
    double scale = 1;
    while (fabs(value) * scale < 1e14 && scale < 1e22)
        scale *= 10;
    double digits = value * scale, whole = round(digits);
    return fabs(digits) >= 1e14 && fabs(digits) < 1e15 && fabs(digits - whole) < 0.4 ? whole / scale : NAN;
}

double hx_number_round(double value)
{
    if (is_whole(value) || !isfinite(value))
        return value;
    double rounded = round_quickly(value);
    if (!isnan(rounded))
        return rounded;
    char text[ROOM];
    snprintf(text, sizeof text, "%.*g", DBL_DIG, value);
    return strtod(text, NULL);
}
