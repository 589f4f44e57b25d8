/* The mean of an initial pattern over its compartment. The box is halved where interval arithmetic says
 * that the pattern may vary most, so that a small spot is found however large the box is. */
#include "geometry/geometry.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "geometry/measure.h"
#include "geometry/memo.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NODES = 20000, LONGEST_CHAIN = 2000 };
enum { ENOUGH_CELLS = 16000, MOST_ROUNDS = 60, POINTS_A_CELL = 8 };

typedef struct {
    const hx_model *model;
    const double *values;
    hx_expr **formulas; /* by symbol: its initial value, in terms of the coordinates alone */
} inlining;

static const hx_expr *formula_of(void *context, int slot)
{
    return ((inlining *)context)->formulas[slot];
}

static bool work_out(inlining *work, int slot, int depth)
{
    if (work->formulas[slot] || (slot >= HX_SLOT_X && slot <= HX_SLOT_Z))
        return true;
    const hx_symbol *symbol = &work->model->symbols[slot];
    const hx_expr *source = symbol->rule ? symbol->rule : symbol->initial;
    if (!source) {
        work->formulas[slot] = hx_expr_number(work->values[slot]);
        return true;
    }
    int count, size = 0;
    const hx_node *nodes = hx_expr_nodes(source, &count);
    for (const hx_node *node = nodes; node < nodes + count; node++) {
        if (node->op != HX_OP_SLOT)
            continue;
        if (depth == LONGEST_CHAIN || !work_out(work, node->slot, depth + 1))
            return false;
        size += work->formulas[node->slot] ? hx_expr_root(work->formulas[node->slot])->size - 1 : 0;
        if (size > MOST_NODES)
            return false;
    }
    work->formulas[slot] = hx_expr_substitute(source, formula_of, work);
    return true;
}

typedef struct {
    hx_bounds bounds;
    hx_scene scene;
    double doubt; /* the most by which its integral can be off */
} cell;

typedef struct {
    const hx_spatial *spatial;
    const hx_expr *formula;
    int domain;
    double integral, size, peak;
    cell *cells;
    int cell_count;
} average;

static void add_point(average *mean, hx_vector point, double size)
{
    double value = hx_expr_evaluate(mean->formula, (double[]){0, point.at[0], point.at[1], point.at[2]});
    mean->integral += value * size;
    mean->size += size;
    mean->peak = fmax(mean->peak, value);
}

static void add_surface_point(void *context, const hx_surface_point *point)
{
    average *mean = context;
    const int *sides = mean->spatial->domains[mean->domain].sides;
    int first = point->sides[0] != sides[0];
    if (point->sides[first] == sides[0] && point->sides[!first] == sides[1])
        add_point(mean, point->position, point->area);
}

static void add_cell(average *mean, const hx_scene *outer, hx_bounds bounds)
{
    hx_scene scene = hx_scene_within(outer, bounds);
    bool uniform = hx_scene_is_uniform(&scene);
    if (uniform && scene.background != mean->domain)
        return;
    hx_interval range = hx_range_within(mean->formula, &bounds);
    double volume = hx_bounds_volume(&bounds), spread = range.high - range.low;
    if (uniform && spread == 0) {
        add_point(mean, hx_bounds_sample(&bounds, 0), volume);
        return;
    }
    spread = uniform ? spread : fmax(spread, fmax(range.high, -range.low));
    *HX_APPEND(mean->cells, mean->cell_count) = (cell){bounds, scene, spread * volume};
}

/* Halves the cells whose error bound is above half the mean one. Returns whether there were any. */
static bool refine(average *mean)
{
    cell *cells = mean->cells;
    int count = mean->cell_count;
    double threshold = 0;
    for (int n = 0; n < count; n++)
        threshold += isfinite(cells[n].doubt) ? cells[n].doubt / count / 2 : 0;
    mean->cells = NULL;
    mean->cell_count = 0;
    bool any = false;
    for (const cell *part = cells; part != cells + count; part++) {
        if (part->doubt <= threshold) {
            *HX_APPEND(mean->cells, mean->cell_count) = *part;
            continue;
        }
        hx_bounds halves[2];
        hx_bounds_halve(&part->bounds, mean->spatial->dimensions, halves);
        add_cell(mean, &part->scene, halves[0]);
        add_cell(mean, &part->scene, halves[1]);
        any = true;
    }
    free(cells);
    return any;
}

static void integrate_volume(average *mean)
{
    hx_scene whole = hx_scene_whole(mean->spatial, false);
    add_cell(mean, &whole, hx_spatial_bounds(mean->spatial));
    for (int round = 0; round < MOST_ROUNDS && mean->cell_count < ENOUGH_CELLS; round++)
        if (!refine(mean))
            break;
    for (int n = 0; n < mean->cell_count * POINTS_A_CELL; n++) {
        const cell *part = &mean->cells[n / POINTS_A_CELL];
        hx_vector point = hx_bounds_sample(&part->bounds, n);
        if (hx_scene_domain(&part->scene, point) == mean->domain)
            add_point(mean, point, hx_bounds_volume(&part->bounds) / POINTS_A_CELL);
    }
    free(mean->cells);
    /* Cells where the pattern is 0 are left coarse, so the samples do not give the size. */
    mean->size = mean->spatial->domains[mean->domain].size;
}

hx_pattern_mean hx_geometry_mean(const hx_spatial *spatial, const hx_expr *formula, int domain)
{
    hx_memo_key head = hx_spatial_key(spatial, HX_MEMO_MEAN);
    head.sides[0] = domain;
    hx_buffer key = {0};
    hx_buffer_add(&key, &head, sizeof head);
    hx_expr_serialize(formula, &key);
    hx_pattern_mean found;
    hx_memo_bytes kept = hx_memo_find(spatial->memo, (hx_memo_bytes){key.bytes, key.length});
    if (kept.bytes) {
        memcpy(&found, kept.bytes, sizeof found);
    } else {
        average mean = {spatial, formula, domain, .peak = -DBL_MAX};
        if (spatial->domains[domain].membrane)
            hx_sample_surfaces(spatial, add_surface_point, &mean);
        else
            integrate_volume(&mean);
        found = (hx_pattern_mean){mean.integral / mean.size, fmax(mean.peak, mean.integral / mean.size)};
        hx_memo_keep(spatial->memo, (hx_memo_bytes){key.bytes, key.length},
                     &(hx_memo_bytes){&found, sizeof found}, 1);
    }
    hx_buffer_free(&key);
    return found;
}

static bool average_species(inlining *work, const hx_species *species, double *value, double *peak,
                            hx_error *error)
{
    const hx_spatial *spatial = work->model->spatial;
    const hx_symbol *symbol = &work->model->symbols[species->symbol];
    if (!work_out(work, species->symbol, 0))
        return hx_fail(
            error, HX_REFUSED,
            "line %d: the initial value of '%s' expands beyond the limit of %d terms or %d definitions deep",
            symbol->line, symbol->id, MOST_NODES, LONGEST_CHAIN);
    const hx_expr *formula = work->formulas[species->symbol];
    int domain = spatial->mappings[species->compartment].domain;
    *peak = *value = work->values[species->symbol];
    if (hx_expr_root(formula)->op == HX_OP_NUMBER)
        return true;
    if (domain == HX_NONE)
        return hx_fail(
            error, HX_INVALID,
            "line %d: the value of '%s' depends on position, but its compartment has no compartmentMapping",
            symbol->line, symbol->id);
    hx_pattern_mean found = hx_geometry_mean(spatial, formula, domain);
    *value = found.mean;
    *peak = found.peak;
    return isfinite(*value) ||
           hx_fail(error, HX_INVALID,
                   "line %d: the initial value of '%s' is not a finite number throughout its compartment",
                   symbol->line, symbol->id);
}

bool hx_geometry_initial_values(const hx_model *model, double *values, double *peaks, hx_error *error)
{
    for (int axis = 0; axis < 3; axis++)
        values[HX_SLOT_X + axis] = (model->spatial->low[axis] + model->spatial->high[axis]) / 2;
    if (!hx_model_initial_values(model, values, error))
        return false;
    inlining work = {model, values, hx_allocate((size_t)model->symbol_count, sizeof(hx_expr *))};
    bool fine = true;
    for (int n = 0; n < model->species_count && fine; n++) {
        double ignored;
        fine = average_species(&work, &model->species[n], &values[model->species[n].symbol],
                               peaks ? &peaks[n] : &ignored, error);
    }
    for (int n = 0; n < model->symbol_count; n++)
        hx_expr_free(work.formulas[n]);
    free(work.formulas);
    return fine;
}

/* No formula of a model reads a coordinate's slot but through that parameter, or as a field, which reads all
 * three. */
bool hx_symbol_is_coordinate(const hx_model *model, int symbol)
{
    int count;
    const int *slots = hx_expr_slots(model->symbols[symbol].rule, &count);
    return count == 1 && slots[0] >= HX_SLOT_X && slots[0] <= HX_SLOT_Z;
}
