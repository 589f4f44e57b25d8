#include "lattice/counts/inventory.h"

#include "base/memory.h"
#include "geometry/labels.h"
#include "lattice/counts/cell_survey.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/worklist.h"
#include "lattice/reaction/react.h"

#include <stdlib.h>
#include <string.h>

hx_inventory hx_inventory_make(hx_lattice *lattice, const bool *involved)
{
    const hx_plan *plan = lattice->plan;
    const hx_model *model = plan->network->model;
    hx_inventory inventory = {.cells = hx_cells_survey(lattice),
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

/* Finds the entries of one list's molecules in the tables. */
typedef struct {
    const int32_t *cells[3]; /* by index from the tile's first voxel */
    hx_place low;
    size_t strides[3];
    const int *species, *columns;
} finder;

static finder finder_for(const hx_inventory *inventory, const hx_lattice *lattice, const hx_tile *tile,
                         int walk)
{
    finder find = {.low = tile->bounds.low,
                   .species = lattice->chemistry.walks[walk].species,
                   .columns = inventory->columns};
    for (size_t axis = 0, stride = (size_t)inventory->count; axis < 3;
         stride *= (size_t)inventory->cells.counts[axis++]) {
        find.cells[axis] = inventory->cells.of[axis] + tile->box.low[axis];
        find.strides[axis] = stride;
    }
    return find;
}

static inline size_t row_of(const finder *find, hx_place place)
{
    place -= find->low;
    return (size_t)find->cells[0][place & 0xff] * find->strides[0] +
           (size_t)find->cells[1][place >> 8 & 0xff] * find->strides[1] +
           (size_t)find->cells[2][place >> 16 & 0xff] * find->strides[2];
}

static void count_list(hx_inventory *inventory, const hx_lattice *lattice, const hx_tile *tile, int walk)
{
    const finder find = finder_for(inventory, lattice, tile, walk);
    const hx_list list = tile->lists[walk];
    uint32_t left = 0;
    for (int slot = 0; slot < lattice->chemistry.walks[walk].species_count; slot++)
        left += find.columns[find.species[slot]] == HX_NONE ? 0 : tile->counts[find.species[slot]];
    for (uint32_t index = 0; left > 0; index++) {
        int column = find.columns[find.species[list.places[index] >> 24]];
        if (column != HX_NONE) {
            inventory->held[row_of(&find, list.places[index]) + (size_t)column]++;
            left--;
        }
    }
}

void hx_inventory_take(hx_inventory *inventory, const hx_lattice *lattice)
{
    size_t entries = (size_t)inventory->cells.total * (size_t)inventory->count;
    memset(inventory->held, 0, entries * sizeof *inventory->held);
    for (const hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++)
        for (int walk = 0; walk < lattice->plan->walk_count; walk++)
            count_list(inventory, lattice, tile, walk);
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
                (hx_molecule){.place = place, .species = inventory->species[column]};
            return;
        }
}

/* How many of a walk's molecules the tile must lose. */
static uint64_t surplus(const hx_inventory *inventory, const hx_worker *worker, int walk)
{
    const hx_walk_parameters *parameters = &worker->lattice->chemistry.walks[walk];
    hx_box cells = hx_cells_in(&inventory->cells, &worker->tile->box);
    uint64_t sum = 0;
    for (int slot = 0; slot < parameters->species_count; slot++) {
        int column = inventory->columns[parameters->species[slot]];
        if (column == HX_NONE || worker->tile->counts[parameters->species[slot]] == 0)
            continue;
        HX_EACH_VOXEL (index, &cells) {
            size_t entry =
                hx_cell_number(&inventory->cells, index) * (size_t)inventory->count + (size_t)column;
            sum += inventory->held[entry] > inventory->wanted[entry]
                       ? inventory->held[entry] - inventory->wanted[entry]
                       : 0;
        }
    }
    return sum;
}

/* Removes a uniform sample of each cell's molecules in one scan (selection sampling). Each molecule that is
 * looked at leaves `held`, and also `wanted` if it stays. */
static void remove_surplus(hx_inventory *inventory, hx_worker *worker, int walk)
{
    hx_tile *tile = worker->tile;
    const finder find = finder_for(inventory, worker->lattice, tile, walk);
    uint64_t left = surplus(inventory, worker, walk);
    for (uint32_t index = tile->lists[walk].count; left > 0 && index-- > 0;) {
        hx_place place = tile->lists[walk].places[index];
        int column = find.columns[find.species[place >> 24]];
        if (column == HX_NONE)
            continue;
        size_t row = row_of(&find, place);
        uint64_t *held = &inventory->held[row + (size_t)column],
                 *wanted = &inventory->wanted[row + (size_t)column];
        if (*wanted >= *held)
            continue;
        if (hx_random_below(&tile->random, (uint32_t)(*held)--) < *wanted) {
            --*wanted;
            continue;
        }
        left--;
        hx_destroy_molecule(worker, walk, index);
        refill(inventory, worker, row, worker->lattice->plan->walks[walk].region, place & HX_INDICES);
    }
}

static void add_deficit(const hx_inventory *inventory, hx_worker *worker, hx_voxel index)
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
                worker->lattice->unplaced[species] += inventory->wanted[row + column] - count;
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
            remove_surplus(inventory, worker, walk);
        for (size_t n = 0; n < inventory->refill_count; n++)
            hx_create_molecule(worker, inventory->refills[n].species, inventory->refills[n].place);
        free(inventory->refills);
        inventory->refills = NULL;
        inventory->refill_count = 0;
        hx_box cells = hx_cells_in(&inventory->cells, &worker->tile->box);
        HX_EACH_VOXEL (index, &cells) {
            add_deficit(inventory, worker, index);
        }
    }
}
