#include "wellmixed/rosenbrock.h"

#include "base/memory.h"

#include <float.h>
#include <klu.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Far below the noise of the firings. A variable's error is judged against no less than these shares of its
 * own peak and of the model's least scale. */
#define TOLERANCE 2e-4
#define PEAK_SHARE 1e-7
#define FLOOR_SHARE 1e-8
/* The error estimate overlooks a fast transient, but rows are read off the interpolant. So a transient is
 * resolved if it moves a variable by more than about this share of its level. */
#define MOST_BEND 0.2

enum { STAGES = 4, VECTORS = 9 + STAGES };

static const double nodes[STAGES] = {0, 0, 1, 1}, time_weights[STAGES] = {0.5, 1.5, 0, 0};
static const double state_weights[STAGES][STAGES] = {{0}, {0}, {2}, {2, 0, 1}};
static const double slope_weights[STAGES][STAGES] = {{0}, {4}, {1, -1}, {1, -1, -8.0 / 3}};

struct hx_sparse_factors {
    klu_common common;
    klu_symbolic *pattern;
    klu_numeric *numbers;
    double *entries;
};

bool hx_rosenbrock_init(hx_rosenbrock *method, const hx_equations *equations, hx_error *error)
{
    int count = equations->variable_count;
    *method = (hx_rosenbrock){.equations = equations,
                              .count = count,
                              .timed = hx_equations_vary_with_time(equations, &(hx_formulas){0}),
                              .factors = hx_allocate(1, sizeof *method->factors)};
    double **vectors[VECTORS] = {
        &method->state,     &method->forcing,   &method->resolutions, &method->change, &method->bend,
        &method->peaks,     &method->slopes,    &method->by_time,     &method->trial,  &method->stages[0],
        &method->stages[1], &method->stages[2], &method->stages[3]};
    double *memory = hx_allocate((size_t)count * VECTORS, sizeof *memory);
    for (size_t n = 0; n < VECTORS; n++)
        *vectors[n] = memory + n * (size_t)count;
    if (count == 0)
        return true;
    struct hx_sparse_factors *factors = method->factors;
    klu_defaults(&factors->common);
    /* Pivots on the diagonal leak no rounding into a species that nothing makes. */
    factors->common.tol = 1e-10;
    if (hx_jacobian_init(&method->jacobian, equations))
        factors->pattern =
            klu_analyze(count, method->jacobian.starts, method->jacobian.rows, &factors->common);
    factors->entries = hx_allocate((size_t)method->jacobian.entry_count, sizeof *factors->entries);
    return factors->pattern || hx_fail(error, HX_REFUSED,
                                       "the model's continuous species depend on one another too densely; "
                                       "give --molecules, or use --solver ode");
}

void hx_rosenbrock_free(hx_rosenbrock *method)
{
    struct hx_sparse_factors *factors = method->factors;
    if (!factors)
        return;
    klu_free_numeric(&factors->numbers, &factors->common);
    klu_free_symbolic(&factors->pattern, &factors->common);
    free(factors->entries);
    free(factors);
    hx_jacobian_free(&method->jacobian);
    free(method->state);
}

static double floor_of(const hx_rosenbrock *method, int variable)
{
    double least = FLOOR_SHARE * (method->least_scale > 0 ? method->least_scale : HX_SCALE_OF_LAST_RESORT);
    double own = PEAK_SHARE * method->peaks[variable];
    return own > least ? own : least;
}

/* A variable that decays to 0 strays a little below it, where a root of it is NaN. */
static bool derive(const hx_rosenbrock *method, double time, const double *state, double *slopes)
{
    const hx_equations *equations = method->equations;
    hx_equations_place(equations, time, state);
    if (!hx_equations_derive(equations, slopes)) {
        for (int n = 0; n < method->count; n++)
            if (state[n] < 0 && -state[n] < 10 * (floor_of(method, n) + method->resolutions[n]))
                equations->rules->values[equations->variables[n]] = 0;
        if (!hx_equations_derive(equations, slopes))
            return false;
    }
    for (int n = 0; n < method->count; n++)
        slopes[n] += method->forcing[n];
    return true;
}

static bool linearise(hx_rosenbrock *method, double time, double later)
{
    bool timed = method->timed && later > time && derive(method, later, method->state, method->by_time);
    if (!derive(method, time, method->state, method->slopes))
        return false;
    for (int n = 0; n < method->count; n++) {
        method->by_time[n] = timed ? (method->by_time[n] - method->slopes[n]) / (later - time) : 0;
        method->trial[n] = sqrt(DBL_EPSILON) * fabs(method->state[n]) + TOLERANCE * floor_of(method, n);
    }
    hx_jacobian_update(&method->jacobian, method->trial);
    return true;
}

/* Of 2 I / length - J. The pivots are chosen afresh, so that a resumed run rounds as an unbroken one. */
static bool factorise(hx_rosenbrock *method, double length)
{
    const hx_jacobian *jacobian = &method->jacobian;
    struct hx_sparse_factors *factors = method->factors;
    for (int n = 0; n < jacobian->entry_count; n++)
        factors->entries[n] = -jacobian->entries[n];
    for (int n = 0; n < method->count; n++)
        factors->entries[jacobian->starts[n]] += 2 / length;
    klu_free_numeric(&factors->numbers, &factors->common);
    factors->numbers =
        klu_factor(jacobian->starts, jacobian->rows, factors->entries, factors->pattern, &factors->common);
    return factors->numbers != NULL;
}

static double weigh_stages(const hx_rosenbrock *method, const double *weights, int stages, int variable)
{
    double sum = 0;
    for (int stage = 0; stage < stages; stage++)
        sum += weights[stage] * method->stages[stage][variable];
    return sum;
}

static bool take_stages(hx_rosenbrock *method, double time, double length, double latest)
{
    if (!factorise(method, length))
        return false;
    for (int stage = 0; stage < STAGES; stage++) {
        double *result = method->stages[stage];
        for (int n = 0; n < method->count; n++)
            method->trial[n] = method->state[n] + weigh_stages(method, state_weights[stage], stage, n);
        if (nodes[stage] == 0)
            memcpy(result, method->slopes, (size_t)method->count * sizeof *result);
        else if (!derive(method, fmin(time + length, latest), method->trial, result))
            return false;
        for (int n = 0; n < method->count; n++)
            result[n] += weigh_stages(method, slope_weights[stage], stage, n) / length +
                         length * time_weights[stage] * method->by_time[n];
        klu_solve(method->factors->pattern, method->factors->numbers, method->count, 1, result,
                  &method->factors->common);
    }
    return true;
}

/* Fills the interpolant, and returns the worst error as a multiple of what is allowed. */
static double finish_step(hx_rosenbrock *method)
{
    double *const *stages = method->stages, worst = 0;
    for (int n = 0; n < method->count; n++) {
        method->change[n] = 2 * stages[0][n] + stages[2][n] + stages[3][n];
        method->bend[n] = 3 * stages[0][n] - stages[1][n];
        double before = fabs(method->state[n]), after = fabs(method->state[n] + method->change[n]);
        double level = (before > after ? before : after) + floor_of(method, n);
        double error = fabs(stages[3][n]) / (TOLERANCE * level + method->resolutions[n]);
        double bend = fabs(method->bend[n]) /
                      (MOST_BEND * (level + 0.1 * method->peaks[n]) + 100 * method->resolutions[n]);
        if (!(error + bend < INFINITY))
            return INFINITY;
        worst = error > worst ? error : worst;
        worst = bend * bend > worst ? bend * bend : worst;
    }
    return worst;
}

static double shortest_step(double time)
{
    return 4 * DBL_EPSILON * fmax(time, 1e-30);
}

double hx_rosenbrock_reach(const hx_rosenbrock *method, double time)
{
    return time + fmax(method->length > 0 ? method->length : 1e-6, shortest_step(time));
}

static bool blame(hx_rosenbrock *method, hx_error *error)
{
    hx_equations_derive(method->equations, method->slopes);
    hx_equations_blame(method->equations, method->slopes, error);
    return false;
}

bool hx_rosenbrock_step(hx_rosenbrock *method, double time, double limit, hx_error *error)
{
    double latest = nextafter(limit, 0), end = fmin(hx_rosenbrock_reach(method, time), limit);
    method->start = time;
    method->end = limit;
    if (method->count == 0)
        method->length = INFINITY;
    /* Nothing can change in a span so short that its reciprocal overflows, as from 0 to where `time > 0`
     * holds. */
    if (method->count == 0 || limit - time < 1e-150) {
        for (int n = 0; n < method->count; n++)
            method->change[n] = method->bend[n] = 0;
        return true;
    }
    hx_equations_place(method->equations, time, method->state);
    if (method->least_scale == 0)
        method->least_scale = hx_equations_least_scale(method->equations);
    for (int n = 0; n < method->count; n++)
        method->peaks[n] = fmax(method->peaks[n], fabs(method->state[n]));
    if (!linearise(method, time, fmin(time + 1e-5 * (end - time), latest)))
        return blame(method, error);
    for (;;) {
        /* A jump in a law is passed by the shortest step, whatever the error. */
        double length = end - time;
        bool shortest = length <= 2 * shortest_step(time);
        method->attempts++;
        double worst = take_stages(method, time, length, latest) ? finish_step(method) : INFINITY;
        if (shortest && worst == INFINITY)
            return blame(method, error);
        double next = length * fmax(0.1, fmin(5, 0.9 / cbrt(worst)));
        bool good = worst <= 1 || shortest;
        method->length = good && end == limit ? fmax(next, method->length) : next;
        if (good)
            break;
        end = fmin(hx_rosenbrock_reach(method, time), nextafter(end, 0));
    }
    method->end = end;
    return true;
}

void hx_rosenbrock_serialize(hx_rosenbrock *method, hx_serializer serializer)
{
    double *vectors[] = {method->state, method->forcing, method->change, method->bend, method->peaks};
    for (size_t n = 0; n < HX_LENGTH(vectors); n++)
        hx_serialize_doubles(serializer, vectors[n], method->count);
    double *numbers[] = {&method->start, &method->end, &method->length, &method->least_scale};
    for (size_t n = 0; n < HX_LENGTH(numbers); n++)
        hx_serialize_doubles(serializer, numbers[n], 1);
}
