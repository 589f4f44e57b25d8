#include "wellmixed/stepper.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sundials/sundials_dense.h>

#define EXPLICIT_TOLERANCE 1e-8
#define STIFF_TOLERANCE 1e-6 /* its method is of order 2 */
#define JUMP_SHARE 1e-4      /* times the tolerance: how closely the time of a jump is found */

/* After STIFF_THRESHOLD steps at the edge of stability come STIFF_SPELL steps of the stiff method. */
enum { STIFF_THRESHOLD = 30, STIFF_SPELL = 300, MOST_STIFF_VARIABLES = 500, STAGES = HX_STEPPER_STAGES };

struct hx_dense_jacobian {
    double **derivatives, **factors; /* by column */
    double *by_time;
    sunindextype *pivots;
};

typedef struct {
    double time, length;
    double latest; /* the last time at which derivatives may be taken */
} span;

/* Dormand and Prince, J. Comput. Appl. Math. 6, 19 (1980), with Shampine's interpolant. */
static const double nodes[STAGES] = {0, 0.2, 0.3, 0.8, 8.0 / 9, 1, 1};
static const double tableau[STAGES][STAGES] = {
    {0},
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84}};
static const double error_weights[STAGES] = {71.0 / 57600,      0,          -71.0 / 16695, 71.0 / 1920,
                                             -17253.0 / 339200, 22.0 / 525, -1.0 / 40};
static const double quartic_weights[STAGES] = {-12715105075.0 / 11282082432,  0,
                                               87487479700.0 / 32700410799,   -10690763975.0 / 1880347072,
                                               701980252875.0 / 199316789632, -1453857185.0 / 822651844,
                                               69997945.0 / 29380423};

void hx_stepper_init(hx_stepper *stepper, int count, hx_deriver *derive, void *context)
{
    double *next = hx_allocate((size_t)count * (5 + HX_STEPPER_TERMS + STAGES), sizeof *next);
    *stepper = (hx_stepper){
        .count = count, .derive = derive, .context = context, .state = next, .most_gain = INFINITY};
    stepper->floors = next += count;
    for (int n = 0; n < HX_STEPPER_TERMS; n++)
        stepper->terms[n] = next += count;
    for (int n = 0; n < STAGES; n++)
        stepper->slopes[n] = next += count;
    stepper->trial = next += count;
    stepper->errors = next += count;
    stepper->scratch = next + count;
}

static double **new_matrix(int count)
{
    double **columns = hx_allocate((size_t)count, sizeof *columns);
    columns[0] = hx_allocate((size_t)count * (size_t)count, sizeof **columns);
    for (int n = 1; n < count; n++)
        columns[n] = columns[n - 1] + count;
    return columns;
}

void hx_stepper_free(hx_stepper *stepper)
{
    struct hx_dense_jacobian *jacobian = stepper->jacobian;
    free(stepper->state);
    if (!jacobian)
        return;
    free(jacobian->derivatives[0]);
    free(jacobian->derivatives);
    free(jacobian->factors[0]);
    free(jacobian->factors);
    free(jacobian->by_time);
    free(jacobian->pivots);
    free(jacobian);
}

static bool derive_at(const hx_stepper *stepper, span step, double share, const double *state, double *slopes)
{
    return stepper->derive(stepper->context, fmin(step.time + share * step.length, step.latest), state,
                           slopes);
}

static double combine(const hx_stepper *stepper, const double *weights, int stages, int variable)
{
    double sum = 0;
    for (int stage = 0; stage < stages; stage++)
        sum += weights[stage] * stepper->slopes[stage][variable];
    return sum;
}

/* Both methods start from slopes[0], and fill `trial`, `errors` and terms[1 ...]. */
static bool try_explicit(hx_stepper *stepper, span step)
{
    for (int stage = 1; stage < STAGES; stage++) {
        double *state = stage == STAGES - 1 ? stepper->trial : stepper->scratch;
        for (int n = 0; n < stepper->count; n++)
            state[n] = stepper->state[n] + step.length * combine(stepper, tableau[stage], stage, n);
        if (!derive_at(stepper, step, nodes[stage], state, stepper->slopes[stage]))
            return false;
    }
    for (int n = 0; n < stepper->count; n++) {
        double change = stepper->terms[1][n] = stepper->trial[n] - stepper->state[n];
        double bend = stepper->terms[2][n] = step.length * stepper->slopes[0][n] - change;
        stepper->terms[3][n] = change - step.length * stepper->slopes[STAGES - 1][n] - bend;
        stepper->terms[4][n] = step.length * combine(stepper, quartic_weights, STAGES, n);
        stepper->errors[n] = step.length * combine(stepper, error_weights, STAGES, n) / EXPLICIT_TOLERANCE;
    }
    return true;
}

static double scale_of(const hx_stepper *stepper, int variable)
{
    return fmax(fabs(stepper->state[variable]), fabs(stepper->trial[variable])) + stepper->floors[variable];
}

/* The last two stages are at one time, so their differences give the fastest rate. The method is stable
 * while that times the step is below 3.3. */
static bool was_held_by_stability(const hx_stepper *stepper, double length)
{
    double slopes = 0, states = 0;
    for (int n = 0; n < stepper->count; n++) {
        double scale = scale_of(stepper, n);
        slopes = fmax(slopes, fabs(stepper->slopes[STAGES - 1][n] - stepper->slopes[STAGES - 2][n]) / scale);
        states = fmax(states, fabs(stepper->trial[n] - stepper->scratch[n]) / scale);
    }
    return length * slopes > 2.5 * states;
}

static void take_difference(const hx_stepper *stepper, double *slopes, double distance)
{
    for (int n = 0; n < stepper->count; n++)
        slopes[n] = distance > 0 ? (slopes[n] - stepper->slopes[0][n]) / distance : 0;
}

static bool find_jacobian(hx_stepper *stepper, span step)
{
    size_t count = (size_t)stepper->count;
    if (!stepper->jacobian) {
        struct hx_dense_jacobian fresh = {new_matrix(stepper->count), new_matrix(stepper->count),
                                          hx_allocate(count, sizeof(double)),
                                          hx_allocate(count, sizeof(sunindextype))};
        stepper->jacobian = hx_copy(&fresh, 1, sizeof fresh);
    }
    memcpy(stepper->scratch, stepper->state, count * sizeof *stepper->state);
    for (int n = 0; n < stepper->count; n++) {
        stepper->scratch[n] += 1e-8 * (fabs(stepper->state[n]) + stepper->floors[n]);
        if (!derive_at(stepper, step, 0, stepper->scratch, stepper->jacobian->derivatives[n]))
            return false;
        take_difference(stepper, stepper->jacobian->derivatives[n], stepper->scratch[n] - stepper->state[n]);
        stepper->scratch[n] = stepper->state[n];
    }
    double later = fmin(step.time + 1e-5 * step.length, step.latest);
    if (!stepper->derive(stepper->context, later, stepper->state, stepper->jacobian->by_time))
        return false;
    take_difference(stepper, stepper->jacobian->by_time, later - step.time);
    return true;
}

/* Of I - weight * J. */
static bool factorise(hx_stepper *stepper, double weight)
{
    struct hx_dense_jacobian *jacobian = stepper->jacobian;
    for (int column = 0; column < stepper->count; column++)
        for (int row = 0; row < stepper->count; row++)
            jacobian->factors[column][row] = (row == column) - weight * jacobian->derivatives[column][row];
    return SUNDlsMat_denseGETRF(jacobian->factors, stepper->count, stepper->count, jacobian->pivots) == 0;
}

static void solve(const hx_stepper *stepper, double *vector)
{
    SUNDlsMat_denseGETRS(stepper->jacobian->factors, stepper->count, stepper->jacobian->pivots, vector);
}

/* Shampine and Reichelt, SIAM J. Sci. Comput. 18, 1 (1997). */
static bool try_stiff(hx_stepper *stepper, span step)
{
    const double diagonal = 1 / (2 + M_SQRT2), h = step.length, *by_time = stepper->jacobian->by_time;
    double *first = stepper->slopes[0], *middle = stepper->slopes[1], *last = stepper->slopes[2];
    double *k1 = stepper->slopes[3], *k2 = stepper->slopes[4], *k3 = stepper->slopes[5];
    if (!factorise(stepper, h * diagonal))
        return false;
    for (int n = 0; n < stepper->count; n++)
        k1[n] = first[n] + h * diagonal * by_time[n];
    solve(stepper, k1);
    for (int n = 0; n < stepper->count; n++)
        stepper->scratch[n] = stepper->state[n] + h / 2 * k1[n];
    if (!derive_at(stepper, step, 0.5, stepper->scratch, middle))
        return false;
    for (int n = 0; n < stepper->count; n++)
        k2[n] = middle[n] - k1[n];
    solve(stepper, k2);
    for (int n = 0; n < stepper->count; n++) {
        k2[n] += k1[n];
        stepper->trial[n] = stepper->state[n] + h * k2[n];
    }
    if (!derive_at(stepper, step, 1, stepper->trial, last))
        return false;
    for (int n = 0; n < stepper->count; n++)
        k3[n] = last[n] - (6 + M_SQRT2) * (k2[n] - middle[n]) - 2 * (k1[n] - first[n]) +
                h * diagonal * by_time[n];
    solve(stepper, k3);
    for (int n = 0; n < stepper->count; n++) {
        stepper->terms[1][n] = stepper->trial[n] - stepper->state[n];
        stepper->terms[2][n] = h * (k1[n] - k2[n]) / (1 - 2 * diagonal);
        stepper->terms[3][n] = stepper->terms[4][n] = 0;
        stepper->errors[n] = h / 6 * (k1[n] - 2 * k2[n] + k3[n]) / STIFF_TOLERANCE;
    }
    return true;
}

/* As a multiple of what is allowed. */
static double worst_error(const hx_stepper *stepper, span step)
{
    double gain = stepper->terms[1][stepper->count - 1] / stepper->most_gain, worst = gain * gain * gain;
    for (int n = 0; n < stepper->count; n++) {
        /* A variable that starts from 0 at a jump has no magnitude to judge its error by. */
        double slope = stepper->jumps ? fabs(stepper->terms[1][n]) / step.length : 0;
        double error = fabs(stepper->errors[n]) / (scale_of(stepper, n) + JUMP_SHARE * step.time * slope);
        worst = isnan(error) ? INFINITY : fmax(worst, error);
    }
    return worst;
}

static double shortest_step(double time)
{
    return 4 * DBL_EPSILON * fmax(time, 1e-30);
}

double hx_stepper_reach(const hx_stepper *stepper, double time)
{
    double length = stepper->length > 0 ? stepper->length : 1e-6;
    /* Where the method is exact, steps would grow without bound although only their beginnings are used, and
     * the interpolant would lose its digits there. */
    if (time < stepper->end)
        length = fmin(length, fmax(100 * (time - stepper->start), (stepper->end - stepper->start) / 2));
    return time + fmax(length, shortest_step(time));
}

static void accept(hx_stepper *stepper, double time, double end, bool stiff)
{
    if (stiff)
        stepper->stiffness = (stepper->stiffness + 1) % (STIFF_THRESHOLD + STIFF_SPELL);
    else if (time != stepper->end) /* steps that are cut short gain nothing from being longer */
        stepper->stiffness = 0;
    else if (stepper->count <= MOST_STIFF_VARIABLES && was_held_by_stability(stepper, end - time))
        stepper->stiffness++;
    else
        stepper->stiffness -= stepper->stiffness > 0;
    stepper->start = time;
    stepper->end = end;
    memcpy(stepper->terms[0], stepper->state, (size_t)stepper->count * sizeof *stepper->state);
    memcpy(stepper->state, stepper->trial, (size_t)stepper->count * sizeof *stepper->state);
}

bool hx_stepper_step(hx_stepper *stepper, double time, double limit)
{
    double end = fmin(hx_stepper_reach(stepper, time), limit);
    span step = {time, end - time, nextafter(limit, 0)};
    if (!derive_at(stepper, step, 0, stepper->state, stepper->slopes[0]))
        return false;
    bool stiff =
        stepper->stiffness >= STIFF_THRESHOLD && time == stepper->end && find_jacobian(stepper, step);
    for (;;) {
        /* A jump in a law is passed by the shortest step, whatever the error. */
        bool shortest = step.length <= 2 * shortest_step(time);
        stiff = stiff && !shortest;
        bool defined = stiff ? try_stiff(stepper, step) : try_explicit(stepper, step);
        if (!defined && shortest)
            return false;
        double error = defined ? worst_error(stepper, step) : INFINITY;
        double length = step.length * fmax(0.1, fmin(5, 0.9 * pow(error, stiff ? -1.0 / 3 : -0.2)));
        bool good = error <= 1 || shortest;
        stepper->length = good && end == limit ? fmax(length, stepper->length) : length;
        if (good)
            break;
        end = fmin(hx_stepper_reach(stepper, time), nextafter(end, 0));
        step.length = end - time;
    }
    accept(stepper, time, end, stiff);
    return true;
}

void hx_stepper_serialize(hx_stepper *stepper, hx_serializer serializer)
{
    hx_serialize_doubles(serializer, stepper->state, stepper->count);
    hx_serialize_doubles(serializer, stepper->floors, stepper->count);
    for (int n = 0; n < HX_STEPPER_TERMS; n++)
        hx_serialize_doubles(serializer, stepper->terms[n], stepper->count);
    hx_serialize_doubles(serializer, &stepper->start, 1);
    hx_serialize_doubles(serializer, &stepper->end, 1);
    hx_serialize_doubles(serializer, &stepper->length, 1);
    hx_serialize_int(serializer, &stepper->stiffness, STIFF_THRESHOLD + STIFF_SPELL);
}
