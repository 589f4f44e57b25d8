#include "plan/plan.h"

#include <stdlib.h>

void hx_transport_free(hx_transport *transport)
{
    for (int axis = 0; transport && axis < 3; axis++) {
        hx_expr_free(transport->diffusion[axis].expr);
        hx_expr_free(transport->velocity[axis].expr);
    }
    free(transport);
}

void hx_plan_free(hx_plan *plan)
{
    if (!plan)
        return;
    for (int s = 0; s < plan->species_count; s++)
        hx_transport_free(plan->species[s].transport);
    for (int n = 0; n < plan->flow_count; n++) {
        hx_expr_free(plan->flows[n].value.expr);
        hx_expr_free(plan->flows[n].drain.expr);
    }
    free(plan->flows);
    free(plan->frontiers);
    free(plan->initial_values);
    free(plan->uneven_diffusion);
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
