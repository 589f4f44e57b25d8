#include "fields/pde.h"

#include "base/clock.h"
#include "base/memory.h"
#include "fields/faults.h"
#include "fields/state.h"
#include "mesh/local_formulas.h"
#include "wellmixed/roots.h"
#include "wellmixed/stall.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_STEPS 1e8 /* from one output time to the next */

enum {
    STALL_WINDOW = 20000,
    MOST_FLIPS_IN_STEP = 100, /* that execute no event; more are rounding noise */
    UNKNOWNS_A_PAUSE = 400000,
    SHORTER_IF_TIMED = 10 /* the longest step, if a law changes smoothly with time and may hide a pulse */
};

struct hx_pde {
    hx_pde_setup setup;
    hx_team *team;
    hx_mesh *mesh;
    hx_fields *fields;
    hx_events events;
    hx_root_finders finders;
    double *values, *means;
    double longest_step;
    uint64_t steps_a_pause;

    bool started;
    double time;    /* as the caller sees it */
    double settled; /* events have been dealt with up to here */
    bool cut;       /* a law jumps where the latest step ends */
    double stop;    /* the next time to settle at; NAN until it is known */
    int flips;
    hx_stall_detector stall;
    double set_up, calculation;

    /* Of the call that the team is working on. */
    double until;
    hx_error *error;
    bool fine;
};

static hx_system *system_of(const hx_pde *pde)
{
    return &pde->fields->system;
}

/* A tile weighs as much as its unknowns do in a sample of its voxels. */
static void weigh_slices(const hx_plan *plan, const hx_cuts *cuts, double *weights[3])
{
    enum { SAMPLES = 24 };
    const hx_model *model = plan->network->model;
    double unknowns[HX_NOWHERE + 1] = {0};
    for (int s = 0; s < model->species_count; s++)
        if (plan->choices->species[s].form == HX_FORM_FIELD)
            unknowns[plan->compartment_regions[model->species[s].compartment]]++;
    for (int n = 0; n < SAMPLES * SAMPLES * SAMPLES; n++) {
        hx_box box;
        for (int axis = 0, rest = n; axis < 3; axis++, rest /= SAMPLES) {
            box.low[axis] = (int32_t)((rest % SAMPLES + 0.5) / SAMPLES * plan->space.grid.size[axis]);
            box.high[axis] = box.low[axis] + 1;
        }
        uint8_t region;
        hx_space_label(&plan->space, &box, &region);
        for (int axis = 0; axis < 3; axis++)
            weights[axis][cuts->axes[axis].tile_of[box.low[axis]]] += 0.1 + unknowns[region];
    }
}

static hx_decomposition share_tiles(const hx_plan *plan, const hx_cut_request *request, const hx_world *world)
{
    hx_load load = {.periodic = plan->space.grid.periodic};
    double *weights[3];
    for (int axis = 0; axis < 3; axis++) {
        load.units[axis] = request->tiles[axis];
        load.weights[axis] = weights[axis] = hx_allocate((size_t)request->tiles[axis], sizeof(double));
        for (int32_t tile = 0; tile < request->tiles[axis]; tile++)
            weights[axis][tile] = 1;
    }
    if (hx_world_ranks(world) > 1) {
        hx_cuts cuts = hx_cuts_make(&plan->space.grid, request);
        weigh_slices(plan, &cuts, weights);
        hx_cuts_free(&cuts);
    }
    hx_decomposition block = hx_decompose(&load, hx_world_rank(world), hx_world_ranks(world));
    for (int axis = 0; axis < 3; axis++)
        free(weights[axis]);
    return block;
}

static void place(void *context, double time)
{
    hx_pde *pde = context;
    hx_integrator_interpolate_means(&pde->fields->integrator, time, pde->means);
    hx_singles_place(&system_of(pde)->singles, time, pde->means);
}

static void seek(hx_pde *pde, double time)
{
    pde->fields->shown &= pde->fields->time == time;
    pde->fields->time = time;
}

/* A delayed event that takes its values at the trigger reads nothing that changes; the policy sees to that.
 */
static void hear(void *context, int index, hx_event_stage stage, const double *values)
{
    hx_pde *pde = context;
    const hx_event *event = &pde->events.rules->model->events[index];
    if (stage == (event->values_from_trigger_time && !event->delay ? HX_EVENT_TRIGGERED : HX_EVENT_EXECUTING))
        hx_fields_prepare_event(pde->fields, index, values);
}

/* An assignment to a mean takes in proportion to what is there, and adds evenly. */
static void assign_mean(hx_pde *pde, int unknown, double mean)
{
    hx_integrator *integrator = &pde->fields->integrator;
    const hx_layout *layout = &system_of(pde)->layout;
    double old = integrator->means[0][unknown];
    for (uint32_t tile = 0; tile < layout->mesh->tile_count; tile++) {
        hx_span span = hx_span_of(layout, tile, unknown);
        double *values = integrator->differences[0] + span.start;
        for (size_t n = 0; n < span.length; n++)
            if (span.shares[n] > 0)
                values[n] = mean < old && old > 0 ? values[n] * (mean / old) : values[n] + (mean - old);
    }
    integrator->stale = true;
}

static bool execute(void *context, const hx_event *event, hx_error *error)
{
    hx_pde *pde = context;
    hx_system *system = system_of(pde);
    double *values = hx_system_uniform(system);
    if (!hx_fields_execute_event(pde->fields, (int)(event - pde->events.rules->model->events), error))
        return false;
    for (int n = 0; n < event->assignment_count; n++) {
        int symbol = event->assignments[n].symbol, home = system->unknowns.variation.homes[symbol];
        if (system->unknowns.variation.kinds[symbol] == HX_HELD)
            assign_mean(pde, hx_unknown_of(&system->unknowns, home, symbol), values[symbol]);
        hx_integrator_expect_mean(&pde->fields->integrator, symbol, values[symbol]);
    }
    if (!hx_integrator_review(&pde->fields->integrator, error))
        return false;
    hx_singles_place_means(&system->singles, pde->fields->integrator.means[0], values);
    return true;
}

/* All that the equations evaluate, as formulas of single values, in which to look for switches. */
static hx_formulas list_laws(const hx_system *system)
{
    const hx_model *model = system->unknowns.model;
    const hx_rules *rules = &system->singles.rules;
    bool *read = hx_rules_flags(rules);
    hx_formulas rates = {0};
    for (int slot = 0; slot < model->symbol_count; slot++) {
        read[slot] = model->symbols[slot].kind == HX_SYMBOL_REACTION ||
                     model->symbols[slot].kind == HX_SYMBOL_STOICHIOMETRY;
        if (model->symbols[slot].rate)
            hx_formulas_add(&rates, HX_NONE, model->symbols[slot].rate);
    }
    for (int n = 0; n < model->spatial->condition_count; n++)
        read[model->spatial->conditions[n].symbol] = true;
    hx_formulas_flag_reads(&rates, read);
    hx_formulas laws = hx_formulas_behind(&rules->formulas, read);
    for (int n = 0; n < rates.count; n++)
        hx_formulas_add(&laws, HX_NONE, rates.items[n].expr);
    free(rates.items);
    free(read);
    return laws;
}

/* A switch that reads both time and position flips in each element at its own time, so it counts as smooth.
 */
static bool hides_pulses(const hx_system *system, const hx_formulas *laws)
{
    bool hides = hx_equations_vary_with_time(&system->singles.equations, laws);
    for (int z = 0; z < system->zone_count; z++) {
        const hx_program *program = &system->zones[z].evaluator.program;
        for (int n = program->first_operation; n < program->count; n++)
            hides |= hx_op_is_relation(program->steps[n].op) &&
                     program->steps[n].depends == (HX_ON_UNIFORM | HX_ON_PLACE);
    }
    return hides;
}

static void start_events(hx_pde *pde)
{
    hx_system *system = system_of(pde);
    hx_rules *rules = &system->singles.rules;
    int count = system->unknowns.count, *variables = hx_allocate((size_t)count, sizeof *variables);
    double factor;
    for (int n = 0; n < count; n++)
        variables[n] = hx_singles_slot(&system->singles, n, &factor);
    hx_events_init(&pde->events, rules, pde->setup.seed, pde->setup.replicate);
    pde->events.listener = (hx_event_listener){hear, pde};
    pde->events.hook = execute;
    pde->events.context = pde;
    hx_formulas laws = list_laws(system);
    unsigned char *motions = hx_motions_find(rules, variables, count);
    hx_root_finders_init(&pde->finders, &pde->events, &laws, motions, place, pde);
    pde->longest_step =
        pde->setup.plan->choices->longest_step / (hides_pulses(system, &laws) ? SHORTER_IF_TIMED : 1);
    free(motions);
    free(laws.items);
    free(variables);
}

/* An image has only the steps between its pixels. Cutting voxels along those adds error. */
static bool has_true_surfaces(const hx_spatial *spatial)
{
    for (int n = 0; n < spatial->shape_count; n++)
        if (spatial->shapes[n].kind == HX_SHAPE_IMAGE)
            return false;
    return true;
}

static void set_up(void *context)
{
    hx_pde *pde = context;
    const hx_plan *plan = pde->setup.plan;
    hx_mesh_setup setup = {&plan->space, .world = pde->setup.world, .team = pde->team, .with_faces = true,
                           .cut_cells = has_true_surfaces(plan->network->model->spatial)};
    double cells = 1, *planes[3] = {NULL};
    hx_find_fixed_planes(plan->network, planes, setup.cuts.plane_counts);
    for (int axis = 0; axis < 3; axis++) {
        setup.cuts.planes[axis] = planes[axis];
        setup.cuts.tiles[axis] = plan->tiles[axis];
        setup.cuts.edges[axis] = plan->choices->mesh[axis];
        cells *= (double)plan->space.grid.size[axis] / plan->choices->mesh[axis];
    }
    setup.block = share_tiles(plan, &setup.cuts, pde->setup.world);
    pde->mesh = hx_mesh_create(&setup);
    for (int axis = 0; axis < 3; axis++)
        free(planes[axis]);
    pde->fields = hx_fields_create(
        &(hx_fields_setup){plan, pde->mesh, pde->setup.threads, pde->setup.tolerances, true}, pde->error);
    if (!pde->fields)
        return;
    pde->values = hx_allocate((size_t)plan->network->model->symbol_count, sizeof(double));
    pde->means = hx_allocate((size_t)system_of(pde)->unknowns.count, sizeof(double));
    pde->steps_a_pause = (uint64_t)ceil(UNKNOWNS_A_PAUSE / (cells * system_of(pde)->unknowns.count + 500));
    start_events(pde);
}

hx_pde *hx_pde_create(const hx_pde_setup *setup, hx_error *error)
{
    double start = hx_clock();
    hx_pde *pde = hx_allocate(1, sizeof *pde);
    *pde = (hx_pde){*setup, hx_team_create(setup->threads), .stop = NAN, .error = error};
    hx_team_lead(pde->team, set_up, pde);
    pde->set_up = hx_clock() - start;
    if (pde->fields)
        return pde;
    hx_pde_free(pde);
    return NULL;
}

void hx_pde_free(hx_pde *pde)
{
    if (!pde)
        return;
    if (pde->fields) {
        hx_root_finders_free(&pde->finders);
        hx_events_free(&pde->events);
    }
    hx_fields_free(pde->fields);
    hx_mesh_free(pde->mesh);
    hx_team_free(pde->team);
    free(pde->values);
    free(pde->means);
    free(pde);
}

static bool take_step(hx_pde *pde)
{
    hx_integrator *integrator = &pde->fields->integrator;
    double limit = hx_root_finders_look_ahead(&pde->finders, integrator->time + 2 * pde->longest_step);
    pde->fields->shown = false;
    pde->flips = 0;
    if (!hx_integrator_step(integrator, pde->longest_step, limit, pde->error))
        return false;
    pde->cut = integrator->time == limit;
    return true;
}

static double find_stop(hx_pde *pde)
{
    double stop = fmin(pde->fields->integrator.time, pde->events.next_time);
    if (pde->flips++ >= MOST_FLIPS_IN_STEP)
        return stop;
    return fmin(stop, hx_root_finder_first_flip(&pde->finders.triggers, pde->settled, stop));
}

static bool settle(hx_pde *pde, double time)
{
    bool executed = false, jumps = pde->cut && time == pde->fields->integrator.time;
    pde->time = pde->settled = time;
    pde->stop = NAN;
    seek(pde, time);
    if (pde->events.rules->model->event_count &&
        !hx_root_finders_settle(&pde->finders, time, &executed, pde->error))
        return false;
    if (executed || time >= pde->finders.next_flip)
        hx_root_finders_reset(&pde->finders, time);
    if (!executed && !jumps)
        return true;
    pde->cut = false;
    hx_fields_restart(pde->fields);
    if (executed)
        hx_fields_adopt(pde->fields, pde->events.rules->values);
    return hx_integrator_review(&pde->fields->integrator, pde->error);
}

static void observe(hx_pde *pde)
{
    hx_rules *rules = pde->events.rules;
    place(pde, pde->time);
    hx_rules_apply(rules);
    memcpy(pde->values, rules->values, (size_t)rules->model->symbol_count * sizeof(double));
    hx_fields_means(pde->fields, pde->setup.observed, pde->setup.observed_count, pde->values);
}

static bool run(hx_pde *pde)
{
    hx_integrator *integrator = &pde->fields->integrator;
    if (!pde->started && !settle(pde, 0))
        return false;
    pde->started = true;
    for (uint64_t work = 0; pde->time < pde->until && work < pde->steps_a_pause;) {
        if (hx_stall_detected(&pde->stall, pde->settled, pde->until, STALL_WINDOW, MOST_STEPS))
            return hx_blame_step(&system_of(pde)->layout, integrator->iteration.residual,
                                 integrator->iteration.weights, pde->settled, pde->error);
        work += pde->settled == integrator->time;
        if (pde->settled == integrator->time && !take_step(pde))
            return false;
        if (isnan(pde->stop))
            pde->stop = find_stop(pde);
        if (pde->stop > pde->until)
            pde->time = pde->until;
        else if (!settle(pde, pde->stop))
            return false;
    }
    seek(pde, pde->time);
    if (pde->time >= pde->until)
        observe(pde);
    return true;
}

static void lead(void *context)
{
    hx_pde *pde = context;
    pde->fine = run(pde);
}

bool hx_pde_advance(hx_pde *pde, double until, hx_error *error)
{
    double start = hx_clock();
    pde->until = until;
    pde->error = error;
    hx_team_lead(pde->team, lead, pde);
    pde->calculation += hx_clock() - start;
    return pde->fine;
}

double hx_pde_time(const hx_pde *pde)
{
    return pde->time;
}

const double *hx_pde_values(const hx_pde *pde)
{
    return pde->values;
}

const hx_mesh *hx_pde_mesh(const hx_pde *pde)
{
    return pde->mesh;
}

hx_fields *hx_pde_fields(hx_pde *pde)
{
    return pde->fields;
}

hx_pde_statistics hx_pde_measure(const hx_pde *pde)
{
    const hx_integrator *integrator = &pde->fields->integrator;
    return (hx_pde_statistics){integrator->steps,       integrator->failures, integrator->iteration.rounds,
                               system_of(pde)->traffic, pde->set_up,          pde->calculation};
}

static void serialize(hx_pde *pde, hx_serializer serializer)
{
    hx_rules *rules = pde->events.rules;
    hx_serialize_doubles(serializer, rules->values, rules->slot_count);
    hx_serialize_doubles(serializer, pde->values, rules->model->symbol_count);
    double *times[] = {&pde->time, &pde->settled, &pde->stop};
    for (size_t n = 0; n < HX_LENGTH(times); n++)
        hx_serialize_doubles(serializer, times[n], 1);
    hx_serialize_flag(serializer, &pde->started);
    hx_serialize_flag(serializer, &pde->cut);
    hx_serialize_int(serializer, &pde->flips, INT32_MAX);
    hx_events_serialize(&pde->events, serializer);
    hx_root_finders_serialize(&pde->finders, serializer);
}

void hx_pde_save_head(const hx_pde *pde, hx_buffer *head)
{
    serialize((hx_pde *)pde, (hx_serializer){.to = head});
    hx_fields_save_head(pde->fields, head);
}

void hx_pde_load_head(hx_pde *pde, hx_cursor *head)
{
    serialize(pde, (hx_serializer){.from = head});
    hx_fields_load_head(pde->fields, head);
    head->overrun |= !(pde->settled >= 0 && pde->settled <= pde->time && pde->time == pde->fields->time) ||
                     pde->stop < pde->settled || pde->stop > pde->fields->integrator.time;
}
