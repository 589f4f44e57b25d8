/* An SBML file again, with settings and new values written into it. */
#ifndef HX_SBML_WRITE_H
#define HX_SBML_WRITE_H

#include "base/buffer.h"
#include "base/notes.h"
#include "sbml/box.h"

typedef struct {
    const hx_model *model; /* as read from the same bytes, and then changed by hx_model_set() */
    const int *changed;    /* the symbols that were set */
    int changed_count;
    const hx_settings *settings; /* replace the annotation's */
    const hx_sbml_box *box;      /* NULL for a model with a geometry of its own */
} hx_sbml_additions;

/* Fills an empty buffer with UTF-8, having checked that it reads back with the model's values. The
 * caller frees it, also on failure. */
bool hx_sbml_write(const char *bytes, size_t length, const hx_sbml_additions *additions, hx_buffer *text,
                   hx_notes *notes, hx_error *error) HX_MUST_USE;

#endif
