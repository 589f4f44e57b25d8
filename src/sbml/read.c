#include "sbml/read.h"

#include "base/memory.h"
#include "sbml/annotation.h"
#include "sbml/open.h"
#include "sbml/reader.h"
#include "sbml/spatial/spatial.h"

#include <math.h>

static char *copy_attribute(const xmlNode *element, const char *name)
{
    const char *text = hx_xml_attribute(element, name);
    return text && *text ? hx_copy_text(text) : NULL;
}

static bool lacks_value(const hx_symbol *symbol)
{
    return isnan(symbol->value) && !symbol->initial && !symbol->rule;
}

/* A parameter is left without: hx_model_initial_values() objects if it is used and --set gives it none. */
static void fill_missing_values(hx_reader *reader)
{
    hx_model *model = reader->model;
    for (int n = 0; n < model->compartment_count; n++) {
        hx_symbol *symbol = &model->symbols[model->compartments[n].symbol];
        if (!lacks_value(symbol))
            continue;
        symbol->value = 1;
        if (model->compartments[n].dimensions > 0)
            hx_notes_add(reader->notes, "compartment '%s' has no size, so it is taken to be 1", symbol->id);
    }
    const char *first = NULL;
    int count = 0;
    for (int n = 0; n < model->species_count; n++) {
        hx_symbol *symbol = &model->symbols[model->species[n].symbol];
        if (!lacks_value(symbol))
            continue;
        symbol->value = 0;
        first = count++ == 0 ? symbol->id : first;
    }
    if (first)
        hx_notes_warn(reader->notes,
                      "species with no initial value start at 0: %d in all, the first being '%s'", count,
                      first);
}

static bool check_something_happens(const hx_reader *reader)
{
    const hx_model *model = reader->model;
    if (model->symbol_count == HX_FIRST_SYMBOL)
        return hx_xml_fail(reader->error, HX_REFUSED, reader->element,
                           "the model has no kinetics: it holds no species, parameters or reactions");
    bool changes = model->reaction_count > 0 || model->event_count > 0 || model->spatial;
    for (int n = 0; n < model->symbol_count; n++)
        changes = changes || model->symbols[n].rule || model->symbols[n].rate;
    for (int n = 0; n < model->species_count; n++)
        changes = changes || model->species[n].diffusion;
    if (!changes && model->defaults.diffusion_count == 0)
        hx_notes_warn(reader->notes,
                      "the model has no kinetics (no reactions, rules or events), so no amount changes");
    return true;
}

static bool read_model(hx_reader *reader, const xmlNode *source, bool as_in_0_2, hx_atlas *atlas)
{
    hx_model *model = reader->model;
    model->id = copy_attribute(reader->element, "id");
    model->name = copy_attribute(reader->element, "name");
    if (!hx_read_entities(reader) || !hx_declare_reactions(reader) || !hx_read_kinetics(reader) ||
        !hx_read_rules(reader) || !hx_read_events(reader))
        return false;
    hx_read_model_units(reader);
    if (!hx_annotation_read(source, model, reader->error) ||
        !hx_sbml_read_spatial(reader->element, model, &reader->scope, as_in_0_2, atlas, reader->notes,
                              reader->error) ||
        !hx_define_rates_of_change(reader))
        return false;
    fill_missing_values(reader);
    return hx_model_order_rules(model, reader->error) && check_something_happens(reader);
}

static hx_model *read_bytes(const char *bytes, size_t length, bool as_in_0_2, hx_atlas *atlas,
                            hx_notes *notes, hx_error *error)
{
    hx_document document;
    if (!hx_document_open(&document, bytes, length, notes, error))
        return NULL;
    if (!as_in_0_2)
        hx_sbml_drop_leftovers(hx_document_flat_model(&document), notes);
    hx_reader reader = {hx_document_flat_model(&document), document.level, hx_model_create(), .notes = notes,
                        .error = error};
    hx_reader_start(&reader);
    bool done = read_model(&reader, hx_document_source_model(&document), as_in_0_2, atlas);
    hx_reader_end(&reader);
    hx_document_close(&document);
    if (done)
        return reader.model;
    hx_model_free(reader.model);
    return NULL;
}

hx_model *hx_sbml_read(const char *bytes, size_t length, hx_notes *notes, hx_error *error)
{
    return read_bytes(bytes, length, false, NULL, notes, error);
}

hx_model *hx_sbml_read_among(const char *bytes, size_t length, hx_atlas *atlas, hx_notes *notes,
                             hx_error *error)
{
    return read_bytes(bytes, length, false, atlas, notes, error);
}

hx_model *hx_sbml_read_as_0_2(const char *bytes, size_t length, hx_notes *notes, hx_error *error)
{
    return read_bytes(bytes, length, true, NULL, notes, error);
}
