/* The two sides of a hybrid run, and what passes between them. The continuous side integrates the rate rules
 * and the continuous reactions, and holds the events. The discrete side fires the other reactions.
 *
 * They take turns over one step. The continuous side goes first, with the mean effect of the firings as a
 * constant forcing. The firings then see its values as they are in the middle of the step, and at the end the
 * firings that happened replace the forcing. Both halves are of second order in the step.
 *
 * A count that a continuous reaction changes stays a whole number: the fraction is kept as its remainder, so
 * conserved totals hold to within a molecule for ever. */
#ifndef HX_WELLMIXED_COUPLING_H
#define HX_WELLMIXED_COUPLING_H

#include "wellmixed/counts.h"
#include "wellmixed/rosenbrock.h"

/* The share of its level by which a species may move before the other side has to know. */
#define HX_COUPLING_TOLERANCE 0.05

/* A species that reactions can change. Its numbers are in molecules. */
typedef struct {
    int variable;     /* of the integrator, or HX_NONE */
    bool counted;     /* the discrete side holds it: it is whole, or firings change it */
    bool watched;     /* it is counted, and the continuous side reads or changes it */
    bool triggers;    /* a trigger or a switch in time reads it, and must see each value */
    double low_level; /* below this, its changes are judged as if it were here */
    double threshold; /* as in hx_species_choice */

    bool scarce;        /* it is below its threshold */
    double remainder;   /* what continuous reactions have added, and the count does not show yet */
    double forcing;     /* a time unit, in this step */
    double least, most; /* the step ends when firings take the count outside these */
} hx_coupled_species;

typedef struct {
    hx_rules *continuous; /* the values that the continuous side reads */
    hx_counts *counts;    /* the discrete side, with values of its own */
    hx_rosenbrock *method;
    const hx_net_changes *changes;
    hx_coupled_species *species;
    int species_count;
} hx_coupling;

/* `read` flags the slots that the continuous side reads, and `triggering` those that must see each value;
 * `fires` flags the discrete channels, and `peaks` and `thresholds` are molecules, by species. */
void hx_coupling_init(hx_coupling *coupling, const bool *read, const bool *triggering, const bool *fires,
                      const double *peaks, const double *thresholds);
void hx_coupling_free(hx_coupling *coupling);

/* Between two steps: notes which species are scarce, and returns whether that has changed. */
bool hx_coupling_find_scarce(hx_coupling *coupling);

/* How many molecules a species may gain or lose in a step. */
double hx_coupling_allowance(const hx_coupling *coupling, int species);

/* Gives the discrete side the continuous side's present values. */
void hx_coupling_show(hx_coupling *coupling);

/* Sets the forcing and the bounds for a step, from the propensities by channel. Returns the longest step. */
double hx_coupling_begin(hx_coupling *coupling, const double *propensities);

/* The count of a counted species, with all that continuous reactions have added up to a time in the step. */
double hx_coupling_count(const hx_coupling *coupling, int species, double time);

/* The same, but with its fraction while the species is scarce. */
double hx_coupling_level(const hx_coupling *coupling, int species, double time);

/* Brings the counts to hx_coupling_count(). */
void hx_coupling_transfer(hx_coupling *coupling, double time);

/* Ends the step at `time`: the continuous side's values become the true ones. */
void hx_coupling_end(hx_coupling *coupling, double time);

/* Takes in the value that an event has given a species on the continuous side. */
bool hx_coupling_adopt(hx_coupling *coupling, int species, hx_error *error) HX_MUST_USE;

void hx_coupling_serialize(hx_coupling *coupling, hx_serializer serializer);

#endif
