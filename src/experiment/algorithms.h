/* Which solver stands for the algorithm of a simulation, and which of its parameters hold. */
#ifndef HX_EXPERIMENT_ALGORITHMS_H
#define HX_EXPERIMENT_ALGORITHMS_H

#include "experiment/simulator.h"

/* The user's solver wins, except for a steady state, which is always that of the equations. */
hx_substitute hx_algorithm_choose(const hx_overrides *overrides, const hx_sed_simulation *simulation);

/* Notes what is substituted or not used, and refuses what the policy does not allow. */
bool hx_algorithm_check(const hx_overrides *overrides, const hx_sed_simulation *simulation,
                        const hx_model *model, hx_notes *notes, hx_error *error) HX_MUST_USE;

/* The simulation's tolerances, as far as double precision allows. */
hx_tolerances hx_algorithm_tolerances(const hx_sed_simulation *simulation);

#endif
