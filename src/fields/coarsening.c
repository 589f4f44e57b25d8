#include "fields/coarsening.h"

#include "base/memory.h"
#include "fields/arrangement.h"
#include "mesh/elements.h"
#include "mesh/halo.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A neck between two cells conducts as well however long they are, so a conductance is never quite halved. */
static const double least_factor = 0.55;

uint32_t *hx_sort_by_key(const uint32_t *keys, uint32_t count, uint32_t key_count, uint32_t **first)
{
    uint32_t *order = hx_allocate(count, sizeof *order);
    uint32_t *starts = *first = hx_allocate((size_t)key_count + 2, sizeof *starts);
    for (uint32_t n = 0; n < count; n++)
        starts[keys[n] + 2]++;
    for (uint32_t key = 0; key < key_count; key++)
        starts[key + 2] += starts[key + 1];
    for (uint32_t n = 0; n < count; n++)
        order[starts[keys[n] + 1]++] = n;
    return order;
}

static uint64_t coarse_cell(const hx_mesh *mesh, const hx_element *element, int level)
{
    hx_voxel cell = hx_cell_in_tile(mesh, element);
    return (uint64_t)(cell.at[0] >> level) | (uint64_t)(cell.at[1] >> level) << 21 |
           (uint64_t)(cell.at[2] >> level) << 42;
}

static void join_tile(hx_coarsening *coarse, const hx_mesh_region *fine, uint32_t tile, const uint64_t *cells,
                      uint32_t *stack)
{
    uint32_t first = fine->first_element[tile], end = fine->first_element[tile + 1];
    for (uint32_t seed = first; seed < end; seed++) {
        if (coarse->parents[seed] != HX_NO_ELEMENT)
            continue;
        coarse->parents[stack[0] = seed] = coarse->region.count++;
        for (uint32_t depth = 1; depth > 0;) {
            uint32_t element = stack[--depth];
            for (uint32_t face = fine->first_face[element]; face < fine->first_face[element + 1]; face++) {
                uint32_t other = fine->faces[face].other;
                if (other >= first && other < end && cells[other] == cells[seed] &&
                    coarse->parents[other] == HX_NO_ELEMENT)
                    coarse->parents[stack[depth++] = other] = coarse->parents[seed];
            }
        }
    }
    coarse->region.first_element[tile + 1] = coarse->region.count;
}

static void join_elements(hx_coarsening *coarse, const hx_mesh *mesh, const hx_mesh_region *fine, int level)
{
    uint64_t *cells = hx_allocate(fine->count, sizeof *cells);
    uint32_t *stack = hx_allocate(fine->count, sizeof *stack);
    for (uint32_t element = 0; element < fine->count; element++) {
        cells[element] = coarse_cell(mesh, &fine->elements[element], level);
        coarse->parents[element] = HX_NO_ELEMENT;
    }
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++)
        join_tile(coarse, fine, tile, cells, stack);
    free(cells);
    free(stack);
}

static int compare_names(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* Ranks name a parent to one another by its tile and its number there. */
static void number_ghosts(hx_coarsening *coarse, const hx_mesh *mesh, const hx_mesh_region *fine)
{
    hx_mesh_region *region = &coarse->region;
    uint64_t *names = hx_allocate((size_t)fine->count + fine->ghost_count, sizeof *names);
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++)
        for (uint32_t element = fine->first_element[tile]; element < fine->first_element[tile + 1]; element++)
            names[element] =
                (uint64_t)mesh->tiles[tile] << 32 | (coarse->parents[element] - region->first_element[tile]);
    hx_mesh_fill_ghosts_of(mesh, fine, &(hx_mesh_array){0, names, sizeof *names}, 1, &(hx_traffic){0});
    uint64_t *sorted = hx_copy(names + fine->count, fine->ghost_count, sizeof *sorted);
    qsort(sorted, fine->ghost_count, sizeof *sorted, compare_names);
    for (uint32_t n = 0; n < fine->ghost_count; n++)
        if (n == 0 || sorted[n] != sorted[region->ghost_count - 1])
            sorted[region->ghost_count++] = sorted[n];
    for (uint32_t ghost = fine->count; ghost < fine->count + fine->ghost_count; ghost++) {
        const uint64_t *found =
            bsearch(&names[ghost], sorted, region->ghost_count, sizeof *sorted, compare_names);
        coarse->parents[ghost] = region->count + (uint32_t)(found - sorted);
    }
    free(sorted);
    free(names);
}

static hx_halo_list list_of_parents(const hx_coarsening *coarse, const hx_halo_list *fine)
{
    hx_halo_list list = {0};
    bool *listed = hx_allocate((size_t)coarse->region.count + coarse->region.ghost_count, sizeof *listed);
    for (uint32_t n = 0; n < fine->count; n++) {
        uint32_t parent = coarse->parents[fine->elements[n]];
        if (!listed[parent])
            listed[*HX_APPEND(list.elements, list.count) = parent] = true;
    }
    free(listed);
    return list;
}

static void add_face(hx_coarsening *coarse, const hx_mesh_region *fine, uint32_t element, uint32_t index)
{
    hx_mesh_region *region = &coarse->region;
    const hx_mesh_face *face = &fine->faces[index];
    uint32_t own = coarse->parents[element], other = coarse->parents[face->other];
    coarse->faces[index] = HX_NO_ELEMENT;
    if (own == other)
        return;
    uint32_t found = region->first_face[own];
    while (found < region->first_face[own + 1] && region->faces[found].other != other)
        found++;
    if (found == region->first_face[own + 1])
        HX_APPEND(region->faces, region->first_face[own + 1])->other = other;
    double before = 0, after = 0, *offset = region->faces[found].offset;
    for (int axis = 0; axis < 3; axis++) {
        offset[axis] = face->offset[axis] +
                       ((region->elements[other].centre[axis] - fine->elements[face->other].centre[axis]) -
                        (region->elements[own].centre[axis] - fine->elements[element].centre[axis]));
        before += face->offset[axis] * face->offset[axis];
        after += offset[axis] * offset[axis];
    }
    coarse->faces[index] = found;
    coarse->factors[index] = after > before ? (float)fmax(sqrt(before / after), least_factor) : 1;
    region->faces[found].conductance += coarse->factors[index] * face->conductance;
}

static void join_faces(hx_coarsening *coarse, const hx_mesh_region *fine)
{
    hx_mesh_region *region = &coarse->region;
    uint32_t *first, *children = hx_sort_by_key(coarse->parents, fine->count, region->count, &first);
    region->first_face = hx_allocate((size_t)region->count + 1, sizeof(uint32_t));
    for (uint32_t parent = 0; parent < region->count; parent++) {
        region->first_face[parent + 1] = region->first_face[parent];
        for (uint32_t n = first[parent]; n < first[parent + 1]; n++)
            for (uint32_t face = fine->first_face[children[n]]; face < fine->first_face[children[n] + 1];
                 face++)
                add_face(coarse, fine, children[n], face);
    }
    free(children);
    free(first);
}

hx_coarsening hx_coarsen(const hx_mesh *mesh, const hx_mesh_region *fine, int level)
{
    hx_coarsening coarse = {
        {.first_element = hx_allocate((size_t)mesh->tile_count + 1, sizeof(uint32_t)), .size = fine->size},
        hx_allocate((size_t)fine->count + fine->ghost_count, sizeof(uint32_t)),
        hx_allocate(fine->first_face[fine->count], sizeof(uint32_t)),
        hx_allocate(fine->first_face[fine->count], sizeof(float))};
    hx_mesh_region *region = &coarse.region;
    join_elements(&coarse, mesh, fine, level);
    number_ghosts(&coarse, mesh, fine);
    for (int face = 0; face < HX_FACES; face++) {
        region->sent[face] = list_of_parents(&coarse, &fine->sent[face]);
        region->received[face] = list_of_parents(&coarse, &fine->received[face]);
    }
    region->elements = hx_allocate((size_t)region->count + region->ghost_count, sizeof(hx_element));
    for (uint32_t element = 0; element < fine->count; element++)
        hx_element_absorb(&region->elements[coarse.parents[element]], &fine->elements[element]);
    hx_mesh_fill_ghosts_of(mesh, region, &(hx_mesh_array){0, region->elements, sizeof(hx_element)}, 1,
                           &(hx_traffic){0});
    join_faces(&coarse, fine);
    return coarse;
}

void hx_coarsening_free(hx_coarsening *coarsening)
{
    hx_mesh_region_free(&coarsening->region);
    free(coarsening->parents);
    free(coarsening->faces);
    free(coarsening->factors);
}
