#include "wellmixed/gillespie.h"

#include "base/memory.h"
#include "wellmixed/continuous.h"
#include "wellmixed/direct.h"
#include "wellmixed/roots.h"
#include "wellmixed/stall.h"

#include <math.h>
#include <stdlib.h>

/* A run fails as stalled if, at its present speed, it would need more firings or other steps than these. */
#define MOST_FIRINGS 1e15
#define MOST_STEPS 1e10
enum { FIRING_WINDOW = 2000000, STEP_WINDOW = 200000 };

/* Flags for what must be worked out again before time moves on. */
enum { TRIGGERS = 1, TIMED_SWITCHES = 2, CONTINUOUS = 4, ALL_UPDATES = 7 };

/* The times of coming firings and flips are worked out once and kept, so that stopping for output does not
 * change the trajectory. */
struct hx_gillespie {
    hx_rules rules;
    hx_counts counts;
    hx_events events;
    hx_direct direct;
    hx_continuous continuous;
    hx_root_finders finders;
    hx_random random;
    unsigned char *species_updates; /* by species: the updates that a change of its count needs */
    hx_net_changes changes;

    double time;
    double firings;
    int pending_updates;
    double next_firing;       /* by the direct method; NAN until it is drawn */
    double continuous_firing; /* INFINITY if none is within the integrator's step */
    double continuous_cut;    /* the integrator's step is valid up to here */
    double continuous_stop;   /* the first of those two and a trigger's flip; NAN if not yet known */
    hx_stall_detector firing_stall, step_stall;
    int firing_window;
};

static bool adopt_assignments(void *context, const hx_event *event, hx_error *error)
{
    hx_gillespie *gillespie = context;
    const hx_network *network = gillespie->counts.network;
    for (int n = 0; n < event->assignment_count; n++) {
        const hx_symbol *target = &network->model->symbols[event->assignments[n].symbol];
        if (target->kind != HX_SYMBOL_SPECIES || network->roles[target->index] == HX_ROLE_GIVEN)
            continue;
        if (!hx_counts_adopt(&gillespie->counts, target->index, error)) {
            hx_error_prefix(error, "event '%s'", hx_event_name(event));
            return false;
        }
    }
    return true;
}

static void start_root_finders(hx_gillespie *gillespie, const bool *active)
{
    const hx_network *network = gillespie->counts.network;
    const hx_formulas *rate_rules = &gillespie->continuous.equations.laws;
    hx_formulas laws = {0};
    for (int c = 0; c < network->channel_count; c++)
        if ((!active || active[c]) && gillespie->counts.actions[c].first == HX_NONE)
            hx_formulas_add(&laws, HX_NONE, network->channels[c].rate);
    for (int n = gillespie->continuous.equations.behind_count; n < rate_rules->count; n++)
        hx_formulas_add(&laws, HX_NONE, rate_rules->items[n].expr);
    bool *read = hx_rules_flags(&gillespie->rules);
    hx_formulas_flag_reads(&laws, read);
    hx_formulas behind = hx_formulas_behind(&gillespie->rules.formulas, read);
    for (int n = 0; n < behind.count; n++)
        hx_formulas_add(&laws, HX_NONE, behind.items[n].expr);
    hx_root_finders_init(&gillespie->finders, &gillespie->events, &laws, gillespie->continuous.motions,
                         hx_continuous_place, &gillespie->continuous);
    gillespie->continuous.stepper.jumps = gillespie->finders.laws.switches.count > 0;
    free(behind.items);
    free(laws.items);
    free(read);
}

static void list_species_updates(hx_gillespie *gillespie)
{
    const hx_root_finder *finder = &gillespie->finders.timed;
    bool *timed = hx_rules_flags(&gillespie->rules);
    for (int n = 0; n < finder->input_count; n++)
        timed[finder->inputs[n]] = true;
    gillespie->species_updates = hx_allocate((size_t)gillespie->rules.model->species_count, 1);
    for (int s = 0; s < gillespie->rules.model->species_count; s++) {
        int store = gillespie->rules.stores[s];
        /* The change may bring a flip forward, into the step that the integrator has already taken. */
        gillespie->species_updates[s] = (gillespie->events.read[store] ? TRIGGERS : 0) |
                                        (timed[store] ? TIMED_SWITCHES | CONTINUOUS : 0) |
                                        (gillespie->continuous.read[store] ? CONTINUOUS : 0);
    }
    free(timed);
}

/* The window must outlast the burst of firings in which the initial molecules reach equilibrium. */
static int firing_window(const hx_counts *counts)
{
    double window = FIRING_WINDOW;
    for (int s = 0; s < counts->network->model->species_count; s++)
        window += 4 * fabs(counts->numbers[s]);
    return (int)fmin(window, 1e9);
}

hx_gillespie *hx_gillespie_create(const hx_gillespie_setup *setup, hx_error *error)
{
    const hx_network *network = setup->network;
    hx_gillespie *gillespie = hx_allocate(1, sizeof *gillespie);
    if (!hx_rules_init(&gillespie->rules, network->model, setup->initial_values, error) ||
        !hx_counts_init(&gillespie->counts, network, &gillespie->rules, setup->molecules_per_amount, NULL,
                        error)) {
        hx_gillespie_free(gillespie);
        return NULL;
    }
    hx_events_init(&gillespie->events, &gillespie->rules, setup->seed, setup->replicate);
    gillespie->events.hook = adopt_assignments;
    gillespie->events.context = gillespie;
    bool *channels = hx_allocate((size_t)network->channel_count, sizeof *channels);
    for (int c = 0; c < network->channel_count; c++)
        channels[c] = !setup->active || setup->active[c];
    hx_continuous_init(&gillespie->continuous, &gillespie->counts, channels);
    hx_direct_init(&gillespie->direct, &gillespie->counts, channels);
    start_root_finders(gillespie, setup->active);
    list_species_updates(gillespie);
    gillespie->changes = hx_net_changes_list(network);
    gillespie->firing_window = firing_window(&gillespie->counts);
    gillespie->random =
        hx_random_stream(hx_random_key(setup->seed, setup->replicate, HX_FOR_GILLESPIE), 0, 0);
    gillespie->pending_updates = ALL_UPDATES;
    gillespie->next_firing = NAN;
    gillespie->continuous_firing = gillespie->continuous_cut = gillespie->continuous_stop = INFINITY;
    return gillespie;
}

hx_events *hx_gillespie_events(hx_gillespie *gillespie)
{
    return &gillespie->events;
}

void hx_gillespie_free(hx_gillespie *gillespie)
{
    if (!gillespie)
        return;
    free(gillespie->species_updates);
    hx_net_changes_free(&gillespie->changes);
    hx_root_finders_free(&gillespie->finders);
    hx_direct_free(&gillespie->direct);
    hx_continuous_free(&gillespie->continuous);
    hx_events_free(&gillespie->events);
    hx_counts_free(&gillespie->counts);
    hx_rules_free(&gillespie->rules);
    free(gillespie);
}

static inline void change_count(hx_gillespie *gillespie, int species, double count)
{
    hx_counts_set(&gillespie->counts, species, count);
    hx_direct_note_change(&gillespie->direct, species);
    gillespie->pending_updates |= gillespie->species_updates[species];
    gillespie->next_firing = NAN;
}

static void fire(hx_gillespie *gillespie, int channel)
{
    for (int n = gillespie->changes.firsts[channel]; n < gillespie->changes.firsts[channel + 1]; n++) {
        hx_term change = gillespie->changes.items[n];
        change_count(gillespie, change.species, gillespie->counts.numbers[change.species] + change.amount);
    }
    gillespie->firings++;
}

/* Any of the values may have jumped, the continuous variables included. */
static void note_jump(hx_gillespie *gillespie)
{
    hx_continuous_restart(&gillespie->continuous, &gillespie->random);
    gillespie->pending_updates = TIMED_SWITCHES;
    gillespie->direct.all_changed = true;
    gillespie->next_firing = NAN;
}

static bool do_pending_updates(hx_gillespie *gillespie, hx_error *error)
{
    bool executed = false;
    hx_continuous_place(&gillespie->continuous, gillespie->time);
    if (gillespie->pending_updates & TRIGGERS && !hx_events_settle(&gillespie->events, &executed, error))
        return false;
    if (executed)
        note_jump(gillespie);
    if (gillespie->pending_updates & TIMED_SWITCHES)
        hx_root_finders_reset(&gillespie->finders, gillespie->time);
    if (gillespie->pending_updates & CONTINUOUS)
        hx_continuous_restart(&gillespie->continuous, &gillespie->random);
    if (hx_continuous_exists(&gillespie->continuous))
        gillespie->continuous_stop = NAN;
    gillespie->pending_updates = 0;
    return true;
}

/* A look ahead leaves later values in the rules that it read, and the direct method may read them too. */
static void come_back(hx_gillespie *gillespie, const hx_root_finder *finder)
{
    hx_continuous_place(&gillespie->continuous, gillespie->time);
    hx_formulas_apply(&finder->behind, gillespie->rules.values);
}

static inline double next_timed_flip(hx_gillespie *gillespie, double until)
{
    hx_root_finders *finders = &gillespie->finders;
    if (until > finders->clear_until && finders->next_flip == INFINITY) {
        hx_root_finders_look_ahead(finders, until);
        come_back(gillespie, &finders->timed);
    }
    return finders->next_flip;
}

static bool find_continuous_stop(hx_gillespie *gillespie, hx_error *error)
{
    hx_continuous *continuous = &gillespie->continuous;
    hx_root_finders *finders = &gillespie->finders;
    double now = gillespie->time;
    if (continuous->restarted || now >= continuous->stepper.end) {
        double limit = next_timed_flip(gillespie, hx_stepper_reach(&continuous->stepper, now));
        if (!hx_continuous_step(continuous, now, limit, error))
            return false;
        gillespie->continuous_cut =
            fmin(continuous->stepper.end,
                 hx_root_finder_hidden_pulse(&finders->laws, now, continuous->stepper.end));
        come_back(gillespie, &finders->laws);
    }
    gillespie->continuous_firing = hx_continuous_next_firing(continuous, now);
    double stop = fmin(gillespie->continuous_firing, gillespie->continuous_cut);
    gillespie->continuous_stop = fmin(stop, hx_root_finder_first_flip(&finders->triggers, now, stop));
    come_back(gillespie, &finders->triggers);
    return true;
}

/* Takes in all that has changed at the present time, and works out what comes next. */
static inline bool prepare(hx_gillespie *gillespie, hx_error *error)
{
    if (gillespie->pending_updates && !do_pending_updates(gillespie, error))
        return false;
    if (!hx_direct_update(&gillespie->direct, error))
        return false;
    double total = hx_sumtree_total(&gillespie->direct.tree);
    if (isnan(gillespie->next_firing))
        gillespie->next_firing =
            total > 0 ? gillespie->time + hx_random_exponential(&gillespie->random) / total : INFINITY;
    return !isnan(gillespie->continuous_stop) || find_continuous_stop(gillespie, error);
}

/* Handles what is due now: a flip, a delayed event, or a stop of the continuous part. */
static bool take_step(hx_gillespie *gillespie, hx_error *error)
{
    double now = gillespie->time;
    bool executed = false;
    if (!hx_root_finders_settle(&gillespie->finders, now, &executed, error))
        return false;
    if (hx_continuous_exists(&gillespie->continuous))
        gillespie->continuous_stop = NAN;
    if (executed || now >= gillespie->finders.next_flip) {
        note_jump(gillespie);
    } else if (now == gillespie->continuous_firing) {
        int channel = hx_continuous_choose(&gillespie->continuous, now, &gillespie->random);
        if (channel != HX_NONE)
            fire(gillespie, channel);
    } else if (now == gillespie->continuous_cut && now < gillespie->continuous.stepper.end) {
        gillespie->pending_updates |= CONTINUOUS;
    }
    return true;
}

static bool fail_stalled(const hx_gillespie *gillespie, int channel, hx_error *error)
{
    const hx_model *model = gillespie->rules.model;
    if (channel == HX_NONE)
        return hx_fail(
            error, HX_FAILED,
            "the run has all but stopped at time %g; look for a value that grows without bound, or "
            "for events or a law that switch back and forth without end",
            gillespie->time);
    int reaction = gillespie->counts.network->channels[channel].reaction;
    return hx_fail(
        error, HX_FAILED,
        "reaction '%s' fires so often at time %g that the run would never end; look for a count that "
        "grows without bound, or use a lower --molecules or --solver ode",
        model->symbols[model->reactions[reaction].symbol].id, gillespie->time);
}

static inline double earlier(double one, double other)
{
    return one < other ? one : other;
}

bool hx_gillespie_advance(hx_gillespie *gillespie, double until, uint64_t budget, hx_error *error)
{
    /* The lattice asks for spans so short that even a stalled run would finish them, so progress is judged
     * against a later time. */
    double goal = fmax(until, 2 * gillespie->time);
    gillespie->counts.horizon = until;
    for (uint64_t work = 0;; work++) {
        if (!prepare(gillespie, error))
            return false;
        if (work > budget && gillespie->time < until)
            return true;
        double step = earlier(gillespie->events.next_time, gillespie->continuous_stop);
        step =
            earlier(step, next_timed_flip(gillespie, earlier(until, earlier(step, gillespie->next_firing))));
        double next = earlier(step, gillespie->next_firing);
        if (next > until) {
            gillespie->time = gillespie->rules.values[HX_SLOT_TIME] = fmax(until, gillespie->time);
            return true;
        }
        gillespie->time = gillespie->rules.values[HX_SLOT_TIME] = next;
        if (next == step) {
            if (hx_stall_detected(&gillespie->step_stall, next, goal, STEP_WINDOW,
                                  next == gillespie->continuous_firing ? MOST_FIRINGS : MOST_STEPS))
                return fail_stalled(gillespie, HX_NONE, error);
            if (!take_step(gillespie, error))
                return false;
            continue;
        }
        int channel = hx_sumtree_find(&gillespie->direct.tree, hx_random_uniform(&gillespie->random));
        if (hx_stall_detected(&gillespie->firing_stall, next, goal, gillespie->firing_window, MOST_FIRINGS))
            return fail_stalled(gillespie, channel, error);
        gillespie->next_firing = NAN;
        fire(gillespie, channel);
    }
}

void hx_gillespie_add_channels(hx_gillespie *gillespie, const bool *channels, bool loaded)
{
    hx_direct_add_channels(&gillespie->direct, channels);
    if (!loaded)
        gillespie->next_firing = NAN;
}

double hx_gillespie_time(const hx_gillespie *gillespie)
{
    return gillespie->time;
}

uint64_t hx_gillespie_firings(const hx_gillespie *gillespie)
{
    return (uint64_t)gillespie->firings;
}

void hx_gillespie_set_count(hx_gillespie *gillespie, int species, double count)
{
    if (gillespie->counts.network->roles[species] != HX_ROLE_GIVEN &&
        count != gillespie->counts.numbers[species])
        change_count(gillespie, species, count);
}

double hx_gillespie_count(const hx_gillespie *gillespie, int species)
{
    const hx_rules *rules = &gillespie->rules;
    if (gillespie->counts.network->roles[species] != HX_ROLE_GIVEN)
        return gillespie->counts.numbers[species];
    return rules->values[rules->stores[species]] * hx_rules_store_size(rules, species) *
           gillespie->counts.molecules_per_amount;
}

const double *hx_gillespie_values(hx_gillespie *gillespie)
{
    hx_continuous_place(&gillespie->continuous, gillespie->time);
    hx_rules_apply(&gillespie->rules);
    return gillespie->rules.values;
}

/* Values that rules or the integrator compute are left out: they may be stale, and are computed again. */
static void serialize_values(hx_gillespie *gillespie, hx_serializer serializer)
{
    hx_rules *rules = &gillespie->rules;
    bool *derived = hx_rules_flags(rules);
    for (int n = 0; n < rules->formulas.count; n++)
        derived[rules->formulas.items[n].slot] = true;
    for (int n = 0; n < gillespie->continuous.equations.variable_count; n++)
        derived[gillespie->continuous.equations.variables[n]] = true;
    for (int slot = HX_FIRST_SYMBOL; slot < rules->slot_count; slot++)
        if (!derived[slot])
            hx_serialize_doubles(serializer, &rules->values[slot], 1);
    free(derived);
}

static void serialize_state(hx_gillespie *gillespie, hx_serializer serializer)
{
    double *times[] = {&gillespie->time, &gillespie->next_firing, &gillespie->continuous_firing,
                       &gillespie->continuous_cut, &gillespie->continuous_stop};
    for (size_t n = 0; n < HX_LENGTH(times); n++)
        hx_serialize_doubles(serializer, times[n], 1);
    hx_serialize_doubles(serializer, &gillespie->firings, 1);
    hx_serialize_int(serializer, &gillespie->pending_updates, ALL_UPDATES);
    hx_serialize_random(serializer, &gillespie->random);
    hx_serialize_doubles(serializer, gillespie->counts.numbers, gillespie->rules.model->species_count);
    serialize_values(gillespie, serializer);
    hx_events_serialize(&gillespie->events, serializer);
    hx_root_finders_serialize(&gillespie->finders, serializer);
    hx_continuous_serialize(&gillespie->continuous, serializer);
}

void hx_gillespie_save(const hx_gillespie *gillespie, hx_buffer *buffer)
{
    hx_gillespie view = *gillespie;
    serialize_state(&view, (hx_serializer){.to = buffer});
}

bool hx_gillespie_load(hx_gillespie *gillespie, hx_cursor *cursor, hx_error *error)
{
    serialize_state(gillespie, (hx_serializer){.from = cursor});
    cursor->overrun |=
        !(gillespie->time >= 0 && gillespie->time < INFINITY) ||
        !(gillespie->firings >= 0 && gillespie->firings < 0x1p63) ||
        gillespie->next_firing < gillespie->time ||
        (!hx_continuous_exists(&gillespie->continuous) && gillespie->continuous_stop != INFINITY);
    gillespie->direct.all_changed = true;
    hx_gillespie_values(gillespie);
    return hx_serializer_check(cursor, error);
}
