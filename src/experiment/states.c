#include "experiment/states.h"

#include "base/memory.h"
#include "base/number.h"
#include "experiment/edits.h"
#include "experiment/initial_state.h"
#include "model/tree.h"

#include <stdlib.h>

hx_model_state *hx_model_state_of(hx_model_states *states, const hx_source *source)
{
    if (!states->items)
        states->items = hx_allocate(HX_SED_MOST_MODELS, sizeof *states->items);
    hx_model_state *state = &states->items[source - states->sources->items];
    if (!state->model)
        *state = (hx_model_state){.source = source, .model = hx_model_copy(source->model)};
    return state;
}

bool hx_model_state_value(const hx_model_state *state, hx_probe probe, double *value, hx_error *error)
{
    *value = state->time;
    if (probe.symbol == HX_SLOT_TIME)
        return true;
    hx_model *now = hx_model_copy(state->model);
    bool fine =
        hx_model_start_at(now, state->time, error) && hx_probe_initial_value(now, probe, value, error);
    hx_model_free(now);
    return fine;
}

bool hx_model_state_edit(hx_model_state *state, const xmlNode *change, double value, hx_error *error)
{
    if (state->model->spatial)
        return hx_fail(error, HX_REFUSED,
                       "in a spatial model only a species, parameter or compartment can be set; derive a "
                       "model for each value");
    if (!state->edited && !(state->edited = xmlCopyDoc(state->source->sbml, 1)))
        return hx_fail(error, HX_FAILED, "the model's XML cannot be copied");
    hx_buffer text = {0};
    hx_notes unused = {0};
    hx_number_print_exact(&text, value);
    state->stale = true;
    bool fine = hx_edit_value(change, state->edited, text.bytes, &unused, error);
    hx_notes_free(&unused);
    hx_buffer_free(&text);
    return fine;
}

static void take_quantities(hx_model *model, const hx_model *old)
{
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++) {
        hx_symbol *symbol = &model->symbols[n];
        symbol->value = old->symbols[n].value;
        hx_expr_free(symbol->initial);
        symbol->initial = hx_expr_copy(old->symbols[n].initial);
        if (!old->symbols[n].rule) {
            hx_expr_free(symbol->rule);
            symbol->rule = NULL;
        }
    }
    for (int n = 0; n < model->species_count; n++)
        model->species[n].stated_as_amount = old->species[n].stated_as_amount;
    for (int n = 0; n < model->event_count; n++)
        model->events[n].initially_true = old->events[n].initially_true;
}

bool hx_model_state_refresh(hx_model_state *state, hx_error *error)
{
    if (!state->stale)
        return true;
    hx_model *old = state->model, *model = hx_source_read_edited(state->source, state->edited, error);
    if (!model)
        return false;
    state->model = model;
    state->stale = false;
    bool alike = model->symbol_count == old->symbol_count && model->species_count == old->species_count &&
                 model->event_count == old->event_count;
    if (alike)
        take_quantities(model, old);
    hx_model_free(old);
    return alike ? hx_model_order_rules(model, error)
                 : hx_fail(error, HX_REFUSED,
                           "a setValue changes which parts the model has; derive a model for each value");
}

void hx_model_states_reset(hx_model_states *states)
{
    for (int n = 0; states->items && n < states->sources->count; n++) {
        hx_model_free(states->items[n].model);
        xmlFreeDoc(states->items[n].edited);
    }
    free(states->items);
    states->items = NULL;
}
