#include "experiment/experiment.h"

#include "base/clock.h"
#include "base/memory.h"
#include "experiment/algorithms.h"
#include "experiment/repeats.h"
#include "experiment/species_reports.h"
#include "sbml/xml.h"

#include <stdlib.h>

/* Whether a generator that has no fault reads the task. */
static bool is_needed(const hx_experiment *experiment, const hx_sed_task *task)
{
    const hx_sedml *sedml = experiment->sedml;
    for (int n = 0; n < sedml->variable_count; n++)
        if (sedml->variables[n].task == task && !sedml->variables[n].owner->fault)
            return true;
    return false;
}

static bool check_plain_task(hx_experiment *experiment, const hx_sed_task *task, hx_error *error)
{
    const hx_source *source = hx_sources_get(&experiment->sources, task->model, error);
    return source && hx_algorithm_check(&experiment->overrides, &task->simulation, source->model,
                                        experiment->sources.notes, error);
}

static void check_tasks(hx_experiment *experiment)
{
    const hx_sedml *sedml = experiment->sedml;
    double runs = 0;
    for (int n = 0; n < sedml->task_count; n++) {
        hx_sed_task *task = sedml->tasks[n];
        double more = is_needed(experiment, task) ? task->runs : 0;
        hx_error error;
        bool fine = hx_fault_absent(task->fault, &error) &&
                    (runs + more <= HX_SED_MOST_RUNS ||
                     hx_xml_fail(&error, HX_REFUSED, task->element, "the runs exceed the limit of %d",
                                 HX_SED_MOST_RUNS)) &&
                    (task->subtask_count || check_plain_task(experiment, task, &error));
        runs += fine ? more : 0;
        if (!fine)
            hx_fault_keep(&task->fault, &error);
    }
}

hx_experiment *hx_experiment_open(hx_bundle *bundle, const hx_sedml_file *document,
                                  const hx_overrides *overrides, hx_notes *notes, hx_error *error)
{
    hx_sedml *sedml = hx_sedml_read(bundle, document, notes, error);
    if (!sedml)
        return NULL;
    hx_experiment *experiment = hx_allocate(1, sizeof *experiment);
    *experiment =
        (hx_experiment){.sedml = sedml,
                        .sources = {.bundle = bundle, .document = document, .sedml = sedml, .notes = notes},
                        .overrides = *overrides};
    bool fine = sedml->output_count || hx_species_reports_add(&experiment->sources, error);
    experiment->results = hx_allocate((size_t)sedml->generator_count, sizeof(hx_series));
    if (!fine) {
        hx_experiment_free(experiment);
        return NULL;
    }
    check_tasks(experiment);
    return experiment;
}

/* A generator has the fault of any task or generator that it reads. */
static void spread_faults(const hx_sedml *sedml)
{
    for (int n = 0; n < sedml->generator_count; n++) {
        hx_sed_generator *generator = sedml->generators[n];
        for (int input = 0; !generator->fault && input < generator->formula.variable_count; input++) {
            const hx_sed_variable *variable = &sedml->variables[generator->first_variable + input];
            const hx_error *cause = variable->task        ? variable->task->failure
                                    : variable->generator ? variable->generator->fault
                                                          : NULL;
            if (cause)
                hx_fault_keep(&generator->fault, cause);
        }
    }
}

static void generate(hx_experiment *experiment, const hx_sed_generator *generator, hx_series *variables)
{
    int first = generator->first_variable;
    for (int n = first; n < first + generator->formula.variable_count; n++) {
        const hx_sed_variable *variable = &experiment->sedml->variables[n];
        if (!variable->task)
            variables[n] = hx_series_copy(
                variable->generator ? &experiment->results[variable->generator->index] : &variable->data);
        hx_series_reduce(&variables[n], variable->reduction);
    }
    bool uneven = false;
    experiment->results[generator->index] =
        hx_calculation_series(&generator->formula, variables + first, &uneven);
    for (int n = first; n < first + generator->formula.variable_count; n++)
        hx_series_free(&variables[n]);
    if (uneven)
        hx_notes_warn(experiment->sources.notes,
                      "the variables of data generator '%.100s' differ in length; past the shorter it is NaN",
                      generator->id);
}

static void mark_performed(hx_sed_task *task)
{
    for (int n = 0; !task->performed && n < task->subtask_count; n++)
        mark_performed(task->subtasks[n].task);
    task->performed = true;
}

/* A fault of the command line is not the task's own, and ends the performance. */
static bool perform_task(hx_recorder *recorder, hx_sed_task *task, hx_error *error)
{
    double values = recorder->values, started = hx_clock();
    hx_error failure;
    recorder->task = task;
    bool fine = hx_repeats_perform(recorder, &failure);
    task->seconds = recorder->simulator->dry_run ? 0 : hx_clock() - started;
    if (fine && !recorder->simulator->dry_run)
        mark_performed(task);
    if (fine)
        return true;
    hx_fault_keep(&task->failure, &failure);
    const hx_sedml *sedml = recorder->sources->sedml;
    for (int n = 0; n < sedml->variable_count; n++)
        if (sedml->variables[n].task == task)
            hx_series_free(&recorder->variables[n]);
    recorder->values = values;
    spread_faults(sedml);
    return failure.status != HX_USAGE || hx_fault_absent(&failure, error);
}

bool hx_experiment_perform(hx_experiment *experiment, const hx_simulator *simulator, hx_error *error)
{
    const hx_sedml *sedml = experiment->sedml;
    hx_recorder recorder = {.sources = &experiment->sources,
                            .overrides = &experiment->overrides,
                            .simulator = simulator,
                            .variables = hx_allocate((size_t)sedml->variable_count, sizeof(hx_series))};
    bool fine = true;
    for (int n = 0; fine && n < sedml->task_count; n++)
        fine = !is_needed(experiment, sedml->tasks[n]) || perform_task(&recorder, sedml->tasks[n], error);
    spread_faults(sedml);
    hx_experiment_forget_results(experiment);
    for (int n = 0; fine && !simulator->dry_run && n < sedml->generator_count; n++)
        if (!sedml->generators[n]->fault)
            generate(experiment, sedml->generators[n], recorder.variables);
    for (int n = 0; n < sedml->variable_count; n++)
        hx_series_free(&recorder.variables[n]);
    free(recorder.variables);
    return fine;
}

void hx_experiment_forget_results(hx_experiment *experiment)
{
    for (int n = 0; n < experiment->sedml->generator_count; n++)
        hx_series_free(&experiment->results[n]);
}

void hx_experiment_free(hx_experiment *experiment)
{
    if (!experiment)
        return;
    hx_experiment_forget_results(experiment);
    free(experiment->results);
    hx_sources_free(&experiment->sources);
    hx_sedml_free(experiment->sedml);
    free(experiment);
}
