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

/* An upper bound on the chance of a reaction at a wall, given how many molecules are on the site there. */
static double wall_chance(const hx_worker *worker, const hx_species_chemistry *kind, hx_place place,
                          hx_place target)
{
    uint32_t partners = 0;
    for (const hx_facing *facing = kind->facings; facing != kind->facings + kind->facing_count; facing++)
        partners += hx_levels_count(worker, facing->region, facing->beyond ? target : place);
    return kind->contacts.lone_chance + partners * kind->contacts.partner_chance;
}

/* Draws a variate below the walk's probe chance, and returns whether it is below `chance`. Its first word
 * mostly shows that it is not. */
static inline bool draw_below(hx_worker *worker, double chance, double *variate)
{
    hx_random *random = &worker->tile->random;
    double unit = worker->lattice->chemistry.walks[worker->walk].probe_chance * 0x1p-32;
    if (chance == 0 || (*variate = hx_random_word(random) * unit) >= chance)
        return false;
    *variate += (hx_random_word(random) + 0.5) * 0x1p-32 * unit;
    return *variate < chance;
}

static inline bool wall_reacts(hx_worker *worker, const hx_species_chemistry *kind, hx_place place,
                               hx_place target, double *variate)
{
    double chance = wall_chance(worker, kind, place, target);
    return draw_below(worker, chance < kind->contact_chance ? chance : kind->contact_chance, variate);
}

static const hx_species_chemistry *kind_at(const hx_worker *worker, hx_place place)
{
    const hx_chemistry *chemistry = &worker->lattice->chemistry;
    return &chemistry->kinds[chemistry->walks[worker->walk].species[place >> 24]];
}

bool hx_collision_possible(hx_worker *worker, hx_place place, hx_place target, double *variate)
{
    const hx_species_chemistry *kind = kind_at(worker, place);
    if (kind->collisions.count == 0 && kind->contacts.count == 0)
        return false;
    if (is_blocked(worker, kind->region, target))
        return wall_reacts(worker, kind, place, target, variate);
    return !worker->lattice->chemistry.walks[worker->walk].by_touch &&
           draw_below(worker, kind->collision_chance, variate);
}

/* Tries the pathways against the molecule at a place, each with its chance times `scale`. Returns the variate
 * less the chances tried, which is below 0 if a pathway was taken. */
static double meet_one(hx_worker *worker, const hx_handle *initiator, const hx_pathways *pathways,
                       hx_region_place at, int level, const hx_reaction_location *location, double scale,
                       double variate)
{
    const hx_lattice *lattice = worker->lattice;
    hx_handle partner;
    if (!hx_partner_find(worker, &lattice->chemistry.kinds[initiator->molecule.species], at.region, at.place,
                         level, &partner) ||
        hx_marks_blind(lattice, &initiator->molecule, &partner.molecule))
        return variate;
    for (int n = 0; n < pathways->count && variate >= 0; n++) {
        const hx_pathway *pathway = &pathways->items[n];
        if (pathway->partner != partner.molecule.species || (variate -= scale * pathway->chance) >= 0)
            continue;
        /* If both are of one species, either may be the one whose voxel the product takes. */
        int role = pathway->partner == initiator->molecule.species
                       ? (int)(hx_random_word(&worker->tile->random) & 1)
                       : pathway->role;
        hx_handle reactants[2];
        reactants[role] = *initiator;
        reactants[!role] = partner;
        hx_react(worker, pathway->compiled, reactants, location);
    }
    return variate;
}

/* Likewise against all the molecules at a place. Their chances add up. */
static double meet(hx_worker *worker, const hx_handle *initiator, const hx_pathways *pathways,
                   hx_region_place at, const hx_reaction_location *location, double scale, double variate)
{
    if (!worker->lattice->plan->space.regions[at.region].membrane)
        return meet_one(worker, initiator, pathways, at, 0, location, scale, variate);
    uint32_t taken = hx_levels_taken(worker, at.region, at.place);
    double most = __builtin_popcount(taken) * scale * pathways->partner_chance;
    if (variate >= most)
        return variate - most;
    for (; taken && variate >= 0; taken &= taken - 1)
        variate = meet_one(worker, initiator, pathways, at, __builtin_ctz(taken), location, scale, variate);
    return variate;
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

static double touch_membrane(hx_worker *worker, const hx_handle *initiator, int membrane, hx_place target,
                             double variate)
{
    const hx_species_chemistry *kind = &worker->lattice->chemistry.kinds[initiator->molecule.species];
    const hx_patch *patch = &worker->tile->patches[membrane];
    hx_place from = initiator->molecule.place;
    const hx_site *site;
    const hx_link *link = find_link(patch, from, target, &site);
    bool outwards = link;
    if (!link && !(link = find_link(patch, target, from, &site)))
        return variate;
    hx_reaction_location location = {{kind->region, from},
                                     {membrane, outwards ? from : target},
                                     {outwards ? link->far_region : site->near_region, target}};
    double scale = link->area / worker->lattice->plan->space.regions[membrane].largest_link;
    for (int n = 0; n < kind->contacts.count; n++) {
        const hx_pathway *pathway = &kind->contacts.items[n];
        const hx_rule *rule = pathway->compiled->rule;
        if (rule->kind == HX_RULE_CROSSING && rule->region == membrane &&
            (variate -= scale * pathway->chance) < 0) {
            hx_react(worker, pathway->compiled, initiator, &location);
            return variate;
        }
    }
    return meet(worker, initiator, &kind->contacts, location.site, &location, link->area / site->area,
                variate);
}

static void touch_wall(hx_worker *worker, const hx_handle *initiator, hx_place target, double variate)
{
    const hx_space *space = &worker->lattice->plan->space;
    const hx_species_chemistry *kind = &worker->lattice->chemistry.kinds[initiator->molecule.species];
    int face = hx_grid_exit(&space->grid, hx_tile_voxel(worker->tile, target));
    for (int n = 0; n < kind->contacts.count; n++) {
        const hx_pathway *pathway = &kind->contacts.items[n];
        const hx_rule *rule = pathway->compiled->rule;
        if (rule->kind == HX_RULE_OUTFLOW && rule->face == face && (variate -= pathway->chance) < 0) {
            hx_reaction_location location = hx_location_at(worker, kind->region, initiator->molecule.place);
            hx_react(worker, pathway->compiled, initiator, &location);
            return;
        }
    }
    for (int region = 0; region < space->region_count && variate >= 0; region++)
        if (worker->tile->patches[region].sites.site_count)
            variate = touch_membrane(worker, initiator, region, target, variate);
}

void hx_collide(hx_worker *worker, uint32_t index, hx_place target, double variate)
{
    hx_handle initiator = hx_list_handle(worker->lattice, worker->tile, worker->walk, index);
    const hx_species_chemistry *kind = &worker->lattice->chemistry.kinds[initiator.molecule.species];
    target &= HX_INDICES;
    if (is_blocked(worker, kind->region, target)) {
        touch_wall(worker, &initiator, target, variate);
        return;
    }
    hx_reaction_location location = hx_location_at(worker, kind->region, initiator.molecule.place);
    meet(worker, &initiator, &kind->collisions, (hx_region_place){kind->region, target}, &location, 1,
         variate);
}

void hx_meet_wall(hx_worker *worker, uint32_t index, hx_place target)
{
    hx_place place = worker->tile->lists[worker->walk].places[index];
    double variate;
    if (place == HX_DEAD || !wall_reacts(worker, kind_at(worker, place), place, target, &variate))
        return;
    hx_handle initiator = hx_list_handle(worker->lattice, worker->tile, worker->walk, index);
    touch_wall(worker, &initiator, target & HX_INDICES, variate);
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
    const hx_species_chemistry *kind = kind_at(worker, place);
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
        double variate = hx_random_uniform(&tile->random);
        if (variate < kind->collision_chance)
            hx_collide(worker, index, target, variate);
        if (list->places[index] == HX_DEAD)
            return;
    }
}
