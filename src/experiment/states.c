#include "experiment/states.h"

#include "base/memory.h"
#include "experiment/initial_state.h"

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

void hx_model_states_reset(hx_model_states *states)
{
    for (int n = 0; states->items && n < states->sources->count; n++)
        hx_model_free(states->items[n].model);
    free(states->items);
    states->items = NULL;
}
