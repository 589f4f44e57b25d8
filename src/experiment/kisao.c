#include "experiment/kisao.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* Each list ends with 0. */

/* ODE and DAE solvers, and multistep methods. */
static const short DETERMINISTIC[] = {
    19,  20,  30,  31,  32,  33,  64,  71,  86,  87,  88,  89,  90,  91,  93,  94,  232, 233, 234,
    261, 276, 279, 280, 281, 283, 288, 289, 290, 296, 297, 299, 301, 302, 303, 304, 305, 314, 318,
    321, 355, 356, 364, 365, 367, 377, 378, 379, 380, 381, 382, 383, 384, 432, 433, 434, 435, 436,
    496, 535, 536, 537, 544, 560, 587, 607, 609, 612, 617, 664, 668, 672, 694, 699, 0};

/* Root finders, and steady-state methods in general. */
static const short STEADY[] = {282, 407, 408, 409, 410, 411, 412, 413, 568, 569, 630, 631, 632, 0};

/* Exact methods for the master equation. */
static const short GILLESPIE[] = {3, 15, 27, 29, 38, 241, 329, 331, 586, 606, 610, 0};

/* Leaping and hybrid methods, which approximate it. */
static const short LEAPING[] = {28,  39,  40,  45,  46,  48,  51,  74,  81,  82,  84,
                                231, 319, 323, 324, 330, 333, 335, 350, 351, 524, 561,
                                562, 563, 575, 598, 599, 600, 613, 618, 619, 621, 0};

/* Particle methods, stochastic methods on sub-volumes, and lattice gases. */
static const short PARTICLES[] = {22, 56, 57, 58, 75, 76, 95, 273, 274, 315, 316, 334, 336, 582, 611, 0};

static const short PDE[] = {285, 306, 307, 308, 309, 310, 337, 338, 339, 340, 341,
                            342, 343, 345, 348, 349, 369, 585, 615, 616, 0};

static const struct {
    const short *terms;
    hx_solver_kind solver;
    hx_substitution level;
} FAMILIES[] = {{DETERMINISTIC, HX_SOLVER_ODE, HX_SUBSTITUTE_SIMILAR_APPROXIMATIONS},
                {GILLESPIE, HX_SOLVER_SSA, HX_SUBSTITUTE_SAME_MATH},
                {LEAPING, HX_SOLVER_SSA, HX_SUBSTITUTE_DISTINCT_APPROXIMATIONS},
                {PARTICLES, HX_SOLVER_LATTICE, HX_SUBSTITUTE_DISTINCT_APPROXIMATIONS},
                {PDE, HX_SOLVER_PDE, HX_SUBSTITUTE_SIMILAR_APPROXIMATIONS}};

static const struct {
    int term;
    const char *name;
} SOLVERS[] = {[HX_SOLVER_LATTICE] = {582, "lattice"},
               [HX_SOLVER_SSA] = {29, "ssa"},
               [HX_SOLVER_ODE] = {19, "ode"},
               [HX_SOLVER_PDE] = {615, "pde"}};

static const char *const LEVELS[] = {[HX_SUBSTITUTE_NONE] = "NONE",
                                     "SAME_METHOD",
                                     "SAME_MATH",
                                     "SIMILAR_APPROXIMATIONS",
                                     "DISTINCT_APPROXIMATIONS",
                                     "DISTINCT_SCALES",
                                     "SAME_VARIABLES",
                                     "SIMILAR_VARIABLES",
                                     "SAME_FRAMEWORK",
                                     "ANY"};

int hx_kisao_number(const char *term)
{
    enum { MOST_DIGITS = 9 };
    size_t start = term ? strlen(term) : 0, end = start, prefix = strlen("KISAO:");
    while (start && term[start - 1] >= '0' && term[start - 1] <= '9')
        start--;
    if (start == end || end - start > MOST_DIGITS || start < prefix || !strchr(":_", term[start - 1]) ||
        strncasecmp(term + start - prefix, "KISAO", prefix - 1) != 0)
        return -1;
    return (int)strtol(term + start, NULL, 10);
}

const char *hx_substitution_name(hx_substitution level)
{
    return LEVELS[level];
}

hx_substitution hx_substitution_named(const char *name)
{
    for (hx_substitution level = HX_SUBSTITUTE_NONE; level <= HX_SUBSTITUTE_ANY; level++)
        if (strcasecmp(name, LEVELS[level]) == 0)
            return level;
    return 0;
}

static bool is_among(const short *terms, int algorithm)
{
    while (*terms && *terms != algorithm)
        terms++;
    return *terms != 0;
}

hx_substitute hx_kisao_substitute(int algorithm, bool steady)
{
    hx_substitute best = {.solver = HX_SOLVER_ODE, .level = HX_SUBSTITUTE_ANY};
    if (steady && (algorithm < 0 || is_among(STEADY, algorithm) || is_among(DETERMINISTIC, algorithm)))
        best.level = HX_SUBSTITUTE_SIMILAR_APPROXIMATIONS;
    for (size_t n = 0; !steady && n < HX_LENGTH(FAMILIES); n++)
        if (is_among(FAMILIES[n].terms, algorithm))
            best = (hx_substitute){.solver = FAMILIES[n].solver, .level = FAMILIES[n].level};
    best.algorithm = steady ? HX_KISAO_STEADY_STATE : hx_kisao_of_solver(best.solver);
    best.level = best.algorithm == algorithm ? HX_SUBSTITUTE_NONE : best.level;
    return best;
}

int hx_kisao_of_solver(hx_solver_kind solver)
{
    return SOLVERS[solver].term;
}

const char *hx_kisao_solver_name(hx_solver_kind solver)
{
    return SOLVERS[solver].name;
}
