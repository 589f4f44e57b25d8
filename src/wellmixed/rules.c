#include "wellmixed/rules.h"

#include "base/memory.h"
#include "model/tree.h"

#include <stdlib.h>
#include <string.h>

void hx_formulas_add(hx_formulas *formulas, int slot, const hx_expr *expr)
{
    *HX_APPEND(formulas->items, formulas->count) = (hx_formula){slot, expr};
}

static void flag_reads(const hx_expr *expr, bool *read)
{
    int count;
    const int *slots = hx_expr_slots(expr, &count);
    for (int n = 0; n < count; n++)
        read[slots[n]] = true;
}

/* The first flagged slot that `expr` reads, or HX_NONE. */
static int flagged_read(const hx_expr *expr, const bool *flags)
{
    int count;
    const int *slots = hx_expr_slots(expr, &count);
    for (int n = 0; n < count; n++)
        if (flags[slots[n]])
            return slots[n];
    return HX_NONE;
}

void hx_formulas_flag_reads(const hx_formulas *formulas, bool *read)
{
    for (int n = 0; n < formulas->count; n++)
        flag_reads(formulas->items[n].expr, read);
}

static hx_formulas select_flagged(const hx_formulas *formulas, const bool *flags)
{
    hx_formulas chosen = {0};
    for (int n = 0; n < formulas->count; n++)
        if (flags[formulas->items[n].slot])
            hx_formulas_add(&chosen, formulas->items[n].slot, formulas->items[n].expr);
    return chosen;
}

hx_formulas hx_formulas_behind(const hx_formulas *formulas, bool *read)
{
    for (int n = formulas->count - 1; n >= 0; n--)
        if (read[formulas->items[n].slot])
            flag_reads(formulas->items[n].expr, read);
    return select_flagged(formulas, read);
}

hx_formulas hx_formulas_after(const hx_formulas *formulas, bool *changed)
{
    for (int n = 0; n < formulas->count; n++)
        if (flagged_read(formulas->items[n].expr, changed) != HX_NONE)
            changed[formulas->items[n].slot] = true;
    return select_flagged(formulas, changed);
}

bool *hx_rules_flags(const hx_rules *rules)
{
    return hx_allocate((size_t)rules->slot_count, sizeof(bool));
}

static int size_slot(const hx_model *model, int species)
{
    return model->compartments[model->species[species].compartment].symbol;
}

static hx_formulas model_rules(const hx_model *model)
{
    hx_formulas formulas = {0};
    for (int n = 0; n < model->rule_count; n++)
        hx_formulas_add(&formulas, model->rule_order[n], model->symbols[model->rule_order[n]].rule);
    return formulas;
}

/* By symbol: whether anything can change it during a run. */
static bool *find_changing(const hx_model *model, const hx_formulas *formulas)
{
    bool *changing = hx_allocate((size_t)model->symbol_count, sizeof *changing);
    changing[HX_SLOT_TIME] = true;
    for (int s = HX_FIRST_SYMBOL; s < model->symbol_count; s++)
        changing[s] = model->symbols[s].rate || model->symbols[s].kind == HX_SYMBOL_SPECIES;
    for (int e = 0; e < model->event_count; e++)
        for (int n = 0; n < model->events[e].assignment_count; n++)
            changing[model->events[e].assignments[n].symbol] = true;
    free(hx_formulas_after(formulas, changing).items);
    return changing;
}

static void choose_stores(hx_rules *rules)
{
    const hx_model *model = rules->model;
    bool *changing = find_changing(model, &rules->formulas);
    int count = 0;
    for (int s = 0; s < model->species_count; s++) {
        const hx_species *species = &model->species[s];
        const hx_symbol *symbol = &model->symbols[species->symbol];
        rules->stores[s] = species->symbol;
        if (species->is_amount || symbol->rule || symbol->rate || !changing[size_slot(model, s)])
            continue;
        rules->stores[s] = rules->slot_count++;
        hx_expr *dilution =
            hx_expr_binary(HX_OP_DIVIDE, hx_expr_slot(rules->stores[s]), hx_expr_slot(size_slot(model, s)));
        *HX_APPEND(rules->dilutions, count) = dilution;
        hx_formulas_add(&rules->formulas, species->symbol, dilution);
    }
    free(changing);
}

/* Sweeps over the waiting formulas, taking those whose inputs are ready. The model's own are in order
 * already, so a further sweep is needed only where one waits for a dilution. */
static bool order_formulas(hx_rules *rules, hx_error *error)
{
    hx_formulas waiting = rules->formulas;
    rules->formulas = (hx_formulas){0};
    bool *unready = hx_rules_flags(rules);
    for (int n = 0; n < waiting.count; n++)
        unready[waiting.items[n].slot] = true;
    for (int before = waiting.count + 1; waiting.count < before;) {
        before = waiting.count;
        waiting.count = 0;
        for (int n = 0; n < before; n++) {
            hx_formula formula = waiting.items[n];
            unready[formula.slot] = flagged_read(formula.expr, unready) != HX_NONE;
            if (unready[formula.slot])
                waiting.items[waiting.count++] = formula;
            else
                hx_formulas_add(&rules->formulas, formula.slot, formula.expr);
        }
    }
    if (waiting.count)
        hx_error_set(
            error, HX_REFUSED,
            "the rule for '%s' is an algebraic loop: a compartment's size depends on a concentration "
            "inside it; write the size in terms of amounts",
            rules->model->symbols[waiting.items[0].slot].id);
    free(unready);
    free(waiting.items);
    return waiting.count == 0;
}

bool hx_rules_init(hx_rules *rules, const hx_model *model, const double *initial_values, hx_error *error)
{
    *rules = (hx_rules){.model = model, .slot_count = model->symbol_count, .formulas = model_rules(model)};
    rules->stores = hx_allocate((size_t)model->species_count, sizeof *rules->stores);
    choose_stores(rules);
    rules->values = hx_allocate((size_t)rules->slot_count, sizeof *rules->values);
    memcpy(rules->values, initial_values, (size_t)model->symbol_count * sizeof *initial_values);
    rules->values[HX_SLOT_TIME] = 0;
    if (rules->slot_count == model->symbol_count)
        return true;
    for (int s = 0; s < model->species_count; s++)
        hx_rules_assign(rules, model->species[s].symbol, initial_values[model->species[s].symbol]);
    return order_formulas(rules, error);
}

void hx_rules_free(hx_rules *rules)
{
    for (int n = 0; rules->dilutions && n < rules->slot_count - rules->model->symbol_count; n++)
        hx_expr_free(rules->dilutions[n]);
    free(rules->dilutions);
    free(rules->formulas.items);
    free(rules->stores);
    free(rules->values);
}

double hx_rules_symbol_size(const hx_rules *rules, int species)
{
    return rules->model->species[species].is_amount ? 1 : rules->values[size_slot(rules->model, species)];
}

double hx_rules_store_size(const hx_rules *rules, int species)
{
    return rules->stores[species] >= rules->model->symbol_count ? 1 : hx_rules_symbol_size(rules, species);
}

void hx_rules_assign(hx_rules *rules, int symbol, double value)
{
    const hx_symbol *target = &rules->model->symbols[symbol];
    rules->values[symbol] = value;
    if (target->kind == HX_SYMBOL_SPECIES && rules->stores[target->index] != symbol)
        rules->values[rules->stores[target->index]] = value * hx_rules_symbol_size(rules, target->index);
}
