#include "cli/pictures.h"

#include "base/memory.h"
#include "output/file.h"
#include "output/report.h"
#include "output/snapshots.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* The chart is thinned to its pixels as it is drawn; the report carries its numbers with it. */
enum { PLOT_SERIES = 240, PLOT_VALUES = 4000000, REPORT_SERIES = 120, REPORT_VALUES = 80000 };

typedef struct {
    const hx_job *job;
    hx_course plot, report;
    hx_film film;
    hx_snapshots snapshots;
} pictures;

static bool has_film(const hx_job *job)
{
    return job->options->report && job->settings.solver == HX_SOLVER_LATTICE;
}

static hx_course start_course(const hx_job *job, int most_series, double most_values)
{
    return hx_course_start(&(hx_course_shape){job->columns, job->column_count, job->time_count,
                                              job->variant_count, job->replicates, most_series, most_values});
}

static const char *title(const hx_job *job)
{
    const hx_model *model = job->model;
    return model->name && *model->name ? model->name : model->id ? model->id : job->options->input;
}

static const char *method(const hx_job *job)
{
    static const char *const methods[] = {[HX_SOLVER_LATTICE] = "Particles on a lattice",
                                          [HX_SOLVER_SSA] = "Gillespie's method, well mixed",
                                          [HX_SOLVER_ODE] = "Differential equations, well mixed"};
    return methods[job->settings.solver];
}

static bool has_log_time(const hx_job *job)
{
    return job->options->log_from.value > 0;
}

/* ---- The report ---- */

static void add_shell_word(hx_buffer *command, const char *word)
{
    static const char plain[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+=.,:/@%";
    if (*word && !word[strspn(word, plain)]) {
        hx_buffer_print(command, " %s", word);
        return;
    }
    hx_buffer_print(command, " '");
    for (; *word; word++)
        hx_buffer_print(command, *word == '\'' ? "%c\\''" : "%c", *word);
    hx_buffer_print(command, "'");
}

static hx_buffer command_line(const hx_options *options)
{
    hx_buffer command = {0};
    hx_buffer_print(&command, "hexcyte");
    bool has_seed = false;
    for (int n = 0; n < options->word_count; n++) {
        add_shell_word(&command, options->words[n]);
        has_seed |= strncmp(options->words[n], "--seed", strlen("--seed")) == 0;
    }
    if (!has_seed)
        hx_buffer_print(&command, " --seed %" PRIu64, options->seed);
    return command;
}

/* The same model, times and columns, by differential equations. */
typedef struct {
    hx_options options;
    hx_notes notes;
    hx_job *job;
    hx_course course;
} overlay;

static bool take_overlay_row(void *context, const double *values, hx_error *error)
{
    (void)error;
    hx_course_add(context, values);
    return true;
}

static bool run_overlay(const hx_job *job, overlay *ode, hx_error *error)
{
    const hx_options *given = job->options;
    if (given->scan_id && given->units == HX_UNITS_COUNT)
        return hx_fail(error, HX_REFUSED, "each value of a scan has its own number of molecules a unit");
    ode->options = (hx_options){.command = HX_RUN,
                                .input = given->input,
                                .settings = given->settings,
                                .units = given->units,
                                .scan_id = given->scan_id,
                                .scan = given->scan,
                                .threads = given->threads,
                                .quiet = true};
    ode->options.settings.solver = HX_SOLVER_ODE;
    ode->options.settings.tracked = (hx_id_list){0};
    hx_job_request request = {.model = job->model,
                              .options = &ode->options,
                              .times = job->times,
                              .time_count = job->time_count,
                              .symbols = job->symbols,
                              .symbol_count = job->symbol_count,
                              .notes = &ode->notes};
    ode->job = hx_job_prepare(job->call, &request, error);
    if (!ode->job)
        return false;
    ode->course = start_course(ode->job, REPORT_SERIES, REPORT_VALUES);
    return hx_job_run(ode->job, &(hx_observer){.context = &ode->course, .row = take_overlay_row}, 1, error);
}

static bool save_report(const pictures *self, const overlay *ode, bool complete, hx_error *error)
{
    const hx_job *job = self->job;
    hx_buffer command = command_line(job->options), page = {0};
    hx_report report = {.title = title(job),
                        .method = method(job),
                        .command = command.bytes,
                        .seed = job->options->seed,
                        .complete = complete,
                        .log_time = has_log_time(job),
                        .plan = job->first.plan,
                        .notes = job->notes,
                        .times = job->times,
                        .time_count = job->time_count,
                        .course = &self->report,
                        .reference = ode ? &ode->course : NULL,
                        .count_scale = 1,
                        .film = has_film(job) ? &self->film : NULL};
    if (ode && job->options->units == HX_UNITS_COUNT)
        report.count_scale =
            job->first.plan->molecules_per_amount / ode->job->first.plan->molecules_per_amount;
    hx_report_write(&report, &page);
    bool fine = hx_file_save(job->options->report, page.bytes, page.length, error);
    hx_buffer_free(&command);
    hx_buffer_free(&page);
    return fine;
}

/* A run that is stopping may have only seconds left, so its report goes without the ODE. */
static bool finish_report(const pictures *self, bool complete, hx_error *error)
{
    const hx_job *job = self->job;
    overlay ode = {0};
    hx_error cause;
    bool wanted = complete && job->settings.solver != HX_SOLVER_ODE && job->symbol_count > 0;
    bool solved = wanted && run_overlay(job, &ode, &cause);
    if (wanted && !solved)
        hx_notes_add(job->notes, "the report has no ODE curves: %s", cause.message);
    bool fine = !hx_call_is_first_rank(job->call) || save_report(self, solved ? &ode : NULL, complete, error);
    hx_course_free(&ode.course);
    hx_job_free(ode.job);
    hx_notes_free(&ode.notes);
    return fine;
}

static bool finish_plot(const pictures *self, hx_error *error)
{
    const hx_job *job = self->job;
    hx_buffer svg = {0};
    hx_course_draw(&self->plot, title(job), method(job), has_log_time(job), &svg);
    bool fine = hx_file_save(job->options->plot, svg.bytes, svg.length, error);
    hx_buffer_free(&svg);
    return fine;
}

/* ---- The observer ---- */

static bool start(void *context, const hx_job *job, hx_error *error)
{
    pictures *self = context;
    return !job->options->snapshots || hx_snapshots_start(&self->snapshots, error);
}

static bool take_row(void *context, const double *values, hx_error *error)
{
    (void)error;
    pictures *self = context;
    if (self->job->options->plot)
        hx_course_add(&self->plot, values);
    if (self->job->options->report)
        hx_course_add(&self->report, values);
    return true;
}

static bool take_lattice(void *context, hx_lattice *lattice, int index, hx_error *error)
{
    pictures *self = context;
    if (has_film(self->job))
        hx_film_shoot(&self->film, lattice, index);
    return !self->job->options->snapshots || hx_snapshots_take(&self->snapshots, lattice, index, error);
}

static void save(void *context, hx_buffer *state)
{
    hx_film_save(&((pictures *)context)->film, state);
}

static bool load(void *context, hx_cursor *state, hx_error *error)
{
    return hx_film_load(&((pictures *)context)->film, state, error);
}

static bool finish(void *context, bool complete, hx_error *error)
{
    pictures *self = context;
    const hx_job *job = self->job;
    return (!job->options->report || finish_report(self, complete, error)) &&
           (!job->options->plot || !hx_call_is_first_rank(job->call) || finish_plot(self, error));
}

static void release(void *context)
{
    pictures *self = context;
    hx_course_free(&self->plot);
    hx_course_free(&self->report);
    hx_film_free(&self->film);
    free(self);
}

static bool claim_paths(const hx_job *job, hx_error *error)
{
    const hx_options *options = job->options;
    hx_claims *claims = &job->call->claims;
    return (!options->plot || hx_claims_add(claims, options->plot, error)) &&
           (!options->report || hx_claims_add(claims, options->report, error)) &&
           (!options->snapshots || hx_claims_check_folder(options->snapshots, error));
}

bool hx_pictures_observer(const hx_job *job, hx_observer *observer, hx_error *error)
{
    const hx_options *options = job->options;
    hx_world *world = job->call->world;
    *observer = (hx_observer){0};
    if (!options->plot && !options->report && !options->snapshots)
        return true;
    if (options->snapshots && job->settings.solver != HX_SOLVER_LATTICE)
        return hx_fail(error, HX_USAGE, "--snapshots needs positions, which only --solver lattice has");
    if (!hx_world_agree(world, !hx_call_is_first_rank(job->call) || claim_paths(job, error), error))
        return false;
    if (options->snapshots && (job->variant_count > 1 || job->replicates > 1))
        hx_notes_add(job->notes, "the snapshots show the first of the runs");

    pictures *self = hx_allocate(1, sizeof *self);
    self->job = job;
    self->plot = start_course(job, PLOT_SERIES, PLOT_VALUES);
    self->report = start_course(job, REPORT_SERIES, REPORT_VALUES);
    self->snapshots = (hx_snapshots){
        .folder = options->snapshots, .plan = job->first.plan, .times = job->times, .world = world};
    if (has_film(job))
        self->film = hx_film_start(job->first.plan, world);
    *observer = (hx_observer){.context = self,
                              .start = start,
                              .row = take_row,
                              .lattice = options->snapshots || has_film(job) ? take_lattice : NULL,
                              .save = save,
                              .load = load,
                              .finish = finish,
                              .free = release};
    return true;
}
