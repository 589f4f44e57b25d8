#include "lattice/reaction/collide.h"

#include "lattice/domain/block.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/partners.h"
#include "lattice/reaction/mark.h"
#include "lattice/reaction/react.h"

static bool is_blocked(const hx_worker *worker, int region, hx_place target)
{
    return !worker->lattice->plan->space.regions[region].membrane && hx_is_wall(worker, region, target);
}

bool hx_collision_possible(hx_worker *worker, hx_place place, hx_place target, double *luck)
{
    const hx_chemistry *chemistry = &worker->lattice->chemistry;
    const hx_gait *gait = &chemistry->gaits[worker->walk];
    const hx_kind *kind = &chemistry->kinds[gait->species[place >> 24]];
    if (kind->collisions.count == 0 && kind->contacts.count == 0)
        return false;
    double chance = gait->by_touch ? 0 : kind->collision_chance;
    if (is_blocked(worker, kind->region, target))
        chance = kind->contact_chance;
    if (chance == 0)
        return false;
    *luck = hx_random_uniform(&worker->tile->random) * gait->probe_chance;
    return *luck < chance;
}

/* Tries the options against the molecule at a spot, each with its chance times `scale`. Returns what
 * is left of the luck, which is below 0 if one was taken. */
static double meet(hx_worker *worker, const hx_handle *actor, const hx_options *options, hx_spot spot,
                   const hx_venue *venue, double scale, double luck)
{
    const hx_lattice *lattice = worker->lattice;
    hx_handle partner;
    if (!hx_keepers_find(worker, &lattice->chemistry.kinds[actor->molecule.species], spot.region, spot.place,
                         &partner) ||
        hx_marks_blind(lattice, &actor->molecule, &partner.molecule))
        return luck;
    for (int n = 0; n < options->count && luck >= 0; n++) {
        const hx_option *option = &options->items[n];
        if (option->partner != partner.molecule.species || (luck -= scale * option->chance) >= 0)
            continue;
        /* Of two alike, either may be the one whose voxel the product takes. */
        int role = option->partner == actor->molecule.species
                       ? (int)(hx_random_word(&worker->tile->random) & 1)
                       : option->role;
        hx_handle reactants[2];
        reactants[role] = *actor;
        reactants[!role] = partner;
        hx_react(worker, option->recipe, reactants, venue);
    }
    return luck;
}

/* The link from the site at `near` to the voxel `far`, or NULL. */
static const hx_link *find_link(const hx_patch *patch, hx_place near, hx_place far, const hx_site **site)
{
    *site = hx_patch_site(patch, near);
    for (uint32_t n = 0; *site && n < (*site)->link_count; n++) {
        const hx_link *link = &patch->sites.links[(*site)->first_link + n];
        if (near + hx_place_step(link->step) == far)
            return link;
    }
    return NULL;
}

static double touch_membrane(hx_worker *worker, const hx_handle *actor, int membrane, hx_place target,
                             double luck)
{
    const hx_kind *kind = &worker->lattice->chemistry.kinds[actor->molecule.species];
    const hx_patch *patch = &worker->tile->patches[membrane];
    hx_place from = actor->molecule.place;
    const hx_site *site;
    const hx_link *link = find_link(patch, from, target, &site);
    bool outwards = link;
    if (!link && !(link = find_link(patch, target, from, &site)))
        return luck;
    hx_venue venue = {{kind->region, from},
                      {membrane, outwards ? from : target},
                      {outwards ? link->far_region : site->near_region, target}};
    double scale = link->area / worker->lattice->plan->space.regions[membrane].largest_link;
    for (int n = 0; n < kind->contacts.count; n++) {
        const hx_option *option = &kind->contacts.items[n];
        const hx_rule *rule = option->recipe->rule;
        if (rule->kind == HX_RULE_CROSSING && rule->region == membrane &&
            (luck -= scale * option->chance) < 0) {
            hx_react(worker, option->recipe, actor, &venue);
            return luck;
        }
    }
    if (!hx_occupied(worker, membrane, venue.site.place))
        return luck;
    return meet(worker, actor, &kind->contacts, venue.site, &venue, link->area / site->area, luck);
}

static void touch_wall(hx_worker *worker, const hx_handle *actor, hx_place target, double luck)
{
    const hx_space *space = &worker->lattice->plan->space;
    const hx_kind *kind = &worker->lattice->chemistry.kinds[actor->molecule.species];
    int face = hx_grid_exit(&space->grid, hx_tile_voxel(worker->tile, target));
    for (int n = 0; n < kind->contacts.count; n++) {
        const hx_option *option = &kind->contacts.items[n];
        const hx_rule *rule = option->recipe->rule;
        if (rule->kind == HX_RULE_OUTFLOW && rule->face == face && (luck -= option->chance) < 0) {
            hx_venue venue = hx_venue_at(worker, kind->region, actor->molecule.place);
            hx_react(worker, option->recipe, actor, &venue);
            return;
        }
    }
    for (int region = 0; region < space->region_count && luck >= 0; region++)
        if (worker->tile->patches[region].sites.site_count)
            luck = touch_membrane(worker, actor, region, target, luck);
}

void hx_collide(hx_worker *worker, uint32_t index, hx_place target, double luck)
{
    hx_handle actor = hx_list_handle(worker->lattice, worker->tile, worker->walk, index);
    const hx_kind *kind = &worker->lattice->chemistry.kinds[actor.molecule.species];
    target &= HX_INDICES;
    if (is_blocked(worker, kind->region, target)) {
        touch_wall(worker, &actor, target, luck);
        return;
    }
    hx_venue venue = hx_venue_at(worker, kind->region, actor.molecule.place);
    meet(worker, &actor, &kind->collisions, (hx_spot){kind->region, target}, &venue, 1, luck);
}

/* A bit for each direction in which the neighbour is occupied. */
static uint32_t touched_directions(const uint32_t *words, hx_strides strides, hx_place place,
                                   const hx_place *steps)
{
    uint32_t touched = 0;
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
        hx_place neighbour = place + steps[direction];
        touched |= (uint32_t)((words[hx_place_word(neighbour, strides)] & hx_place_bit(neighbour)) != 0)
                   << direction;
    }
    return touched;
}

void hx_collide_by_touch(hx_worker *worker, uint32_t index)
{
    const hx_lattice *lattice = worker->lattice;
    hx_tile *tile = worker->tile;
    const hx_list *list = &tile->lists[worker->walk];
    hx_place place = list->places[index];
    const hx_kind *kind =
        &lattice->chemistry.kinds[lattice->chemistry.gaits[worker->walk].species[place >> 24]];
    if (place == HX_DEAD || kind->collisions.count == 0)
        return;
    const hx_place *steps = lattice->steps->packed[hx_place_parity(place)];
    uint32_t touched = touched_directions(lattice->layers[kind->region].words + tile->first_word,
                                          lattice->strides, place, steps);
    for (uint32_t start = touched ? hx_random_below(&tile->random, HX_NEIGHBOURS) : 0, n = 0;
         touched && n < HX_NEIGHBOURS; n++) {
        uint32_t direction = (start + n) % HX_NEIGHBOURS;
        hx_place target = place + steps[direction];
        if (!(touched >> direction & 1) || is_blocked(worker, kind->region, target))
            continue;
        double luck = hx_random_uniform(&tile->random);
        if (luck < kind->collision_chance)
            hx_collide(worker, index, target, luck);
        if (list->places[index] == HX_DEAD)
            return;
    }
}
