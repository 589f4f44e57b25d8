/* What libSBML does for the reader. It is handed a UTF-8 copy of the core, and of `comp` if that is in
 * use, with each element on the user's own line. */
#ifndef HX_SBML_LIBRARY_H
#define HX_SBML_LIBRARY_H

#include "base/notes.h"
#include "sbml/document.h"

/* Fails on elements and attributes that the document's level does not allow. */
bool hx_library_check(const hx_document *document, hx_notes *notes, hx_error *error) HX_MUST_USE;

/* Checks likewise, and fills `converted`: Level 1 becomes Level 2, and submodels are flattened. */
bool hx_library_convert(hx_document *document, hx_notes *notes, hx_error *error) HX_MUST_USE;

#endif
