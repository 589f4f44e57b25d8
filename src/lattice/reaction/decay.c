#include "lattice/reaction/decay.h"

#include "base/memory.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/reaction/react.h"

void hx_decay_prepare(hx_lattice *lattice)
{
    const hx_pathways *sources = &lattice->chemistry.sources;
    for (uint32_t local = 0; local < lattice->tile_count; local++) {
        hx_tile *tile = &lattice->tiles[local];
        tile->hazard = hx_random_exponential(&tile->random);
        tile->source_rates = hx_allocate((size_t)sources->count, sizeof *tile->source_rates);
        for (int n = 0; n < sources->count; n++) {
            const hx_rule *rule = sources->items[n].compiled->rule;
            if ((tile->source_rates[n] = rule->rate * tile->patches[rule->region].share) > 0)
                hx_set_add(lattice->source_tiles, local);
        }
    }
}

static void fire_source(hx_worker *worker, const hx_compiled_rule *compiled)
{
    int region = compiled->rule->region;
    hx_place place = hx_find_room(worker, region, worker->tile->patches[region].bounds);
    hx_reaction_location location = hx_location_at(worker, region, place);
    if (place == HX_DEAD)
        worker->events.failures++;
    else
        hx_react(worker, compiled, &(hx_handle){0}, &location);
}

static void fire_decay(hx_worker *worker, int species)
{
    hx_lattice *lattice = worker->lattice;
    hx_tile *tile = worker->tile;
    const hx_species_chemistry *kind = &lattice->chemistry.kinds[species];
    const hx_pathway *pathway = kind->decays.items, *last = pathway + kind->decays.count - 1;
    double selector = pathway == last ? 0 : hx_random_uniform(&tile->random) * kind->decay_rate;
    while (pathway != last && (selector -= pathway->chance) >= 0)
        pathway++;
    hx_handle reactant = hx_list_handle(lattice, tile, kind->walk, hx_list_pick(lattice, tile, species));
    hx_reaction_location location = hx_location_at(worker, kind->region, reactant.molecule.place);
    hx_react(worker, pathway->compiled, &reactant, &location);
}

/* Fires nothing if rounding has left the running propensity above the true one. */
static void fire(hx_worker *worker)
{
    const hx_chemistry *chemistry = &worker->lattice->chemistry;
    hx_tile *tile = worker->tile;
    double selector = hx_random_uniform(&tile->random) * tile->propensity;
    for (int n = 0; n < chemistry->sources.count; n++)
        if ((selector -= tile->source_rates[n]) < 0) {
            fire_source(worker, chemistry->sources.items[n].compiled);
            return;
        }
    for (int n = 0; n < chemistry->decaying_count; n++) {
        int species = chemistry->decaying[n];
        if ((selector -= tile->counts[species] * chemistry->kinds[species].decay_rate) < 0) {
            fire_decay(worker, species);
            return;
        }
    }
}

static double propensity(const hx_chemistry *chemistry, const hx_tile *tile)
{
    double sum = 0;
    for (int n = 0; n < chemistry->sources.count; n++)
        sum += tile->source_rates[n];
    for (int n = 0; n < chemistry->decaying_count; n++)
        sum += tile->counts[chemistry->decaying[n]] * chemistry->kinds[chemistry->decaying[n]].decay_rate;
    return sum;
}

void hx_decay_round(hx_worker *worker, double span)
{
    hx_tile *tile = worker->tile;
    double summed = tile->propensity = propensity(&worker->lattice->chemistry, tile);
    while (tile->propensity * span > tile->hazard) {
        span -= tile->hazard / tile->propensity;
        fire(worker);
        tile->hazard = hx_random_exponential(&tile->random);
        /* A running sum that has fallen this far has lost its precision, so it is summed afresh. */
        if (tile->propensity < 1e-6 * summed)
            summed = tile->propensity = propensity(&worker->lattice->chemistry, tile);
        summed = tile->propensity > summed ? tile->propensity : summed;
    }
    tile->hazard -= tile->propensity * span;
}
