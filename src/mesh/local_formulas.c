#include "mesh/local_formulas.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

hx_local_formulas hx_local_formulas_make(const hx_variation *variation, const double *initial_values,
                                         double molecules_per_amount, int region)
{
    hx_local_formulas formulas = {variation, initial_values, molecules_per_amount, .region = region};
    int count = variation->network->model->symbol_count;
    for (int moment = HX_NOW; moment <= HX_AT_START; moment++) {
        formulas.vertices[moment] = hx_allocate((size_t)count, sizeof(int));
        for (int slot = 0; slot < count; slot++)
            formulas.vertices[moment][slot] = HX_NONE;
        for (int axis = 0; axis < 3; axis++)
            formulas.vertices[moment][HX_SLOT_X + axis] =
                hx_graph_input(&formulas.graph, HX_INPUT_PLACE, axis);
    }
    return formulas;
}

void hx_local_formulas_free(hx_local_formulas *formulas)
{
    hx_graph_free(&formulas->graph);
    free(formulas->vertices[HX_NOW]);
    free(formulas->vertices[HX_AT_START]);
}

static bool reads_variation(const hx_variation *variation, const hx_expr *formula)
{
    int count;
    const int *slots = hx_expr_slots(formula, &count);
    for (int n = 0; n < count; n++)
        if (variation->kinds[slots[n]] != HX_UNIFORM)
            return true;
    return false;
}

/* The formula to write out in place of a symbol, or NULL. Uniform rules are among them, so that they can be
 * read at any time. */
static const hx_expr *definition(const hx_local_formulas *formulas, int slot, hx_moment_kind moment)
{
    const hx_variation *variation = formulas->variation;
    const hx_symbol *symbol = &variation->network->model->symbols[slot];
    if (moment == HX_AT_START)
        return !variation->network->patterned[slot] ? NULL : symbol->rule ? symbol->rule : symbol->initial;
    if (!variation->network->varies[slot] ||
        (variation->kinds[slot] == HX_UNIFORM && reads_variation(variation, symbol->rule)))
        return NULL;
    return symbol->rule;
}

int hx_local_per_molecule(hx_local_formulas *formulas, int species)
{
    const hx_model *model = formulas->variation->network->model;
    const hx_species *entry = &model->species[species];
    hx_graph *graph = &formulas->graph;
    int whole = hx_graph_number(graph, 1 / formulas->molecules_per_amount);
    if (!entry->is_amount) {
        int size = model->compartments[entry->compartment].symbol;
        whole = hx_graph_binary(graph, HX_OP_DIVIDE, whole,
                                formulas->variation->network->varies[size]
                                    ? hx_graph_input(graph, HX_INPUT_UNIFORM, size)
                                    : hx_graph_number(graph, formulas->initial_values[size]));
    }
    return hx_graph_binary(graph, HX_OP_MULTIPLY, whole,
                           hx_graph_input(graph, HX_INPUT_SPLIT, formulas->variation->homes[entry->symbol]));
}

static int leaf(hx_local_formulas *formulas, int slot, hx_moment_kind moment)
{
    const hx_variation *variation = formulas->variation;
    hx_graph *graph = &formulas->graph;
    hx_variation_kind kind = variation->kinds[slot];
    if (moment == HX_AT_START || !variation->network->varies[slot])
        return hx_graph_number(graph, formulas->initial_values[slot]);
    if (kind == HX_PATTERN)
        return hx_local_symbol(formulas, slot, HX_AT_START);
    if (kind == HX_UNIFORM || !hx_variation_reaches(variation, formulas->region, variation->homes[slot]))
        return hx_graph_input(graph, HX_INPUT_UNIFORM, slot);
    if (kind == HX_STORED)
        return hx_graph_input(graph, HX_INPUT_STORED, slot);
    int species = variation->network->model->symbols[slot].index,
        count = hx_graph_input(graph, HX_INPUT_COUNT, species);
    return hx_graph_binary(graph, HX_OP_MULTIPLY, count, hx_local_per_molecule(formulas, species));
}

/* Rules may nest too deeply for recursion. A slot stays on the stack until all that it reads is known. */
int hx_local_symbol(hx_local_formulas *formulas, int slot, hx_moment_kind moment)
{
    int *known = formulas->vertices[moment], *stack = NULL, depth = 0;
    if (known[slot] == HX_NONE)
        *HX_APPEND(stack, depth) = slot;
    while (depth > 0) {
        int top = stack[depth - 1], count, next = 0;
        const hx_expr *formula = definition(formulas, top, moment);
        const int *slots = hx_expr_slots(formula, &count);
        while (next < count && known[slots[next]] != HX_NONE)
            next++;
        if (next < count) {
            *HX_APPEND(stack, depth) = slots[next];
            continue;
        }
        known[top] =
            formula ? hx_graph_expression(&formulas->graph, formula, known) : leaf(formulas, top, moment);
        depth--;
    }
    free(stack);
    return known[slot];
}

int hx_local_expression(hx_local_formulas *formulas, const hx_expr *expr, hx_moment_kind moment)
{
    int count;
    const int *slots = hx_expr_slots(expr, &count);
    for (int n = 0; n < count; n++)
        hx_local_symbol(formulas, slots[n], moment);
    return hx_graph_expression(&formulas->graph, expr, formulas->vertices[moment]);
}

/* slopes . position + intercept; the intercept is NAN for any other function. */
typedef struct {
    double slopes[3], intercept;
} affine;

static bool is_constant(const affine *form)
{
    return form->slopes[0] == 0 && form->slopes[1] == 0 && form->slopes[2] == 0;
}

static affine combined(double a, const affine *left, double b, const affine *right)
{
    affine sum = {.intercept = a * left->intercept + b * right->intercept};
    for (int axis = 0; axis < 3; axis++)
        sum.slopes[axis] = a * left->slopes[axis] + b * right->slopes[axis];
    return sum;
}

static affine affine_form(const hx_vertex *vertex, const affine *forms)
{
    const affine *left = &forms[vertex->operands[0]], *right = &forms[vertex->operands[1]];
    affine form = {.intercept = vertex->op == HX_OP_NUMBER ? vertex->number
                                : vertex->op == HX_OP_SLOT ? 0
                                                           : NAN};
    if (vertex->op == HX_OP_SLOT)
        form.slopes[vertex->input.index] = 1;
    if (vertex->op == HX_OP_ADD || vertex->op == HX_OP_SUBTRACT)
        return combined(1, left, vertex->op == HX_OP_ADD ? 1 : -1, right);
    if ((vertex->op == HX_OP_MULTIPLY || vertex->op == HX_OP_DIVIDE) && is_constant(right))
        return combined(hx_op_apply(vertex->op, 1, right->intercept), left, 0, right);
    return vertex->op == HX_OP_MULTIPLY && is_constant(left) ? combined(left->intercept, right, 0, left)
                                                             : form;
}

static void add_all_formulas(hx_local_formulas *formulas)
{
    const hx_model *model = formulas->variation->network->model;
    for (int slot = HX_FIRST_SYMBOL; slot < model->symbol_count; slot++) {
        hx_local_symbol(formulas, slot, HX_AT_START);
        if (model->symbols[slot].rate)
            hx_local_expression(formulas, model->symbols[slot].rate, HX_AT_START);
    }
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++)
            hx_local_expression(formulas, event->assignments[n].value, HX_AT_START);
}

static void add_planes(const hx_graph *graph, double *planes[3], int counts[3])
{
    affine *forms = hx_allocate((size_t)graph->count, sizeof *forms);
    for (int index = 0; index < graph->count; index++) {
        const hx_vertex *vertex = &graph->vertices[index];
        forms[index] = affine_form(vertex, forms);
        if (!hx_op_is_relation(vertex->op))
            continue;
        affine gap = combined(1, &forms[vertex->operands[0]], -1, &forms[vertex->operands[1]]);
        for (int axis = 0; axis < 3; axis++) {
            double plane = -gap.intercept / gap.slopes[axis];
            if (isfinite(plane) && gap.slopes[(axis + 1) % 3] == 0 && gap.slopes[(axis + 2) % 3] == 0)
                *HX_APPEND(planes[axis], counts[axis]) = plane;
        }
    }
    free(forms);
}

void hx_find_planes(const hx_variation *variation, const double *initial_values, double *planes[3],
                    int counts[3])
{
    hx_local_formulas formulas = hx_local_formulas_make(variation, initial_values, 1, HX_NONE);
    add_all_formulas(&formulas);
    add_planes(&formulas.graph, planes, counts);
    hx_local_formulas_free(&formulas);
}

void hx_find_fixed_planes(const hx_network *network, double *planes[3], int counts[3])
{
    hx_variation none = {network,
                         .kinds = hx_allocate((size_t)network->model->symbol_count, sizeof *none.kinds)};
    hx_find_planes(&none, network->initial_values, planes, counts);
    free(none.kinds);
}

void hx_find_flat_faces(const hx_network *network, double *planes[3], int counts[3])
{
    const hx_spatial *spatial = network->model->spatial;
    hx_find_fixed_planes(network, planes, counts);
    hx_graph graph = {0};
    int slots[HX_FIRST_SYMBOL] = {[HX_SLOT_TIME] = hx_graph_number(&graph, 0)};
    for (int axis = 0; axis < 3; axis++)
        slots[HX_SLOT_X + axis] = hx_graph_input(&graph, HX_INPUT_PLACE, axis);
    for (int n = 0; n < spatial->shape_count; n++)
        if (spatial->shapes[n].kind == HX_SHAPE_ANALYTIC)
            hx_graph_expression(&graph, spatial->shapes[n].test, slots);
    add_planes(&graph, planes, counts);
    hx_graph_free(&graph);
}
