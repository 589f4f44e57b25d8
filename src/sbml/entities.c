/* Function definitions, compartments, parameters and species. */
#include "sbml/reader.h"

#include "base/memory.h"
#include "sbml/annotation.h"
#include "sbml/units.h"

#include <math.h>

static bool read_function(hx_reader *reader, xmlNode *element)
{
    const char *id;
    return hx_xml_require(element, "id", &id, reader->error) &&
           (xmlHashAddEntry(reader->scope.functions, BAD_CAST id, element) == 0 ||
            hx_xml_fail(reader->error, HX_INVALID, element,
                        "this id is already in use; rename one of the two"));
}

static bool read_compartment(hx_reader *reader, const xmlNode *element)
{
    hx_model *model = reader->model;
    int symbol = hx_reader_declare(reader, element, NULL, HX_SYMBOL_COMPARTMENT);
    double dimensions = 3;
    if (symbol == HX_NONE || !hx_reader_value(reader, element, "size", symbol) ||
        !hx_xml_number(element, "spatialDimensions", &dimensions, reader->error))
        return false;
    if (dimensions != 0 && dimensions != 1 && dimensions != 2 && dimensions != 3) {
        hx_notes_add(reader->notes, "compartment '%s' has %g dimensions, and is taken as a volume",
                     model->symbols[symbol].id, dimensions);
        dimensions = 3;
    }
    model->symbols[symbol].index = model->compartment_count;
    *HX_APPEND(model->compartments, model->compartment_count) = (hx_compartment){symbol, (int)dimensions, 1};
    return true;
}

bool hx_read_parameter(hx_reader *reader, const xmlNode *element, const char *id)
{
    int symbol = hx_reader_declare(reader, element, id, HX_SYMBOL_PARAMETER);
    if (symbol == HX_NONE)
        return false;
    hx_symbol *parameter = &reader->model->symbols[symbol];
    hx_unit_find(reader->element, hx_xml_attribute(element, "units"), &parameter->unit);
    return hx_reader_value(reader, element, "value", symbol);
}

static bool read_conversion_factor(hx_reader *reader, const xmlNode *element, hx_species *species)
{
    static const char attribute[] = "conversionFactor";
    const xmlNode *source = hx_xml_attribute(element, attribute) ? element : reader->element;
    if (!hx_xml_attribute(source, attribute))
        return true;
    species->conversion_factor = hx_reader_refer(reader, source, attribute, HX_SYMBOL_PARAMETER);
    return species->conversion_factor != HX_NONE;
}

static bool read_initial_quantity(hx_reader *reader, const xmlNode *element, hx_species *species)
{
    bool amount = hx_xml_attribute(element, "initialAmount");
    bool concentration = hx_xml_attribute(element, "initialConcentration");
    if (amount && concentration)
        return hx_xml_fail(reader->error, HX_INVALID, element,
                           "it has both an initialAmount and an initialConcentration; keep one");
    species->stated_as_amount = amount || (!concentration && species->is_amount);
    return hx_reader_value(reader, element, amount ? "initialAmount" : "initialConcentration",
                           species->symbol);
}

static bool read_species(hx_reader *reader, const xmlNode *element)
{
    hx_model *model = reader->model;
    int home = hx_reader_refer(reader, element, "compartment", HX_SYMBOL_COMPARTMENT);
    int symbol = home == HX_NONE ? HX_NONE : hx_reader_declare(reader, element, NULL, HX_SYMBOL_SPECIES);
    if (symbol == HX_NONE)
        return false;
    model->symbols[symbol].index = model->species_count;
    hx_species *species = HX_APPEND(model->species, model->species_count);
    *species = (hx_species){symbol, model->symbols[home].index, .conversion_factor = HX_NONE};
    if (!hx_xml_boolean(element, "hasOnlySubstanceUnits", &species->is_amount, reader->error) ||
        !hx_xml_boolean(element, "boundaryCondition", &species->boundary, reader->error))
        return false;
    /* A point has no size to divide by. Level 3 lets it have one all the same. */
    if (model->compartments[species->compartment].dimensions == 0 &&
        (reader->level < 3 || isnan(model->symbols[home].value)))
        species->is_amount = true;
    return read_initial_quantity(reader, element, species) &&
           hx_annotation_read_amount(element, species, reader->error) &&
           read_conversion_factor(reader, element, species);
}

bool hx_read_entities(hx_reader *reader)
{
    HX_EACH_LISTED(element, reader->element, "listOfFunctionDefinitions")
    if (!read_function(reader, element))
        return false;
    HX_EACH_LISTED(element, reader->element, "listOfCompartments")
    if (!read_compartment(reader, element))
        return false;
    HX_EACH_LISTED(element, reader->element, "listOfParameters")
    if (!hx_read_parameter(reader, element, NULL))
        return false;
    HX_EACH_LISTED(element, reader->element, "listOfSpecies")
    if (!read_species(reader, element))
        return false;
    return true;
}
