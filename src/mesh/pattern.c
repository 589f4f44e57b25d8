#include "mesh/pattern.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static const hx_expr *formula(const hx_model *model, int symbol)
{
    return model->symbols[symbol].rule ? model->symbols[symbol].rule : model->symbols[symbol].initial;
}

/* Marks the patterned symbols among those given and those that they read. */
static bool *mark_needed(const hx_network *network, const int *wanted, int count)
{
    bool *needed = hx_allocate((size_t)network->model->symbol_count, sizeof *needed);
    int *pending = NULL, pending_count = 0;
    for (;;) {
        for (int n = 0; n < count; n++)
            if (wanted[n] >= HX_FIRST_SYMBOL && network->patterned[wanted[n]] && !needed[wanted[n]])
                needed[*HX_APPEND(pending, pending_count) = wanted[n]] = true;
        if (pending_count == 0)
            break;
        wanted = hx_expr_slots(formula(network->model, pending[--pending_count]), &count);
    }
    free(pending);
    return needed;
}

hx_pattern hx_pattern_make(const hx_network *network, const int *wanted, int wanted_count)
{
    const hx_model *model = network->model;
    size_t symbols = (size_t)model->symbol_count;
    hx_pattern pattern = {.model = model,
                          .values = hx_copy(network->initial_values, symbols, sizeof(double))};
    bool *waiting = mark_needed(network, wanted, wanted_count);
    for (int listed = -1; listed < pattern.count;) {
        listed = pattern.count;
        for (int symbol = HX_FIRST_SYMBOL; symbol < model->symbol_count; symbol++) {
            if (!waiting[symbol])
                continue;
            int count, ready = 0;
            const int *slots = hx_expr_slots(formula(model, symbol), &count);
            while (ready < count && !waiting[slots[ready]])
                ready++;
            waiting[symbol] = ready < count;
            if (ready == count)
                *HX_APPEND(pattern.order, pattern.count) = symbol;
        }
    }
    free(waiting);
    return pattern;
}

void hx_pattern_move(hx_pattern *pattern, const double position[3])
{
    memcpy(&pattern->values[HX_SLOT_X], position, 3 * sizeof *position);
    for (int n = 0; n < pattern->count; n++)
        pattern->values[pattern->order[n]] =
            hx_expr_evaluate(formula(pattern->model, pattern->order[n]), pattern->values);
}

void hx_pattern_free(hx_pattern *pattern)
{
    free(pattern->order);
    free(pattern->values);
}
