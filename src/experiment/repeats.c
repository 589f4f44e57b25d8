#include "experiment/repeats.h"

#include "base/memory.h"
#include "base/number.h"
#include "experiment/algorithms.h"
#include "sbml/xml.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const hx_source *source;
    hx_probe probe;
    const xmlNode *edit; /* the setValue, if its target is only a number in the XML; then there is no probe */
    double value;
} setting;

/* The values of a task's ranges. A functional one is worked out when it is first read, so it may read one
 * that is listed after it. */
typedef struct {
    enum { UNKNOWN, PENDING, KNOWN } state;
    double value;
    double *inputs; /* of a functional range: its variables of a model, read before the task changes any */
} binding;

/* A repeated task, in one of its repeats. */
typedef struct frame {
    const struct frame *outer;
    const hx_sed_task *task;
    int index;
    binding *ranges;
    setting *settings; /* made so far by the repeat's changes and those of its subtasks */
    int setting_count;
} frame;

typedef struct {
    hx_recorder *recorder;
    hx_sources *sources;
    frame *current;
} performance;

/* A formula that is being worked out. */
typedef struct {
    performance *self;
    const hx_calculation *formula;
    const double *held; /* its variables of a model, or NULL for their present values */
} evaluation;

static hx_model_state *state_of(performance *self, const hx_source *source)
{
    return hx_model_state_of(&self->recorder->states, source);
}

/* ---- Values and changes ---- */

/* The model and the quantity that a variable or a setValue names. */
static bool locate(performance *self, const xmlNode *from, setting *found, hx_error *error)
{
    const xmlNode *model = hx_sources_referred(self->sources, from, self->current->task->model, error);
    *found = (setting){.source = model ? hx_sources_get(self->sources, model, error) : NULL};
    if (!found->source)
        return false;
    if (hx_probe_find(from, found->source->sbml, found->source->model, &found->probe, error))
        return true;
    found->edit = from;
    return hx_target_number(from, found->source->sbml, &found->value);
}

static double listed_value(const hx_sed_range *range, int index)
{
    if (range->values)
        return range->values[index];
    long double share = index ? (long double)index / (range->count - 1) : 0;
    return hx_number_round((double)(range->log
                                        ? range->start * powl((long double)range->end / range->start, share)
                                        : range->start * (1 - share) + range->end * share));
}

static bool evaluate(performance *self, const hx_calculation *formula, const double *held, double *value,
                     hx_error *error);

static bool bind(performance *self, const frame *repeat, int index, hx_error *error)
{
    const hx_sed_range *range = &repeat->task->ranges[index];
    binding *bound = &repeat->ranges[index];
    if (bound->state == PENDING)
        return hx_xml_fail(error, HX_INVALID, range->element, "it is computed from itself");
    if (bound->state == KNOWN)
        return true;
    bound->state = PENDING;
    if (range->count)
        bound->value = listed_value(range, repeat->index);
    else if (!evaluate(self, &range->function, bound->inputs, &bound->value, error))
        return false;
    bound->state = KNOWN;
    return true;
}

/* The id is that of a range of this task or of one around it, or else of a data source. */
static bool named_value(const evaluation *state, const char *id, double *value, hx_error *error)
{
    performance *self = state->self;
    for (const frame *repeat = self->current; repeat; repeat = repeat->outer)
        for (int n = 0; n < repeat->task->range_count; n++)
            if (strcmp(repeat->task->ranges[n].id, id) == 0) {
                bool fine = bind(self, repeat, n, error);
                *value = repeat->ranges[n].value;
                return fine;
            }
    const xmlNode *source = hx_sedml_find(self->sources->sedml, "listOfDataSources", id);
    return source
               ? hx_data_read_one(&self->sources->sedml->data, source, value, error)
               : hx_xml_fail(error, HX_INVALID, state->formula->element,
                             "'%.100s' is not one of its variables or parameters, nor a range or data source",
                             id);
}

/* The id that an input stands for, or NULL if it is a quantity of a model. */
static const char *id_of(const hx_calculation_input *input)
{
    const char *target = hx_xml_attribute(input->variable, "target");
    return !input->variable ? input->name : target && *target == '#' ? target + 1 : NULL;
}

static bool model_value(performance *self, const xmlNode *variable, double *value, hx_error *error)
{
    setting found;
    if (!locate(self, variable, &found, error))
        return false;
    const hx_model_state *state = state_of(self, found.source);
    if (!found.edit)
        return hx_model_state_value(state, found.probe, value, error);
    if (!state->edited || !hx_target_number(variable, state->edited, value))
        *value = found.value;
    return true;
}

static bool input_value(void *context, const hx_calculation_input *input, double *value, hx_error *error)
{
    const evaluation *state = context;
    const char *id = id_of(input);
    if (id)
        return named_value(state, id, value, error);
    if (!state->held)
        return model_value(state->self, input->variable, value, error);
    *value = state->held[input - state->formula->inputs];
    return true;
}

static bool evaluate(performance *self, const hx_calculation *formula, const double *held, double *value,
                     hx_error *error)
{
    return hx_calculation_value(formula, input_value, &(evaluation){self, formula, held}, value, error);
}

static bool apply(performance *self, const setting *change, hx_error *error)
{
    if (change->edit)
        return hx_model_state_edit(state_of(self, change->source), change->edit, change->value, error);
    return hx_probe_set(state_of(self, change->source)->model, change->probe, change->value,
                        self->sources->notes, error);
}

static bool make_changes(performance *self, const hx_sed_changes *changes, hx_error *error)
{
    for (int n = 0; n < changes->count; n++) {
        const hx_calculation *formula = &changes->items[n];
        setting change;
        if (!locate(self, formula->element, &change, error) ||
            !evaluate(self, formula, NULL, &change.value, error))
            return false;
        const hx_source *source = change.source;
        if (!change.edit && source->pinned && source->pinned[change.probe.symbol])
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

static bool hold_inputs(performance *self, const hx_calculation *formula, binding *bound, hx_error *error)
{
    bound->inputs = hx_allocate((size_t)formula->variable_count + 1, sizeof *bound->inputs);
    for (int n = 0; n < formula->variable_count; n++)
        if (!id_of(&formula->inputs[n]) &&
            !model_value(self, formula->inputs[n].variable, &bound->inputs[n], error))
            return false;
    return true;
}

static bool bind_ranges(performance *self, hx_error *error)
{
    const frame *repeat = self->current;
    const hx_sed_task *task = repeat->task;
    for (int n = 0; n < task->range_count; n++) {
        repeat->ranges[n].state = UNKNOWN;
        if (repeat->index == 0 && !hold_inputs(self, &task->ranges[n].function, &repeat->ranges[n], error))
            return false;
    }
    for (int n = 0; n < task->range_count; n++)
        if (!bind(self, repeat, n, error))
            return false;
    return true;
}

/* Repeats that differ only by chance are one ensemble, which ranks and threads can share. */
static bool is_ensemble(const performance *self, const hx_sed_task *task)
{
    const hx_sed_subtask *only = task->subtask_count == 1 ? task->subtasks : NULL;
    return only && task->resets && !task->changes.count && !only->changes.count &&
           !only->task->subtask_count &&
           !hx_solver_is_deterministic(
               hx_algorithm_choose(self->recorder->overrides, &only->task->simulation).solver);
}

static bool perform(performance *self, const hx_sed_task *task, int repeats, double runs, hx_error *error);

static bool perform_repeat(performance *self, int repeats, double runs, hx_error *error)
{
    frame *repeat = self->current;
    const hx_sed_task *task = repeat->task;
    if (task->resets)
        hx_model_states_reset(&self->recorder->states);
    if ((task->resets && !replay(self, repeat, error)) || !bind_ranges(self, error) ||
        !make_changes(self, &task->changes, error))
        return false;
    for (int n = 0; n < task->subtask_count; n++)
        if (!make_changes(self, &task->subtasks[n].changes, error) ||
            !perform(self, task->subtasks[n].task, repeats, runs, error))
            return false;
    return true;
}

static bool perform_repeated(performance *self, const hx_sed_task *task, double runs, hx_error *error)
{
    int together = is_ensemble(self, task) ? task->repeats : 1;
    int stride = self->recorder->simulator->dry_run ? task->repeats : together;
    frame *outer = self->current;
    frame repeat = {
        .outer = outer, .task = task, .ranges = hx_allocate((size_t)task->range_count, sizeof(binding))};
    self->current = &repeat;
    bool fine = true;
    for (; fine && repeat.index < task->repeats; repeat.index += stride) {
        fine = perform_repeat(self, together, runs * stride, error);
        free(repeat.settings);
        repeat.settings = NULL;
        repeat.setting_count = 0;
    }
    for (int n = 0; n < task->range_count; n++)
        free(repeat.ranges[n].inputs);
    free(repeat.ranges);
    self->current = outer;
    return fine;
}

/* `runs` counts how often the task is carried out by this call, or would be if it were not a dry run. */
static bool perform(performance *self, const hx_sed_task *task, int repeats, double runs, hx_error *error)
{
    if (!hx_fault_absent(task->fault, error))
        return false;
    if (task->subtask_count)
        return perform_repeated(self, task, runs, error);
    const hx_source *source = hx_sources_get(self->sources, task->model, error);
    if (!source)
        return false;
    hx_model_state *state = state_of(self, source);
    const hx_sed_task *around = self->current ? self->current->task : NULL;
    state->goes_on |= around && !around->resets && around->repeats > 1;
    return hx_model_state_refresh(state, error) &&
           hx_recorder_run(self->recorder, task, state, repeats, runs, error);
}

bool hx_repeats_perform(hx_recorder *recorder, hx_error *error)
{
    performance self = {.recorder = recorder, .sources = recorder->sources};
    recorder->states.sources = recorder->sources;
    recorder->runs = 0;
    bool fine = perform(&self, recorder->task, 1, 1, error);
    hx_model_states_reset(&recorder->states);
    return fine;
}
