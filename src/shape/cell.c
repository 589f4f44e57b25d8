#include "shape/cell.h"

#include "base/memory.h"
#include "geometry/geometry.h"
#include "shape/fit.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_LISTED = 12 };

/* A stated volume outside these m^3, such as one litre, is not a cell's. */
static const double least_cell_volume = 1e-23, greatest_cell_volume = 1e-7;

/* The sampling of a shape's volume is good to a fraction of this. */
static const double ratio_tolerance = 0.02;

static int species_in(const hx_model *model, int compartment)
{
    int count = 0;
    for (int n = 0; n < model->species_count; n++)
        count += model->species[n].compartment == compartment;
    return count;
}

bool hx_cell_holds(const hx_cell *cell, int compartment)
{
    return cell->domains[compartment] != HX_NONE || species_in(cell->model, compartment) > 0;
}

int hx_cell_compartment_in(const hx_cell *cell, int domain)
{
    for (int n = 0; n < cell->model->compartment_count; n++)
        if (cell->domains[n] == domain)
            return n;
    return HX_NONE;
}

double hx_cell_size_unit(const hx_cell *cell, int compartment)
{
    const hx_compartment *entry = &cell->model->compartments[compartment];
    if (entry->dimensions == 0)
        entry = &cell->model->compartments[cell->compartments[cell->first_of_cell]];
    return entry->si_per_size * (entry->dimensions == 3 ? cell->unit_factor : 1);
}

double hx_cell_size(const hx_cell *cell, int compartment)
{
    int domain = cell->domains[compartment];
    return hx_cell_is_volume(cell, domain)
               ? hx_assembly_size(&cell->assembly, domain) / hx_cell_size_unit(cell, compartment)
               : cell->growth * hx_cell_stated_size(cell, compartment);
}

static void list_compartments(const hx_cell *cell, hx_error *error)
{
    hx_buffer text = {0};
    hx_buffer_print(&text, "%s; the model has ", error->message);
    for (int n = 0; n < cell->model->compartment_count && n <= MOST_LISTED; n++)
        hx_buffer_print(&text, "%s%.60s", n ? ", " : "", n < MOST_LISTED ? hx_cell_id(cell, n) : "...");
    hx_error_set(error, HX_USAGE, "%s%s", text.bytes, cell->model->compartment_count ? "" : "none");
    hx_buffer_free(&text);
}

/* The compartment with this id, or else the only one with this name. A NULL word stands for the model's only
 * compartment, or the only one with species. Returns HX_NONE on failure. */
static int compartment_named(const hx_cell *cell, const char *word, hx_error *error)
{
    const hx_model *model = cell->model;
    int found = HX_NONE, count = 0;
    for (int n = 0; n < model->compartment_count; n++) {
        const hx_symbol *symbol = &model->symbols[model->compartments[n].symbol];
        if (word && strcmp(symbol->id, word) == 0)
            return n;
        if (word ? symbol->name && strcasecmp(symbol->name, word) == 0
                 : model->compartment_count == 1 || species_in(model, n) > 0) {
            found = n;
            count++;
        }
    }
    if (count == 1)
        return found;
    if (word)
        hx_error_set(error, HX_USAGE, "there is no one compartment '%.100s'", word);
    else
        hx_error_set(error, HX_USAGE, "say which compartment has this shape, as in COMPARTMENT=SHAPE");
    list_compartments(cell, error);
    return HX_NONE;
}

static bool assign_volume(hx_cell *cell, hx_body *body, hx_error *error)
{
    int compartment = compartment_named(cell, body->option->compartment, error);
    if (compartment == HX_NONE)
        return false;
    int dimensions = cell->model->compartments[compartment].dimensions;
    if (dimensions != 3)
        return hx_fail(error, HX_USAGE,
                       "'%s' has %d dimensions, and only a volume takes a shape; name it in --membrane",
                       hx_cell_id(cell, compartment), dimensions);
    if (cell->domains[compartment] == HX_NONE) {
        if (cell->assembly.volume_count == HX_MOST_VOLUMES)
            return hx_fail(error, HX_REFUSED, "the limit is %d compartments with a shape", HX_MOST_VOLUMES);
        cell->compartments[cell->assembly.volume_count] = compartment;
        cell->domains[compartment] = cell->assembly.volume_count++;
    }
    body->volume = cell->domains[compartment];
    return true;
}

static bool load_bodies(hx_cell *cell, const hx_shape_options *options, hx_notes *notes, hx_error *error)
{
    hx_body *bodies = cell->assembly.bodies = hx_allocate((size_t)options->shape_count, sizeof *bodies);
    cell->assembly.body_count = options->shape_count;
    for (int n = 0; n < options->shape_count; n++) {
        bodies[n].option = &options->shapes[n];
        if (!assign_volume(cell, &bodies[n], error))
            return hx_body_blame(&bodies[n], error);
    }
    for (int n = 0, facets = 0; n < options->shape_count; n++) {
        if (!hx_body_load(bodies, n, options, notes, error))
            return false;
        facets += bodies[n].mesh.facet_count;
        if (facets > HX_MOST_FACETS)
            return hx_fail(error, HX_REFUSED, "the meshes together have more than the limit of %d triangles",
                           HX_MOST_FACETS);
        if (hx_body_is_flat(&bodies[n]) != hx_body_is_flat(bodies))
            return hx_fail(
                error, HX_USAGE,
                "--shape %s and --shape %s do not go together: an image of one slice is a 2D geometry",
                bodies->option->text, bodies[n].option->text);
    }
    return true;
}

static bool keeps_its_size(const hx_model *model, int symbol)
{
    const hx_symbol *entry = &model->symbols[symbol];
    bool keeps = !entry->rate && (!entry->rule || hx_symbol_is_steady(model, symbol));
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++)
            keeps = keeps && event->assignments[n].symbol != symbol;
    return keeps;
}

static bool check_stated_sizes(const hx_cell *cell, hx_error *error)
{
    for (int n = 0; n < cell->model->compartment_count; n++) {
        if (!hx_cell_holds(cell, n))
            continue;
        double size = hx_cell_stated_size(cell, n);
        if (!keeps_its_size(cell->model, cell->model->compartments[n].symbol))
            return hx_fail(
                error, HX_REFUSED,
                "a rule or an event changes the size of compartment '%s', and shapes cannot change; run the "
                "model without --shape",
                hx_cell_id(cell, n));
        if (!(size > 0 && isfinite(size)))
            return hx_fail(error, HX_INVALID,
                           "compartment '%s' has the size %g; give it one above 0 with --set",
                           hx_cell_id(cell, n), size);
    }
    return true;
}

static double stated_volume(const hx_cell *cell, int volume)
{
    int compartment = cell->compartments[volume];
    return hx_cell_stated_size(cell, compartment) * cell->model->compartments[compartment].si_per_size;
}

/* The body that most likely hides a volume: the first later one whose bounds hold its own, or else the last.
 */
static bool refuse_hidden(const hx_cell *cell, int volume, hx_error *error)
{
    const hx_assembly *assembly = &cell->assembly;
    const hx_body *hidden = assembly->bodies, *last = &assembly->bodies[assembly->body_count - 1];
    while (hidden->volume != volume)
        hidden++;
    const hx_body *hider = hidden;
    while (hider < last && (hider->volume == volume || !hx_bounds_hold(&hider->bounds, &hidden->bounds)))
        hider++;
    if (hider->volume == volume)
        hx_error_set(error, HX_INVALID, "it encloses no volume");
    else
        hx_error_set(
            error, HX_USAGE,
            "nothing is left of '%s', since the later shape %s hides it; give the outer shape first, and "
            "those that are cut out of it afterwards",
            hx_cell_id(cell, cell->compartments[volume]), hider->option->text);
    return hx_body_blame(hidden, error);
}

/* Whether a membrane without an outer side is wanted on a volume that reaches a face of the box. */
static bool needs_margin(const hx_cell *cell, const hx_shape_options *options)
{
    hx_bounds all = hx_assembly_bounds(&cell->assembly, HX_NONE);
    bool needed = false;
    for (int n = 0; n < options->membrane_count; n++) {
        hx_error ignored;
        int inner = compartment_named(cell, options->membranes[n].inner, &ignored);
        if (options->membranes[n].outer || inner == HX_NONE || cell->domains[inner] == HX_NONE)
            continue;
        hx_bounds own = hx_assembly_bounds(&cell->assembly, cell->domains[inner]);
        needed = needed || cell->domains[inner] == 0;
        for (int axis = 0; axis < 3; axis++)
            needed = needed || own.low.at[axis] <= all.low.at[axis] || own.high.at[axis] >= all.high.at[axis];
    }
    return needed;
}

static bool measure(hx_cell *cell, const hx_shape_options *options, hx_error *error)
{
    double stated[HX_MOST_VOLUMES];
    for (int n = 0; n < cell->assembly.volume_count; n++)
        stated[n] = stated_volume(cell, n);
    cell->assembly.needs_margin = needs_margin(cell, options);
    if (!hx_assembly_fit(&cell->assembly, stated, error))
        return false;
    for (int n = 0; n < cell->assembly.volume_count; n++)
        if (hx_assembly_size(&cell->assembly, n) <= 0)
            return refuse_hidden(cell, n, error);
    return true;
}

static int volume_named(const hx_cell *cell, const char *word, hx_error *error)
{
    int compartment = compartment_named(cell, word, error);
    if (compartment != HX_NONE && hx_cell_is_volume(cell, cell->domains[compartment]))
        return cell->domains[compartment];
    if (compartment != HX_NONE)
        hx_error_set(error, HX_USAGE,
                     "'%s' has no shape; give it one, or leave it out here if it is a well-mixed outside",
                     word);
    return HX_NONE;
}

/* The largest surface of a volume that is not with something within it. */
static int outer_surface(const hx_assembly *assembly, int inner)
{
    hx_bounds own = hx_assembly_bounds(assembly, inner);
    int best = hx_assembly_surface(assembly, inner, HX_NO_DOMAIN);
    for (int other = 0; other < assembly->volume_count; other++) {
        hx_bounds bounds = hx_assembly_bounds(assembly, other);
        if (!hx_bounds_hold(&own, &bounds) &&
            hx_assembly_size(assembly, hx_assembly_surface(assembly, inner, other)) >
                hx_assembly_size(assembly, best))
            best = hx_assembly_surface(assembly, inner, other);
    }
    return best;
}

static bool assign_membrane(hx_cell *cell, const hx_membrane_option *option, hx_error *error)
{
    int compartment = compartment_named(cell, option->compartment, error);
    int inner = compartment == HX_NONE ? HX_NONE : volume_named(cell, option->inner, error);
    int outer = inner == HX_NONE ? HX_NONE
                : option->outer  ? volume_named(cell, option->outer, error)
                                 : HX_NO_DOMAIN;
    if (outer == HX_NONE)
        return false;
    if (cell->domains[compartment] != HX_NONE)
        return hx_fail(error, HX_USAGE, "'%s' has a shape or is a membrane already",
                       hx_cell_id(cell, compartment));
    if (inner == outer)
        return hx_fail(error, HX_USAGE, "its two sides must be different compartments");
    int surface = option->outer ? hx_assembly_surface(&cell->assembly, inner, outer)
                                : outer_surface(&cell->assembly, inner);
    cell->domains[compartment] = surface;
    return hx_assembly_size(&cell->assembly, surface) > 0 ||
           hx_fail(error, HX_USAGE, "'%s' and '%s' do not touch, so there is no surface between them",
                   option->inner, option->outer ? option->outer : "the outside");
}

static bool assign_membranes(hx_cell *cell, const hx_shape_options *options, hx_error *error)
{
    for (int n = 0; n < options->membrane_count; n++) {
        if (!assign_membrane(cell, &options->membranes[n], error)) {
            hx_error_prefix(error, "--membrane %s", options->membranes[n].text);
            return false;
        }
    }
    return true;
}

/* A medium has few species and an arbitrary size, so the cell starts at the volume with most species. */
static void find_growth(hx_cell *cell, hx_notes *notes)
{
    const hx_model *model = cell->model;
    int count = cell->assembly.volume_count;
    for (int n = 1; n < count; n++)
        if (species_in(model, cell->compartments[n]) >
            species_in(model, cell->compartments[cell->first_of_cell]))
            cell->first_of_cell = n;
    double stated = 0, shaped = 0, stated_si = 0;
    for (int n = cell->first_of_cell; n < count; n++) {
        stated += hx_cell_stated_size(cell, cell->compartments[n]);
        shaped += hx_cell_size(cell, cell->compartments[n]);
        stated_si += stated_volume(cell, n);
    }
    cell->growth = shaped / stated;
    if (model->molecules_per_amount == 1 &&
        (stated_si < least_cell_volume || stated_si > greatest_cell_volume)) {
        cell->unit_factor = cell->growth;
        cell->growth = 1;
        hx_notes_add(notes,
                     "the model counts molecules in a volume of %.3g L, which is no cell's, so the shape "
                     "holds the same numbers",
                     stated_si * 1e3);
    } else if (fabs(cell->growth - 1) > ratio_tolerance) {
        hx_notes_add(notes, "the shape has %.4g times the model's volume, and keeps its concentrations",
                     cell->growth);
    }
}

static void report(const hx_cell *cell, hx_notes *notes)
{
    int principal = cell->compartments[cell->first_of_cell];
    for (int n = 0; n < cell->model->compartment_count; n++) {
        int domain = cell->domains[n];
        if (domain == HX_NONE && hx_cell_holds(cell, n))
            hx_notes_add(notes, "compartment '%s' has no shape, so it stays well mixed", hx_cell_id(cell, n));
        if (!hx_cell_is_volume(cell, domain))
            continue;
        double stated = stated_volume(cell, domain) / stated_volume(cell, cell->first_of_cell);
        double shaped = hx_assembly_size(&cell->assembly, domain) /
                        hx_assembly_size(&cell->assembly, cell->first_of_cell);
        if (fabs(shaped / stated - 1) > ratio_tolerance)
            hx_notes_warn(notes,
                          "the ratio of the volumes of '%s' and '%s' is %.3g in the shapes and %.3g in the "
                          "model, so the "
                          "run departs from the model's equations; --solver ode with these options gives its "
                          "well-mixed limit",
                          hx_cell_id(cell, n), hx_cell_id(cell, principal), shaped, stated);
    }
}

bool hx_cell_make(hx_cell *cell, const hx_model *model, const hx_shape_options *options, hx_notes *notes,
                  hx_error *error)
{
    *cell =
        (hx_cell){model, hx_allocate((size_t)model->symbol_count, sizeof(double)),
                  .domains = hx_allocate((size_t)model->compartment_count, sizeof(int)), .unit_factor = 1};
    for (int n = 0; n < model->compartment_count; n++)
        cell->domains[n] = HX_NONE;
    if (!hx_model_initial_values(model, cell->values, error) || !load_bodies(cell, options, notes, error) ||
        !check_stated_sizes(cell, error) || !measure(cell, options, error) ||
        !assign_membranes(cell, options, error) || !check_stated_sizes(cell, error))
        return false;
    find_growth(cell, notes);
    report(cell, notes);
    return true;
}

void hx_cell_free(hx_cell *cell)
{
    hx_assembly_free(&cell->assembly);
    free(cell->values);
    free(cell->domains);
}
