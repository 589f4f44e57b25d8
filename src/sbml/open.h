/* Opens a document: checks its level, packages and size, and reduces it to one flat model. */
#ifndef HX_SBML_OPEN_H
#define HX_SBML_OPEN_H

#include "base/notes.h"
#include "sbml/document.h"

/* Parses the bytes, and checks that they are SBML of a kind that can be read. */
bool hx_document_open(hx_document *document, const char *bytes, size_t length, hx_notes *notes,
                      hx_error *error) HX_MUST_USE;

#endif
