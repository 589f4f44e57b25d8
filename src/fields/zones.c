#include "fields/zones.h"

#include "base/memory.h"
#include "fields/boundaries.h"
#include "fields/displacements.h"
#include "mesh/elements.h"

#include <stdlib.h>
#include <string.h>

static const uint64_t NO_NAME = UINT64_MAX;

int hx_zone_partner(const hx_field_zone *zone, int region)
{
    for (int n = 0; n < zone->partner_count; n++)
        if (zone->partners[n].region == region)
            return n;
    return HX_NONE;
}

bool hx_zone_serves(const hx_field_zone *zone, const hx_condition *condition)
{
    const hx_condition *own = zone->condition;
    return own->face == condition->face && own->beyond == condition->beyond &&
           (own->face != HX_NONE || own->kind == condition->kind);
}

static hx_partner *add_partner(hx_field_zone *zone, int region, bool offset)
{
    hx_partner *partner = &zone->partners[zone->partner_count++];
    *partner = (hx_partner){region, hx_allocate(zone->capacity, sizeof(uint32_t)),
                            hx_allocate(zone->own, sizeof(uint32_t)),
                            .offsets = offset ? hx_allocate(zone->own, sizeof(double[3])) : NULL};
    memset(partner->elements, 0xff, zone->capacity * sizeof(uint32_t));
    return partner;
}

/* For a partner that lies in the point's own tile. */
static void deliver_within_tiles(const hx_layout *layout, const hx_field_zone *zone, hx_partner *partner)
{
    uint32_t *first = partner->first_delivery =
        hx_allocate((size_t)layout->mesh->tile_count + 1, sizeof *first);
    for (uint32_t tile = 0; tile < layout->mesh->tile_count; tile++) {
        first[tile + 1] = first[tile];
        for (uint32_t point = zone->first_point[tile]; point < zone->first_point[tile + 1]; point++)
            if (partner->elements[point] != HX_NO_ELEMENT)
                *HX_APPEND(partner->deliveries, first[tile + 1]) =
                    (hx_delivery){point, partner->elements[point]};
    }
}

/* By element, ghosts included: its tile and its number there, by which any rank can find it. */
static uint64_t *name_elements(const hx_mesh *mesh, int index)
{
    const hx_mesh_region *region = &mesh->regions[index];
    uint64_t *names = hx_allocate((size_t)region->count + region->ghost_count, sizeof *names);
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++)
        for (uint32_t element = region->first_element[tile]; element < region->first_element[tile + 1];
             element++)
            names[element] = (uint64_t)mesh->tiles[tile] << 32 | (element - region->first_element[tile]);
    hx_mesh_fill_ghosts(mesh, &(hx_mesh_array){index, names, sizeof *names}, 1, &(hx_traffic){0});
    return names;
}

static void find_side(const hx_layout *layout, const hx_field_zone *zone, hx_partner *side)
{
    const hx_mesh *mesh = layout->mesh;
    const hx_mesh_region *membrane = &mesh->regions[zone->region];
    uint32_t patches = membrane->count + membrane->ghost_count;
    uint64_t *names = name_elements(mesh, side->region), *chosen = hx_allocate(patches, sizeof *chosen);
    for (uint32_t patch = 0; patch < membrane->count; patch++) {
        uint32_t element = hx_touched_most(membrane, patch, side->region);
        chosen[patch] = element == HX_NO_ELEMENT ? NO_NAME : names[element];
    }
    hx_mesh_fill_ghosts(mesh, &(hx_mesh_array){zone->region, chosen, sizeof *chosen}, 1, &(hx_traffic){0});
    for (uint32_t patch = 0; patch < patches; patch++)
        if (chosen[patch] != NO_NAME && mesh->known[chosen[patch] >> 32])
            side->elements[layout->parts[zone->region].places[patch]] =
                mesh->known[chosen[patch] >> 32][side->region].numbers[(uint32_t)chosen[patch]];
    free(names);
    free(chosen);
}

static void measure_side(const hx_layout *layout, const hx_field_zone *zone, hx_partner *side)
{
    const hx_mesh *mesh = layout->mesh;
    const hx_grid *grid = &mesh->setup.space->grid;
    const hx_vector *displacements = layout->parts[side->region].displacements;
    for (uint32_t point = 0; point < zone->own; point++) {
        uint32_t element = side->elements[point];
        if (element == HX_NO_ELEMENT)
            continue;
        const hx_element *patch = &mesh->regions[zone->region].elements[zone->partners[0].elements[point]];
        side->places[point] = layout->parts[side->region].places[element];
        for (int axis = 0; axis < 3; axis++) {
            double offset = patch->centre[axis] - mesh->regions[side->region].elements[element].centre[axis];
            offset -= displacements ? displacements[element].at[axis] : 0;
            side->offsets[point][axis] = grid->periodic ? remainder(offset, grid->extent[axis]) : offset;
        }
    }
}

static void deliver_to_side(const hx_layout *layout, const hx_field_zone *zone, hx_partner *side)
{
    const hx_mesh_region *volume = &layout->mesh->regions[side->region];
    uint32_t *first = side->first_delivery = hx_allocate((size_t)layout->mesh->tile_count + 1, sizeof *first);
    for (uint32_t tile = 0; tile < layout->mesh->tile_count; tile++) {
        first[tile + 1] = first[tile];
        for (uint32_t element = volume->first_element[tile]; element < volume->first_element[tile + 1];
             element++)
            for (uint32_t n = volume->first_contact[element]; n < volume->first_contact[element + 1]; n++) {
                if (volume->contacts[n].region != zone->region)
                    continue;
                uint32_t point = layout->parts[zone->region].places[volume->contacts[n].other];
                if (side->elements[point] == element)
                    *HX_APPEND(side->deliveries, first[tile + 1]) = (hx_delivery){point, element};
            }
    }
}

hx_field_zone hx_zone_of_region(const hx_layout *layout, int region)
{
    const hx_arrangement *part = &layout->parts[region];
    const hx_space *space = layout->mesh->setup.space;
    hx_field_zone zone = {
        region, .own = part->own, .capacity = part->capacity,
        .first_point = hx_copy(part->first_place, (size_t)layout->mesh->tile_count + 1, sizeof(uint32_t)),
        .weights = hx_copy(part->shares, part->own, sizeof(double))};
    hx_partner *own = add_partner(&zone, region, false);
    for (uint32_t element = 0; element < part->region->count + part->region->ghost_count; element++)
        own->elements[part->places[element]] = element;
    for (uint32_t point = 0; point < zone.own; point++)
        own->places[point] = point;
    if (space->regions[region].membrane)
        deliver_within_tiles(layout, &zone, own);
    for (int other = 0; other < space->region_count; other++) {
        if (other == region || !hx_variation_reaches(&layout->unknowns->variation, region, other))
            continue;
        hx_partner *side = add_partner(&zone, other, true);
        find_side(layout, &zone, side);
        measure_side(layout, &zone, side);
        deliver_to_side(layout, &zone, side);
    }
    return zone;
}

static void add_piece(const hx_layout *layout, hx_field_zone *zone, const hx_field_zone *inside,
                      uint32_t point, const hx_boundary_piece *piece)
{
    const hx_arrangement *part = &layout->parts[zone->region];
    uint32_t place = part->places[piece->element];
    zone->weights[point] = piece->area / part->region->size;
    zone->columns[HX_NEARNESS * zone->capacity + point] = piece->nearness;
    for (int n = 0; n < zone->partner_count; n++) {
        zone->partners[n].elements[point] = inside->partners[n].elements[place];
        zone->partners[n].places[point] = inside->partners[n].places[place];
    }
    for (int axis = 0; axis < 3; axis++) {
        double offset = piece->position[axis] - part->region->elements[piece->element].centre[axis];
        zone->positions[point][axis] = piece->position[axis];
        zone->columns[(size_t)(HX_NORMAL + axis) * zone->capacity + point] = piece->normal[axis];
        for (int n = 0; n < zone->partner_count; n++)
            zone->partners[n].offsets[point][axis] =
                offset + (n ? inside->partners[n].offsets[place][axis] : 0);
    }
}

hx_field_zone hx_zone_of_boundary(const hx_layout *layout, const hx_field_zone *inside,
                                  const hx_condition *condition)
{
    uint32_t tiles = layout->mesh->tile_count;
    hx_field_zone zone = {inside->region, true, condition,
                          .first_point = hx_allocate((size_t)tiles + 1, sizeof(uint32_t))};
    hx_boundary_pieces *found = hx_boundary_find(layout->mesh, inside->region, condition);
    for (uint32_t tile = 0; tile < tiles; tile++)
        zone.capacity = zone.own = zone.first_point[tile + 1] = zone.own + hx_whole_lanes(found[tile].count);
    zone.weights = hx_allocate(zone.own, sizeof(double));
    zone.positions = hx_allocate(zone.own, sizeof(double[3]));
    zone.columns = hx_allocate((size_t)zone.own * HX_BOUNDARY_COLUMNS, sizeof(double));
    hx_partner *own = add_partner(&zone, inside->region, true);
    for (int n = 1; n < inside->partner_count && n < HX_MOST_PARTNERS; n++)
        add_partner(&zone, inside->partners[n].region, true);
    for (uint32_t tile = 0; tile < tiles; tile++) {
        for (uint32_t n = 0; n < found[tile].count; n++)
            add_piece(layout, &zone, inside, zone.first_point[tile] + n, &found[tile].pieces[n]);
        free(found[tile].pieces);
    }
    free(found);
    deliver_within_tiles(layout, &zone, own);
    return zone;
}

void hx_zone_free(hx_field_zone *zone)
{
    for (hx_partner *partner = zone->partners; partner != zone->partners + zone->partner_count; partner++) {
        free(partner->elements);
        free(partner->places);
        free(partner->offsets);
        free(partner->deliveries);
        free(partner->first_delivery);
    }
    free(zone->first_point);
    free(zone->weights);
    free(zone->positions);
    free(zone->columns);
}
