#include "sbml/excerpt.h"

#include "base/memory.h"

#include <libxml/hash.h>
#include <string.h>

/* libSBML recurses once for each operand of a sum and for each operator of a Level 1 formula. */
enum { MOST_OPERANDS = 1000, LONGEST_FORMULA = 10000 };

/* It also keeps about a kilobyte for each element, and for each fault that it finds. */
enum { MOST_NODES = 300000 };

typedef struct {
    hx_buffer *text;
    const char *core; /* the namespace that the user's root has */
    bool whole, lacks_fast;
    int line, nodes;
    xmlHashTable *shapes; /* of the list items written so far */
    hx_error *error;
} excerpt;

static void add(excerpt *out, const char *text)
{
    hx_buffer_add(out->text, text, strlen(text));
}

static void add_escaped(excerpt *out, const char *text)
{
    for (;;) {
        size_t plain = strcspn(text, "<>&\"\n\r");
        hx_buffer_add(out->text, text, plain);
        if (!text[plain])
            return;
        hx_buffer_print(out->text, "&#%d;", text[plain]);
        text += plain + 1;
    }
}

/* The prefix that something in this namespace is written with, or NULL if it is left out. */
static const char *prefix_for(const excerpt *out, const char *uri)
{
    if (!*uri || strcmp(uri, out->core) == 0 || strcmp(uri, HX_MATHML_URI) == 0)
        return "";
    return out->whole && strcmp(uri, HX_COMP_URI) == 0 ? "comp:" : NULL;
}

/* Level 3 Version 2 dropped `fast`, but writers still say that it is false. */
static bool is_idle(const excerpt *out, const char *name, const char *value)
{
    return strcmp(name, "sboTerm") == 0 || (!out->whole && strcmp(name, "metaid") == 0) ||
           (out->lacks_fast && strcmp(name, "fast") == 0 && strcmp(value, "false") == 0);
}

/* libSBML's own message on a malformed number does not quote it. */
static bool check_numbers(const xmlNode *element, hx_error *error)
{
    static const char *const names[] = {
        "value",         "size",     "volume", "initialAmount", "initialConcentration",
        "stoichiometry", "exponent", "scale",  "multiplier"};
    double number;
    for (size_t n = 0; n < HX_LENGTH(names); n++)
        if (!hx_xml_number(element, names[n], &number, error))
            return false;
    return true;
}

static bool write_attributes(excerpt *out, const xmlNode *element)
{
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        const char *name = (const char *)attribute->name,
                   *uri = attribute->ns ? (const char *)attribute->ns->href : "";
        const char *prefix = prefix_for(out, uri), *value = hx_xml_attribute_in(element, uri, name);
        if (!prefix || (attribute->ns && !*prefix) || is_idle(out, name, value))
            continue;
        out->nodes++;
        if (strcmp(name, "formula") == 0 && strlen(value) > LONGEST_FORMULA)
            return hx_xml_fail(out->error, HX_REFUSED, element,
                               "the formula exceeds the limit of %d characters", LONGEST_FORMULA);
        hx_buffer_print(out->text, " %s%s=\"", prefix, name);
        add_escaped(out, value);
        add(out, "\"");
    }
    return true;
}

static void move_to_line(excerpt *out, const xmlNode *element)
{
    for (; out->line < hx_xml_line(element); out->line++)
        add(out, "\n");
}

static bool write_element(excerpt *out, const xmlNode *element);

static bool write_children(excerpt *out, const xmlNode *element)
{
    bool has_text = hx_xml_is(element, "ci") || hx_xml_is(element, "cn") || hx_xml_is(element, "csymbol");
    if (hx_xml_is(element, "apply") && hx_xml_count(element, NULL) > MOST_OPERANDS + 1)
        return hx_xml_fail(out->error, HX_REFUSED, element,
                           "the operands of one operator exceed the limit of %d for a model with submodels",
                           MOST_OPERANDS);
    for (const xmlNode *node = element->children; node; node = node->next) {
        if (node->type == XML_ELEMENT_NODE && !write_element(out, node))
            return false;
        if (has_text && (node->type == XML_TEXT_NODE || node->type == XML_CDATA_SECTION_NODE))
            add_escaped(out, (const char *)node->content);
    }
    return true;
}

static bool is_left_out(const xmlNode *element)
{
    return hx_xml_is(element, "notes") || hx_xml_is(element, "annotation") ||
           hx_xml_is(element, "annotation-xml") || hx_xml_is(element, "message") ||
           hx_xml_is(element, "listOfExternalModelDefinitions");
}

static void describe_shape(const excerpt *out, const xmlNode *element, hx_buffer *shape)
{
    const char *prefix = prefix_for(out, hx_xml_namespace(element));
    if (!prefix)
        return;
    hx_buffer_print(shape, "<%s", hx_xml_name(element));
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next)
        if (!attribute->ns)
            hx_buffer_print(shape, " %s", (const char *)attribute->name);
    HX_XML_EACH (child, hx_xml_is(element, "math") ? NULL : element, NULL)
        describe_shape(out, child, shape);
    hx_buffer_add(shape, ">", 1);
}

/* A check is about names and not values, so one item of each shape stands for a model's whole list.
 * The reader judges the values that it uses, but takes a faulty unit as none, so those are all shown. */
static bool is_repeat(excerpt *out, const xmlNode *element)
{
    if (out->whole || !hx_xml_is(element->parent->parent, "model") || hx_xml_is(element, "unitDefinition"))
        return false;
    hx_buffer shape = {0};
    hx_buffer_print(&shape, "%s", hx_xml_name(element->parent));
    describe_shape(out, element, &shape);
    bool known = xmlHashLookup(out->shapes, BAD_CAST shape.bytes);
    if (!known)
        xmlHashAddEntry(out->shapes, BAD_CAST shape.bytes, out);
    hx_buffer_free(&shape);
    return known;
}

static bool write_element(excerpt *out, const xmlNode *element)
{
    const char *prefix = prefix_for(out, hx_xml_namespace(element)), *name = hx_xml_name(element);
    if (!prefix || is_left_out(element) || is_repeat(out, element))
        return true;
    if (++out->nodes > MOST_NODES)
        return hx_xml_fail(out->error, HX_REFUSED, element,
                           "the elements and attributes that libSBML must read exceed the limit of %d",
                           MOST_NODES);
    move_to_line(out, element);
    if (hx_xml_is(element, "math") && !out->whole) {
        add(out, "<math xmlns=\"" HX_MATHML_URI "\"><true/></math>");
        return true;
    }
    hx_buffer_print(out->text, "<%s%s", prefix, name);
    if (hx_xml_is(element, "math"))
        add(out, " xmlns=\"" HX_MATHML_URI "\"");
    else if (!check_numbers(element, out->error) || !write_attributes(out, element))
        return false;
    add(out, ">");
    bool done = write_children(out, element);
    hx_buffer_print(out->text, "</%s%s>", prefix, name);
    return done;
}

bool hx_excerpt_write(const hx_document *document, bool whole, hx_buffer *text, hx_error *error)
{
    const xmlNode *root = xmlDocGetRootElement(document->source);
    excerpt out = {
        text,      hx_xml_namespace(root),     whole,         document->level == 3 && document->version > 1,
        .line = 1, .shapes = xmlHashCreate(0), .error = error};
    add(&out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    move_to_line(&out, root);
    hx_buffer_print(text, "<sbml xmlns=\"%s\" level=\"%d\" version=\"%d\"%s>",
                    hx_core_uri(document->level, document->version), document->level, document->version,
                    whole && document->level == 3 ? " xmlns:comp=\"" HX_COMP_URI "\" comp:required=\"true\""
                                                  : "");
    bool done = write_children(&out, root);
    add(&out, "</sbml>");
    xmlHashFree(out.shapes, NULL);
    return done;
}
