/* What a model's time, amounts and sizes are in SI. SBML's math never converts units, so these only
 * set the physical scale. Whatever is undeclared or unusable gets the default of Level 2. */
#include "sbml/reader.h"

#include "sbml/spatial/spatial.h"
#include "sbml/units.h"

#include <math.h>

static const hx_unit default_sizes[] = {
    {.factor = 1}, {1, .length = 1}, {1, .length = 2}, {1e-3, .length = 3}};

static void read_time(hx_reader *reader)
{
    hx_unit unit;
    if (!hx_unit_of_model(reader->element, "time", &unit) || !hx_unit_is(&unit, 0, 1, 0)) {
        unit = (hx_unit){1, .time = 1};
        hx_notes_add(reader->notes, "the model declares no unit of time, so it is taken to be the second");
    }
    reader->model->seconds_per_time = unit.factor;
    reader->model->time_unit = hx_unit_label(&unit);
}

/* A pure number counts molecules. Writers often give a molar unit for the amount in one litre. */
static bool as_amount(hx_unit *unit)
{
    if (hx_unit_is(unit, -3, 0, 1))
        unit->factor *= default_sizes[3].factor;
    else if (!hx_unit_is(unit, 0, 0, 1) && !hx_unit_is(unit, 0, 0, 0))
        return false;
    *unit = (hx_unit){unit->factor, .amount = 1};
    return true;
}

/* The unit that all species have, or else the model's. */
static bool find_amount(hx_reader *reader, hx_unit *unit)
{
    hx_unit general = {0}, shared = {0}, own;
    if (!(hx_unit_of_model(reader->element, "substance", &general) && as_amount(&general)) &&
        !(hx_unit_of_model(reader->element, "extent", &general) && as_amount(&general)))
        general.factor = 0;
    HX_EACH_LISTED(element, reader->element, "listOfSpecies")
    {
        if (!hx_unit_find(reader->element, hx_xml_attribute(element, "substanceUnits"), &own) ||
            !as_amount(&own))
            own = general;
        if (shared.factor == 0) {
            shared = own;
        } else if (own.factor != 0 && fabs(own.factor / shared.factor - 1) > 1e-4) {
            *unit = general.factor != 0 ? general : shared;
            hx_notes_warn(
                reader->notes,
                "species have different substance units, which SBML's math does not convert, so all "
                "are counted at %g molecules a unit",
                unit->factor);
            return true;
        }
    }
    *unit = shared.factor != 0 ? shared : general;
    return unit->factor != 0;
}

static void read_amount(hx_reader *reader)
{
    hx_unit unit;
    if (!find_amount(reader, &unit)) {
        unit = (hx_unit){HX_AVOGADRO, .amount = 1};
        if (reader->model->species_count > 0)
            hx_notes_add(reader->notes,
                         "the model declares no unit that counts molecules, so amounts are taken "
                         "to be in moles");
    }
    reader->model->molecules_per_amount = unit.factor;
    reader->model->amount_unit = hx_unit_label(&unit);
}

static hx_unit size_unit(hx_reader *reader, const xmlNode *element, int dimensions)
{
    static const char *const quantities[] = {NULL, "length", "area", "volume"};
    hx_unit unit;
    if (dimensions == 0)
        return default_sizes[0];
    if (hx_unit_find(reader->element, hx_xml_attribute(element, "units"), &unit) &&
        hx_unit_is(&unit, dimensions, 0, 0))
        return unit;
    if (hx_unit_of_model(reader->element, quantities[dimensions], &unit) &&
        hx_unit_is(&unit, dimensions, 0, 0))
        return unit;
    double coordinate = hx_sbml_coordinate_unit(reader->element);
    if (coordinate > 0)
        return (hx_unit){pow(coordinate, dimensions), .length = dimensions};
    if (element && dimensions == 3)
        hx_notes_add(reader->notes, "the model declares no unit of volume, so it is taken to be the litre");
    return default_sizes[dimensions];
}

static void read_sizes(hx_reader *reader)
{
    hx_model *model = reader->model;
    hx_compartment *compartment = model->compartments;
    hx_unit volume = size_unit(reader, NULL, 3);
    bool volume_seen = false;
    HX_EACH_LISTED(element, reader->element, "listOfCompartments")
    {
        hx_unit unit = size_unit(reader, element, compartment->dimensions);
        if (compartment->dimensions == 3 && !volume_seen) {
            volume = unit;
            volume_seen = true;
        }
        compartment++->si_per_size = unit.factor;
    }
    model->volume_unit = hx_unit_label(&volume);
}

void hx_read_model_units(hx_reader *reader)
{
    read_time(reader);
    read_amount(reader);
    read_sizes(reader);
}
