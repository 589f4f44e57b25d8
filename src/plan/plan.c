#include "plan/draft.h"

#include "base/memory.h"
#include "geometry/geometry.h"

#include <math.h>
#include <stdlib.h>

static bool has_flows(const hx_network *network)
{
    const hx_spatial *spatial = network->model->spatial;
    for (int n = 0; spatial && n < spatial->condition_count; n++) {
        const hx_condition *condition = &spatial->conditions[n];
        bool zero = network->initial_values[condition->symbol] == 0 && !network->varies[condition->symbol];
        if (network->roles[condition->species] != HX_ROLE_GIVEN &&
            (condition->kind == HX_CONDITION_VALUE || (condition->kind == HX_CONDITION_FLUX && !zero)))
            return true;
    }
    return false;
}

/* Whether position enters the model's course, other than through a coordinate that nothing reads. */
static bool has_patterns(const hx_network *network)
{
    const hx_model *model = network->model;
    for (int n = 0; n < model->symbol_count; n++) {
        bool is_species = model->symbols[n].kind == HX_SYMBOL_SPECIES;
        if (network->patterned[n] && (is_species || network->readers[n].count > 0))
            return true;
    }
    return false;
}

static bool is_shaped(const hx_network *network)
{
    const hx_spatial *spatial = network->model->spatial;
    if (!spatial)
        return false;
    for (int d = 0; d < spatial->domain_count; d++)
        if (spatial->domains[d].membrane && spatial->domains[d].size > 0)
            return true;
    return !hx_geometry_is_box(spatial) || has_patterns(network) || has_flows(network);
}

static bool plan_lattice(hx_draft *draft, const hx_sharing *sharing)
{
    hx_plan *plan = draft->plan;
    const hx_model *model = draft->model;
    plan->compartment_regions = hx_allocate((size_t)model->compartment_count, sizeof(int));
    for (int c = 0; c < model->compartment_count; c++)
        plan->compartment_regions[c] = HX_NONE;
    if (model->spatial && !hx_geometry_check_motion(model, plan->initial_values, draft->error))
        return false;
    if (!(draft->shaped ? hx_draft_shapes(draft) : hx_draft_boxes(draft)))
        return false;
    hx_space_survey(&plan->space, sharing);
    if (draft->shaped)
        hx_geometry_warn(model, &plan->space, draft->notes);
    if (!hx_draft_populate(draft))
        return false;
    hx_draft_rules(draft);
    hx_draft_mix(draft);
    if (!hx_draft_encounters(draft) || !hx_draft_faces(draft))
        return false;
    hx_draft_walks(draft);
    hx_draft_pace(draft);
    return true;
}

static bool fill_plan(hx_draft *draft, hx_forecaster *forecaster, const hx_sharing *sharing)
{
    const hx_settings *settings = draft->settings;
    hx_solver_kind solver = draft->plan->solver;
    if (solver != HX_SOLVER_LATTICE && has_flows(draft->network))
        hx_notes_warn(draft->notes,
                      "the model has boundary conditions, which act only with --solver lattice");
    bool rescaled = settings->molecules || settings->volume || (settings->size[0] && settings->radius);
    if (solver == HX_SOLVER_ODE && !rescaled)
        return true;
    draft->demand = hx_demand_measure(draft->network, settings->end_time, forecaster);
    if (!draft->demand.complete && solver != HX_SOLVER_ODE)
        hx_notes_warn(draft->notes, "the ODE pre-run stopped before the end time, so counts and cost may be "
                                    "higher than planned");
    for (int s = 0; draft->shaped && s < draft->model->species_count; s++) {
        double peak = hx_draft_inflow(draft, s);
        draft->demand.mean[s] += (peak - draft->demand.peak[s]) / 2;
        draft->demand.peak[s] = peak;
    }
    if (!hx_draft_scale(draft) || (solver == HX_SOLVER_LATTICE && !plan_lattice(draft, sharing)))
        return false;
    if (solver != HX_SOLVER_ODE)
        hx_draft_cost(draft);
    return true;
}

hx_plan *hx_plan_make(const hx_network *network, const hx_settings *settings, hx_forecaster *forecaster,
                      const hx_sharing *sharing, hx_notes *notes, hx_error *error)
{
    const hx_model *model = network->model;
    hx_plan *plan = hx_allocate(1, sizeof *plan);
    *plan = (hx_plan){.network = network,
                      .solver = settings->solver ? settings->solver : HX_SOLVER_LATTICE,
                      .molecules_per_amount = model->molecules_per_amount,
                      .initial_values =
                          hx_copy(network->initial_values, (size_t)model->symbol_count, sizeof(double)),
                      .reaction_interval = INFINITY,
                      .census_interval = INFINITY};
    hx_draft draft = {plan,
                      network,
                      model,
                      settings,
                      notes,
                      error,
                      .shaped = is_shaped(network),
                      .species =
                          hx_allocate((size_t)model->species_count + HX_NOWHERE, sizeof(hx_draft_species))};
    draft.supervised = hx_allocate((size_t)model->symbol_count, sizeof *draft.supervised);
    draft.has_supervisors = hx_mark_supervised(model, draft.supervised);
    bool made = fill_plan(&draft, forecaster, sharing);
    hx_demand_free(&draft.demand);
    free(draft.species);
    free(draft.rules);
    free(draft.supervised);
    if (made)
        return plan;
    hx_plan_free(plan);
    return NULL;
}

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
