#include "output/field_image.h"

#include "base/memory.h"
#include "geometry/labels.h"
#include "mesh/image.h"
#include "output/markup.h"
#include "output/scattered.h"
#include "output/vtk.h"

#include <stdlib.h>

enum { PIXEL_BYTES = 4, LONGEST_NAME = 1000 };

typedef struct {
    const hx_mesh *mesh;
    int count;
    int32_t size[3];
    hx_scattered_file file;
    uint64_t start, stride; /* where the first array's pixels start, and how far on those of the next do */
} image;

/* For each tile: its number, and then the pixels of each field. */
static void pack(const image *to, const hx_shown_field *fields, hx_buffer *parcel)
{
    for (uint32_t local = 0; local < to->mesh->tile_count; local++) {
        hx_box part = hx_mesh_image_part(to->mesh, to->size, to->mesh->tiles[local]);
        hx_buffer_put_u32(parcel, to->mesh->tiles[local]);
        for (const hx_shown_field *field = fields; field != fields + to->count; field++)
            HX_EACH_VOXEL (pixel, &part)
                hx_vtk_put_number(
                    parcel, hx_mesh_image_pixel(to->mesh, to->size, pixel, field->region, field->values));
    }
}

static void place_parcel(void *context, int rank, const char *bytes, size_t length)
{
    (void)rank;
    image *to = context;
    for (hx_cursor parcel = {.bytes = bytes, .left = length}; parcel.left;) {
        hx_box rows = hx_mesh_image_part(to->mesh, to->size, hx_cursor_u32(&parcel));
        size_t row_bytes = PIXEL_BYTES * (size_t)(rows.high[0] - rows.low[0]);
        rows.high[0] = rows.low[0] + (row_bytes > 0);
        for (uint64_t field = 0; field < (uint64_t)to->count; field++)
            HX_EACH_VOXEL (first, &rows) {
                int64_t pixel =
                    ((int64_t)first.at[2] * to->size[1] + first.at[1]) * to->size[0] + first.at[0];
                hx_scattered_write(&to->file, to->start + field * to->stride + PIXEL_BYTES * (uint64_t)pixel,
                                   hx_cursor_take(&parcel, row_bytes), row_bytes);
            }
    }
}

/* Writes all but the pixels, and notes where they go. */
static void write_frame(image *to, const hx_shown_field *fields, double time)
{
    char **names = hx_allocate((size_t)to->count, sizeof *names);
    for (int n = 0; n < to->count; n++) {
        hx_buffer name = {0};
        hx_markup_add(&name, fields[n].id, LONGEST_NAME);
        names[n] = name.bytes;
    }
    hx_buffer bytes = {0};
    hx_vtk_start_fields(&to->mesh->setup.space->grid, to->size, (const char *const *)names, to->count, time,
                        &bytes);
    uint64_t array_bytes =
        PIXEL_BYTES * (uint64_t)to->size[0] * (uint64_t)to->size[1] * (uint64_t)to->size[2];
    uint64_t offset = hx_scattered_flush(&to->file, 0, &bytes);
    to->start = offset + sizeof array_bytes;
    to->stride = array_bytes + sizeof array_bytes;
    for (int n = 0; n < to->count; n++, offset += to->stride) {
        hx_buffer_put_u64(&bytes, array_bytes);
        hx_scattered_flush(&to->file, offset, &bytes);
        free(names[n]);
    }
    hx_buffer_print(&bytes, HX_VTK_END);
    hx_scattered_flush(&to->file, offset, &bytes);
    hx_buffer_free(&bytes);
    free((void *)names);
}

bool hx_field_image_write(const hx_shown_field *fields, int count, double time, const char *folder,
                          const char *name, hx_error *error)
{
    image to = {fields[0].mesh, .count = count};
    hx_world *world = to.mesh->setup.world;
    hx_mesh_image_size(to.mesh, to.size);
    bool fine = hx_world_rank(world) || hx_scattered_open(&to.file, folder, name, true, error);
    if (to.file.path)
        write_frame(&to, fields, time);
    hx_buffer parcel = {0};
    pack(&to, fields, &parcel);
    hx_world_collect(world, &parcel, place_parcel, &to);
    hx_buffer_free(&parcel);
    return to.file.path ? hx_scattered_close(&to.file, error) : fine;
}
