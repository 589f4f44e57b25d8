/* An SBML document: its level, the tree as written, and the flat form of its model. */
#ifndef HX_SBML_DOCUMENT_H
#define HX_SBML_DOCUMENT_H

#include "sbml/xml.h"

#define HX_COMP_URI "http://www.sbml.org/sbml/level3/version1/comp/version1"
#define HX_SPATIAL_URI "http://www.sbml.org/sbml/level3/version1/spatial/version1"
#define HX_MATHML_URI "http://www.w3.org/1998/Math/MathML"

typedef struct {
    xmlDoc *source;     /* as the user wrote it, less the box of sbml/box.h */
    xmlDoc *converted;  /* from Level 1 or with submodels flattened, without line numbers; else NULL */
    int level, version; /* of the source */
} hx_document;

/* The `model` element as written, and that of the flat Level 2 or 3 form, which is often the same. */
xmlNode *hx_document_source_model(const hx_document *document);
xmlNode *hx_document_flat_model(const hx_document *document);

void hx_document_close(hx_document *document);

/* The namespace of SBML core at a level and version, or NULL if there is no such. */
const char *hx_core_uri(int level, int version);

#endif
