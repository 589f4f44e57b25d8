#include "plan/formula.h"

#include "base/memory.h"
#include "model/tree.h"

#include <stdlib.h>

enum { MOST_NODES = 20000, LONGEST_CHAIN = 2000 };

static bool is_in_space(const hx_network *network, int symbol)
{
    const hx_model *model = network->model;
    const hx_symbol *entry = &model->symbols[symbol];
    return network->patterned[symbol] ||
           (entry->kind == HX_SYMBOL_SPECIES && network->roles[entry->index] != HX_ROLE_GIVEN &&
            !model->species[entry->index].well_mixed);
}

/* Marks all that the rate rule of a symbol reads, and the events that set it. */
static void mark_drivers(const hx_model *model, int symbol, bool *reads)
{
    hx_model_mark_reads(model, model->symbols[symbol].rate, reads);
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++)
            if (event->assignments[n].symbol == symbol)
                hx_model_mark_reads(model, event->assignments[n].value, reads);
}

bool hx_symbol_feels_position(const hx_network *network, int symbol)
{
    const hx_model *model = network->model;
    bool *reads = hx_allocate(2 * (size_t)model->symbol_count, sizeof *reads);
    bool *followed = reads + model->symbol_count, feels = false;
    reads[symbol] = true;
    hx_model_mark_reads(model, model->symbols[symbol].rule, reads);
    for (bool more = true; more && !feels;) {
        more = false;
        for (int n = 0; n < model->symbol_count; n++) {
            if (!reads[n] || followed[n])
                continue;
            followed[n] = more = true;
            feels |= is_in_space(network, n);
            mark_drivers(model, n, reads);
        }
    }
    free(reads);
    return feels;
}

/* Whether more than its initial value and its assignment rule decides a symbol's value. */
static bool has_history(const hx_network *network, int symbol)
{
    const hx_model *model = network->model;
    const hx_symbol *entry = &model->symbols[symbol];
    bool found =
        entry->rate || (entry->kind == HX_SYMBOL_SPECIES && network->roles[entry->index] != HX_ROLE_GIVEN);
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++)
            found |= event->assignments[n].symbol == symbol;
    return found;
}

typedef struct {
    const hx_network *network;
    /* By symbol, what it stands for now and what it stood for at the start; NULL until it is needed. */
    hx_expr **now, **at_start;
    int kept;           /* a symbol that stays as it is, or HX_NONE */
    int culprit;        /* the symbol that cannot be followed, or HX_NONE if the formula grows too large */
    bool keeps_history; /* whatever has a history stays as it is, even if it differs from place to place */
} inlining;

static const hx_expr *lend(void *formulas, int slot)
{
    return ((hx_expr **)formulas)[slot];
}

static bool work_out(inlining *work, hx_expr **formulas, int slot, int depth);

/* NULL on failure. */
static hx_expr *expand(inlining *work, hx_expr **formulas, const hx_expr *source, int depth)
{
    int count, size = 0;
    const hx_node *nodes = hx_expr_nodes(source, &count);
    for (const hx_node *node = nodes; node < nodes + count; node++) {
        if (node->op != HX_OP_SLOT)
            continue;
        if (depth == LONGEST_CHAIN || !work_out(work, formulas, node->slot, depth + 1))
            return NULL;
        if ((size += hx_expr_root(formulas[node->slot])->size) > MOST_NODES)
            return NULL;
    }
    return hx_expr_substitute(source, lend, formulas);
}

static bool work_out(inlining *work, hx_expr **formulas, int slot, int depth)
{
    const hx_network *network = work->network;
    const hx_symbol *symbol = &network->model->symbols[slot];
    bool now = formulas == work->now, history = now && !symbol->rule && has_history(network, slot);
    if (formulas[slot])
        return true;
    if (now && (slot == work->kept || (history && work->keeps_history)))
        return (formulas[slot] = hx_expr_slot(slot)) != NULL;
    if (!(now ? network->varies : network->patterned)[slot])
        formulas[slot] = hx_expr_number(network->initial_values[slot]);
    else if (history && hx_symbol_feels_position(network, slot))
        work->culprit = slot;
    else if (symbol->rule)
        formulas[slot] = expand(work, formulas, symbol->rule, depth);
    else if (slot >= HX_FIRST_SYMBOL && network->patterned[slot])
        formulas[slot] = expand(work, work->at_start, symbol->initial, depth);
    else
        formulas[slot] = hx_expr_slot(slot);
    return formulas[slot];
}

static bool refuse(const hx_model *model, int symbol, int culprit, hx_error *error)
{
    const hx_symbol *entry = &model->symbols[symbol];
    if (culprit == HX_NONE)
        return hx_fail(error, HX_REFUSED,
                       "line %d: '%s' expands beyond the limit of %d terms or %d definitions deep",
                       entry->line, entry->id, MOST_NODES, LONGEST_CHAIN);
    return hx_fail(error, HX_REFUSED,
                   "line %d, parameter '%s': transport that depends on '%s', which changes in its own way at "
                   "each place, is not supported; it may depend on position, time and well-mixed values",
                   entry->line, entry->id, model->symbols[culprit].id);
}

static inlining start_inlining(const hx_network *network, int kept, bool keeps_history)
{
    size_t symbols = (size_t)network->model->symbol_count;
    hx_expr **formulas = hx_allocate(2 * symbols, sizeof *formulas);
    return (inlining){network, formulas, formulas + symbols, kept, HX_NONE, keeps_history};
}

static void end_inlining(inlining *work)
{
    for (size_t n = 0; n < 2 * (size_t)work->network->model->symbol_count; n++)
        hx_expr_free(work->now[n]);
    free(work->now);
}

hx_expr *hx_formula_expand(const hx_network *network, const hx_expr *expr)
{
    inlining work = start_inlining(network, HX_NONE, true);
    hx_expr *result = expand(&work, work.now, expr, 0);
    end_inlining(&work);
    return result;
}

/* NULL on failure. */
static hx_expr *inlined(const hx_network *network, int symbol, int kept, hx_error *error)
{
    inlining work = start_inlining(network, kept, false);
    hx_expr *result = work_out(&work, work.now, symbol, 0) ? hx_expr_copy(work.now[symbol]) : NULL;
    end_inlining(&work);
    if (!result)
        refuse(network->model, symbol, work.culprit, error);
    return result;
}

/* Takes over the expression. */
static hx_point_formula scaled(hx_expr *expr, double factor)
{
    hx_point_formula formula = {.expr = hx_expr_binary(HX_OP_MULTIPLY, expr, hx_expr_number(factor))};
    int count;
    const int *slots = hx_expr_slots(formula.expr, &count);
    for (int n = 0; n < count; n++)
        *(slots[n] >= HX_SLOT_X && slots[n] <= HX_SLOT_Z ? &formula.in_space : &formula.in_time) = true;
    return formula;
}

bool hx_formula_make(const hx_network *network, int symbol, double factor, hx_point_formula *formula,
                     hx_error *error)
{
    hx_expr *expr = inlined(network, symbol, HX_NONE, error);
    *formula = expr ? scaled(expr, factor) : (hx_point_formula){0};
    return expr;
}

/* 0 if the node does not read the slot, 1 if it is linear in it, and else more. */
static int degree_in(const hx_node *node, int slot)
{
    int degrees[3] = {node->op == HX_OP_SLOT && node->slot == slot}, most = degrees[0];
    for (int n = 0; n < hx_op_arity(node->op); n++) {
        degrees[n] = degree_in(hx_node_operand(node, n), slot);
        most = degrees[n] > most ? degrees[n] : most;
    }
    bool keeps_degree = node->op == HX_OP_SLOT || node->op == HX_OP_ADD || node->op == HX_OP_SUBTRACT ||
                        node->op == HX_OP_NEGATE ||
                        (node->op == HX_OP_MULTIPLY && !(degrees[0] && degrees[1])) ||
                        (node->op == HX_OP_DIVIDE && !degrees[1]) || (node->op == HX_OP_IF && !degrees[0]);
    return keeps_degree || most == 0 ? most : 2;
}

static hx_expr *with_value(const hx_network *network, const hx_expr *expr, int slot, double value)
{
    hx_expr **formulas = hx_allocate((size_t)network->model->symbol_count, sizeof *formulas);
    formulas[slot] = hx_expr_number(value);
    hx_expr *result = hx_expr_substitute(expr, lend, formulas);
    hx_expr_free(formulas[slot]);
    free(formulas);
    return result;
}

bool hx_flux_formulas_make(const hx_network *network, const hx_condition *flux, double supply_factor,
                           double drain_factor, hx_point_formula *supply, hx_point_formula *drain,
                           hx_error *error)
{
    /* At this concentration the supply is lost in the rounding of the drain, whatever the units. */
    const double vast = 0x1p300;
    const hx_model *model = network->model;
    int own = model->species[flux->species].symbol;
    *supply = *drain = (hx_point_formula){0};
    hx_expr *expr = inlined(network, flux->symbol, own, error);
    if (!expr)
        return false;
    int degree = degree_in(hx_expr_root(expr), own);
    if (degree <= 1)
        *supply = scaled(with_value(network, expr, own, 0), supply_factor);
    if (degree == 1)
        *drain = scaled(hx_expr_binary(HX_OP_SUBTRACT, with_value(network, expr, own, 0),
                                       with_value(network, expr, own, vast)),
                        drain_factor / vast);
    hx_expr_free(expr);
    return degree <= 1 ||
           hx_fail(error, HX_REFUSED,
                   "line %d, parameter '%s': a flux that is not linear in '%s' is not supported; write "
                   "it as a reaction on a membrane",
                   model->symbols[flux->symbol].line, model->symbols[flux->symbol].id,
                   model->symbols[own].id);
}

const int *hx_formula_state(const hx_point_formula *formula, int *count)
{
    const int *slots = hx_expr_slots(formula->expr, count);
    for (; *count > 0 && *slots < HX_FIRST_SYMBOL; --*count)
        slots++;
    return slots;
}
