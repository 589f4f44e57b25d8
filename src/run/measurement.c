#include "run/measurement.h"

#include "base/memory.h"
#include "fields/observation.h"

#include <math.h>
#include <stdlib.h>

hx_surveyed_rois hx_surveyed_rois_make(const hx_plan *plan, const hx_view *view, bool with_profile,
                                       hx_world *world)
{
    hx_surveyed_rois surveyed = {
        .rois = hx_rois_make(&plan->space, plan->network->model->spatial, view, with_profile)};
    size_t cells = (size_t)plan->network->model->compartment_count * (size_t)hx_rois_count(&surveyed.rois);
    surveyed.shares = hx_allocate(cells, sizeof *surveyed.shares);
    hx_sharing sharing = hx_world_sharing(world);
    hx_solver_of(plan->solver)->survey(plan, &surveyed.rois, &sharing, surveyed.shares);
    return surveyed;
}

void hx_surveyed_rois_free(hx_surveyed_rois *surveyed)
{
    hx_rois_free(&surveyed->rois);
    free(surveyed->shares);
    surveyed->shares = NULL;
}

double hx_moment_value(const hx_moment *moment, const double *values, int symbol, hx_units units)
{
    const hx_compiled_model *compiled = moment->compiled;
    const hx_model *model = compiled->model;
    if (model->symbols[symbol].kind != HX_SYMBOL_SPECIES || !units || units == HX_UNITS_MODEL)
        return values[symbol] * hx_model_shown_factor(model, symbol);
    int index = model->symbols[symbol].index;
    const hx_species *species = &model->species[index];
    if (units == HX_UNITS_CONCENTRATION)
        return values[symbol] /
               (species->is_amount ? values[model->compartments[species->compartment].symbol] : 1);
    if (units == HX_UNITS_COUNT && moment->solver->count && hx_plan_is_whole(compiled->plan, index) &&
        compiled->choices->species[index].threshold == 0)
        return moment->solver->count(moment->state, index);
    return hx_species_amount(model, values, index) *
           (units == HX_UNITS_COUNT ? compiled->plan->molecules_per_amount : 1);
}

static bool is_concentration(const hx_species *species, hx_units units)
{
    return units == HX_UNITS_CONCENTRATION ||
           ((!units || units == HX_UNITS_MODEL) && !species->is_amount && !species->amount_size);
}

void hx_moment_measure(const hx_moment *moment, const hx_surveyed_rois *surveyed, const int *species,
                       int species_count, hx_units units, double *measured)
{
    const hx_model *model = moment->compiled->model;
    size_t count = (size_t)hx_rois_count(&surveyed->rois);
    double *amounts = hx_allocate((size_t)species_count * (count + 1), sizeof *amounts);
    moment->solver->locate(moment->state, &surveyed->rois, species, species_count, amounts);
    const double *values = moment->solver->values(moment->state);
    for (size_t n = 0; n < (size_t)species_count; n++) {
        const hx_species *entry = &model->species[species[n]];
        const double *own = amounts + n * (count + 1);
        const double *shares = surveyed->shares + (size_t)entry->compartment * count;
        double whole = hx_moment_value(moment, values, entry->symbol, units);
        for (size_t roi = 0; roi < count; roi++) {
            /* Multiplying first keeps counts whole. */
            double part = own[count] != 0 ? whole * own[roi] / own[count] : whole * shares[roi];
            if (is_concentration(entry, units))
                part = shares[roi] == 0 ? NAN : own[count] != 0 ? part / shares[roi] : whole;
            measured[roi * (size_t)species_count + n] = part;
        }
    }
    free(amounts);
}

hx_shown_field *hx_moment_fields(const hx_moment *moment, int *count)
{
    const hx_plan *plan = moment->compiled->plan;
    const hx_model *model = moment->compiled->model;
    const hx_mesh *mesh = NULL;
    hx_fields *solver = moment->solver->fields ? moment->solver->fields(moment->state, &mesh) : NULL;
    const double *uniform = solver ? moment->solver->values(moment->state) : NULL;
    hx_shown_field *fields = NULL;
    *count = 0;
    for (int s = 0; solver && s < model->species_count; s++) {
        const hx_species *species = &model->species[s];
        if (plan->choices->species[s].form != HX_FORM_FIELD)
            continue;
        int region = plan->compartment_regions[species->compartment];
        double *values = hx_allocate(mesh->regions[region].count, sizeof *values);
        double size = species->is_amount ? uniform[model->compartments[species->compartment].symbol] : 1;
        double least =
            plan->network->roles[s] == HX_ROLE_MOLECULES ? 0 : -INFINITY; /* less is the integrator's error */
        hx_fields_evaluate(solver, region, species->symbol, uniform, values);
        for (uint32_t n = 0; n < mesh->regions[region].count; n++)
            values[n] = fmax(values[n] / size, least);
        *HX_APPEND(fields, *count) =
            (hx_shown_field){hx_species_id(model, s),
                             mesh,
                             s,
                             region,
                             values,
                             hx_moment_value(moment, uniform, species->symbol, HX_UNITS_CONCENTRATION),
                             hx_moment_value(moment, uniform, species->symbol, HX_UNITS_COUNT)};
    }
    return fields;
}

void hx_shown_fields_free(hx_shown_field *fields, int count)
{
    for (int n = 0; n < count; n++)
        free(fields[n].values);
    free(fields);
}
