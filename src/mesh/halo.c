#include "mesh/halo.h"

#include "base/memory.h"
#include "mesh/elements.h"

#include <stdlib.h>
#include <string.h>

/* A block that spans a periodic axis owns the tiles at both of its ends. */
static bool has_neighbours(const hx_mesh *mesh, int axis)
{
    return mesh->setup.block.blocks[axis] > 1;
}

static void swap_buffers(const hx_mesh *mesh, int axis, hx_buffer out[2], hx_buffer in[2],
                         hx_traffic *traffic)
{
    const int *neighbours = &mesh->setup.block.neighbours[2 * (size_t)axis];
    hx_exchange_start(mesh->setup.world, neighbours, out, traffic);
    hx_exchange_finish(mesh->setup.world, neighbours, in);
}

static void free_buffers(hx_buffer out[2], hx_buffer in[2])
{
    for (int side = 0; side < 2; side++) {
        hx_buffer_free(&out[side]);
        hx_buffer_free(&in[side]);
    }
}

/* Most items are one number, which then takes no call to copy. */
static inline void copy_item(void *to, const void *from, size_t width)
{
    if (width == sizeof(double))
        memcpy(to, from, sizeof(double));
    else
        memcpy(to, from, width);
}

static void pack(hx_mesh_array array, hx_halo_list list, bool draining, hx_buffer *out)
{
    char *packed = hx_buffer_reserve(out, list.count * array.width);
    for (uint32_t n = 0; n < list.count; n++)
        copy_item(packed + n * array.width, (char *)array.items + list.elements[n] * array.width,
                  array.width);
    for (uint32_t n = 0; draining && n < list.count; n++)
        memset((char *)array.items + list.elements[n] * array.width, 0, array.width);
    out->length += list.count * array.width;
}

static void unpack(hx_mesh_array array, hx_halo_list list, bool draining, hx_cursor *in)
{
    const char *sent = hx_cursor_take(in, list.count * array.width);
    for (uint32_t n = 0; n < list.count; n++, sent += array.width) {
        void *item = (char *)array.items + list.elements[n] * array.width;
        if (!draining)
            copy_item(item, sent, array.width);
        for (size_t word = 0; draining && word < array.width / sizeof(int64_t); word++) {
            int64_t change;
            memcpy(&change, sent + word * sizeof change, sizeof change);
            ((int64_t *)item)[word] += change;
        }
    }
}

static void exchange(const hx_mesh *mesh, const hx_mesh_region *regions, const hx_mesh_array *arrays,
                     int count, bool draining, hx_traffic *traffic)
{
    hx_buffer out[2] = {{0}}, in[2] = {{0}};
    for (int stage = 0; stage < 3; stage++) {
        int axis = draining ? 2 - stage : stage;
        if (!has_neighbours(mesh, axis))
            continue;
        for (int face = 2 * axis; face < 2 * axis + 2; face++)
            for (int n = 0; n < count; n++) {
                const hx_mesh_region *region = &regions[arrays[n].region];
                pack(arrays[n], draining ? region->received[face] : region->sent[face], draining,
                     &out[face % 2]);
            }
        swap_buffers(mesh, axis, out, in, traffic);
        for (int face = 2 * axis; face < 2 * axis + 2; face++) {
            hx_cursor cursor = {in[face % 2].bytes, in[face % 2].length, false};
            for (int n = 0; n < count; n++) {
                const hx_mesh_region *region = &regions[arrays[n].region];
                unpack(arrays[n], draining ? region->sent[face] : region->received[face], draining, &cursor);
            }
        }
    }
    free_buffers(out, in);
}

void hx_mesh_fill_ghosts(const hx_mesh *mesh, const hx_mesh_array *arrays, int count, hx_traffic *traffic)
{
    exchange(mesh, mesh->regions, arrays, count, false, traffic);
}

void hx_mesh_fill_ghosts_of(const hx_mesh *mesh, const hx_mesh_region *regions, const hx_mesh_array *arrays,
                            int count, hx_traffic *traffic)
{
    exchange(mesh, regions, arrays, count, false, traffic);
}

void hx_mesh_drain_ghosts(const hx_mesh *mesh, const hx_mesh_array *arrays, int count, hx_traffic *traffic)
{
    exchange(mesh, mesh->regions, arrays, count, true, traffic);
}

/* Whether a box of voxels within the block's span on an axis is near one of its two faces there. */
static bool is_near(const hx_mesh *mesh, const hx_box *box, int face)
{
    int axis = face / 2;
    const int32_t *starts = mesh->cuts.axes[axis].tile_starts;
    return face % 2 ? box->high[axis] + HX_LONGEST_HOP > starts[mesh->setup.block.high[axis]]
                    : box->low[axis] - HX_LONGEST_HOP < starts[mesh->setup.block.low[axis]];
}

static void send_elements(hx_mesh *mesh, const hx_tile_elements *found, int region, int face, hx_buffer *out)
{
    hx_halo_list *list = &mesh->regions[region].sent[face];
    hx_buffer_put_u32(out, found->count);
    hx_buffer_put_u32(out, found->run_count);
    hx_buffer_add(out, found->first_run, (hx_box_voxels(&found->cells) + 1) * sizeof *found->first_run);
    if (found->count == 0)
        return;
    hx_buffer_add(out, found->runs, found->run_count * sizeof *found->runs);
    hx_buffer_add(out, found->elements, found->count * sizeof *found->elements);
    for (uint32_t n = 0; n < found->count; n++) {
        char shared =
            (char)(found->numbers[n] != HX_NO_ELEMENT && is_near(mesh, &found->elements[n].bounds, face));
        hx_buffer_add(out, &shared, 1);
        if (shared)
            *HX_APPEND(list->elements, list->count) = found->numbers[n];
    }
}

static void *take_array(hx_cursor *in, size_t count, size_t size)
{
    return hx_copy(hx_cursor_take(in, count * size), count, size);
}

/* On a periodic axis a tile may come from both sides. */
static void receive_elements(hx_mesh *mesh, uint32_t tile, int region, int face, hx_cursor *in)
{
    hx_mesh_region *own = &mesh->regions[region];
    hx_tile_elements sent = {.cells = hx_cuts_tile_cells(&mesh->cuts, tile)},
                     *found = &mesh->known[tile][region];
    sent.count = hx_cursor_u32(in);
    sent.run_count = hx_cursor_u32(in);
    sent.first_run = take_array(in, hx_box_voxels(&sent.cells) + 1, sizeof *sent.first_run);
    sent.runs = take_array(in, sent.run_count, sizeof *sent.runs);
    sent.elements = take_array(in, sent.count, sizeof *sent.elements);
    sent.numbers = hx_allocate(sent.count, sizeof *sent.numbers);
    memset(sent.numbers, 0xff, sent.count * sizeof *sent.numbers);
    if (found->first_run)
        hx_elements_free(&sent);
    else
        *found = sent;
    const char *shared = hx_cursor_take(in, found->count);
    for (uint32_t n = 0; n < found->count; n++) {
        if (shared[n] && found->numbers[n] == HX_NO_ELEMENT)
            found->numbers[n] = own->count + own->ghost_count++;
        if (shared[n])
            *HX_APPEND(own->received[face].elements, own->received[face].count) = found->numbers[n];
    }
}

static void send_tiles(hx_mesh *mesh, int face, hx_buffer *out)
{
    for (uint32_t tile = 0; tile < mesh->all_tiles; tile++) {
        hx_box box = hx_cuts_tile_voxels(&mesh->cuts, tile);
        if (!mesh->known[tile] || !is_near(mesh, &box, face))
            continue;
        hx_buffer_put_u32(out, tile);
        for (int region = 0; region < mesh->setup.space->region_count; region++)
            send_elements(mesh, &mesh->known[tile][region], region, face, out);
    }
}

static void receive_tiles(hx_mesh *mesh, int face, hx_cursor in)
{
    int regions = mesh->setup.space->region_count;
    while (in.left) {
        uint32_t tile = hx_cursor_u32(&in);
        if (!mesh->known[tile])
            mesh->known[tile] = hx_allocate((size_t)regions, sizeof(hx_tile_elements));
        for (int region = 0; region < regions; region++)
            receive_elements(mesh, tile, region, face, &in);
    }
}

void hx_mesh_meet_neighbours(hx_mesh *mesh)
{
    hx_buffer out[2] = {{0}}, in[2] = {{0}};
    for (int axis = 0; axis < 3; axis++) {
        if (!has_neighbours(mesh, axis))
            continue;
        for (int side = 0; side < 2; side++)
            if (mesh->setup.block.neighbours[2 * axis + side] != HX_NO_RANK)
                send_tiles(mesh, 2 * axis + side, &out[side]);
        swap_buffers(mesh, axis, out, in, &(hx_traffic){0});
        for (int side = 0; side < 2; side++)
            receive_tiles(mesh, 2 * axis + side, (hx_cursor){in[side].bytes, in[side].length, false});
    }
    free_buffers(out, in);
}
