#include "sbml/edit.h"

#include "base/buffer.h"
#include "base/memory.h"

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

void hx_edit_default(xmlNode *element, const char *name, const char *value)
{
    if (!hx_xml_attribute(element, name))
        hx_edit_set(element, NULL, name, "%s", value);
}

static void add_unit(xmlNode *list, hx_unit_part part)
{
    xmlNode *unit = hx_edit_add(list, NULL, NULL, "unit");
    hx_edit_set(unit, NULL, "kind", "%s", part.kind);
    hx_edit_set(unit, NULL, "exponent", "%d", part.exponent);
    hx_edit_set(unit, NULL, "scale", "%d", part.scale);
    hx_edit_set(unit, NULL, "multiplier", "1");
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
