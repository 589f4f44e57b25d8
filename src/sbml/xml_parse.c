/* Bytes as people save them, to a libxml2 tree. */
#include "sbml/xml.h"

#include "base/input.h"
#include "base/memory.h"

#include <errno.h>
#include <iconv.h>
#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <libxml/parserInternals.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_ENCODING = 40, MOST_ATTRIBUTES = 1000 };

/* The encoding that a byte-order mark or a wide first character shows, or NULL. */
static const char *evident_encoding(const char *bytes, size_t length)
{
    if (length < 4)
        return NULL;
    if (memcmp(bytes, "\xff\xfe\0\0", 4) == 0 || (bytes[0] && memcmp(bytes + 1, "\0\0\0", 3) == 0))
        return "UTF-32LE";
    if (memcmp(bytes, "\0\0\xfe\xff", 4) == 0 || (bytes[3] && memcmp(bytes, "\0\0\0", 3) == 0))
        return "UTF-32BE";
    if (memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]))
        return "UTF-16LE";
    if (memcmp(bytes, "\xfe\xff", 2) == 0 || (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]))
        return "UTF-16BE";
    return NULL;
}

/* Moves past byte-order marks and white space, and returns how many lines that was. */
static int skip_lead(hx_cursor *text)
{
    int lines = 0;
    for (;;) {
        if (text->left >= 3 && memcmp(text->bytes, "\xef\xbb\xbf", 3) == 0)
            hx_cursor_take(text, 3);
        else if (text->left > 0 && *text->bytes && strchr(" \t\r\n", *text->bytes))
            lines += *hx_cursor_take(text, 1) == '\n';
        else
            return lines;
    }
}

/* The length of the XML declaration that starts the text, or 0. */
static size_t declaration_length(hx_cursor text)
{
    if (text.left < 6 || memcmp(text.bytes, "<?xml", 5) != 0 || !strchr(" \t\r\n", text.bytes[5]))
        return 0;
    const char *end = memmem(text.bytes, text.left, "?>", 2);
    return end ? (size_t)(end - text.bytes) + 2 : 0;
}

/* Leaves `name` alone if the text declares no encoding. */
static void declared_encoding(hx_cursor text, char name[static LONGEST_ENCODING + 1])
{
    skip_lead(&text);
    char declaration[200] = "";
    size_t length = declaration_length(text);
    if (length > 0)
        memcpy(declaration, text.bytes, length < sizeof declaration ? length : sizeof declaration - 1);
    const char *attribute = strstr(declaration, "encoding");
    if (attribute)
        sscanf(attribute, "encoding = %*1[\"']%40[A-Za-z0-9._-]", name);
}

/* Adds UTF-8 to `text`, up to the first byte that is not valid. */
static bool convert(iconv_t converter, hx_cursor *source, hx_buffer *text)
{
    enum { CHUNK = 1 << 16 };
    while (source->left > 0) {
        char *from = (char *)source->bytes, *to = hx_buffer_reserve(text, CHUNK);
        size_t room = CHUNK;
        bool valid = iconv(converter, &from, &source->left, &to, &room) != (size_t)-1 || errno == E2BIG;
        source->bytes = from;
        text->length += CHUNK - room;
        if (!valid)
            return false;
    }
    return true;
}

/* Editors change a file's encoding and leave its declaration, and people paste text from elsewhere, so
 * a byte that does not belong is taken as Western European. */
static bool convert_with_strays(iconv_t converter, hx_cursor *source, hx_buffer *text)
{
    enum { MOST_STRAYS = 1000000 };
    iconv_t western = iconv_open("UTF-8", "WINDOWS-1252");
    if ((intptr_t)western == -1)
        return convert(converter, source, text);
    for (int strays = 0; !convert(converter, source, text) && strays < MOST_STRAYS; strays++) {
        hx_cursor stray = {.bytes = hx_cursor_take(source, 1), .left = 1};
        if (!convert(western, &stray, text))
            hx_buffer_print(text, "\xef\xbf\xbd");
    }
    iconv_close(western);
    return source->left == 0;
}

static bool decode(hx_cursor source, hx_buffer *text, hx_error *error)
{
    char declared[LONGEST_ENCODING + 1] = "UTF-8";
    const char *wide = evident_encoding(source.bytes, source.left), *encoding = wide;
    if (!wide) {
        declared_encoding(source, declared);
        bool marked = source.left >= 3 && memcmp(source.bytes, "\xef\xbb\xbf", 3) == 0;
        if (marked || strncasecmp(declared, "UTF", 3) == 0 || strcasestr(declared, "ASCII"))
            encoding = "UTF-8";
        else
            encoding = declared;
    }
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return hx_fail(error, HX_INVALID, "the encoding '%s' is unknown; save the file as UTF-8", encoding);
    bool done = wide ? convert(converter, &source, text) : convert_with_strays(converter, &source, text);
    iconv_close(converter);
    return done || hx_fail(error, HX_INVALID,
                           "the file is cut short or is not %s text; save it again as UTF-8", encoding);
}

typedef struct {
    hx_error *error;
    bool failed;
    int skipped_lines, depth;
    long nodes;
} parse_state;

static int present_line(xmlParserCtxt *parser)
{
    return xmlSAX2GetLineNumber(parser) + ((parse_state *)parser->_private)->skipped_lines;
}

static void refuse(xmlParserCtxt *parser, const char *cause, int limit)
{
    parse_state *state = parser->_private;
    if (!state->failed && limit)
        hx_error_set(state->error, HX_REFUSED, "line %d: %s exceeds the limit of %d", present_line(parser),
                     cause, limit);
    else if (!state->failed)
        hx_error_set(state->error, HX_REFUSED, "line %d: %s", present_line(parser), cause);
    state->failed = true;
    xmlStopParser(parser);
}

static void start_element(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                          int namespace_count, const xmlChar **namespaces, int attribute_count, int defaulted,
                          const xmlChar **attributes)
{
    xmlParserCtxt *parser = context;
    parse_state *state = parser->_private;
    state->nodes += 1 + attribute_count + namespace_count;
    if (state->depth++ >= HX_XML_MOST_DEPTH) {
        refuse(parser, "the nesting of XML elements", HX_XML_MOST_DEPTH);
    } else if (state->nodes > HX_XML_MOST_NODES) {
        refuse(parser, "the number of XML elements and attributes", HX_XML_MOST_NODES);
    } else {
        xmlSAX2StartElementNs(parser, name, prefix, uri, namespace_count, namespaces, attribute_count,
                              defaulted, attributes);
        /* libxml2's own line field stops at 65535. */
        if (parser->node)
            parser->node->_private =
                (void *)(intptr_t)present_line(parser); /* NOLINT(performance-no-int-to-ptr) */
    }
}

static void end_element(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    xmlParserCtxt *parser = context;
    ((parse_state *)parser->_private)->depth--;
    xmlSAX2EndElementNs(parser, name, prefix, uri);
}

static void declare_entity(void *context, const xmlChar *name, int type, const xmlChar *public_id,
                           const xmlChar *system_id, xmlChar *content)
{
    (void)name, (void)type, (void)public_id, (void)system_id, (void)content;
    refuse(context, "XML entity declarations are not read; write their text in place", 0);
}

/* Only the first fatal error is the cause. An undefined entity is fatal too, even where an external
 * DTD, which is never loaded, might define it. */
static void note_error(void *context, xmlError *problem)
{
    xmlParserCtxt *parser = context;
    parse_state *state = parser->_private;
    if (state->failed || (problem->level != XML_ERR_FATAL && problem->code != XML_WAR_UNDECLARED_ENTITY))
        return;
    state->failed = true;
    const char *message = problem->message ? problem->message : "";
    int line = problem->line + state->skipped_lines;
    bool at_end = parser->input && parser->input->cur &&
                  !memchr(parser->input->cur, '>', (size_t)(parser->input->end - parser->input->cur));
    if (at_end && problem->code != XML_ERR_DOCUMENT_END && problem->code != XML_ERR_TAG_NAME_MISMATCH)
        hx_error_set(
            state->error, HX_INVALID,
            "line %d: the file ends in the middle of its XML, so it is cut short; copy or download it again",
            line);
    else
        hx_error_set(state->error, HX_INVALID, "line %d: the XML is not well-formed: %.*s", line,
                     (int)strcspn(message, "\n"), message);
}

static xmlDoc *parse(hx_cursor text, int skipped_lines, hx_error *error)
{
    xmlInitParser();
    xmlParserCtxt *parser = xmlNewParserCtxt();
    if (!parser) {
        hx_error_set(error, HX_FAILED, "cannot start the XML parser");
        return NULL;
    }
    parse_state state = {.error = error, .skipped_lines = skipped_lines};
    parser->_private = &state;
    parser->sax->startElementNs = start_element;
    parser->sax->endElementNs = end_element;
    parser->sax->entityDecl = declare_entity;
    parser->sax->attributeDecl = NULL;
    parser->sax->serror = (xmlStructuredErrorFunc)note_error;
    /* HUGE admits the text of a large image; the limits that it lifts are replaced by those above. */
    int options = XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC;
    xmlDoc *document = xmlCtxtReadMemory(parser, text.bytes, (int)text.left, NULL, NULL, options);
    xmlFreeParserCtxt(parser);
    if (!state.failed && xmlDocGetRootElement(document))
        return document;
    if (!state.failed)
        hx_error_set(error, HX_INVALID, "the XML is not well-formed");
    xmlFreeDoc(document);
    return NULL;
}

static bool is_web_page(hx_cursor text)
{
    char start[1024] = "";
    memcpy(start, text.bytes, text.left < sizeof start ? text.left : sizeof start - 1);
    const char *tag = start;
    while ((tag = strchr(tag, '<')) && (tag[1] == '?' || strncmp(tag, "<!--", 4) == 0))
        tag++;
    return tag && (strncasecmp(tag, "<!doctype html", 14) == 0 || strncasecmp(tag, "<html", 5) == 0);
}

/* libxml2 takes time quadratic in the attributes of one tag, before any callback can stop it. */
static bool has_crowded_tag(hx_cursor text)
{
    int attributes = 0;
    bool in_tag = false;
    char quote = '\0';
    for (const char *at = text.bytes; at < text.bytes + text.left && attributes <= MOST_ATTRIBUTES; at++) {
        if (*at == '<') {
            in_tag = at + 1 < text.bytes + text.left && at[1] != '!' && at[1] != '?';
            attributes = 0;
            quote = '\0';
        } else if (quote) {
            if (*at == quote)
                quote = '\0';
        } else if (in_tag && (*at == '"' || *at == '\'')) {
            quote = *at;
            attributes++;
        } else if (*at == '>') {
            in_tag = false;
        }
    }
    return attributes > MOST_ATTRIBUTES;
}

static bool looks_like_xml(hx_cursor text, hx_error *error)
{
    if (text.left == 0)
        return hx_fail(error, HX_INVALID, "the file is empty");
    if (is_web_page(text))
        return hx_fail(
            error, HX_INVALID,
            "this is a web page (HTML), not a model; download the model file itself, not the page that "
            "shows it");
    if (*text.bytes != '<')
        return hx_fail(
            error, HX_INVALID,
            "this is not XML, so it is not SBML or SED-ML; export the model as SBML, and compress it "
            "with gzip or not at all");
    if (has_crowded_tag(text))
        return hx_fail(error, HX_REFUSED, "the attributes of an XML element exceed the limit of %d",
                       MOST_ATTRIBUTES);
    return true;
}

xmlDoc *hx_xml_parse(const char *bytes, size_t length, hx_error *error)
{
    if (length > HX_MOST_INPUT_BYTES) {
        hx_error_set(error, HX_REFUSED, "the XML exceeds the limit of %d MiB", HX_MOST_INPUT_BYTES >> 20);
        return NULL;
    }
    hx_buffer decoded = {0};
    xmlDoc *document = NULL;
    if (decode((hx_cursor){.bytes = bytes, .left = length}, &decoded, error)) {
        hx_cursor text = {.bytes = decoded.bytes, .left = decoded.length};
        int skipped_lines = skip_lead(&text);
        /* The declaration has served, and may name an encoding that no longer holds. */
        for (size_t left = declaration_length(text); left > 0; left--)
            skipped_lines += *hx_cursor_take(&text, 1) == '\n';
        skipped_lines += skip_lead(&text);
        if (looks_like_xml(text, error))
            document = parse(text, skipped_lines, error);
    }
    hx_buffer_free(&decoded);
    return document;
}
