#include "lattice/local/table.h"

#include "base/memory.h"
#include "mesh/halo.h"
#include "mesh/samples.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Samples in each element: more where elements are few, since each then counts for more. */
enum { FEWEST_SAMPLES = 8, MOST_SAMPLES = 256, ALL_SAMPLES = 1 << 16 };

hx_element_table *hx_element_table_create(hx_lattice *lattice)
{
    const hx_plan *plan = lattice->plan;
    int species_count = plan->network->model->species_count;
    bool *held = hx_allocate((size_t)species_count, sizeof *held);
    bool *fields = hx_choices_have_fields(plan->choices, plan->network)
                       ? hx_allocate((size_t)species_count, sizeof *fields)
                       : NULL;
    for (int species = 0; species < species_count; species++) {
        if (fields)
            fields[species] = plan->choices->species[species].form == HX_FORM_FIELD;
        held[species] = plan->species[species].walk != HX_NONE || (fields && fields[species]);
    }
    hx_element_table *table = hx_allocate(1, sizeof *table);
    *table = (hx_element_table){
        lattice,
        hx_variation_find(plan->network, &plan->space, plan->compartment_regions, held,
                          plan->choices->pointwise),
        fields, .regions = hx_allocate((size_t)plan->space.region_count, sizeof(hx_region_table)),
        .region_count = plan->space.region_count};
    for (int region = 0; region < table->region_count; region++) {
        table->regions[region].formulas = hx_local_formulas_make(&table->variation, plan->initial_values,
                                                                 plan->molecules_per_amount, region);
        table->regions[region].formulas.graph.real_counts = fields;
        table->regions[region].partners = hx_allocate((size_t)table->region_count, sizeof(uint32_t *));
    }
    free(held);
    return table;
}

static const hx_sites *lend_sites(void *context, uint32_t tile, int region)
{
    return &((const hx_lattice *)context)->tiles[tile].patches[region].sites;
}

static void make_mesh(hx_element_table *table)
{
    hx_lattice *lattice = table->lattice;
    const hx_plan *plan = lattice->plan;
    hx_mesh_setup setup = {
        &plan->space,      .block = lattice->block,     .world = lattice->world,
        lattice->team,     .with_faces = table->fields, .sites = table->fields ? NULL : lend_sites,
        .context = lattice};
    setup.cuts.row = lattice->tiling.row;
    double *planes[3] = {NULL};
    hx_find_planes(&table->variation, plan->initial_values, planes, setup.cuts.plane_counts);
    for (int axis = 0; axis < 3; axis++) {
        setup.cuts.tiles[axis] = lattice->tiling.counts[axis];
        setup.cuts.edges[axis] = plan->choices->mesh[axis];
        setup.cuts.planes[axis] = planes[axis];
    }
    table->mesh = hx_mesh_create(&setup);
    uint64_t elements = 0;
    for (int region = 0; region < table->region_count; region++)
        elements += table->mesh->regions[region].count;
    hx_world_sum(lattice->world, &elements, 1);
    table->sample_count = (uint32_t)fmax(FEWEST_SAMPLES, fmin(MOST_SAMPLES, ALL_SAMPLES / (double)elements));
    for (int axis = 0; axis < 3; axis++)
        free(planes[axis]);
}

static uint32_t closest_partner(const hx_mesh_region *membrane, uint32_t patch, int volume)
{
    const hx_mesh_contact *best = NULL;
    for (uint32_t n = membrane->first_contact[patch]; n < membrane->first_contact[patch + 1]; n++)
        if (membrane->contacts[n].region == volume && (!best || membrane->contacts[n].area > best->area))
            best = &membrane->contacts[n];
    return best ? best->other : 0;
}

/* The patches of one tile share a copy. */
static void find_partners(hx_element_table *table, int region, int volume)
{
    const hx_mesh_region *membrane = &table->mesh->regions[region];
    hx_region_table *side = &table->regions[volume];
    uint32_t *partners = table->regions[region].partners[volume] =
        hx_allocate(membrane->count, sizeof *partners);
    for (uint32_t tile = 0; tile < table->mesh->tile_count; tile++) {
        uint32_t first = side->row_count - side->first_copy, count = first;
        for (uint32_t patch = membrane->first_element[tile]; patch < membrane->first_element[tile + 1];
             patch++) {
            uint32_t partner = partners[patch] = closest_partner(membrane, patch, volume), copy = first;
            if (table->mesh->regions[volume].elements[partner].tile == table->mesh->tiles[tile])
                continue;
            while (copy < count && side->originals[copy] != partner)
                copy++;
            if (copy == count)
                *HX_APPEND(side->originals, count) = partner;
            partners[patch] = side->first_copy + copy;
        }
        side->row_count = side->first_copy + count;
    }
    table->lends = table->mesh->all_tiles > 1;
}

/* Flags the held species that a region's formulas read, and finds the partners that they need. */
static void note_inputs(hx_element_table *table, int region, bool *counted)
{
    const hx_graph *graph = &table->regions[region].formulas.graph;
    for (int index = 0; index < graph->count; index++) {
        hx_input input = graph->vertices[index].input;
        if (input.kind != HX_INPUT_COUNT && input.kind != HX_INPUT_STORED)
            continue;
        int slot = input.kind == HX_INPUT_COUNT ? table->variation.network->model->species[input.index].symbol
                                                : input.index;
        int source = hx_element_table_source(table, region, slot);
        counted[slot] = input.kind == HX_INPUT_COUNT;
        if (source != region && !table->regions[region].partners[source])
            find_partners(table, region, source);
    }
}

/* Of the fields, or of the particles. Returns the width so far. */
static size_t add_species_columns(hx_element_table *table, int region, const bool *counted, bool fields)
{
    const hx_model *model = table->variation.network->model;
    hx_region_table *own = &table->regions[region];
    for (int slot = 0; slot < model->symbol_count; slot++)
        if (counted[slot] && table->variation.homes[slot] == region &&
            hx_element_table_is_field(table, model->symbols[slot].index) == fields)
            *HX_APPEND(own->symbols, own->width) = slot;
    return own->width;
}

static void lay_out_rows(hx_element_table *table, int region, const bool *counted)
{
    hx_region_table *own = &table->regions[region];
    int slots = table->variation.network->model->symbol_count;
    own->columns = hx_allocate((size_t)slots, sizeof *own->columns);
    for (int slot = 0; slot < slots; slot++)
        own->columns[slot] = HX_NONE;
    own->counted = add_species_columns(table, region, counted, false);
    own->reacting = add_species_columns(table, region, counted, true);
    add_species_columns(table, region, counted, true);
    for (int slot = 0; slot < slots; slot++)
        if (hx_variation_stores(&table->variation, region, slot))
            *HX_APPEND(own->symbols, own->width) = slot;
    for (size_t column = 0; column < own->width; column++)
        own->columns[own->symbols[column]] = (int)column;
    own->rows = hx_allocate(own->row_count * own->width, sizeof *own->rows);
    own->lent = hx_allocate((own->row_count - own->first_copy) * own->width, sizeof *own->lent);
    own->splits = hx_allocate(own->row_count, sizeof *own->splits);
    const hx_mesh_region *part = &table->mesh->regions[region];
    for (uint32_t row = 0; row < own->row_count; row++)
        own->splits[row] =
            part->size /
            part->elements[row < own->first_copy ? row : own->originals[row - own->first_copy]].size;
}

void hx_element_table_open(hx_element_table *table)
{
    make_mesh(table);
    bool *counted = hx_allocate((size_t)table->variation.network->model->symbol_count, sizeof *counted);
    for (int region = 0; region < table->region_count; region++)
        table->regions[region].row_count = table->regions[region].first_copy =
            table->mesh->regions[region].count + table->mesh->regions[region].ghost_count;
    for (int region = 0; region < table->region_count; region++)
        note_inputs(table, region, counted);
    for (int region = 0; region < table->region_count; region++)
        lay_out_rows(table, region, counted);
    free(counted);
}

void hx_element_table_free(hx_element_table *table)
{
    for (hx_region_table *own = table->regions; own != table->regions + table->region_count; own++) {
        hx_local_formulas_free(&own->formulas);
        for (int region = 0; region < table->region_count; region++)
            free(own->partners[region]);
        void *arrays[] = {own->symbols,   own->columns, own->rows,     own->splits,
                          own->originals, own->lent,    own->partners, own->samples};
        for (size_t n = 0; n < HX_LENGTH(arrays); n++)
            free(arrays[n]);
    }
    hx_mesh_free(table->mesh);
    hx_variation_free(&table->variation);
    free(table->fields);
    free(table->regions);
    free(table);
}

const double *hx_element_table_samples(hx_element_table *table, int region)
{
    if (!table->regions[region].samples)
        table->regions[region].samples = hx_mesh_sample(table->mesh, region, table->sample_count);
    return table->regions[region].samples;
}

void hx_element_table_lend(hx_element_table *table)
{
    if (!table->lends)
        return;
    hx_mesh_array arrays[HX_NOWHERE] = {{0}};
    int count = 0;
    for (int region = 0; region < table->region_count; region++)
        if (table->regions[region].width && !table->lattice->plan->space.regions[region].membrane)
            arrays[count++] = (hx_mesh_array){region, table->regions[region].rows,
                                              table->regions[region].width * sizeof(double)};
    hx_mesh_fill_ghosts(table->mesh, arrays, count, &table->lattice->traffic);
    for (hx_region_table *own = table->regions; own != table->regions + table->region_count; own++)
        for (size_t copy = 0; copy < own->row_count - own->first_copy; copy++)
            for (size_t column = 0; column < own->width; column++)
                own->rows[(own->first_copy + copy) * own->width + column] =
                    own->lent[copy * own->width + column] =
                        own->rows[own->originals[copy] * own->width + column];
}

/* Changes are summed as whole numbers of these parts of a molecule, so that their order does not matter. */
static const double PARTS = 0x1p26;

static int64_t *changes_of_copies(const hx_region_table *own)
{
    int64_t *changes = hx_allocate(own->first_copy * own->reacting, sizeof *changes);
    for (size_t copy = 0; copy < own->row_count - own->first_copy; copy++)
        for (size_t column = 0; column < own->reacting; column++)
            changes[own->originals[copy] * own->reacting + column] +=
                llround(PARTS * (own->rows[(own->first_copy + copy) * own->width + column] -
                                 own->lent[copy * own->width + column]));
    return changes;
}

bool hx_element_table_settle(hx_element_table *table)
{
    if (!table->lends)
        return true;
    hx_mesh_array arrays[HX_NOWHERE] = {{0}};
    int count = 0;
    for (int region = 0; region < table->region_count; region++)
        if (table->regions[region].reacting && !table->lattice->plan->space.regions[region].membrane)
            arrays[count++] = (hx_mesh_array){region, changes_of_copies(&table->regions[region]),
                                              table->regions[region].reacting * sizeof(int64_t)};
    hx_mesh_drain_ghosts(table->mesh, arrays, count, &table->lattice->traffic);
    bool covered = true;
    for (int n = 0; n < count; n++) {
        hx_region_table *own = &table->regions[arrays[n].region];
        const int64_t *changes = arrays[n].items;
        for (size_t entry = 0; entry < table->mesh->regions[arrays[n].region].count * own->reacting; entry++)
            if (changes[entry])
                covered &= (own->rows[entry / own->reacting * own->width + entry % own->reacting] +=
                            (double)changes[entry] / PARTS) >= 0 ||
                           entry % own->reacting >= own->counted;
        free(arrays[n].items);
    }
    return covered;
}

double **hx_element_rows_copy(const hx_element_table *table)
{
    double **rows = hx_allocate((size_t)table->region_count, sizeof *rows);
    for (int region = 0; region < table->region_count; region++) {
        const hx_region_table *own = &table->regions[region];
        rows[region] = hx_copy(own->rows, own->row_count * own->width, sizeof(double));
    }
    return rows;
}

void hx_element_rows_restore(hx_element_table *table, double *const *rows)
{
    for (int region = 0; region < table->region_count; region++) {
        hx_region_table *own = &table->regions[region];
        memcpy(own->rows, rows[region], own->row_count * own->width * sizeof(double));
    }
}

void hx_element_rows_free(const hx_element_table *table, double **rows)
{
    for (int region = 0; rows && region < table->region_count; region++)
        free(rows[region]);
    free(rows);
}
