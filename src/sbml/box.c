#include "sbml/box.h"

#include "base/buffer.h"
#include "sbml/annotation.h"
#include "sbml/document.h"
#include "sbml/edit.h"
#include "sbml/package.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define CHECKSUM "spatialChecksum"
#define DOMAIN_TYPE "hexcyte_inside"
#define DIFFUSION_UNIT "hexcyte_um2_per_s"

static bool is_spatial(const xmlNs *space)
{
    return space && xmlStrEqual(space->href, BAD_CAST HX_SPATIAL_URI);
}

static bool is_box_element(const xmlNode *element)
{
    return is_spatial(element->ns) ||
           (hx_xml_is(element, "parameter") && hx_xml_child_in(element, HX_SPATIAL_URI, NULL));
}

/* A tool that saves the file again may spell numbers otherwise. */
static uint32_t hash_pair(const xmlChar *name, const char *text)
{
    char spelt[32];
    double number;
    if (hx_xml_parse_number(text, &number)) {
        snprintf(spelt, sizeof spelt, "%.12g", number);
        text = spelt;
    }
    return (uint32_t)crc32_z(crc32_z(0, name, strlen((const char *)name)), BAD_CAST text, strlen(text));
}

static uint32_t hash_attribute(const xmlNode *element, const xmlAttr *attribute, bool inside)
{
    const char *name = (const char *)attribute->name;
    const char *text =
        hx_xml_attribute_in(element, attribute->ns ? (const char *)attribute->ns->href : "", name);
    bool is_label = strcmp(name, "name") == 0 || strcmp(name, "metaid") == 0 || strcmp(name, "sboTerm") == 0;
    bool is_neutral = strcmp(name, "isLocal") == 0 && strcmp(text, "false") == 0;
    return (inside || is_spatial(attribute->ns)) && !is_label && !is_neutral
               ? hash_pair(attribute->name, text)
               : 0;
}

/* Sums do not depend on the order of elements and attributes. It is 0 where nothing is spatial. */
static uint32_t hash_element(const xmlNode *element, bool inside)
{
    inside = inside || is_box_element(element);
    uint32_t sum = 0;
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next)
        sum += hash_attribute(element, attribute, inside);
    HX_XML_EACH (child, element, NULL)
        sum += hash_element(child, inside);
    if (!inside && sum == 0)
        return 0;
    const char *id = hx_xml_is(element, "model") ? NULL : hx_xml_attribute(element, "id");
    char text[16];
    snprintf(text, sizeof text, "x%08x", (unsigned)sum);
    return hash_pair(id ? BAD_CAST id : element->name, text);
}

typedef struct {
    char text[16];
} checksum;

static checksum checksum_of(const xmlNode *model)
{
    checksum result;
    snprintf(result.text, sizeof result.text, "%08x", (unsigned)hash_element(model, false));
    return result;
}

static void strip(xmlNode *element)
{
    for (xmlAttr *attribute = element->properties, *next; attribute; attribute = next) {
        next = attribute->next;
        if (is_spatial(attribute->ns))
            xmlRemoveProp(attribute);
    }
    /* Removing the last item of a list frees the list, so nothing of it is touched afterwards. */
    for (xmlNode *child = hx_xml_child(element, NULL), *next; child; child = next) {
        next = hx_xml_next(child, NULL);
        if (is_box_element(child))
            hx_edit_remove(child);
        else
            strip(child);
    }
}

bool hx_box_remove(xmlNode *element, hx_error *error)
{
    xmlNode *settings = hx_annotation_find(element);
    const char *stated = hx_xml_attribute(settings, CHECKSUM);
    if (!stated)
        return true;
    if (hash_element(element, false) != 0 && strcmp(stated, checksum_of(element).text) != 0)
        return hx_fail(
            error, HX_REFUSED,
            "line %d: the spatial elements were changed after `hexcyte annotate` derived them from this "
            "annotation; undo that and change the annotation, or delete the annotation to make them the "
            "model's own geometry",
            hx_xml_line(settings));
    xmlUnsetProp(settings, BAD_CAST CHECKSUM);
    strip(element);
    return true;
}

static void write_geometry(xmlNode *model, xmlNs *space, const double extent[3])
{
    xmlNode *geometry = hx_package_add_geometry(model, space, 3, (double[3]){0}, extent);
    xmlNode *type = hx_package_add(hx_edit_add(geometry, NULL, space, "listOfDomainTypes"), space,
                                   "domainType", "inside", NULL);
    hx_edit_set(type, space, "spatialDimensions", "3");
    xmlNode *domain =
        hx_package_add(hx_edit_add(geometry, NULL, space, "listOfDomains"), space, "domain", "box", NULL);
    hx_edit_set(domain, space, "domainType", DOMAIN_TYPE);
    xmlNode *definitions = hx_edit_add(geometry, NULL, space, "listOfGeometryDefinitions");
    xmlNode *shapes = hx_package_add(definitions, space, "analyticGeometry", "shapes", NULL);
    hx_edit_set(shapes, space, "isActive", "true");
    xmlNode *volumes = hx_edit_add(shapes, NULL, space, "listOfAnalyticVolumes");
    xmlNode *volume = hx_package_add(volumes, space, "analyticVolume", "everywhere", NULL);
    hx_edit_set(volume, space, "domainType", DOMAIN_TYPE);
    hx_edit_set(volume, space, "functionType", "layered");
    hx_edit_set(volume, space, "ordinal", "0");
    xmlNode *math = hx_edit_add_in(volume, HX_MATHML_URI, "math");
    hx_edit_add(math, NULL, NULL, "true");
}

static void write_mappings(const xmlNode *model, xmlNs *space, const double *share)
{
    HX_XML_EACH (compartment, hx_xml_child(model, "listOfCompartments"), NULL) {
        if (*share > 0) {
            xmlNode *mapping = hx_package_add(compartment, space, "compartmentMapping", "mapping",
                                              hx_xml_attribute(compartment, "id"));
            hx_edit_set(mapping, space, "domainType", DOMAIN_TYPE);
            hx_edit_set(mapping, space, "unitSize", "%.15g", *share);
        }
        share++;
    }
}

void hx_box_write(xmlNode *element, const hx_model *model, const hx_sbml_box *box)
{
    xmlNs *space = hx_package_declare(element);
    hx_edit_define_unit(element, DIFFUSION_UNIT, (hx_unit_part){"metre", 2, -6, 1},
                        (hx_unit_part){"second", -1, 0, 1});
    write_mappings(element, space, box->shares);
    int n = 0;
    HX_XML_EACH (species, hx_xml_child(element, "listOfSpecies"), NULL) {
        bool moves = !isnan(box->diffusion[n]) && box->shares[model->species[n].compartment] > 0;
        hx_edit_set(species, space, "isSpatial", "%s", moves ? "true" : "false");
        if (moves)
            hx_package_add_diffusion(element, space, hx_xml_attribute(species, "id"),
                                     box->diffusion[n] * 1e12, DIFFUSION_UNIT);
        n++;
    }
    /* A core law gives amount per time, which is what the package takes a law that is not local to mean. */
    HX_XML_EACH (reaction, hx_xml_child(element, "listOfReactions"), NULL)
        hx_edit_set(reaction, space, "isLocal", "false");
    write_geometry(element, space, box->extent);
    hx_edit_set(hx_annotation_find(element), NULL, CHECKSUM, "%s", checksum_of(element).text);
}
