/* The right-hand side of a model's differential equations. */
#ifndef HX_WELLMIXED_EQUATIONS_H
#define HX_WELLMIXED_EQUATIONS_H

#include "wellmixed/rules.h"

/* What one reaction adds to one variable's derivative. */
typedef struct {
    int variable, rate;
    int factors[3]; /* slots of a stoichiometry, a conversion factor and a local size, up to HX_NONE */
    double coefficient;
} hx_flux;

static inline double hx_flux_value(const hx_flux *flux, const double *values)
{
    double change = flux->coefficient * values[flux->rate];
    for (int n = 0; n < 3 && flux->factors[n] != HX_NONE; n++)
        change *= values[flux->factors[n]];
    return change;
}

typedef struct {
    hx_rules *rules;
    int *variables; /* their slots: those with rate rules come first */
    int variable_count, rate_rule_count;
    hx_formulas laws; /* the first `behind_count` are rules, and the others are the rate rules */
    int behind_count;
    hx_flux *fluxes;
    int flux_count;
} hx_equations;

/* Without `reactions`, only rate rules give equations. */
void hx_equations_init(hx_equations *equations, hx_rules *rules, bool reactions);

/* The same for the rate rules and the reactions that `chosen` flags. */
void hx_equations_init_some(hx_equations *equations, hx_rules *rules, const bool *chosen);
void hx_equations_free(hx_equations *equations);

/* Copy between a vector of variables and the values. */
void hx_equations_place(const hx_equations *equations, double time, const double *state);
void hx_equations_gather(const hx_equations *equations, double *state);

/* At the present values. Returns whether all derivatives are finite. */
bool hx_equations_derive(const hx_equations *equations, double *derivatives);

/* Names the reaction or rule to blame, just after hx_equations_derive() has returned false. */
void hx_equations_blame(const hx_equations *equations, const double *derivatives, hx_error *error);

/* The scale of a model whose variables and derivatives are all 0: about one molecule, in moles. */
#define HX_SCALE_OF_LAST_RESORT 1e-24

/* A scale for variables that are still 0: the least non-zero magnitude among the variables, or failing that
 * among their derivatives, now or one unit of time later. 0 if there is none. The values of rules are out of
 * date afterwards. */
double hx_equations_least_scale(const hx_equations *equations);

const char *hx_equations_name(const hx_equations *equations, int variable);

/* Whether a derivative, or one of `others`, changes smoothly with time while the variables stand still. */
bool hx_equations_vary_with_time(const hx_equations *equations, const hx_formulas *others);

/* The longest step that cannot miss a smooth pulse in a law that reads the time. */
double hx_longest_timed_step(double time);

#endif
