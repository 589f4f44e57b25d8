#include "policy/spans.h"

#include "plan/conditions.h"
#include "policy/field_lengths.h"
#include "policy/grain.h"
#include "policy/tuning.h"

#include <math.h>

double hx_spans_for(const hx_policy *policy, int species)
{
    double turnover = fmax(policy->forecast.turnover[species], hx_turnover_in_spots(policy, species));
    return fmax(policy->settings->end_time * turnover / HX_FIELD_TURNOVER, HX_FEWEST_SPANS);
}

/* The edge over which a field is nearly even, unless the model gives it a pattern. */
static double even_edge(const hx_policy *policy, int field)
{
    if (policy->network->patterned[policy->model->species[field].symbol] ||
        hx_needs_transport(policy->network, policy->settings, field))
        return 0;
    double diffusion = policy->choices->species[field].diffusion * policy->model->seconds_per_time;
    return policy->forecast.turnover[field] > 0
               ? HX_EVEN_LENGTHS * sqrt(diffusion / policy->forecast.turnover[field])
               : INFINITY;
}

double hx_coarsest_field_edge(const hx_policy *policy, double fine)
{
    const hx_spatial *spatial = policy->model->spatial;
    if (policy->settings->mesh > 0)
        return fine;
    double edge = 0;
    for (int axis = 0; axis < spatial->dimensions; axis++)
        edge = fmax(edge, (spatial->high[axis] - spatial->low[axis]) / HX_FEWEST_EVEN_CELLS);
    edge = hx_forecast_holds_in_space(policy) && !hx_has_boundary_flows(policy->network)
               ? fmin(edge, hx_field_depth(policy))
               : 0;
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->choices->species[s].form == HX_FORM_FIELD)
            edge = fmin(edge, even_edge(policy, s));
    /* Cells that are already too coarse for the fields, to be affordable, get no coarser. */
    return fmax(fmax(edge, HX_COARSER_AMONG_PARTICLES * hx_field_resolution_wanted(policy).edge), fine);
}

double hx_edge_among_particles(const hx_policy *policy, double fine)
{
    double spans = 0, edge = fine, coarsest = hx_coarsest_field_edge(policy, fine);
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->choices->species[s].form <= HX_FORM_COUNT)
            spans = fmax(spans, hx_spans_for(policy, s));
    while (edge < coarsest && spans * hx_field_unknowns(policy, edge) * HX_SPAN_COST > HX_SECONDS_FOR_SPANS)
        edge = fmin(edge * HX_CELL_GROWTH, coarsest);
    return edge;
}
