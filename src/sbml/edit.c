#include "sbml/edit.h"

#include "base/memory.h"
#include "base/number.h"

#include <string.h>

/* The line break and indentation before a node, or NULL if it does not start a line. */
static const char *lead(const xmlNode *node)
{
    return node && node->prev && xmlIsBlankNode(node->prev) ? strrchr((const char *)node->prev->content, '\n')
                                                            : NULL;
}

static xmlNode *make_text(xmlDoc *document, const char *text, const char *more)
{
    xmlNode *node = xmlNewDocText(document, BAD_CAST text);
    xmlNodeAddContent(node, BAD_CAST more);
    return node;
}

/* libxml2 merges a text node into a neighbouring one and frees it, so none is used once it is added. */
xmlNode *hx_edit_add(xmlNode *parent, xmlNode *next, xmlNs *space, const char *name)
{
    const char *outer = lead(parent) ? lead(parent) : "\n", *inner = lead(xmlFirstElementChild(parent));
    xmlNode *indent = make_text(parent->doc, inner ? inner : outer, inner ? "" : "  ");
    xmlNode *element = xmlNewDocNode(parent->doc, space ? space : parent->ns, BAD_CAST name, NULL);
    if (next) {
        xmlAddPrevSibling(next, element);
        xmlAddNextSibling(element, indent);
        return element;
    }
    if (!xmlIsBlankNode(parent->last))
        xmlAddChild(parent, make_text(parent->doc, outer, ""));
    xmlAddPrevSibling(parent->last, element);
    xmlAddPrevSibling(element, indent);
    return element;
}

xmlNode *hx_edit_add_in(xmlNode *parent, const char *uri, const char *name)
{
    xmlNode *element = hx_edit_add(parent, NULL, NULL, name);
    xmlSetNs(element, xmlNewNs(element, BAD_CAST uri, NULL));
    return element;
}

static size_t place_in_model(const char *name)
{
    static const char *const order[] = {"notes",
                                        "annotation",
                                        "listOfFunctionDefinitions",
                                        "listOfUnitDefinitions",
                                        "listOfCompartments",
                                        "listOfSpecies",
                                        "listOfParameters",
                                        "listOfInitialAssignments",
                                        "listOfRules"};
    size_t place = 0;
    while (place < HX_LENGTH(order) && strcmp(order[place], name) != 0)
        place++;
    return place;
}

xmlNode *hx_edit_part(xmlNode *model, const char *name)
{
    xmlNode *part = hx_xml_child(model, name), *next = xmlFirstElementChild(model);
    while (next && place_in_model(hx_xml_name(next)) < place_in_model(name))
        next = xmlNextElementSibling(next);
    return part ? part : hx_edit_add(model, next, NULL, name);
}

static void drop(xmlNode *node)
{
    xmlUnlinkNode(node);
    xmlFreeNode(node);
}

void hx_edit_remove(xmlNode *element)
{
    if (!element)
        return;
    xmlNode *parent = element->parent;
    if (xmlIsBlankNode(element->prev))
        drop(element->prev);
    drop(element);
    if (strncmp(hx_xml_name(parent), "listOf", strlen("listOf")) == 0 && !xmlFirstElementChild(parent))
        hx_edit_remove(parent);
}

void hx_edit_set(xmlNode *element, xmlNs *space, const char *name, const char *format, ...)
{
    hx_buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    hx_buffer_print_list(&text, format, arguments);
    va_end(arguments);
    xmlSetNsProp(element, space, BAD_CAST name, BAD_CAST text.bytes);
    hx_buffer_free(&text);
}

void hx_edit_set_number(xmlNode *element, xmlNs *space, const char *name, double value)
{
    hx_buffer text = {0};
    hx_number_print_exact(&text, value);
    hx_edit_set(element, space, name, "%s", text.bytes);
    hx_buffer_free(&text);
}

void hx_edit_default(xmlNode *element, const char *name, const char *value)
{
    if (!hx_xml_attribute(element, name))
        hx_edit_set(element, NULL, name, "%s", value);
}

xmlNode *hx_edit_add_parameter(xmlNode *model, const char *id, double value)
{
    xmlNode *parameter = hx_edit_add(hx_edit_part(model, "listOfParameters"), NULL, NULL, "parameter");
    hx_edit_set(parameter, NULL, "id", "%s", id);
    hx_edit_set_number(parameter, NULL, "value", value);
    hx_edit_set(parameter, NULL, "constant", "true");
    return parameter;
}

static void add_unit(xmlNode *list, hx_unit_part part)
{
    xmlNode *unit = hx_edit_add(list, NULL, NULL, "unit");
    hx_edit_set(unit, NULL, "kind", "%s", part.kind);
    hx_edit_set(unit, NULL, "exponent", "%d", part.exponent);
    hx_edit_set(unit, NULL, "scale", "%d", part.scale);
    hx_edit_set_number(unit, NULL, "multiplier", part.multiplier);
}

void hx_edit_define_unit(xmlNode *model, const char *id, hx_unit_part first, hx_unit_part second)
{
    xmlNode *definitions = hx_edit_part(model, "listOfUnitDefinitions");
    if (hx_xml_find(definitions, "id", id))
        return;
    xmlNode *definition = hx_edit_add(definitions, NULL, NULL, "unitDefinition");
    hx_edit_set(definition, NULL, "id", "%s", id);
    xmlNode *list = hx_edit_add(definition, NULL, NULL, "listOfUnits");
    add_unit(list, first);
    if (second.kind)
        add_unit(list, second);
}

bool hx_edit_serialise(xmlDoc *tree, hx_buffer *text, hx_error *error)
{
    xmlChar *bytes = NULL;
    int length = 0;
    xmlDocDumpMemoryEnc(tree, &bytes, &length, "UTF-8");
    if (!bytes)
        return hx_fail(error, HX_FAILED, "there is not enough memory to write the XML");
    hx_buffer_add(text, bytes, (size_t)length);
    xmlFree(bytes);
    return true;
}
