#include "mesh/refusals.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "geometry/geometry.h"

#include <stdlib.h>

enum { MOST_NAMED = 6 };

typedef struct {
    const hx_variation *variation;
    const hx_model *model;
    hx_notes *notes;
    hx_error *error;
    /* Flags by slot. */
    bool *spatial;  /* it varies in space */
    bool *placed;   /* a well-mixed solver does not have its mean */
    bool *stored;   /* elements keep it */
    bool *changing; /* in time */
} checker;

/* The flagged slot that a formula reads, directly or through rules, or HX_NONE. It prefers one with an id. */
static int flagged_read(const hx_model *model, const hx_expr *formula, const bool *flags)
{
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    hx_model_mark_reads(model, formula, reads);
    int found = model->symbol_count - 1;
    while (found >= 0 && !(reads[found] && flags[found]))
        found--;
    free(reads);
    return found;
}

static const char *id_of(const hx_model *model, int slot)
{
    static const char *const built_in[] = {"time", "x", "y", "z"};
    return slot < HX_FIRST_SYMBOL ? built_in[slot] : model->symbols[slot].id;
}

static const char *event_id(const hx_event *event)
{
    return event->id ? event->id : "(no id)";
}

/* `formula` gives `owner` its one value. */
static bool check_uniform(const checker *work, const hx_expr *formula, int owner)
{
    int read = flagged_read(work->model, formula, work->placed);
    hx_symbol_kind kind = work->model->symbols[owner].kind;
    return read == HX_NONE ||
           hx_fail(work->error, HX_REFUSED,
                   "'%s' has one value for its whole compartment, but it depends on '%s', which varies in "
                   "space; %s",
                   id_of(work->model, owner), id_of(work->model, read),
                   kind == HX_SYMBOL_REACTION ? "make the reaction local, with species on the lattice"
                   : kind == HX_SYMBOL_SPECIES
                       ? "keep the species on the lattice, if need be with fewer --molecules"
                       : "give it a formula without position");
}

/* `formula` is read wherever `owner` has a value. */
static bool check_reach(const checker *work, const hx_expr *formula, int owner)
{
    const hx_variation *variation = work->variation;
    const hx_model *model = work->model;
    bool *far = hx_allocate((size_t)model->symbol_count, sizeof *far);
    for (int slot = 0; slot < model->symbol_count; slot++)
        far[slot] = (variation->kinds[slot] == HX_HELD || work->stored[slot]) &&
                    !hx_variation_reaches(variation, variation->homes[owner], variation->homes[slot]);
    int read = flagged_read(model, formula, far);
    for (int slot = 0; slot < model->symbol_count; slot++)
        far[slot] &= work->stored[slot];
    int stored = flagged_read(model, formula, far);
    free(far);
    if (stored != HX_NONE || (read != HX_NONE && variation->homes[owner] == HX_NO_COMMON_PLACE))
        return hx_fail(work->error, HX_REFUSED,
                       "'%s' depends on '%s', but both vary in space, and in compartments that do not meet",
                       id_of(model, owner), id_of(model, stored != HX_NONE ? stored : read));
    if (read != HX_NONE)
        hx_notes_warn(work->notes,
                      "'%s' reads '%s', which is in another compartment, so it takes the mean of that",
                      id_of(model, owner), id_of(model, read));
    return true;
}

static bool check_formula(const checker *work, const hx_expr *formula, int owner)
{
    return !formula ||
           (work->spatial[owner] ? check_reach(work, formula, owner) : check_uniform(work, formula, owner));
}

static bool check_event(const checker *work, const hx_event *event)
{
    const struct {
        const char *name;
        const hx_expr *formula;
    } parts[] = {{"trigger", event->trigger}, {"delay", event->delay}, {"priority", event->priority}};
    for (size_t n = 0; n < HX_LENGTH(parts); n++) {
        int read = flagged_read(work->model, parts[n].formula, work->spatial);
        if (read != HX_NONE)
            return hx_fail(
                work->error, HX_REFUSED,
                "the %s of event '%s' reads '%s', which varies in space, but an event has one time for all "
                "points; keep the species that it reads off the lattice with --well-mixed, or use --solver "
                "ssa",
                parts[n].name, event_id(event), id_of(work->model, read));
    }
    for (const hx_assignment *one = event->assignments; one != event->assignments + event->assignment_count;
         one++) {
        bool remembers = event->delay && event->values_from_trigger_time && work->spatial[one->symbol];
        int read = remembers ? flagged_read(work->model, one->value, work->changing) : HX_NONE;
        if (read != HX_NONE)
            return hx_fail(
                work->error, HX_REFUSED,
                "event '%s' would have to keep '%s' at every point during its delay, to assign '%s'; set its "
                "useValuesFromTriggerTime to false",
                event_id(event), id_of(work->model, read), id_of(work->model, one->symbol));
        if (!check_formula(work, one->value, one->symbol))
            return false;
    }
    return true;
}

static bool check_all(const checker *work, const bool *uniform_channels)
{
    const hx_model *model = work->model;
    const hx_network *network = work->variation->network;
    for (int e = 0; e < model->event_count; e++)
        if (!check_event(work, &model->events[e]))
            return false;
    for (int slot = HX_FIRST_SYMBOL; slot < model->symbol_count; slot++) {
        const hx_symbol *symbol = &model->symbols[slot];
        bool on_means = work->variation->homes[slot] == HX_NO_COMMON_PLACE ||
                        (symbol->kind == HX_SYMBOL_REACTION && !work->spatial[slot]);
        if (!check_formula(work, symbol->rate, slot) ||
            (!on_means && !check_formula(work, symbol->rule, slot)))
            return false;
    }
    for (int c = 0; c < network->channel_count; c++)
        if (uniform_channels[c] && !check_uniform(work, network->channels[c].rate,
                                                  model->reactions[network->channels[c].reaction].symbol))
            return false;
    return true;
}

/* A coordinate, or a pattern that is no species, and so has no mean among the initial values. */
static bool is_placed(const hx_network *network, int slot)
{
    const hx_symbol *symbol = &network->model->symbols[slot];
    return network->patterned[slot] && symbol->kind != HX_SYMBOL_SPECIES && !symbol->rule;
}

bool hx_variation_check(const hx_variation *variation, const bool *uniform_channels, hx_notes *notes,
                        hx_error *error)
{
    const hx_model *model = variation->network->model;
    size_t slots = (size_t)model->symbol_count;
    bool *flags = hx_allocate(4 * slots, sizeof *flags);
    checker work = {variation,        model, notes, error, flags, flags + slots, flags + 2 * slots,
                    flags + 3 * slots};
    for (int slot = 0; slot < model->symbol_count; slot++) {
        work.spatial[slot] = variation->kinds[slot] != HX_UNIFORM;
        work.stored[slot] = variation->kinds[slot] == HX_STORED;
        work.placed[slot] = work.stored[slot] || is_placed(variation->network, slot);
        work.changing[slot] = variation->network->varies[slot] && !model->symbols[slot].rule &&
                              variation->kinds[slot] != HX_PATTERN;
    }
    bool fine = check_all(&work, uniform_channels);
    free(flags);
    return fine;
}

typedef struct {
    hx_buffer text;
    int count;
} name_list;

static void add_name(name_list *list, const char *kind, const char *id)
{
    if (list->count++ < MOST_NAMED)
        hx_buffer_print(&list->text, "%s%s'%s'", list->count > 1 ? ", " : "", kind, id);
}

static void warn_of(hx_notes *notes, name_list *list, const char *what)
{
    if (list->count > MOST_NAMED)
        hx_buffer_print(&list->text, " and %d more", list->count - MOST_NAMED);
    if (list->count)
        hx_notes_warn(notes, "a well-mixed solver has no positions, so it %s %s", what, list->text.bytes);
    hx_buffer_free(&list->text);
}

void hx_warn_of_ignored_position(const hx_network *network, hx_notes *notes)
{
    const hx_model *model = network->model;
    bool *placed = hx_allocate((size_t)model->symbol_count, sizeof *placed);
    for (int slot = 0; slot < model->symbol_count; slot++)
        placed[slot] = is_placed(network, slot);
    name_list centred = {0}, spread = {0};
    for (int slot = HX_FIRST_SYMBOL; slot < model->symbol_count; slot++) {
        const hx_symbol *symbol = &model->symbols[slot];
        if (symbol->kind == HX_SYMBOL_SPECIES && !symbol->rule && network->patterned[slot])
            add_name(&spread, "", symbol->id);
        if (!hx_symbol_is_coordinate(model, slot) &&
            flagged_read(model, symbol->rate ? symbol->rate : symbol->rule, placed) != HX_NONE)
            add_name(&centred, symbol->kind == HX_SYMBOL_REACTION ? "reaction " : "", symbol->id);
    }
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++) {
        bool reads = flagged_read(model, event->trigger, placed) != HX_NONE;
        for (int n = 0; n < event->assignment_count; n++)
            reads |= flagged_read(model, event->assignments[n].value, placed) != HX_NONE;
        if (reads)
            add_name(&centred, "event ", event_id(event));
    }
    warn_of(notes, &centred, "takes the middle of the box for");
    warn_of(notes, &spread, "ignores the initial pattern of");
    free(placed);
}
