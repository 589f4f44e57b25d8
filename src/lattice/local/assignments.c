#include "lattice/local/assignments.h"

#include "base/memory.h"
#include "lattice/domain/block.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/worklist.h"
#include "lattice/local/inventory.h"
#include "lattice/reaction/react.h"
#include "mesh/unbiased.h"
#include "wellmixed/events.h"

#include <math.h>
#include <stdlib.h>

/* Expected numbers of molecules are counted in these parts, so that their sums are exact. */
static const int64_t ONE = INT64_C(1) << 30;

static int value_of(hx_local_formulas *formulas, const hx_assignment *assignment)
{
    hx_graph *graph = &formulas->graph;
    int value = hx_local_expression(formulas, assignment->value, HX_NOW),
        unbiased = hx_graph_unbiased(graph, value);
    if (formulas->variation->kinds[assignment->symbol] == HX_STORED)
        return unbiased;
    int species = formulas->variation->network->model->symbols[assignment->symbol].index;
    hx_graph_input(graph, HX_INPUT_COUNT, species);
    if (unbiased != value)
        value = hx_graph_binary(graph, HX_OP_MAX, unbiased, hx_graph_number(graph, 0));
    return hx_graph_binary(graph, HX_OP_DIVIDE, value, hx_local_per_molecule(formulas, species));
}

hx_local_assignments hx_local_assignments_make(hx_element_table *table, hx_evaluator_list *evaluators)
{
    const hx_variation *variation = &table->variation;
    const hx_model *model = variation->network->model;
    hx_local_assignments all = {0};
    for (int e = 0; e < model->event_count; e++)
        for (int n = 0; n < model->events[e].assignment_count; n++)
            for (int region = 0; region < table->region_count; region++) {
                const hx_assignment *assignment = &model->events[e].assignments[n];
                if (!hx_variation_assigns_locally(variation, assignment->symbol) ||
                    hx_element_table_mirrors(table, assignment->symbol) ||
                    hx_element_table_source(table, region, assignment->symbol) != region)
                    continue;
                int value = value_of(&table->regions[region].formulas, assignment);
                *HX_APPEND(all.items, all.count) = (hx_local_assignment){
                    e, assignment->symbol,
                    hx_evaluator_add(evaluators, hx_evaluator_make(table, region, &value, 1, false))};
            }
    return all;
}

static void assign_stored(void *context, int thread, uint32_t tile)
{
    const hx_local_assignment *assignment = context;
    const hx_evaluator *evaluator = assignment->evaluator;
    hx_register means;
    for (hx_element_batch batch = {.count = 0}; hx_evaluator_next(evaluator, tile, &batch);) {
        hx_evaluator_average(evaluator, thread, &batch, &means);
        for (uint32_t lane = 0; lane < batch.count; lane++)
            *hx_element_entry(evaluator->table, evaluator->region, batch.elements[lane], assignment->symbol) =
                means[lane];
    }
}

/* The expected change at a molecule, or at a place where some may come. */
typedef struct {
    int64_t amount;
    uint32_t element;
    hx_place place; /* a molecule's index in its list if the amount is negative; HX_DEAD for anywhere */
} change;

typedef struct {
    const hx_local_assignment *assignment;
    int species;
    bool executing;  /* the first pass only sums */
    uint64_t *sums;  /* by tile of the lattice, in two's complement; then the sum of all earlier ones */
    double *invalid; /* by this rank's tile: a number of molecules that cannot be, or 0 */
} redistribution;

typedef struct {
    const redistribution *all;
    int thread;
    hx_worker *worker;
    change *changes;
    size_t count;
    int64_t sum;
    double invalid;
} tile_changes;

/* The molecules that the formula asks for, over those in the element; 0 where they differ by rounding alone.
 */
static double excess_at(tile_changes *work, uint32_t lane, uint32_t element, double *held)
{
    const hx_local_assignment *assignment = work->all->assignment;
    const hx_evaluator *evaluator = assignment->evaluator;
    double wanted = hx_evaluator_output(evaluator, work->thread, 0)[lane];
    *held = *hx_element_entry(evaluator->table, evaluator->region, element, assignment->symbol);
    if (wanted >= 0 && wanted < UINT32_MAX)
        return fabs(wanted - *held) > 1e-12 * *held ? wanted - *held : 0;
    work->invalid = wanted;
    return 0;
}

static void add_change(tile_changes *work, double molecules, uint32_t element, hx_place place)
{
    int64_t amount = llround(molecules * (double)ONE);
    if (__builtin_add_overflow(work->sum, amount, &work->sum))
        work->invalid = INFINITY;
    if (amount && work->all->executing)
        *HX_APPEND(work->changes, work->count) = (change){amount, element, place};
}

static void add_gains(void *context, const hx_mesh_point *points, uint32_t count)
{
    tile_changes *work = context;
    const hx_evaluator *evaluator = work->all->assignment->evaluator;
    const hx_element *elements = evaluator->table->mesh->regions[evaluator->region].elements;
    for (uint32_t lane = 0; lane < count; lane++) {
        double held, excess = excess_at(work, lane, points[lane].element, &held);
        if (excess > 0)
            add_change(work, excess * points[lane].size / elements[points[lane].element].size,
                       points[lane].element, hx_tile_place(work->worker->tile, points[lane].voxel));
    }
}

static void list_gains(tile_changes *work, uint32_t tile)
{
    const hx_evaluator *evaluator = work->all->assignment->evaluator;
    if (evaluator->program.reads_place) {
        hx_evaluator_sweep(evaluator, work->thread, tile, add_gains, work);
        return;
    }
    for (hx_element_batch batch = {.count = 0}; hx_evaluator_next(evaluator, tile, &batch);) {
        hx_evaluator_run(evaluator, work->thread, &batch, 0);
        for (uint32_t lane = 0; lane < batch.count; lane++) {
            double held;
            add_change(work, fmax(excess_at(work, lane, batch.elements[lane], &held), 0),
                       batch.elements[lane], HX_DEAD);
        }
    }
}

/* From the end of the list, so that taking a molecule out moves none that is still to be taken. */
static void list_losses(tile_changes *work)
{
    const hx_evaluator *evaluator = work->all->assignment->evaluator;
    const hx_lattice *lattice = work->worker->lattice;
    const hx_tile *tile = work->worker->tile;
    int walk = lattice->chemistry.kinds[work->all->species].walk;
    hx_mesh_point points[HX_PROGRAM_LANES];
    uint32_t indices[HX_PROGRAM_LANES];
    for (uint32_t index = tile->lists[walk].count; index > 0;) {
        uint32_t count = 0;
        while (index > 0 && count < HX_PROGRAM_LANES) {
            hx_molecule molecule = hx_list_get(lattice, tile, walk, indices[count] = --index);
            if (molecule.species != work->all->species)
                continue;
            hx_mesh_point *point = &points[count++];
            point->voxel = hx_tile_voxel(tile, molecule.place);
            point->element = hx_mesh_element_at(evaluator->table->mesh, evaluator->region, point->voxel);
            hx_grid_position(&lattice->plan->space.grid, point->voxel, point->position);
            const hx_site *site = hx_patch_site(&tile->patches[evaluator->region], molecule.place);
            for (int axis = 0; axis < 3 && site; axis++)
                point->position[axis] += site->offset[axis];
        }
        hx_evaluator_run_at(evaluator, work->thread, points, count);
        for (uint32_t lane = 0; lane < count; lane++) {
            double held, excess = excess_at(work, lane, points[lane].element, &held);
            add_change(work, fmin(excess, 0) / held, points[lane].element, indices[lane]);
        }
    }
}

static void shuffle(change *changes, size_t count, hx_random *random)
{
    for (; count > 1; count--) {
        change *other = &changes[hx_random_below(random, (uint32_t)count)], last = changes[count - 1];
        changes[count - 1] = *other;
        *other = last;
    }
}

static int compare_losses(const void *left, const void *right)
{
    hx_place a = ((const change *)left)->place, b = ((const change *)right)->place;
    return (a < b) - (a > b);
}

/* Systematic sampling, in a random order: a molecule comes or goes each time that the running sum passes a
 * whole number. So the total is exactly the one assigned, to the nearest molecule. */
static void execute(tile_changes *work, size_t losses, uint64_t start)
{
    hx_worker *worker = work->worker;
    shuffle(work->changes, losses, &worker->tile->random);
    shuffle(work->changes + losses, work->count - losses, &worker->tile->random);
    for (size_t n = 0; n < work->count; n++) {
        int64_t sum = (int64_t)(start % (uint64_t)ONE) + work->changes[n].amount;
        start += (uint64_t)work->changes[n].amount;
        work->changes[n].amount = sum < 0 ? -1 : sum / ONE;
    }
    qsort(work->changes, losses, sizeof *work->changes, compare_losses);
    for (const change *item = work->changes; item != work->changes + work->count; item++) {
        if (item->amount < 0)
            hx_destroy_molecule(worker, worker->lattice->chemistry.kinds[work->all->species].walk,
                                item->place);
        for (int64_t n = 0; n < item->amount; n++)
            hx_inventory_add(work->all->assignment->evaluator->table, worker, work->all->species,
                             item->element, item->place);
    }
}

static void redistribute_tile(void *context, int thread, uint32_t tile)
{
    const redistribution *all = context;
    tile_changes work = {all, thread,
                         .worker = hx_turn_begin(all->assignment->evaluator->table->lattice, thread, tile)};
    list_losses(&work);
    size_t losses = work.count;
    list_gains(&work, tile);
    if (!all->executing)
        all->sums[work.worker->tile->number] = (uint64_t)work.sum;
    else if (work.count)
        execute(&work, losses, all->sums[work.worker->tile->number]);
    all->invalid[tile] = work.invalid;
    free(work.changes);
}

static bool check_values(const redistribution *all, const hx_lattice *lattice, hx_error *error)
{
    const hx_model *model = lattice->plan->network->model;
    double invalid = 0;
    for (uint32_t tile = 0; tile < lattice->tile_count && invalid == 0; tile++)
        invalid = all->invalid[tile];
    if (invalid != 0)
        hx_error_set(error, HX_FAILED, "event '%s' gives '%s' a value that is %s at some point, at time %g",
                     hx_event_name(&model->events[all->assignment->event]),
                     hx_species_id(model, all->species),
                     isnan(invalid) ? "not a number"
                     : invalid < 0  ? "negative"
                                    : "far more molecules than the lattice can hold",
                     lattice->time);
    return hx_world_agree(lattice->world, invalid == 0, error);
}

static bool assign_molecules(const hx_local_assignment *assignment, hx_lattice *lattice, hx_error *error)
{
    uint32_t tiles = hx_tiling_total(&lattice->tiling);
    redistribution all = {assignment, lattice->plan->network->model->symbols[assignment->symbol].index, false,
                          hx_allocate(tiles, sizeof(uint64_t)),
                          hx_allocate(lattice->tile_count, sizeof(double))};
    hx_team_share(lattice->team, redistribute_tile, &all, lattice->tile_count);
    hx_world_sum(lattice->world, all.sums, tiles);
    /* The running sum starts anywhere, so that each change has its own chance; but not so near a whole number
     * that the rounding of the parts could add or lose a molecule. */
    hx_random random = hx_random_stream(lattice->keys[HX_FOR_CENSUS], lattice->schedule.censuses,
                                        1 + (uint32_t)assignment->symbol);
    uint64_t sum = (uint64_t)((0.001 + 0.998 * hx_random_uniform(&random)) * (double)ONE);
    for (uint32_t tile = 0; tile < tiles; tile++) {
        uint64_t own = all.sums[tile];
        all.sums[tile] = sum;
        sum += own;
    }
    all.executing = check_values(&all, lattice, error);
    if (all.executing)
        hx_each_tile_by_colour(lattice, redistribute_tile, &all);
    free(all.sums);
    free(all.invalid);
    return all.executing;
}

bool hx_local_assign(const hx_local_assignment *assignment, double *const *rows, const double *uniform,
                     hx_error *error)
{
    hx_evaluator *evaluator = assignment->evaluator;
    hx_lattice *lattice = evaluator->table->lattice;
    evaluator->rows = rows;
    hx_evaluator_prepare(evaluator, uniform);
    if (evaluator->table->variation.kinds[assignment->symbol] == HX_HELD)
        return assign_molecules(assignment, lattice, error);
    hx_local_assignment copy = *assignment;
    hx_team_share(lattice->team, assign_stored, &copy, lattice->tile_count);
    return true;
}
