#include "run/sedml/tasks.h"

#include "base/memory.h"
#include "experiment/algorithms.h"
#include "run/execution/execute.h"
#include "run/execution/result.h"
#include "run/layout.h"
#include "run/observers/summary.h"
#include "run/prepare.h"
#include "wellmixed/steady.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Without a limit, a scan could give a slightly different warning for each of its values. */
enum { MOST_LATE_WARNINGS = 20 };

typedef struct {
    const hx_experiment_run *run;
    hx_request request;
    hx_notes notes;
    hx_job *job;
} task_job;

static bool prepare(const hx_experiment_runner *runner, task_job *self, hx_error *error)
{
    const hx_experiment_run *run = self->run;
    const hx_sed_simulation *simulation = &run->task->simulation;
    hx_request *request = &self->request;
    *request = *runner->request;
    request->change_count = 0; /* the models have them already */
    request->settings.solver = run->solver;
    if (run->solver == HX_SOLVER_PDE)
        memcpy(request->settings.cells, simulation->cells, sizeof simulation->cells);
    request->tolerances = hx_algorithm_tolerances(simulation);
    request->each = run->repeats > 1;
    request->replicates = request->each ? run->repeats : 0;
    bool own_seed = simulation->has_seed && !request->seed_given;
    if (own_seed) {
        request->seed = simulation->seed;
        request->seed_given = true;
    }
    static const int none = 0; /* NULL would stand for all species */
    hx_job_setup setup = {.model = run->model,
                          .times = run->times,
                          .time_count = run->time_count,
                          .symbols = run->symbols ? run->symbols : &none,
                          .symbol_count = run->symbol_count,
                          .first_replicate = run->first,
                          .notes = &self->notes,
                          .keep_final_values = run->final_values != NULL};
    self->job = hx_job_prepare(runner->host, request, &setup, error);
    return self->job != NULL;
}

static void release(task_job *self)
{
    hx_job_free(self->job);
    hx_notes_free(&self->notes);
}

static void pass_on(hx_host *host, const task_job *self, const hx_note *note)
{
    (note->warning ? hx_notes_warn : hx_notes_add)(&host->notes, "task '%.100s': %s", self->run->task->id,
                                                   note->text);
}

static void describe(hx_experiment_runner *runner, const task_job *self)
{
    hx_json_open_object(runner->json, NULL);
    hx_json_text(runner->json, "id", self->run->task->id);
    hx_json_number(runner->json, "repeats", self->run->runs);
    hx_json_count(runner->json, "seed", self->request.seed);
    hx_job_describe_json(self->job, runner->json);
    hx_json_close_object(runner->json);

    runner->planned(runner->planned_context, self->run, self->job);
}

bool hx_experiment_dry_run(void *context, const hx_experiment_run *run, hx_error *error)
{
    hx_experiment_runner *runner = context;
    hx_host *host = runner->host;
    task_job self = {.run = run};
    bool runs = !runner->request->plan_only;
    bool fine = prepare(runner, &self, error) && (!runs || hx_job_fits(self.job, error));
    if (fine && run->task->simulation.steady)
        fine = hx_steady_state_check(self.job->first.plan->network->model,
                                     self.job->first.plan->initial_values, error);
    if (fine)
        describe(runner, &self);
    for (int n = 0; n < self.notes.count; n++)
        pass_on(host, &self, &self.notes.items[n]);
    if (fine && runs && !self.request.seed_given && !hx_solver_is_deterministic(run->solver))
        hx_notes_add(&host->notes, "--seed %" PRIu64 " repeats this run", self.request.seed);
    release(&self);
    return fine;
}

static bool take_row(void *context, const double *values, hx_error *error)
{
    (void)error;
    const task_job *self = context;
    self->run->row(self->run->sink, values + self->job->column_count - self->run->symbol_count);
    return true;
}

static bool run_course(task_job *self, hx_error *error)
{
    const hx_experiment_run *run = self->run;
    if (!hx_job_run(self->job, &(hx_observer){.context = self, .row = take_row}, 1, error))
        return false;
    if (run->final_values)
        memcpy(run->final_values, self->job->final_values, (size_t)run->model->symbol_count * sizeof(double));
    return true;
}

/* Every rank finds it for itself. */
static bool find_steady_state(task_job *self, hx_error *error)
{
    const hx_experiment_run *run = self->run;
    const hx_plan *plan = self->job->first.plan;
    double *values = hx_allocate((size_t)plan->network->model->symbol_count, sizeof *values);
    double *row = hx_allocate((size_t)run->symbol_count, sizeof *row), started = hx_clock();
    bool fine = hx_world_agree(
        self->job->host->world,
        hx_steady_state(plan->network->model, plan->initial_values, values, &self->notes, error), error);
    self->job->seconds = hx_clock() - started;
    for (int n = 0; n < run->symbol_count; n++)
        row[n] = values[run->symbols[n]];
    if (fine)
        run->row(run->sink, row);
    if (run->final_values)
        memcpy(run->final_values, values, (size_t)run->model->symbol_count * sizeof *values);
    free(values);
    free(row);
    return fine;
}

bool hx_experiment_simulate(void *context, const hx_experiment_run *run, hx_error *error)
{
    hx_experiment_runner *runner = context;
    hx_host *host = runner->host;
    task_job self = {.run = run};
    bool fine = prepare(runner, &self, error) &&
                (run->task->simulation.steady ? find_steady_state : run_course)(&self, error);
    if (fine) {
        runner->runs += (uint64_t)run->repeats;
        runner->seconds += self.job->seconds;
        runner->peak_bytes = self.job->peak_bytes ? self.job->peak_bytes : runner->peak_bytes;
        runner->peak_rank_bytes =
            self.job->peak_rank_bytes ? self.job->peak_rank_bytes : runner->peak_rank_bytes;
        runner->threads = self.job->threads;
        hx_performance_add(&runner->performance, &self.job->performance);
    }
    int before = host->notes.count;
    for (int n = 0; n < self.notes.count && runner->late_warnings < MOST_LATE_WARNINGS; n++)
        if (self.notes.items[n].warning)
            pass_on(host, &self, &self.notes.items[n]);
    runner->late_warnings += host->notes.count - before;
    if (runner->late_warnings >= MOST_LATE_WARNINGS)
        hx_notes_warn(&host->notes, "further warnings from the runs are not shown");
    release(&self);
    return fine;
}
