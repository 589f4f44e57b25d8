/* A model without a geometry, rewritten as standard spatial SBML in the shapes that a user gave. Everything
 * else reads that text, so a run, its checkpoints and an annotated file cannot differ. */
#ifndef HX_SHAPE_CONVERT_H
#define HX_SHAPE_CONVERT_H

#include "base/buffer.h"
#include "base/notes.h"
#include "model/model.h"
#include "shape/options.h"

typedef struct {
    const hx_model *model; /* as read from the source, and then changed by hx_model_set() */
    const hx_shape_options *options;
    const hx_settings *settings; /* merged; for the diffusion coefficients */
    double default_diffusion;    /* m^2/s */
    int scanned;                 /* a symbol, or HX_NONE */
    bool for_other_tools;        /* adds an image of shapes that some of them cannot read */
} hx_conversion;

/* Fills an empty buffer, which the caller frees, also on failure. */
bool hx_shape_convert(const hx_buffer *source, const hx_conversion *conversion, hx_buffer *text,
                      hx_notes *notes, hx_error *error) HX_MUST_USE;

#endif
