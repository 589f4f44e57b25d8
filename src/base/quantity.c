#include "base/quantity.h"

#include "base/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_TEXT = 200, LARGEST_DECADE = 100000 };

/* The unit is factor * 10^decade in SI. Decades are kept apart so that they cost no rounding. */
typedef struct {
    int decade;
    double factor;
    hx_dimension dimension;
} unit;

static const struct {
    const char *name;
    unit unit;
    bool takes_prefix;
} units[] = {
    {"s", {0, 1, {0, 1, 0}}, true},         {"sec", {0, 1, {0, 1, 0}}, true},
    {"second", {0, 1, {0, 1, 0}}, false},   {"seconds", {0, 1, {0, 1, 0}}, false},
    {"min", {0, 60, {0, 1, 0}}, false},     {"minute", {0, 60, {0, 1, 0}}, false},
    {"minutes", {0, 60, {0, 1, 0}}, false}, {"h", {0, 3600, {0, 1, 0}}, false},
    {"hr", {0, 3600, {0, 1, 0}}, false},    {"hour", {0, 3600, {0, 1, 0}}, false},
    {"hours", {0, 3600, {0, 1, 0}}, false}, {"d", {0, 86400, {0, 1, 0}}, false},
    {"day", {0, 86400, {0, 1, 0}}, false},  {"days", {0, 86400, {0, 1, 0}}, false},
    {"m", {0, 1, {1, 0, 0}}, true},         {"L", {-3, 1, {3, 0, 0}}, true},
    {"l", {-3, 1, {3, 0, 0}}, true},        {"mol", {0, 1, {0, 0, 1}}, true},
    {"M", {3, 1, {-3, 0, 1}}, true},
};

/* Micro is typed as u, as the micro sign or as Greek mu. */
static const struct {
    const char *name;
    int decade;
} prefixes[] = {{"", 0},        {"c", -2}, {"m", -3},  {"u", -6},  {"\u00b5", -6},
                {"\u03bc", -6}, {"n", -9}, {"p", -12}, {"f", -15}, {"a", -18}};

static bool skip(const char **text, const char *word)
{
    size_t length = strlen(word);
    if (strncmp(*text, word, length) != 0)
        return false;
    *text += length;
    return true;
}

/* Spaces, also the no-break ones that come with text pasted from a paper. */
static void skip_spaces(const char **text)
{
    while (skip(text, " ") || skip(text, "\t") || skip(text, "\r") || skip(text, "\u00a0") ||
           skip(text, "\u2009") || skip(text, "\u202f"))
        continue;
}

static bool read_name(const char **text, unit *found)
{
    for (size_t p = 0; p < HX_LENGTH(prefixes); p++) {
        for (size_t u = 0; u < HX_LENGTH(units); u++) {
            const char *rest = *text;
            if ((p == 0 || units[u].takes_prefix) && skip(&rest, prefixes[p].name) &&
                skip(&rest, units[u].name) && !isalpha((unsigned char)*rest)) {
                *found = units[u].unit;
                found->decade += prefixes[p].decade;
                *text = rest;
                return true;
            }
        }
    }
    return false;
}

static int read_power(const char **text)
{
    if (skip(text, "\u00b2"))
        return 2;
    if (skip(text, "\u00b3"))
        return 3;
    const char *rest = *text;
    skip(&rest, "^");
    int sign = skip(&rest, "-") ? -1 : 1;
    if (*rest < '1' || *rest > '9')
        return 1;
    *text = rest + 1;
    return sign * (*rest - '0');
}

/* A product of powers of units, in which each "/" divides by the one unit after it. */
static bool read_unit(const char *text, unit *product)
{
    *product = (unit){.factor = 1};
    while (*text) {
        int sign = skip(&text, "/") ? -1 : 1;
        if (sign > 0)
            skip(&text, "*");
        skip_spaces(&text);
        unit term;
        if (!read_name(&text, &term))
            return false;
        int power = sign * read_power(&text);
        product->decade += power * term.decade;
        product->factor *= pow(term.factor, power);
        product->dimension.length += power * term.dimension.length;
        product->dimension.time += power * term.dimension.time;
        product->dimension.amount += power * term.dimension.amount;
        skip_spaces(&text);
    }
    return true;
}

typedef struct {
    const char *digits;
    int length;
    long decade;
} decimal;

static bool read_decimal(const char **text, decimal *number)
{
    const char *end = *text + (**text == '+' || **text == '-');
    size_t digits = strspn(end, "0123456789");
    end += digits;
    if (skip(&end, ".")) {
        digits += strspn(end, "0123456789");
        end += strspn(end, "0123456789");
    }
    *number = (decimal){*text, (int)(end - *text), 0};
    if ((*end == 'e' || *end == 'E') && isdigit((unsigned char)end[1 + (end[1] == '+' || end[1] == '-')])) {
        char *after;
        number->decade =
            (long)fmax(-LARGEST_DECADE, fmin((double)strtol(end + 1, &after, 10), LARGEST_DECADE));
        end = after;
    }
    *text = end;
    return digits > 0;
}

static bool parse(const char *text, int bare_decade, hx_quantity *quantity, hx_error *error)
{
    if (strlen(text) > LONGEST_TEXT)
        return hx_fail(error, HX_USAGE, "'%.20s...' is too long for a number", text);
    const char *rest = text;
    skip_spaces(&rest);
    decimal number;
    if (!read_decimal(&rest, &number))
        return hx_fail(error, HX_USAGE, "'%s' is not a number; write it like 1.5, 2e-3 or 10nm", text);
    if (*rest == ',')
        return hx_fail(error, HX_USAGE, "'%s' has a comma; write one number, with a decimal point (1.5)",
                       text);
    skip_spaces(&rest);
    unit given = {.decade = bare_decade, .factor = 1};
    if (*rest && !read_unit(rest, &given))
        return hx_fail(error, HX_USAGE,
                       "'%s' has the unknown unit '%s'; units are made of s, min, h, d, m, L, mol and M, "
                       "as in 5ms, 10nm, 1fL, 10um2/s or 50nM",
                       text, rest);
    char shifted[LONGEST_TEXT + 32];
    snprintf(shifted, sizeof shifted, "%.*se%ld", number.length, number.digits, number.decade + given.decade);
    *quantity = (hx_quantity){strtod(shifted, NULL) * given.factor, *rest != 0, given.dimension};
    if (!isfinite(quantity->value))
        return hx_fail(error, HX_USAGE, "'%s' is too large a number", text);
    return true;
}

bool hx_dimension_equals(hx_dimension a, hx_dimension b)
{
    return a.length == b.length && a.time == b.time && a.amount == b.amount;
}

bool hx_quantity_parse(const char *text, hx_quantity *quantity, hx_error *error)
{
    return parse(text, 0, quantity, error);
}

static const char *describe(hx_dimension dimension)
{
    if (dimension.time)
        return dimension.length ? "a diffusion coefficient, such as 10um2/s"
                                : "a time, such as 30s, 5min or 2h";
    if (dimension.length == 3)
        return "a volume, such as 1fL or 10um3";
    return dimension.length == 2 ? "an area, such as 5um2" : "a length, such as 10nm or 0.5um";
}

bool hx_quantity_read(const char *text, hx_dimension dimension, double *si, hx_error *error)
{
    hx_quantity quantity;
    /* A femtolitre is a cubic micrometre. */
    if (!parse(text, -6 * dimension.length, &quantity, error))
        return false;
    if (quantity.has_unit && !hx_dimension_equals(quantity.dimension, dimension))
        return hx_fail(error, HX_USAGE, "'%s' is not %s", text, describe(dimension));
    *si = quantity.value;
    return true;
}

typedef struct {
    const char *name;
    double size, from;
} scale;

static hx_shown show(double value, const scale *scales, size_t count)
{
    size_t n = 0;
    while (n + 1 < count && value >= scales[n + 1].from)
        n++;
    hx_shown shown;
    snprintf(shown.text, sizeof shown.text, "%.3g %s", value / scales[n].size, scales[n].name);
    return shown;
}

hx_shown hx_show_duration(double seconds)
{
    static const scale scales[] = {
        {"ns", 1e-9, 0},  {"us", 1e-6, 0.9995e-6}, {"ms", 1e-3, 0.9995e-3}, {"s", 1, 0.9995},
        {"min", 60, 120}, {"h", 3600, 7200},       {"days", 86400, 172800}, {"years", 31557600, 63115200}};
    return seconds == 0 ? (hx_shown){"0 s"} : show(seconds, scales, HX_LENGTH(scales));
}

hx_shown hx_show_bytes(double bytes)
{
    static const scale scales[] = {{"B", 1, 0},          {"kB", 1e3, 999.5},    {"MB", 1e6, 999.5e3},
                                   {"GB", 1e9, 999.5e6}, {"TB", 1e12, 999.5e9}, {"PB", 1e15, 999.5e12}};
    return show(bytes, scales, HX_LENGTH(scales));
}
