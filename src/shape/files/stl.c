/* STL, as text or binary. Normals are not read, since the inside follows from the surface alone. */
#include "shape/files/formats.h"

#include "base/memory.h"
#include "shape/files/scanner.h"

#include <stdlib.h>
#include <string.h>

enum { TITLE_BYTES = 80, HEAD_BYTES = 84, NORMAL_BYTES = 12, ATTRIBUTE_BYTES = 2, FACET_BYTES = 50 };

static double take_float(hx_cursor *cursor)
{
    uint32_t bits = hx_cursor_u32(cursor);
    float number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

static bool read_binary(const hx_buffer *content, hx_polyhedron *polyhedron, hx_error *error)
{
    hx_cursor cursor = {content->bytes, content->length, false};
    hx_cursor_take(&cursor, TITLE_BYTES);
    uint32_t count = hx_cursor_u32(&cursor);
    if (cursor.overrun)
        return hx_fail(error, HX_INVALID, "it is too short for an STL file");
    if (!hx_polyhedron_check_counts(0, count, error)) {
        hx_error_prefix(error, "read as binary STL, it announces %u triangles", count);
        return false;
    }
    if (cursor.left / FACET_BYTES < count)
        return hx_fail(error, HX_INVALID, "it is cut short: it announces %u triangles, and holds %zu", count,
                       cursor.left / FACET_BYTES);
    for (int n = 0; n < (int)count; n++) {
        hx_cursor_take(&cursor, NORMAL_BYTES);
        for (int corner = 0; corner < 3; corner++) {
            hx_vector position;
            for (int axis = 0; axis < 3; axis++)
                position.at[axis] = take_float(&cursor);
            if (!hx_polyhedron_add_vertex(polyhedron, position, error))
                return false;
        }
        hx_cursor_take(&cursor, ATTRIBUTE_BYTES);
        *HX_APPEND(polyhedron->facets, polyhedron->facet_count) = (hx_facet){{3 * n, 3 * n + 1, 3 * n + 2}};
    }
    return true;
}

static bool close_loop(hx_polyhedron *polyhedron, int first, hx_error *error)
{
    int count = polyhedron->vertex_count - first, *corners = hx_allocate((size_t)count, sizeof *corners);
    for (int n = 0; n < count; n++)
        corners[n] = first + n;
    bool fine = hx_polyhedron_add_face(polyhedron, corners, count, error);
    free(corners);
    return fine;
}

static bool read_text(hx_scanner *scanner, hx_polyhedron *polyhedron, hx_error *error)
{
    int first = 0; /* of the vertices of the loop that is open */
    for (hx_word word; (word = hx_scanner_any_word(scanner)).length;) {
        hx_vector position;
        if (hx_word_is(word, "vertex")) {
            if (!hx_scanner_position(scanner, &position, error) ||
                !hx_polyhedron_add_vertex(polyhedron, position, error))
                return false;
        } else if (hx_word_is(word, "endloop")) {
            if (!close_loop(polyhedron, first, error))
                return false;
            first = polyhedron->vertex_count;
        } else if (hx_word_is(word, "solid") || hx_word_is(word, "endsolid")) {
            hx_scanner_next_line(scanner); /* the rest is a name */
        }
    }
    return first == polyhedron->vertex_count ||
           hx_fail(error, HX_INVALID, "the file is cut short within a facet");
}

/* The title of a binary file may start with "solid" too, but its count then has a zero byte. */
bool hx_stl_read(const hx_buffer *content, hx_polyhedron *polyhedron, hx_error *error)
{
    hx_scanner scanner = hx_scanner_over(content), ahead = scanner;
    bool text = hx_word_is(hx_scanner_any_word(&ahead), "solid") &&
                !memchr(content->bytes, 0, content->length < HEAD_BYTES ? content->length : HEAD_BYTES);
    if (!text)
        return read_binary(content, polyhedron, error);
    return read_text(&scanner, polyhedron, error) || hx_scanner_blame(&scanner, error);
}
