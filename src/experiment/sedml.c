/* The document as a whole, and its ids. Tasks: sedml_tasks.c. Data generators: sedml_generators.c.
 * Outputs: sedml_outputs.c. */
#include "experiment/sedml.h"

#include "base/memory.h"
#include "sbml/xml.h"

#include <stdlib.h>

enum { MOST_LIST_ITEMS = 50000 };

xmlNode *hx_sedml_find(const hx_sedml *sedml, const char *list, const char *id)
{
    return xmlHashLookup2(sedml->elements, BAD_CAST id, BAD_CAST list);
}

xmlNode *hx_sedml_follow(const hx_sedml *sedml, const xmlNode *from, const char *attribute, const char *list,
                         hx_error *error)
{
    const char *id;
    if (!hx_xml_require(from, attribute, &id, error))
        return NULL;
    xmlNode *found = hx_sedml_find(sedml, list, id);
    if (!found)
        hx_xml_error(error, HX_INVALID, from, "its %s '%.100s' is not in the <%s>", attribute, id, list);
    return found;
}

static bool index_list(hx_sedml *sedml, const xmlNode *parent, const char *name, hx_error *error)
{
    const xmlNode *list = hx_xml_child(parent, name);
    if (hx_xml_next(list, name))
        return hx_xml_fail(error, HX_INVALID, hx_xml_next(list, name),
                           "a document has one such list; join the two");
    if (hx_xml_count(list, NULL) > MOST_LIST_ITEMS)
        return hx_xml_fail(error, HX_REFUSED, list, "its items exceed the limit of %d", MOST_LIST_ITEMS);
    HX_XML_EACH (element, list, NULL) {
        const char *id;
        if (!hx_xml_require(element, "id", &id, error))
            return false;
        if (xmlHashAddEntry2(sedml->elements, BAD_CAST id, BAD_CAST name, element) != 0)
            return hx_xml_fail(error, HX_INVALID, element, "its id is used twice; rename one");
    }
    return true;
}

static bool read_document(hx_sedml *sedml, hx_notes *notes, hx_error *error)
{
    static const char *const lists[] = {"listOfModels",  "listOfSimulations",
                                        "listOfTasks",   "listOfDataGenerators",
                                        "listOfOutputs", "listOfDataDescriptions"};
    const xmlNode *root = xmlDocGetRootElement(sedml->xml);
    double level = 1;
    if (!hx_xml_is(root, "sedML"))
        return hx_fail(error, HX_INVALID, "this is not SED-ML: its root element is <%.100s>",
                       hx_xml_name(root));
    if (!hx_xml_number(root, "level", &level, error))
        return false;
    if (level != 1)
        return hx_fail(error, HX_REFUSED, "SED-ML Level %g is not supported; save it as Level 1", level);
    for (size_t n = 0; n < HX_LENGTH(lists); n++)
        if (!index_list(sedml, root, lists[n], error))
            return false;
    HX_XML_EACH (description, hx_xml_child(root, "listOfDataDescriptions"), NULL)
        if (!index_list(sedml, description, "listOfDataSources", error))
            return false;
    return hx_sedml_read_outputs(sedml, notes, error);
}

hx_sedml *hx_sedml_read(hx_bundle *bundle, const hx_sedml_file *document, hx_notes *notes, hx_error *error)
{
    hx_sedml *sedml = hx_allocate(1, sizeof *sedml);
    sedml->xml = hx_xml_parse(document->content.bytes, document->content.length, error);
    sedml->data = (hx_data){.bundle = bundle, .document = document, .notes = notes};
    sedml->elements = xmlHashCreate(0);
    sedml->known = xmlHashCreate(0);
    if (sedml->xml && read_document(sedml, notes, error))
        return sedml;
    hx_sedml_free(sedml);
    return NULL;
}

void hx_sedml_free(hx_sedml *sedml)
{
    if (!sedml)
        return;
    for (int n = 0; n < sedml->task_count; n++)
        hx_sed_task_free(sedml->tasks[n]);
    for (int n = 0; n < sedml->generator_count; n++) {
        hx_calculation_free(&sedml->generators[n]->formula);
        free(sedml->generators[n]->fault);
        free(sedml->generators[n]);
    }
    for (int n = 0; n < sedml->variable_count; n++)
        hx_series_free(&sedml->variables[n].data);
    for (int n = 0; n < sedml->output_count; n++) {
        free(sedml->outputs[n].fault);
        free(sedml->outputs[n].items);
        free(sedml->outputs[n].columns);
        free(sedml->outputs[n].curves);
    }
    hx_data_free(&sedml->data);
    free(sedml->tasks);
    free(sedml->generators);
    free(sedml->variables);
    free(sedml->outputs);
    xmlHashFree(sedml->elements, NULL);
    xmlHashFree(sedml->known, NULL);
    xmlFreeDoc(sedml->xml);
    free(sedml);
}
