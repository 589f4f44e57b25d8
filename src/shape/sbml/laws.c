/* In the shape, a compartment's symbol has a new value, every species is a concentration, and a reaction's
 * symbol is a rate per unit of size. Each is the old symbol times a ratio. So a formula that defines one is
 * multiplied by its ratio, and one that reads it divides by that. */
#include "shape/sbml/writer.h"

#include "base/memory.h"
#include "sbml/edit.h"
#include "shape/sbml/mathml.h"

#include <libxml/hash.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const hx_shape_writer *writer;
    const hx_model *model;
    xmlHashTable *symbols; /* by id */
} rewriter;

/* A law within a compartment keeps its rate per unit of size. Through a new surface, and among well-mixed
 * species, the total grows with the cell. */
static hx_ratio ratio_of_law(const hx_shape_writer *writer, hx_reaction_place place)
{
    if (place.domain == HX_NONE)
        return (hx_ratio){HX_GROWTH_ID, NULL};
    int compartment = hx_cell_compartment_in(writer->cell, place.domain);
    const char *size = writer->domain_ids[place.domain];
    if (compartment == HX_NONE)
        return (hx_ratio){HX_GROWTH_ID, place.local ? size : NULL};
    return (hx_ratio){place.local ? NULL : size, writer->stated_ids[compartment]};
}

static hx_ratio ratio_of(const rewriter *self, const hx_symbol *symbol)
{
    if (symbol && symbol->kind == HX_SYMBOL_REACTION)
        return ratio_of_law(self->writer, self->writer->places[symbol->index]);
    if (symbol && symbol->kind == HX_SYMBOL_SPECIES && self->model->species[symbol->index].is_amount)
        return (hx_ratio){NULL, self->writer->stated_ids[self->model->species[symbol->index].compartment]};
    return (hx_ratio){0};
}

static const hx_symbol *symbol_named(const rewriter *self, const char *id)
{
    return id ? xmlHashLookup(self->symbols, BAD_CAST id) : NULL;
}

static const char *stated_size_of(const rewriter *self, const hx_symbol *symbol)
{
    return symbol && symbol->kind == HX_SYMBOL_COMPARTMENT ? self->writer->stated_ids[symbol->index] : NULL;
}

/* rateOf() takes a bare name, so its result is scaled instead. Old files define it as a function. */
static bool is_rate_of(const xmlNode *apply)
{
    const xmlNode *head = hx_xml_is(apply, "apply") ? hx_xml_child(apply, NULL) : NULL;
    const char *url = hx_xml_attribute(head, "definitionURL");
    char *name = hx_xml_is(head, "ci") ? hx_xml_text(head) : NULL;
    bool result = (url && strstr(url, "/rateOf")) || (name && strncmp(name, "rateOf", strlen("rateOf")) == 0);
    free(name);
    return result;
}

static void rewrite_name(const rewriter *self, xmlNode *name, const xmlNode *locals)
{
    char *id = hx_xml_text(name);
    const hx_symbol *symbol = hx_xml_find(locals, "id", id) ? NULL : symbol_named(self, id);
    free(id);
    hx_ratio ratio = ratio_of(self, symbol);
    if (stated_size_of(self, symbol))
        xmlNodeSetContent(name, BAD_CAST stated_size_of(self, symbol));
    else if (ratio.over || ratio.under)
        hx_mathml_scale(is_rate_of(name->parent) ? name->parent : name, (hx_ratio){ratio.under, ratio.over});
}

static void rewrite_reads(const rewriter *self, xmlNode *element, const xmlNode *locals)
{
    if (hx_xml_is(element, "ci")) {
        rewrite_name(self, element, locals);
        return;
    }
    for (xmlNode *child = hx_xml_child(element, NULL), *next; child; child = next) {
        next = hx_xml_next(child, NULL);
        rewrite_reads(self, child, locals);
    }
}

static const hx_symbol *defined_by(const rewriter *self, const xmlNode *element)
{
    if (hx_xml_is(element, "kineticLaw"))
        return symbol_named(self, hx_xml_attribute(element->parent, "id"));
    return symbol_named(
        self, hx_xml_attribute(element, hx_xml_is(element, "initialAssignment") ? "symbol" : "variable"));
}

static void rewrite_all(const rewriter *self, xmlNode *element)
{
    xmlNode *math = hx_xml_child(element, "math");
    if (math) {
        rewrite_reads(self, math, hx_xml_child(element, "listOfLocalParameters"));
        hx_mathml_scale(hx_xml_child(math, NULL), ratio_of(self, defined_by(self, element)));
    }
    HX_XML_EACH (child, element, NULL)
        if (child != math && !hx_xml_is(child, "listOfFunctionDefinitions") &&
            strcmp(hx_xml_namespace(child), hx_xml_namespace(element)) == 0)
            rewrite_all(self, child);
}

static void remove_size_formulas(const rewriter *self, const char *list)
{
    for (xmlNode *item = hx_xml_child(hx_xml_child(self->writer->element, list), NULL), *next; item;
         item = next) {
        next = hx_xml_next(item, NULL);
        if (stated_size_of(self, defined_by(self, item)))
            hx_edit_remove(item);
    }
}

/* A species that the reaction does not change, in a compartment that it does not reach. */
static void demote_to_modifier(const rewriter *self, xmlNode *reaction, xmlNode *reference)
{
    const char *species = hx_xml_attribute(reference, "species");
    xmlNode *list = hx_xml_child(reaction, "listOfModifiers");
    if (!list)
        list = hx_edit_add(reaction, hx_xml_child(reaction, "kineticLaw"), NULL, "listOfModifiers");
    if (!hx_xml_find(list, "species", species))
        hx_edit_set(hx_edit_add(list, NULL, NULL, "modifierSpeciesReference"), NULL, "species", "%s",
                    species);
    /* Formulas may read or set its stoichiometry. */
    const char *id = hx_xml_attribute(reference, "id");
    if (id) {
        double value = symbol_named(self, id) ? symbol_named(self, id)->value : 1;
        hx_edit_set(hx_edit_add_parameter(self->writer->element, id, value), NULL, "constant", "false");
    }
    hx_edit_remove(reference);
}

static void place_reaction(const rewriter *self, xmlNode *reaction, hx_reaction_place place)
{
    static const char *const sides[] = {"listOfReactants", "listOfProducts"};
    hx_edit_set(reaction, self->writer->space, "isLocal", "%s", place.local ? "true" : "false");
    if (!place.local)
        return;
    hx_edit_set(reaction, NULL, "compartment", "%s", self->writer->domain_ids[place.domain]);
    for (size_t side = 0; side < HX_LENGTH(sides); side++) {
        for (xmlNode *item = hx_xml_child(hx_xml_child(reaction, sides[side]), NULL), *next; item;
             item = next) {
            next = hx_xml_next(item, NULL);
            if (!hx_cell_reaches(self->writer->cell, place.domain,
                                 symbol_named(self, hx_xml_attribute(item, "species"))->index))
                demote_to_modifier(self, reaction, item);
        }
    }
}

void hx_write_laws(const hx_shape_writer *writer)
{
    const hx_model *model = writer->cell->model;
    rewriter self = {writer, model, xmlHashCreate(0)};
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++)
        xmlHashAddEntry(self.symbols, BAD_CAST model->symbols[n].id, &model->symbols[n]);
    remove_size_formulas(&self, "listOfInitialAssignments");
    remove_size_formulas(&self, "listOfRules");
    rewrite_all(&self, writer->element);
    const hx_reaction_place *place = writer->places;
    HX_XML_EACH (reaction, hx_xml_child(writer->element, "listOfReactions"), NULL)
        place_reaction(&self, reaction, *place++);
    xmlHashFree(self.symbols, NULL);
}
