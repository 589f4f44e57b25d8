/* Between two censuses the tiles may change a count by many molecules. A trigger that reads the count must
 * see each value on the way, or a threshold would fire late and an equality not at all. */
#ifndef HX_LATTICE_COUNTS_TRIGGERS_H
#define HX_LATTICE_COUNTS_TRIGGERS_H

#include "lattice/engine.h"

/* By species: the least change that the tiles can make to its count, if a trigger reads it; else 0. NULL if
 * all are 0. The caller frees the result. */
int *hx_trigger_strides(const hx_plan *plan);

/* Gives the well-mixed solver the counts of the latest census. It gets them in as many stages as it takes for
 * no count that a trigger reads to skip a value, and handles the events of each stage. */
bool hx_pass_on_counts(hx_lattice *lattice, hx_error *error) HX_MUST_USE;

#endif
