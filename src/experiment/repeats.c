#include "experiment/repeats.h"

#include "base/memory.h"
#include "base/number.h"
#include "experiment/initial_state.h"
#include "experiment/target.h"
#include "sbml/xml.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const hx_source *source;
    hx_probe probe;
    double value;
} setting;

typedef struct {
    const char *id;
    double value;
} binding;

/* One repeat of a task. */
typedef struct frame {
    const struct frame *outer;
    const hx_sed_task *task;
    binding *ranges;
    setting *settings; /* made so far by its changes and those of its subtasks */
    int range_count, setting_count;
} frame;

typedef struct {
    hx_recorder *recorder;
    hx_sources *sources;
    hx_model_state *states; /* by source; one without a model is as the document defines it */
    frame *current;
    const xmlNode *formula; /* the element whose formula is being worked out */
} performance;

static hx_model_state *state_of(performance *self, const hx_source *source)
{
    hx_model_state *state = &self->states[source - self->sources->items];
    if (!state->model)
        *state = (hx_model_state){.source = source, .model = hx_model_copy(source->model)};
    return state;
}

static void forget_states(performance *self)
{
    for (int n = 0; n < self->sources->count; n++) {
        hx_model_free(self->states[n].model);
        self->states[n].model = NULL;
    }
}

/* ---- Values and changes ---- */

/* The model and the quantity that a variable or a setValue names. */
static bool locate(performance *self, const xmlNode *from, setting *found, hx_error *error)
{
    const xmlNode *model = hx_sources_referred(self->sources, from, self->current->task->model, error);
    found->source = model ? hx_sources_get(self->sources, model, error) : NULL;
    return found->source &&
           hx_probe_find(from, found->source->sbml, found->source->model, &found->probe, error);
}

static bool range_value(const performance *self, const char *id, double *value, hx_error *error)
{
    for (const frame *repeat = self->current; repeat; repeat = repeat->outer)
        for (int n = 0; n < repeat->range_count; n++)
            if (strcmp(repeat->ranges[n].id, id) == 0) {
                *value = repeat->ranges[n].value;
                return true;
            }
    return hx_xml_fail(error, HX_INVALID, self->formula,
                       "'%.100s' is not one of its variables or parameters, nor a range before it", id);
}

static bool input_value(void *context, const hx_calculation_input *input, double *value, hx_error *error)
{
    performance *self = context;
    if (!input->variable)
        return range_value(self, input->name, value, error);
    setting found;
    if (!locate(self, input->variable, &found, error))
        return false;
    const hx_model_state *state = state_of(self, found.source);
    *value = state->time;
    if (found.probe.symbol == HX_SLOT_TIME)
        return true;
    hx_model *now = hx_model_copy(state->model);
    bool fine =
        hx_model_start_at(now, state->time, error) && hx_probe_initial_value(now, found.probe, value, error);
    hx_model_free(now);
    return fine;
}

static bool evaluate(performance *self, const hx_calculation *formula, double *value, hx_error *error)
{
    self->formula = formula->element;
    return hx_calculation_value(formula, input_value, self, value, error);
}

static bool apply(performance *self, const setting *change, hx_error *error)
{
    return hx_probe_set(state_of(self, change->source)->model, change->probe, change->value, error);
}

static bool make_changes(performance *self, const hx_sed_changes *changes, hx_error *error)
{
    for (int n = 0; n < changes->count; n++) {
        const hx_calculation *formula = &changes->items[n];
        setting change;
        if (!locate(self, formula->element, &change, error) || !evaluate(self, formula, &change.value, error))
            return false;
        const hx_source *source = change.source;
        if (source->pinned && source->pinned[change.probe.symbol])
            return hx_xml_fail(error, HX_USAGE, formula->element,
                               "it changes '%s', so --set cannot; leave that out",
                               source->model->symbols[change.probe.symbol].id);
        if (!apply(self, &change, error)) {
            hx_error_prefix(error, "line %d, setValue", hx_xml_line(formula->element));
            return false;
        }
        *HX_APPEND(self->current->settings, self->current->setting_count) = change;
    }
    return true;
}

/* A reset keeps the changes of the tasks around it, or a scan could not hold another. */
static bool replay(performance *self, const frame *repeat, hx_error *error)
{
    if (repeat->outer && !replay(self, repeat->outer, error))
        return false;
    for (int n = 0; n < repeat->setting_count; n++)
        if (!apply(self, &repeat->settings[n], error))
            return false;
    return true;
}

/* ---- Repeats ---- */

static double listed_value(const hx_sed_range *range, int index)
{
    if (range->values)
        return range->values[index];
    long double share = index ? (long double)index / (range->count - 1) : 0;
    return hx_number_round((double)(range->log
                                        ? range->start * powl((long double)range->end / range->start, share)
                                        : range->start * (1 - share) + range->end * share));
}

/* Functional ranges come last, since they read the others. */
static bool bind_ranges(performance *self, int index, hx_error *error)
{
    frame *repeat = self->current;
    for (int functional = 0; functional < 2; functional++)
        for (int n = 0; n < repeat->task->range_count; n++) {
            const hx_sed_range *range = &repeat->task->ranges[n];
            binding bound = {range->id, range->count ? listed_value(range, index) : 0};
            if ((range->count == 0) != functional)
                continue;
            if (functional && !evaluate(self, &range->function, &bound.value, error))
                return false;
            *HX_APPEND(repeat->ranges, repeat->range_count) = bound;
        }
    return true;
}

/* Repeats that differ only by chance are one ensemble, which ranks and threads can share. */
static bool is_ensemble(const performance *self, const hx_sed_task *task)
{
    const hx_sed_subtask *only = task->subtask_count == 1 ? task->subtasks : NULL;
    return only && task->resets && !task->changes.count && !only->changes.count &&
           !only->task->subtask_count &&
           hx_experiment_solver(self->recorder->overrides, &only->task->simulation) != HX_SOLVER_ODE;
}

static bool perform(performance *self, const hx_sed_task *task, int repeats, double runs, hx_error *error);

static bool perform_repeat(performance *self, int index, int repeats, double runs, hx_error *error)
{
    frame *repeat = self->current;
    const hx_sed_task *task = repeat->task;
    if (task->resets)
        forget_states(self);
    if ((task->resets && !replay(self, repeat, error)) || !bind_ranges(self, index, error) ||
        !make_changes(self, &task->changes, error))
        return false;
    for (int n = 0; n < task->subtask_count; n++)
        if (!make_changes(self, &task->subtasks[n].changes, error) ||
            !perform(self, task->subtasks[n].task, repeats, runs, error))
            return false;
    return true;
}

/* `runs` counts how often the task is carried out by this call, or would be if it were no rehearsal. */
static bool perform(performance *self, const hx_sed_task *task, int repeats, double runs, hx_error *error)
{
    if (!task->subtask_count) {
        const hx_source *source = hx_sources_get(self->sources, task->model, error);
        if (!source)
            return false;
        hx_model_state *state = state_of(self, source);
        const hx_sed_task *around = self->current ? self->current->task : NULL;
        state->goes_on |= around && !around->resets && around->repeats > 1;
        return hx_recorder_run(self->recorder, task, state, repeats, runs, error);
    }
    int together = is_ensemble(self, task) ? task->repeats : 1;
    int stride = self->recorder->simulator->rehearses ? task->repeats : together;
    frame *outer = self->current;
    bool fine = true;
    for (int index = 0; fine && index < task->repeats; index += stride) {
        frame repeat = {.outer = outer, .task = task};
        self->current = &repeat;
        fine = perform_repeat(self, index, together, runs * stride, error);
        free(repeat.ranges);
        free(repeat.settings);
    }
    self->current = outer;
    return fine;
}

bool hx_repeats_perform(hx_recorder *recorder, hx_error *error)
{
    performance self = {.recorder = recorder,
                        .sources = recorder->sources,
                        .states = hx_allocate(HX_SED_MOST_MODELS, sizeof *self.states)};
    bool fine = perform(&self, recorder->task, 1, 1, error);
    forget_states(&self);
    free(self.states);
    return fine;
}
