/* The model is integrated over ever longer times, until Newton's method finds a steady state right beside it.
 * Integration alone could not tell a slow process from none, and Newton's method alone might find any of
 * several states. */
#include "wellmixed/steady.h"

#include "base/memory.h"
#include "wellmixed/newton.h"
#include "wellmixed/ode.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_DECADE = -3, LAST_DECADE = 20, STEPS_A_SAMPLE = 20, MOST_SAMPLES = 10000 };

/* The run has arrived once each variable is within the first share of its peak from a steady state, and has
 * moved by less than the second since a tenth of the time. A product of something that fades like 1/t is
 * always near a steady state, yet grows without end. */
#define ARRIVED 1e-8
#define STILL 1e-6
/* A run that moves by less than this may be approaching a steady state too slowly to arrive. */
#define CREEPING 1e-2

typedef struct {
    hx_rules rules;
    hx_equations equations;
    hx_newton *newton;
    size_t count;
    int samples;
    double last_movement, least_movement; /* over a decade of time; the least ended at `stillest` */
    double *initial, *latest, *earlier, *stillest, *means, *peaks, *scales,
        *state; /* by variable, in one block */
} search;

static bool reads_time(const hx_equations *equations)
{
    bool *read = hx_rules_flags(equations->rules);
    hx_formulas_flag_reads(&equations->laws, read);
    bool found = read[HX_SLOT_TIME];
    free(read);
    return found;
}

/* The caller ends the search, also on failure. */
static bool start_search(search *self, const hx_model *model, const double *initial_values, hx_error *error)
{
    if (!hx_rules_init(&self->rules, model, initial_values, error))
        return false;
    hx_equations_init(&self->equations, &self->rules, true);
    if (model->event_count || reads_time(&self->equations))
        return hx_fail(error, HX_REFUSED,
                       "a steady state is not defined for a model %s; ask for a long time course instead",
                       model->event_count ? "with events" : "whose rates read the time");
    size_t count = self->count = (size_t)self->equations.variable_count;
    if (count && !(self->newton = hx_newton_create(&self->equations)))
        return hx_fail(error, HX_REFUSED,
                       "the model exceeds the limit of %d variables for a steady state; ask for a long time "
                       "course instead",
                       HX_NEWTON_MOST_VARIABLES);
    double **vectors[] = {&self->initial, &self->latest, &self->earlier, &self->stillest,
                          &self->means,   &self->peaks,  &self->scales,  &self->state};
    double *block = hx_allocate(HX_LENGTH(vectors) * count + 1, sizeof *block);
    for (size_t n = 0; n < HX_LENGTH(vectors); n++)
        *vectors[n] = block + n * count;
    hx_equations_gather(&self->equations, self->initial);
    return true;
}

static void end_search(search *self)
{
    free(self->initial);
    hx_newton_free(self->newton);
    hx_equations_free(&self->equations);
    hx_rules_free(&self->rules);
}

static void sample(search *self, const double *values)
{
    self->samples++;
    for (size_t n = 0; n < self->count; n++) {
        self->latest[n] = values[self->equations.variables[n]];
        self->means[n] += (self->latest[n] - self->means[n]) / self->samples;
        self->peaks[n] = fmax(self->peaks[n], fabs(self->latest[n]));
    }
}

/* A variable's scale is its peak, or the least of the others' if it has been 0 throughout. */
static bool solve_from(search *self, const double *start, const double *peaks, double reach)
{
    double least = INFINITY;
    for (size_t n = 0; n < self->count; n++)
        least = peaks[n] != 0 ? fmin(least, fabs(peaks[n])) : least;
    for (size_t n = 0; n < self->count; n++)
        self->scales[n] = peaks[n] != 0 ? fabs(peaks[n]) : isfinite(least) ? least : 1;
    /* A value that decays strays below 0 by its tolerance, where a root of it is NaN. */
    for (size_t n = 0; n < self->count; n++)
        self->state[n] = start[n] < 0 && -start[n] < ARRIVED * self->scales[n] / 100 ? 0 : start[n];
    return hx_newton_solve(self->newton, self->state, self->scales, reach);
}

/* The most that a variable has moved since `earlier`, against its peak. */
static double measure_movement(search *self, int decade)
{
    double movement = 0;
    for (size_t n = 0; n < self->count; n++)
        movement = fmax(movement, fabs(self->latest[n] - self->earlier[n]) / (self->peaks[n] + DBL_MIN));
    /* A run that has barely begun is still, too. */
    bool slowing = decade > FIRST_DECADE && movement < self->last_movement;
    if (slowing && movement < self->least_movement) {
        self->least_movement = movement;
        memcpy(self->stillest, self->latest, self->count * sizeof *self->latest);
    }
    return self->last_movement = movement;
}

/* Whether the run arrives at a steady state. An integration that fails just does not. */
static bool follow(search *self, hx_ode *ode)
{
    hx_error ignored;
    self->least_movement = INFINITY;
    sample(self, self->rules.values);
    for (int decade = FIRST_DECADE; decade <= LAST_DECADE; decade++) {
        double until = pow(10, decade);
        memcpy(self->earlier, self->latest, self->count * sizeof *self->latest);
        while (hx_ode_time(ode) < until) {
            if (self->samples == MOST_SAMPLES || !hx_ode_advance(ode, until, STEPS_A_SAMPLE, &ignored))
                return false;
            sample(self, hx_ode_values(ode));
        }
        if (measure_movement(self, decade) <= STILL && solve_from(self, self->latest, self->peaks, ARRIVED))
            return true;
    }
    return false;
}

static bool find(search *self, const double *initial_values, hx_notes *notes, hx_error *error)
{
    hx_ode *ode =
        hx_ode_create(&(hx_ode_setup){.model = self->rules.model, .initial_values = initial_values}, error);
    if (!ode)
        return false;
    bool arrived = follow(self, ode);
    hx_ode_free(ode);
    if (arrived)
        return true;
    /* A run may creep towards its steady state, circle it, or have left it behind near the start. */
    bool crept =
        self->least_movement < CREEPING && solve_from(self, self->stillest, self->peaks, 10 * CREEPING);
    if (!crept && !solve_from(self, self->means, self->peaks, 1) &&
        !solve_from(self, self->initial, self->initial, 1e6))
        return hx_fail(error, HX_FAILED,
                       "no steady state was found: the model does not settle, and Newton's method does not "
                       "converge; look for a species that is made but never removed");
    hx_notes_warn(notes, "the model was not seen to settle at the steady state that is given, which may be "
                         "unstable or one of several");
    return true;
}

/* No rate reads such a rule, but its own value never comes to rest. */
static void blank_timed_rules(hx_rules *rules, hx_notes *notes)
{
    bool *timed = hx_rules_flags(rules);
    timed[HX_SLOT_TIME] = true;
    hx_formulas formulas = hx_formulas_after(&rules->formulas, timed);
    for (int n = 0; n < formulas.count; n++)
        rules->values[formulas.items[n].slot] = NAN;
    if (formulas.count)
        hx_notes_warn(notes, "'%.100s' reads the time, so it and any like it are NaN in the steady state",
                      rules->model->symbols[formulas.items[0].slot].id);
    free(formulas.items);
    free(timed);
}

bool hx_steady_state(const hx_model *model, const double *initial_values, double *values, hx_notes *notes,
                     hx_error *error)
{
    search self = {0};
    bool fine = start_search(&self, model, initial_values, error) &&
                (!self.count || find(&self, initial_values, notes, error));
    if (fine) {
        hx_equations_place(&self.equations, 0, self.state);
        hx_rules_apply(&self.rules);
        blank_timed_rules(&self.rules, notes);
        memcpy(values, self.rules.values, (size_t)model->symbol_count * sizeof *values);
    }
    end_search(&self);
    return fine;
}

bool hx_steady_state_check(const hx_model *model, const double *initial_values, hx_error *error)
{
    search self = {0};
    bool fine = start_search(&self, model, initial_values, error);
    end_search(&self);
    return fine;
}
