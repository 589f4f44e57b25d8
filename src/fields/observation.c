#include "fields/observation.h"

#include "base/memory.h"
#include "fields/state.h"
#include "geometry/labels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A symbol that can be read everywhere has its mean over all volumes. */
static bool is_averaged_in(const hx_unknowns *unknowns, int symbol, int region)
{
    hx_variation_kind kind = unknowns->variation.kinds[symbol];
    int home = unknowns->variation.homes[symbol];
    return symbol >= HX_FIRST_SYMBOL && (kind == HX_COMPUTED || kind == HX_PATTERN) &&
           (home == region || (home == HX_EVERYWHERE && !unknowns->plan->space.regions[region].membrane));
}

static void compile_means(hx_fields *fields, const int *wanted, int wanted_count)
{
    const hx_unknowns *unknowns = &fields->system.unknowns;
    const hx_model *model = unknowns->model;
    bool *read = hx_allocate((size_t)model->symbol_count, sizeof *read);
    int *vertices = hx_allocate((size_t)model->symbol_count, sizeof *vertices);
    for (int n = 0; n < wanted_count; n++)
        if (unknowns->variation.homes[wanted[n]] == HX_NO_COMMON_PLACE)
            hx_model_mark_reads(model, model->symbols[wanted[n]].rule, read);
    for (int n = 0; n < wanted_count; n++)
        read[wanted[n]] = true;
    fields->means = hx_allocate((size_t)unknowns->regions, sizeof *fields->means);
    for (int region = 0; region < unknowns->regions; region++) {
        hx_scope *scope = &fields->system.zones[region].scope;
        int *targets = NULL, count = 0;
        for (int slot = 0; slot < model->symbol_count; slot++)
            if ((!wanted || read[slot]) && is_averaged_in(unknowns, slot, region)) {
                vertices[count] = hx_local_symbol(&scope->formulas, slot, HX_NOW);
                *HX_APPEND(targets, count) = slot;
            }
        fields->means[region] = hx_region_formulas_make(scope, vertices, targets, count);
    }
    free(vertices);
    free(read);
}

static void add_means(const hx_fields *fields, int region, double *sums, double *sizes)
{
    const hx_region_formulas *formulas = &fields->means[region];
    const hx_arrangement *part = &fields->system.layout.parts[region];
    const hx_mesh *mesh = fields->system.layout.mesh;
    size_t count = (size_t)formulas->count;
    double *means = hx_allocate(((size_t)mesh->tile_count + 1) * count, sizeof *means),
           *by_tile = means + count;
    for (uint32_t tile = 0; tile < mesh->tile_count; tile++)
        for (size_t n = 0; n < count; n++) {
            hx_lanes sum = {0};
            for (uint32_t place = part->first_place[tile]; place < part->first_place[tile + 1];
                 place += HX_LANES)
                sum += HX_AT(formulas->results + n * part->own + place) * HX_AT(part->shares + place);
            by_tile[tile * count + n] = HX_LANE_SUM(sum);
        }
    if (count)
        hx_mesh_sum(mesh, by_tile, count, means);
    for (size_t n = 0; n < count; n++) {
        sums[formulas->targets[n]] += means[n] * part->region->size;
        sizes[formulas->targets[n]] += part->region->size;
    }
    free(means);
}

static void place_means(hx_fields *fields, double *values)
{
    hx_system *system = &fields->system;
    if (fields->integrator.stale)
        hx_system_means(system, hx_shown_values(fields), system->means);
    else
        hx_integrator_interpolate_means(&fields->integrator, fields->time, system->means);
    hx_singles_place_means(&system->singles, system->means, values);
}

void hx_fields_means(hx_fields *fields, const int *wanted, int wanted_count, double *values)
{
    const hx_unknowns *unknowns = &fields->system.unknowns;
    const hx_model *model = unknowns->model;
    size_t slots = (size_t)model->symbol_count;
    double *sums = hx_allocate(2 * slots, sizeof *sums), *sizes = sums + slots;
    if (!fields->means)
        compile_means(fields, wanted, wanted_count);
    place_means(fields, values);
    for (int region = 0; region < unknowns->regions; region++) {
        hx_region_formulas_run(fields, &fields->means[region], values);
        add_means(fields, region, sums, sizes);
    }
    for (size_t slot = 0; slot < slots; slot++)
        if (sizes[slot] > 0)
            values[slot] = sums[slot] / sizes[slot];
    for (int n = 0; n < model->rule_count; n++)
        if (unknowns->variation.homes[model->rule_order[n]] == HX_NO_COMMON_PLACE)
            values[model->rule_order[n]] =
                hx_expr_evaluate(model->symbols[model->rule_order[n]].rule, values);
    free(sums);
}

/* By own place. */
static const double *row_of_symbol(hx_fields *fields, int region, int symbol, const double *uniform)
{
    hx_system *system = &fields->system;
    int unknown = hx_unknown_of(&system->unknowns, region, symbol);
    if (unknown != HX_NONE)
        return hx_shown_values(fields) + system->layout.starts[unknown];
    hx_region_formulas *formulas = &fields->symbols[region * system->unknowns.model->symbol_count + symbol];
    if (formulas->count == 0) {
        hx_scope *scope = &system->zones[region].scope;
        int vertex = hx_local_symbol(&scope->formulas, symbol, HX_NOW);
        *formulas = hx_region_formulas_make(scope, &vertex, NULL, 1);
    }
    hx_region_formulas_run(fields, formulas, uniform);
    return formulas->results;
}

void hx_fields_evaluate(hx_fields *fields, int region, int symbol, const double *uniform, double *values)
{
    const hx_arrangement *part = &fields->system.layout.parts[region];
    const double *row = row_of_symbol(fields, region, symbol, uniform);
    for (uint32_t element = 0; element < part->region->count; element++)
        values[element] = row[part->places[element]];
}

typedef struct {
    const hx_layout *layout;
    const hx_rois *rois;
    int region;
    hx_overlaps *by_tile;
} survey;

typedef struct {
    const survey *all;
    uint32_t first;
    double size;     /* of the region */
    uint64_t *sizes; /* by element of the tile, then by ROI; the region has WHOLE_REGION */
} tile_survey;

static const double WHOLE_REGION = 0x1p60;

/* Points are shared among the bins just as when the bins' sizes are measured, so an even field stays even. */
static void survey_point(void *context, const hx_mesh_point *point)
{
    const tile_survey *work = context;
    const hx_rois *rois = work->all->rois;
    hx_rois_add(rois, point->voxel, hx_mesh_point_site(point),
                (uint64_t)(point->size / work->size * WHOLE_REGION),
                work->sizes + (size_t)(point->element - work->first) * (size_t)hx_rois_count(rois));
}

static void survey_tile(void *context, int thread, uint32_t tile)
{
    (void)thread;
    const survey *all = context;
    const hx_arrangement *part = &all->layout->parts[all->region];
    const uint32_t *first = &part->region->first_element[tile];
    size_t rois = (size_t)hx_rois_count(all->rois), count = (first[1] - first[0]) * rois;
    tile_survey work = {all, first[0], part->region->size, hx_allocate(count, sizeof(uint64_t))};
    hx_mesh_visit(all->layout->mesh, tile, all->region, survey_point, &work);
    for (size_t n = 0; n < count; n++)
        if (work.sizes[n] > 0)
            *HX_APPEND(all->by_tile[tile].items, all->by_tile[tile].count) = (hx_overlap){
                part->places[first[0] + n / rois], (int)(n % rois), (double)work.sizes[n] / WHOLE_REGION};
    free(work.sizes);
}

/* By tile. */
static const hx_overlaps *overlaps_with(hx_fields *fields, const hx_rois *rois, int region)
{
    for (int n = 0; n < fields->overlap_count; n++)
        if (fields->overlaps[n].rois == rois && fields->overlaps[n].region == region)
            return fields->overlaps[n].by_tile;
    const hx_layout *layout = &fields->system.layout;
    hx_overlaps *by_tile = hx_allocate(layout->mesh->tile_count, sizeof *by_tile);
    hx_each_tile(layout, survey_tile, &(survey){layout, rois, region, by_tile});
    *HX_APPEND(fields->overlaps, fields->overlap_count) = (hx_roi_overlaps){rois, region, by_tile};
    return by_tile;
}

/* An element's share of its region as the survey counts it: by whole voxels, even if it is a cut cell. */
static double surveyed_share(const hx_layout *layout, int region, uint32_t index)
{
    const hx_space *space = layout->mesh->setup.space;
    const hx_element *element = &layout->mesh->regions[region].elements[index];
    return (space->regions[region].membrane ? element->size
                                            : element->voxels * hx_grid_voxel_volume(&space->grid)) /
           layout->mesh->regions[region].size;
}

void hx_fields_locate(hx_fields *fields, const hx_rois *rois, int species, const double *uniform,
                      double *amounts)
{
    const hx_layout *layout = &fields->system.layout;
    int symbol = layout->unknowns->model->species[species].symbol,
        region = layout->unknowns->variation.homes[symbol];
    if (layout->unknowns->variation.kinds[symbol] == HX_UNIFORM)
        return;
    const hx_arrangement *part = &layout->parts[region];
    size_t width = (size_t)hx_rois_count(rois) + 1, tiles = layout->mesh->tile_count;
    const hx_overlaps *surveyed = overlaps_with(fields, rois, region);
    const double *row = row_of_symbol(fields, region, symbol, uniform);
    double *by_tile = hx_allocate(tiles * width, sizeof *by_tile);
    for (size_t tile = 0; tile < tiles; tile++) {
        const hx_overlaps *overlaps = &surveyed[tile];
        for (size_t n = 0; n < overlaps->count; n++)
            by_tile[tile * width + (size_t)overlaps->items[n].roi] +=
                overlaps->items[n].share * row[overlaps->items[n].place];
        for (uint32_t n = part->region->first_element[tile]; n < part->region->first_element[tile + 1]; n++)
            by_tile[tile * width + width - 1] += surveyed_share(layout, region, n) * row[part->places[n]];
    }
    hx_mesh_sum(layout->mesh, by_tile, width, amounts);
    free(by_tile);
}
