/* The model is integrated over ever longer times, until Newton's method finds a steady state right beside it.
 * Integration alone could not tell a slow process from none, and Newton's method alone might find any of
 * several states. */
#include "wellmixed/steady.h"

#include "base/memory.h"
#include "wellmixed/newton.h"
#include "wellmixed/ode.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_DECADE = -3, LAST_DECADE = 20, STEPS_A_SAMPLE = 20, MOST_SAMPLES = 10000 };

/* The run has arrived once each variable is within this share of its peak from a steady state. */
#define ARRIVED 1e-8

typedef struct {
    hx_rules rules;
    hx_equations equations;
    hx_newton *newton;
    size_t count;
    int samples;
    double *initial, *latest, *means, *peaks, *scales, *state; /* by variable, in one block */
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
    double **vectors[] = {&self->initial, &self->latest, &self->means,
                          &self->peaks,   &self->scales, &self->state};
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
    memcpy(self->state, start, self->count * sizeof *start);
    return hx_newton_solve(self->newton, self->state, self->scales, reach);
}

/* Whether the run arrives at a steady state. An integration that fails just does not. */
static bool follow(search *self, hx_ode *ode)
{
    hx_error ignored;
    sample(self, self->rules.values);
    for (int decade = FIRST_DECADE; decade <= LAST_DECADE; decade++) {
        double until = pow(10, decade);
        while (hx_ode_time(ode) < until) {
            if (self->samples == MOST_SAMPLES || !hx_ode_advance(ode, until, STEPS_A_SAMPLE, &ignored))
                return false;
            sample(self, hx_ode_values(ode));
        }
        if (solve_from(self, self->latest, self->peaks, ARRIVED))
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
    /* An oscillation circles its steady state, and a value that runs away has left it near the start. */
    if (!solve_from(self, self->means, self->peaks, 1) &&
        !solve_from(self, self->initial, self->initial, 1e6))
        return hx_fail(error, HX_FAILED,
                       "no steady state was found: the model does not settle, and Newton's method does not "
                       "converge; look for a species that is made but never removed");
    hx_notes_warn(notes, "the model was not seen to settle at the steady state that is given, which may be "
                         "unstable or one of several");
    return true;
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
