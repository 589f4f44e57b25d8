#include "plan/plan.h"

#include <stdlib.h>

void hx_plan_free(hx_plan *plan)
{
    if (!plan)
        return;
    free(plan->initial_values);
    free(plan->space.regions);
    free(plan->compartment_regions);
    free(plan->species);
    free(plan->walks);
    free(plan->rules);
    free(plan->treatments);
    free(plan->probabilities);
    free(plan->peak_counts);
    free(plan);
}
