/* The rough ODE run from which the policy learns how many molecules there will be, and how fast they react.
 */
#ifndef HX_WELLMIXED_PRERUN_H
#define HX_WELLMIXED_PRERUN_H

#include "model/model.h"

/* The caller fills the first five fields and allocates the two arrays after them. */
typedef struct {
    const double *initial_values; /* by symbol */
    const double *times;          /* rising, from 0 */
    int time_count;
    double tolerance; /* relative */
    double work;      /* the most that it may do; a step counts as 100 and about one for each symbol */

    double *values;       /* time_count rows by symbol, with all rules applied */
    double *peak_amounts; /* by species: the largest after any step or event, in the model's unit */
    int reached;          /* how many rows were filled */
    long steps;           /* that this took, with one for each row */
} hx_prerun;

/* It never fails: where the solver cannot go on, it just stops. The result depends on the arguments alone. */
void hx_prerun_integrate(const hx_model *model, hx_prerun *run);

#endif
