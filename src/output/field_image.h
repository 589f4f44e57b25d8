/* Fields as one VTK image, with an array for each. Rank 0 writes it, one rank's part after another's. */
#ifndef HX_OUTPUT_FIELD_IMAGE_H
#define HX_OUTPUT_FIELD_IMAGE_H

#include "output/shown_field.h"

/* Needs at least one field. Collective, but only rank 0 can fail. */
bool hx_field_image_write(const hx_shown_field *fields, int count, double time, const char *folder,
                          const char *name, hx_error *error) HX_MUST_USE;

#endif
