#include "experiment/edits.h"

#include "base/memory.h"
#include "experiment/target.h"
#include "sbml/edit.h"

#include <string.h>

#define VCELL_URI "http://sourceforge.net/projects/vcell/vcml"

/* The attributes that hold an element's value. An element has only one, so setting it removes the other. */
static const struct {
    const char *element, *attributes[2];
} VALUES[] = {{"species", {"initialConcentration", "initialAmount"}},
              {"specie", {"initialAmount"}},
              {"compartment", {"size", "volume"}},
              {"parameter", {"value"}},
              {"localParameter", {"value"}},
              {"speciesReference", {"stoichiometry"}}};

static const char *const *value_attributes(const xmlNode *element)
{
    static const char *const none[2] = {NULL, NULL};
    for (size_t n = 0; n < HX_LENGTH(VALUES); n++)
        if (hx_xml_is(element, VALUES[n].element))
            return VALUES[n].attributes;
    return none;
}

static bool same(const char *a, const char *b)
{
    return a && b && strcmp(a, b) == 0;
}

/* The attribute that means what the element's id means in the model's math. */
static const char *symbol_attribute(const xmlNode *element)
{
    const char *only_amount = hx_xml_attribute(element, "hasOnlySubstanceUnits");
    return value_attributes(
        element)[same(only_amount, "true") || same(only_amount, "1") ||
                 (hx_xml_is(element, "compartment") && hx_xml_attribute(element, "volume"))];
}

/* The initial assignment or assignment rule that gives an element's value, or NULL. */
static xmlNode *formula_for(const xmlNode *element)
{
    static const char *const lists[] = {"listOfInitialAssignments", "listOfRules"};
    const xmlNode *model = element->parent->parent;
    for (size_t n = 0; n < HX_LENGTH(lists); n++)
        HX_XML_EACH (formula, hx_xml_child(model, lists[n]), NULL)
            if (same(hx_assigned_id(formula), hx_xml_attribute(element, "id")))
                return formula;
    return NULL;
}

/* A computeChange sets a value, and so do all of VCell's changes. Any other changeAttribute only edits XML.
 */
static bool sets_value(const xmlNode *change)
{
    const xmlNode *root = xmlDocGetRootElement(change->doc);
    return hx_xml_is(change, "computeChange") ||
           xmlSearchNsByHref(change->doc, (xmlNode *)root, BAD_CAST VCELL_URI);
}

/* A rule for a species or compartment is part of the model's dynamics, so it stays. */
static void override_formula(const xmlNode *change, const xmlNode *element, hx_notes *notes)
{
    xmlNode *formula = formula_for(element);
    const char *id = hx_xml_attribute(element, "id");
    bool is_rule = hx_xml_is(formula, "assignmentRule");
    if (formula && sets_value(change) && (!is_rule || hx_xml_is(element, "parameter"))) {
        hx_notes_add(notes, "the change to '%.100s' takes the place of its %s", id,
                     is_rule ? "rule" : "initial assignment");
        hx_edit_remove(formula);
    } else if (formula) {
        hx_notes_warn(
            notes,
            "line %d: the change to '%s' has no effect, since the model assigns its value by a formula",
            hx_xml_line(change), id);
    }
}

static bool replace_math(const xmlNode *change, xmlNode *formula, const char *text, hx_error *error)
{
    xmlNode *math = hx_xml_child(formula, "math");
    double value;
    if (!math || !hx_xml_parse_number(text, &value))
        return hx_xml_fail(error, HX_INVALID, change,
                           "its target needs <math>, and its value must be a number");
    xmlNodeSetContent(math, NULL);
    xmlNewTextChild(math, math->ns, BAD_CAST "cn", BAD_CAST text);
    return true;
}

bool hx_edit_value(const xmlNode *change, xmlDoc *sbml, const char *text, hx_notes *notes, hx_error *error)
{
    hx_target target;
    if (!hx_target_find(change, sbml, &target, error))
        return false;
    if (!target.attribute && hx_assigned_id(target.element))
        return replace_math(change, target.element, text, error);
    const char *const *values = value_attributes(target.element);
    const char *name = target.attribute ? target.attribute : symbol_attribute(target.element);
    if (same(name, values[0]) || same(name, values[1])) {
        for (int n = 0; n < 2 && values[n]; n++)
            xmlUnsetProp(target.element, BAD_CAST values[n]);
        xmlSetProp(target.element, BAD_CAST name, BAD_CAST text);
        override_formula(change, target.element, notes);
        return true;
    }
    xmlAttr *attribute = hx_target_attribute((hx_target){target.element, name});
    if (attribute)
        xmlSetNsProp(target.element, attribute->ns, attribute->name, BAD_CAST text);
    else if (same(name, "boundaryCondition") || same(name, "constant") || same(name, "name"))
        xmlSetProp(target.element, BAD_CAST name, BAD_CAST text);
    else
        return hx_xml_fail(error, HX_INVALID, change, "its target <%.60s> has no attribute '%.60s'",
                           hx_xml_name(target.element), name ? name : "value");
    return true;
}

/* Elements written with no namespace of their own have SED-ML's, and are meant to have the model's. */
static void adopt_namespace(xmlNode *element, const char *sedml, xmlNs *sbml)
{
    for (xmlNs *declared = element->nsDef; declared && sbml; declared = declared->next)
        if (same((const char *)declared->href, sedml)) {
            xmlFree((xmlChar *)declared->href);
            declared->href = xmlStrdup(sbml->href);
        }
    for (xmlNode *child = xmlFirstElementChild(element); child; child = xmlNextElementSibling(child))
        adopt_namespace(child, sedml, sbml);
}

static bool insert(const xmlNode *change, xmlNode *target, bool inside, hx_error *error)
{
    xmlNode *content = hx_xml_child(change, "newXML");
    if (!content)
        return hx_xml_fail(error, HX_INVALID, change, "it has no <newXML>");
    for (xmlNode *piece = xmlFirstElementChild(content); piece; piece = xmlNextElementSibling(piece)) {
        xmlNode *copy = xmlDocCopyNode(piece, target->doc, 1);
        if (!copy)
            return hx_xml_fail(error, HX_FAILED, change, "its XML cannot be copied");
        adopt_namespace(copy, hx_xml_namespace(change), xmlDocGetRootElement(target->doc)->ns);
        (inside ? xmlAddChild : xmlAddPrevSibling)(target, copy);
    }
    return true;
}

static int depth_of(const xmlNode *element)
{
    int depth = 0;
    for (; element; element = element->parent)
        depth++;
    return depth;
}

static bool edit_xml(const xmlNode *change, hx_target target, hx_error *error)
{
    bool adds = hx_xml_is(change, "addXML"), removes = hx_xml_is(change, "removeXML");
    if (target.attribute) {
        xmlAttr *attribute = removes ? hx_target_attribute(target) : NULL;
        return (attribute && xmlRemoveProp(attribute) == 0) ||
               hx_xml_fail(error, HX_INVALID, change,
                           "its target must be an element, or an attribute to remove");
    }
    if (!adds && target.element == xmlDocGetRootElement(target.element->doc))
        return hx_xml_fail(error, HX_INVALID, change,
                           "its target must be a part of the model, not all of it");
    if (depth_of(target.element) > HX_XML_MOST_DEPTH)
        return hx_xml_fail(error, HX_REFUSED, change, "the nesting of XML elements exceeds the limit of %d",
                           HX_XML_MOST_DEPTH);
    if (!removes && !insert(change, target.element, adds, error))
        return false;
    if (!adds) {
        xmlUnlinkNode(target.element);
        xmlFreeNode(target.element);
    }
    return true;
}

bool hx_edit_apply(const xmlNode *change, xmlDoc *sbml, hx_notes *notes, hx_error *error)
{
    const char *text;
    if (hx_xml_is(change, "changeAttribute"))
        return hx_xml_require(change, "newValue", &text, error) &&
               hx_edit_value(change, sbml, text, notes, error);
    if (!hx_xml_is(change, "addXML") && !hx_xml_is(change, "changeXML") && !hx_xml_is(change, "removeXML"))
        return hx_xml_fail(error, HX_REFUSED, change, "the change <%.60s> is not supported",
                           hx_xml_name(change));
    hx_target target;
    return hx_target_find(change, sbml, &target, error) && edit_xml(change, target, error);
}
