#include "sbml/open.h"

#include "base/memory.h"
#include "sbml/box.h"
#include "sbml/comp.h"
#include "sbml/library.h"
#include "sbml/reader.h"

#include <string.h>

static bool check_root(const xmlNode *root, hx_error *error)
{
    if (hx_xml_is(root, "sbml"))
        return true;
    if (strstr(hx_xml_namespace(root), "cellml.org"))
        return hx_fail(error, HX_INVALID,
                       "this is CellML, not SBML; convert it to SBML first, with Antimony for one");
    if (hx_xml_is(root, "sedML"))
        return hx_fail(error, HX_INVALID, "this is SED-ML, not SBML; give the model file that it names");
    return hx_fail(error, HX_INVALID,
                   "this is XML but not SBML: its root element is <%.60s>; export the model as SBML",
                   hx_xml_name(root));
}

static bool read_count(const xmlNode *root, const char *name, int *count, hx_error *error)
{
    const char *text;
    double number;
    if (!hx_xml_require(root, name, &text, error))
        return false;
    if (!hx_xml_parse_number(text, &number) || !(number >= 1 && number < 1000) || number != (int)number)
        return hx_xml_fail(error, HX_INVALID, root, "%s=\"%.60s\" must be a small whole number", name, text);
    *count = (int)number;
    return true;
}

static bool read_level(hx_document *document, const xmlNode *root, hx_error *error)
{
    return read_count(root, "level", &document->level, error) &&
           read_count(root, "version", &document->version, error) &&
           (hx_core_uri(document->level, document->version) ||
            hx_xml_fail(error, HX_REFUSED, root,
                        "SBML Level %d Version %d is not supported; export Level 3 Version 2 or earlier",
                        document->level, document->version));
}

static bool is_harmless_or_read(const char *uri)
{
    /* `req` only records which other package changes an element. */
    static const char *const packages[] = {"/layout/", "/render/", "/groups/", "/req/", "/requiredElements/"};
    for (size_t n = 0; n < HX_LENGTH(packages); n++)
        if (strstr(uri, packages[n]))
            return true;
    return strcmp(uri, HX_SPATIAL_URI) == 0 || strcmp(uri, HX_COMP_URI) == 0;
}

/* A package that is not required cannot change the model's math. */
static bool check_packages(const xmlNode *root, const xmlNode *model, hx_error *error)
{
    for (const xmlAttr *attribute = root->properties; attribute; attribute = attribute->next) {
        if (!attribute->ns || !xmlStrEqual(attribute->name, BAD_CAST "required"))
            continue;
        const char *uri = (const char *)attribute->ns->href,
                   *value = hx_xml_attribute_in(root, uri, "required");
        bool required = strstr(value, "true") || strchr(value, '1');
        if (required && !is_harmless_or_read(uri) && hx_xml_uses_namespace(model, uri))
            return hx_xml_fail(
                error, HX_REFUSED, root,
                "the required package '%.40s' (%.200s) is not supported; export the model without it",
                (const char *)attribute->ns->prefix, uri);
    }
    return true;
}

static bool check_counts(const xmlNode *model, hx_error *error)
{
    static const struct {
        const char *list, *noun;
        int most;
    } limits[] = {{"listOfUnitDefinitions", "unit definitions", HX_MOST_UNITS},
                  {"listOfCompartments", "compartments", HX_MOST_COMPARTMENTS},
                  {"listOfSpecies", "species", HX_MOST_SPECIES},
                  {"listOfParameters", "parameters", HX_MOST_SYMBOLS},
                  {"listOfReactions", "reactions", HX_MOST_REACTIONS},
                  {"listOfEvents", "events", HX_MOST_EVENTS}};
    for (size_t n = 0; n < HX_LENGTH(limits); n++) {
        const xmlNode *list = hx_xml_child(model, limits[n].list);
        int count = hx_xml_count(list, NULL);
        if (count > limits[n].most)
            return hx_xml_fail(error, HX_REFUSED, list, "%d %s exceed the limit of %d", count, limits[n].noun,
                               limits[n].most);
    }
    return true;
}

static bool reduce(hx_document *document, hx_notes *notes, hx_error *error)
{
    xmlNode *model = hx_document_source_model(document);
    if (!hx_box_remove(model, error))
        return false;
    if (hx_comp_is_used(model))
        return hx_comp_check(model, error) && hx_library_convert(document, notes, error);
    return document->level == 1 ? hx_library_convert(document, notes, error)
                                : hx_library_check(document, notes, error);
}

static bool examine(hx_document *document, hx_notes *notes, hx_error *error)
{
    const xmlNode *root = xmlDocGetRootElement(document->source), *model = hx_document_source_model(document);
    return check_root(root, error) && read_level(document, root, error) &&
           (model || hx_xml_fail(error, HX_INVALID, root, "the file holds no <model>")) &&
           check_packages(root, model, error) && check_counts(model, error) &&
           reduce(document, notes, error) && check_counts(hx_document_flat_model(document), error);
}

bool hx_document_open(hx_document *document, const char *bytes, size_t length, hx_notes *notes,
                      hx_error *error)
{
    *document = (hx_document){.source = hx_xml_parse(bytes, length, error)};
    if (document->source && examine(document, notes, error))
        return true;
    hx_document_close(document);
    return false;
}
