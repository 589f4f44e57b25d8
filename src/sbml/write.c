#include "sbml/write.h"

#include "base/memory.h"
#include "sbml/annotation.h"
#include "sbml/edit.h"
#include "sbml/open.h"
#include "sbml/read.h"
#include "sbml/upgrade.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static xmlNode *find_listed(const xmlNode *parent, const char *list, const char *id)
{
    return hx_xml_find(hx_xml_child(parent, list), "id", id);
}

static xmlNode *find_local_parameter(const xmlNode *model, const char *id)
{
    char *reaction = hx_copy_text(id), *name = reaction + strcspn(reaction, ".");
    *name++ = '\0';
    const xmlNode *law = hx_xml_child(find_listed(model, "listOfReactions", reaction), "kineticLaw");
    xmlNode *found = find_listed(
        law, hx_xml_child(law, "listOfParameters") ? "listOfParameters" : "listOfLocalParameters", name);
    free(reaction);
    return found;
}

static xmlNode *find_reference(const xmlNode *model, const char *id)
{
    xmlNode *found = NULL;
    HX_XML_EACH (reaction, hx_xml_child(model, "listOfReactions"), NULL) {
        found = found ? found : find_listed(reaction, "listOfReactants", id);
        found = found ? found : find_listed(reaction, "listOfProducts", id);
    }
    return found;
}

/* The element that declares a symbol, or NULL, and the attribute for its value. */
static xmlNode *find_declaration(const xmlNode *element, const hx_model *model, const hx_symbol *symbol,
                                 const char **attribute)
{
    switch (symbol->kind) {
    case HX_SYMBOL_COMPARTMENT:
        *attribute = "size";
        return find_listed(element, "listOfCompartments", symbol->id);
    case HX_SYMBOL_SPECIES:
        *attribute =
            model->species[symbol->index].stated_as_amount ? "initialAmount" : "initialConcentration";
        return find_listed(element, "listOfSpecies", symbol->id);
    case HX_SYMBOL_STOICHIOMETRY:
        *attribute = "stoichiometry";
        return find_reference(element, symbol->id);
    default:
        *attribute = "value";
        return strchr(symbol->id, '.') ? find_local_parameter(element, symbol->id)
                                       : find_listed(element, "listOfParameters", symbol->id);
    }
}

static bool write_value(xmlNode *element, const hx_model *model, const hx_symbol *symbol, hx_error *error)
{
    const char *attribute;
    xmlNode *declaration = find_declaration(element, model, symbol, &attribute);
    if (!declaration)
        return hx_fail(
            error, HX_REFUSED,
            "the value of '%s' cannot be written into a submodel or a Level 1 file; give that --set to "
            "`run` instead",
            symbol->id);
    xmlUnsetProp(declaration, BAD_CAST(strcmp(attribute, "initialAmount") == 0 ? "initialConcentration"
                                                                               : "initialAmount"));
    hx_edit_set_number(declaration, NULL, attribute, symbol->value);
    hx_edit_remove(hx_xml_find(hx_xml_child(element, "listOfInitialAssignments"), "symbol", symbol->id));
    return true;
}

static void write_box(const hx_document *document, const hx_sbml_additions *additions, hx_notes *notes)
{
    xmlNode *element = hx_document_source_model(document);
    if (document->converted || hx_xml_uses_namespace(element, HX_SPATIAL_URI)) {
        hx_notes_warn(notes, "only the annotation is written, because no box can be added to a model %s",
                      document->level == 1  ? "of Level 1"
                      : document->converted ? "with submodels"
                                            : "that has spatial elements of its own");
        return;
    }
    if (document->level == 2) {
        hx_upgrade_level(element);
        hx_notes_add(notes, "the file is now Level 3 Version 2, since Level 2 has no spatial package");
    }
    hx_box_write(element, additions->model, additions->box);
}

static bool edit(const hx_document *document, const hx_sbml_additions *additions, hx_notes *notes,
                 hx_error *error)
{
    xmlNode *element = hx_document_source_model(document);
    for (int n = 0; n < additions->changed_count; n++)
        if (!write_value(element, additions->model, &additions->model->symbols[additions->changed[n]], error))
            return false;
    hx_annotation_write(element, additions->settings);
    if (additions->box)
        write_box(document, additions, notes);
    return true;
}

static bool starts_alike(const hx_symbol *wanted, const hx_symbol *found)
{
    return !wanted->initial == !found->initial && !wanted->rule == !found->rule &&
           (wanted->value == found->value || (isnan(wanted->value) && isnan(found->value)));
}

/* A submodel or the geometry can override a value that was written. */
static bool check_values(const hx_buffer *text, const hx_sbml_additions *additions, hx_error *error)
{
    hx_notes repeated = {0};
    hx_model *again = hx_sbml_read(text->bytes, text->length, &repeated, error);
    hx_notes_free(&repeated);
    if (!again) {
        hx_error_prefix(error, "the annotated model would not be readable");
        return false;
    }
    bool fine = true;
    for (int n = 0; n < additions->changed_count && fine; n++) {
        const hx_symbol *wanted = &additions->model->symbols[additions->changed[n]];
        int found = hx_model_find(again, wanted->id);
        fine = (found != HX_NONE && starts_alike(wanted, &again->symbols[found])) ||
               hx_fail(
                   error, HX_REFUSED,
                   "the value of '%s' cannot be written, because another part of the file overrides it; give "
                   "that --set to `run` instead",
                   wanted->id);
    }
    hx_model_free(again);
    return fine;
}

bool hx_sbml_write(const char *bytes, size_t length, const hx_sbml_additions *additions, hx_buffer *text,
                   hx_notes *notes, hx_error *error)
{
    hx_document document;
    if (!hx_document_open(&document, bytes, length, notes, error))
        return false;
    bool done = edit(&document, additions, notes, error) && hx_edit_serialise(document.source, text, error);
    hx_document_close(&document);
    return done && check_values(text, additions, error);
}
