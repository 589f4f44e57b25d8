#include "output/axis.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Beyond these, differences overflow or vanish. */
static const double LARGEST = 1e300, SMALLEST = 1e-290;
/* In steps: a value this close to a tick is on it. */
static const double SLACK = 1e-6;

static void append(hx_tick *tick, const char *text)
{
    size_t used = strlen(tick->label);
    snprintf(tick->label + used, sizeof tick->label - used, "%s", text);
}

static void append_power(hx_tick *tick, int exponent)
{
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char digits[16];
    snprintf(digits, sizeof digits, "%d", exponent);
    append(tick, "10");
    for (const char *digit = digits; *digit; digit++)
        append(tick, *digit == '-' ? "⁻" : raised[*digit - '0']);
}

static int decade(double value)
{
    return (int)floor(log10(fabs(value)) + 1e-12);
}

static void add_tick(hx_axis *axis, double value, bool scientific)
{
    if (axis->tick_count == HX_MOST_TICKS)
        return;
    hx_tick *tick = &axis->ticks[axis->tick_count++];
    tick->value = value;
    if (value == 0) {
        append(tick, "0");
    } else if (!scientific) {
        snprintf(tick->label, sizeof tick->label, "%.10g", value);
    } else {
        double mantissa = value / pow(10, decade(value));
        if (!axis->log || fabs(mantissa - 1) > SLACK)
            snprintf(tick->label, sizeof tick->label, "%.9g×", mantissa);
        append_power(tick, decade(value));
    }
}

/* The round step that cuts `span` into at most seven parts. */
static double round_step(double span)
{
    double power = pow(10, floor(log10(span / 7))), least = span / 7 / power;
    return power * (least <= 1 ? 1 : least <= 2 ? 2 : least <= 5 ? 5 : 10);
}

static hx_axis linear_axis(double least, double most, bool widen)
{
    double size = fmax(fabs(least), fabs(most));
    if (size < SMALLEST) {
        least = 0;
        most = 1;
    } else if (most - least < 1e-7 * size) {
        least -= size / 10;
        most += size / 10;
    }
    double step = round_step(most - least);
    hx_axis axis = {.low = least, .high = most};
    if (widen) {
        axis.low = step * floor(least / step + SLACK);
        axis.high = step * ceil(most / step - SLACK);
    }
    bool scientific = step < 0.99e-4 || fmax(fabs(axis.low), fabs(axis.high)) >= 1e6;
    long long last = (long long)floor(axis.high / step + SLACK);
    for (long long n = (long long)ceil(axis.low / step - SLACK); n <= last; n++)
        add_tick(&axis, (double)n * step, scientific);
    return axis;
}

static hx_axis log_axis(double least, double most, bool widen)
{
    double low = log10(fmax(least, SMALLEST)), high = log10(fmax(most, SMALLEST));
    if (widen || high - low < 1) {
        low = floor(low + SLACK);
        high = fmax(low + 1, ceil(high - SLACK));
    }
    hx_axis axis = {.low = pow(10, low), .high = pow(10, high), .log = true};
    bool scientific = low < -3 || high > 5;
    int stride = (int)ceil((high - low) / 9), multiples = high - low <= 2 ? 3 : 1;
    for (int power = (int)floor(low); power <= high + SLACK; power++)
        for (int n = 0; n < multiples && power % stride == 0; n++) {
            double value = (const double[]){1, 2, 5}[n] * pow(10, power);
            if (log10(value) > low - SLACK && log10(value) < high + SLACK)
                add_tick(&axis, value, scientific);
        }
    return axis;
}

hx_axis hx_axis_make(double least, double most, bool log, bool widen)
{
    least = fmin(fmax(least, -LARGEST), LARGEST);
    most = fmin(fmax(most, least), LARGEST);
    return log ? log_axis(least, most, widen) : linear_axis(least, most, widen);
}

double hx_axis_fraction(const hx_axis *axis, double value)
{
    if (axis->log)
        return (log(value) - log(axis->low)) / (log(axis->high) - log(axis->low));
    return (value - axis->low) / (axis->high - axis->low);
}
