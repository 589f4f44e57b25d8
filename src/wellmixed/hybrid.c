#include "wellmixed/hybrid.h"

#include "base/memory.h"
#include "wellmixed/coupling.h"
#include "wellmixed/direct.h"
#include "wellmixed/roots.h"
#include "wellmixed/stall.h"

#include <math.h>
#include <stdlib.h>

/* A run fails as stalled if, at its present speed, it would need more steps than this. */
#define MOST_STEPS 1e10
enum { STEP_WINDOW = 200000, FIRINGS_AS_LONG_AS_STEP = 100 };

/* The times of a step and of the next firing are worked out once and kept, so that stopping for output does
 * not change the trajectory. */
struct hx_hybrid {
    /* The continuous side. */
    hx_rules rules;
    hx_events events;
    hx_equations equations;
    hx_rosenbrock method;
    hx_root_finders finders;
    bool timed;          /* a law changes smoothly with time */
    bool counted_timers; /* a switch in time reads a count */

    /* The discrete side. */
    hx_rules discrete_rules;
    hx_counts counts;
    hx_direct direct;
    hx_net_changes changes;
    hx_random random;
    bool *continuous_species;
    bool *fires;            /* by channel: it is not always continuous */
    bool *dormant;          /* by channel: it is continuous now */
    double *coefficients;   /* of the equations' fluxes, while their reactions are continuous */
    hx_channel_list driven; /* the channels whose propensities move within a step */
    double *propensities;   /* by channel, at the start of the step */

    hx_coupling coupling;
    double longest_step;
    double time, firings;
    double middle, stop; /* of the step; `middle` is INFINITY once it has passed */
    double reach;        /* the length to try next, for the sake of the discrete side */
    double next_firing;  /* NAN until it is drawn */
    uint64_t steps;
    double *ended; /* the variables at the end of the step, while its events are handled */
    double ended_at;
    hx_stall_detector stall;
};

/* An hx_placer. */
static void place(void *context, double time)
{
    hx_hybrid *hybrid = context;
    hybrid->rules.values[HX_SLOT_TIME] = time;
    for (int n = 0; n < hybrid->method.count; n++)
        hybrid->rules.values[hybrid->equations.variables[n]] =
            time >= hybrid->ended_at ? hybrid->ended[n] : hx_rosenbrock_value(&hybrid->method, n, time);
}

static bool adopt_assignments(void *context, const hx_event *event, hx_error *error)
{
    hx_hybrid *hybrid = context;
    for (int n = 0; n < event->assignment_count; n++) {
        const hx_symbol *target = &hybrid->rules.model->symbols[event->assignments[n].symbol];
        if (target->kind == HX_SYMBOL_SPECIES &&
            !hx_coupling_adopt(&hybrid->coupling, target->index, error)) {
            hx_error_prefix(error, "event '%s'", hx_event_name(event));
            return false;
        }
    }
    return true;
}

/* Flags, by reaction, those that read or change a species. */
static void flag_reactions(const hx_network *network, int species, bool *reactions)
{
    const hx_channel_list *lists[] = {&network->writers[species],
                                      &network->readers[network->model->species[species].symbol]};
    for (size_t list = 0; list < HX_LENGTH(lists); list++)
        for (int n = 0; n < lists[list]->count; n++)
            reactions[network->channels[lists[list]->items[n]].reaction] = true;
}

/* Gives each reaction to the side that is to run it, now that some species are scarce. */
static void assign_reactions(hx_hybrid *hybrid)
{
    const hx_network *network = hybrid->counts.network;
    bool *continuous = hx_allocate((size_t)network->model->reaction_count, sizeof *continuous);
    for (int s = 0; s < network->model->species_count; s++)
        if (hybrid->coupling.species[s].scarce)
            flag_reactions(network, s, continuous);
    for (int c = 0; c < network->channel_count; c++)
        hybrid->dormant[c] = continuous[network->channels[c].reaction] |= !hybrid->fires[c];
    for (int n = 0; n < hybrid->equations.flux_count; n++) {
        hx_flux *flux = &hybrid->equations.fluxes[n];
        flux->coefficient =
            continuous[network->model->symbols[flux->rate].index] ? hybrid->coefficients[n] : 0;
    }
    free(continuous);
}

static bool start_continuous_side(hx_hybrid *hybrid, const hx_hybrid_setup *setup, hx_error *error)
{
    const hx_network *network = setup->network;
    bool *reactions = hx_allocate((size_t)network->model->reaction_count, sizeof *reactions);
    for (int c = 0; c < network->channel_count; c++) {
        reactions[network->channels[c].reaction] = setup->continuous_channels[c];
        hybrid->fires[c] = !setup->continuous_channels[c];
    }
    for (int s = 0; s < network->model->species_count; s++)
        if (setup->thresholds[s] > 0)
            flag_reactions(network, s, reactions);
    hx_equations_init_some(&hybrid->equations, &hybrid->rules, reactions);
    hybrid->coefficients = hx_allocate((size_t)hybrid->equations.flux_count, sizeof *hybrid->coefficients);
    for (int n = 0; n < hybrid->equations.flux_count; n++)
        hybrid->coefficients[n] = hybrid->equations.fluxes[n].coefficient;
    free(reactions);
    hx_events_init(&hybrid->events, &hybrid->rules, setup->seed, setup->replicate);
    hybrid->events.hook = adopt_assignments;
    hybrid->events.context = hybrid;
    hybrid->ended = hx_allocate((size_t)hybrid->equations.variable_count, sizeof *hybrid->ended);
    return hx_rosenbrock_init(&hybrid->method, &hybrid->equations, error);
}

/* Lists the driven channels, and watches for switches in the laws of both sides. */
static void start_root_finders(hx_hybrid *hybrid)
{
    const hx_network *network = hybrid->counts.network;
    const hx_equations *equations = &hybrid->equations;
    unsigned char *motions = hx_motions_find(&hybrid->rules, equations->variables, equations->variable_count);
    hx_formulas laws = {0};
    for (int c = 0; c < network->channel_count; c++) {
        if (!hybrid->fires[c])
            continue;
        hx_formulas_add(&laws, HX_NONE, network->channels[c].rate);
        if (hx_motion_of(network->channels[c].rate, motions) & (HX_VARIES_SMOOTHLY | HX_READS_VARIABLES))
            *HX_APPEND(hybrid->driven.items, hybrid->driven.count) = c;
    }
    hybrid->timed = hx_equations_vary_with_time(equations, &laws);
    bool *read = hx_rules_flags(&hybrid->rules);
    hx_formulas_flag_reads(&laws, read);
    hx_formulas behind = hx_formulas_behind(&hybrid->rules.formulas, read);
    for (int n = 0; n < behind.count; n++)
        hx_formulas_add(&laws, HX_NONE, behind.items[n].expr);
    for (int n = 0; n < equations->laws.count; n++)
        hx_formulas_add(&laws, HX_NONE, equations->laws.items[n].expr);
    hx_root_finders_init(&hybrid->finders, &hybrid->events, &laws, motions, place, hybrid);
    free(behind.items);
    free(laws.items);
    free(read);
    free(motions);
}

static void start_coupling(hx_hybrid *hybrid, const hx_hybrid_setup *setup)
{
    bool *read = hx_rules_flags(&hybrid->rules);
    bool *triggering = hx_copy(hybrid->events.read, (size_t)hybrid->rules.slot_count, sizeof *triggering);
    hx_formulas_flag_reads(&hybrid->equations.laws, read);
    const hx_root_finder *timed = &hybrid->finders.timed;
    for (int n = 0; n < timed->input_count; n++) {
        int slot = timed->inputs[n];
        triggering[slot] = true;
        hybrid->counted_timers |= slot >= hybrid->rules.model->symbol_count ||
                                  hybrid->rules.model->symbols[slot].kind == HX_SYMBOL_SPECIES;
    }
    hybrid->coupling = (hx_coupling){.continuous = &hybrid->rules,
                                     .counts = &hybrid->counts,
                                     .method = &hybrid->method,
                                     .changes = &hybrid->changes};
    hx_coupling_init(&hybrid->coupling, read, triggering, hybrid->fires, setup->peaks, setup->thresholds);
    hx_coupling_find_scarce(&hybrid->coupling);
    assign_reactions(hybrid);
    hx_equations_gather(&hybrid->equations, hybrid->method.state);
    free(read);
    free(triggering);
}

hx_hybrid *hx_hybrid_create(const hx_hybrid_setup *setup, hx_error *error)
{
    const hx_network *network = setup->network;
    size_t channels = (size_t)network->channel_count;
    hx_hybrid *hybrid = hx_allocate(1, sizeof *hybrid);
    *hybrid = (hx_hybrid){
        .continuous_species =
            hx_copy(setup->continuous_species, (size_t)network->model->species_count, sizeof(bool)),
        .fires = hx_allocate(channels, sizeof(bool)),
        .dormant = hx_allocate(channels, sizeof(bool)),
        .propensities = hx_allocate(channels, sizeof(double)),
        .changes = hx_net_changes_list(network),
        .random = hx_random_stream(hx_random_key(setup->seed, setup->replicate, HX_FOR_GILLESPIE), 0, 0),
        .longest_step = setup->longest_step,
        .reach = setup->longest_step,
        .middle = INFINITY,
        .next_firing = NAN,
        .ended_at = INFINITY};
    if (!hx_rules_init(&hybrid->rules, network->model, setup->initial_values, error) ||
        !hx_rules_init(&hybrid->discrete_rules, network->model, setup->initial_values, error) ||
        !hx_counts_init(&hybrid->counts, network, &hybrid->discrete_rules, setup->molecules_per_amount,
                        hybrid->continuous_species, error) ||
        !start_continuous_side(hybrid, setup, error)) {
        hx_hybrid_free(hybrid);
        return NULL;
    }
    hx_direct_init(&hybrid->direct, &hybrid->counts, hx_copy(setup->active, channels, sizeof(bool)));
    start_root_finders(hybrid);
    hybrid->direct.dormant = hybrid->dormant;
    start_coupling(hybrid, setup);
    return hybrid;
}

hx_events *hx_hybrid_events(hx_hybrid *hybrid)
{
    return &hybrid->events;
}

void hx_hybrid_free(hx_hybrid *hybrid)
{
    if (!hybrid)
        return;
    hx_coupling_free(&hybrid->coupling);
    hx_direct_free(&hybrid->direct);
    hx_counts_free(&hybrid->counts);
    hx_net_changes_free(&hybrid->changes);
    hx_root_finders_free(&hybrid->finders);
    hx_rosenbrock_free(&hybrid->method);
    hx_equations_free(&hybrid->equations);
    hx_events_free(&hybrid->events);
    hx_rules_free(&hybrid->discrete_rules);
    hx_rules_free(&hybrid->rules);
    free(hybrid->continuous_species);
    free(hybrid->fires);
    free(hybrid->dormant);
    free(hybrid->coefficients);
    free(hybrid->driven.items);
    free(hybrid->propensities);
    free(hybrid->ended);
    free(hybrid);
}

/* Shows the discrete side the continuous one as it is at a time in the step. */
static void show_at(hx_hybrid *hybrid, double time)
{
    place(hybrid, time);
    hx_coupling_show(&hybrid->coupling);
    hx_formulas_apply(&hybrid->direct.behind, hybrid->discrete_rules.values);
}

/* How much the propensities have moved by `time`, as a multiple of what their values in the middle can stand
 * for. A change is harmless if it is a small share of the propensity, or of the counts that it acts on. */
static double propensity_drift(hx_hybrid *hybrid, double time)
{
    double length = time - hybrid->time, worst = 0;
    if (hybrid->driven.count)
        show_at(hybrid, nextafter(time, 0));
    for (int n = 0; n < hybrid->driven.count; n++) {
        int c = hybrid->driven.items[n];
        if (hybrid->dormant[c])
            continue;
        double before = hybrid->propensities[c], after = hx_counts_propensity(&hybrid->counts, c),
               slack = INFINITY;
        for (int m = hybrid->changes.firsts[c]; m < hybrid->changes.firsts[c + 1]; m++)
            slack = fmin(slack, hx_coupling_allowance(&hybrid->coupling, hybrid->changes.items[m].species));
        double moved = fabs(after - before);
        worst = fmax(worst, fmin(moved / (2 * HX_COUPLING_TOLERANCE * fmax(before, after)),
                                 sqrt(10 * moved * length / slack)));
    }
    return worst;
}

/* The end of the integrator's step, or what comes first within it. */
static double find_stop(hx_hybrid *hybrid)
{
    hx_root_finders *finders = &hybrid->finders;
    double now = hybrid->time, stop = fmin(hybrid->method.end, hybrid->events.next_time);
    stop = fmin(stop, hx_root_finder_hidden_pulse(&finders->laws, now, stop));
    double drift = propensity_drift(hybrid, stop);
    while (drift > 1.5 && now + (stop - now) / 10 > now) {
        stop = now + (stop - now) * fmax(0.1, 1 / drift);
        drift = propensity_drift(hybrid, stop);
    }
    hybrid->reach = drift > 0.5 ? (stop - now) / drift
                                : fmax(2 * (stop - now), fmin(2 * hybrid->reach, hybrid->longest_step));
    return fmin(stop, hx_root_finder_first_flip(&finders->triggers, now, stop));
}

/* From the continuous side's values, which are the true ones. */
static bool begin_step(hx_hybrid *hybrid, hx_error *error)
{
    double now = hybrid->time;
    hx_equations_gather(&hybrid->equations, hybrid->method.state);
    if (hx_coupling_find_scarce(&hybrid->coupling))
        assign_reactions(hybrid);
    hybrid->method.start = now;
    hybrid->method.end = INFINITY;
    show_at(hybrid, now);
    for (int c = 0; c < hybrid->counts.network->channel_count; c++) {
        hybrid->propensities[c] = hybrid->dormant[c] ? 0 : hx_counts_propensity(&hybrid->counts, c);
        if (!hx_propensity_is_valid(hybrid->propensities[c]))
            return hx_counts_blame(&hybrid->counts, c, error);
    }
    double longest = fmin(hx_coupling_begin(&hybrid->coupling, hybrid->propensities),
                          fmin(hybrid->reach, hybrid->longest_step));
    if (hybrid->timed)
        longest = fmin(longest, hx_longest_timed_step(now));
    double limit = fmax(now + longest, nextafter(now, INFINITY));
    limit = fmin(limit, hx_root_finders_look_ahead(&hybrid->finders, limit));
    if (!hx_rosenbrock_step(&hybrid->method, now, limit, error))
        return false;
    hybrid->stop = find_stop(hybrid);
    hybrid->middle = now + (hybrid->stop - now) / 2;
    show_at(hybrid, hybrid->middle < hybrid->stop ? hybrid->middle : now);
    hybrid->direct.all_changed = true;
    hybrid->next_firing = NAN;
    return true;
}

static bool end_step(hx_hybrid *hybrid, hx_error *error)
{
    double now = hybrid->time;
    bool executed = false;
    hx_coupling_end(&hybrid->coupling, now);
    hx_equations_gather(&hybrid->equations, hybrid->ended);
    hybrid->ended_at = now;
    bool fine = hybrid->rules.model->event_count == 0 ||
                hx_root_finders_settle(&hybrid->finders, now, &executed, error);
    hybrid->ended_at = INFINITY;
    if (executed || hybrid->counted_timers || now >= hybrid->finders.next_flip)
        hx_root_finders_reset(&hybrid->finders, now);
    hybrid->steps++;
    return fine;
}

static inline void change_count(hx_hybrid *hybrid, int species, double change)
{
    const hx_coupled_species *coupled = &hybrid->coupling.species[species];
    double count = hybrid->counts.numbers[species] + change;
    hx_counts_set(&hybrid->counts, species, count);
    hx_direct_note_change(&hybrid->direct, species);
    if (count < coupled->least || count > coupled->most) {
        /* The next step is likely to be cut as short, and only its beginning would be used. */
        hybrid->reach = fmax(2 * (hybrid->time - hybrid->method.start), hybrid->reach / 2);
        hybrid->stop = hybrid->time;
    }
}

static void fire(hx_hybrid *hybrid)
{
    int channel = hx_sumtree_find(&hybrid->direct.tree, hx_random_uniform(&hybrid->random));
    for (int n = hybrid->changes.firsts[channel]; n < hybrid->changes.firsts[channel + 1]; n++)
        change_count(hybrid, hybrid->changes.items[n].species, hybrid->changes.items[n].amount);
    hybrid->firings++;
}

static void pass_middle(hx_hybrid *hybrid)
{
    hx_coupling_transfer(&hybrid->coupling, hybrid->stop);
    for (int s = 0; s < hybrid->coupling.species_count; s++)
        if (hybrid->coupling.species[s].counted && hybrid->coupling.species[s].variable != HX_NONE)
            hx_direct_note_change(&hybrid->direct, s);
    hybrid->middle = INFINITY;
}

static bool next_step(hx_hybrid *hybrid, double until, hx_error *error)
{
    if (hx_stall_detected(&hybrid->stall, hybrid->time, fmax(until, 2 * hybrid->time), STEP_WINDOW,
                          MOST_STEPS))
        return hx_fail(error, HX_FAILED,
                       "the run has all but stopped at time %g; look for a value that grows without bound, "
                       "or for events or a law that switch back and forth without end",
                       hybrid->time);
    return end_step(hybrid, error) && begin_step(hybrid, error);
}

bool hx_hybrid_advance(hx_hybrid *hybrid, double until, uint64_t budget, hx_error *error)
{
    hybrid->counts.horizon = until;
    for (uint64_t work = 0;; work++) {
        if (hybrid->time >= hybrid->stop) {
            if (!next_step(hybrid, until, error))
                return false;
            work += FIRINGS_AS_LONG_AS_STEP;
        }
        if (!hx_direct_update(&hybrid->direct, error))
            return false;
        double total = hx_sumtree_total(&hybrid->direct.tree);
        if (isnan(hybrid->next_firing))
            hybrid->next_firing =
                total > 0 ? hybrid->time + hx_random_exponential(&hybrid->random) / total : INFINITY;
        if (work > budget && hybrid->time < until)
            return true;
        double turn = hybrid->middle < hybrid->stop ? hybrid->middle : hybrid->stop;
        double next = hybrid->next_firing < turn ? hybrid->next_firing : turn;
        if (next > until) {
            hybrid->time = fmax(until, hybrid->time);
            return true;
        }
        hybrid->time = next;
        hybrid->next_firing = NAN;
        if (next < turn)
            fire(hybrid);
        else if (next < hybrid->stop)
            pass_middle(hybrid);
    }
}

double hx_hybrid_time(const hx_hybrid *hybrid)
{
    return hybrid->time;
}

uint64_t hx_hybrid_firings(const hx_hybrid *hybrid)
{
    return (uint64_t)hybrid->firings;
}

uint64_t hx_hybrid_steps(const hx_hybrid *hybrid)
{
    return hybrid->steps > hybrid->method.attempts ? hybrid->steps : hybrid->method.attempts;
}

const bool *hx_hybrid_dormant(const hx_hybrid *hybrid)
{
    return hybrid->dormant;
}

void hx_hybrid_add_channels(hx_hybrid *hybrid, const bool *channels, bool loaded)
{
    hx_direct_add_channels(&hybrid->direct, channels);
    if (!loaded)
        hybrid->next_firing = NAN;
}

double hx_hybrid_count(const hx_hybrid *hybrid, int species)
{
    return hx_coupling_count(&hybrid->coupling, species, hybrid->time);
}

void hx_hybrid_set_count(hx_hybrid *hybrid, int species, double count)
{
    double change = count - hx_hybrid_count(hybrid, species), held = hybrid->counts.numbers[species];
    if (change == 0)
        return;
    /* The lattice may have used molecules that continuous reactions made in this very step. */
    hybrid->coupling.species[species].remainder += fmin(held + change, 0);
    change_count(hybrid, species, fmax(change, -held));
    hybrid->next_firing = NAN;
}

const double *hx_hybrid_values(hx_hybrid *hybrid)
{
    place(hybrid, hybrid->time);
    for (int s = 0; s < hybrid->coupling.species_count; s++)
        if (hybrid->coupling.species[s].counted)
            hybrid->rules.values[hybrid->rules.stores[s]] =
                hx_coupling_level(&hybrid->coupling, s, hybrid->time) / hybrid->counts.per_store[s];
    hx_rules_apply(&hybrid->rules);
    return hybrid->rules.values;
}

static void serialize_state(hx_hybrid *hybrid, hx_serializer serializer)
{
    double *numbers[] = {&hybrid->time, &hybrid->firings, &hybrid->middle,
                         &hybrid->stop, &hybrid->reach,   &hybrid->next_firing};
    for (size_t n = 0; n < HX_LENGTH(numbers); n++)
        hx_serialize_doubles(serializer, numbers[n], 1);
    hx_serialize_random(serializer, &hybrid->random);
    hx_serialize_doubles(serializer, hybrid->rules.values, hybrid->rules.slot_count);
    hx_serialize_doubles(serializer, hybrid->discrete_rules.values, hybrid->rules.slot_count);
    hx_serialize_doubles(serializer, hybrid->counts.numbers, hybrid->coupling.species_count);
    hx_events_serialize(&hybrid->events, serializer);
    hx_root_finders_serialize(&hybrid->finders, serializer);
    hx_rosenbrock_serialize(&hybrid->method, serializer);
    hx_coupling_serialize(&hybrid->coupling, serializer);
}

void hx_hybrid_save(const hx_hybrid *hybrid, hx_buffer *buffer)
{
    hx_hybrid view = *hybrid;
    serialize_state(&view, (hx_serializer){.to = buffer});
}

bool hx_hybrid_load(hx_hybrid *hybrid, hx_cursor *cursor, hx_error *error)
{
    serialize_state(hybrid, (hx_serializer){.from = cursor});
    double time = hybrid->time;
    cursor->overrun |= !(time >= 0 && time <= hybrid->stop && hybrid->stop < INFINITY &&
                         hybrid->middle >= time && hybrid->reach > 0) ||
                       !(hybrid->firings >= 0 && hybrid->firings < 0x1p63) || hybrid->next_firing < time;
    assign_reactions(hybrid);
    hybrid->direct.all_changed = true;
    return hx_serializer_check(cursor, error);
}
