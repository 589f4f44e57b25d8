#include "lattice/reaction/react.h"

#include "lattice/domain/block.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/removal.h"
#include "lattice/reaction/mark.h"
#include "lattice/tracks.h"

hx_reaction_location hx_location_at(const hx_worker *worker, int region, hx_place place)
{
    hx_reaction_location location = {.initiator = {region, place}};
    if (worker->lattice->plan->space.regions[region].membrane)
        location.site = location.initiator;
    return location;
}

/* Draws one of several places, each by its weight. */
typedef struct {
    hx_place places[UINT8_MAX];
    double sums[UINT8_MAX];
    int count;
} weighted_choice;

static void add_candidate(weighted_choice *draw, hx_place place, double weight)
{
    draw->sums[draw->count] = weight + (draw->count ? draw->sums[draw->count - 1] : 0);
    draw->places[draw->count++] = place;
}

static hx_place choose(const weighted_choice *draw, hx_random *random)
{
    if (draw->count == 0)
        return HX_DEAD;
    double selector = hx_random_uniform(random) * draw->sums[draw->count - 1];
    int n = 0;
    while (n < draw->count - 1 && draw->sums[n] < selector)
        n++;
    return draw->places[n];
}

/* The places that a reaction's products have claimed so far. They are in no list yet, so a sparse tile would
 * otherwise take them for vacant. */
typedef struct {
    const hx_place *places;
    int count;
} claims;

static bool is_taken(const hx_worker *worker, int region, hx_place place, claims earlier)
{
    for (int n = 0; n < earlier.count; n++)
        if (earlier.places[n] == place && hx_sparse_at(worker->tile, region, place))
            return true;
    return hx_occupied(worker, region, place);
}

static hx_place room_in_volume(const hx_worker *worker, int region, hx_place place, claims earlier)
{
    if (!is_taken(worker, region, place, earlier))
        return place;
    const hx_place *steps = worker->lattice->steps->packed[hx_place_parity(place)];
    hx_place vacant[HX_NEIGHBOURS];
    uint32_t count = 0;
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
        vacant[count] = place + steps[direction];
        count += !is_taken(worker, region, vacant[count], earlier);
    }
    return count ? vacant[hx_random_below(&worker->tile->random, count)] : HX_DEAD;
}

/* With `apart`, a neighbouring site comes first. */
static hx_place room_on_membrane(const hx_worker *worker, hx_region_place at, bool apart)
{
    hx_place own = hx_has_room(worker, at.region, at.place) ? at.place : HX_DEAD;
    if (own && !(apart && hx_levels_of(worker->lattice, at.region) > 1))
        return own;
    const hx_patch *patch = &worker->tile->patches[at.region];
    const hx_site *site = hx_patch_site(patch, at.place);
    weighted_choice draw;
    draw.count = 0;
    for (uint32_t n = 0; n < site->edge_count; n++) {
        const hx_edge *edge = &patch->sites.edges[site->first_edge + n];
        if (hx_has_room(worker, at.region, at.place + hx_place_step(edge->step)))
            add_candidate(&draw, at.place + hx_place_step(edge->step), edge->weight);
    }
    return draw.count ? choose(&draw, &worker->tile->random) : own;
}

/* A voxel of the volume `region` that a membrane site is linked to, drawn by the links' areas. */
static hx_place link_end(const hx_worker *worker, hx_region_place at, int region)
{
    const hx_patch *patch = &worker->tile->patches[at.region];
    const hx_site *site = hx_patch_site(patch, at.place);
    if (site->near_region == region)
        return at.place;
    weighted_choice draw;
    draw.count = 0;
    for (uint32_t n = 0; n < site->link_count; n++) {
        const hx_link *link = &patch->sites.links[site->first_link + n];
        if (link->far_region == region)
            add_candidate(&draw, at.place + hx_place_step(link->step), link->area);
    }
    return choose(&draw, &worker->tile->random);
}

static hx_place find_room(const hx_worker *worker, const hx_reaction_location *location, int region,
                          bool apart, claims earlier)
{
    if (location->site.place && region == location->site.region)
        return room_on_membrane(worker, location->site, apart);
    hx_place near = region == location->initiator.region ? location->initiator.place : HX_DEAD;
    if (!near && region == location->beyond.region)
        near = location->beyond.place;
    if (!near && location->site.place)
        near = link_end(worker, location->site, region);
    return near ? room_in_volume(worker, region, near, earlier) : HX_DEAD;
}

/* Finds room for product `count` next to an earlier product, for a reaction with more products than vacant
 * neighbours. Only earlier products inside the tile are tried, so that it stays within the tile's reach. */
static hx_place room_beside(const hx_worker *worker, const hx_compiled_rule *compiled, const hx_place *places,
                            int count)
{
    const hx_species_chemistry *kinds = worker->lattice->chemistry.kinds;
    int region = kinds[compiled->made[count]].region;
    hx_place place = HX_DEAD;
    for (int n = 0; n < count && place == HX_DEAD; n++)
        if (kinds[compiled->made[n]].region == region && hx_zone_holds(worker->tile->bounds, places[n])) {
            hx_reaction_location location = hx_location_at(worker, region, places[n]);
            place = find_room(worker, &location, region, false, (claims){places, count});
        }
    return place;
}

/* Whether product `count` is to start beside the reaction's other molecules of its region, not on their site.
 * Collisions are between neighbouring sites, so only then is the reverse of a binding in detailed balance. */
static bool starts_apart(const hx_species_chemistry *kinds, const hx_compiled_rule *compiled, int count)
{
    const hx_species_chemistry *kind = &kinds[compiled->made[count]];
    bool shared = false;
    for (int role = 0; role < compiled->rule->reactant_count; role++)
        shared |= kinds[compiled->rule->reactants[role]].region == kind->region;
    for (int n = 0; n < count; n++)
        shared |= kinds[compiled->made[n]].region == kind->region;
    return kind->collides && shared;
}

/* The place of a consumed reactant; HX_DEAD for none. */
typedef struct {
    int region, level;
    hx_place place;
} vacancy;

/* Chooses the products' places and levels, and sets their bits. Each of `freed` that a product takes becomes
 * HX_DEAD. */
static bool claim_places(hx_worker *worker, const hx_compiled_rule *compiled,
                         const hx_reaction_location *location, vacancy freed[2], hx_place *places,
                         int *levels)
{
    const hx_species_chemistry *kinds = worker->lattice->chemistry.kinds;
    bool claimed[HX_MOST_PRODUCTS];
    for (int n = 0; n < compiled->made_count; n++) {
        int region = kinds[compiled->made[n]].region, role = 0;
        while (role < 2 && !(freed[role].place && freed[role].region == region))
            role++;
        claimed[n] = role == 2;
        if (!claimed[n]) {
            places[n] = freed[role].place;
            levels[n] = freed[role].level;
            freed[role].place = HX_DEAD;
            continue;
        }
        bool apart = location->site.place && starts_apart(kinds, compiled, n);
        places[n] = find_room(worker, location, region, apart, (claims){places, n});
        if (places[n] == HX_DEAD && (places[n] = room_beside(worker, compiled, places, n)) == HX_DEAD) {
            while (n-- > 0)
                if (claimed[n])
                    hx_flip_level(worker, kinds[compiled->made[n]].region, places[n], levels[n]);
            return false;
        }
        levels[n] = hx_vacant_level(worker, region, places[n]);
        hx_flip_level(worker, region, places[n], levels[n]);
        hx_sparse_add_product(worker, region, places[n]);
    }
    return true;
}

static void keep_product(hx_worker *worker, int species, hx_place place, uint32_t mark, uint32_t tag)
{
    hx_lattice *lattice = worker->lattice;
    const hx_species_chemistry *kind = &lattice->chemistry.kinds[species];
    hx_molecule molecule = {place, species, mark, tag, hx_voxel_pack(hx_tile_voxel(worker->tile, place))};
    hx_halo_note(worker, HX_ENTERED, &molecule);
    hx_tile_keep(lattice, worker->tile, &molecule);
    if (hx_zone_holds(worker->tile->bounds, place))
        worker->tile->propensity += kind->decay_rate;
}

void hx_create_successor(hx_worker *worker, const hx_molecule *successor)
{
    const hx_lattice *lattice = worker->lattice;
    int region = lattice->chemistry.kinds[successor->species].region;
    int level = hx_vacant_level(worker, region, successor->place);
    hx_flip_level(worker, region, successor->place, level);
    keep_product(worker, successor->species, successor->place, hx_mark_unrelated(lattice, worker->tile),
                 hx_tag_with_level(lattice, successor->tag, level));
}

void hx_create_molecule(hx_worker *worker, int species, hx_place place)
{
    hx_create_successor(worker, &(hx_molecule){.place = place, .species = species});
}

/* Takes a molecule out of its list and tells the halo, but leaves its occupancy bit set. If another tile
 * holds it, the removal is deferred. Other handles into the same list may become invalid. */
static void take_out(hx_worker *worker, const hx_handle *handle)
{
    hx_lattice *lattice = worker->lattice;
    int walk = lattice->chemistry.kinds[handle->molecule.species].walk;
    hx_halo_note(worker, handle->tile ? HX_VACATED : HX_CONSUMED, &handle->molecule);
    if (handle->tile != worker->tile) {
        hx_removal_defer(worker, handle, hx_tile_voxel(worker->tile, handle->molecule.place));
    } else if (handle->outbox) {
        handle->outbox->items[handle->index].place = HX_DEAD;
    } else if (walk != worker->walk) {
        hx_list_remove(lattice, handle->tile, walk, handle->index);
    } else {
        hx_list_mark_dead(lattice, handle->tile, walk, handle->index);
        uint32_t lane = handle->index - worker->first_lane;
        worker->has_dead = true;
        if (lane < worker->lanes)
            hx_batch_skip(&worker->batch, lane);
    }
}

void hx_destroy_molecule(hx_worker *worker, int walk, uint32_t index)
{
    hx_handle handle = hx_list_handle(worker->lattice, worker->tile, walk, index);
    take_out(worker, &handle);
    hx_flip(worker, hx_layer_of(worker->lattice, &handle.molecule), handle.molecule.place);
}

static uint32_t product_mark(const hx_worker *worker, const hx_compiled_rule *compiled,
                             const hx_handle *reactants)
{
    const hx_lattice *lattice = worker->lattice;
    const hx_rule *rule = compiled->rule;
    if (!rule->blinds_products)
        return rule->reactant_count == 1 && rule->product_count == 1
                   ? reactants->molecule.mark
                   : hx_mark_unrelated(lattice, worker->tile);
    for (int role = 0; role < rule->reactant_count; role++)
        if (compiled->survives[role])
            return hx_mark_newborn(lattice, reactants[role].molecule.mark, false);
    return hx_mark_newborn(lattice, hx_random_word(&worker->tile->random), true);
}

void hx_react(hx_worker *worker, const hx_compiled_rule *compiled, const hx_handle *reactants,
              const hx_reaction_location *location)
{
    int channel = compiled->rule->channel;
    if (worker->lattice->dormant && channel != HX_NONE && worker->lattice->dormant[channel])
        return;
    const hx_species_chemistry *kinds = worker->lattice->chemistry.kinds;
    int reactant_count = compiled->rule->reactant_count;
    hx_rule_counts *counts = &worker->rule_counts[compiled - worker->lattice->chemistry.compiled_rules];
    vacancy freed[2] = {{0}};
    for (int role = 0; role < reactant_count && role < 2; role++)
        if (!compiled->survives[role])
            freed[role] = (vacancy){kinds[reactants[role].molecule.species].region,
                                    hx_tag_level(worker->lattice, reactants[role].molecule.tag),
                                    reactants[role].molecule.place};
    hx_place places[HX_MOST_PRODUCTS] = {HX_DEAD};
    int levels[HX_MOST_PRODUCTS] = {0};
    if (!claim_places(worker, compiled, location, freed, places, levels)) {
        counts->failed++;
        worker->events.failures++;
        return;
    }
    counts->fired++;
    worker->events.reactions++;
    for (int role = 0; role < reactant_count && role < 2; role++) {
        if (compiled->survives[role])
            continue;
        take_out(worker, &reactants[role]);
        worker->tile->propensity -= kinds[reactants[role].molecule.species].decay_rate;
        if (freed[role].place)
            hx_flip_level(worker, freed[role].region, freed[role].place, freed[role].level);
    }
    uint32_t tags[HX_MOST_PRODUCTS] = {0};
    if (worker->lattice->tracks.group_count)
        hx_tracks_inherit(worker->lattice, compiled, reactants, tags);
    for (uint32_t n = 0, mark = 0; n < (uint32_t)compiled->made_count; n++) {
        if (n == 0 || !compiled->rule->blinds_products)
            mark = product_mark(worker, compiled, reactants);
        keep_product(worker, compiled->made[n], places[n], mark,
                     hx_tag_with_level(worker->lattice, tags[n], levels[n]));
    }
}
