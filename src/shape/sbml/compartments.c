#include "shape/sbml/writer.h"

#include "sbml/annotation.h"
#include "sbml/document.h"
#include "sbml/edit.h"
#include "sbml/package.h"
#include "sbml/spatial/spatial.h"
#include "sbml/units.h"
#include "shape/sbml/mathml.h"

#include <stdlib.h>
#include <string.h>

#define AREA_UNIT "hexcyte_um2"
#define DIFFUSION_UNIT "hexcyte_um2_per_time"

static bool is_size_unit(const hx_unit *unit, int dimensions, double si)
{
    return hx_unit_is(unit, dimensions, 0, 0) && fabs(unit->factor / si - 1) < 1e-12;
}

/* Defines the unit hexcyte_unit_NAME, and names it in an attribute. */
static void define_unit(xmlNode *model, xmlNode *element, const char *attribute, const char *name,
                        hx_unit_part first, hx_unit_part second)
{
    hx_edit_set(element, NULL, attribute, "hexcyte_unit_%s", name);
    hx_edit_define_unit(model, hx_xml_attribute(element, attribute), first, second);
}

static hx_unit_part size_unit(int dimensions, double si)
{
    return dimensions == 3 ? (hx_unit_part){"litre", 1, 0, si * 1e3}
                           : (hx_unit_part){"metre", dimensions, 0, pow(si, 1.0 / dimensions)};
}

/* The model's own diffusion coefficients may rely on its unit of length, which is about to change. */
static void keep_diffusion_units(xmlNode *model, double seconds_per_time)
{
    hx_unit unit;
    double length = hx_sbml_coordinate_unit(model);
    if (length == 0)
        length = hx_unit_of_model(model, "length", &unit) && hx_unit_is(&unit, 1, 0, 0) ? unit.factor
                                                                                        : HX_MICROMETRE;
    HX_XML_EACH (parameter, hx_xml_child(model, "listOfParameters"), NULL)
        if (hx_xml_child_in(parameter, HX_SPATIAL_URI, "diffusionCoefficient") &&
            !(hx_unit_find(model, hx_xml_attribute(parameter, "units"), &unit) &&
              hx_unit_is(&unit, 2, -1, 0)))
            define_unit(model, parameter, "units", hx_xml_attribute(parameter, "id"),
                        size_unit(2, length * length), (hx_unit_part){"second", -1, 0, seconds_per_time});
}

/* A geometry changes what undeclared units mean, so the model's own are spelt out. */
static void write_model_units(const hx_shape_writer *writer)
{
    const hx_cell *cell = writer->cell;
    xmlNode *model = writer->element;
    hx_unit unit;
    double volume = hx_cell_size_unit(cell, cell->compartments[cell->first_of_cell]);
    if (!hx_unit_of_model(model, "volume", &unit) || !is_size_unit(&unit, 3, volume))
        define_unit(model, model, "volumeUnits", "of_volume", size_unit(3, volume), (hx_unit_part){0});
    if (!hx_xml_attribute(model, "timeUnits"))
        define_unit(model, model, "timeUnits", "of_time", (hx_unit_part){"second", 1, 0, 1},
                    (hx_unit_part){0});
    hx_edit_define_unit(model, AREA_UNIT, (hx_unit_part){"metre", 2, -6, 1}, (hx_unit_part){0});
    hx_edit_define_unit(model, DIFFUSION_UNIT, (hx_unit_part){"metre", 2, -6, 1},
                        (hx_unit_part){"second", -1, 0, cell->model->seconds_per_time});
    hx_edit_set(model, NULL, "areaUnits", AREA_UNIT);
    hx_edit_set(model, NULL, "lengthUnits", HX_LENGTH_UNIT_ID);
}

static void write_size_unit(const hx_shape_writer *writer, xmlNode *element, int dimensions, double si)
{
    hx_unit unit;
    const char *own = hx_xml_attribute(element, "units");
    bool known =
        own ? hx_unit_find(writer->element, own, &unit) : hx_unit_of_model(writer->element, "volume", &unit);
    if (!known || !is_size_unit(&unit, dimensions, si))
        define_unit(writer->element, element, "units", hx_xml_attribute(element, "id"),
                    size_unit(dimensions, si), (hx_unit_part){0});
}

static void write_mapping(const hx_shape_writer *writer, xmlNode *element, int domain, double unit_size)
{
    xmlNode *mapping = hx_package_add(element, writer->space, "compartmentMapping", "mapping",
                                      hx_xml_attribute(element, "id"));
    hx_edit_set(mapping, writer->space, "domainType", "hexcyte_type_%s", writer->domain_ids[domain]);
    hx_edit_set_number(mapping, writer->space, "unitSize", unit_size);
}

static xmlNode *add_initial_assignment(const hx_shape_writer *writer, const char *symbol)
{
    xmlNode *assignment = hx_edit_add(hx_edit_part(writer->element, "listOfInitialAssignments"), NULL, NULL,
                                      "initialAssignment");
    hx_edit_set(assignment, NULL, "symbol", "%s", symbol);
    return hx_mathml_add(assignment);
}

/* A membrane keeps its dimensions and grows with the cell, so that its species keep their values. Its
 * unitSize makes up the difference to the real area: for one that the model gave a volume, it is the
 * thickness. */
static void write_compartment(const hx_shape_writer *writer, xmlNode *element, int index)
{
    const hx_cell *cell = writer->cell;
    int domain = cell->domains[index], dimensions = cell->model->compartments[index].dimensions;
    dimensions = dimensions ? dimensions : 3;
    double size = hx_cell_size(cell, index), unit = hx_cell_size_unit(cell, index);
    hx_edit_set(element, NULL, "spatialDimensions", "%d", dimensions);
    hx_edit_set(element, NULL, "constant", "true");
    hx_edit_set_number(element, NULL, "size", size);
    write_size_unit(writer, element, dimensions, unit);
    const char *unit_id = hx_xml_attribute(element, "units");
    hx_edit_set(
        hx_edit_add_parameter(writer->element, writer->stated_ids[index], hx_cell_stated_size(cell, index)),
        NULL, "units", "%s", unit_id ? unit_id : hx_xml_attribute(writer->element, "volumeUnits"));
    if (hx_cell_is_volume(cell, domain)) {
        write_mapping(writer, element, domain, 1);
    } else if (domain != HX_NONE) {
        double area_unit = dimensions == 2 ? unit : HX_MICROMETRE * HX_MICROMETRE;
        write_mapping(writer, element, domain,
                      size / (hx_assembly_size(&cell->assembly, domain) / area_unit));
    } else {
        xmlNode *product = hx_mathml_apply(add_initial_assignment(writer, hx_cell_id(cell, index)), "times");
        hx_mathml_name(product, HX_GROWTH_ID);
        hx_mathml_name(product, writer->stated_ids[index]);
    }
}

static void write_surface(const hx_shape_writer *writer, int domain)
{
    xmlNode *element =
        hx_edit_add(hx_edit_part(writer->element, "listOfCompartments"), NULL, NULL, "compartment");
    hx_edit_set(element, NULL, "id", "%s", writer->domain_ids[domain]);
    hx_edit_set(element, NULL, "spatialDimensions", "2");
    hx_edit_set_number(element, NULL, "size",
                       hx_assembly_size(&writer->cell->assembly, domain) / (HX_MICROMETRE * HX_MICROMETRE));
    hx_edit_set(element, NULL, "units", AREA_UNIT);
    hx_edit_set(element, NULL, "constant", "true");
    write_mapping(writer, element, domain, 1);
}

/* As a formula, the growth stays right when a slab is given another thickness. */
static void write_growth(const hx_shape_writer *writer)
{
    const hx_cell *cell = writer->cell;
    hx_edit_set(hx_edit_add_parameter(writer->element, HX_GROWTH_ID, cell->growth), NULL, "units",
                "dimensionless");
    xmlNode *ratio = hx_mathml_apply(add_initial_assignment(writer, HX_GROWTH_ID), "divide");
    bool several = cell->first_of_cell + 1 < cell->assembly.volume_count;
    for (int stated = 0; stated < 2; stated++) {
        xmlNode *sum = several ? hx_mathml_apply(ratio, "plus") : ratio;
        for (int n = cell->first_of_cell; n < cell->assembly.volume_count; n++)
            hx_mathml_name(sum, stated ? writer->stated_ids[cell->compartments[n]] : writer->domain_ids[n]);
    }
}

void hx_write_compartments(const hx_shape_writer *writer)
{
    keep_diffusion_units(writer->element, writer->cell->model->seconds_per_time);
    hx_edit_remove(hx_xml_child_in(writer->element, HX_SPATIAL_URI, "geometry"));
    write_model_units(writer);
    write_growth(writer);
    int index = 0;
    HX_XML_EACH (element, hx_xml_child(writer->element, "listOfCompartments"), NULL) {
        hx_edit_remove(hx_xml_child_in(element, HX_SPATIAL_URI, "compartmentMapping"));
        if (writer->stated_ids[index])
            write_compartment(writer, element, index);
        index++;
    }
    for (int domain = 0; domain < HX_MOST_DOMAINS; domain++)
        if (writer->domain_ids[domain] && hx_cell_compartment_in(writer->cell, domain) == HX_NONE)
            write_surface(writer, domain);
}

static void write_concentration(const hx_cell *cell, xmlNode *element, const hx_species *species)
{
    const hx_symbol *symbol = &cell->model->symbols[species->symbol];
    double size = hx_cell_stated_size(cell, species->compartment);
    if (hx_xml_attribute(element, "initialAmount")) {
        xmlUnsetProp(element, BAD_CAST "initialAmount");
        hx_edit_set_number(element, NULL, "initialConcentration",
                           symbol->value / (species->stated_as_amount ? size : 1));
    }
    hx_edit_set(element, NULL, "hasOnlySubstanceUnits", "false");
    if (species->is_amount)
        hx_annotation_write_amount(element, size);
}

void hx_write_species(const hx_shape_writer *writer, const double *diffusion)
{
    const hx_cell *cell = writer->cell;
    const hx_model *model = cell->model;
    int n = 0;
    HX_XML_EACH (element, hx_xml_child(writer->element, "listOfSpecies"), NULL) {
        const hx_species *species = &model->species[n];
        write_concentration(cell, element, species);
        bool spatial = cell->domains[species->compartment] != HX_NONE && !species->well_mixed &&
                       !hx_species_is_uniform(model, n);
        hx_edit_set(element, writer->space, "isSpatial", "%s", spatial ? "true" : "false");
        if (!isnan(diffusion[n]))
            hx_package_add_diffusion(writer->element, writer->space, model->symbols[species->symbol].id,
                                     diffusion[n] / (HX_MICROMETRE * HX_MICROMETRE) * model->seconds_per_time,
                                     DIFFUSION_UNIT);
        n++;
    }
}
