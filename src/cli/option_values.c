/* Readers for the values of options. */
#include "cli/option_table.h"

#include "base/memory.h"
#include "base/number.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void *field(const hx_option *option, hx_options *options)
{
    return (char *)options + option->field;
}

static char *trimmed_copy(const char *text, size_t length)
{
    for (; length && *text == ' '; length--)
        text++;
    while (length && strchr(" \r", text[length - 1]))
        length--;
    return memcpy(hx_allocate(length + 1, 1), text, length);
}

/* Appends the pieces of `text` between any of the separators. */
static void split(const char *text, const char *separators, hx_id_list *pieces)
{
    do {
        size_t length = strcspn(text, separators);
        *HX_APPEND(pieces->ids, pieces->count) = trimmed_copy(text, length);
        text += length;
    } while (*text++);
}

static void free_pieces(hx_id_list *pieces)
{
    for (int n = 0; n < pieces->count; n++)
        free(pieces->ids[n]);
    free(pieces->ids);
}

static bool plain_number(const char *text, double *value, hx_error *error)
{
    hx_quantity quantity;
    if (!hx_quantity_parse(text, &quantity, error))
        return false;
    *value = quantity.value;
    return !quantity.has_unit || hx_fail(error, HX_USAGE, "'%s' must be a number without a unit", text);
}

static bool whole_number(const char *text, int most, int *whole, hx_error *error)
{
    double value;
    if (!plain_number(text, &value, error) || value < 1 || value != floor(value))
        return hx_fail(error, HX_USAGE, "'%s' is not a whole number above 0, such as 100 or 1e4", text);
    if (value > most)
        return hx_fail(error, HX_REFUSED, "%s is past the limit of %d", text, most);
    *whole = (int)value;
    return true;
}

static bool above_zero(const char *text, double value, hx_error *error)
{
    return value > 0 || hx_fail(error, HX_USAGE, "'%s' must be above 0", text);
}

/* A time without a unit is not converted, since it is in the model's unit. */
static bool any_time(const char *text, hx_quantity *time, hx_error *error)
{
    double seconds;
    if (!hx_quantity_read(text, HX_TIME, &seconds, error) || !hx_quantity_parse(text, time, error))
        return false;
    return seconds >= 0 || hx_fail(error, HX_USAGE, "'%s' is negative, and runs start at time 0", text);
}

/* Splits ID=REST. Returns NULL on failure; the caller frees the id. */
static char *take_id(const hx_option *option, const char **text, hx_error *error)
{
    const char *start = *text, *sign = strchr(start, '=');
    if (!sign || sign == start) {
        hx_error_set(error, HX_USAGE, "'%s' is not of the form %s", start, option->value);
        return NULL;
    }
    *text = sign + 1;
    return trimmed_copy(start, (size_t)(sign - start));
}

bool hx_read_switch(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    *(bool *)field(option, options) = true;
    return !text || hx_fail(error, HX_USAGE, "it takes no value; leave out '=%s'", text);
}

bool hx_read_path(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    *(const char **)field(option, options) = text;
    return *text || hx_fail(error, HX_USAGE, "the path is empty");
}

/* The choices stand in the order of their enumeration, which starts at 1. */
bool hx_read_choice(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    hx_id_list choices = {0};
    split(option->value, "|", &choices);
    int chosen = choices.count;
    while (chosen && strcasecmp(choices.ids[chosen - 1], text) != 0)
        chosen--;
    free_pieces(&choices);
    memcpy(field(option, options), &chosen, sizeof chosen);
    return chosen || hx_fail(error, HX_USAGE, "'%s' is not one of %s", text, option->value);
}

bool hx_read_whole(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    return whole_number(text, option->most, field(option, options), error);
}

bool hx_read_ids(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    hx_id_list *list = field(option, options);
    split(text, ",", list);
    for (int n = 0; n < list->count; n++) {
        if (!*list->ids[n])
            return hx_fail(error, HX_USAGE, "'%s' has an empty id; write ids with commas between, as in A,B",
                           text);
    }
    return true;
}

bool hx_read_quantity(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    double *value = field(option, options);
    bool plain = hx_dimension_equals(option->dimension, (hx_dimension){0});
    return (plain ? plain_number(text, value, error)
                  : hx_quantity_read(text, option->dimension, value, error)) &&
           above_zero(text, *value, error);
}

bool hx_read_fraction(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    double *value = field(option, options);
    char *number = trimmed_copy(text, strcspn(text, "%"));
    const char *rest = text + strcspn(text, "%");
    bool fine = plain_number(number, value, error);
    free(number);
    if (fine && *rest)
        *value = hx_number_round(*value / 100);
    if (!fine || strlen(rest) > 1 || *value < 0 || *value >= 1)
        return hx_fail(error, HX_USAGE, "'%s' is not a fraction from 0 to below 1, such as 0.3 or 30%%",
                       text);
    return true;
}

bool hx_read_time(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    hx_quantity *time = field(option, options);
    return any_time(text, time, error) && above_zero(text, time->value, error);
}

bool hx_read_end_time(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    options->request.end_given = true;
    return any_time(text, field(option, options), error);
}

static bool read_list(const char *text, bool (*read)(const char *, hx_quantity *, hx_error *),
                      hx_quantities *list, hx_error *error)
{
    hx_id_list pieces = {0};
    split(text, ",", &pieces);
    bool fine = true;
    for (int n = 0; fine && n < pieces.count; n++)
        fine = read(pieces.ids[n], HX_APPEND(list->items, list->count), error);
    free_pieces(&pieces);
    return fine;
}

bool hx_read_times(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    return read_list(text, any_time, field(option, options), error);
}

bool hx_read_seed(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    errno = 0;
    *(uint64_t *)field(option, options) = strtoull(text, NULL, 10);
    options->request.seed_given = true;
    if (!*text || text[strspn(text, "0123456789")] || errno)
        return hx_fail(error, HX_USAGE, "'%s' is not a whole number from 0 to 2^64 - 1", text);
    return true;
}

bool hx_read_size(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    static const char times_sign[] = "\u00d7";
    char *plain = hx_copy_text(text);
    for (char *sign = strstr(plain, times_sign); sign; sign = strstr(sign, times_sign)) {
        sign[0] = 'x';
        sign[1] = ' ';
    }
    hx_id_list sides = {0};
    split(plain, "xX", &sides);
    free(plain);
    int *size = field(option, options);
    bool fine = sides.count == 1 || sides.count == 3 ||
                hx_fail(error, HX_USAGE, "'%s' is not three sides, such as 64x64x32", text);
    for (int axis = 0; fine && axis < 3; axis++)
        fine = whole_number(sides.ids[axis % sides.count], option->most, &size[axis], error);
    free_pieces(&sides);
    return fine;
}

bool hx_read_diffusion(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    hx_diffusion_setting *setting =
        HX_APPEND(options->request.settings.diffusion, options->request.settings.diffusion_count);
    if (strchr(text, '=')) {
        setting->id = take_id(option, &text, error);
        if (!setting->id)
            return false;
    }
    return hx_quantity_read(text, HX_DIFFUSION, &setting->value, error) &&
           (setting->value >= 0 ||
            hx_fail(error, HX_USAGE, "'%s' is negative; 0 makes a species immobile", text));
}

bool hx_read_shape(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    (void)option;
    options->request.shaped = true;
    return hx_shape_options_add_shape(&options->shapes, text, error);
}

bool hx_read_membrane(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    (void)option;
    return hx_shape_options_add_membrane(&options->shapes, text, error);
}

bool hx_read_pixel(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    (void)option;
    return hx_shape_options_set_pixel(&options->shapes, text, error);
}

bool hx_read_change(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    hx_change *change = HX_APPEND(options->request.changes, options->request.change_count);
    change->id = take_id(option, &text, error);
    return change->id && hx_quantity_parse(text, &change->value, error);
}

bool hx_read_region(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    char *name = take_id(option, &text, error);
    bool fine = name && hx_view_add_region(field(option, options), name, text, error);
    free(name);
    return fine;
}

bool hx_read_along(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    return hx_view_set_along(field(option, options), text, error);
}

bool hx_read_tracks(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    hx_id_list pieces = {0};
    split(text, ",", &pieces);
    bool fine = true;
    for (int n = 0; fine && n < pieces.count; n++)
        fine = hx_view_add_track(field(option, options), pieces.ids[n], error);
    free_pieces(&pieces);
    return fine;
}

static bool read_range(const hx_id_list *pieces, hx_quantities *values, hx_error *error)
{
    bool logarithmic = pieces->count == 4 && strcmp(pieces->ids[3], "log") == 0;
    if (pieces->count != 3 && !logarithmic)
        return hx_fail(error, HX_USAGE, "a range is FROM:TO:COUNT or FROM:TO:COUNT:log");
    hx_quantity from, to;
    int count;
    if (!hx_quantity_parse(pieces->ids[0], &from, error) || !hx_quantity_parse(pieces->ids[1], &to, error) ||
        !whole_number(pieces->ids[2], HX_MOST_SCAN_VALUES, &count, error))
        return false;
    if (from.has_unit != to.has_unit || !hx_dimension_equals(from.dimension, to.dimension))
        return hx_fail(error, HX_USAGE, "give both ends of the range a unit of one kind, or neither");
    if (logarithmic && (from.value <= 0 || to.value <= 0))
        return hx_fail(error, HX_USAGE, "both ends of a logarithmic range must be above 0");
    for (int n = 0; n < count; n++) {
        hx_quantity *value = HX_APPEND(values->items, values->count);
        *value = from;
        /* Long doubles keep round values round: 1:1000:4:log gives exactly 10 and 100. */
        long double before = count - 1 - n, after = n, steps = count - 1;
        if (n > 0 && logarithmic)
            value->value = (double)expl((before * logl(from.value) + after * logl(to.value)) / steps);
        else if (n > 0)
            value->value = (double)((before * from.value + after * to.value) / steps);
        if (!logarithmic && fabs(value->value) < 1e-15 * fabs(from.value) && n < count - 1)
            value->value = 0;
        value->value = hx_number_round(value->value);
    }
    return true;
}

bool hx_read_scan(const hx_option *option, const char *text, hx_options *options, hx_error *error)
{
    if (options->request.scan_id)
        return hx_fail(error, HX_USAGE, "a run scans one id; loop over the other with --set");
    options->request.scan_id = take_id(option, &text, error);
    if (!options->request.scan_id)
        return false;
    if (!strchr(text, ':'))
        return read_list(text, hx_quantity_parse, &options->request.scan, error);
    hx_id_list pieces = {0};
    split(text, ":", &pieces);
    bool fine = read_range(&pieces, &options->request.scan, error);
    free_pieces(&pieces);
    return fine;
}
