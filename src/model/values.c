/* The values of a model's symbols: what each reads, and the order in which to work them out. */
#include "model/model.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

typedef const int *reads_function(const hx_model *model, int symbol, int *count);

static const int *rule_reads(const hx_model *model, int symbol, int *count)
{
    return hx_expr_slots(model->symbols[symbol].rule, count);
}

static const hx_expr *initial_formula(const hx_symbol *symbol)
{
    return symbol->rule ? symbol->rule : symbol->initial;
}

/* The compartment whose size turns a species' stated value into its symbol's, or NULL if none is needed. */
static const hx_compartment *converting_compartment(const hx_model *model, const hx_symbol *symbol)
{
    if (symbol->kind != HX_SYMBOL_SPECIES || initial_formula(symbol))
        return NULL;
    const hx_species *species = &model->species[symbol->index];
    return species->stated_as_amount != species->is_amount ? &model->compartments[species->compartment]
                                                           : NULL;
}

static const int *initial_reads(const hx_model *model, int symbol, int *count)
{
    const hx_compartment *compartment = converting_compartment(model, &model->symbols[symbol]);
    if (!compartment)
        return hx_expr_slots(initial_formula(&model->symbols[symbol]), count);
    *count = 1;
    return &compartment->symbol;
}

/* Lists all symbols, each after those it reads. Returns one that is on a cycle, or HX_NONE. The
 * search keeps its own stack, since a chain of rules can be as long as the model. */
static int sort_symbols(const hx_model *model, reads_function *reads, int *order)
{
    enum { UNSEEN = 0, LISTED = -1 }; /* otherwise: one more than the reads followed so far */
    int *progress = hx_allocate(2 * (size_t)model->symbol_count, sizeof *progress);
    int *path = progress + model->symbol_count;
    int listed = 0, cycle = HX_NONE;
    for (int start = 0; start < model->symbol_count && cycle == HX_NONE; start++) {
        int depth = 0;
        if (progress[start] == UNSEEN)
            progress[path[depth++] = start] = 1;
        while (depth > 0 && cycle == HX_NONE) {
            int symbol = path[depth - 1], count;
            const int *slots = reads(model, symbol, &count);
            if (progress[symbol] > count) {
                progress[order[listed++] = symbol] = LISTED;
                depth--;
                continue;
            }
            int next = slots[progress[symbol]++ - 1];
            if (progress[next] == UNSEEN)
                progress[path[depth++] = next] = 1;
            else if (progress[next] != LISTED)
                cycle = next;
        }
    }
    free(progress);
    return cycle;
}

static int *ordered_symbols(const hx_model *model, reads_function *reads, hx_error *error)
{
    int *order = hx_allocate((size_t)model->symbol_count, sizeof *order);
    int cycle = sort_symbols(model, reads, order);
    if (cycle == HX_NONE)
        return order;
    free(order);
    hx_error_set(error, HX_INVALID,
                 "line %d: the value of '%s' depends on itself, through rules, rate laws or initial "
                 "assignments; break the cycle",
                 model->symbols[cycle].line, model->symbols[cycle].id);
    return NULL;
}

bool hx_model_order_rules(hx_model *model, hx_error *error)
{
    int *order = ordered_symbols(model, rule_reads, error);
    if (!order)
        return false;
    free(model->rule_order);
    model->rule_order = order;
    model->rule_count = 0;
    for (int n = 0; n < model->symbol_count; n++)
        if (model->symbols[order[n]].rule)
            order[model->rule_count++] = order[n];
    return true;
}

static void mark_direct_reads(const hx_expr *expr, bool *reads)
{
    int count;
    const int *slots = hx_expr_slots(expr, &count);
    for (int n = 0; n < count; n++)
        reads[slots[n]] = true;
}

void hx_model_mark_reads(const hx_model *model, const hx_expr *expr, bool *reads)
{
    int *pending = NULL, pending_count = 0;
    for (;;) {
        int count;
        const int *slots = hx_expr_slots(expr, &count);
        for (int n = 0; n < count; n++) {
            if (!reads[slots[n]] && model->symbols[slots[n]].rule)
                *HX_APPEND(pending, pending_count) = slots[n];
            reads[slots[n]] = true;
        }
        if (pending_count == 0)
            break;
        expr = model->symbols[pending[--pending_count]].rule;
    }
    free(pending);
}

/* Marks the symbols on whose values the simulation depends. */
static void mark_used(const hx_model *model, bool *used)
{
    for (int n = 0; n < model->symbol_count; n++) {
        mark_direct_reads(initial_formula(&model->symbols[n]), used);
        mark_direct_reads(model->symbols[n].rate, used);
        used[n] |= model->symbols[n].rate || model->symbols[n].kind == HX_SYMBOL_STOICHIOMETRY;
    }
    for (int n = 0; n < model->species_count; n++)
        if (model->species[n].conversion_factor != HX_NONE)
            used[model->species[n].conversion_factor] = true;
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++) {
        mark_direct_reads(event->trigger, used);
        mark_direct_reads(event->delay, used);
        mark_direct_reads(event->priority, used);
        for (int n = 0; n < event->assignment_count; n++)
            mark_direct_reads(event->assignments[n].value, used);
    }
}

/* The first symbol that is used but has no value, or NULL. */
static const hx_symbol *first_undefined(const hx_model *model)
{
    const hx_symbol *undefined = NULL;
    bool *used = NULL;
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count && !undefined; n++) {
        if (!isnan(model->symbols[n].value) || initial_formula(&model->symbols[n]))
            continue;
        if (!used)
            mark_used(model, used = hx_allocate((size_t)model->symbol_count, sizeof *used));
        undefined = used[n] ? &model->symbols[n] : NULL;
    }
    free(used);
    return undefined;
}

static double initial_value(const hx_model *model, const hx_symbol *symbol, const double *values)
{
    if (initial_formula(symbol))
        return hx_expr_evaluate(initial_formula(symbol), values);
    const hx_compartment *compartment = converting_compartment(model, symbol);
    if (!compartment)
        return symbol->value;
    double size = values[compartment->symbol];
    return model->species[symbol->index].is_amount ? symbol->value * size : symbol->value / size;
}

bool hx_model_initial_values(const hx_model *model, double *values, hx_error *error)
{
    const hx_symbol *undefined = first_undefined(model);
    if (undefined)
        return hx_fail(
            error, HX_INVALID,
            "line %d: '%s' is used but has no value; give it one in the model, or with --set %s=VALUE",
            undefined->line, undefined->id, undefined->id);
    int *order = ordered_symbols(model, initial_reads, error);
    if (!order)
        return false;
    values[HX_SLOT_TIME] = 0;
    for (int n = 0; n < model->symbol_count; n++)
        if (order[n] >= HX_FIRST_SYMBOL)
            values[order[n]] = initial_value(model, &model->symbols[order[n]], values);
    free(order);
    return true;
}

void hx_model_apply_rules(const hx_model *model, double *values)
{
    for (int n = 0; n < model->rule_count; n++)
        values[model->rule_order[n]] = hx_expr_evaluate(model->symbols[model->rule_order[n]].rule, values);
}

double hx_species_amount(const hx_model *model, const double *values, int species)
{
    const hx_species *entry = &model->species[species];
    double value = values[entry->symbol];
    return entry->is_amount ? value : value * values[model->compartments[entry->compartment].symbol];
}

double hx_model_shown_factor(const hx_model *model, int symbol)
{
    const hx_symbol *entry = &model->symbols[symbol];
    double size = entry->kind == HX_SYMBOL_SPECIES ? model->species[entry->index].amount_size : 0;
    return size ? size : 1;
}
