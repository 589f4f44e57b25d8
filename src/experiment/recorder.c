#include "experiment/recorder.h"

#include "base/memory.h"
#include "base/number.h"
#include "experiment/algorithms.h"
#include "experiment/initial_state.h"
#include "experiment/target.h"
#include "sbml/xml.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    hx_series *series;
    hx_probe probe; /* its symbol is HX_NONE if the variable is of another model */
    double held;    /* then its value */
} observation;

typedef struct {
    const hx_model *model;
    double start;            /* the model's time when the solver's is 0 */
    double *times, *elapsed; /* of the rows: in the model's time, and in the solver's */
    int time_count, next_row;
    observation *observations;
    int *symbols;
    int observation_count, symbol_count;
    double *values; /* by symbol */
} recording;

static bool choose_times(recording *rows, const hx_sed_simulation *simulation, const hx_overrides *overrides,
                         double now, hx_error *error)
{
    double first = simulation->start, last = simulation->end;
    int steps = overrides->steps ? overrides->steps : simulation->steps;
    bool one_row = simulation->one_step || simulation->steady;
    rows->start = one_row ? now : simulation->initial;
    if (one_row)
        first = last = hx_number_round(now + simulation->end);
    else if (overrides->has_end)
        last = hx_number_round(overrides->end.value /
                               (overrides->end.has_unit ? rows->model->seconds_per_time : 1));
    if (last < first || !isfinite(last))
        return hx_xml_fail(error, HX_USAGE, simulation->element,
                           "its output starts at %g, so it cannot end at %g", first, last);
    steps = first == last ? 0 : steps ? steps : 1;
    rows->time_count = steps + 1;
    rows->times = hx_allocate(2 * (size_t)rows->time_count, sizeof *rows->times);
    rows->elapsed = rows->times + rows->time_count;
    for (int n = 0; n <= steps; n++) {
        long double share = n < steps ? (long double)n / steps : 1;
        rows->times[n] = hx_number_round((double)(first * (1 - share) + last * share));
        rows->elapsed[n] = fmax(0, hx_number_round(rows->times[n] - rows->start));
    }
    return true;
}

/* `values` marks the symbols that are asked for already. */
static void ask_for(recording *rows, int symbol)
{
    if (symbol >= HX_FIRST_SYMBOL && rows->values[symbol]++ == 0)
        *HX_APPEND(rows->symbols, rows->symbol_count) = symbol;
}

/* The model and the quantity that a variable names, while `running` is being simulated. */
static const hx_source *locate(hx_recorder *recorder, const hx_sed_variable *variable,
                               const hx_source *running, hx_probe *probe, hx_error *error)
{
    const xmlNode *model = variable->model ? variable->model : running->element;
    if (!recorder->task->model && !variable->implied)
        model = hx_sources_referred(recorder->sources, variable->element, model, error);
    const hx_source *source = model ? hx_sources_get(recorder->sources, model, error) : NULL;
    *probe = (hx_probe){.symbol = variable->symbol};
    return source && (variable->implied ||
                      hx_probe_find(variable->element, source->sbml, source->model, probe, error))
               ? source
               : NULL;
}

/* In a task on several models, a variable that names one of them keeps its last value in the runs of the
 * others. */
static bool observe(recording *rows, hx_recorder *recorder, int index, const hx_source *running,
                    hx_error *error)
{
    hx_probe probe;
    const hx_source *source =
        locate(recorder, &recorder->sources->sedml->variables[index], running, &probe, error);
    if (!source)
        return false;
    observation seen = {.series = &recorder->variables[index], .probe = probe};
    if (probe.symbol == HX_SLOT_TIME)
        seen.series->unit = source->model->time_unit;
    seen.series->task = recorder->task;
    if (source != running) {
        if (!hx_model_state_value(hx_model_state_of(&recorder->states, source), probe, &seen.held, error))
            return false;
        probe = seen.probe = (hx_probe){.symbol = HX_NONE};
    }
    *HX_APPEND(rows->observations, rows->observation_count) = seen;
    ask_for(rows, probe.symbol);
    ask_for(rows, hx_probe_compartment(source->model, probe));
    return true;
}

static bool choose_observations(recording *rows, hx_recorder *recorder, const hx_source *source, double runs,
                                hx_error *error)
{
    const hx_sedml *sedml = recorder->sources->sedml;
    for (int n = 0; n < sedml->variable_count; n++) {
        const hx_sed_variable *variable = &sedml->variables[n];
        hx_error fault;
        if (variable->task == recorder->task && !variable->owner->fault &&
            !observe(rows, recorder, n, source, &fault))
            hx_fault_keep(&variable->owner->fault, &fault);
    }
    recorder->values += runs * rows->time_count * rows->observation_count;
    return recorder->values <= HX_SED_MOST_VALUES ||
           hx_xml_fail(error, HX_REFUSED, recorder->task->element,
                       "the values to record exceed the limit of %d; ask for fewer with --steps",
                       HX_SED_MOST_VALUES);
}

static void take_row(void *sink, const double *values)
{
    recording *rows = sink;
    rows->values[HX_SLOT_TIME] = rows->times[rows->next_row];
    rows->next_row = (rows->next_row + 1) % rows->time_count;
    for (int n = 0; n < rows->symbol_count; n++)
        rows->values[rows->symbols[n]] = values[n];
    for (int n = 0; n < rows->observation_count; n++) {
        const observation *seen = &rows->observations[n];
        hx_series_add(seen->series, seen->probe.symbol == HX_NONE
                                        ? seen->held
                                        : hx_probe_value(rows->model, seen->probe, rows->values));
        if (rows->next_row == 0)
            hx_series_end_run(seen->series);
    }
}

static bool simulate(recording *rows, const hx_recorder *recorder, hx_experiment_run *run,
                     hx_model_state *state, hx_error *error)
{
    const hx_simulator *simulator = recorder->simulator;
    hx_model *model = hx_model_copy(state->model);
    run->model = model;
    if (recorder->task != run->task && !simulator->dry_run)
        run->final_values = hx_allocate((size_t)model->symbol_count, sizeof *run->final_values);
    bool fine = (!state->goes_on || hx_model_can_continue(model, error)) &&
                hx_model_start_at(model, rows->start, error) &&
                simulator->simulate(simulator->context, run, error);
    state->goes_on = true;
    state->time = rows->times[rows->time_count - 1];
    if (fine && run->final_values) {
        run->final_values[HX_SLOT_TIME] = state->time;
        hx_model_continue_from(state->model, run->final_values);
    }
    if (!fine && recorder->task != run->task)
        hx_error_prefix(error, "task '%.100s' in '%.100s'", run->task->id, recorder->task->id);
    else if (!fine)
        hx_error_prefix(error, "task '%.100s'", run->task->id);
    free(run->final_values);
    hx_model_free(model);
    return fine;
}

/* FNV-1a. */
static uint64_t hash(uint64_t start, const char *text)
{
    do
        start = (start ^ (unsigned char)*text) * 0x100000001b3;
    while (*text++);
    return start;
}

/* Each task has random numbers of its own, whichever others run. Unless it has its own seed too, they also
 * differ from those of a task with the same id in another document. */
static uint64_t first_replicate(const hx_recorder *recorder, const hx_sed_simulation *simulation)
{
    uint64_t document =
        hash(0xcbf29ce484222325, simulation->has_seed ? "" : recorder->sources->document->location);
    return hash(document, recorder->task->id) + recorder->runs;
}

bool hx_recorder_run(hx_recorder *recorder, const hx_sed_task *task, hx_model_state *state, int repeats,
                     double runs, hx_error *error)
{
    recording rows = {.model = state->model,
                      .values = hx_allocate((size_t)state->model->symbol_count, sizeof(double))};
    bool fine = choose_times(&rows, &task->simulation, recorder->overrides, state->time, error) &&
                choose_observations(&rows, recorder, state->source, runs, error);
    hx_experiment_run run = {.task = task,
                             .solver = hx_algorithm_choose(recorder->overrides, &task->simulation).solver,
                             .times = rows.elapsed,
                             .time_count = rows.time_count,
                             .symbols = rows.symbols,
                             .symbol_count = rows.symbol_count,
                             .repeats = repeats,
                             .runs = runs,
                             .first = first_replicate(recorder, &task->simulation),
                             .row = take_row,
                             .sink = &rows};
    fine = fine && simulate(&rows, recorder, &run, state, error);
    recorder->runs += (uint64_t)repeats;
    free(rows.times);
    free(rows.observations);
    free(rows.symbols);
    free(rows.values);
    return fine;
}
