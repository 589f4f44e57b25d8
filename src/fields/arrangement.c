#include "fields/arrangement.h"

#include "base/memory.h"
#include "mesh/tile_view.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

hx_voxel hx_cell_in_tile(const hx_mesh *mesh, const hx_element *element)
{
    hx_voxel cell;
    for (int axis = 0; axis < 3; axis++) {
        const hx_axis_cuts *cuts = &mesh->cuts.axes[axis];
        int32_t middle = (element->bounds.low[axis] + element->bounds.high[axis] - 1) / 2;
        cell.at[axis] = cuts->cell_of[middle] - cuts->cell_of[cuts->tile_starts[cuts->tile_of[middle]]];
    }
    return cell;
}

static bool is_near_other_tile(const hx_mesh *mesh, const hx_element *element)
{
    bool periodic = mesh->setup.space->grid.periodic, near = false;
    for (int axis = 0; axis < 3; axis++) {
        const hx_axis_cuts *cuts = &mesh->cuts.axes[axis];
        int32_t low = element->bounds.low[axis], high = element->bounds.high[axis], tile = cuts->tile_of[low];
        if (cuts->tiles == 1)
            continue;
        near |= (periodic || tile > 0) && low - HX_LONGEST_HOP < cuts->tile_starts[tile];
        near |= (periodic || tile + 1 < cuts->tiles) && high + HX_LONGEST_HOP > cuts->tile_starts[tile + 1];
    }
    return near;
}

static void place_tile(hx_arrangement *part, const hx_mesh *mesh, uint32_t tile, int level, const bool *apart)
{
    const hx_mesh_region *region = part->region;
    uint32_t first = region->first_element[tile], end = region->first_element[tile + 1], counts[4] = {0};
    for (uint32_t element = first; element < end; element++) {
        hx_voxel cell = hx_cell_in_tile(mesh, &region->elements[element]);
        int colour = ((cell.at[0] >> level) + (cell.at[1] >> level) + (cell.at[2] >> level)) & 1;
        counts[part->places[element] = (uint32_t)(2 * colour + (apart && apart[element]))]++;
    }
    uint32_t black = hx_whole_lanes(part->own + counts[0] + counts[1]);
    uint32_t next[4] = {part->own, part->own + counts[0], black, black + counts[2]};
    for (uint32_t element = first; element < end; element++)
        part->places[element] = next[part->places[element]]++;
    part->first_place[tile + 1] = part->own = hx_whole_lanes(next[3]);
}

static void place_copies(hx_arrangement *part, const hx_mesh *mesh)
{
    const hx_mesh_region *region = part->region;
    for (uint32_t ghost = 0; ghost < region->ghost_count; ghost++)
        part->places[region->count + ghost] = part->own + ghost;
    uint32_t count = 0, start = part->first_mirror[0] = part->own + region->ghost_count;
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++) {
        for (uint32_t place = part->first_place[tile]; place < part->first_place[tile + 1]; place++) {
            uint32_t element = part->elements[place];
            if (element == HX_NO_ELEMENT || !is_near_other_tile(mesh, &region->elements[element]))
                continue;
            part->mirrors[element] = start + count;
            *HX_APPEND(part->sources, count) = place;
        }
        part->first_mirror[tile + 1] = start + count;
    }
    /* An odd number of cache lines keeps the rows from meeting in the same sets of the cache. */
    part->capacity = hx_whole_lanes(start + count) | HX_LANES;
}

static hx_halo_list placed_list(const hx_arrangement *part, const hx_halo_list *list)
{
    hx_halo_list placed = {hx_allocate(list->count, sizeof(uint32_t)), list->count};
    for (uint32_t n = 0; n < list->count; n++)
        placed.elements[n] = part->places[list->elements[n]];
    return placed;
}

static void count_slots(hx_arrangement *part)
{
    const uint32_t *first_face = part->region->first_face;
    part->first_slot = hx_allocate(part->own / HX_LANES + 1, sizeof(uint32_t));
    for (uint32_t group = 0; group < part->own / HX_LANES; group++) {
        uint32_t most = 0;
        HX_EACH_LANE (lane) {
            uint32_t element = part->elements[group * HX_LANES + (uint32_t)lane];
            if (element != HX_NO_ELEMENT && first_face[element + 1] - first_face[element] > most)
                most = first_face[element + 1] - first_face[element];
        }
        part->first_slot[group + 1] = part->first_slot[group] + most;
    }
}

/* A slot without a face points at its own place. */
static void fill_slots(hx_arrangement *part)
{
    const hx_mesh_region *region = part->region;
    part->neighbours = hx_allocate_aligned(hx_slot_count(part), sizeof(uint32_t));
    part->conductances = hx_allocate_aligned(hx_slot_count(part), sizeof(double));
    for (uint32_t place = 0; place < part->own; place++)
        for (size_t slot = part->first_slot[place / HX_LANES]; slot < part->first_slot[place / HX_LANES + 1];
             slot++)
            part->neighbours[slot * HX_LANES + place % HX_LANES] = place;
    for (uint32_t element = 0; element < region->count; element++)
        for (uint32_t face = region->first_face[element]; face < region->first_face[element + 1]; face++) {
            size_t slot = hx_slot_of(part, element, face);
            part->neighbours[slot] =
                hx_place_seen_from(part, region->elements[element].tile, region->faces[face].other);
            part->conductances[slot] = region->faces[face].conductance / region->size;
        }
}

hx_arrangement hx_arrange(const hx_mesh *mesh, const hx_mesh_region *region, int level, const bool *apart)
{
    hx_arrangement part = {
        region, .places = hx_allocate((size_t)region->count + region->ghost_count, sizeof(uint32_t)),
        .mirrors = hx_allocate(region->count, sizeof(uint32_t)),
        .first_place = hx_allocate((size_t)mesh->tile_count + 1, sizeof(uint32_t)),
        .first_mirror = hx_allocate((size_t)mesh->tile_count + 1, sizeof(uint32_t))};
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++)
        place_tile(&part, mesh, tile, level, apart);
    part.elements = memset(hx_allocate(part.own, sizeof(uint32_t)), 0xff, part.own * sizeof(uint32_t));
    part.shares = hx_allocate_aligned(part.own, sizeof(double));
    part.roots = hx_allocate_aligned(part.own, sizeof(double));
    for (uint32_t element = 0; element < region->count; element++) {
        part.elements[part.places[element]] = element;
        part.shares[part.places[element]] = region->elements[element].size / region->size;
        part.roots[part.places[element]] = sqrt(part.shares[part.places[element]]);
    }
    place_copies(&part, mesh);
    for (int face = 0; face < HX_FACES; face++) {
        part.halo.sent[face] = placed_list(&part, &region->sent[face]);
        part.halo.received[face] = placed_list(&part, &region->received[face]);
    }
    count_slots(&part);
    fill_slots(&part);
    return part;
}

void hx_arrangement_free(hx_arrangement *part)
{
    void *arrays[] = {part->places,       part->mirrors,    part->elements,     part->first_place,
                      part->first_mirror, part->sources,    part->shares,       part->roots,
                      part->first_slot,   part->neighbours, part->conductances, part->displacements};
    for (size_t n = 0; n < HX_LENGTH(arrays); n++)
        free(arrays[n]);
    hx_mesh_region_free(&part->halo);
}

void hx_mirror(const hx_arrangement *part, uint32_t tile, double *values, int rows)
{
    uint32_t start = part->first_mirror[0], end = part->first_mirror[tile + 1];
    for (int row = 0; row < rows; row++, values += part->capacity)
        for (uint32_t place = part->first_mirror[tile]; place < end; place++)
            values[place] = values[part->sources[place - start]];
}
