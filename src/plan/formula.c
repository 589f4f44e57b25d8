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
    int culprit; /* the symbol that cannot be followed, or HX_NONE if the formula grows too large */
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

bool hx_formula_make(const hx_network *network, int symbol, double factor, hx_point_formula *formula,
                     hx_error *error)
{
    size_t symbols = (size_t)network->model->symbol_count;
    hx_expr **formulas = hx_allocate(2 * symbols, sizeof *formulas);
    inlining work = {network, formulas, formulas + symbols, HX_NONE};
    bool fine = work_out(&work, work.now, symbol, 0);
    *formula = (hx_point_formula){0};
    if (fine)
        formula->expr =
            hx_expr_binary(HX_OP_MULTIPLY, hx_expr_copy(formulas[symbol]), hx_expr_number(factor));
    for (size_t n = 0; n < 2 * symbols; n++)
        hx_expr_free(formulas[n]);
    free(formulas);
    int count;
    const int *slots = hx_expr_slots(formula->expr, &count);
    for (int n = 0; n < count; n++)
        *(slots[n] >= HX_SLOT_X && slots[n] <= HX_SLOT_Z ? &formula->in_space : &formula->in_time) = true;
    return fine || refuse(network->model, symbol, work.culprit, error);
}

const int *hx_formula_state(const hx_point_formula *formula, int *count)
{
    const int *slots = hx_expr_slots(formula->expr, count);
    for (; *count > 0 && *slots < HX_FIRST_SYMBOL; --*count)
        slots++;
    return slots;
}
