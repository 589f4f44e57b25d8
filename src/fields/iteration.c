#include "fields/iteration.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* The bounds on the contraction by which the error that is left is estimated. */
static const double best_contraction = 0.1, worst_contraction = 0.9;
/* Across a kink the rounds may chatter without end. After most of them, values are good enough if their
 * correction is below this, which leaves at most one tolerance. */
static const double harmless_chatter = 0.1;
static const double broken_promise = 3; /* a correction this many times what the mixture left */

hx_iteration hx_iteration_make(hx_system *system, hx_multigrid *multigrid)
{
    const hx_layout *layout = &system->layout;
    return (hx_iteration){system,
                          multigrid,
                          hx_layout_vector(layout),
                          hx_layout_vector(layout),
                          hx_layout_vector(layout),
                          hx_layout_vector(layout),
                          .normal = hx_dense_make(HX_MOST_ROUNDS),
                          .contraction = worst_contraction};
}

void hx_iteration_free(hx_iteration *iteration)
{
    for (int round = 0; round < HX_MOST_ROUNDS; round++) {
        free(iteration->corrections[round]);
        free(iteration->corrected[round]);
    }
    free(iteration->values);
    free(iteration->base);
    free(iteration->weights);
    free(iteration->residual);
    hx_dense_free(&iteration->normal);
}

HX_VECTORISED static void form_residual(void *context, int unknown, hx_span span, double *sums)
{
    (void)unknown;
    (void)sums;
    const hx_iteration *iteration = context;
    double *residual = iteration->residual + span.start, gamma = iteration->gamma;
    const double *values = iteration->values + span.start, *base = iteration->base + span.start;
    for (size_t n = 0; n < span.length; n += HX_LANES)
        HX_AT(residual + n) =
            gamma * HX_AT(residual + n) - HX_AT(span.shares + n) * (HX_AT(values + n) - HX_AT(base + n));
}

HX_VECTORISED static void multiply(void *context, int unknown, hx_span span, double *sums)
{
    (void)unknown;
    const hx_iteration *iteration = context;
    const double *latest = iteration->corrections[iteration->round], *weights = iteration->weights;
    for (int round = 0; round <= iteration->round; round++) {
        const double *other = iteration->corrections[round];
        hx_lanes sum = {0};
        for (size_t n = span.start; n < span.start + span.length; n += HX_LANES)
            sum += (HX_AT(weights + n) * HX_AT(latest + n)) * (HX_AT(weights + n) * HX_AT(other + n));
        sums[round] = HX_LANE_SUM(sum);
    }
}

static void take_products(hx_iteration *iteration)
{
    size_t last = (size_t)iteration->round, unknowns = (size_t)iteration->system->unknowns.count;
    double *sums = hx_allocate(unknowns * (last + 1), sizeof *sums);
    hx_each_span(&iteration->system->layout, multiply, iteration, last + 1, sums, NULL);
    for (size_t round = 0; round <= last; round++) {
        double sum = 0;
        for (size_t n = 0; n < unknowns; n++)
            sum += sums[n * (last + 1) + round];
        iteration->products[last][round] = iteration->products[round][last] = sum;
    }
    free(sums);
}

/* Finds how far to go from the latest round towards each earlier one, so that the correction is least, and
 * returns its norm. The most recent come first, so the oldest are left out if they add nothing. */
static double choose_mixture(hx_iteration *iteration)
{
    int last = iteration->round;
    double(*products)[HX_MOST_ROUNDS] = iteration->products, gains[HX_MOST_ROUNDS],
    least = products[last][last];
    iteration->normal.size = (size_t)last;
    for (int i = 0; i < last; i++) {
        iteration->mixture[i] = gains[i] = least - products[last][last - 1 - i];
        for (int j = 0; j < last; j++)
            iteration->normal.entries[i * last + j] =
                gains[i] + products[last - 1 - i][last - 1 - j] - products[last][last - 1 - j];
    }
    hx_dense_solve_symmetric(&iteration->normal, iteration->mixture, 1e-8);
    for (int i = 0; i < last; i++)
        least -= iteration->mixture[i] * gains[i];
    return sqrt(fmax(least, 0));
}

HX_VECTORISED static void mix(void *context, int unknown, hx_span span, double *sums)
{
    (void)unknown;
    (void)sums;
    const hx_iteration *iteration = context;
    int last = iteration->round;
    double *values = iteration->values, *corrected = iteration->corrected[last];
    const double *correction = iteration->corrections[last];
    for (size_t n = span.start; n < span.start + span.length; n += HX_LANES) {
        hx_lanes latest = HX_AT(values + n) + HX_AT(correction + n), sum = {0};
        for (int i = 0; i < last; i++)
            sum += iteration->mixture[i] * (HX_AT(iteration->corrected[last - 1 - i] + n) - latest);
        HX_AT(corrected + n) = latest;
        HX_AT(values + n) = latest + sum;
    }
}

static void correct(hx_iteration *iteration, double time, const double *scales)
{
    const hx_layout *layout = &iteration->system->layout;
    int round = iteration->round;
    if (!iteration->corrections[round]) {
        iteration->corrections[round] = hx_layout_vector(layout);
        iteration->corrected[round] = hx_layout_vector(layout);
    }
    hx_system_rates(iteration->system, time, iteration->values, iteration->residual);
    hx_each_span(layout, form_residual, iteration, 0, NULL, NULL);
    if (round == 0)
        hx_multigrid_prepare(iteration->multigrid, iteration->values, scales, iteration->gamma);
    hx_multigrid_cycle(iteration->multigrid, iteration->residual, iteration->corrections[round]);
    take_products(iteration);
    iteration->rounds++;
}

/* Only a correction that was worked out counts as evidence: across a kink in a law, the mixture promises more
 * than it keeps. The rounds then start again, with a new Jacobian. */
bool hx_iteration_solve(hx_iteration *iteration, double time, double gamma, const double *scales,
                        double accuracy)
{
    double promised = 0;
    iteration->gamma = gamma;
    iteration->round = 0;
    for (int total = 1;; total++) {
        int round = iteration->round;
        correct(iteration, time, scales);
        double size = sqrt(iteration->products[round][round]);
        if (!isfinite(size))
            return false;
        /* The estimate fades, so that it is put to the test now and then. */
        double contraction = round ? size / promised : 1.2 * iteration->contraction;
        iteration->contraction = fmax(best_contraction, fmin(contraction, worst_contraction));
        bool done = size * iteration->contraction / (1 - iteration->contraction) <= accuracy;
        if (!done && 2 * total > HX_MOST_ROUNDS && size <= harmless_chatter)
            return true;
        if (!done && total == HX_MOST_ROUNDS)
            return false;
        promised = choose_mixture(iteration);
        hx_each_span(&iteration->system->layout, mix, iteration, 0, NULL, done ? NULL : iteration->values);
        if (done)
            return true;
        iteration->round = round > 1 && contraction > broken_promise ? 0 : round + 1;
    }
}
