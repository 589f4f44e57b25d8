#include "lattice/local/means.h"

#include "base/memory.h"
#include "mesh/unbiased.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    hx_evaluator *evaluator;
    int *symbols, count; /* by output */
} region_means;

struct hx_local_means {
    hx_element_table *table;
    region_means *regions;
    int region_count;
    bool *wanted, *fixed;     /* by slot; a fixed species keeps the mean of its initial pattern */
    hx_evaluator **densities; /* by species; NULL unless it can be located */
    double *uniform, *values; /* by slot */
};

/* 0 for what is the same everywhere, 1 for what is linear in the region's own counts, and else 2. */
static int order_of(const hx_local_formulas *formulas, const hx_vertex *vertex, const int *orders)
{
    const hx_variation *variation = formulas->variation;
    if (vertex->op == HX_OP_SLOT && vertex->input.kind == HX_INPUT_COUNT)
        return variation->homes[variation->network->model->species[vertex->input.index].symbol] ==
                       formulas->region
                   ? 1
                   : 2;
    if (vertex->op == HX_OP_SLOT)
        return vertex->input.kind == HX_INPUT_UNIFORM || vertex->input.kind == HX_INPUT_SPLIT ? 0 : 2;
    int order = hx_degree_from_operands(vertex, orders);
    return order < 2 ? order : 2;
}

/* The mean of a linear rule is the rule on the means. */
static bool is_linear(const hx_local_formulas *formulas, int root)
{
    int *orders = hx_allocate((size_t)root + 1, sizeof *orders);
    for (int index = 0; index <= root; index++)
        orders[index] = order_of(formulas, &formulas->graph.vertices[index], orders);
    bool linear = orders[root] < 2;
    free(orders);
    return linear;
}

/* A symbol that lives everywhere is averaged over all volumes. A lattice that only stands for an evenly
 * filled box has no such symbol but the coordinates, whose means are the middle. */
static bool is_averaged_in(const hx_local_means *means, int region, int slot)
{
    const hx_variation *variation = &means->table->variation;
    const hx_plan *plan = means->table->lattice->plan;
    if (!means->wanted[slot] || variation->kinds[slot] == HX_UNIFORM || variation->kinds[slot] == HX_HELD)
        return false;
    return variation->homes[slot] == region ||
           (variation->homes[slot] == HX_EVERYWHERE && plan->choices->box_count == 0 &&
            !plan->space.regions[region].membrane);
}

static void add_region(hx_local_means *means, int region, bool locates, hx_evaluator_list *evaluators)
{
    hx_local_formulas *formulas = &means->table->regions[region].formulas;
    const hx_model *model = formulas->variation->network->model;
    region_means own = {0};
    int *outputs = NULL, count = 0;
    for (int slot = HX_FIRST_SYMBOL; slot < model->symbol_count; slot++) {
        if (!is_averaged_in(means, region, slot))
            continue;
        int written = hx_local_symbol(formulas, slot, HX_NOW),
            value = hx_graph_unbiased(&formulas->graph, written);
        if (model->symbols[slot].kind == HX_SYMBOL_SPECIES) {
            means->fixed[slot] = formulas->graph.vertices[value].depends == HX_ON_PLACE;
            if (locates)
                means->densities[model->symbols[slot].index] =
                    hx_evaluator_add(evaluators, hx_evaluator_make(means->table, region, &value, 1, false));
        }
        if (means->fixed[slot] ||
            (formulas->variation->homes[slot] == region && is_linear(formulas, written)))
            continue;
        *HX_APPEND(outputs, count) = value;
        *HX_APPEND(own.symbols, own.count) = slot;
    }
    if (count) {
        own.evaluator =
            hx_evaluator_add(evaluators, hx_evaluator_make(means->table, region, outputs, count, true));
        *HX_APPEND(means->regions, means->region_count) = own;
    }
    free(outputs);
}

static bool *find_wanted(const hx_variation *variation, const hx_lattice_setup *setup)
{
    const hx_model *model = variation->network->model;
    bool *wanted = hx_allocate((size_t)model->symbol_count, sizeof *wanted);
    for (int n = 0; n < setup->observed_count; n++)
        if (variation->homes[setup->observed[n]] == HX_NO_COMMON_PLACE)
            hx_model_mark_reads(model, model->symbols[setup->observed[n]].rule, wanted);
    for (int n = 0; n < setup->observed_count; n++)
        wanted[setup->observed[n]] = true;
    for (int slot = HX_FIRST_SYMBOL; slot < model->symbol_count && !setup->observed; slot++)
        wanted[slot] = true;
    return wanted;
}

hx_local_means *hx_local_means_create(hx_element_table *table, const hx_lattice_setup *setup,
                                      hx_evaluator_list *evaluators)
{
    const hx_model *model = table->variation.network->model;
    size_t slots = (size_t)model->symbol_count;
    if (!table->variation.pointwise)
        return NULL;
    hx_local_means *means = hx_allocate(1, sizeof *means);
    *means = (hx_local_means){table,
                              .wanted = find_wanted(&table->variation, setup),
                              hx_allocate(slots, sizeof(bool)),
                              hx_allocate((size_t)model->species_count, sizeof(hx_evaluator *)),
                              hx_allocate(slots, sizeof(double)),
                              hx_allocate(slots, sizeof(double))};
    int earlier = evaluators->count;
    for (int region = 0; region < table->region_count; region++)
        add_region(means, region, setup->locates, evaluators);
    if (evaluators->count > earlier || memchr(means->fixed, true, slots))
        return means;
    hx_local_means_free(means);
    return NULL;
}

void hx_local_means_free(hx_local_means *means)
{
    if (!means)
        return;
    for (int n = 0; n < means->region_count; n++)
        free(means->regions[n].symbols);
    void *arrays[] = {means->regions, means->wanted, means->fixed, means->densities,
                      means->uniform, means->values, means};
    for (size_t n = 0; n < HX_LENGTH(arrays); n++)
        free(arrays[n]);
}

/* Integrals over each tile. */
typedef struct {
    const hx_evaluator *evaluator;
    const hx_rois *rois;
    size_t width;
    double *by_tile;
} integral;

/* Returns the sums over all tiles, which the caller frees. */
static double *integrate(integral work, hx_task *task, const double *uniform)
{
    const hx_mesh *mesh = work.evaluator->table->mesh;
    double *sums = hx_allocate(work.width, sizeof *sums);
    work.by_tile = hx_allocate(mesh->tile_count * work.width, sizeof(double));
    hx_evaluator_prepare(work.evaluator, uniform);
    hx_team_share(mesh->setup.team, task, &work, mesh->tile_count);
    hx_mesh_sum(mesh, work.by_tile, work.width, sums);
    free(work.by_tile);
    return sums;
}

static void integrate_outputs(void *context, int thread, uint32_t tile)
{
    const integral *work = context;
    const hx_element *elements = work->evaluator->table->mesh->regions[work->evaluator->region].elements;
    hx_register *means = hx_allocate(work->width, sizeof *means);
    for (hx_element_batch batch = {.count = 0}; hx_evaluator_next(work->evaluator, tile, &batch);) {
        hx_evaluator_average(work->evaluator, thread, &batch, means);
        for (size_t output = 0; output < work->width; output++)
            for (uint32_t lane = 0; lane < batch.count; lane++)
                work->by_tile[tile * work->width + output] +=
                    means[output][lane] * elements[batch.elements[lane]].size;
    }
    free(means);
}

const double *hx_local_means_take(hx_local_means *means, const double *uniform)
{
    const hx_variation *variation = &means->table->variation;
    const hx_model *model = variation->network->model;
    size_t slots = (size_t)model->symbol_count;
    double *values = means->values, *sizes = hx_allocate(slots, sizeof *sizes);
    memcpy(means->uniform, uniform, slots * sizeof *uniform);
    memset(values, 0, slots * sizeof *values);
    for (const region_means *own = means->regions; own != means->regions + means->region_count; own++) {
        double *sums =
            integrate((integral){own->evaluator, .width = (size_t)own->count}, integrate_outputs, uniform);
        for (int n = 0; n < own->count; n++) {
            values[own->symbols[n]] += sums[n];
            sizes[own->symbols[n]] += means->table->mesh->regions[own->evaluator->region].size;
        }
        free(sums);
    }
    for (size_t slot = 0; slot < slots; slot++)
        values[slot] = sizes[slot] > 0      ? values[slot] / sizes[slot]
                       : means->fixed[slot] ? variation->network->initial_values[slot]
                                            : uniform[slot];
    for (int n = 0; n < model->rule_count; n++)
        if (variation->homes[model->rule_order[n]] == HX_NO_COMMON_PLACE)
            values[model->rule_order[n]] =
                hx_expr_evaluate(model->symbols[model->rule_order[n]].rule, values);
    free(sizes);
    return values;
}

typedef struct {
    const hx_rois *rois;
    const double *values; /* by lane */
    double *sums;
} tile_rois;

static void add_to_rois(void *context, const hx_mesh_point *points, uint32_t count)
{
    const tile_rois *work = context;
    for (uint32_t lane = 0; lane < count; lane++) {
        double amount = work->values[lane] * points[lane].size;
        for (int named = 0; named < work->rois->named; named++)
            work->sums[named] += hx_rois_holds(work->rois, named, points[lane].position) ? amount : 0;
        if (work->rois->bins)
            work->sums[work->rois->named + hx_rois_bin(work->rois, points[lane].voxel,
                                                       hx_mesh_point_site(&points[lane]))] += amount;
        work->sums[hx_rois_count(work->rois)] += amount;
    }
}

static void integrate_rois(void *context, int thread, uint32_t tile)
{
    const integral *work = context;
    hx_evaluator_sweep(work->evaluator, thread, tile, add_to_rois,
                       &(tile_rois){work->rois, hx_evaluator_output(work->evaluator, thread, 0),
                                    &work->by_tile[tile * work->width]});
}

void hx_local_means_locate(hx_local_means *means, const hx_rois *rois, int species, double *amounts)
{
    if (!means->densities[species])
        return;
    size_t width = (size_t)hx_rois_count(rois) + 1;
    double *sums = integrate((integral){means->densities[species], rois, .width = width}, integrate_rois,
                             means->uniform);
    memcpy(amounts, sums, width * sizeof *sums);
    free(sums);
}
