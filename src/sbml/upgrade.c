#include "sbml/upgrade.h"

#include "base/memory.h"
#include "sbml/document.h"
#include "sbml/edit.h"

#include <libxml/hash.h>
#include <stdlib.h>
#include <string.h>

/* Level 2's defaults, which Level 3 wants spelt out, and without a value the attributes that it lacks. */
static const struct {
    const char *element, *attribute, *value;
} changes[] = {
    {"unit", "exponent", "1"},
    {"unit", "scale", "0"},
    {"unit", "multiplier", "1"},
    {"unit", "offset", NULL},
    {"compartment", "spatialDimensions", "3"},
    {"compartment", "constant", "true"},
    {"compartment", "outside", NULL},
    {"compartment", "compartmentType", NULL},
    {"species", "hasOnlySubstanceUnits", "false"},
    {"species", "boundaryCondition", "false"},
    {"species", "constant", "false"},
    {"species", "charge", NULL},
    {"species", "speciesType", NULL},
    {"species", "spatialSizeUnits", NULL},
    {"parameter", "constant", "true"},
    {"localParameter", "constant", NULL},
    {"reaction", "reversible", "true"},
    {"reaction", "fast", NULL},
    {"speciesReference", "stoichiometry", "1"},
    {"speciesReference", "constant", "true"},
    {"kineticLaw", "timeUnits", NULL},
    {"kineticLaw", "substanceUnits", NULL},
    {"event", "useValuesFromTriggerTime", "true"},
    {"event", "timeUnits", NULL},
    {"trigger", "initialValue", "true"},
    {"trigger", "persistent", "true"},
};

static void rename_namespace(xmlNode *element, const char *from, const char *to)
{
    for (xmlNs *space = element->nsDef; space; space = space->next) {
        if (xmlStrEqual(space->href, BAD_CAST from)) {
            xmlFree((void *)space->href);
            space->href = xmlStrdup(BAD_CAST to);
        }
    }
    for (xmlNode *child = xmlFirstElementChild(element); child; child = xmlNextElementSibling(child))
        rename_namespace(child, from, to);
}

static void define_built_in_units(xmlNode *model)
{
    static const struct {
        const char *id, *attribute;
        hx_unit_part unit;
    } built_in[] = {
        {"substance", "substanceUnits", {"mole", 1, 0, 1}}, {"substance", "extentUnits", {"mole", 1, 0, 1}},
        {"time", "timeUnits", {"second", 1, 0, 1}},         {"volume", "volumeUnits", {"litre", 1, 0, 1}},
        {"area", "areaUnits", {"metre", 2, 0, 1}},          {"length", "lengthUnits", {"metre", 1, 0, 1}}};
    for (size_t n = 0; n < HX_LENGTH(built_in); n++) {
        hx_edit_define_unit(model, built_in[n].id, built_in[n].unit, (hx_unit_part){0});
        hx_edit_default(model, built_in[n].attribute, built_in[n].id);
    }
}

/* In Level 2 the symbol of a species in a point is its amount, whatever the attribute says. */
static void count_in_points(const xmlNode *model)
{
    HX_XML_EACH (compartment, hx_xml_child(model, "listOfCompartments"), NULL) {
        const char *text = hx_xml_attribute(compartment, "spatialDimensions");
        double dimensions;
        if (!text || !hx_xml_parse_number(text, &dimensions) || dimensions != 0)
            continue;
        HX_XML_EACH (species, hx_xml_child(model, "listOfSpecies"), NULL)
            if (strcmp(hx_xml_attribute(species, "compartment"), hx_xml_attribute(compartment, "id")) == 0)
                hx_edit_set(species, NULL, "hasOnlySubstanceUnits", "true");
    }
}

/* The formula becomes an assignment rule for the reference's id. */
static void move_stoichiometry_math(xmlNode *model, xmlNode *reference, int *count)
{
    xmlNode *formula = hx_xml_child(reference, "stoichiometryMath");
    if (!formula)
        return;
    if (!hx_xml_attribute(reference, "id"))
        hx_edit_set(reference, NULL, "id", "hexcyte_stoichiometry_%d", ++*count);
    hx_edit_set(reference, NULL, "constant", "false");
    xmlNode *rule = hx_edit_add(hx_edit_part(model, "listOfRules"), NULL, NULL, "assignmentRule");
    hx_edit_set(rule, NULL, "variable", "%s", hx_xml_attribute(reference, "id"));
    if (hx_xml_attribute(formula, "metaid"))
        hx_edit_set(rule, NULL, "metaid", "%s", hx_xml_attribute(formula, "metaid"));
    /* A copy declares the namespaces that it needs, whereas a moved node would point into the old place. */
    xmlAddChildList(rule, xmlDocCopyNodeList(model->doc, formula->children));
    hx_edit_remove(formula);
}

static void localise_parameters(const xmlNode *law)
{
    xmlNode *list = hx_xml_child(law, "listOfParameters");
    if (list)
        xmlNodeSetName(list, BAD_CAST "listOfLocalParameters");
    HX_XML_EACH (parameter, list, NULL)
        xmlNodeSetName(parameter, BAD_CAST "localParameter");
}

/* Level 2 Version 1 lets an annotation hold several elements of one namespace, or ones of none. Later
 * levels do not, so these go into the wrapper that libSBML uses for them. */
static void wrap_repeated_annotations(xmlNode *annotation)
{
    xmlNode *wrapper = NULL;
    xmlHashTable *seen = xmlHashCreate(0);
    for (xmlNode *child = xmlFirstElementChild(annotation), *next; child && child != wrapper; child = next) {
        next = xmlNextElementSibling(child);
        const char *uri = hx_xml_namespace(child);
        /* libSBML does not see a namespace that `annotation` declares for its children. */
        if (*uri && child->ns->prefix)
            xmlNewNs(child, child->ns->href, child->ns->prefix);
        if (*uri && strcmp(uri, hx_xml_namespace(annotation)) != 0 &&
            xmlHashAddEntry(seen, BAD_CAST uri, child) == 0)
            continue;
        if (!wrapper) {
            wrapper = hx_edit_add(annotation, NULL, NULL, "duplicateTopLevelElements");
            xmlSetNs(wrapper, xmlNewNs(wrapper, BAD_CAST "http://www.sbml.org/libsbml/annotation",
                                       BAD_CAST "libsbml"));
        }
        xmlUnlinkNode(child);
        xmlAddChild(wrapper, child);
    }
    xmlHashFree(seen, NULL);
}

static void upgrade_element(xmlNode *model, xmlNode *element, int *formulas)
{
    if (hx_xml_is(element, "math") ||
        !xmlStrEqual(BAD_CAST hx_xml_namespace(element), BAD_CAST hx_xml_namespace(model)))
        return;
    if (hx_xml_is(element, "kineticLaw"))
        localise_parameters(element);
    move_stoichiometry_math(model, element, formulas);
    wrap_repeated_annotations(hx_xml_child(element, "annotation"));
    for (size_t n = 0; n < HX_LENGTH(changes); n++) {
        if (!hx_xml_is(element, changes[n].element))
            continue;
        if (changes[n].value)
            hx_edit_default(element, changes[n].attribute, changes[n].value);
        else
            xmlUnsetProp(element, BAD_CAST changes[n].attribute);
    }
    HX_XML_EACH (child, element, NULL)
        upgrade_element(model, child, formulas);
}

void hx_upgrade_level(xmlNode *model)
{
    xmlNode *root = model->parent;
    char *old_uri = hx_copy_text(hx_xml_namespace(root));
    rename_namespace(root, old_uri, hx_core_uri(3, 2));
    free(old_uri);
    hx_edit_set(root, NULL, "level", "3");
    hx_edit_set(root, NULL, "version", "2");
    hx_edit_remove(hx_xml_child(model, "listOfCompartmentTypes"));
    hx_edit_remove(hx_xml_child(model, "listOfSpeciesTypes"));
    define_built_in_units(model);
    count_in_points(model);
    wrap_repeated_annotations(hx_xml_child(root, "annotation"));
    int formulas = 0;
    upgrade_element(model, model, &formulas);
}
