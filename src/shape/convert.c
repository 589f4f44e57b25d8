#include "shape/convert.h"

#include "base/input.h"
#include "base/memory.h"
#include "geometry/geometry.h"
#include "sbml/annotation.h"
#include "sbml/edit.h"
#include "sbml/open.h"
#include "sbml/package.h"
#include "sbml/upgrade.h"
#include "shape/sbml/writer.h"

#include <stdlib.h>
#include <string.h>

/* By species. Every one that moves and has no parameter for it gets a coefficient, so that any tool runs the
 * same model. */
static double *choose_diffusion(const hx_cell *cell, const hx_conversion *conversion, hx_notes *notes)
{
    const hx_model *model = cell->model;
    double *diffusion = hx_allocate((size_t)model->species_count, sizeof *diffusion);
    const char *first = NULL;
    int count = 0;
    for (int n = 0; n < model->species_count; n++) {
        const hx_species *species = &model->species[n];
        const char *id = model->symbols[species->symbol].id;
        int parameters;
        hx_expr_slots(species->diffusion, &parameters);
        bool moves = parameters == 0 && cell->domains[species->compartment] != HX_NONE &&
                     hx_species_reacts(model, n) && !species->well_mixed;
        diffusion[n] = moves ? hx_settings_diffusion(conversion->settings, id) : NAN;
        if (moves && isnan(diffusion[n]))
            diffusion[n] = hx_settings_diffusion(conversion->settings, NULL);
        if (moves && isnan(diffusion[n]) && species->diffusion)
            diffusion[n] = hx_expr_evaluate(species->diffusion, cell->values);
        if (moves && isnan(diffusion[n])) {
            diffusion[n] = conversion->default_diffusion;
            first = count++ ? first : id;
        }
    }
    hx_solver_kind solver = conversion->settings->solver;
    if (first && solver != HX_SOLVER_ODE && solver != HX_SOLVER_SSA)
        hx_notes_add(notes,
                     "species with no diffusion coefficient get %g um2/s: %d in all, the first being '%s' "
                     "(-D sets it)",
                     conversion->default_diffusion * 1e12, count, first);
    return diffusion;
}

static char *unused_id(const hx_model *model, hx_buffer id)
{
    while (hx_model_find(model, id.bytes) != HX_NONE)
        hx_buffer_print(&id, "_");
    return id.bytes;
}

static void name_parts(hx_shape_writer *writer)
{
    const hx_cell *cell = writer->cell;
    const hx_model *model = cell->model;
    for (int n = 0; n < model->compartment_count; n++) {
        if (!hx_cell_holds(cell, n))
            continue;
        hx_buffer id = {0};
        hx_buffer_print(&id, "hexcyte_stated_%s", hx_cell_id(cell, n));
        writer->stated_ids[n] = id.bytes;
        if (cell->domains[n] != HX_NONE && !writer->domain_ids[cell->domains[n]])
            writer->domain_ids[cell->domains[n]] = hx_copy_text(hx_cell_id(cell, n));
    }
    for (const hx_reaction_place *place = writer->places; place < writer->places + model->reaction_count;
         place++) {
        if (!place->local || writer->domain_ids[place->domain])
            continue;
        const int *sides = cell->assembly.spatial->domains[place->domain].sides;
        hx_buffer id = {0};
        hx_buffer_print(&id, "%s_%s_membrane", writer->domain_ids[sides[0]], writer->domain_ids[sides[1]]);
        writer->domain_ids[place->domain] = unused_id(model, id);
    }
}

/* Settings that describe a box give way to the shapes. */
static void write_settings(xmlNode *element, const hx_model *model, hx_notes *notes)
{
    hx_settings settings = model->defaults;
    if (settings.volume || settings.size[0] || model->spatial) {
        settings.volume = settings.radius = settings.molecules = 0;
        settings.boundary = 0;
        memset(settings.size, 0, sizeof settings.size);
        hx_notes_add(notes, "the shapes replace the model's own box and lattice");
    }
    hx_annotation_write(element, &settings);
}

static void rewrite(hx_shape_writer *writer, const hx_conversion *conversion, hx_notes *notes)
{
    const hx_model *model = conversion->model;
    if (strcmp(hx_xml_attribute(writer->element->parent, "level"), "3") != 0)
        hx_upgrade_level(writer->element);
    writer->space = hx_package_declare(writer->element);
    writer->stated_ids = hx_allocate((size_t)model->compartment_count, sizeof *writer->stated_ids);
    double *diffusion = choose_diffusion(writer->cell, conversion, notes);
    name_parts(writer);
    write_settings(writer->element, model, notes);
    hx_write_laws(writer);
    hx_write_compartments(writer);
    hx_write_species(writer, diffusion);
    hx_write_geometry(writer, conversion->for_other_tools);
    free(diffusion);
    for (int n = 0; n < model->compartment_count; n++)
        free(writer->stated_ids[n]);
    for (int n = 0; n < HX_MOST_DOMAINS; n++)
        free(writer->domain_ids[n]);
    free(writer->stated_ids);
}

static bool write_cell(const hx_buffer *source, const hx_conversion *conversion, hx_shape_writer writer,
                       hx_buffer *text, hx_notes *notes, hx_error *error)
{
    hx_document document;
    if (!hx_document_open(&document, source->bytes, source->length, notes, error))
        return false;
    writer.element = hx_document_flat_model(&document);
    rewrite(&writer, conversion, notes);
    bool fine = hx_edit_serialise(writer.element->doc, text, error);
    hx_document_close(&document);
    return fine &&
           (text->length <= HX_MOST_INPUT_BYTES ||
            hx_fail(error, HX_REFUSED, "with its shapes the model is past the limit of %d MiB; simplify them",
                    HX_MOST_INPUT_BYTES >> 20));
}

/* Every run of a scan has the same shapes, so the value must not reach the size of a compartment. */
static bool check_scan(const hx_cell *cell, int scanned, hx_error *error)
{
    if (scanned == HX_NONE)
        return true;
    hx_model *other = hx_model_copy(cell->model);
    double *values = hx_allocate((size_t)other->symbol_count, sizeof *values);
    bool fine = hx_model_set(other, scanned, 1.25 * cell->values[scanned] + 0.375, error) &&
                hx_model_initial_values(other, values, error);
    for (int n = 0; fine && n < other->compartment_count; n++)
        fine = !hx_cell_holds(cell, n) ||
               values[other->compartments[n].symbol] == hx_cell_stated_size(cell, n) ||
               hx_fail(error, HX_USAGE,
                       "--scan: '%s' sets the size of '%s', which the shapes fix; loop over --set instead",
                       other->symbols[scanned].id, hx_cell_id(cell, n));
    free(values);
    hx_model_free(other);
    return fine;
}

/* Whether a geometry says no more than how large the model is, so that shapes can take its place. */
static bool is_plain_box(const hx_model *model)
{
    const hx_spatial *spatial = model->spatial;
    bool plain = spatial->dimensions == 3 && hx_geometry_is_box(spatial) && !hx_model_was_shaped(model);
    for (int n = 0; n < spatial->condition_count; n++)
        plain = plain && spatial->conditions[n].kind == HX_CONDITION_DIFFUSION;
    for (int n = 0; n < spatial->built_in_count; n++)
        plain = plain && model->symbols[spatial->built_in[n]].kind == HX_SYMBOL_COMPARTMENT;
    for (int n = 0; n < model->reaction_count; n++)
        plain = plain && model->reactions[n].local_compartment == HX_NONE;
    return plain;
}

bool hx_shape_convert(const hx_buffer *source, const hx_conversion *conversion, hx_buffer *text,
                      hx_notes *notes, hx_error *error)
{
    const hx_model *model = conversion->model;
    if (model->spatial && !is_plain_box(model))
        return hx_fail(
            error, HX_USAGE,
            "the model has a geometry of its own; leave out --shape, or give it the model without one");
    hx_cell cell;
    hx_reaction_place *places = hx_allocate((size_t)model->reaction_count, sizeof *places);
    bool fine = hx_cell_make(&cell, model, conversion->options, notes, error) &&
                check_scan(&cell, conversion->scanned, error) &&
                hx_cell_place_reactions(&cell, places, notes, error) &&
                write_cell(source, conversion, (hx_shape_writer){.cell = &cell, .places = places}, text,
                           notes, error);
    free(places);
    hx_cell_free(&cell);
    return fine;
}
