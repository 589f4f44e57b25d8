#include "lattice/local/coupling.h"

#include "base/memory.h"
#include "fields/conservation.h"
#include "lattice/local/debts.h"
#include "mesh/program.h"

#include <math.h>
#include <stdlib.h>

/* Hops that take as long as a span of one field in one element. */
enum { WORK_AN_UNKNOWN = 50 };

/* An output time may cut off a sliver of a span. What the integrator remembers of that says nothing about the
 * next. */
enum { MOST_SPAN_GROWTH = 10 };

struct hx_coupled_fields {
    hx_element_table *table;
    const hx_plan *plan;
    const hx_model *model;
    hx_fields *solver;
    hx_role *roles; /* of the uniform part */
    /* By species. */
    bool *read;     /* particles that the solver reads */
    bool *fired;    /* fields that local laws change */
    double *totals; /* of the fields, when they were last noted */

    hx_program switches;
    hx_register *registers;
    double span;     /* the latest */
    uint64_t digest; /* of the switches, in the latest span */
    bool booked;     /* the rows have firings that the fields lack */
    bool fetched;    /* the rows have the solver's values */
    uint64_t work;
    double *values; /* room for any region's elements */
};

static int region_of(const hx_coupled_fields *coupled, int species)
{
    return coupled->table->variation.homes[coupled->model->species[species].symbol];
}

/* Gives a column to each species of particles that the solver's formulas read. */
static void find_read_particles(hx_coupled_fields *coupled)
{
    const hx_model *model = coupled->model;
    const hx_network *network = coupled->plan->network;
    hx_element_table *table = coupled->table;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    for (int c = 0; c < network->channel_count; c++)
        if (coupled->plan->treatments[c] == HX_TREAT_FIELD)
            hx_model_mark_reads(model, network->channels[c].rate, reads);
    for (int slot = 0; slot < model->symbol_count; slot++)
        if (hx_element_table_mirrors(table, slot))
            hx_model_mark_reads(model, model->symbols[slot].rate, reads);
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++)
            if (hx_element_table_mirrors(table, event->assignments[n].symbol))
                hx_model_mark_reads(model, event->assignments[n].value, reads);
    for (int s = 0; s < model->species_count; s++) {
        coupled->read[s] = reads[model->species[s].symbol] && coupled->plan->species[s].walk != HX_NONE;
        if (coupled->read[s])
            hx_graph_input(&table->regions[region_of(coupled, s)].formulas.graph, HX_INPUT_COUNT, s);
    }
    free(reads);
}

static bool is_fired(const hx_plan *plan, int species)
{
    const hx_channel_list *writers = &plan->network->writers[species];
    for (int n = 0; n < writers->count; n++)
        if (plan->treatments[writers->items[n]] == HX_TREAT_NEIGHBOURHOOD)
            return true;
    return false;
}

/* Laws, transport and boundary conditions are all rules of some symbol. */
static hx_program compile_switches(const hx_coupled_fields *coupled)
{
    const hx_plan *plan = coupled->plan;
    hx_local_formulas formulas = hx_local_formulas_make(&coupled->table->variation, plan->initial_values,
                                                        plan->molecules_per_amount, HX_NONE);
    int *outputs = NULL, count = 0;
    for (int slot = HX_FIRST_SYMBOL; slot < coupled->model->symbol_count; slot++) {
        const hx_symbol *symbol = &coupled->model->symbols[slot];
        if (symbol->rule || symbol->rate)
            *HX_APPEND(outputs, count) =
                hx_local_expression(&formulas, symbol->rule ? symbol->rule : symbol->rate, HX_NOW);
    }
    hx_program program = hx_program_compile(&formulas.graph, outputs, count, false);
    hx_local_formulas_free(&formulas);
    free(outputs);
    return program;
}

hx_coupled_fields *hx_coupled_fields_create(hx_element_table *table, hx_network *uniform_part)
{
    if (!table->fields)
        return NULL;
    const hx_plan *plan = table->lattice->plan;
    size_t count = (size_t)plan->network->model->species_count;
    hx_coupled_fields *coupled = hx_allocate(1, sizeof *coupled);
    *coupled = (hx_coupled_fields){table,
                                   plan,
                                   plan->network->model,
                                   .roles = hx_copy(plan->network->roles, count, sizeof(hx_role)),
                                   .read = hx_allocate(count, sizeof(bool)),
                                   .fired = hx_allocate(count, sizeof(bool)),
                                   .totals = hx_allocate(count, sizeof(double))};
    for (int s = 0; s < coupled->model->species_count; s++) {
        if (coupled->roles[s] == HX_ROLE_MOLECULES && !hx_plan_is_whole(plan, s))
            coupled->roles[s] = HX_ROLE_NUMBER;
        coupled->fired[s] = table->fields[s] && is_fired(plan, s);
    }
    uniform_part->roles = coupled->roles;
    find_read_particles(coupled);
    coupled->switches = compile_switches(coupled);
    coupled->registers = hx_program_registers(&coupled->switches);
    return coupled;
}

void hx_coupled_fields_free(hx_coupled_fields *coupled)
{
    if (!coupled)
        return;
    hx_fields_free(coupled->solver);
    hx_program_free(&coupled->switches);
    void *arrays[] = {coupled->roles,     coupled->read,   coupled->fired, coupled->totals,
                      coupled->registers, coupled->values, coupled};
    for (size_t n = 0; n < HX_LENGTH(arrays); n++)
        free(arrays[n]);
}

static bool may_be_negative(const hx_coupled_fields *coupled, int species)
{
    return coupled->plan->network->roles[species] == HX_ROLE_NUMBER;
}

/* Puts `values` in place of a field. */
static void set_field(hx_coupled_fields *coupled, int species)
{
    int region = region_of(coupled, species);
    if (!may_be_negative(coupled, species))
        hx_debts_pay(coupled->table->mesh, region, coupled->values);
    hx_fields_set(coupled->solver, region, coupled->model->species[species].symbol, coupled->values);
}

static void get_field(hx_coupled_fields *coupled, int species)
{
    hx_fields_get(coupled->solver, region_of(coupled, species), coupled->model->species[species].symbol,
                  coupled->values);
}

enum { TOTAL, LEAST, SUMS };

/* Passes the fields' totals on to the well-mixed solver. Where the integrator's error has taken a field below
 * zero, that is a debt like any other. */
static void publish_totals(hx_coupled_fields *coupled)
{
    const hx_mesh *mesh = coupled->table->mesh;
    size_t width = SUMS * (size_t)coupled->model->species_count;
    double *by_tile = hx_allocate((mesh->tile_count + 1) * width, sizeof *by_tile),
           *sums = by_tile + mesh->tile_count * width;
    for (int s = 0; s < coupled->model->species_count; s++) {
        if (!coupled->table->fields[s])
            continue;
        const uint32_t *first = mesh->regions[region_of(coupled, s)].first_element;
        get_field(coupled, s);
        for (uint32_t tile = 0; tile < mesh->tile_count; tile++) {
            double total = 0, least = 0;
            for (const double *value = coupled->values + first[tile];
                 value != coupled->values + first[tile + 1]; value++) {
                total += *value;
                least = *value < least ? *value : least;
            }
            by_tile[tile * width + SUMS * (size_t)s + TOTAL] = total;
            by_tile[tile * width + SUMS * (size_t)s + LEAST] = least;
        }
    }
    hx_mesh_sum(mesh, by_tile, width, sums);
    for (int s = 0; s < coupled->model->species_count; s++, sums += SUMS) {
        if (!coupled->table->fields[s])
            continue;
        hx_well_mixed *well_mixed = coupled->table->lattice->well_mixed;
        double total = hx_sum_or_known(sums[TOTAL], hx_well_mixed_count(well_mixed, s));
        hx_well_mixed_set_count(well_mixed, s, may_be_negative(coupled, s) ? total : fmax(total, 0));
        if (sums[LEAST] < 0 && !may_be_negative(coupled, s)) {
            get_field(coupled, s);
            set_field(coupled, s);
        }
    }
    free(by_tile);
}

bool hx_coupled_fields_start(hx_coupled_fields *coupled, hx_tolerances tolerances, hx_error *error)
{
    const hx_lattice *lattice = coupled->table->lattice;
    const hx_mesh *mesh = coupled->table->mesh;
    size_t most = 0;
    for (int region = 0; region < coupled->table->region_count; region++)
        most = mesh->regions[region].count > most ? mesh->regions[region].count : most;
    coupled->values = hx_allocate(most, sizeof *coupled->values);
    for (int s = 0; s < coupled->model->species_count; s++)
        coupled->work += coupled->table->fields[s]
                             ? WORK_AN_UNKNOWN * (uint64_t)mesh->regions[region_of(coupled, s)].count
                             : 0;
    hx_world_sum(lattice->world, &coupled->work, 1);
    coupled->solver = hx_fields_create(
        &(hx_fields_setup){coupled->plan, mesh, lattice->worker_count, .tolerances = tolerances}, error);
    if (!coupled->solver)
        return false;
    publish_totals(coupled);
    hx_coupled_fields_note_totals(coupled);
    return true;
}

hx_fields *hx_coupled_fields_solver(const hx_coupled_fields *coupled)
{
    return coupled->solver;
}

uint64_t hx_coupled_fields_work(const hx_coupled_fields *coupled)
{
    return coupled->work;
}

uint64_t hx_coupled_fields_switches(const hx_coupled_fields *coupled, const double *uniform)
{
    return hx_program_switches(&coupled->switches, uniform, coupled->registers);
}

void hx_coupled_fields_fetch(hx_coupled_fields *coupled)
{
    const hx_element_table *table = coupled->table;
    for (int region = 0; region < table->region_count && !coupled->fetched; region++) {
        const hx_region_table *own = &table->regions[region];
        for (size_t column = own->reacting; column < own->width; column++) {
            hx_fields_get(coupled->solver, region, own->symbols[column], coupled->values);
            for (size_t element = 0; element < table->mesh->regions[region].count; element++)
                own->rows[element * own->width + column] = coupled->values[element];
        }
    }
    coupled->fetched = true;
}

void hx_coupled_fields_note_firings(hx_coupled_fields *coupled)
{
    coupled->booked = true;
}

static void send_firings(hx_coupled_fields *coupled)
{
    const hx_element_table *table = coupled->table;
    for (int s = 0; s < coupled->model->species_count && coupled->booked; s++) {
        if (!coupled->fired[s])
            continue;
        int region = region_of(coupled, s);
        size_t width = table->regions[region].width;
        double *balances = hx_element_balance(table, region, 0, s);
        get_field(coupled, s);
        for (size_t element = 0; element < table->mesh->regions[region].count; element++) {
            coupled->values[element] += balances[element * width];
            balances[element * width] = 0;
        }
        set_field(coupled, s);
    }
    coupled->booked = coupled->fetched = false;
}

static void send_particles(hx_coupled_fields *coupled)
{
    const hx_element_table *table = coupled->table;
    for (int s = 0; s < coupled->model->species_count; s++) {
        if (!coupled->read[s])
            continue;
        int region = region_of(coupled, s);
        const double *counts = hx_element_balance(table, region, 0, s);
        for (size_t element = 0; element < table->mesh->regions[region].count; element++)
            coupled->values[element] = counts[element * table->regions[region].width];
        hx_fields_set(coupled->solver, region, coupled->model->species[s].symbol, coupled->values);
    }
}

bool hx_coupled_fields_advance(hx_coupled_fields *coupled, double span, double until, const double *uniform,
                               hx_error *error)
{
    hx_well_mixed *well_mixed = coupled->table->lattice->well_mixed;
    uint64_t digest = hx_coupled_fields_switches(coupled, uniform);
    send_firings(coupled);
    send_particles(coupled);
    if (digest != coupled->digest || span > MOST_SPAN_GROWTH * coupled->span)
        hx_fields_restart(coupled->solver);
    coupled->digest = digest;
    coupled->span = span;
    if (!hx_fields_advance(coupled->solver, until, uniform, error))
        return false;
    for (int s = 0; s < coupled->model->species_count; s++)
        if (coupled->plan->choices->species[s].form == HX_FORM_CONTINUOUS)
            hx_well_mixed_set_count(well_mixed, s,
                                    hx_well_mixed_count(well_mixed, s) + hx_fields_made(coupled->solver, s));
    publish_totals(coupled);
    return true;
}

void hx_coupled_fields_note_totals(hx_coupled_fields *coupled)
{
    for (int s = 0; s < coupled->model->species_count; s++)
        if (coupled->table->fields[s])
            coupled->totals[s] = hx_well_mixed_count(coupled->table->lattice->well_mixed, s);
}

void hx_coupled_fields_follow_totals(hx_coupled_fields *coupled)
{
    for (int s = 0; s < coupled->model->species_count; s++) {
        double old = coupled->totals[s], total = hx_well_mixed_count(coupled->table->lattice->well_mixed, s);
        if (!coupled->table->fields[s] || total == old)
            continue;
        send_firings(coupled);
        int region = region_of(coupled, s);
        const hx_mesh_region *part = &coupled->table->mesh->regions[region];
        get_field(coupled, s);
        for (uint32_t element = 0; element < part->count; element++)
            if (total < old && total >= 0)
                coupled->values[element] *= total / old;
            else
                coupled->values[element] += (total - old) * part->elements[element].size / part->size;
        set_field(coupled, s);
    }
}

bool hx_coupled_fields_are_assigned(const hx_coupled_fields *coupled, int event)
{
    const hx_event *entry = &coupled->model->events[event];
    for (int n = 0; n < entry->assignment_count && coupled->table->variation.pointwise; n++)
        if (hx_element_table_mirrors(coupled->table, entry->assignments[n].symbol))
            return true;
    return false;
}

void hx_coupled_fields_prepare_event(hx_coupled_fields *coupled, int event, const double *uniform)
{
    send_firings(coupled);
    send_particles(coupled);
    if (hx_coupled_fields_are_assigned(coupled, event))
        hx_fields_prepare_event(coupled->solver, event, uniform);
}

bool hx_coupled_fields_execute_event(hx_coupled_fields *coupled, int event, hx_error *error)
{
    if (!hx_coupled_fields_are_assigned(coupled, event))
        return true;
    send_firings(coupled);
    if (!hx_fields_execute_event(coupled->solver, event, error))
        return false;
    publish_totals(coupled);
    return true;
}

void hx_coupled_fields_save_head(const hx_coupled_fields *coupled, hx_buffer *head)
{
    hx_buffer_put_double(head, coupled->span);
    hx_buffer_put_u64(head, coupled->digest);
    hx_buffer_put_u32(head, coupled->booked);
    for (int s = 0; s < coupled->model->species_count; s++)
        hx_buffer_put_double(head, coupled->totals[s]);
    hx_fields_save_head(coupled->solver, head);
}

void hx_coupled_fields_load_head(hx_coupled_fields *coupled, hx_cursor *head)
{
    coupled->span = hx_cursor_double(head);
    coupled->digest = hx_cursor_u64(head);
    coupled->booked = hx_cursor_u32(head);
    for (int s = 0; s < coupled->model->species_count; s++)
        coupled->totals[s] = hx_cursor_double(head);
    hx_fields_load_head(coupled->solver, head);
}
