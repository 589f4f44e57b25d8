/* PLY, as text or binary of either byte order. A header lists elements and their properties; those other than
 * the positions of vertices and the corners of faces are passed over. */
#include "shape/files/formats.h"

#include "base/memory.h"
#include "shape/files/scanner.h"

#include <stdlib.h>
#include <string.h>

typedef enum { SIGNED, UNSIGNED, REAL } number_kind;

typedef struct {
    const char *name, *other_name;
    int bytes;
    number_kind kind;
} number_type;

static const number_type types[] = {{"char", "int8", 1, SIGNED},   {"uchar", "uint8", 1, UNSIGNED},
                                    {"short", "int16", 2, SIGNED}, {"ushort", "uint16", 2, UNSIGNED},
                                    {"int", "int32", 4, SIGNED},   {"uint", "uint32", 4, UNSIGNED},
                                    {"float", "float32", 4, REAL}, {"double", "float64", 8, REAL}};

typedef enum { X, Y, Z, CORNERS, UNUSED } meaning;

typedef struct {
    const number_type *type, *count_type; /* the second is NULL unless it is a list */
    meaning meaning;
} property;

typedef struct {
    bool is_vertex, is_face;
    double count;
    property *properties;
    int property_count;
} element;

typedef struct {
    hx_scanner scanner;
    bool text, big_endian;
    element *elements;
    int element_count;
    hx_polyhedron *polyhedron;
    hx_error *error;
} reader;

static const number_type *type_named(hx_word word)
{
    for (size_t n = 0; n < HX_LENGTH(types); n++)
        if (hx_word_is(word, types[n].name) || hx_word_is(word, types[n].other_name))
            return &types[n];
    return NULL;
}

static bool declare_property(reader *self)
{
    hx_word word = hx_scanner_word(&self->scanner);
    bool list = hx_word_is(word, "list");
    property added = {.count_type = list ? type_named(hx_scanner_word(&self->scanner)) : NULL,
                      .meaning = UNUSED};
    added.type = type_named(list ? hx_scanner_word(&self->scanner) : word);
    if (!self->elements || !added.type || (list && !added.count_type))
        return hx_fail(self->error, HX_INVALID, "the property has an unknown type, or no element");
    element *owner = &self->elements[self->element_count - 1];
    hx_word name = hx_scanner_word(&self->scanner);
    if (owner->is_vertex && !list)
        added.meaning = hx_word_is(name, "x")   ? X
                        : hx_word_is(name, "y") ? Y
                        : hx_word_is(name, "z") ? Z
                                                : UNUSED;
    if (owner->is_face && list && (hx_word_is(name, "vertex_indices") || hx_word_is(name, "vertex_index")))
        added.meaning = CORNERS;
    *HX_APPEND(owner->properties, owner->property_count) = added;
    return true;
}

static bool declare_element(reader *self)
{
    hx_word name = hx_scanner_word(&self->scanner);
    element *added = HX_APPEND(self->elements, self->element_count);
    added->is_vertex = hx_word_is(name, "vertex");
    added->is_face = hx_word_is(name, "face");
    return hx_word_number(hx_scanner_word(&self->scanner), &added->count, self->error) &&
           (added->count >= 0 || hx_fail(self->error, HX_INVALID, "the count must not be negative")) &&
           hx_polyhedron_check_counts(added->is_vertex ? added->count : 0, added->is_face ? added->count : 0,
                                      self->error);
}

static bool declare_format(reader *self)
{
    hx_word format = hx_scanner_word(&self->scanner);
    self->text = hx_word_is(format, "ascii");
    self->big_endian = hx_word_is(format, "binary_big_endian");
    return self->text || self->big_endian || hx_word_is(format, "binary_little_endian") ||
           hx_fail(self->error, HX_INVALID, "the format is neither ascii nor binary");
}

static bool read_header(reader *self)
{
    if (!hx_word_is(hx_scanner_word(&self->scanner), "ply"))
        return hx_fail(self->error, HX_INVALID, "it is no PLY file, which starts with 'ply'");
    while (hx_scanner_next_line(&self->scanner)) {
        hx_word keyword = hx_scanner_word(&self->scanner);
        if (hx_word_is(keyword, "end_header")) {
            hx_scanner_next_line(&self->scanner);
            return true;
        }
        if ((hx_word_is(keyword, "format") && !declare_format(self)) ||
            (hx_word_is(keyword, "element") && !declare_element(self)) ||
            (hx_word_is(keyword, "property") && !declare_property(self)))
            return false;
    }
    return hx_fail(self->error, HX_INVALID, "the header has no end_header");
}

static double decode(uint64_t bits, const number_type *type)
{
    uint64_t sign = (uint64_t)1 << (8 * type->bytes - 1);
    if (type->kind != REAL)
        return (double)bits - (type->kind == SIGNED && bits & sign ? 2.0 * (double)sign : 0);
    float single;
    double number;
    memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
    memcpy(&number, &bits, sizeof number);
    return type->bytes == sizeof single ? single : number;
}

static bool read_number(reader *self, const number_type *type, double *number)
{
    hx_scanner *scanner = &self->scanner;
    if (self->text)
        return hx_word_number(hx_scanner_any_word(scanner), number, self->error);
    if (scanner->end - scanner->at < type->bytes)
        return hx_fail(self->error, HX_INVALID, "the file is cut short");
    uint64_t bits = 0;
    for (int n = 0; n < type->bytes; n++)
        bits = bits << 8 | (unsigned char)scanner->at[self->big_endian ? n : type->bytes - 1 - n];
    scanner->at += type->bytes;
    *number = decode(bits, type);
    return true;
}

static bool as_corner(reader *self, double number, int *corner)
{
    int count = self->polyhedron->vertex_count;
    if (!(number >= 0 && number < count) || number != floor(number))
        return hx_fail(self->error, HX_INVALID,
                       "a face names vertex %g, but %d come before it, counted from 0", number, count);
    *corner = (int)number;
    return true;
}

static bool read_list(reader *self, const property *list)
{
    double length, number;
    int *corners = NULL, count = 0;
    bool fine = read_number(self, list->count_type, &length);
    for (long n = 0; fine && (double)n < length; n++)
        fine = read_number(self, list->type, &number) &&
               (list->meaning != CORNERS || as_corner(self, number, HX_APPEND(corners, count)));
    fine = fine && (list->meaning != CORNERS ||
                    hx_polyhedron_add_face(self->polyhedron, corners, count, self->error));
    free(corners);
    return fine;
}

static bool read_item(reader *self, const element *kind)
{
    double values[UNUSED + 1] = {NAN, NAN, NAN};
    for (const property *one = kind->properties; one < kind->properties + kind->property_count; one++)
        if (!(one->count_type ? read_list(self, one) : read_number(self, one->type, &values[one->meaning])))
            return false;
    return !kind->is_vertex ||
           hx_polyhedron_add_vertex(self->polyhedron, (hx_vector){{values[X], values[Y], values[Z]}},
                                    self->error);
}

static bool read_body(reader *self)
{
    for (int e = 0; e < self->element_count; e++)
        for (long n = 0; (double)n < self->elements[e].count && self->elements[e].property_count > 0; n++)
            if (!read_item(self, &self->elements[e]))
                return self->text && hx_scanner_blame(&self->scanner, self->error);
    return true;
}

bool hx_ply_read(const hx_buffer *content, hx_polyhedron *polyhedron, hx_error *error)
{
    reader self = {hx_scanner_over(content), .text = true, .polyhedron = polyhedron, .error = error};
    bool fine = (read_header(&self) || hx_scanner_blame(&self.scanner, error)) && read_body(&self);
    for (int n = 0; n < self.element_count; n++)
        free(self.elements[n].properties);
    free(self.elements);
    return fine;
}
