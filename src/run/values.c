#include "run/values.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/suggestion.h"
#include "geometry/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int hx_symbol_named(const hx_model *model, const char *option, const char *id, bool species_only,
                    hx_error *error)
{
    int found = hx_model_find(model, id);
    if (found >= HX_FIRST_SYMBOL && (!species_only || model->symbols[found].kind == HX_SYMBOL_SPECIES))
        return found;
    hx_suggestion suggestion = {.typed = id};
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++) {
        const hx_symbol *symbol = &model->symbols[n];
        if (!symbol->id || (species_only && symbol->kind != HX_SYMBOL_SPECIES))
            continue;
        /* Papers use a species' name, where the file may have an id like s12. */
        if (symbol->name && strcasecmp(symbol->name, id) == 0) {
            suggestion.best = symbol->id;
            break;
        }
        hx_suggestion_consider(&suggestion, symbol->id);
    }
    hx_error_set(error, HX_USAGE, "%s: the model has no %s '%s'", option,
                 species_only ? "species" : "species, parameter or compartment", id);
    hx_suggestion_offer(&suggestion, "", "'hexcyte check' lists the ids", error);
    return HX_NONE;
}

double hx_time_in_model(const hx_model *model, hx_quantity time)
{
    return time.has_unit ? hx_number_round(time.value / model->seconds_per_time) : time.value;
}

static double initial_value(const hx_model *model, int symbol)
{
    double *values = hx_allocate((size_t)model->symbol_count, sizeof *values);
    hx_error ignored;
    double value = hx_model_initial_values(model, values, &ignored) ? values[symbol] : NAN;
    free(values);
    return value;
}

/* Each of these gives NAN for a quantity of the wrong kind. */
static double species_value(const hx_model *model, const hx_species *species, hx_quantity quantity)
{
    const hx_compartment *home = &model->compartments[species->compartment];
    double amount = quantity.value * (HX_AVOGADRO / model->molecules_per_amount);
    if (hx_dimension_equals(quantity.dimension, (hx_dimension){.amount = 1}))
        return species->is_amount ? amount : amount / initial_value(model, home->symbol);
    if (hx_dimension_equals(quantity.dimension, (hx_dimension){.length = -home->dimensions, .amount = 1}))
        return amount * home->si_per_size * (species->is_amount ? initial_value(model, home->symbol) : 1);
    return NAN;
}

static double compartment_value(const hx_compartment *compartment, hx_quantity quantity)
{
    bool fits = hx_dimension_equals(quantity.dimension, (hx_dimension){.length = compartment->dimensions});
    return fits ? quantity.value / compartment->si_per_size : NAN;
}

static double parameter_value(hx_unit unit, hx_quantity quantity)
{
    hx_dimension given = quantity.dimension;
    bool fits = unit.factor > 0 && !unit.other && unit.mass == 0 && unit.length == given.length &&
                unit.time == given.time && unit.amount == given.amount;
    return fits ? quantity.value * pow(HX_AVOGADRO, given.amount) / unit.factor : NAN;
}

static double converted(const hx_model *model, const hx_symbol *symbol, hx_quantity quantity)
{
    if (symbol->kind == HX_SYMBOL_SPECIES)
        return species_value(model, &model->species[symbol->index], quantity) *
               hx_model_shown_factor(model, model->species[symbol->index].symbol);
    if (symbol->kind == HX_SYMBOL_COMPARTMENT)
        return compartment_value(&model->compartments[symbol->index], quantity);
    return parameter_value(symbol->unit, quantity);
}

bool hx_value_in_model(const hx_model *model, int symbol, hx_quantity quantity, double *value,
                       hx_error *error)
{
    const hx_symbol *named = &model->symbols[symbol];
    *value = quantity.has_unit ? hx_number_round(converted(model, named, quantity)) : quantity.value;
    if (!isfinite(*value))
        return hx_fail(
            error, HX_USAGE,
            "the model does not give '%s' a unit of that kind; give a bare number, in the model's own units",
            named->id);
    if (named->kind == HX_SYMBOL_COMPARTMENT && *value <= 0)
        return hx_fail(error, HX_USAGE, "the size of compartment '%s' must be above 0", named->id);
    return true;
}

bool hx_request_has_spent(const hx_request *request, const hx_model *model, int symbol)
{
    return request->shaped && model->spatial && model->symbols[symbol].kind == HX_SYMBOL_COMPARTMENT;
}

bool hx_request_change_model(const hx_request *request, hx_model *model, hx_error *error)
{
    for (int n = 0; n < request->change_count; n++) {
        const hx_change *change = &request->changes[n];
        int symbol = hx_symbol_named(model, "--set", change->id, false, error);
        if (symbol == HX_NONE)
            return false;
        if (hx_request_has_spent(request, model, symbol))
            continue;
        double value;
        if (!hx_value_in_model(model, symbol, change->value, &value, error) ||
            !hx_model_set(model, symbol, value / hx_model_shown_factor(model, symbol), error)) {
            hx_error_prefix(error, "--set");
            return false;
        }
    }
    return true;
}

static bool all_species(const hx_model *model, const char *option, const hx_id_list *list, hx_error *error)
{
    for (int n = 0; n < list->count; n++) {
        if (strcmp(list->ids[n], "crowder") != 0 &&
            hx_symbol_named(model, option, list->ids[n], true, error) == HX_NONE)
            return false;
    }
    return true;
}

/* If the user gives only a radius or only a lattice size, the model keeps its own volume, and the other of
 * the two follows from that. */
static void keep_volume(hx_settings *settings, hx_settings *defaults, const hx_model *model)
{
    const int *size = defaults->size;
    if (settings->volume != 0 || (settings->radius != 0) == (settings->size[0] != 0))
        return;
    if (settings->radius != 0 && defaults->radius != 0 && size[0] != 0 && defaults->volume == 0)
        defaults->volume = hx_voxel_volume(defaults->radius) * size[0] * size[1] * size[2];
    if (settings->size[0] != 0 && size[0] == 0 && model->spatial)
        defaults->radius = 0;
}

static bool contradict(const char *option, const char *id, const char *other, hx_error *error)
{
    return hx_fail(error, HX_USAGE, "%s and %s both name '%.100s'; leave it out of one", option, other, id);
}

/* A species has one form, and only molecules can be followed. */
static bool check_forms(const hx_settings *settings, hx_error *error)
{
    for (int n = 0; n < settings->particles.count; n++)
        if (hx_id_list_has(&settings->well_mixed, settings->particles.ids[n]))
            return contradict("--particles", settings->particles.ids[n], "--well-mixed", error);
    for (int n = 0; n < settings->fields.count; n++) {
        const char *id = settings->fields.ids[n];
        const char *other = hx_id_list_has(&settings->particles, id)    ? "--particles"
                            : hx_id_list_has(&settings->well_mixed, id) ? "--well-mixed"
                            : hx_id_list_has(&settings->tracked, id)    ? "--msd"
                            : hx_view_tracks(&settings->view, id)       ? "--track"
                                                                        : NULL;
        if (other)
            return contradict("--field", id, other, error);
    }
    return true;
}

bool hx_request_settings(const hx_request *request, const hx_model *model, const hx_settings *between,
                         hx_settings *settings, hx_error *error)
{
    const hx_settings *given = &request->settings;
    const hx_quantities *times = &request->times;
    hx_quantity end =
        request->end_given || !times->count ? request->end_time : times->items[times->count - 1];
    *settings = (hx_settings){.end_time = hx_time_in_model(model, end)};
    hx_settings_fill(settings, given);
    if (between)
        hx_settings_fill(settings, between);
    hx_settings defaults = model->defaults;
    keep_volume(settings, &defaults, model);
    hx_settings_fill(settings, &defaults);
    if (!isfinite(settings->end_time))
        return hx_fail(error, HX_USAGE, "--time: too long for the model's unit of time");
    for (int n = 0; n < given->diffusion_count; n++) {
        hx_id_list one = {&given->diffusion[n].id, given->diffusion[n].id != NULL};
        if (!all_species(model, "--diffusion", &one, error))
            return false;
    }
    return all_species(model, "--well-mixed", &given->well_mixed, error) &&
           all_species(model, "--field", &given->fields, error) &&
           all_species(model, "--particles", &given->particles, error) &&
           all_species(model, "--msd", &given->tracked, error) && check_forms(settings, error);
}
