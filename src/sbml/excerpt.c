#include "sbml/excerpt.h"

#include <string.h>

/* libSBML recurses once for each operand of a sum and for each operator of a Level 1 formula. */
enum { MOST_OPERANDS = 1000, LONGEST_FORMULA = 10000 };

typedef struct {
    hx_buffer *text;
    const char *core; /* the namespace that the user's root has */
    bool whole;
    int line;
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

static bool write_attributes(excerpt *out, const xmlNode *element)
{
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        const char *name = (const char *)attribute->name,
                   *uri = attribute->ns ? (const char *)attribute->ns->href : "";
        const char *prefix = prefix_for(out, uri), *value = hx_xml_attribute_in(element, uri, name);
        if (!prefix || (attribute->ns && !*prefix) || strcmp(name, "sboTerm") == 0 ||
            (!out->whole && strcmp(name, "metaid") == 0))
            continue;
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
           hx_xml_is(element, "annotation-xml") || hx_xml_is(element, "listOfConstraints") ||
           hx_xml_is(element, "listOfExternalModelDefinitions");
}

static bool write_element(excerpt *out, const xmlNode *element)
{
    const char *prefix = prefix_for(out, hx_xml_namespace(element)), *name = hx_xml_name(element);
    if (!prefix || is_left_out(element))
        return true;
    move_to_line(out, element);
    if (hx_xml_is(element, "math") && !out->whole) {
        add(out, "<math xmlns=\"" HX_MATHML_URI "\"><true/></math>");
        return true;
    }
    hx_buffer_print(out->text, "<%s%s", prefix, name);
    if (hx_xml_is(element, "math"))
        add(out, " xmlns=\"" HX_MATHML_URI "\"");
    else if (!write_attributes(out, element))
        return false;
    add(out, ">");
    bool done = write_children(out, element);
    hx_buffer_print(out->text, "</%s%s>", prefix, name);
    return done;
}

bool hx_excerpt_write(const hx_document *document, bool whole, hx_buffer *text, hx_error *error)
{
    const xmlNode *root = xmlDocGetRootElement(document->source);
    excerpt out = {text, hx_xml_namespace(root), whole, 1, error};
    add(&out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    move_to_line(&out, root);
    hx_buffer_print(text, "<sbml xmlns=\"%s\" level=\"%d\" version=\"%d\"%s>",
                    hx_core_uri(document->level, document->version), document->level, document->version,
                    whole && document->level == 3 ? " xmlns:comp=\"" HX_COMP_URI "\" comp:required=\"true\""
                                                  : "");
    bool done = write_children(&out, root);
    add(&out, "</sbml>");
    return done;
}
