/* The input is read as STL, OBJ and PLY. A mesh that any of them gives is welded and checked. */
#include "fuzz/harness.h"

#include "base/memory.h"
#include "shape/body.h"
#include "shape/files/formats.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static hx_polyhedron_reader *const readers[] = {hx_stl_read, hx_obj_read, hx_ply_read};
    hx_buffer content = {0};
    hx_buffer_add(&content, data, size);
    for (size_t n = 0; n < HX_LENGTH(readers); n++) {
        hx_body body = {.option = &(hx_shape_option){.kind = HX_BODY_STL, .path = (char[]){"mesh"}}};
        hx_notes notes = {0};
        hx_error error = {0};
        hx_vector unit = {{HX_MICROMETRE, HX_MICROMETRE, HX_MICROMETRE}};
        bool fine =
            readers[n](&content, &body.mesh, &error) && hx_body_finish_mesh(&body, unit, &notes, &error);
        REQUIRE_EXPLAINED(fine, error);
        REQUIRE(!fine || (body.mesh.facet_count > 0 && isfinite(hx_bounds_volume(&body.bounds))));
        hx_notes_free(&notes);
        hx_body_free(&body);
    }
    hx_buffer_free(&content);
    return 0;
}
