#include "experiment/experiment.h"

#include "base/memory.h"
#include "experiment/kisao.h"
#include "experiment/repeats.h"
#include "sbml/xml.h"

#include <stdlib.h>

static bool check_solver(const hx_experiment *experiment, const hx_sed_simulation *simulation,
                         hx_notes *notes, hx_error *error)
{
    const char *term = simulation->algorithm ? simulation->algorithm : "no algorithm";
    hx_solver_kind solver = hx_experiment_solver(&experiment->overrides, simulation);
    if (!solver)
        return hx_xml_fail(
            error, HX_REFUSED, simulation->element,
            "it asks for %.60s, which none of the solvers can stand for; choose one with --solver", term);
    int asked = hx_kisao_number(simulation->algorithm), own = hx_kisao_of_solver(solver);
    if (asked != own)
        (hx_kisao_solver(asked) == solver ? hx_notes_add : hx_notes_warn)(
            notes, "simulation '%.100s' asks for %.60s; the solver %s (KISAO:%07d) is used instead",
            hx_xml_attribute(simulation->element, "id"), term, hx_kisao_solver_name(solver), own);
    return true;
}

static bool is_observed(const hx_sedml *sedml, const hx_sed_task *task)
{
    for (int n = 0; n < sedml->variable_count; n++)
        if (sedml->variables[n].task == task)
            return true;
    return false;
}

static bool check_tasks(hx_experiment *experiment, hx_notes *notes, hx_error *error)
{
    const hx_sedml *sedml = experiment->sedml;
    double runs = 0;
    for (int n = 0; n < sedml->task_count; n++) {
        const hx_sed_task *task = sedml->tasks[n];
        runs += is_observed(sedml, task) ? task->runs : 0;
        if (runs > HX_SED_MOST_RUNS)
            return hx_xml_fail(error, HX_REFUSED, task->element, "the runs exceed the limit of %d",
                               HX_SED_MOST_RUNS);
        if (!task->subtask_count && (!hx_sources_get(&experiment->sources, task->model, error) ||
                                     !check_solver(experiment, &task->simulation, notes, error)))
            return false;
    }
    return true;
}

hx_experiment *hx_experiment_open(hx_bundle *bundle, const hx_sedml_file *document,
                                  const hx_overrides *overrides, hx_notes *notes, hx_error *error)
{
    hx_sedml *sedml = hx_sedml_read(document->content.bytes, document->content.length, notes, error);
    if (!sedml)
        return NULL;
    hx_experiment *experiment = hx_allocate(1, sizeof *experiment);
    *experiment =
        (hx_experiment){.sedml = sedml,
                        .sources = {.bundle = bundle, .document = document, .sedml = sedml, .notes = notes},
                        .overrides = *overrides,
                        .results = hx_allocate((size_t)sedml->generator_count, sizeof(hx_series))};
    if (check_tasks(experiment, notes, error))
        return experiment;
    hx_experiment_free(experiment);
    return NULL;
}

static void generate(hx_experiment *experiment, hx_series *variables)
{
    const hx_sedml *sedml = experiment->sedml;
    for (int n = 0; n < sedml->variable_count; n++)
        hx_series_reduce(&variables[n], sedml->variables[n].reduction);
    for (int n = 0; n < sedml->generator_count; n++) {
        const hx_sed_generator *generator = sedml->generators[n];
        bool uneven = false;
        hx_series_free(&experiment->results[n]);
        experiment->results[n] =
            hx_calculation_series(&generator->formula, variables + generator->first_variable, &uneven);
        if (uneven)
            hx_notes_warn(
                experiment->sources.notes,
                "the variables of data generator '%.100s' differ in length; past the shorter it is NaN",
                generator->id);
    }
}

bool hx_experiment_perform(hx_experiment *experiment, const hx_simulator *simulator, hx_error *error)
{
    const hx_sedml *sedml = experiment->sedml;
    hx_recorder recorder = {.sources = &experiment->sources,
                            .overrides = &experiment->overrides,
                            .simulator = simulator,
                            .variables = hx_allocate((size_t)sedml->variable_count, sizeof(hx_series))};
    bool fine = true;
    for (int n = 0; fine && n < sedml->task_count; n++) {
        recorder.task = sedml->tasks[n];
        fine = !is_observed(sedml, recorder.task) || hx_repeats_perform(&recorder, error);
    }
    if (fine && !simulator->rehearses)
        generate(experiment, recorder.variables);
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
