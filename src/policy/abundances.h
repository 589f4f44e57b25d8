/* How a model's amounts are spread over its species: the bulk, the pools above it, and the scarce ones.
 * In the model's unit of amount. */
#ifndef HX_POLICY_ABUNDANCES_H
#define HX_POLICY_ABUNDANCES_H

#include "base/buffer.h"
#include "policy/context.h"

typedef struct {
    double total, ordinary; /* at the peak, with and without the pools */
    double counted;         /* the total with the well-mixed species; hx_abundances_measure() leaves it 0 */
    double pool;            /* a species with this much or more is one */
    double volume;          /* m^3 of the compartments with molecules, as the model states it */
} hx_abundances;

/* Whether a species' molecules are to go on the lattice. */
bool hx_is_placed(const hx_policy *policy, int species);

bool hx_has_particles(const hx_policy *policy);

bool hx_is_listed(const hx_policy *policy, const hx_id_list *list, int species);

/* Whether an option names the species as particles, or follows its molecules. */
bool hx_must_be_particles(const hx_policy *policy, int species);

/* Whether the model's unit of amount is the molecule, so that it was written to be simulated as counts. */
static inline bool hx_is_written_in_molecules(const hx_policy *policy)
{
    return policy->model->molecules_per_amount == 1;
}

/* Whether, as it was written, every species starts from a whole number of molecules. */
bool hx_starts_whole(const hx_policy *policy);

/* Fractions at the start, in a model whose numbers are small, are not molecules. `total` is its literal peak.
 */
bool hx_has_arbitrary_units(const hx_policy *policy, double total);

/* The voxels that the options fix; INFINITY if they do not. */
double hx_given_voxels(const hx_settings *settings);

/* The most molecules that an automatic plan puts on the lattice. */
double hx_most_particles(const hx_policy *policy, bool literal);

/* To a number of the series 1, 2, 5, 10. */
double hx_round_down(double value);

/* Adds the species at that position to a list for a message, which names only the first few. */
void hx_list_species(const hx_model *model, int species, int position, hx_buffer *list);

/* A compartment's volume in m^3 by the model's own units; 0 if it has none. */
double hx_stated_volume(const hx_policy *policy, int compartment);

/* The share of a species' domain that a cell with this edge (m) has. A flat model's cells span its depth. */
double hx_share_of_cell(const hx_policy *policy, int species, double edge);

hx_abundances hx_abundances_measure(const hx_policy *policy);

/* The least amount above a wide gap that leaves half of the starting species below it. */
double hx_least_pool(const hx_policy *policy);

/* The peak total of the species on the lattice whose own peaks are below `limit`. */
double hx_particles_below(const hx_policy *policy, double limit);

/* The peak total of the species on the lattice in the compartments that `places` maps to `place`. */
double hx_particles_in(const hx_policy *policy, const int *places, int place);

/* Whether the model's course would differ without the species' initial amount. */
bool hx_start_matters(const hx_policy *policy, int species);

/* The molecules of one of the plan's species, on average over the run. */
double hx_mean_count(const hx_policy *policy, int species);

#endif
