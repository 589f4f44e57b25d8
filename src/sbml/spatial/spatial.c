#include "sbml/spatial/spatial.h"

#include "base/memory.h"
#include "sbml/spatial/reader.h"
#include "sbml/units.h"

#include <string.h>

static const xmlNode *geometry_of(const xmlNode *model)
{
    return hx_xml_child_in(model, HX_SPATIAL_URI, "geometry");
}

static bool find_length(const xmlNode *model, hx_unit *unit)
{
    const xmlNode *axis = hx_xml_child(hx_xml_child(geometry_of(model), "listOfCoordinateComponents"), NULL);
    return (hx_unit_find(model, hx_xml_attribute(axis, "unit"), unit) && hx_unit_is(unit, 1, 0, 0)) ||
           (hx_unit_of_model(model, "length", unit) && hx_unit_is(unit, 1, 0, 0));
}

double hx_sbml_coordinate_unit(const xmlNode *element)
{
    hx_unit unit;
    return !geometry_of(element) ? 0 : find_length(element, &unit) ? unit.factor : 1e-6;
}

/* Files the package's elements by id, and looks for the marks of the program that wrote them. */
static void take_stock(hx_spatial_reader *reader, const xmlNode *parent)
{
    for (xmlNode *child = parent->children; child; child = child->next) {
        if (child->type != XML_ELEMENT_NODE || hx_xml_is(child, "math") || hx_xml_is(child, "notes"))
            continue;
        const char *uri = hx_xml_namespace(child), *id = hx_xml_attribute(child, "id");
        if (id && strcmp(uri, HX_SPATIAL_URI) == 0)
            xmlHashAddEntry2(reader->elements, BAD_CAST id, child->name, child);
        if (reader->writer == HX_WRITER_OTHER && strcmp(uri, HX_VCELL_URI) == 0)
            reader->writer = HX_WRITER_VCELL;
        take_stock(reader, child);
    }
}

static hx_writer writer_by_ids(const hx_spatial_reader *reader)
{
    const char *id = hx_xml_attribute(reader->element, "id");
    if (hx_spatial_says(reader->geometry, "id", "vcell"))
        return HX_WRITER_VCELL;
    return id && strstr(id, "CellOrganizer") ? HX_WRITER_CELLORGANIZER : HX_WRITER_OTHER;
}

static bool read_geometry(hx_spatial_reader *reader, hx_atlas *atlas)
{
    reader->model->spatial = reader->spatial = hx_allocate(1, sizeof *reader->spatial);
    reader->spatial->metres_per_length = reader->length;
    reader->spatial->as_in_0_2 = reader->as_in_0_2;
    if (!reader->as_in_0_2 && hx_xml_attribute(reader->geometry, "coordinateSystem") &&
        !hx_spatial_says(reader->geometry, "coordinateSystem", "cartesian"))
        return hx_xml_fail(reader->error, HX_REFUSED, reader->geometry,
                           "only a cartesian coordinateSystem is supported");
    hx_unit unit;
    if (!find_length(reader->element, &unit))
        hx_notes_warn(reader->notes,
                      "the geometry has no unit of length, so it is taken to be in micrometres");
    if (!hx_read_overrides(reader) || !hx_read_box_and_domains(reader) || !hx_read_references(reader) ||
        !hx_read_shapes(reader) || !hx_read_mappings(reader) || !hx_read_local_reactions(reader))
        return false;
    hx_make_room_for_caps(reader);
    hx_atlas_measure(atlas, reader->spatial);
    return hx_size_compartments(reader) && hx_read_size_references(reader) && hx_read_spatial_species(reader);
}

static bool check_without_geometry(const hx_spatial_reader *reader)
{
    HX_XML_EACH (reaction, hx_xml_child(reader->element, "listOfReactions"), NULL) {
        const char *local = hx_xml_attribute_in(reaction, HX_SPATIAL_URI, "isLocal");
        if (local && (strcmp(local, "true") == 0 || strcmp(local, "1") == 0))
            return hx_xml_fail(reader->error, HX_INVALID, reaction,
                               "it is local, but the model has no geometry");
    }
    HX_XML_EACH (parameter, hx_xml_child(reader->element, "listOfParameters"), NULL) {
        const xmlNode *role = hx_xml_child_in(parameter, HX_SPATIAL_URI, NULL);
        if (role && !hx_xml_is(role, "diffusionCoefficient"))
            return hx_xml_fail(reader->error, HX_INVALID, parameter,
                               "its %s needs a geometry, and the model has none", hx_xml_name(role));
    }
    return true;
}

static void release_field(void *field, const xmlChar *id)
{
    (void)id;
    hx_field_release(field);
}

bool hx_sbml_read_spatial(const xmlNode *element, hx_model *model, const hx_math_scope *scope, bool as_in_0_2,
                          hx_atlas *atlas, hx_notes *notes, hx_error *error)
{
    hx_spatial_reader reader = {element,
                                geometry_of(element),
                                model,
                                .length = hx_sbml_coordinate_unit(element),
                                .as_in_0_2 = as_in_0_2,
                                .scope = scope,
                                .notes = notes,
                                .error = error};
    if (!reader.geometry)
        return check_without_geometry(&reader) && hx_read_motion(&reader);
    reader.elements = xmlHashCreate(0);
    reader.fields = xmlHashCreate(0);
    reader.writer = hx_sbml_is_from_sme(element) ? HX_WRITER_SME : writer_by_ids(&reader);
    take_stock(&reader, element);
    bool done = read_geometry(&reader, atlas) && hx_read_motion(&reader);
    xmlHashFree(reader.elements, NULL);
    xmlHashFree(reader.fields, release_field);
    return done;
}
