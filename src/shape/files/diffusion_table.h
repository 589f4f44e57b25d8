/* A table of species and their diffusion coefficients, as a spreadsheet saves it. */
#ifndef HX_SHAPE_FILES_DIFFUSION_TABLE_H
#define HX_SHAPE_FILES_DIFFUSION_TABLE_H

#include "base/buffer.h"
#include "base/notes.h"
#include "model/model.h"

/* Fills `coefficients`, by species, with m^2/s, or NAN for one that the table leaves out. */
bool hx_diffusion_table_read(const hx_buffer *content, const hx_model *model, double *coefficients,
                             hx_notes *notes, hx_error *error) HX_MUST_USE;

#endif
