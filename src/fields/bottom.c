#include "fields/bottom.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The cube of the bottom's size is at most this many times the unknowns of the finest level. */
static const double most_work = 40, largest = 400;

/* Counts a tile's entries, and writes down those that have somewhere to go. */
typedef struct {
    const hx_bottom *bottom;
    double gamma;
    uint64_t count, *indices, *entries;
} listing;

static size_t index_of(const hx_bottom *bottom, int region, uint32_t element, int row)
{
    const hx_layout *layout = bottom->matrix->layout;
    return bottom->clusters[layout->parts[region].region->elements[element].tile] +
           (size_t)(layout->unknowns->first[region] + row);
}

static void list(listing *work, size_t row, size_t column, double value)
{
    if (work->indices)
        work->indices[work->count] = row * work->bottom->dense.size + column;
    if (work->entries)
        memcpy(&work->entries[work->count], &value, sizeof value);
    work->count++;
}

/* Flows within a cluster cancel. They are left out, since they may dwarf all else. */
static void list_faces(listing *work, int region, uint32_t element, const hx_unknown *unknown)
{
    const hx_matrix *matrix = work->bottom->matrix;
    const hx_arrangement *part = &matrix->layout->parts[region];
    size_t own = index_of(work->bottom, region, element, unknown->row);
    for (uint32_t face = part->region->first_face[element]; face < part->region->first_face[element + 1];
         face++) {
        size_t other = index_of(work->bottom, region, part->region->faces[face].other, unknown->row);
        size_t slot = hx_slot_of(part, element, face);
        double in = unknown->diffusion * part->conductances[slot], out = in;
        if (unknown->uneven != HX_NONE) {
            slot += (size_t)unknown->uneven * hx_slot_count(part);
            in = matrix->rates[region].in[slot];
            out = matrix->rates[region].out[slot];
        }
        if (other == own)
            continue;
        list(work, own, own, work->gamma * out);
        list(work, own, other, -work->gamma * in);
    }
}

static void list_element(listing *work, int region, uint32_t element)
{
    const hx_matrix *matrix = work->bottom->matrix;
    const hx_unknowns *unknowns = matrix->layout->unknowns;
    const hx_block_pattern *pattern = &matrix->patterns[region];
    uint32_t place = matrix->layout->parts[region].places[element];
    size_t first = index_of(work->bottom, region, element, 0);
    for (int position = 0; position < pattern->size; position++) {
        const hx_unknown *unknown = &unknowns->items[unknowns->first[region] + pattern->order[position]];
        for (int entry = pattern->first[position]; entry < pattern->first[position + 1]; entry++)
            list(work, first + (size_t)unknown->row, first + (size_t)pattern->columns[entry],
                 (entry == pattern->diagonal[position] ? matrix->layout->parts[region].shares[place] : 0) -
                     work->gamma * *hx_matrix_entry(matrix, region, place, entry));
        if (unknown->mobile)
            list_faces(work, region, element, unknown);
    }
}

static void list_tile(listing *work, uint32_t tile)
{
    const hx_matrix *matrix = work->bottom->matrix;
    for (int region = 0; region < matrix->layout->unknowns->regions; region++) {
        const uint32_t *first = &matrix->layout->parts[region].region->first_element[tile];
        for (uint32_t element = first[0]; element < first[1]; element++)
            list_element(work, region, element);
    }
    for (int k = 0; k < matrix->coupling_count; k++) {
        const hx_matrix_coupling *coupling = &matrix->couplings[k];
        for (size_t n = hx_first_link(matrix, coupling, tile); n < hx_first_link(matrix, coupling, tile + 1);
             n++)
            for (int entry = 0; entry < coupling->count; entry++)
                list(work,
                     index_of(work->bottom, coupling->to, coupling->links[n].element,
                              coupling->entries[entry][0]),
                     index_of(work->bottom, coupling->from, coupling->links[n].other,
                              coupling->entries[entry][1]),
                     -work->gamma * coupling->values[n * (size_t)coupling->count + (size_t)entry]);
    }
}

/* Each tile has one owner, so adding the bits to the zeros of the other ranks copies them. */
static void gather(listing work, uint64_t *words)
{
    const hx_mesh *mesh = work.bottom->matrix->layout->mesh;
    size_t count = work.bottom->first_entry[mesh->all_tiles];
    memset(words, 0, count * sizeof *words);
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++) {
        work.count = work.bottom->first_entry[mesh->tiles[tile]];
        list_tile(&work, tile);
    }
    hx_world_sum(mesh->setup.world, words, count);
}

/* Returns the size of the bottom. */
static size_t form_clusters(hx_bottom *bottom, double work)
{
    const hx_mesh *mesh = bottom->matrix->layout->mesh;
    const int32_t *tiles = mesh->setup.cuts.tiles;
    size_t counts[3] = {(size_t)tiles[0], (size_t)tiles[1], (size_t)tiles[2]}, size;
    for (;;) {
        size = counts[0] * counts[1] * counts[2] * bottom->width;
        double cube = (double)size * (double)size * (double)size;
        if (size == bottom->width || ((double)size <= largest && cube <= most_work * work))
            break;
        size_t *most = &counts[counts[1] > counts[0]];
        most = counts[2] > *most ? &counts[2] : most;
        *most = (*most + 1) / 2;
    }
    for (size_t tile = 0; tile < mesh->all_tiles; tile++)
        for (size_t axis = 0, rest = tile, stride = bottom->width; axis < 3; axis++) {
            bottom->clusters[tile] +=
                rest % (size_t)tiles[axis] * counts[axis] / (size_t)tiles[axis] * stride;
            rest /= (size_t)tiles[axis];
            stride *= counts[axis];
        }
    return size;
}

hx_bottom hx_bottom_make(const hx_matrix *matrix, double work)
{
    const hx_mesh *mesh = matrix->layout->mesh;
    const hx_unknowns *unknowns = matrix->layout->unknowns;
    hx_bottom bottom = {matrix, (size_t)unknowns->first[unknowns->regions],
                        hx_allocate(mesh->all_tiles, sizeof(size_t)),
                        .first_entry = hx_allocate((size_t)mesh->all_tiles + 1, sizeof(uint64_t))};
    bottom.dense = hx_dense_make(form_clusters(&bottom, work));
    bottom.values = hx_allocate(bottom.dense.size, sizeof(double));
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++) {
        listing counter = {.bottom = &bottom};
        list_tile(&counter, tile);
        bottom.first_entry[mesh->tiles[tile] + 1] = counter.count;
    }
    hx_world_sum(mesh->setup.world, bottom.first_entry, (size_t)mesh->all_tiles + 1);
    for (uint32_t tile = 0; tile < mesh->all_tiles; tile++)
        bottom.first_entry[tile + 1] += bottom.first_entry[tile];
    bottom.indices = hx_allocate(bottom.first_entry[mesh->all_tiles], sizeof(uint64_t));
    bottom.entries = hx_allocate(bottom.first_entry[mesh->all_tiles], sizeof(uint64_t));
    gather((listing){&bottom, .indices = bottom.indices}, bottom.indices);
    return bottom;
}

void hx_bottom_free(hx_bottom *bottom)
{
    hx_dense_free(&bottom->dense);
    free(bottom->clusters);
    free(bottom->first_entry);
    free(bottom->indices);
    free(bottom->entries);
    free(bottom->values);
}

void hx_bottom_factor(hx_bottom *bottom, double gamma)
{
    size_t size = bottom->dense.size;
    double *entries = memset(bottom->dense.entries, 0, size * size * sizeof *entries);
    gather((listing){bottom, gamma, .entries = bottom->entries}, bottom->entries);
    for (size_t n = 0; n < bottom->first_entry[bottom->matrix->layout->mesh->all_tiles]; n++) {
        double value;
        memcpy(&value, &bottom->entries[n], sizeof value);
        entries[bottom->indices[n]] += value;
    }
    /* A cluster may lack a region. */
    for (size_t n = 0; n < size; n++)
        if (entries[n * size + n] == 0)
            entries[n * size + n] = 1;
    hx_dense_factor(&bottom->dense);
}

static void gather_sums(hx_bottom *bottom, const double *b)
{
    const hx_layout *layout = bottom->matrix->layout;
    const hx_mesh *mesh = layout->mesh;
    uint64_t *words = hx_allocate(mesh->all_tiles * bottom->width, sizeof *words);
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++)
        for (size_t unknown = 0; unknown < bottom->width; unknown++) {
            hx_span span = hx_span_of(layout, tile, (int)unknown);
            double sum = 0;
            for (size_t n = 0; n < span.length; n++)
                sum += b[span.start + n];
            memcpy(&words[mesh->tiles[tile] * bottom->width + unknown], &sum, sizeof sum);
        }
    hx_world_sum(mesh->setup.world, words, mesh->all_tiles * bottom->width);
    memset(bottom->values, 0, bottom->dense.size * sizeof(double));
    for (size_t n = 0; n < mesh->all_tiles * bottom->width; n++) {
        double sum;
        memcpy(&sum, &words[n], sizeof sum);
        bottom->values[bottom->clusters[n / bottom->width] + n % bottom->width] += sum;
    }
    free(words);
}

void hx_bottom_solve(hx_bottom *bottom, const double *b, double *x)
{
    const hx_layout *layout = bottom->matrix->layout;
    gather_sums(bottom, b);
    hx_dense_solve(&bottom->dense, bottom->values);
    for (size_t unknown = 0; unknown < bottom->width; unknown++) {
        const hx_arrangement *part = &layout->parts[layout->unknowns->items[unknown].region];
        for (uint32_t element = 0; element < part->region->count + part->region->ghost_count; element++)
            x[layout->starts[unknown] + part->places[element]] =
                bottom->values[bottom->clusters[part->region->elements[element].tile] + unknown];
    }
    for (uint32_t tile = 0; tile < layout->mesh->tile_count; tile++)
        hx_layout_mirror(layout, tile, x);
}
