/* What editors leave behind in a spatial model, which can have no part in a run. */
#include "sbml/spatial/spatial.h"

#include "base/memory.h"
#include "sbml/document.h"
#include "sbml/edit.h"

#include <libxml/hash.h>
#include <stdlib.h>
#include <string.h>

static const xmlNode *geometry_list(const xmlNode *model, const char *name)
{
    return hx_xml_child(hx_xml_child_in(model, HX_SPATIAL_URI, "geometry"), name);
}

bool hx_sbml_is_from_sme(const xmlNode *element)
{
    for (xmlNode *child = xmlFirstElementChild((xmlNode *)element); child;
         child = xmlNextElementSibling(child))
        if (!hx_xml_is(child, "math") && !hx_xml_is(child, "notes") &&
            (strstr(hx_xml_namespace(child), "spatial-model-editor") || hx_sbml_is_from_sme(child)))
            return true;
    return false;
}

static bool is_in(xmlHashTable *set, const char *id)
{
    return id && xmlHashLookup(set, BAD_CAST id);
}

/* Adds the values of an attribute, from all elements under `parent`. */
static void collect(xmlHashTable *set, const xmlNode *parent, const char *attribute)
{
    HX_XML_EACH (child, parent, NULL) {
        if (hx_xml_attribute(child, attribute))
            xmlHashAddEntry(set, BAD_CAST hx_xml_attribute(child, attribute), child);
        collect(set, child, attribute);
    }
}

/* Spatial Model Editor deletes a species without its rule, and changes the unit of length without that of
 * the axes, which it never reads. */
static void tidy_after_sme(xmlNode *model, hx_notes *notes)
{
    xmlHashTable *ids = xmlHashCreate(0);
    collect(ids, model, "id");
    for (xmlNode *rule = hx_xml_child(hx_xml_child(model, "listOfRules"), NULL), *next; rule; rule = next) {
        next = hx_xml_next(rule, NULL);
        const char *variable = hx_xml_attribute(rule, "variable");
        if (!variable || is_in(ids, variable))
            continue;
        hx_notes_warn(notes, "the rule for '%.100s' is left out, since the model has no such thing",
                      variable);
        hx_edit_remove(rule);
    }
    xmlHashFree(ids, NULL);
    HX_XML_EACH (axis, geometry_list(model, "listOfCoordinateComponents"), NULL) {
        if (!hx_xml_attribute(model, "lengthUnits"))
            break;
        xmlUnsetProp(axis, BAD_CAST "unit");
        xmlUnsetNsProp(axis, axis->ns, BAD_CAST "unit");
    }
}

/* The species of the volumes that no shape is given for. Among meshes, such a volume surrounds the rest. */
static void find_unplaced(const xmlNode *model, xmlHashTable *unplaced)
{
    const xmlNode *definitions = geometry_list(model, "listOfGeometryDefinitions");
    xmlHashTable *drawn = xmlHashCreate(0), *meshes = xmlHashCreate(0), *compartments = xmlHashCreate(0);
    collect(drawn, definitions, "domainType");
    collect(meshes, definitions, "polygonType");
    bool three = hx_xml_find(geometry_list(model, "listOfDomainTypes"), "spatialDimensions", "3") != NULL;
    int full = three ? 3 : hx_xml_count(geometry_list(model, "listOfCoordinateComponents"), NULL);
    HX_XML_EACH (compartment, hx_xml_child(model, "listOfCompartments"), NULL) {
        const char *id = hx_xml_attribute(hx_xml_child_in(compartment, HX_SPATIAL_URI, "compartmentMapping"),
                                          "domainType");
        if (!id || is_in(drawn, id) || xmlHashSize(drawn) == 0 || xmlHashSize(meshes) > 0)
            continue;
        const char *text = hx_xml_attribute(hx_xml_find(geometry_list(model, "listOfDomainTypes"), "id", id),
                                            "spatialDimensions");
        double dimensions;
        if (text && hx_xml_parse_number(text, &dimensions) && dimensions == full)
            xmlHashAddEntry(compartments, BAD_CAST hx_xml_attribute(compartment, "id"), compartment);
    }
    HX_XML_EACH (species, hx_xml_child(model, "listOfSpecies"), NULL)
        if (is_in(compartments, hx_xml_attribute(species, "compartment")))
            xmlHashAddEntry(unplaced, BAD_CAST hx_xml_attribute(species, "id"), species);
    xmlHashFree(drawn, NULL);
    xmlHashFree(meshes, NULL);
    xmlHashFree(compartments, NULL);
}

/* Whether it is one of these species, gives one its value, or is a local reaction that needs one's place. */
static bool goes_with(const xmlNode *element, xmlHashTable *species)
{
    if (hx_xml_is(element, "species"))
        return is_in(species, hx_xml_attribute(element, "id"));
    if (hx_xml_is(element->parent, "listOfRules") || hx_xml_is(element, "initialAssignment"))
        return is_in(species, hx_xml_attribute(element, "variable")) ||
               is_in(species, hx_xml_attribute(element, "symbol"));
    const char *local = hx_xml_attribute_in(element, HX_SPATIAL_URI, "isLocal");
    if (!hx_xml_is(element, "reaction") || !local || strcmp(local, "true") != 0)
        return false;
    for (int side = 0; side < 2; side++)
        HX_XML_EACH (reference, hx_xml_child(element, side ? "listOfProducts" : "listOfReactants"), NULL)
            if (is_in(species, hx_xml_attribute(reference, "species")))
                return true;
    return false;
}

static bool is_needed(const xmlNode *element, xmlHashTable *species)
{
    if (goes_with(element, species) || strcmp(hx_xml_namespace(element), HX_SPATIAL_URI) == 0)
        return false;
    char *name = hx_xml_is(element, "ci") ? hx_xml_text(element) : NULL;
    bool needed = is_in(species, name) || is_in(species, hx_xml_attribute(element, "species")) ||
                  is_in(species, hx_xml_attribute(element, "variable"));
    free(name);
    HX_XML_EACH (child, element, NULL)
        needed = needed || is_needed(child, species);
    return needed;
}

/* If the rest of the model needs such a species, all stays, and is refused for its empty compartment. */
static void drop_unplaced(xmlNode *model, hx_notes *notes)
{
    static const char *const lists[] = {"listOfSpecies", "listOfInitialAssignments", "listOfRules",
                                        "listOfReactions"};
    xmlHashTable *species = xmlHashCreate(0);
    find_unplaced(model, species);
    bool drops = xmlHashSize(species) > 0 && !is_needed(model, species);
    for (size_t n = 0; n < HX_LENGTH(lists) && drops; n++)
        for (xmlNode *item = hx_xml_child(hx_xml_child(model, lists[n]), NULL), *next; item; item = next) {
            next = hx_xml_next(item, NULL);
            if (!goes_with(item, species))
                continue;
            if (hx_xml_is(item, "species"))
                hx_notes_warn(
                    notes,
                    "'%.100s' and its reactions are left out, since the geometry has no shape for '%.100s'",
                    hx_xml_attribute(item, "id"), hx_xml_attribute(item, "compartment"));
            hx_edit_remove(item);
        }
    xmlHashFree(species, NULL);
}

void hx_sbml_drop_leftovers(xmlNode *element, hx_notes *notes)
{
    if (!hx_xml_child_in(element, HX_SPATIAL_URI, "geometry"))
        return;
    if (hx_sbml_is_from_sme(element))
        tidy_after_sme(element, notes);
    drop_unplaced(element, notes);
}
