/* Wavefront OBJ. Only vertices and faces are read; all objects and groups together are one surface. */
#include "shape/files/formats.h"

#include "base/memory.h"
#include "shape/files/scanner.h"

#include <stdlib.h>
#include <string.h>

/* The next word of a statement, which a backslash continues on the next line and a comment ends. */
static hx_word next_word(hx_scanner *scanner)
{
    hx_word word = hx_scanner_word(scanner);
    while (hx_word_is(word, "\\") && hx_scanner_next_line(scanner))
        word = hx_scanner_word(scanner);
    return word.length && *word.text == '#' ? (hx_word){word.text, 0} : word;
}

/* A corner is VERTEX/TEXTURE/NORMAL. Vertices count from 1, or back from the latest if negative. */
static bool read_corner(hx_word word, int vertex_count, int *corner, hx_error *error)
{
    const char *slash = memchr(word.text, '/', word.length);
    word.length = slash ? (size_t)(slash - word.text) : word.length;
    double number;
    if (!hx_word_number(word, &number, error))
        return false;
    if (number == 0 || number != floor(number) || fabs(number) > vertex_count)
        return hx_fail(error, HX_INVALID, "a face names vertex %g, but %d come before it, counted from 1",
                       number, vertex_count);
    *corner = number > 0 ? (int)number - 1 : vertex_count + (int)number;
    return true;
}

static bool read_face(hx_scanner *scanner, hx_polyhedron *polyhedron, hx_error *error)
{
    int *corners = NULL, count = 0;
    bool fine = true;
    for (hx_word word; fine && (word = next_word(scanner)).length;)
        fine = read_corner(word, polyhedron->vertex_count, HX_APPEND(corners, count), error);
    fine = fine && hx_polyhedron_add_face(polyhedron, corners, count, error);
    free(corners);
    return fine;
}

static bool read_statement(hx_scanner *scanner, hx_polyhedron *polyhedron, hx_error *error)
{
    hx_word keyword = hx_scanner_word(scanner);
    hx_vector position;
    if (hx_word_is(keyword, "v"))
        return hx_scanner_position(scanner, &position, error) &&
               hx_polyhedron_add_vertex(polyhedron, position, error);
    if (hx_word_is(keyword, "surf"))
        return hx_fail(error, HX_REFUSED, "free-form surfaces are not supported; export polygons");
    return !hx_word_is(keyword, "f") || read_face(scanner, polyhedron, error);
}

bool hx_obj_read(const hx_buffer *content, hx_polyhedron *polyhedron, hx_error *error)
{
    hx_scanner scanner = hx_scanner_over(content);
    do {
        if (!read_statement(&scanner, polyhedron, error))
            return hx_scanner_blame(&scanner, error);
    } while (hx_scanner_next_line(&scanner));
    return true;
}
