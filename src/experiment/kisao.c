#include "experiment/kisao.h"

#include <stdlib.h>
#include <string.h>

/* Each list starts with the solver's own term and ends with 0. */

/* ODE and DAE solvers, and multistep methods. */
static const short DETERMINISTIC[] = {
    19,  20,  30,  31,  32,  33,  64,  71,  86,  87,  88,  89,  90,  91,  93,  94,  232, 233, 234,
    261, 276, 279, 280, 281, 283, 288, 289, 290, 296, 297, 299, 301, 302, 303, 304, 305, 318, 321,
    355, 356, 364, 365, 367, 377, 378, 379, 380, 381, 382, 383, 384, 432, 433, 434, 435, 436, 496,
    535, 536, 537, 544, 560, 587, 607, 609, 612, 617, 664, 668, 672, 694, 699, 0};

/* Gillespie-like methods without space, and the hybrids that approximate them. */
static const short STOCHASTIC[] = {29,  3,   15,  27,  28,  38,  39,  40,  45,  46,  48,  51,  74,  81,  82,
                                   84,  231, 241, 319, 323, 324, 329, 330, 331, 333, 335, 350, 351, 524, 561,
                                   562, 563, 575, 586, 598, 599, 600, 606, 610, 613, 618, 619, 621, 0};

/* Particle methods, stochastic methods on sub-volumes, lattice gases, and methods for PDEs. */
static const short SPATIAL[] = {582, 22,  56,  57,  58,  75,  76,  95,  273, 274, 285,
                                307, 308, 309, 310, 315, 316, 334, 336, 337, 338, 339,
                                340, 341, 343, 348, 369, 611, 615, 616, 0};

static const struct {
    const short *terms;
    const char *name;
} SOLVERS[] = {[HX_SOLVER_LATTICE] = {SPATIAL, "lattice"},
               [HX_SOLVER_SSA] = {STOCHASTIC, "ssa"},
               [HX_SOLVER_ODE] = {DETERMINISTIC, "ode"}};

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

hx_solver_kind hx_kisao_solver(int algorithm)
{
    for (hx_solver_kind solver = HX_SOLVER_LATTICE; solver <= HX_SOLVER_ODE; solver++)
        for (const short *term = SOLVERS[solver].terms; *term; term++)
            if (*term == algorithm)
                return solver;
    return 0;
}

int hx_kisao_of_solver(hx_solver_kind solver)
{
    return SOLVERS[solver].terms[0];
}

const char *hx_kisao_solver_name(hx_solver_kind solver)
{
    return SOLVERS[solver].name;
}
