#include "sbml/xml.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define WHITE_SPACE " \t\r\n"

int hx_xml_line(const xmlNode *element)
{
    return element ? (int)(intptr_t)element->_private : 0;
}

const char *hx_xml_name(const xmlNode *element)
{
    return element && element->type == XML_ELEMENT_NODE ? (const char *)element->name : "";
}

bool hx_xml_is(const xmlNode *node, const char *name)
{
    return strcmp(hx_xml_name(node), name) == 0;
}

const char *hx_xml_namespace(const xmlNode *element)
{
    bool has_one = element && element->type == XML_ELEMENT_NODE && element->ns && element->ns->href;
    return has_one ? (const char *)element->ns->href : "";
}

static xmlNode *first_from(xmlNode *node, const char *name)
{
    for (; node; node = node->next) {
        if (node->type != XML_ELEMENT_NODE)
            continue;
        if (name ? hx_xml_is(node, name) : !hx_xml_is(node, "notes") && !hx_xml_is(node, "annotation"))
            break;
    }
    return node;
}

xmlNode *hx_xml_child(const xmlNode *parent, const char *name)
{
    return parent ? first_from(parent->children, name) : NULL;
}

xmlNode *hx_xml_next(const xmlNode *element, const char *name)
{
    return element ? first_from(element->next, name) : NULL;
}

int hx_xml_count(const xmlNode *parent, const char *name)
{
    int count = 0;
    HX_XML_EACH (child, parent, name)
        count++;
    return count;
}

xmlNode *hx_xml_child_in(const xmlNode *parent, const char *uri, const char *name)
{
    HX_XML_EACH (child, parent, name)
        if (strcmp(hx_xml_namespace(child), uri) == 0)
            return child;
    return NULL;
}

bool hx_xml_uses_namespace(const xmlNode *element, const char *uri)
{
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next)
        if (attribute->ns && xmlStrEqual(attribute->ns->href, BAD_CAST uri))
            return true;
    HX_XML_EACH (child, element, NULL)
        if (strcmp(hx_xml_namespace(child), uri) == 0 || hx_xml_uses_namespace(child, uri))
            return true;
    return false;
}

/* With entities refused, an attribute's value is a single text node. */
static const char *attribute_text(const xmlAttr *attribute)
{
    return attribute->children && attribute->children->content ? (const char *)attribute->children->content
                                                               : "";
}

const char *hx_xml_attribute_in(const xmlNode *element, const char *uri, const char *name)
{
    const char *bare = NULL;
    if (!element || element->type != XML_ELEMENT_NODE)
        return NULL;
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        if (!xmlStrEqual(attribute->name, BAD_CAST name))
            continue;
        if (!attribute->ns)
            bare = attribute_text(attribute);
        else if (xmlStrEqual(attribute->ns->href, BAD_CAST uri))
            return attribute_text(attribute);
    }
    return bare;
}

const char *hx_xml_attribute(const xmlNode *element, const char *name)
{
    return hx_xml_attribute_in(element, hx_xml_namespace(element), name);
}

xmlNode *hx_xml_find(const xmlNode *list, const char *attribute, const char *value)
{
    HX_XML_EACH (item, list, NULL)
        if (xmlStrEqual(BAD_CAST hx_xml_attribute(item, attribute), BAD_CAST value))
            return item;
    return NULL;
}

bool hx_xml_require(const xmlNode *element, const char *name, const char **text, hx_error *error)
{
    *text = hx_xml_attribute(element, name);
    return *text || hx_xml_fail(error, HX_INVALID, element, "the attribute '%s' is missing", name);
}

static bool is_blank(const char *text)
{
    return text[strspn(text, WHITE_SPACE)] == '\0';
}

bool hx_xml_parse_number(const char *text, double *value)
{
    char *end;
    double number = strtod(text, &end);
    if (end == text || !is_blank(end) || strpbrk(text, "xX("))
        return false;
    *value = number;
    return true;
}

bool hx_xml_number(const xmlNode *element, const char *name, double *value, hx_error *error)
{
    const char *text = hx_xml_attribute(element, name);
    return !text || hx_xml_parse_number(text, value) ||
           hx_xml_fail(
               error, HX_INVALID, element,
               "%s=\"%.60s\" is not a number; write one such as 1.5 or 2e-3, with a point and no unit", name,
               text);
}

static bool is_word(const char *text, const char *word)
{
    text += strspn(text, WHITE_SPACE);
    return strncmp(text, word, strlen(word)) == 0 && is_blank(text + strlen(word));
}

bool hx_xml_boolean(const xmlNode *element, const char *name, bool *value, hx_error *error)
{
    const char *text = hx_xml_attribute(element, name);
    if (!text)
        return true;
    bool truth = is_word(text, "true") || is_word(text, "1");
    if (!truth && !is_word(text, "false") && !is_word(text, "0"))
        return hx_xml_fail(error, HX_INVALID, element, "%s=\"%.60s\" must be true or false", name, text);
    *value = truth;
    return true;
}

char *hx_xml_text(const xmlNode *element)
{
    hx_buffer text = {0};
    hx_buffer_add(&text, "", 0);
    for (const xmlNode *node = element ? element->children : NULL; node; node = node->next)
        if ((node->type == XML_TEXT_NODE || node->type == XML_CDATA_SECTION_NODE) && node->content)
            hx_buffer_add(&text, node->content, strlen((const char *)node->content));
    while (text.length > 0 && strchr(WHITE_SPACE, text.bytes[text.length - 1]))
        text.bytes[--text.length] = '\0';
    size_t start = strspn(text.bytes, WHITE_SPACE);
    return memmove(text.bytes, text.bytes + start, text.length - start + 1);
}

static const char *identity(const xmlNode *element)
{
    static const char *const attributes[] = {"id", "variable", "symbol"};
    const char *text = NULL;
    for (size_t n = 0; n < HX_LENGTH(attributes) && !text; n++)
        text = hx_xml_attribute(element, attributes[n]);
    return text;
}

void hx_xml_error(hx_error *error, hx_status status, const xmlNode *element, const char *format, ...)
{
    hx_buffer message = {0};
    const xmlNode *named = element;
    while (named && !identity(named))
        named = named->parent;
    if (hx_xml_line(element) > 0)
        hx_buffer_print(&message, "line %d, ", hx_xml_line(element));
    if (named && (named == element || !hx_xml_is(named, "model")))
        hx_buffer_print(&message, "%.60s '%.100s': ", hx_xml_name(named), identity(named));
    else
        hx_buffer_print(&message, "%.60s: ", hx_xml_name(element));
    va_list arguments;
    va_start(arguments, format);
    hx_buffer_print_list(&message, format, arguments);
    va_end(arguments);
    hx_error_set(error, status, "%s", message.bytes);
    hx_buffer_free(&message);
}
