/* Which species and reactions are continuous at a given scale. A species is continuous if it would be too
 * scarce to count. A reaction is continuous if it changes such a species, or would fire too often to afford.
 */
#ifndef HX_POLICY_PARTITION_H
#define HX_POLICY_PARTITION_H

#include "policy/context.h"

typedef struct {
    double scale; /* molecules in a unit of amount */
    /* The counts are the model's own. Then scarce species stay whole, since their noise is real. */
    bool literal;
    double fewest;        /* molecules that a species must reach to be counted at all */
    double threshold;     /* molecules below which a fragile species is continuous */
    double most_seconds;  /* for the firings, and again for the steps between the two sides */
    const bool *banned;   /* by species: trials have shown that it must be continuous */
    bool guards_divisors; /* even in a literal run, a scarce species that a law divides by is continuous */
} hx_partition_terms;

typedef struct {
    hx_partition_terms terms;
    bool *species, *reactions;      /* whether each is continuous */
    bool *intermittent, *switching; /* species with a threshold, and the reactions that read or change them */
    hx_method method;
    double seconds; /* expected, without the lattice */
} hx_partition;

/* The fragile species must have been found. */
hx_partition hx_partition_make(const hx_policy *policy, hx_partition_terms terms);
void hx_partition_free(hx_partition *partition);

/* Whether trial runs of the two would be the same, as when a remedy finds nothing to change. */
bool hx_partitions_run_alike(const hx_policy *policy, const hx_partition *one, const hx_partition *other);

/* Fills the method, and the longest step that goes with it. */
void hx_set_method(const hx_policy *policy, hx_method method, hx_choices *choices);

/* Fills the scale, the method, each species' form and peak, and each channel's treatment, all without a
 * lattice. */
void hx_partition_apply(const hx_policy *policy, const hx_partition *partition, hx_choices *choices);

#endif
