#include "wellmixed/newton.h"

#include "base/memory.h"
#include "wellmixed/moieties.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ITERATIONS = 100, MOST_HALVINGS = 30 };

/* A residual counts as 0 below this share of the terms that it is made of. */
#define NEGLIGIBLE 1e-12
/* A step below this share of each scale ends the search. */
#define LAST_STEP 1e-9
/* A pivot below this, in rows whose greatest entry was 1, is rounding noise. */
#define LEAST_PIVOT 1e-14

/* Equation n is variable n's derivative, or else the drift of the total that it follows from. */
struct hx_newton {
    const hx_equations *equations;
    hx_jacobian jacobian;
    size_t count;
    double *totals, *start; /* as hx_moieties_find() gives them, and the state that fixes their values */
    const double *scales;
    double *matrix; /* the equations' slopes, by rows, for variables in units of their scales */
    double *norms;  /* what each row was divided by */
    double *residuals, *step, *trial;
};

hx_newton *hx_newton_create(const hx_equations *equations)
{
    size_t count = (size_t)equations->variable_count;
    hx_newton *self = hx_allocate(1, sizeof *self);
    if (count > HX_NEWTON_MOST_VARIABLES || !hx_jacobian_init(&self->jacobian, equations)) {
        hx_newton_free(self);
        return NULL;
    }
    self->equations = equations;
    self->count = count;
    self->totals = hx_moieties_find(equations);
    self->matrix = hx_allocate(count * count, sizeof(double));
    double **vectors[] = {&self->start, &self->norms, &self->residuals, &self->step, &self->trial};
    for (size_t n = 0; n < HX_LENGTH(vectors); n++)
        *vectors[n] = hx_allocate(count, sizeof(double));
    hx_equations_gather(equations, self->start);
    return self;
}

void hx_newton_free(hx_newton *newton)
{
    if (!newton)
        return;
    hx_jacobian_free(&newton->jacobian);
    double *vectors[] = {newton->totals,    newton->matrix, newton->start, newton->norms,
                         newton->residuals, newton->step,   newton->trial};
    for (size_t n = 0; n < HX_LENGTH(vectors); n++)
        free(vectors[n]);
    free(newton);
}

static const double *total_of(const hx_newton *self, size_t row)
{
    const double *weights = self->totals + row * self->count;
    return weights[row] != 0 ? weights : NULL;
}

static bool derive(hx_newton *self, const double *state)
{
    hx_equations_place(self->equations, 0, state);
    return hx_equations_derive(self->equations, self->residuals);
}

/* Replaces the derivatives that follow from others. */
static void add_totals(hx_newton *self, const double *state)
{
    for (size_t row = 0; row < self->count; row++) {
        const double *weights = total_of(self, row);
        if (weights)
            self->residuals[row] = 0;
        for (size_t n = 0; weights && n < self->count; n++)
            self->residuals[row] += weights[n] * (state[n] - self->start[n]);
    }
}

/* Leaves the derivatives in `residuals`, and their slopes in `matrix`. */
static bool linearise(hx_newton *self, const double *state)
{
    const hx_jacobian *jacobian = &self->jacobian;
    if (!derive(self, state))
        return false;
    for (size_t n = 0; n < self->count; n++)
        self->trial[n] = 1e-7 * fmax(fabs(state[n]), 1e-6 * self->scales[n]);
    hx_jacobian_update(&self->jacobian, self->trial);
    memset(self->matrix, 0, self->count * self->count * sizeof *self->matrix);
    for (size_t n = 0; n < self->count; n++)
        for (int entry = jacobian->starts[n]; entry < jacobian->starts[n + 1]; entry++)
            self->matrix[(size_t)jacobian->rows[entry] * self->count + n] =
                jacobian->entries[entry] * self->scales[n];
    return true;
}

/* Whether each derivative is no more than rounding the variables would leave. This holds the same in any
 * units, and for slow processes beside fast ones. */
static bool is_steady(hx_newton *self, const double *state)
{
    if (!linearise(self, state))
        return false;
    for (size_t row = 0; row < self->count; row++) {
        double terms = 0;
        for (size_t n = 0; n < self->count; n++)
            terms += fabs(self->matrix[row * self->count + n] * state[n] / self->scales[n]);
        if (!(fabs(self->residuals[row]) <= NEGLIGIBLE * terms))
            return false;
    }
    return true;
}

/* Makes the equations for a step from `state`, each divided by its greatest slope. */
static bool set_up(hx_newton *self, const double *state)
{
    if (!linearise(self, state))
        return false;
    add_totals(self, state);
    for (size_t row = 0; row < self->count; row++) {
        double *entries = self->matrix + row * self->count, norm = 0;
        const double *weights = total_of(self, row);
        for (size_t n = 0; n < self->count; n++) {
            entries[n] = weights ? weights[n] * self->scales[n] : entries[n];
            norm = fmax(norm, fabs(entries[n]));
        }
        self->norms[row] = norm > 0 ? norm : 1;
        for (size_t n = 0; n < self->count; n++)
            entries[n] /= self->norms[row];
        self->residuals[row] /= self->norms[row];
    }
    return true;
}

/* Gauss-Jordan elimination, with each row's greatest entry as its pivot. A row that has none left is passed
 * over, so the step exists also where steady states are not isolated, as when a rate constant is 0. */
static void eliminate(hx_newton *self)
{
    size_t count = self->count, *pivots = hx_allocate(count, sizeof *pivots);
    for (size_t row = 0; row < count; row++) {
        const double *entries = self->matrix + row * count;
        size_t pivot = 0;
        for (size_t n = 1; n < count; n++)
            pivot = fabs(entries[n]) > fabs(entries[pivot]) ? n : pivot;
        pivots[row] = fabs(entries[pivot]) > LEAST_PIVOT ? pivot : count;
        for (size_t other = 0; pivots[row] < count && other < count; other++) {
            double *changed = self->matrix + other * count, factor = changed[pivot] / entries[pivot];
            if (other == row || factor == 0)
                continue;
            for (size_t n = 0; n < count; n++)
                changed[n] -= factor * entries[n];
            changed[pivot] = 0;
            self->residuals[other] -= factor * self->residuals[row];
        }
    }
    memset(self->step, 0, count * sizeof *self->step);
    for (size_t row = 0; row < count; row++)
        if (pivots[row] < count)
            self->step[pivots[row]] = -self->residuals[row] / self->matrix[row * count + pivots[row]];
    free(pivots);
}

static double squares(const double *vector, size_t count)
{
    double sum = 0;
    for (size_t n = 0; n < count; n++)
        sum += vector[n] * vector[n];
    return sum;
}

/* Puts a share of the step in `trial`, and gives the squared residual there. No variable that reactions
 * change may turn negative. */
static double try_share(hx_newton *self, const double *state, double share)
{
    for (size_t n = 0; n < self->count; n++) {
        self->trial[n] = state[n] + share * self->step[n] * self->scales[n];
        if (n < (size_t)self->equations->rate_rule_count || self->trial[n] >= 0 || self->start[n] < 0)
            continue;
        if (self->trial[n] < -1e-6 * self->scales[n] && state[n] >= 0)
            return INFINITY;
        self->trial[n] = self->trial[n] < -1e-6 * self->scales[n] ? self->trial[n] : 0;
    }
    if (!derive(self, self->trial))
        return INFINITY;
    add_totals(self, self->trial);
    for (size_t n = 0; n < self->count; n++)
        self->residuals[n] /= self->norms[n];
    return squares(self->residuals, self->count);
}

/* Takes the longest of the step's halves that lowers the residual. */
static bool take_step(hx_newton *self, double *state, double before, bool is_short)
{
    for (int n = 0; n < MOST_HALVINGS; n++)
        if (try_share(self, state, ldexp(1, -n)) < (is_short ? INFINITY : before)) {
            memcpy(state, self->trial, self->count * sizeof *state);
            return true;
        }
    return false;
}

/* A species that dies out is only steady at 0 itself. So the variables below `share` of their scales are
 * taken for 0, and stay so if that is steady. */
static bool is_steady_without(hx_newton *self, double *state, double share)
{
    double *rounded = self->step;
    for (size_t n = 0; n < self->count; n++)
        rounded[n] = fabs(state[n]) < share * self->scales[n] ? 0 : state[n];
    if (!is_steady(self, rounded))
        return false;
    memcpy(state, rounded, self->count * sizeof *state);
    return true;
}

static bool is_steady_or_spent(hx_newton *self, double *state)
{
    return is_steady(self, state) || is_steady_without(self, state, NEGLIGIBLE) ||
           is_steady_without(self, state, 10 * LAST_STEP);
}

bool hx_newton_solve(hx_newton *newton, double *state, const double *scales, double reach)
{
    newton->scales = scales;
    double *origin = hx_copy(state, newton->count, sizeof *state);
    bool found = false, going = true;
    for (int iteration = 0; going && !found && iteration < MOST_ITERATIONS && set_up(newton, state);
         iteration++) {
        double before = squares(newton->residuals, newton->count);
        eliminate(newton);
        bool is_short = squares(newton->step, newton->count) <= LAST_STEP * LAST_STEP;
        going = take_step(newton, state, before, is_short);
        for (size_t n = 0; n < newton->count; n++)
            going &= fabs(state[n] - origin[n]) <= reach * scales[n];
        found = going && is_short && is_steady_or_spent(newton, state);
    }
    free(origin);
    return found;
}
