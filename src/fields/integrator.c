#include "fields/integrator.h"

#include "base/memory.h"
#include "fields/faults.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* By order. Klopfenstein's terms are left out of the first, so that it keeps values positive. */
static const double kappas[] = {0, 0, -1.0 / 9, -0.0823, -0.0415, 0};
static const double harmonics[] = {0, 1, 3.0 / 2, 11.0 / 6, 25.0 / 12, 137.0 / 60};
static const double safety = 0.85, most_growth = 10, most_shrinking = 0.2, least_growth = 1.15;
static const double usual_accuracy = 0.1, strict_accuracy = 0.01; /* of the iteration, in tolerances */
enum { MOST_FAILURES = 60, FAILURES_AT_ONE_ORDER = 3, EVEN_STEPS = 8 };

static double error_constant(int order)
{
    return kappas[order] * harmonics[order] + 1.0 / (order + 1);
}

hx_integrator hx_integrator_make(hx_system *system, hx_multigrid *multigrid, hx_tolerances tolerances,
                                 bool noisy)
{
    size_t count = (size_t)system->unknowns.count;
    hx_integrator integrator = {system,
                                hx_iteration_make(system, multigrid),
                                hx_conservation_find(&system->singles),
                                tolerances,
                                .order = 1,
                                .fresh = true,
                                .stale = true};
    for (int n = 0; n < HX_DIFFERENCES; n++) {
        integrator.differences[n] = hx_layout_vector(&system->layout);
        integrator.means[n] = hx_allocate(count, sizeof(double));
    }
    integrator.weighing = hx_weighing_make(&system->layout, integrator.means[0], tolerances.absolute, noisy);
    return integrator;
}

void hx_integrator_free(hx_integrator *integrator)
{
    for (int n = 0; n < HX_DIFFERENCES; n++) {
        free(integrator->differences[n]);
        free(integrator->means[n]);
    }
    hx_weighing_free(&integrator->weighing);
    hx_conservation_free(&integrator->conservation);
    hx_iteration_free(&integrator->iteration);
}

/* The sums that describe an unknown, and then the squared errors that other orders would have had. */
enum { MEAN, SQUARE, NEGATIVE_SQUARE, LOWER_ERROR, HIGHER_ERROR, SUMS };

HX_INLINE void describe(const double *values, hx_span span, double *sums)
{
    hx_lanes mean = {0}, square = {0}, negative = {0};
    for (size_t n = 0; n < span.length; n += HX_LANES) {
        hx_lanes value = HX_AT(values + span.start + n), weighed = HX_AT(span.shares + n) * value;
        mean += weighed;
        square += weighed * value;
        negative += HX_WHERE_NEGATIVE(value, weighed * value);
    }
    sums[MEAN] = HX_LANE_SUM(mean);
    sums[SQUARE] = HX_LANE_SUM(square);
    sums[NEGATIVE_SQUARE] = HX_LANE_SUM(negative);
}

static void describe_span(void *values, int unknown, hx_span span, double *sums)
{
    (void)unknown;
    describe(values, span, sums);
}

static bool take_stock(hx_integrator *integrator, const double *sums, hx_error *error)
{
    const hx_system *system = integrator->system;
    for (int n = 0; n < system->unknowns.count; n++, sums += SUMS) {
        double magnitude = sqrt(sums[SQUARE]);
        hx_weighing_follow(&integrator->weighing, n, magnitude, integrator->time == 0);
        if (hx_is_negative(&integrator->weighing, n, sqrt(sums[NEGATIVE_SQUARE])) || !isfinite(magnitude))
            return hx_blame_value(&system->layout, integrator->differences[0], n, integrator->time, error);
    }
    return true;
}

static double mean_of(const hx_integrator *integrator, size_t unknown, double sum)
{
    bool summed = integrator->system->unknowns.items[unknown].region != HX_NONE;
    return summed ? hx_sum_or_known(sum, integrator->means[0][unknown]) : sum;
}

void hx_integrator_expect_mean(hx_integrator *integrator, int symbol, double mean)
{
    const hx_unknowns *unknowns = &integrator->system->unknowns;
    for (int n = 0; n < unknowns->count; n++)
        if (unknowns->items[n].symbol == symbol)
            integrator->means[0][n] = mean;
    integrator->stale = true;
}

bool hx_integrator_review(hx_integrator *integrator, hx_error *error)
{
    if (!integrator->stale)
        return true;
    size_t count = (size_t)integrator->system->unknowns.count;
    double *sums = hx_allocate(count * (SUMS + 1), sizeof *sums), *means = sums + count * SUMS;
    hx_each_span(&integrator->system->layout, describe_span, integrator->differences[0], SUMS, sums, NULL);
    for (size_t n = 0; n < count; n++) {
        means[n] = sums[n * SUMS + MEAN];
        integrator->means[0][n] = mean_of(integrator, n, means[n]);
    }
    hx_conservation_anchor(&integrator->conservation, means);
    integrator->stale = false;
    bool fine = take_stock(integrator, sums, error);
    free(sums);
    return fine;
}

/* A combination of the differences. */
typedef struct {
    const hx_integrator *integrator;
    double factors[HX_DIFFERENCES], *values;
} combination;

static combination combination_at(const hx_integrator *integrator, double time)
{
    combination sum = {integrator, .factors = {1}};
    for (int n = 0; n < integrator->order && !integrator->fresh; n++)
        sum.factors[n + 1] = sum.factors[n] * ((time - integrator->time) / integrator->step + n) / (n + 1);
    return sum;
}

HX_VECTORISED static void combine(void *context, int unknown, hx_span span, double *sums)
{
    (void)unknown;
    (void)sums;
    const combination *sum = context;
    for (size_t n = span.start; n < span.start + span.length; n += HX_LANES) {
        hx_lanes value = HX_AT(sum->integrator->differences[0] + n);
        for (int k = 1; k <= sum->integrator->order && sum->factors[k] != 0; k++)
            value += sum->factors[k] * HX_AT(sum->integrator->differences[k] + n);
        HX_AT(sum->values + n) = value;
    }
}

void hx_integrator_interpolate(const hx_integrator *integrator, double time, double *values)
{
    combination sum = combination_at(integrator, time);
    sum.values = values;
    hx_each_span(&integrator->system->layout, combine, &sum, 0, NULL, values);
}

void hx_integrator_interpolate_means(const hx_integrator *integrator, double time, double *means)
{
    combination sum = combination_at(integrator, time);
    for (int n = 0; n < integrator->system->unknowns.count; n++) {
        means[n] = integrator->means[0][n];
        for (int k = 1; k <= integrator->order && sum.factors[k] != 0; k++)
            means[n] += sum.factors[k] * integrator->means[k][n];
    }
}

void hx_integrator_restart(hx_integrator *integrator, double time)
{
    if (time != integrator->time) {
        hx_integrator_interpolate(integrator, time, integrator->differences[0]);
        hx_integrator_interpolate_means(integrator, time, integrator->means[0]);
    }
    integrator->time = time;
    integrator->order = 1;
    integrator->fresh = integrator->stale = true;
}

/* Makes the table for another step, and predicts from it. */
typedef struct {
    hx_integrator *integrator;
    bool rescales;
    double change[HX_DIFFERENCES][HX_DIFFERENCES]; /* by new difference, then by old */
    double slopes[HX_DIFFERENCES];                 /* of the differences in the base */
} prediction;

static void find_change(prediction *work, double step)
{
    const hx_integrator *integrator = work->integrator;
    int order = integrator->order;
    double(*rows)[HX_DIFFERENCES] = work->change;
    for (int point = 0; point <= order; point++) {
        rows[point][0] = 1;
        for (int k = 0; k < order; k++)
            rows[point][k + 1] = rows[point][k] * (k - point * (step / integrator->step)) / (k + 1);
    }
    for (int depth = 1; depth <= order; depth++)
        for (int point = order; point >= depth; point--)
            for (int k = 0; k <= order; k++)
                rows[point][k] = rows[point - 1][k] - rows[point][k];
    for (int n = 0; n < integrator->system->unknowns.count; n++)
        for (int k = 1; k <= order; k++) {
            integrator->means[k][n] *= rows[k][k];
            for (int old = k + 1; old <= order; old++)
                integrator->means[k][n] += rows[k][old] * integrator->means[old][n];
        }
}

HX_VECTORISED static void predict(void *context, int unknown, hx_span span, double *sums)
{
    (void)sums;
    const prediction *work = context;
    const hx_integrator *integrator = work->integrator;
    const hx_iteration *iteration = &integrator->iteration;
    int order = integrator->order;
    double tolerance = integrator->tolerances.relative;
    double scale = hx_scale_in_element(&integrator->weighing, unknown, integrator->step, integrator->time);
    for (size_t n = span.start; n < span.start + span.length; n += HX_LANES) {
        hx_lanes change = {0}, base = {0}, now = HX_AT(integrator->differences[0] + n);
        for (int k = 1; k <= order; k++) {
            hx_lanes difference = HX_AT(integrator->differences[k] + n);
            if (work->rescales) {
                difference *= work->change[k][k];
                for (int old = k + 1; old <= order; old++)
                    difference += work->change[k][old] * HX_AT(integrator->differences[old] + n);
                HX_AT(integrator->differences[k] + n) = difference;
            }
            change += difference;
            base += work->slopes[k] * difference;
        }
        HX_AT(iteration->values + n) = now + change;
        HX_AT(iteration->base + n) = now + base;
        HX_AT(iteration->weights + n) =
            HX_AT(span.roots + (n - span.start)) / (tolerance * (HX_MAGNITUDE(now) + scale));
    }
}

/* Returns the gamma of the step's equations. */
static double begin_step(hx_integrator *integrator, double step)
{
    prediction work = {integrator, .rescales = step != integrator->step};
    double alpha = (1 - kappas[integrator->order]) * harmonics[integrator->order];
    if (work.rescales)
        find_change(&work, step);
    if (fabs(step / integrator->step - 1) > 0.01)
        integrator->equal_steps = 0;
    integrator->step = step;
    for (int k = 1; k <= integrator->order; k++)
        work.slopes[k] = 1 - harmonics[k] / alpha;
    hx_each_span(&integrator->system->layout, predict, &work, 0, NULL, integrator->iteration.values);
    return step / alpha;
}

static void take_slope(void *context, int unknown, hx_span span, double *sums)
{
    const hx_integrator *integrator = context;
    double scale = hx_scale_in_element(&integrator->weighing, unknown, INFINITY, integrator->time);
    for (size_t n = 0; n < span.length; n++) {
        double rate = integrator->iteration.residual[span.start + n];
        double slope = integrator->differences[1][span.start + n] =
            span.shares[n] > 0 ? rate / span.shares[n] : 0;
        slope /= fabs(integrator->differences[0][span.start + n]) + scale;
        sums[0] += rate;
        sums[1] += span.shares[n] * slope * slope;
    }
}

/* The first difference is the slope, for a step of 1. The first step changes the values by about the root of
 * the tolerance. */
static bool start(hx_integrator *integrator, hx_error *error)
{
    hx_system *system = integrator->system;
    hx_iteration *iteration = &integrator->iteration;
    size_t count = (size_t)system->unknowns.count;
    hx_integrator_interpolate(integrator, integrator->time, iteration->values);
    hx_system_rates(system, integrator->time * (1 + 4 * DBL_EPSILON) + DBL_MIN, iteration->values,
                    iteration->residual);
    double *sums = hx_allocate(2 * count, sizeof *sums), squares = 0;
    hx_each_span(&system->layout, take_slope, integrator, 2, sums, NULL);
    for (size_t n = 0; n < count; n++) {
        integrator->means[1][n] = sums[2 * n];
        squares += sums[2 * n + 1];
    }
    free(sums);
    if (!isfinite(squares))
        return hx_blame_step(&system->layout, iteration->residual, iteration->residual, integrator->time,
                             error);
    integrator->step = 1;
    integrator->wanted = fmax(sqrt(integrator->tolerances.relative / squares), 1e-12 * integrator->time);
    integrator->equal_steps = 0;
    integrator->fresh = false;
    return true;
}

enum { MAGNITUDE = 1, ERROR, MEASURES }; /* after the MEAN */

/* Leaves the correction to the predicted values in the residual. */
HX_VECTORISED static void measure(void *context, int unknown, hx_span span, double *sums)
{
    (void)unknown;
    const hx_integrator *integrator = context;
    const hx_iteration *iteration = &integrator->iteration;
    hx_lanes mean = {0}, magnitude = {0}, squares = {0};
    for (size_t n = span.start; n < span.start + span.length; n += HX_LANES) {
        hx_lanes value = HX_AT(iteration->values + n), correction = value;
        for (int k = 0; k <= integrator->order; k++)
            correction -= HX_AT(integrator->differences[k] + n);
        HX_AT(iteration->residual + n) = correction;
        correction *= HX_AT(iteration->weights + n);
        value *= HX_AT(span.shares + (n - span.start));
        mean += value;
        magnitude += HX_MAGNITUDE(value);
        squares += correction * correction;
    }
    sums[MEAN] = HX_LANE_SUM(mean);
    sums[MAGNITUDE] = HX_LANE_SUM(magnitude);
    sums[ERROR] = HX_LANE_SUM(squares);
}

/* Returns the step's error in tolerances, and fills the shares that restore the conserved totals. */
static double estimate_error(hx_integrator *integrator, double *shares)
{
    size_t count = (size_t)integrator->system->unknowns.count;
    double *sums = hx_allocate(count * (MEASURES + 2), sizeof *sums), squares = 0;
    double *means = sums + count * MEASURES, *magnitudes = means + count;
    hx_each_span(&integrator->system->layout, measure, integrator, MEASURES, sums, NULL);
    for (size_t n = 0; n < count; n++) {
        means[n] = sums[n * MEASURES + MEAN];
        magnitudes[n] = sums[n * MEASURES + MAGNITUDE];
        double correction = means[n];
        for (int k = 0; k <= integrator->order; k++)
            correction -= integrator->means[k][n];
        squares = fmax(squares, sums[n * MEASURES + ERROR] +
                                    hx_error_of_mean(&integrator->weighing, (int)n, correction));
    }
    hx_conservation_restore(&integrator->conservation, means, magnitudes, shares);
    free(sums);
    return error_constant(integrator->order) * sqrt(squares);
}

typedef struct {
    const hx_integrator *integrator;
    const double *shares;
} acceptance;

HX_VECTORISED static void accept_span(void *context, int unknown, hx_span span, double *sums)
{
    const acceptance *work = context;
    const hx_iteration *iteration = &work->integrator->iteration;
    double *const *differences = work->integrator->differences;
    int order = work->integrator->order;
    hx_lanes lower = {0}, higher = {0};
    for (size_t n = span.start; n < span.start + span.length; n += HX_LANES) {
        hx_lanes sum = HX_AT(iteration->residual + n) +
                       work->shares[unknown] * HX_MAGNITUDE(HX_AT(iteration->values + n));
        hx_lanes weight = HX_AT(iteration->weights + n),
                 above = weight * (sum - HX_AT(differences[order + 1] + n));
        HX_AT(differences[order + 1] + n) = sum;
        hx_lanes below = weight * (sum + HX_AT(differences[order] + n));
        for (int k = order; k >= 0; k--)
            sum = HX_AT(differences[k] + n) += sum;
        lower += below * below;
        higher += above * above;
    }
    describe(differences[0], span, sums);
    sums[LOWER_ERROR] = HX_LANE_SUM(lower);
    sums[HIGHER_ERROR] = HX_LANE_SUM(higher);
}

/* It is rounded, so that the last bit of a power cannot change the steps. */
static double growth_at(int order, double error)
{
    return floor(256 * fmin(safety * pow(error, -1.0 / (order + 1)), most_growth)) / 256;
}

static void choose_next(hx_integrator *integrator, double error, double lower, double higher)
{
    int order = integrator->order;
    double best = growth_at(order, error);
    bool settled = ++integrator->equal_steps > order;
    if (settled && order > 1 && growth_at(order - 1, error_constant(order - 1) * lower) > best) {
        integrator->order = order - 1;
        best = growth_at(order - 1, error_constant(order - 1) * lower);
    }
    if (settled && order < HX_HIGHEST_ORDER &&
        growth_at(order + 1, error_constant(order + 1) * higher) > best) {
        integrator->order = order + 1;
        best = growth_at(order + 1, error_constant(order + 1) * higher);
    }
    if (integrator->order != order)
        integrator->equal_steps = 0;
    integrator->held_steps = best >= least_growth ? 0 : integrator->held_steps + 1;
    if (best < 0.95 || (settled && best >= least_growth))
        integrator->wanted = best * integrator->step;
}

static bool accept(hx_integrator *integrator, double end, double estimate, const double *shares,
                   hx_error *error)
{
    size_t count = (size_t)integrator->system->unknowns.count;
    double *sums = hx_allocate(count * SUMS, sizeof *sums), lower = 0, higher = 0;
    hx_each_span(&integrator->system->layout, accept_span, &(acceptance){integrator, shares}, SUMS, sums,
                 NULL);
    for (size_t n = 0; n < count; n++) {
        double difference = mean_of(integrator, n, sums[n * SUMS + MEAN]);
        for (int k = 0; k <= integrator->order + 1; k++) {
            double old = integrator->means[k][n];
            integrator->means[k][n] = difference;
            difference -= old;
        }
        lower = fmax(lower, sums[n * SUMS + LOWER_ERROR] +
                                hx_error_of_mean(&integrator->weighing, (int)n,
                                                 integrator->means[integrator->order][n]));
        higher = fmax(higher, sums[n * SUMS + HIGHER_ERROR] +
                                  hx_error_of_mean(&integrator->weighing, (int)n, difference));
    }
    integrator->time = end;
    integrator->steps++;
    choose_next(integrator, estimate, sqrt(lower), sqrt(higher));
    bool fine = take_stock(integrator, sums, error);
    free(sums);
    return fine;
}

/* The last steps before the limit are made equal. */
static double next_step(const hx_integrator *integrator, double longest, double limit, bool *last)
{
    double step = fmin(integrator->wanted, longest), steps = ceil((limit - integrator->time) / step - 0.05);
    *last = steps <= 1;
    return steps <= EVEN_STEPS ? (limit - integrator->time) / fmax(steps, 1) : step;
}

/* What the iteration leaves is magnified by the next prediction, and may be all that keeps the steps from
 * growing. So it must do better once they have stayed the same for long. */
static double accuracy_of(const hx_integrator *integrator)
{
    return integrator->held_steps > 2 * integrator->order + 2 ? strict_accuracy : usual_accuracy;
}

static bool try_steps(hx_integrator *integrator, double longest, double limit, double *shares,
                      hx_error *error)
{
    for (int failures = 1;; failures++, integrator->failures++) {
        bool last;
        double step = next_step(integrator, longest, limit, &last),
               end = last ? limit : integrator->time + step;
        double gamma = begin_step(integrator, step);
        /* A law may jump at the limit, so it is read just before. */
        bool converged = hx_iteration_solve(&integrator->iteration, last ? end * (1 - 4 * DBL_EPSILON) : end,
                                            gamma, integrator->weighing.scales, accuracy_of(integrator));
        double estimate = converged ? estimate_error(integrator, shares) : INFINITY;
        if (estimate <= 1)
            return accept(integrator, end, estimate, shares, error);
        if (failures == MOST_FAILURES || step <= 16 * DBL_EPSILON * integrator->time)
            return hx_blame_step(&integrator->system->layout, integrator->iteration.residual,
                                 integrator->iteration.weights, integrator->time, error);
        integrator->wanted = step * fmax(growth_at(integrator->order, estimate), most_shrinking);
        if (failures >= FAILURES_AT_ONE_ORDER && integrator->order > 1)
            integrator->order--;
    }
}

bool hx_integrator_step(hx_integrator *integrator, double longest, double limit, hx_error *error)
{
    if (!hx_integrator_review(integrator, error) || (integrator->fresh && !start(integrator, error)))
        return false;
    double *shares = hx_allocate((size_t)integrator->system->unknowns.count, sizeof *shares);
    if (integrator->tolerances.longest_step > 0)
        longest = fmin(longest, integrator->tolerances.longest_step);
    bool fine = try_steps(integrator, longest, limit, shares, error);
    free(shares);
    return fine;
}

void hx_integrator_serialize_item(hx_integrator *integrator, uint32_t item, hx_serializer serializer)
{
    for (int unknown = 0; unknown < integrator->system->unknowns.count; unknown++) {
        hx_span span = hx_span_of(&integrator->system->layout, item, unknown);
        for (int k = 0; k <= (integrator->fresh ? 0 : integrator->order + 1); k++)
            for (size_t n = 0; n < span.length; n++)
                if (span.shares[n] > 0)
                    hx_serialize_doubles(serializer, &integrator->differences[k][span.start + n], 1);
    }
}

void hx_integrator_serialize(hx_integrator *integrator, hx_serializer serializer)
{
    int count = integrator->system->unknowns.count;
    double *numbers[] = {&integrator->time, &integrator->step, &integrator->wanted,
                         &integrator->iteration.contraction};
    for (size_t n = 0; n < HX_LENGTH(numbers); n++)
        hx_serialize_doubles(serializer, numbers[n], 1);
    hx_weighing_serialize(&integrator->weighing, serializer);
    hx_serialize_doubles(serializer, integrator->conservation.totals, count);
    for (int k = 0; k < HX_DIFFERENCES; k++)
        hx_serialize_doubles(serializer, integrator->means[k], count);
    hx_serialize_int(serializer, &integrator->order, HX_HIGHEST_ORDER);
    hx_serialize_int(serializer, &integrator->equal_steps, INT32_MAX);
    hx_serialize_int(serializer, &integrator->held_steps, INT32_MAX);
    hx_serialize_flag(serializer, &integrator->fresh);
    hx_serialize_flag(serializer, &integrator->stale);
    if (serializer.from)
        serializer.from->overrun |= integrator->order == 0 ||
                                    !(integrator->time >= 0 && integrator->time < INFINITY) ||
                                    !(integrator->fresh || (integrator->step > 0 && integrator->wanted > 0));
    hx_integrator_serialize_item(integrator, integrator->system->layout.mesh->tile_count, serializer);
}
