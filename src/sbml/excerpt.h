/* The part of a document that is handed to libSBML. */
#ifndef HX_SBML_EXCERPT_H
#define HX_SBML_EXCERPT_H

#include "base/buffer.h"
#include "sbml/document.h"

/* Writes the core without notes, annotations, SBO terms or other packages, with each element on the line
 * that it came from. If `whole`, the math and `comp` are kept too, but for references to other files;
 * if not, list items that differ from an earlier one only in their values are left out. */
bool hx_excerpt_write(const hx_document *document, bool whole, hx_buffer *text, hx_error *error) HX_MUST_USE;

#endif
