/* Readers of mesh files. Each adds to an empty polyhedron, which the caller frees, also on failure. */
#ifndef HX_SHAPE_FILES_FORMATS_H
#define HX_SHAPE_FILES_FORMATS_H

#include "base/buffer.h"
#include "shape/files/polyhedron.h"

typedef bool hx_polyhedron_reader(const hx_buffer *content, hx_polyhedron *polyhedron, hx_error *error);

hx_polyhedron_reader hx_stl_read, hx_obj_read, hx_ply_read;

#endif
