#include "mesh/uniform_part.h"

#include "base/memory.h"

#include <stdlib.h>

typedef struct {
    hx_network network; /* first, so that its address is the whole's */
    hx_model model;
} uniform_part;

hx_network *hx_uniform_part_make(const hx_variation *variation)
{
    const hx_model *whole = variation->network->model;
    uniform_part *part = hx_allocate(1, sizeof *part);
    *part = (uniform_part){*variation->network, *whole};
    hx_model *model = &part->model;
    part->network.model = model;
    model->symbols = hx_copy(whole->symbols, (size_t)whole->symbol_count, sizeof *whole->symbols);
    for (int slot = 0; slot < model->symbol_count; slot++)
        if (variation->kinds[slot] == HX_STORED)
            model->symbols[slot].rate = NULL;
    model->events = hx_copy(whole->events, (size_t)whole->event_count, sizeof *whole->events);
    for (int e = 0; e < model->event_count; e++) {
        hx_event *event = &model->events[e];
        event->assignments = NULL;
        event->assignment_count = 0;
        for (int n = 0; n < whole->events[e].assignment_count; n++)
            if (!hx_variation_assigns_locally(variation, whole->events[e].assignments[n].symbol))
                *HX_APPEND(event->assignments, event->assignment_count) = whole->events[e].assignments[n];
    }
    return &part->network;
}

void hx_uniform_part_free(hx_network *part)
{
    if (!part)
        return;
    for (int e = 0; e < part->model->event_count; e++)
        free(part->model->events[e].assignments);
    free(part->model->events);
    free(part->model->symbols);
    free(part);
}
