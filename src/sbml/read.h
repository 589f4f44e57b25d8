/* SBML bytes to a model. */
#ifndef HX_SBML_READ_H
#define HX_SBML_READ_H

#include "base/notes.h"
#include "model/model.h"

#include <stddef.h>

/* Reads a model from memory, already inflated, in any encoding. Returns NULL and fills `error` on
 * failure; the caller puts the file's name before the message, and frees the result. */
hx_model *hx_sbml_read(const char *bytes, size_t length, hx_notes *notes, hx_error *error);

#endif
