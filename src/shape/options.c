#include "shape/options.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "base/quantity.h"
#include "base/suggestion.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LARGEST_LABEL = 65535 };

static const struct {
    const char *name, *example;
    hx_body_kind kind;
    int count;
    int source[3]; /* of each axis, among the lengths */
    double share;  /* of a length that is half the extent */
} solids[] = {{"sphere", "sphere:5um", HX_BODY_ELLIPSOID, 1, {0, 0, 0}, 1},
              {"ellipsoid", "ellipsoid:8x5x3um", HX_BODY_ELLIPSOID, 3, {0, 1, 2}, 1},
              {"rod", "rod:4x1um", HX_BODY_ROD, 2, {0, 1, 1}, 0.5},
              {"box", "box:10x10x2um", HX_BODY_BOX, 3, {0, 1, 2}, 0.5}};

static const struct {
    const char *ending;
    hx_body_kind kind;
} files[] = {{".stl", HX_BODY_STL},
             {".obj", HX_BODY_OBJ},
             {".ply", HX_BODY_PLY},
             {".tif", HX_BODY_IMAGE},
             {".tiff", HX_BODY_IMAGE}};

static char *copy_part(const char *text, size_t length)
{
    return memcpy(hx_allocate(length + 1, 1), text, length);
}

/* Reads up to three lengths, and returns how many there are, or -1 on failure. The unit of the last one is
 * also that of those without one, as in 500x200x200nm. */
static int read_lengths(const char *text, const char *separators, double lengths[3], hx_error *error)
{
    const char *unit = text + strlen(text);
    while (unit > text && !strchr("0123456789.", unit[-1]))
        unit--;
    for (int count = 0; count < 3;) {
        size_t length = strcspn(text, separators);
        hx_buffer piece = {0};
        hx_buffer_print(&piece, "%.*s", (int)length, text);
        hx_quantity quantity;
        bool fine = hx_quantity_parse(piece.bytes, &quantity, error);
        if (fine && !quantity.has_unit && !strpbrk(unit, separators))
            hx_buffer_print(&piece, "%s", unit);
        fine = fine && hx_quantity_read(piece.bytes, HX_DISTANCE, &lengths[count++], error);
        hx_buffer_free(&piece);
        if (!fine || !text[length])
            return fine ? count : -1;
        text += length + strspn(text + length, separators);
    }
    hx_error_set(error, HX_USAGE, "there are more than three lengths");
    return -1;
}

/* Lengths above 0, with x or the times sign between them. */
static int read_sides(const char *text, double sides[3], hx_error *error)
{
    static const char times_sign[] = "\u00d7";
    char *plain = hx_copy_text(text);
    for (char *sign; (sign = strstr(plain, times_sign));)
        memset(sign, 'x', strlen(times_sign));
    int count = read_lengths(plain, "xX", sides, error);
    free(plain);
    for (int n = 0; n < count; n++) {
        if (!(sides[n] > 0)) {
            hx_error_set(error, HX_USAGE, "the lengths in '%s' must be above 0", text);
            return -1;
        }
    }
    return count;
}

static bool read_solid(hx_shape_option *shape, const char *text, hx_error *error)
{
    size_t length = strcspn(text, ":"), n = 0;
    while (n < HX_LENGTH(solids) &&
           !(length == strlen(solids[n].name) && strncasecmp(text, solids[n].name, length) == 0))
        n++;
    if (n == HX_LENGTH(solids)) {
        char *typed = copy_part(text, length);
        hx_suggestion suggestion = {.typed = typed};
        for (n = 0; n < HX_LENGTH(solids); n++)
            hx_suggestion_consider(&suggestion, solids[n].name);
        free(typed);
        hx_error_set(error, HX_USAGE, "'%s' is no known shape", text);
        return hx_suggestion_offer(
            &suggestion, "", "give sphere, ellipsoid, rod, box, or a file .stl, .obj, .ply or .tif", error);
    }
    shape->kind = n == 0 && !text[length] ? HX_BODY_FITTED_SPHERE : solids[n].kind;
    if (shape->kind == HX_BODY_FITTED_SPHERE)
        return true;
    double sides[3];
    int count = text[length] ? read_sides(text + length + 1, sides, error) : 0;
    if (count != solids[n].count)
        return count >= 0 && hx_fail(error, HX_USAGE, "'%s' needs %d length%s, as in %s", text,
                                     solids[n].count, solids[n].count > 1 ? "s" : "", solids[n].example);
    for (int axis = 0; axis < 3; axis++)
        shape->half.at[axis] = sides[solids[n].source[axis]] * solids[n].share;
    return shape->kind != HX_BODY_ROD || sides[0] >= sides[1] ||
           hx_fail(error, HX_USAGE,
                   "'%s' is shorter than it is thick; the length comes first, and includes the caps", text);
}

static bool ends_in(const char *text, size_t length, const char *ending)
{
    return length >= strlen(ending) &&
           strncasecmp(text + length - strlen(ending), ending, strlen(ending)) == 0;
}

/* Takes the start of the text as a path, if it has the ending of a known file, gzipped or not. */
static bool take_path(hx_shape_option *shape, const char *text, size_t length)
{
    size_t plain = length - (ends_in(text, length, ".gz") ? strlen(".gz") : 0);
    for (size_t n = 0; n < HX_LENGTH(files) && !shape->path; n++) {
        if (ends_in(text, plain, files[n].ending)) {
            shape->kind = files[n].kind;
            shape->path = copy_part(text, length);
        }
    }
    return shape->path != NULL;
}

static bool read_body(hx_shape_option *shape, const char *text, hx_error *error)
{
    const char *colon = strrchr(text, ':');
    if (take_path(shape, text, strlen(text)))
        return true;
    if (!colon || !take_path(shape, text, (size_t)(colon - text)))
        return read_solid(shape, text, error);
    if (shape->kind != HX_BODY_IMAGE)
        return hx_fail(error, HX_USAGE,
                       "a mesh has no labels; leave out '%s', and give its unit with --pixel", colon);
    char *end;
    long label = strtol(colon + 1, &end, 10);
    if (end == colon + 1 || *end || label < 0 || label > LARGEST_LABEL)
        return hx_fail(error, HX_USAGE, "the label '%s' is not a whole number from 0 to %d", colon + 1,
                       LARGEST_LABEL);
    shape->label = (int)label;
    return true;
}

bool hx_shape_options_add_shape(hx_shape_options *options, const char *text, hx_error *error)
{
    if (options->shape_count == HX_MOST_BODIES)
        return hx_fail(error, HX_REFUSED, "the limit is %d shapes", HX_MOST_BODIES);
    hx_shape_option *shape = HX_APPEND(options->shapes, options->shape_count);
    *shape = (hx_shape_option){text, .label = -1};
    size_t name = strcspn(text, "=/");
    if (text[name] == '=') {
        shape->compartment = copy_part(text, name);
        text += name + 1;
    }
    /* An @ that no number follows, or that a known ending follows, is part of a file's name. */
    const char *at = strrchr(text, '@');
    shape->moved = at && !strchr(at, '/') && !strchr(at, ':') && !take_path(shape, text, strlen(text));
    int count = shape->moved ? read_lengths(at + 1, ",", shape->shift.at, error) : 3;
    if (count != 3)
        return count >= 0 && hx_fail(error, HX_USAGE, "'%s' is not a position, such as @2,0,-1.5", at);
    char *body = copy_part(text, shape->moved ? (size_t)(at - text) : strlen(text));
    bool fine = read_body(shape, body, error);
    free(body);
    return fine;
}

bool hx_shape_options_add_membrane(hx_shape_options *options, const char *text, hx_error *error)
{
    const char *sign = strchr(text, '='), *colon = sign ? strchr(sign, ':') : NULL;
    if (!sign || sign == text || !sign[1] || colon == sign + 1 || (colon && !colon[1]))
        return hx_fail(error, HX_USAGE,
                       "'%s' is not of the form COMPARTMENT=INNER or COMPARTMENT=INNER:OUTER", text);
    *HX_APPEND(options->membranes, options->membrane_count) = (hx_membrane_option){
        text, copy_part(text, (size_t)(sign - text)), copy_part(sign + 1, strcspn(sign + 1, ":")),
        colon ? hx_copy_text(colon + 1) : NULL};
    return true;
}

bool hx_shape_options_set_pixel(hx_shape_options *options, const char *text, hx_error *error)
{
    double *sides = options->pixel.at;
    options->pixel = (hx_vector){{0}};
    int count = read_sides(text, sides, error);
    if (count == 1)
        sides[1] = sides[2] = sides[0];
    return count > 0;
}

void hx_shape_options_free(hx_shape_options *options)
{
    for (int n = 0; n < options->shape_count; n++) {
        free(options->shapes[n].compartment);
        free(options->shapes[n].path);
    }
    for (int n = 0; n < options->membrane_count; n++) {
        free(options->membranes[n].compartment);
        free(options->membranes[n].inner);
        free(options->membranes[n].outer);
    }
    free(options->shapes);
    free(options->membranes);
    *options = (hx_shape_options){0};
}
