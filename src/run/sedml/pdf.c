#include "run/sedml/pdf.h"

#include <libxml/parser.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* ---- Attributes ---- */

static const char *own(const xmlNode *element, const char *name)
{
    const xmlAttr *attribute = xmlHasProp(element, BAD_CAST name);
    return attribute && attribute->children ? (const char *)attribute->children->content : NULL;
}

static const char *inherited(const xmlNode *element, const char *name, const char *otherwise)
{
    for (; element && element->type == XML_ELEMENT_NODE; element = element->parent)
        if (own(element, name))
            return own(element, name);
    return otherwise;
}

static double number(const xmlNode *element, const char *name)
{
    return own(element, name) ? strtod(own(element, name), NULL) : 0;
}

static bool is(const xmlNode *element, const char *name)
{
    return xmlStrEqual(element->name, BAD_CAST name);
}

/* Sets the colour for `fill` or `stroke`, unless that is "none". Opacity becomes a blend with the white page.
 */
static bool set_paint(const xmlNode *element, bool strokes, hx_buffer *page)
{
    const char *colour = inherited(element, strokes ? "stroke" : "fill", "none");
    if (strlen(colour) != strlen("#rrggbb"))
        return false;
    unsigned long bits = strtoul(colour + 1, NULL, 16);
    double opacity = strtod(inherited(element, strokes ? "stroke-opacity" : "fill-opacity", "1"), NULL);
    for (int shift = 16; shift >= 0; shift -= 8)
        hx_buffer_print(page, "%.3f ", 1 - opacity * (1 - (double)(bits >> shift & 255) / 255));
    hx_buffer_print(page, strokes ? "RG " : "rg ");
    return true;
}

/* ---- Shapes ---- */

static void trace_path(const char *steps, hx_buffer *page)
{
    double x = 0, y = 0;
    for (char *rest; *steps; steps = rest) {
        char command = *steps;
        double first = strtod(steps + 1, &rest);
        if (command == 'M' || command == 'L') {
            x = first;
            y = strtod(rest, &rest);
        }
        x = command == 'H' ? first : command == 'h' ? x + first : x;
        y = command == 'V' ? first : command == 'v' ? y + first : y;
        hx_buffer_print(page, "%.1f %.1f %c\n", x, y, command == 'M' ? 'm' : 'l');
    }
}

static void draw_path(const xmlNode *path, hx_buffer *page)
{
    const char *dashes = inherited(path, "stroke-dasharray", "none");
    bool strokes = set_paint(path, true, page), round = inherited(path, "stroke-linecap", NULL) != NULL;
    if (!own(path, "d") || !*own(path, "d") || (!strokes && !set_paint(path, false, page)))
        return;
    hx_buffer_print(page, "%s w %d J %d j [%s] 0 d\n", inherited(path, "stroke-width", "1"), round, round,
                    strcmp(dashes, "none") == 0 ? "" : dashes);
    trace_path(own(path, "d"), page);
    hx_buffer_print(page, strokes ? "S\n" : "f\n");
}

static void trace_rectangle(const xmlNode *rectangle, hx_buffer *page)
{
    hx_buffer_print(page, "%.1f %.1f %.1f %.1f re ", number(rectangle, "x"), number(rectangle, "y"),
                    number(rectangle, "width"), number(rectangle, "height"));
}

/* ---- Text ---- */

typedef struct {
    int code;
    bool greek, raised;
} glyph;

/* Every reader has the fonts Helvetica, for Latin-1, and Symbol, for Greek. */
static glyph glyph_of(int character)
{
    enum {
        ELLIPSIS = 0x2026,
        CAPITAL_ALPHA = 0x391,
        ALPHA = 0x3b1,
        RAISED_ZERO = 0x2070,
        RAISED_MINUS = 0x207b
    };
    static const char greek[] = "abgdezhqiklmnxoprVstufcyw";
    const int letters = sizeof greek - 1;
    if (character >= ALPHA && character < ALPHA + letters)
        return (glyph){greek[character - ALPHA], .greek = true};
    if (character >= CAPITAL_ALPHA && character < CAPITAL_ALPHA + letters)
        return (glyph){greek[character - CAPITAL_ALPHA] & ~('a' ^ 'A'), .greek = true};
    if (character == 0xb9 || character == 0xb2 || character == 0xb3)
        return (glyph){character == 0xb9 ? '1' : '0' + character - 0xb0, .raised = true};
    if ((character >= RAISED_ZERO && character <= RAISED_ZERO + 9) || character == RAISED_MINUS)
        return (glyph){character == RAISED_MINUS ? '-' : '0' + character - RAISED_ZERO, .raised = true};
    return (glyph){.code = character == ELLIPSIS ? 0x85 : character < 256 ? character : '?'};
}

/* In units of the font's size: right for numbers, and near enough to centre a label. */
static double glyph_width(glyph letter)
{
    bool narrow = letter.code < 128 && strchr(" .,:;()[]/-fijlrtI", letter.code),
         capital = letter.code >= 'A' && letter.code <= 'Z';
    return narrow ? 0.28 : capital ? 0.7 : 0.556;
}

/* Returns the width. */
static double spell(const xmlNode *element, hx_buffer *letters)
{
    const char *font = own(element, "font-weight") ? "Bold" : "Plain";
    double size = strtod(inherited(element, "font-size", "13"), NULL), width = 0;
    xmlChar *text = xmlNodeGetContent(element);
    int length = 0;
    for (const xmlChar *at = text; at && *at; at += length) {
        length = 4;
        int character = xmlGetUTF8Char(at, &length);
        if (character < 0)
            break;
        glyph letter = glyph_of(character);
        double height = letter.raised ? 0.7 * size : size;
        hx_buffer_print(letters, "/%s %.1f Tf %.1f Ts <%02x> Tj\n", letter.greek ? "Greek" : font, height,
                        letter.raised ? 0.35 * size : 0, letter.code);
        width += height * glyph_width(letter);
    }
    xmlFree(text);
    return width;
}

static void draw_text(const xmlNode *element, hx_buffer *page)
{
    const char *anchor = inherited(element, "text-anchor", "start");
    hx_buffer letters = {0};
    double width = spell(element, &letters), before = strcmp(anchor, "end") == 0      ? width
                                                      : strcmp(anchor, "middle") == 0 ? width / 2
                                                                                      : 0;
    if (letters.length && set_paint(element, false, page))
        hx_buffer_print(page, "BT 1 0 0 -1 %.1f %.1f Tm\n%sET\n", number(element, "x") - before,
                        number(element, "y"), letters.bytes);
    hx_buffer_free(&letters);
}

/* ---- The page ---- */

/* A chart shifts groups and turns its y label. The clip of a group stands just before it. */
static void enter(xmlNode *element, hx_buffer *page)
{
    const char *transform = own(element, "transform");
    hx_buffer_print(page, "q ");
    if (transform && *transform == 'r') {
        hx_buffer_print(page, "0 -1 1 0 0 0 cm ");
    } else if (transform) {
        char *rest;
        double x = strtod(transform + strlen("translate("), &rest);
        hx_buffer_print(page, "1 0 0 1 %.1f %.1f cm ", x, strtod(rest, NULL));
    }
    if (own(element, "clip-path")) {
        trace_rectangle(xmlFirstElementChild(xmlPreviousElementSibling(element)), page);
        hx_buffer_print(page, "W n ");
    }
}

static void draw_children(xmlNode *parent, hx_buffer *page)
{
    for (xmlNode *element = xmlFirstElementChild(parent); element; element = xmlNextElementSibling(element)) {
        enter(element, page);
        if (is(element, "g")) {
            draw_children(element, page);
        } else if (is(element, "path")) {
            draw_path(element, page);
        } else if (is(element, "text")) {
            draw_text(element, page);
        } else if (is(element, "rect") && set_paint(element, false, page)) {
            trace_rectangle(element, page);
            hx_buffer_print(page, "f ");
        }
        hx_buffer_print(page, "Q\n");
    }
}

static void write_file(const hx_buffer *page, double width, double height, hx_buffer *pdf)
{
    enum { OBJECTS = 4 };
    hx_buffer objects[OBJECTS] = {0};
    hx_buffer_print(&objects[0], "<</Type/Catalog/Pages 2 0 R>>");
    hx_buffer_print(&objects[1], "<</Type/Pages/Kids[3 0 R]/Count 1>>");
    hx_buffer_print(&objects[2],
                    "<</Type/Page/Parent 2 0 R/MediaBox[0 0 %.0f %.0f]/Contents 4 0 R/Resources<</Font<<\n"
                    "/Plain<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>\n"
                    "/Bold<</Type/Font/Subtype/Type1/BaseFont/Helvetica-Bold/Encoding/WinAnsiEncoding>>\n"
                    "/Greek<</Type/Font/Subtype/Type1/BaseFont/Symbol>> >> >> >>",
                    width, height);
    hx_buffer_print(&objects[3], "<</Length %zu>>\nstream\n%s\nendstream", page->length, page->bytes);
    size_t start = pdf->length, offsets[OBJECTS];
    hx_buffer_print(pdf, "%%PDF-1.4\n");
    for (int n = 0; n < OBJECTS; n++) {
        offsets[n] = pdf->length - start;
        hx_buffer_print(pdf, "%d 0 obj\n%s\nendobj\n", n + 1, objects[n].bytes);
        hx_buffer_free(&objects[n]);
    }
    size_t table = pdf->length - start;
    hx_buffer_print(pdf, "xref\n0 %d\n0000000000 65535 f \n", OBJECTS + 1);
    for (int n = 0; n < OBJECTS; n++)
        hx_buffer_print(pdf, "%010zu 00000 n \n", offsets[n]);
    hx_buffer_print(pdf, "trailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%zu\n%%%%EOF\n", OBJECTS + 1, table);
}

bool hx_pdf_from_chart(const hx_buffer *svg, hx_buffer *pdf, hx_error *error)
{
    int options = XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_NOERROR | XML_PARSE_NOWARNING;
    xmlDoc *chart =
        svg->length <= INT_MAX ? xmlReadMemory(svg->bytes, (int)svg->length, NULL, NULL, options) : NULL;
    if (!chart)
        return hx_fail(error, HX_FAILED, "the chart is too large for a PDF");
    xmlNode *root = xmlDocGetRootElement(chart);
    hx_buffer page = {0};
    /* In SVG, y points down. */
    hx_buffer_print(&page, "1 0 0 -1 0 %.0f cm\n", number(root, "height"));
    draw_children(root, &page);
    write_file(&page, number(root, "width"), number(root, "height"), pdf);
    hx_buffer_free(&page);
    xmlFreeDoc(chart);
    return true;
}
