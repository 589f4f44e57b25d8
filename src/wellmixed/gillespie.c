#include "wellmixed/gillespie.h"

#include "base/memory.h"
#include "wellmixed/direct.h"
#include "wellmixed/drift.h"
#include "wellmixed/pace.h"
#include "wellmixed/watch.h"

#include <math.h>
#include <stdlib.h>

/* A run ends if its pace says that it needs more than this many firings, or other steps. */
#define MOST_FIRINGS 1e15
#define MOST_STEPS 1e10
enum { FIRING_LAP = 2000000, STEP_LAP = 200000 };

/* What must be looked at again, at the present time: a set of these. */
enum { TRIGGERS = 1, TIMED_SWITCHES = 2, DRIFT = 4, ALL_CHORES = 7 };

/* Times to come are drawn or found once and kept, so that stopping to look changes nothing. */
struct hx_gillespie {
    hx_rules rules;
    hx_counts counts;
    hx_events events;
    hx_direct direct;
    hx_drift drift;
    hx_watches watches;
    hx_gillespie_listener listener;
    hx_random random;
    unsigned char *species_chores; /* by species: what a change of its count calls for */
    hx_term *changes;              /* the net changes of all channels */
    int *first_changes;            /* by channel, and one more */

    double time;
    double firings;
    int chores;
    double next_firing;  /* by the direct method; NAN until it is drawn */
    double drift_firing; /* INFINITY if none is within the drift's step */
    double drift_cut;    /* the drift's step holds up to here */
    double drift_stop;   /* the earliest of those two and a trigger's flip; NAN until it is known */
    hx_pace firing_pace, step_pace;
    int firing_lap;
};

static bool adopt_assignments(void *context, const hx_event *event, hx_error *error)
{
    hx_gillespie *gillespie = context;
    const hx_network *network = gillespie->counts.network;
    for (int n = 0; n < event->assignment_count; n++) {
        const hx_symbol *target = &network->model->symbols[event->assignments[n].symbol];
        if (target->kind != HX_SYMBOL_SPECIES || network->roles[target->index] == HX_ROLE_GIVEN)
            continue;
        double before = gillespie->counts.numbers[target->index];
        if (!hx_counts_adopt(&gillespie->counts, target->index, error)) {
            hx_error_prefix(error, "event '%s'", hx_event_name(event));
            return false;
        }
        double change = fmax(-0x1p62, fmin(0x1p62, gillespie->counts.numbers[target->index] - before));
        if (change != 0 && gillespie->listener.assigned && network->roles[target->index] == HX_ROLE_MOLECULES)
            gillespie->listener.assigned(gillespie->listener.context, target->index, (int64_t)change);
    }
    return true;
}

static void list_changes(hx_gillespie *gillespie)
{
    const hx_network *network = gillespie->counts.network;
    int count = 0;
    gillespie->first_changes = hx_allocate((size_t)network->channel_count + 1, sizeof(int));
    for (int c = 0; c < network->channel_count; c++) {
        const hx_channel *channel = &network->channels[c];
        for (int n = 0; n < channel->take_count + channel->give_count; n++) {
            bool taken = n < channel->take_count;
            int species = taken ? channel->takes[n].species : channel->gives[n - channel->take_count].species;
            double change = hx_channel_change(channel, species);
            if (taken ? change < 0 : change > 0)
                *HX_APPEND(gillespie->changes, count) = (hx_term){species, change};
        }
        gillespie->first_changes[c + 1] = count;
    }
}

static void start_watching(hx_gillespie *gillespie, const bool *active)
{
    const hx_network *network = gillespie->counts.network;
    const hx_formulas *rate_rules = &gillespie->drift.equations.laws;
    hx_formulas laws = {0};
    for (int c = 0; c < network->channel_count; c++)
        if ((!active || active[c]) && gillespie->counts.actions[c].first == HX_NONE)
            hx_formulas_add(&laws, HX_NONE, network->channels[c].rate);
    for (int n = gillespie->drift.equations.behind_count; n < rate_rules->count; n++)
        hx_formulas_add(&laws, HX_NONE, rate_rules->items[n].expr);
    bool *read = hx_rules_flags(&gillespie->rules);
    hx_formulas_flag_reads(&laws, read);
    hx_formulas behind = hx_formulas_behind(&gillespie->rules.formulas, read);
    for (int n = 0; n < behind.count; n++)
        hx_formulas_add(&laws, HX_NONE, behind.items[n].expr);
    hx_watches_init(&gillespie->watches, &gillespie->events, &laws, gillespie->drift.motions, hx_drift_place,
                    &gillespie->drift);
    gillespie->drift.stepper.jumps = gillespie->watches.laws.switches.count > 0;
    free(behind.items);
    free(laws.items);
    free(read);
}

static void assign_chores(hx_gillespie *gillespie)
{
    const hx_watch *watch = &gillespie->watches.timed;
    bool *timed = hx_rules_flags(&gillespie->rules);
    for (int n = 0; n < watch->input_count; n++)
        timed[watch->inputs[n]] = true;
    gillespie->species_chores = hx_allocate((size_t)gillespie->rules.model->species_count, 1);
    for (int s = 0; s < gillespie->rules.model->species_count; s++) {
        int store = gillespie->rules.stores[s];
        /* A flip that comes sooner than foreseen may fall within the drift's step. */
        gillespie->species_chores[s] = (gillespie->events.read[store] ? TRIGGERS : 0) |
                                       (timed[store] ? TIMED_SWITCHES | DRIFT : 0) |
                                       (gillespie->drift.read[store] ? DRIFT : 0);
    }
    free(timed);
}

/* Longer than a burst in which the initial molecules find their balance. */
static int firing_lap(const hx_counts *counts)
{
    double lap = FIRING_LAP;
    for (int s = 0; s < counts->network->model->species_count; s++)
        lap += 4 * fabs(counts->numbers[s]);
    return (int)fmin(lap, 1e9);
}

hx_gillespie *hx_gillespie_create(const hx_gillespie_setup *setup, hx_error *error)
{
    const hx_network *network = setup->network;
    hx_gillespie *gillespie = hx_allocate(1, sizeof *gillespie);
    if (!hx_rules_init(&gillespie->rules, network->model, setup->initial_values, error) ||
        !hx_counts_init(&gillespie->counts, network, &gillespie->rules, setup->molecules_per_amount, error)) {
        hx_gillespie_free(gillespie);
        return NULL;
    }
    hx_events_init(&gillespie->events, &gillespie->rules, setup->seed, setup->replicate);
    gillespie->events.hook = adopt_assignments;
    gillespie->events.context = gillespie;
    bool *channels = hx_allocate((size_t)network->channel_count, sizeof *channels);
    for (int c = 0; c < network->channel_count; c++)
        channels[c] = !setup->active || setup->active[c];
    hx_drift_init(&gillespie->drift, &gillespie->counts, channels);
    hx_direct_init(&gillespie->direct, &gillespie->counts, channels);
    start_watching(gillespie, setup->active);
    assign_chores(gillespie);
    list_changes(gillespie);
    gillespie->listener = setup->listener;
    gillespie->firing_lap = firing_lap(&gillespie->counts);
    gillespie->random =
        hx_random_stream(hx_random_key(setup->seed, setup->replicate, HX_FOR_GILLESPIE), 0, 0);
    gillespie->chores = ALL_CHORES;
    gillespie->next_firing = NAN;
    gillespie->drift_firing = gillespie->drift_cut = gillespie->drift_stop = INFINITY;
    return gillespie;
}

void hx_gillespie_free(hx_gillespie *gillespie)
{
    if (!gillespie)
        return;
    free(gillespie->species_chores);
    free(gillespie->changes);
    free(gillespie->first_changes);
    hx_watches_free(&gillespie->watches);
    hx_direct_free(&gillespie->direct);
    hx_drift_free(&gillespie->drift);
    hx_events_free(&gillespie->events);
    hx_counts_free(&gillespie->counts);
    hx_rules_free(&gillespie->rules);
    free(gillespie);
}

static inline void change_count(hx_gillespie *gillespie, int species, double count)
{
    hx_counts_set(&gillespie->counts, species, count);
    hx_direct_note_change(&gillespie->direct, species);
    gillespie->chores |= gillespie->species_chores[species];
    gillespie->next_firing = NAN;
}

static void fire(hx_gillespie *gillespie, int channel)
{
    for (int n = gillespie->first_changes[channel]; n < gillespie->first_changes[channel + 1]; n++) {
        hx_term change = gillespie->changes[n];
        change_count(gillespie, change.species, gillespie->counts.numbers[change.species] + change.amount);
    }
    gillespie->firings++;
    if (gillespie->listener.fired)
        gillespie->listener.fired(gillespie->listener.context, channel);
}

/* Any of the values may have jumped, the drift's variables included. */
static void note_jump(hx_gillespie *gillespie)
{
    hx_drift_restart(&gillespie->drift, &gillespie->random);
    gillespie->chores = TIMED_SWITCHES;
    gillespie->direct.all_changed = true;
    gillespie->next_firing = NAN;
}

static bool do_chores(hx_gillespie *gillespie, hx_error *error)
{
    bool executed = false;
    hx_drift_place(&gillespie->drift, gillespie->time);
    if (gillespie->chores & TRIGGERS && !hx_events_settle(&gillespie->events, &executed, error))
        return false;
    if (executed)
        note_jump(gillespie);
    if (gillespie->chores & TIMED_SWITCHES)
        hx_watches_forget(&gillespie->watches, gillespie->time);
    if (gillespie->chores & DRIFT)
        hx_drift_restart(&gillespie->drift, &gillespie->random);
    if (hx_drift_exists(&gillespie->drift))
        gillespie->drift_stop = NAN;
    gillespie->chores = 0;
    return true;
}

/* A look ahead leaves later values in the rules that it read, and the direct method may read them too. */
static void come_back(hx_gillespie *gillespie, const hx_watch *watch)
{
    hx_drift_place(&gillespie->drift, gillespie->time);
    hx_formulas_apply(&watch->behind, gillespie->rules.values);
}

static inline double next_timed_flip(hx_gillespie *gillespie, double until)
{
    hx_watches *watches = &gillespie->watches;
    if (until > watches->clear_until && watches->next_flip == INFINITY) {
        hx_watches_foresee(watches, until);
        come_back(gillespie, &watches->timed);
    }
    return watches->next_flip;
}

static bool find_drift_stop(hx_gillespie *gillespie, hx_error *error)
{
    hx_drift *drift = &gillespie->drift;
    hx_watches *watches = &gillespie->watches;
    double now = gillespie->time;
    if (drift->restarted || now >= drift->stepper.end) {
        double limit = next_timed_flip(gillespie, hx_stepper_reach(&drift->stepper, now));
        if (!hx_drift_step(drift, now, limit, error))
            return false;
        gillespie->drift_cut =
            fmin(drift->stepper.end, hx_watch_hidden_pulse(&watches->laws, now, drift->stepper.end));
        come_back(gillespie, &watches->laws);
    }
    gillespie->drift_firing = hx_drift_next_firing(drift, now);
    double stop = fmin(gillespie->drift_firing, gillespie->drift_cut);
    gillespie->drift_stop = fmin(stop, hx_watch_first_flip(&watches->triggers, now, stop));
    come_back(gillespie, &watches->triggers);
    return true;
}

/* Takes in all that has changed at the present time, and works out what comes next. */
static inline bool prepare(hx_gillespie *gillespie, hx_error *error)
{
    if (gillespie->chores && !do_chores(gillespie, error))
        return false;
    if (!hx_direct_update(&gillespie->direct, error))
        return false;
    double total = hx_sumtree_total(&gillespie->direct.tree);
    if (isnan(gillespie->next_firing))
        gillespie->next_firing =
            total > 0 ? gillespie->time + hx_random_exponential(&gillespie->random) / total : INFINITY;
    return !isnan(gillespie->drift_stop) || find_drift_stop(gillespie, error);
}

/* The present time is that of a flip, a delayed event or a stop of the drift. */
static bool take_step(hx_gillespie *gillespie, hx_error *error)
{
    double now = gillespie->time;
    bool executed = false;
    if (!hx_watches_settle(&gillespie->watches, now, &executed, error))
        return false;
    if (hx_drift_exists(&gillespie->drift))
        gillespie->drift_stop = NAN;
    if (executed || now >= gillespie->watches.next_flip) {
        note_jump(gillespie);
    } else if (now == gillespie->drift_firing) {
        int channel = hx_drift_choose(&gillespie->drift, now, &gillespie->random);
        if (channel != HX_NONE)
            fire(gillespie, channel);
    } else if (now == gillespie->drift_cut && now < gillespie->drift.stepper.end) {
        gillespie->chores |= DRIFT;
    }
    return true;
}

static bool stall(const hx_gillespie *gillespie, int channel, hx_error *error)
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
    /* The lattice asks for short spans, against which no pace would look hopeless. */
    double goal = fmax(until, 2 * gillespie->time);
    gillespie->counts.horizon = until;
    for (uint64_t work = 0;; work++) {
        if (!prepare(gillespie, error))
            return false;
        if (work > budget && gillespie->time < until)
            return true;
        double step = earlier(gillespie->events.next_time, gillespie->drift_stop);
        step =
            earlier(step, next_timed_flip(gillespie, earlier(until, earlier(step, gillespie->next_firing))));
        double next = earlier(step, gillespie->next_firing);
        if (next > until) {
            gillespie->time = gillespie->rules.values[HX_SLOT_TIME] = fmax(until, gillespie->time);
            return true;
        }
        gillespie->time = gillespie->rules.values[HX_SLOT_TIME] = next;
        if (next == step) {
            if (hx_pace_is_hopeless(&gillespie->step_pace, next, goal, STEP_LAP,
                                    next == gillespie->drift_firing ? MOST_FIRINGS : MOST_STEPS))
                return stall(gillespie, HX_NONE, error);
            if (!take_step(gillespie, error))
                return false;
            continue;
        }
        int channel = hx_sumtree_find(&gillespie->direct.tree, hx_random_uniform(&gillespie->random));
        if (hx_pace_is_hopeless(&gillespie->firing_pace, next, goal, gillespie->firing_lap, MOST_FIRINGS))
            return stall(gillespie, channel, error);
        gillespie->next_firing = NAN;
        fire(gillespie, channel);
    }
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
    hx_drift_place(&gillespie->drift, gillespie->time);
    hx_rules_apply(&gillespie->rules);
    return gillespie->rules.values;
}

/* What rules and the drift derive is left out: it is stale or fresh by chance. */
static void archive_values(hx_gillespie *gillespie, hx_archive archive)
{
    hx_rules *rules = &gillespie->rules;
    bool *derived = hx_rules_flags(rules);
    for (int n = 0; n < rules->formulas.count; n++)
        derived[rules->formulas.items[n].slot] = true;
    for (int n = 0; n < gillespie->drift.equations.variable_count; n++)
        derived[gillespie->drift.equations.variables[n]] = true;
    for (int slot = HX_FIRST_SYMBOL; slot < rules->slot_count; slot++)
        if (!derived[slot])
            hx_archive_doubles(archive, &rules->values[slot], 1);
    free(derived);
}

static void archive_state(hx_gillespie *gillespie, hx_archive archive)
{
    double *times[] = {&gillespie->time, &gillespie->next_firing, &gillespie->drift_firing,
                       &gillespie->drift_cut, &gillespie->drift_stop};
    for (size_t n = 0; n < HX_LENGTH(times); n++)
        hx_archive_doubles(archive, times[n], 1);
    hx_archive_doubles(archive, &gillespie->firings, 1);
    hx_archive_int(archive, &gillespie->chores, ALL_CHORES);
    hx_archive_random(archive, &gillespie->random);
    hx_archive_doubles(archive, gillespie->counts.numbers, gillespie->rules.model->species_count);
    archive_values(gillespie, archive);
    hx_events_archive(&gillespie->events, archive);
    hx_watches_archive(&gillespie->watches, archive);
    hx_drift_archive(&gillespie->drift, archive);
}

void hx_gillespie_save(const hx_gillespie *gillespie, hx_buffer *buffer)
{
    hx_gillespie view = *gillespie;
    archive_state(&view, (hx_archive){.to = buffer});
}

bool hx_gillespie_load(hx_gillespie *gillespie, hx_cursor *cursor, hx_error *error)
{
    archive_state(gillespie, (hx_archive){.from = cursor});
    cursor->overrun |= !(gillespie->time >= 0 && gillespie->time < INFINITY) ||
                       !(gillespie->firings >= 0 && gillespie->firings < 0x1p63) ||
                       gillespie->next_firing < gillespie->time ||
                       (!hx_drift_exists(&gillespie->drift) && gillespie->drift_stop != INFINITY);
    gillespie->direct.all_changed = true;
    hx_gillespie_values(gillespie);
    return hx_archive_check(cursor, error);
}
