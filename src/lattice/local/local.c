#include "lattice/local/local.h"

#include "base/memory.h"
#include "fields/observation.h"
#include "lattice/domain/halo.h"
#include "lattice/local/assignments.h"
#include "lattice/local/coupling.h"
#include "lattice/local/inventory.h"
#include "lattice/local/laws.h"
#include "lattice/local/means.h"
#include "lattice/local/stored.h"
#include "mesh/uniform_part.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A switch within this share of a span from either end is taken to be at that end. */
static const double near_end = 1e-7;
enum { BISECTIONS = 40 };

/* A stage of an event, with the uniform values at that moment. */
typedef struct {
    int event;
    hx_event_stage stage;
    double *values;
} notice;

/* What an event's assignments read. */
typedef struct {
    double **rows;
    const double *values;
} snapshot;

struct hx_local {
    hx_lattice *lattice;
    size_t slots;
    hx_element_table *table;
    hx_network *uniform_part;
    hx_evaluator_list evaluators;
    int running_count; /* the first so many evaluators are those of the laws and rate rules */
    hx_local_laws *laws;
    hx_local_rates *rates;
    hx_coupled_fields *fields; /* NULL if there are none; else they keep the stored values too */
    hx_local_assignments assignments;
    hx_local_means *means;
    hx_inventory *inventory; /* NULL without a mesh */

    notice *notices;
    int notice_count;
    snapshot *snapshots; /* by event */
    double time;
    double *earlier;  /* by slot: the uniform values at `time` */
    double *uniform;  /* those for the present span; see hx_local_laws_react() */
    bool counted;     /* the rows hold the tiles' counts, and what the laws have changed since */
    uint64_t applied; /* the number of firings when the tiles were last made to agree */
    const double *observed;
};

double hx_local_memory(const hx_plan *plan)
{
    /* An element has its geometry twice while the mesh is made, its samples, and a row with its counts. */
    enum { ELEMENT_BYTES = 2 * sizeof(hx_element) + 8 * sizeof(double[4]), COLUMN_BYTES = 12 };
    double cells = plan->choices->mesh_acts;
    for (int axis = 0; axis < 3 && cells > 0; axis++)
        cells *= ceil((double)plan->space.grid.size[axis] / plan->choices->mesh[axis]);
    return cells * (ELEMENT_BYTES + COLUMN_BYTES * plan->species_count) +
           (hx_choices_have_fields(plan->choices, plan->network) ? hx_fields_memory(plan) : 0);
}

hx_local *hx_local_create(hx_lattice *lattice, const hx_lattice_setup *setup)
{
    const hx_model *model = lattice->plan->network->model;
    if (lattice->plan->choices->mesh[0] == 0)
        return NULL;
    hx_local *local = hx_allocate(1, sizeof *local);
    local->lattice = lattice;
    local->slots = (size_t)model->symbol_count;
    local->table = hx_element_table_create(lattice);
    local->uniform_part = hx_uniform_part_make(&local->table->variation);
    local->laws = hx_local_laws_create(local->table, &local->evaluators);
    local->fields = hx_coupled_fields_create(local->table, local->uniform_part);
    local->rates = local->fields ? NULL : hx_local_rates_create(local->table, &local->evaluators);
    local->running_count = local->evaluators.count;
    local->assignments = hx_local_assignments_make(local->table, &local->evaluators);
    local->means = hx_local_means_create(local->table, setup, &local->evaluators);
    local->snapshots = hx_allocate((size_t)model->event_count, sizeof *local->snapshots);
    local->earlier = hx_allocate(local->slots, sizeof(double));
    local->uniform = hx_allocate(local->slots + (size_t)model->species_count, sizeof(double));
    if (local->evaluators.count == 0 && !local->fields)
        return local;
    hx_element_table_open(local->table);
    for (int n = 0; n < local->evaluators.count; n++)
        hx_evaluator_open(local->evaluators.items[n]);
    if (!local->fields)
        hx_stored_start(local->table);
    local->inventory = hx_inventory_create(local->table);
    return local;
}

bool hx_local_start(hx_local *local, const hx_lattice_setup *setup, hx_error *error)
{
    return !local || !local->fields || hx_coupled_fields_start(local->fields, setup->tolerances, error);
}

static void drop_notices(hx_local *local)
{
    while (local->notice_count > 0) {
        const notice *last = &local->notices[--local->notice_count];
        hx_element_rows_free(local->table, local->snapshots[last->event].rows);
        local->snapshots[last->event].rows = NULL;
        free(last->values);
    }
}

void hx_local_free(hx_local *local)
{
    if (!local)
        return;
    drop_notices(local);
    hx_inventory_free(local->inventory);
    hx_local_means_free(local->means);
    hx_local_rates_free(local->rates);
    hx_coupled_fields_free(local->fields);
    hx_local_laws_free(local->laws);
    hx_evaluator_list_free(&local->evaluators);
    hx_uniform_part_free(local->uniform_part);
    hx_element_table_free(local->table);
    void *arrays[] = {local->assignments.items, local->notices, local->snapshots,
                      local->earlier,           local->uniform, local};
    for (size_t n = 0; n < HX_LENGTH(arrays); n++)
        free(arrays[n]);
}

static void hear(void *context, int event, hx_event_stage stage, const double *values)
{
    hx_local *local = context;
    *HX_APPEND(local->notices, local->notice_count) =
        (notice){event, stage, hx_copy(values, local->slots, sizeof *values)};
}

/* Whether anything on the mesh changes between events. */
static bool runs(const hx_local *local)
{
    return local->running_count || local->fields;
}

bool hx_local_acts(const hx_local *local)
{
    return local && (runs(local) || local->assignments.count);
}

uint64_t hx_local_work(const hx_local *local)
{
    return !hx_local_acts(local) ? 0
                                 : (uint64_t)local->lattice->plan->peak_molecules +
                                       (local->fields ? hx_coupled_fields_work(local->fields) : 0);
}

const hx_network *hx_local_uniform_part(const hx_lattice *lattice)
{
    return lattice->local ? lattice->local->uniform_part : lattice->plan->network;
}

void hx_local_begin(hx_local *local)
{
    if (!hx_local_acts(local))
        return;
    hx_well_mixed_listen(local->lattice->well_mixed, (hx_event_listener){hear, local});
    local->time = local->lattice->schedule.census_time;
    if (runs(local))
        memcpy(local->earlier, hx_well_mixed_values(local->lattice->well_mixed),
               local->slots * sizeof(double));
}

/* A digest of which way the uniform comparisons in the laws and rate rules go at a time. */
static uint64_t switches_at(hx_local *local, double time)
{
    local->uniform[HX_SLOT_TIME] = time;
    uint64_t digest = local->fields ? hx_coupled_fields_switches(local->fields, local->uniform) : 0;
    for (int n = 0; n < local->running_count; n++) {
        const hx_evaluator *evaluator = local->evaluators.items[n];
        digest =
            digest * 3 + hx_program_switches(&evaluator->program, local->uniform, evaluator->registers[0]);
    }
    return digest;
}

/* The time of a switch before `end`, or else `end`. So a pulse has its true length, however short. */
static double next_switch(hx_local *local, double end)
{
    double margin = (end - local->time) * near_end, low = local->time + margin, high = end - margin;
    uint64_t first = switches_at(local, low);
    if (switches_at(local, high) == first)
        return end;
    for (int n = 0; n < BISECTIONS; n++) {
        double middle = (low + high) / 2;
        *(switches_at(local, middle) == first ? &low : &high) = middle;
    }
    return high;
}

static void count(hx_local *local)
{
    if (!local->counted)
        hx_inventory_take(local->inventory);
    local->counted = true;
}

static bool react_among_fields(hx_local *local, double span, hx_error *error)
{
    if (!local->laws)
        return true;
    uint64_t firings = local->lattice->common.reactions;
    hx_coupled_fields_fetch(local->fields);
    if (!hx_local_laws_react(local->laws, local->uniform, span, error))
        return false;
    if (local->lattice->common.reactions != firings)
        hx_coupled_fields_note_firings(local->fields);
    return true;
}

/* By Strang's splitting: the fields see the particles as they are in the middle of the span, and the laws
 * see the fields as they are between two spans. */
static bool run_span_with_fields(hx_local *local, double start, double end, hx_error *error)
{
    return react_among_fields(local, (end - start) / 2, error) &&
           hx_coupled_fields_advance(local->fields, end - start, end, local->uniform, error) &&
           react_among_fields(local, (end - start) / 2, error);
}

/* The laws and the rate rules take turns to go first, which cancels most of the error of splitting them. */
static bool run_span(hx_local *local, double end, hx_error *error)
{
    double start = local->time;
    local->time = end;
    local->uniform[HX_SLOT_TIME] = (start + end) / 2;
    if (local->fields)
        return run_span_with_fields(local, start, end, error);
    bool rates_first = (uint64_t)llround(start / local->lattice->plan->census_interval) % 2;
    for (int turn = 0; turn < 2; turn++)
        if (turn == rates_first
                ? local->laws && !hx_local_laws_react(local->laws, local->uniform, end - start, error)
                : local->rates && !hx_local_rates_integrate(local->rates, local->uniform, start, end, error))
            return false;
    return true;
}

/* Runs up to the moment of these values, with the means of the uniform values at both ends. */
static bool run_until(hx_local *local, const double *values, hx_error *error)
{
    double end = values[HX_SLOT_TIME];
    if (!runs(local) || end <= local->time)
        return true;
    count(local);
    for (size_t slot = 0; slot < local->slots; slot++)
        local->uniform[slot] = (local->earlier[slot] + values[slot]) / 2;
    memcpy(local->earlier, values, local->slots * sizeof *values);
    while (local->time < end)
        if (!run_span(local, next_switch(local, end), error))
            return false;
    return true;
}

static void apply_firings(hx_local *local)
{
    if (local->applied == local->lattice->common.reactions)
        return;
    hx_inventory_apply(local->inventory);
    local->applied = local->lattice->common.reactions;
    local->counted = false;
}

static bool assigns_locally(const hx_local *local, int event)
{
    for (int n = 0; n < local->assignments.count; n++)
        if (local->assignments.items[n].event == event)
            return true;
    return local->fields && hx_coupled_fields_are_assigned(local->fields, event);
}

static void take_snapshot(hx_local *local, const notice *heard)
{
    count(local);
    if (local->fields) {
        hx_coupled_fields_prepare_event(local->fields, heard->event, heard->values);
        hx_coupled_fields_fetch(local->fields);
    }
    hx_element_table_lend(local->table);
    hx_element_rows_free(local->table, local->snapshots[heard->event].rows);
    local->snapshots[heard->event] = (snapshot){hx_element_rows_copy(local->table), heard->values};
}

/* A delayed event that takes its values at the trigger reads nothing that changes; the policy sees to that.
 */
static bool follow(hx_local *local, const notice *heard, bool *changed, hx_error *error)
{
    const hx_event *event = &local->lattice->plan->network->model->events[heard->event];
    if (!run_until(local, heard->values, error))
        return false;
    if (heard->stage == HX_EVENT_EXECUTED)
        memcpy(local->earlier, heard->values, local->slots * sizeof(double));
    if (!assigns_locally(local, heard->event))
        return true;
    if (heard->stage ==
        (event->values_from_trigger_time && !event->delay ? HX_EVENT_TRIGGERED : HX_EVENT_EXECUTING))
        take_snapshot(local, heard);
    if (heard->stage != HX_EVENT_EXECUTING)
        return true;
    apply_firings(local);
    count(local);
    const snapshot *read = &local->snapshots[heard->event];
    for (int n = 0; n < local->assignments.count; n++)
        if (local->assignments.items[n].event == heard->event &&
            !hx_local_assign(&local->assignments.items[n], read->rows, read->values, error))
            return false;
    local->counted = false;
    *changed = true;
    return !local->fields || hx_coupled_fields_execute_event(local->fields, heard->event, error);
}

bool hx_local_advance(hx_local *local, bool *changed, hx_error *error)
{
    *changed = false;
    if (!hx_local_acts(local))
        return true;
    hx_lattice *lattice = local->lattice;
    uint64_t firings = local->applied = lattice->common.reactions;
    local->counted = false;
    if (local->fields)
        hx_coupled_fields_follow_totals(local->fields);
    for (int n = 0; n < local->notice_count; n++)
        if (!follow(local, &local->notices[n], changed, error))
            return false;
    drop_notices(local);
    if (runs(local) && local->time < lattice->time &&
        !run_until(local, hx_well_mixed_values(lattice->well_mixed), error))
        return false;
    apply_firings(local);
    if (local->fields)
        hx_coupled_fields_note_totals(local->fields);
    *changed |= lattice->common.reactions != firings;
    if (*changed)
        hx_halo_exchange(lattice);
    return true;
}

void hx_local_observe(hx_local *local)
{
    if (!local || !local->means)
        return;
    if (local->inventory) {
        hx_inventory_take(local->inventory);
        if (local->fields)
            hx_coupled_fields_fetch(local->fields);
        hx_element_table_lend(local->table);
    }
    local->observed = hx_local_means_take(local->means, hx_well_mixed_values(local->lattice->well_mixed));
}

const double *hx_local_values(const hx_local *local)
{
    return local ? local->observed : NULL;
}

void hx_local_locate(hx_local *local, const hx_rois *rois, int species, double *amounts)
{
    if (local && hx_element_table_is_field(local->table, species))
        hx_fields_locate(hx_local_fields(local), rois, species,
                         hx_well_mixed_values(local->lattice->well_mixed), amounts);
    else if (local && local->means)
        hx_local_means_locate(local->means, rois, species, amounts);
}

hx_fields *hx_local_fields(const hx_local *local)
{
    return local && local->fields ? hx_coupled_fields_solver(local->fields) : NULL;
}

const hx_mesh *hx_local_mesh(const hx_local *local)
{
    return local ? local->table->mesh : NULL;
}

void hx_local_save_head(const hx_local *local, hx_buffer *head)
{
    if (local && local->fields)
        hx_coupled_fields_save_head(local->fields, head);
}

void hx_local_load_head(hx_local *local, hx_cursor *head)
{
    if (local && local->fields)
        hx_coupled_fields_load_head(local->fields, head);
}

void hx_local_save_tile(const hx_local *local, uint32_t tile, hx_buffer *record)
{
    if (hx_local_fields(local))
        hx_fields_save_tile(hx_local_fields(local), tile, record);
    if (hx_local_acts(local))
        hx_stored_save(local->table, tile, record);
}

void hx_local_load_tile(hx_local *local, uint32_t tile, hx_cursor *record)
{
    if (hx_local_fields(local))
        hx_fields_load_tile(hx_local_fields(local), tile, record);
    if (hx_local_acts(local))
        hx_stored_load(local->table, tile, record);
}
