/* SBML bytes to a model. */
#ifndef HX_SBML_READ_H
#define HX_SBML_READ_H

#include "base/notes.h"
#include "geometry/atlas.h"
#include "model/model.h"

#include <stddef.h>

/* Reads a model from memory, already inflated, in any encoding. Returns NULL and fills `error` on
 * failure; the caller puts the file's name before the message, and frees the result. */
hx_model *hx_sbml_read(const char *bytes, size_t length, hx_notes *notes, hx_error *error);

/* The same for one model of several, which share what is known of their geometries. */
hx_model *hx_sbml_read_among(const char *bytes, size_t length, hx_atlas *atlas, hx_notes *notes,
                             hx_error *error);

/* As hx_sbml_read(), but the spatial package means what release 0.2 took it to mean. The molecules in that
 * release's checkpoints fit no other geometry. */
hx_model *hx_sbml_read_as_0_2(const char *bytes, size_t length, hx_notes *notes, hx_error *error);

#endif
