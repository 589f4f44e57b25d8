#include "wellmixed/jacobian.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DEPENDENCIES = 20000000 };

static int item_count(const hx_equations *equations)
{
    return equations->laws.count + equations->flux_count;
}

/* The variable whose derivative an item adds to, or HX_NONE for a rule. */
static int row_of(const hx_equations *equations, int item)
{
    if (item >= equations->laws.count)
        return equations->fluxes[item - equations->laws.count].variable;
    return item < equations->behind_count ? HX_NONE : item - equations->behind_count;
}

static void add_reader(hx_item_list *readers, const int *slots, int count, int item)
{
    for (int n = 0; n < count && slots[n] != HX_NONE; n++)
        *HX_APPEND(readers[slots[n]].items, readers[slots[n]].count) = item;
}

/* By slot: the items that read it directly. */
static hx_item_list *find_readers(const hx_equations *equations)
{
    hx_item_list *readers = hx_allocate((size_t)equations->rules->slot_count, sizeof *readers);
    for (int n = 0; n < equations->laws.count; n++) {
        int count;
        const int *slots = hx_expr_slots(equations->laws.items[n].expr, &count);
        add_reader(readers, slots, count, n);
    }
    for (int n = 0; n < equations->flux_count; n++) {
        const hx_flux *flux = &equations->fluxes[n];
        add_reader(readers, &flux->rate, 1, equations->laws.count + n);
        add_reader(readers, flux->factors, HX_LENGTH(flux->factors), equations->laws.count + n);
    }
    return readers;
}

/* An item is on a variable's list once its mark is `stamp`. */
static void add_unmarked(hx_item_list *list, const hx_item_list *more, int *marks, int stamp)
{
    for (int n = 0; n < more->count; n++)
        if (marks[more->items[n]] != stamp) {
            marks[more->items[n]] = stamp;
            *HX_APPEND(list->items, list->count) = more->items[n];
        }
}

static int compare_items(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

static bool find_affected(hx_jacobian *jacobian)
{
    const hx_equations *equations = jacobian->equations;
    hx_item_list *readers = find_readers(equations);
    int *marks = hx_allocate((size_t)item_count(equations), sizeof *marks);
    long total = 0;
    for (int v = 0; v < equations->variable_count && total <= MOST_DEPENDENCIES; v++) {
        hx_item_list *list = &jacobian->affected[v];
        add_unmarked(list, &readers[equations->variables[v]], marks, v + 1);
        for (int n = 0; n < list->count; n++)
            if (list->items[n] < equations->behind_count)
                add_unmarked(list, &readers[equations->laws.items[list->items[n]].slot], marks, v + 1);
        if (list->count > 0)
            qsort(list->items, (size_t)list->count, sizeof *list->items, compare_items);
        total += list->count;
    }
    for (int slot = 0; slot < equations->rules->slot_count; slot++)
        free(readers[slot].items);
    free(readers);
    free(marks);
    return total <= MOST_DEPENDENCIES;
}

static void find_rows(hx_jacobian *jacobian)
{
    const hx_equations *equations = jacobian->equations;
    int *marks = hx_allocate((size_t)equations->variable_count, sizeof *marks);
    hx_item_list rows = {0};
    for (int v = 0; v < equations->variable_count; v++) {
        add_unmarked(&rows, &(hx_item_list){&v, 1}, marks, v + 1);
        for (int n = 0; n < jacobian->affected[v].count; n++) {
            int row = row_of(equations, jacobian->affected[v].items[n]);
            add_unmarked(&rows, &(hx_item_list){&row, row != HX_NONE}, marks, v + 1);
        }
        jacobian->starts[v + 1] = rows.count;
    }
    jacobian->rows = rows.items;
    jacobian->entry_count = rows.count;
    free(marks);
}

bool hx_jacobian_init(hx_jacobian *jacobian, const hx_equations *equations)
{
    size_t count = (size_t)equations->variable_count;
    *jacobian = (hx_jacobian){.equations = equations,
                              .starts = hx_allocate(count + 1, sizeof(int)),
                              .affected = hx_allocate(count, sizeof(hx_item_list)),
                              .unmoved = hx_allocate((size_t)item_count(equations), sizeof(double)),
                              .lowered = hx_allocate((size_t)equations->rules->slot_count, sizeof(double)),
                              .column = hx_allocate(count, sizeof *jacobian->column)};
    if (!find_affected(jacobian))
        return false;
    find_rows(jacobian);
    jacobian->entries = hx_allocate((size_t)jacobian->entry_count, sizeof *jacobian->entries);
    return true;
}

void hx_jacobian_free(hx_jacobian *jacobian)
{
    for (int v = 0; jacobian->affected && v < jacobian->equations->variable_count; v++)
        free(jacobian->affected[v].items);
    free(jacobian->affected);
    free(jacobian->starts);
    free(jacobian->rows);
    free(jacobian->entries);
    free(jacobian->unmoved);
    free(jacobian->lowered);
    free(jacobian->column);
}

static double evaluate(const hx_equations *equations, int item)
{
    if (item < equations->laws.count)
        return hx_expr_evaluate(equations->laws.items[item].expr, equations->rules->values);
    return hx_flux_value(&equations->fluxes[item - equations->laws.count], equations->rules->values);
}

/* With the rules' values, and with the lowered ones. */
static void evaluate_twice(const hx_jacobian *jacobian, int item, double results[2])
{
    const hx_equations *equations = jacobian->equations;
    if (item < equations->laws.count) {
        hx_expr_evaluate_twice(equations->laws.items[item].expr, equations->rules->values, jacobian->lowered,
                               results);
        return;
    }
    results[0] = evaluate(equations, item);
    results[1] = hx_flux_value(&equations->fluxes[item - equations->laws.count], jacobian->lowered);
}

/* A jump in a law lies on one side at most. Taken for a slope, it would damp Newton's corrections, and with
 * them the estimate of the error, for as long as this Jacobian is kept. */
static double gentler_slope(double above, double below)
{
    double slope = fabs(above) < INFINITY ? above : INFINITY;
    return fabs(below) < fabs(slope) ? below : slope < INFINITY ? slope : 0;
}

static void update_column(hx_jacobian *jacobian, int variable, double distance)
{
    const hx_equations *equations = jacobian->equations;
    const hx_item_list *list = &jacobian->affected[variable];
    double *raised = equations->rules->values, *lowered = jacobian->lowered;
    int own = equations->variables[variable];
    double origin = raised[own];
    raised[own] += distance;
    lowered[own] -= distance;
    for (int n = 0; n < list->count; n++) {
        int item = list->items[n], row = row_of(equations, item);
        double results[2];
        evaluate_twice(jacobian, item, results);
        if (row == HX_NONE) {
            raised[equations->laws.items[item].slot] = results[0];
            lowered[equations->laws.items[item].slot] = results[1];
        } else {
            jacobian->column[row][0] += results[0] - jacobian->unmoved[item];
            jacobian->column[row][1] += results[1] - jacobian->unmoved[item];
        }
    }
    for (int n = jacobian->starts[variable]; n < jacobian->starts[variable + 1]; n++) {
        double *changes = jacobian->column[jacobian->rows[n]];
        jacobian->entries[n] =
            gentler_slope(changes[0] / (raised[own] - origin), changes[1] / (lowered[own] - origin));
        changes[0] = changes[1] = 0;
    }
    raised[own] = lowered[own] = origin;
    for (int n = 0; n < list->count && list->items[n] < equations->behind_count; n++) {
        int slot = equations->laws.items[list->items[n]].slot;
        raised[slot] = lowered[slot] = jacobian->unmoved[list->items[n]];
    }
}

void hx_jacobian_update(hx_jacobian *jacobian, const double *distances)
{
    const hx_rules *rules = jacobian->equations->rules;
    for (int item = 0; item < item_count(jacobian->equations); item++)
        jacobian->unmoved[item] = evaluate(jacobian->equations, item);
    memcpy(jacobian->lowered, rules->values, (size_t)rules->slot_count * sizeof *rules->values);
    for (int v = 0; v < jacobian->equations->variable_count; v++)
        update_column(jacobian, v, distances[v]);
}
