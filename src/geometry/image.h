/* Geometry from an image whose samples are domains or HX_NO_DOMAIN. */
#ifndef HX_GEOMETRY_IMAGE_H
#define HX_GEOMETRY_IMAGE_H

#include "geometry/vector.h"
#include "model/spatial.h"

/* With HX_INSIDE, `domain` gets the one that fills the bounds. */
hx_cover hx_image_cover(const hx_field *image, const hx_bounds *bounds, int *domain);

/* The unit normal of the smooth surface that the samples stand for, between two points on either side of
 * a step in the image. Zero if the samples around them are too jumbled to tell. */
hx_vector hx_image_normal(const hx_field *image, hx_vector before, hx_vector after);

/* Adds the part of the box that each domain fills, in m^3, to `volumes`; HX_NO_DOMAIN is an index too. */
void hx_image_volumes(const hx_field *image, const hx_spatial *spatial, double *volumes);

#endif
