#include "model/model.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

hx_model *hx_model_create(void)
{
    /* No SBML id has brackets, so a model's own `time` or `x` stays apart from these. */
    static const char *const built_in[HX_FIRST_SYMBOL] = {"(time)", "(x)", "(y)", "(z)"};
    hx_model *model = hx_allocate(1, sizeof *model);
    for (int slot = 0; slot < HX_FIRST_SYMBOL; slot++)
        hx_model_add_symbol(model, built_in[slot], HX_SYMBOL_BUILT_IN);
    model->seconds_per_time = 1;
    model->molecules_per_amount = 1;
    return model;
}

int hx_model_add_symbol(hx_model *model, const char *id, hx_symbol_kind kind)
{
    *HX_APPEND(model->symbols, model->symbol_count) =
        (hx_symbol){.id = hx_copy_text(id), .kind = kind, .index = HX_NONE, .value = NAN};
    return model->symbol_count - 1;
}

int hx_model_find(const hx_model *model, const char *id)
{
    for (int symbol = HX_FIRST_SYMBOL; symbol < model->symbol_count; symbol++)
        if (strcmp(model->symbols[symbol].id, id) == 0)
            return symbol;
    return HX_NONE;
}

bool hx_model_set(hx_model *model, int symbol, double value, hx_error *error)
{
    hx_symbol *target = &model->symbols[symbol];
    if (target->kind == HX_SYMBOL_REACTION)
        return hx_fail(error, HX_USAGE,
                       "'%s' is a reaction and has no value to set; set one of its parameters", target->id);
    if (target->rule)
        return hx_fail(
            error, HX_USAGE,
            "'%s' cannot be set, because a rule gives its value at all times; set what that rule reads",
            target->id);
    if (hx_spatial_fixes(model->spatial, symbol))
        return hx_fail(error, HX_USAGE,
                       "'%s' cannot be set, because it is part of the geometry; edit the model", target->id);
    hx_expr_free(target->initial);
    target->initial = NULL;
    target->value = value;
    if (target->kind == HX_SYMBOL_SPECIES)
        model->species[target->index].stated_as_amount = model->species[target->index].is_amount;
    return true;
}

static char *copy_optional(const char *text)
{
    return text ? hx_copy_text(text) : NULL;
}

static void deepen_event(hx_event *event)
{
    event->id = copy_optional(event->id);
    event->trigger = hx_expr_copy(event->trigger);
    event->delay = hx_expr_copy(event->delay);
    event->priority = hx_expr_copy(event->priority);
    event->assignments = hx_copy(event->assignments, (size_t)event->assignment_count, sizeof(hx_assignment));
    for (int n = 0; n < event->assignment_count; n++)
        event->assignments[n].value = hx_expr_copy(event->assignments[n].value);
}

static void copy_symbols(hx_model *copy, const hx_model *model)
{
    copy->symbols = NULL;
    copy->symbol_count = 0;
    for (int n = 0; n < model->symbol_count; n++) {
        hx_symbol *symbol = HX_APPEND(copy->symbols, copy->symbol_count);
        *symbol = model->symbols[n];
        symbol->id = hx_copy_text(symbol->id);
        symbol->name = copy_optional(symbol->name);
        symbol->initial = hx_expr_copy(symbol->initial);
        symbol->rule = hx_expr_copy(symbol->rule);
        symbol->rate = hx_expr_copy(symbol->rate);
    }
}

hx_model *hx_model_copy(const hx_model *model)
{
    hx_model *copy = hx_copy(model, 1, sizeof *model);
    copy->id = copy_optional(model->id);
    copy->name = copy_optional(model->name);
    copy->time_unit = copy_optional(model->time_unit);
    copy->amount_unit = copy_optional(model->amount_unit);
    copy->volume_unit = copy_optional(model->volume_unit);
    copy_symbols(copy, model);
    copy->rule_order = hx_copy(model->rule_order, (size_t)model->rule_count, sizeof(int));
    copy->compartments =
        hx_copy(model->compartments, (size_t)model->compartment_count, sizeof(hx_compartment));
    copy->species = hx_copy(model->species, (size_t)model->species_count, sizeof(hx_species));
    for (int n = 0; n < model->species_count; n++)
        copy->species[n].diffusion = hx_expr_copy(model->species[n].diffusion);
    copy->reactions = hx_copy(model->reactions, (size_t)model->reaction_count, sizeof(hx_reaction));
    for (int n = 0; n < model->reaction_count; n++) {
        hx_reaction *reaction = &copy->reactions[n];
        reaction->reactants =
            hx_copy(reaction->reactants, (size_t)reaction->reactant_count, sizeof(hx_participant));
        reaction->products =
            hx_copy(reaction->products, (size_t)reaction->product_count, sizeof(hx_participant));
    }
    copy->events = hx_copy(model->events, (size_t)model->event_count, sizeof(hx_event));
    for (int n = 0; n < model->event_count; n++)
        deepen_event(&copy->events[n]);
    copy->spatial = hx_spatial_copy(model->spatial);
    copy->defaults = (hx_settings){0};
    hx_settings_fill(&copy->defaults, &model->defaults);
    return copy;
}

static void free_symbol(hx_symbol *symbol)
{
    free(symbol->id);
    free(symbol->name);
    hx_expr_free(symbol->initial);
    hx_expr_free(symbol->rule);
    hx_expr_free(symbol->rate);
}

static void free_event(hx_event *event)
{
    free(event->id);
    hx_expr_free(event->trigger);
    hx_expr_free(event->delay);
    hx_expr_free(event->priority);
    for (int n = 0; n < event->assignment_count; n++)
        hx_expr_free(event->assignments[n].value);
    free(event->assignments);
}

void hx_model_free(hx_model *model)
{
    if (!model)
        return;
    for (int n = 0; n < model->symbol_count; n++)
        free_symbol(&model->symbols[n]);
    for (int n = 0; n < model->species_count; n++)
        hx_expr_free(model->species[n].diffusion);
    for (int n = 0; n < model->reaction_count; n++) {
        free(model->reactions[n].reactants);
        free(model->reactions[n].products);
    }
    for (int n = 0; n < model->event_count; n++)
        free_event(&model->events[n]);
    hx_spatial_free(model->spatial);
    hx_settings_free(&model->defaults);
    free(model->symbols);
    free(model->compartments);
    free(model->species);
    free(model->reactions);
    free(model->events);
    free(model->rule_order);
    free(model->time_unit);
    free(model->amount_unit);
    free(model->volume_unit);
    free(model->id);
    free(model->name);
    free(model);
}

bool hx_species_reacts(const hx_model *model, int species)
{
    const hx_symbol *symbol = &model->symbols[model->species[species].symbol];
    return !model->species[species].boundary && !symbol->constant && !symbol->rule && !symbol->rate;
}
