#include "lattice/inventory.h"

#include "base/memory.h"
#include "geometry/labels.h"
#include "lattice/lists.h"
#include "lattice/occupancy.h"
#include "lattice/pass.h"
#include "lattice/react.h"

#include <stdlib.h>
#include <string.h>

hx_inventory hx_inventory_make(hx_lattice *lattice, const bool *involved)
{
    const hx_plan *plan = lattice->plan;
    const hx_model *model = plan->network->model;
    hx_inventory inventory = {.cells = hx_cells_make(lattice),
                              .columns = hx_allocate((size_t)plan->species_count, sizeof(int))};
    for (int species = 0; species < plan->species_count; species++) {
        bool kept = species < model->species_count && plan->species[species].walk != HX_NONE &&
                    involved[model->species[species].symbol];
        inventory.columns[species] = kept ? inventory.count : HX_NONE;
        if (kept)
            *HX_APPEND(inventory.species, inventory.count) = species;
    }
    inventory.held =
        hx_allocate((size_t)inventory.cells.total * (size_t)inventory.count, sizeof *inventory.held);
    inventory.wanted =
        hx_allocate((size_t)inventory.cells.total * (size_t)inventory.count, sizeof *inventory.wanted);
    return inventory;
}

void hx_inventory_free(hx_inventory *inventory)
{
    hx_cells_free(&inventory->cells);
    free(inventory->species);
    free(inventory->columns);
    free(inventory->held);
    free(inventory->wanted);
}

static size_t row_of(const hx_inventory *inventory, const hx_tile *tile, hx_place place)
{
    return hx_cell_of(&inventory->cells, hx_tile_voxel(tile, place)) * (size_t)inventory->count;
}

void hx_inventory_take(hx_inventory *inventory, const hx_lattice *lattice)
{
    size_t entries = (size_t)inventory->cells.total * (size_t)inventory->count;
    memset(inventory->held, 0, entries * sizeof *inventory->held);
    for (const hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++)
        for (int walk = 0; walk < lattice->plan->walk_count; walk++)
            for (uint32_t index = 0; index < tile->lists[walk].count; index++) {
                hx_place place = tile->lists[walk].places[index];
                int column = inventory->columns[lattice->chemistry.gaits[walk].species[place >> 24]];
                if (column != HX_NONE)
                    inventory->held[row_of(inventory, tile, place) + (size_t)column]++;
            }
    hx_world_sum(lattice->world, inventory->held, entries);
    memcpy(inventory->wanted, inventory->held, entries * sizeof *inventory->wanted);
}

/* Fills a voxel that has just been freed, if its cell is short of some species of that region. */
static void refill(hx_inventory *inventory, hx_worker *worker, size_t row, int region, hx_place place)
{
    for (size_t column = 0; column < (size_t)inventory->count; column++)
        if (inventory->wanted[row + column] > inventory->held[row + column] &&
            worker->lattice->chemistry.kinds[inventory->species[column]].region == region) {
            inventory->wanted[row + column]--;
            *HX_APPEND(inventory->refills, inventory->refill_count) =
                (hx_molecule){place, inventory->species[column], 0, 0};
            return;
        }
}

/* Each molecule is looked at once, and is then neither held nor, if it stays, wanted any more. */
static void thin_out(hx_inventory *inventory, hx_worker *worker, int walk)
{
    hx_tile *tile = worker->tile;
    for (uint32_t index = tile->lists[walk].count; index-- > 0;) {
        hx_molecule molecule = hx_list_get(worker->lattice, tile, walk, index);
        int column = inventory->columns[molecule.species];
        if (column == HX_NONE)
            continue;
        size_t row = row_of(inventory, tile, molecule.place);
        uint64_t *held = &inventory->held[row + (size_t)column],
                 *wanted = &inventory->wanted[row + (size_t)column];
        if (*wanted >= *held)
            continue;
        if (hx_random_below(&tile->random, (uint32_t)(*held)--) < *wanted) {
            --*wanted;
            continue;
        }
        hx_destroy_molecule(worker, walk, index);
        refill(inventory, worker, row, worker->lattice->plan->walks[walk].region, molecule.place);
    }
}

static void top_up(const hx_inventory *inventory, hx_worker *worker, hx_voxel index)
{
    hx_tile *tile = worker->tile;
    size_t row = hx_cell_number(&inventory->cells, index) * (size_t)inventory->count;
    for (size_t column = 0; column < (size_t)inventory->count; column++) {
        int species = inventory->species[column], region = worker->lattice->chemistry.kinds[species].region;
        for (uint64_t count = inventory->held[row + column]; count < inventory->wanted[row + column];
             count++) {
            hx_box box = hx_cell_box(&inventory->cells, index);
            hx_place place = hx_find_room(worker, region, hx_tile_zone(tile, &box));
            if (place == HX_DEAD &&
                (place = hx_find_room(worker, region, tile->patches[region].bounds)) == HX_DEAD) {
                worker->lattice->strays[species] += inventory->wanted[row + column] - count;
                break;
            }
            hx_create_molecule(worker, species, place);
        }
    }
}

void hx_inventory_apply(hx_inventory *inventory, hx_lattice *lattice)
{
    for (uint32_t local = 0; local < lattice->tile_count; local++) {
        hx_worker *worker = hx_turn_begin(lattice, 0, local);
        for (int walk = 0; walk < lattice->plan->walk_count; walk++)
            thin_out(inventory, worker, walk);
        for (size_t n = 0; n < inventory->refill_count; n++)
            hx_create_molecule(worker, inventory->refills[n].species, inventory->refills[n].place);
        free(inventory->refills);
        inventory->refills = NULL;
        inventory->refill_count = 0;
        hx_box cells = hx_cells_in(&inventory->cells, worker->tile);
        HX_EACH_VOXEL (index, &cells) {
            top_up(inventory, worker, index);
        }
    }
}
