#include "base/random.h"

#include <math.h>

hx_key hx_random_key(uint64_t seed, uint64_t replicate, hx_purpose purpose)
{
    hx_key master = {{(uint32_t)seed, (uint32_t)(seed >> 32)}};
    uint32_t counter[4] = {(uint32_t)replicate, (uint32_t)(replicate >> 32), purpose, 0}, words[4];
    hx_philox(master, counter, words);
    return (hx_key){{words[0], words[1]}};
}

void hx_random_refill(hx_random *random)
{
    hx_philox(random->key, random->counter, random->words);
    random->left = 4;
    if (++random->counter[0] == 0)
        random->counter[1]++;
}

double hx_random_uniform(hx_random *random)
{
    uint64_t high = hx_random_word(random);
    uint64_t bits = high << 20 | hx_random_word(random) >> 12;
    return ((double)bits + 0.5) * 0x1p-52;
}

double hx_random_exponential(hx_random *random)
{
    return -log(hx_random_uniform(random));
}

typedef struct {
    double total, marked, drawn;
} urn;

/* P(x + 1) / P(x). */
static double step_up(const urn *u, double x)
{
    return (u->marked - x) * (u->drawn - x) / ((x + 1) * (u->total - u->marked - u->drawn + x + 1));
}

/* Adds up probabilities, relative to the mode's, from the mode down and then up, until they pass
 * `goal`. Returns the value reached. Ratios stay exact where log-gamma would lose its digits. */
static double accumulate(const urn *u, double goal, double *sum)
{
    const double negligible = 1e-18;
    double lowest = fmax(0, u->drawn + u->marked - u->total), highest = fmin(u->marked, u->drawn);
    double mode = fmax(lowest, fmin(highest, floor((u->drawn + 1) * (u->marked + 1) / (u->total + 2))));
    double x = mode, weight = 1;
    *sum = 1;
    while (*sum < goal && x > lowest && weight > negligible) {
        x -= 1;
        weight /= step_up(u, x);
        *sum += weight;
    }
    if (*sum >= goal)
        return x;
    x = mode;
    weight = 1;
    while (*sum < goal && x < highest && weight > negligible) {
        weight *= step_up(u, x);
        x += 1;
        *sum += weight;
    }
    return x;
}

uint64_t hx_random_hypergeometric(hx_random *random, uint64_t total, uint64_t marked, uint64_t drawn)
{
    if (marked == 0 || drawn == 0)
        return 0;
    urn u = {(double)total, (double)marked, (double)drawn};
    double whole, part;
    accumulate(&u, INFINITY, &whole);
    return (uint64_t)accumulate(&u, whole * hx_random_uniform(random), &part);
}
