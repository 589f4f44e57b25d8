#include "experiment/initial_state.h"

#include "model/tree.h"

static const hx_expr *replace_time(void *context, int slot)
{
    return slot == HX_SLOT_TIME ? context : NULL;
}

static void shift(hx_expr **expr, hx_expr *time)
{
    if (!*expr)
        return;
    hx_expr *shifted = hx_expr_substitute(*expr, replace_time, time);
    hx_expr_free(*expr);
    *expr = shifted;
}

bool hx_model_start_at(hx_model *model, double start, hx_error *error)
{
    if (start == 0)
        return true;
    if (model->spatial)
        return hx_fail(error, HX_REFUSED, "a spatial model must start at time 0, not %g", start);
    hx_expr *time = hx_expr_binary(HX_OP_ADD, hx_expr_slot(HX_SLOT_TIME), hx_expr_number(start));
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++) {
        shift(&model->symbols[n].initial, time);
        shift(&model->symbols[n].rule, time);
        shift(&model->symbols[n].rate, time);
    }
    for (int n = 0; n < model->event_count; n++) {
        hx_event *event = &model->events[n];
        shift(&event->trigger, time);
        shift(&event->delay, time);
        shift(&event->priority, time);
        for (int assignment = 0; assignment < event->assignment_count; assignment++)
            shift(&event->assignments[assignment].value, time);
    }
    hx_expr_free(time);
    return true;
}

bool hx_model_can_continue(const hx_model *model, hx_error *error)
{
    const char *lost = model->spatial ? "the positions of a spatial model" : NULL;
    for (int n = 0; n < model->event_count; n++)
        if (model->events[n].delay)
            lost = "events that wait for their delay";
    return !lost ||
           hx_fail(error, HX_REFUSED,
                   "%s cannot be carried from one run to the next; use resetModel=\"true\" and one subtask",
                   lost);
}

void hx_model_continue_from(hx_model *model, const double *values)
{
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++) {
        hx_symbol *symbol = &model->symbols[n];
        if (symbol->rule)
            continue;
        hx_expr_free(symbol->initial);
        symbol->initial = NULL;
        symbol->value = values[n];
        /* As an amount, so that a later change of the compartment's size keeps the molecules. */
        if (symbol->kind == HX_SYMBOL_SPECIES) {
            symbol->value = hx_species_amount(model, values, symbol->index);
            model->species[symbol->index].stated_as_amount = true;
        }
    }
    /* An event whose trigger holds has fired already. */
    for (int n = 0; n < model->event_count; n++)
        model->events[n].initially_true = hx_expr_evaluate(model->events[n].trigger, values) != 0;
}
