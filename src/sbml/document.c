#include "sbml/document.h"

const char *hx_core_uri(int level, int version)
{
    static const char *const uris[3][5] = {
        {"http://www.sbml.org/sbml/level1", "http://www.sbml.org/sbml/level1"},
        {"http://www.sbml.org/sbml/level2", "http://www.sbml.org/sbml/level2/version2",
         "http://www.sbml.org/sbml/level2/version3", "http://www.sbml.org/sbml/level2/version4",
         "http://www.sbml.org/sbml/level2/version5"},
        {"http://www.sbml.org/sbml/level3/version1/core", "http://www.sbml.org/sbml/level3/version2/core"}};
    return level >= 1 && level <= 3 && version >= 1 && version <= 5 ? uris[level - 1][version - 1] : NULL;
}

xmlNode *hx_document_source_model(const hx_document *document)
{
    return hx_xml_child(xmlDocGetRootElement(document->source), "model");
}

xmlNode *hx_document_flat_model(const hx_document *document)
{
    return hx_xml_child(xmlDocGetRootElement(document->converted ? document->converted : document->source),
                        "model");
}

void hx_document_close(hx_document *document)
{
    xmlFreeDoc(document->source);
    xmlFreeDoc(document->converted);
    *document = (hx_document){0};
}
