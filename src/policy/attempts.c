#include "policy/attempts.h"

#include "policy/abundances.h"
#include "policy/fields.h"
#include "policy/tuning.h"

#include <math.h>

bool hx_may_choose_fields(const hx_policy *policy)
{
    const hx_settings *settings = policy->settings;
    /* A field feels neither crowders nor the size of molecules. */
    return policy->model->spatial && (!settings->solver || settings->solver == HX_SOLVER_LATTICE) &&
           policy->scale_source == HX_SCALE_FREE && settings->crowding == 0 && !settings->scans_crowding &&
           settings->rates != HX_RATES_INTRINSIC;
}

bool hx_has_kept_species(const hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++)
        if (hx_must_be_particles(policy, s))
            return true;
    return false;
}

/* The peak of the most plentiful species that is whole and need not be. */
static double most_free_molecules(const hx_policy *policy)
{
    double most = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->choices->species[s].form <= HX_FORM_COUNT && !hx_must_be_particles(policy, s))
            most = fmax(most, policy->forecast.peak[s] * policy->choices->molecules_per_amount);
    return most;
}

/* A run that keeps up with the cell is long only because its end is far. */
static bool is_too_slow(const hx_policy *policy)
{
    double seconds = policy->choices->cost.seconds;
    return most_free_molecules(policy) >= HX_FEWEST_COUNTED && seconds > HX_SECONDS_FOR_ALL_PARTICLES &&
           seconds > policy->settings->end_time * policy->model->seconds_per_time;
}

/* Cells that the user chose, or a species that must stay whole, leave only the mesh's warning. So does a
 * plan without an end time, in which no law acts. */
static bool is_too_biased(const hx_policy *policy)
{
    return policy->misfit.bias > 0 && policy->attempt == HX_PARTICLES_IF_THEY_FIT &&
           policy->settings->mesh == 0 && policy->settings->end_time > 0 &&
           !hx_must_be_particles(policy, policy->misfit.species);
}

bool hx_wants_more_fields(const hx_policy *policy, bool failed)
{
    if (!hx_may_choose_fields(policy) || policy->attempt == HX_FIELDS_FOR_ALL ||
        policy->plan->solver != HX_SOLVER_LATTICE || most_free_molecules(policy) == 0)
        return false;
    if (failed)
        return policy->chose_fields && policy->error->status == HX_REFUSED;
    if (!policy->chose_fields)
        return policy->settings->particles.count == 0 && (is_too_slow(policy) || is_too_biased(policy));
    return !hx_has_kept_species(policy) &&
           policy->choices->cost.seconds - hx_field_seconds(policy, policy->field_edge) >
               HX_TRIAL_OVERRUN * HX_SECONDS_FOR_PARTICLES;
}

hx_misfit hx_misfit_of(const hx_policy *policy)
{
    hx_misfit misfit = policy->misfit;
    if (!policy->chose_fields && is_too_slow(policy))
        misfit.seconds = policy->choices->cost.seconds;
    return misfit;
}
