/* Numbers of molecules, kept in step with the values that the model's math reads, and the propensities
 * of channels at those numbers. */
#ifndef HX_WELLMIXED_COUNTS_H
#define HX_WELLMIXED_COUNTS_H

#include "network/network.h"
#include "wellmixed/rules.h"

/* Mass action is constant * counts[first] * (counts[second] - offset), where a missing reactant is a
 * count that is always 1. */
typedef struct {
    double constant, offset;
    int first, second; /* `first` is HX_NONE for any other law */
} hx_mass_action;

typedef struct {
    const hx_network *network;
    hx_rules *rules;
    double molecules_per_amount;
    const bool *continuous;  /* by species: it is not rounded, whatever its role; may be NULL */
    double *numbers;         /* by species; unused for HX_ROLE_GIVEN */
    double *per_store;       /* by species: the molecules in one unit of its store */
    bool *may_be_negative;   /* by species: its initial amount is negative */
    hx_mass_action *actions; /* by channel */
    double horizon;          /* the time that the run is heading for */
} hx_counts;

/* Rounds the amounts in `rules` to whole molecules. `counts` must be freed even if this fails. */
bool hx_counts_init(hx_counts *counts, const hx_network *network, hx_rules *rules,
                    double molecules_per_amount, const bool *continuous, hx_error *error) HX_MUST_USE;
void hx_counts_free(hx_counts *counts);

static inline bool hx_counts_is_whole(const hx_counts *counts, int species)
{
    return counts->network->roles[species] == HX_ROLE_MOLECULES &&
           !(counts->continuous && counts->continuous[species]);
}

static inline void hx_counts_set(hx_counts *counts, int species, double number)
{
    counts->numbers[species] = number;
    counts->rules->values[counts->rules->stores[species]] = number / counts->per_store[species];
}

/* Rounds the value that was assigned to a species' store to a count of molecules. Fails if no count can
 * represent it. */
bool hx_counts_adopt(hx_counts *counts, int species, hx_error *error) HX_MUST_USE;

double hx_counts_general_propensity(const hx_counts *counts, int channel);

/* Firings per unit of time, or 0 if a reactant is missing. The rules that the law reads must be up to date.
 * The caller checks the result with hx_propensity_is_valid(). */
static inline double hx_counts_propensity(const hx_counts *counts, int channel)
{
    const hx_mass_action *action = &counts->actions[channel];
    if (action->first == HX_NONE)
        return hx_counts_general_propensity(counts, channel);
    return action->constant * counts->numbers[action->first] *
           (counts->numbers[action->second] - action->offset);
}

/* The bound keeps sums of propensities finite. */
static inline bool hx_propensity_is_valid(double propensity)
{
    return propensity >= 0 && propensity < 1e290;
}

/* The net changes that the firings of channels make to the counts. */
typedef struct {
    hx_term *items;
    int *firsts; /* by channel, and one more */
} hx_net_changes;

hx_net_changes hx_net_changes_list(const hx_network *network);
void hx_net_changes_free(hx_net_changes *changes);

/* Names the reaction whose propensity is not valid, and returns false. */
bool hx_counts_blame(const hx_counts *counts, int channel, hx_error *error);

#endif
