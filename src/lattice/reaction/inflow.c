#include "lattice/reaction/inflow.h"

#include "base/memory.h"
#include "geometry/labels.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/worklist.h"
#include "lattice/reaction/react.h"

#include <stdlib.h>

enum { MOST_LINKS_TRIED = 10 };

struct hx_inlet {
    double rate;
    hx_place *places; /* a voxel is listed once for each of its links through the face */
    uint32_t count;
    bool borrowed; /* the places are those of an earlier inlet */
};

static void list_links(const hx_worker *worker, const hx_rule *rule, hx_inlet *inlet)
{
    const hx_grid *grid = &worker->lattice->plan->space.grid;
    hx_box layer = hx_grid_box(grid);
    if (rule->face % 2)
        layer.low[rule->face / 2] = layer.high[rule->face / 2] - 1;
    else
        layer.high[rule->face / 2] = 1;
    layer = hx_box_overlap(&layer, &worker->tile->box);
    HX_EACH_VOXEL (voxel, &layer) {
        hx_place place = hx_tile_place(worker->tile, voxel);
        if (hx_is_wall(worker, rule->region, place))
            continue;
        for (int direction = 0; direction < HX_NEIGHBOURS; direction++)
            if (hx_grid_exit(grid, hx_grid_neighbour(grid, voxel, direction)) == rule->face)
                *HX_APPEND(inlet->places, inlet->count) = place;
    }
}

static void prepare_tile(void *context, int thread, uint32_t local)
{
    hx_lattice *lattice = context;
    const hx_worker *worker = hx_turn_begin(lattice, thread, local);
    const hx_pathways *inflows = &lattice->chemistry.inflows;
    hx_inlet *inlets = worker->tile->inlets = hx_allocate((size_t)inflows->count, sizeof *inlets);
    for (int n = 0; n < inflows->count; n++) {
        const hx_rule *rule = inflows->items[n].compiled->rule;
        for (int m = 0; m < n; m++) {
            const hx_rule *earlier = inflows->items[m].compiled->rule;
            if (earlier->region == rule->region && earlier->face == rule->face)
                inlets[n] =
                    (hx_inlet){.places = inlets[m].places, .count = inlets[m].count, .borrowed = true};
        }
        if (!inlets[n].borrowed)
            list_links(worker, rule, &inlets[n]);
        if (inlets[n].count == 0)
            continue;
        inlets[n].rate = rule->rate * inlets[n].count /
                         (double)lattice->plan->space.regions[rule->region].face_links[rule->face];
        hx_set_add(lattice->source_tiles, local);
    }
}

void hx_inflow_prepare(hx_lattice *lattice)
{
    if (lattice->chemistry.inflows.count)
        hx_team_share(lattice->team, prepare_tile, lattice, lattice->tile_count);
}

void hx_inflow_release(hx_lattice *lattice)
{
    for (uint32_t local = 0; local < lattice->tile_count; local++) {
        hx_inlet *inlets = lattice->tiles[local].inlets;
        for (int n = 0; inlets && n < lattice->chemistry.inflows.count; n++)
            if (!inlets[n].borrowed)
                free(inlets[n].places);
        free(inlets);
    }
}

/* If the voxel is occupied, others on the face are tried. A neighbouring voxel would not do, since it may lie
 * deeper and would raise the level inside. */
static void fire(hx_worker *worker, const hx_compiled_rule *compiled, const hx_inlet *inlet)
{
    int region = compiled->rule->region;
    hx_place place = HX_DEAD;
    for (int n = 0; n <= MOST_LINKS_TRIED && (n == 0 || hx_occupied(worker, region, place)); n++)
        place = inlet->places[hx_random_below(&worker->tile->random, inlet->count)];
    hx_reaction_location location = hx_location_at(worker, region, place);
    hx_react(worker, compiled, &(hx_handle){0}, &location);
}

/* The tile's hazard has no memory, so inflows can draw on it in turn with the decays. */
void hx_inflow_round(hx_worker *worker, double span)
{
    const hx_pathways *inflows = &worker->lattice->chemistry.inflows;
    hx_tile *tile = worker->tile;
    double left = tile->hazard;
    for (int n = 0; n < inflows->count; n++) {
        left -= tile->inlets[n].rate * span;
        while (left < 0) {
            fire(worker, inflows->items[n].compiled, &tile->inlets[n]);
            left += hx_random_exponential(&tile->random);
        }
    }
    tile->hazard = left;
}
