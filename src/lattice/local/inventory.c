#include "lattice/local/inventory.h"

#include "base/memory.h"
#include "lattice/domain/block.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/worklist.h"
#include "lattice/reaction/react.h"
#include "lattice/tracks.h"
#include "mesh/elements.h"

#include <stdlib.h>
#include <string.h>

enum { DRAWS_BEFORE_SCANNING = 400, NEARBY = 4, CHUNK = 256 };

/* Finds the element of a place without a search, unless its cell holds several. */
typedef struct {
    uint32_t offsets[3][UINT8_MAX + 1]; /* by axis and index: the parts of the cell's number in the tile */
    uint32_t cell_count;
    uint32_t *elements;       /* by region and cell; HX_NO_ELEMENT if there are several */
    uint32_t **site_elements; /* by region and site, for membranes */
    uint64_t revision;        /* of the tile, when it was last counted */
} tile_index;

struct hx_inventory {
    hx_element_table *table;
    tile_index *indices;             /* by tile */
    int (*columns)[HX_WALK_SPECIES]; /* by walk and slot; HX_NONE if it is not counted */
    uint32_t **held;                 /* by region, element and column: what the tiles have */
};

static uint32_t *find_site_elements(const hx_mesh *mesh, const hx_tile *tile, int region)
{
    const hx_sites *sites = &tile->patches[region].sites;
    uint32_t *elements = sites->site_count ? hx_allocate(sites->site_count, sizeof *elements) : NULL;
    for (uint32_t n = 0; n < sites->site_count; n++)
        if (hx_box_holds(&tile->box, sites->sites[n].voxel))
            elements[n] = hx_mesh_element_at(mesh, region, sites->sites[n].voxel);
    return elements;
}

static void index_tile(const hx_element_table *table, const hx_tile *tile, tile_index *index)
{
    const hx_cuts *cuts = &table->mesh->cuts;
    hx_box cells = hx_cuts_tile_cells(cuts, tile->number);
    index->cell_count = 1;
    for (int axis = 0; axis < 3; axis++) {
        for (int32_t at = tile->box.low[axis]; at < tile->box.high[axis]; at++)
            index->offsets[axis][at - tile->origin[axis]] =
                (uint32_t)(cuts->axes[axis].cell_of[at] - cells.low[axis]) * index->cell_count;
        index->cell_count *= (uint32_t)(cells.high[axis] - cells.low[axis]);
    }
    uint32_t *next = index->elements =
        hx_allocate((size_t)table->region_count * index->cell_count, sizeof *next);
    index->site_elements = hx_allocate((size_t)table->region_count, sizeof *index->site_elements);
    for (int region = 0; region < table->region_count; region++) {
        if (table->regions[region].counted)
            index->site_elements[region] = find_site_elements(table->mesh, tile, region);
        const hx_tile_elements *found = &table->mesh->known[tile->number][region];
        for (const uint32_t *run = found->first_run; run != found->first_run + index->cell_count; run++)
            *next++ = run[1] - run[0] == 1 ? found->numbers[found->runs[run[0]].element] : HX_NO_ELEMENT;
    }
}

hx_inventory *hx_inventory_create(hx_element_table *table)
{
    const hx_lattice *lattice = table->lattice;
    const hx_model *model = lattice->plan->network->model;
    hx_inventory *inventory = hx_allocate(1, sizeof *inventory);
    *inventory = (hx_inventory){table, hx_allocate(lattice->tile_count, sizeof(tile_index)),
                                hx_allocate((size_t)lattice->plan->walk_count, sizeof *inventory->columns),
                                hx_allocate((size_t)table->region_count, sizeof(uint32_t *))};
    for (uint32_t local = 0; local < lattice->tile_count; local++)
        index_tile(table, &lattice->tiles[local], &inventory->indices[local]);
    for (int walk = 0; walk < lattice->plan->walk_count; walk++)
        for (int slot = 0; slot < lattice->chemistry.walks[walk].species_count; slot++) {
            int species = lattice->chemistry.walks[walk].species[slot];
            inventory->columns[walk][slot] = species < model->species_count
                                                 ? table->regions[lattice->plan->walks[walk].region]
                                                       .columns[model->species[species].symbol]
                                                 : HX_NONE;
        }
    for (int region = 0; region < table->region_count; region++)
        inventory->held[region] = hx_allocate(
            table->mesh->regions[region].count * table->regions[region].counted, sizeof(uint32_t));
    return inventory;
}

void hx_inventory_free(hx_inventory *inventory)
{
    if (!inventory)
        return;
    for (uint32_t local = 0; local < inventory->table->lattice->tile_count; local++) {
        for (int region = 0; region < inventory->table->region_count; region++)
            free(inventory->indices[local].site_elements[region]);
        free(inventory->indices[local].site_elements);
        free(inventory->indices[local].elements);
    }
    for (int region = 0; region < inventory->table->region_count; region++)
        free(inventory->held[region]);
    free(inventory->indices);
    free(inventory->columns);
    free(inventory->held);
    free(inventory);
}

/* One list of a tile, with all that it takes to find its molecules' entries. */
typedef struct {
    const hx_mesh *mesh;
    const hx_tile *tile;
    const tile_index *index;
    const uint32_t *elements;
    const int *columns;
    int region;
} finder;

static finder finder_for(const hx_inventory *inventory, uint32_t local, int walk)
{
    const hx_lattice *lattice = inventory->table->lattice;
    const tile_index *index = &inventory->indices[local];
    int region = lattice->plan->walks[walk].region;
    return (finder){inventory->table->mesh,
                    &lattice->tiles[local],
                    index,
                    index->elements + (size_t)region * index->cell_count,
                    inventory->columns[walk],
                    region};
}

static inline size_t element_of(const finder *find, hx_place place)
{
    const uint32_t(*offsets)[UINT8_MAX + 1] = find->index->offsets;
    uint32_t element = find->elements[offsets[0][place & 0xff] + offsets[1][place >> 8 & 0xff] +
                                      offsets[2][place >> 16 & 0xff]];
    if (element != HX_NO_ELEMENT)
        return element;
    const hx_patch *patch = &find->tile->patches[find->region];
    const uint32_t *by_site = find->index->site_elements[find->region];
    return by_site ? by_site[hx_patch_site(patch, place) - patch->sites.sites]
                   : hx_mesh_element_at(find->mesh, find->region, hx_tile_voxel(find->tile, place));
}

static void count_list(hx_inventory *inventory, uint32_t local, int walk)
{
    const finder find = finder_for(inventory, local, walk);
    const hx_walk_parameters *parameters = &inventory->table->lattice->chemistry.walks[walk];
    const hx_place *places = find.tile->lists[walk].places;
    uint32_t *held = inventory->held[find.region], left = 0;
    size_t counted = inventory->table->regions[find.region].counted;
    for (int slot = 0; slot < parameters->species_count; slot++)
        left += find.columns[slot] == HX_NONE ? 0 : find.tile->counts[parameters->species[slot]];
    /* Molecules are picked out first, since a branch on the species would often be mispredicted. */
    hx_place picked[CHUNK] = {0};
    for (uint32_t start = 0, count = find.tile->lists[walk].count; left > 0; start += CHUNK) {
        uint32_t found = 0;
        for (uint32_t index = start; index < count && index < start + CHUNK; index++) {
            picked[found] = places[index];
            found += find.columns[places[index] >> 24] != HX_NONE;
        }
        for (uint32_t n = 0; n < found; n++)
            held[element_of(&find, picked[n]) * counted + (size_t)find.columns[picked[n] >> 24]]++;
        left -= found;
    }
}

static void count_tile(void *context, int thread, uint32_t local)
{
    (void)thread;
    hx_inventory *inventory = context;
    const hx_element_table *table = inventory->table;
    bool changed = inventory->indices[local].revision != table->lattice->tiles[local].revision;
    inventory->indices[local].revision = table->lattice->tiles[local].revision;
    for (int region = 0; region < table->region_count; region++) {
        const uint32_t *first = &table->mesh->regions[region].first_element[local];
        size_t counted = table->regions[region].counted, width = table->regions[region].width;
        uint32_t *held = inventory->held[region];
        double *rows = table->regions[region].rows;
        if (changed)
            memset(held + first[0] * counted, 0, (first[1] - first[0]) * counted * sizeof *held);
        for (int walk = 0; walk < table->lattice->plan->walk_count && counted && changed; walk++)
            if (table->lattice->plan->walks[walk].region == region)
                count_list(inventory, local, walk);
        for (size_t column = 0; column < counted; column++)
            for (size_t element = first[0]; element < first[1]; element++)
                rows[element * width + column] = held[element * counted + column];
    }
}

void hx_inventory_take(hx_inventory *inventory)
{
    hx_team_share(inventory->table->lattice->team, count_tile, inventory,
                  inventory->table->lattice->tile_count);
}

/* The chance with which a place that was drawn evenly is taken: 0 unless it is of the element and has room.
 */
static double chance_of(const hx_element_table *table, const hx_worker *worker, int region, uint32_t element,
                        hx_place place)
{
    const hx_patch *patch = &worker->tile->patches[region];
    const hx_site *site = patch->sites.site_count ? hx_patch_site(patch, place) : NULL;
    if ((patch->sites.site_count && !site) || !hx_has_room(worker, region, place) ||
        hx_mesh_element_at(table->mesh, region, hx_tile_voxel(worker->tile, place)) != element)
        return 0;
    return site ? site->area / patch->largest_site : 1;
}

static hx_place find_room(const hx_element_table *table, hx_worker *worker, int region, uint32_t element)
{
    hx_tile *tile = worker->tile;
    const hx_box *bounds = &table->mesh->regions[region].elements[element].bounds;
    for (int draw = 0; draw < DRAWS_BEFORE_SCANNING; draw++) {
        hx_place place = hx_random_place(&tile->random, hx_tile_zone(tile, bounds));
        double chance = chance_of(table, worker, region, element, place);
        if (chance == 1 || (chance > 0 && hx_random_uniform(&tile->random) < chance))
            return place;
    }
    hx_place chosen = HX_DEAD;
    double sum = 0;
    HX_EACH_VOXEL (voxel, bounds) {
        double chance = chance_of(table, worker, region, element, hx_tile_place(tile, voxel));
        if (chance > 0 && hx_random_uniform(&tile->random) * (sum += chance) < chance)
            chosen = hx_tile_place(tile, voxel);
    }
    hx_box around = hx_box_grown(bounds, NEARBY), nearby = hx_box_overlap(&around, &tile->box);
    if (chosen == HX_DEAD)
        chosen = hx_find_room(worker, region, hx_tile_zone(tile, &nearby));
    return chosen != HX_DEAD ? chosen : hx_find_room(worker, region, tile->patches[region].bounds);
}

void hx_inventory_add(const hx_element_table *table, hx_worker *worker, int species, uint32_t element,
                      hx_place place)
{
    hx_lattice *lattice = worker->lattice;
    int region = lattice->chemistry.kinds[species].region;
    uint64_t taken = 0;
    for (int walk = 0; walk < lattice->plan->walk_count; walk++)
        taken += lattice->plan->walks[walk].region == region ? worker->tile->lists[walk].count : 0;
    if (taken >= worker->tile->patches[region].voxels * (uint64_t)hx_levels_of(lattice, region)) {
        __atomic_fetch_add(&lattice->unplaced[species], 1, __ATOMIC_RELAXED);
        return;
    }
    hx_create_molecule(worker, species,
                       place == HX_DEAD || !hx_has_room(worker, region, place)
                           ? find_room(table, worker, region, element)
                           : place);
}

/* The changes to one region in one tile. */
typedef struct {
    hx_inventory *inventory;
    hx_worker *worker;
    uint32_t local;
    hx_region_table *own;
    uint32_t *held;
    uint32_t *changed, changed_count; /* the elements whose rows differ from what they hold */
    hx_molecule *refills;
    size_t refill_count;
} adjustment;

static int species_in(const adjustment *work, size_t column)
{
    return work->worker->lattice->plan->network->model->symbols[work->own->symbols[column]].index;
}

/* Books a voxel that has just been freed, if its element is short of some species. */
static void refill(adjustment *work, size_t element, const hx_molecule *removed)
{
    double *wanted = &work->own->rows[element * work->own->width];
    for (size_t column = 0; column < work->own->counted; column++)
        if (wanted[column] > work->held[element * work->own->counted + column]) {
            wanted[column]--;
            *HX_APPEND(work->refills, work->refill_count) = (hx_molecule){
                .place = removed->place,
                .species = species_in(work, column),
                .tag = hx_tracks_convert(work->worker->lattice, removed, species_in(work, column))};
            return;
        }
}

/* Flags by slot the species of a walk that must lose molecules, and returns how many they must lose. */
static uint64_t find_surplus(const adjustment *work, int walk, bool *loses)
{
    uint64_t sum = 0;
    for (int slot = 0; slot < work->worker->lattice->chemistry.walks[walk].species_count; slot++) {
        int column = work->inventory->columns[walk][slot];
        for (uint32_t n = 0; n < work->changed_count && column != HX_NONE; n++) {
            double surplus = work->held[work->changed[n] * work->own->counted + (size_t)column] -
                             work->own->rows[work->changed[n] * work->own->width + (size_t)column];
            sum += surplus > 0 ? (uint64_t)surplus : 0;
            loses[slot] |= surplus > 0;
        }
    }
    return sum;
}

/* Removes a uniform sample of each element's molecules in one scan (selection sampling). Each molecule that
 * is looked at leaves `held`, and also the row if it stays. */
static void remove_surplus(adjustment *work, int walk)
{
    hx_tile *tile = work->worker->tile;
    const finder find = finder_for(work->inventory, work->local, walk);
    bool loses[HX_WALK_SPECIES] = {false};
    uint64_t left = find_surplus(work, walk, loses);
    for (uint32_t index = tile->lists[walk].count; left > 0 && index-- > 0;) {
        hx_place place = tile->lists[walk].places[index];
        if (!loses[place >> 24])
            continue;
        size_t element = element_of(&find, place), column = (size_t)find.columns[place >> 24];
        uint32_t *held = &work->held[element * work->own->counted + column];
        double *wanted = &work->own->rows[element * work->own->width + column];
        if (*wanted >= *held)
            continue;
        if (hx_random_below(&tile->random, (*held)--) < *wanted) {
            --*wanted;
            continue;
        }
        left--;
        hx_molecule removed = hx_list_get(work->worker->lattice, tile, walk, index);
        hx_destroy_molecule(work->worker, walk, index);
        refill(work, element, &removed);
    }
}

static void adjust_region(adjustment *work, int region)
{
    const hx_element_table *table = work->inventory->table;
    const uint32_t *first = &table->mesh->regions[region].first_element[work->local];
    size_t counted = work->own->counted, width = work->own->width;
    for (uint32_t element = first[0]; element < first[1]; element++) {
        bool differs = false;
        for (size_t column = 0; column < counted; column++)
            differs |= work->own->rows[element * width + column] != work->held[element * counted + column];
        if (differs)
            *HX_APPEND(work->changed, work->changed_count) = element;
    }
    for (int walk = 0; walk < table->lattice->plan->walk_count && work->changed_count; walk++)
        if (table->lattice->plan->walks[walk].region == region)
            remove_surplus(work, walk);
    for (size_t n = 0; n < work->refill_count; n++)
        hx_create_successor(work->worker, &work->refills[n]);
    for (uint32_t n = 0; n < work->changed_count; n++)
        for (size_t column = 0, element = work->changed[n]; column < counted; column++)
            for (uint64_t count = work->held[element * counted + column];
                 count < (uint64_t)work->own->rows[element * width + column]; count++)
                hx_inventory_add(table, work->worker, species_in(work, column), work->changed[n], HX_DEAD);
    free(work->changed);
    free(work->refills);
}

static void adjust_tile(void *context, int thread, uint32_t local)
{
    hx_inventory *inventory = context;
    hx_element_table *table = inventory->table;
    hx_worker *worker = hx_turn_begin(table->lattice, thread, local);
    for (int region = 0; region < table->region_count; region++)
        if (table->regions[region].counted)
            adjust_region(&(adjustment){inventory, worker, local, &table->regions[region],
                                        .held = inventory->held[region]},
                          region);
}

void hx_inventory_apply(hx_inventory *inventory)
{
    hx_each_tile_by_colour(inventory->table->lattice, adjust_tile, inventory);
}
