/* Parameters that stand for a part of the geometry. */
#include "sbml/spatial/reader.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>

static const xmlNode *reference_of(const xmlNode *parameter)
{
    return hx_xml_child_in(parameter, HX_SPATIAL_URI, "spatialSymbolReference");
}

/* A domain or a domain type. */
static const xmlNode *sized_part(const hx_spatial_reader *reader, const char *id)
{
    const xmlNode *type = hx_spatial_find(reader, "domainType", id);
    return type ? type : hx_spatial_find(reader, "domain", id);
}

static bool refer_to_field(hx_spatial_reader *reader, int symbol, const xmlNode *element, const char *id)
{
    hx_field *field = xmlHashLookup(reader->fields, BAD_CAST id);
    if (!field) {
        field = hx_read_field(reader, element);
        if (!field)
            return false;
        xmlHashAddEntry(reader->fields, BAD_CAST id, field);
    }
    hx_spatial_fix(reader, symbol, NAN, hx_expr_field(field));
    return true;
}

static bool names_a_part(const hx_spatial_reader *reader, const char *id)
{
    return hx_spatial_find(reader, "coordinateComponent", id) ||
           hx_spatial_find(reader, "sampledField", id) || hx_spatial_find(reader, "compartmentMapping", id) ||
           hx_spatial_face(reader, id) != HX_NONE || sized_part(reader, id);
}

/* Some writers leave a meaningless spatialRef, and name the parameter after the part instead. */
static const char *target_of(const hx_spatial_reader *reader, const xmlNode *parameter)
{
    const char *id = hx_xml_attribute(reference_of(parameter), "spatialRef");
    return names_a_part(reader, id) ? id : hx_xml_attribute(parameter, "id");
}

static int symbol_of(const hx_spatial_reader *reader, const xmlNode *parameter)
{
    return hx_spatial_symbol(reader, hx_xml_attribute(parameter, "id"));
}

/* The boundary or the mapping that a parameter stands for, or NULL. */
static const xmlNode *overridable_part(const hx_spatial_reader *reader, const xmlNode *parameter)
{
    static const char *const names[] = {"boundaryMin", "boundaryMax", "compartmentMapping"};
    const xmlNode *part = NULL;
    for (size_t n = 0; n < HX_LENGTH(names) && !part; n++)
        part = hx_spatial_find(reader, names[n], target_of(reader, parameter));
    return part;
}

/* Replaces the value that a parameter states, which is a dummy, so that overrides can read the true one. */
static bool prepare_override(hx_spatial_reader *reader, const xmlNode *parameter)
{
    int slot = symbol_of(reader, parameter);
    hx_symbol *symbol = &reader->model->symbols[slot];
    const xmlNode *part = overridable_part(reader, parameter);
    if (hx_spatial_can_change(reader->model, slot))
        return hx_xml_fail(reader->error, HX_REFUSED, parameter,
                           "a moving geometry is not supported: it stands for a part of the geometry, and a "
                           "rate rule or an event changes it");
    symbol->value = NAN;
    if (part)
        return hx_xml_number(part, hx_xml_is(part, "compartmentMapping") ? "unitSize" : "value",
                             &symbol->value, reader->error);
    if (symbol->initial || symbol->rule)
        hx_notes_warn(reader->notes, "'%s' takes its value from the geometry, so its %s is ignored",
                      symbol->id, symbol->rule ? "rule" : "initial assignment");
    hx_spatial_fix(reader, slot, NAN, NULL);
    return true;
}

static bool read_override(hx_spatial_reader *reader, const xmlNode *parameter)
{
    int slot = symbol_of(reader, parameter);
    const hx_symbol *symbol = &reader->model->symbols[slot];
    const xmlNode *part = overridable_part(reader, parameter);
    if (!part || (!symbol->initial && !symbol->rule))
        return true;
    hx_expr *formula = hx_expr_slot(slot);
    bool fine = hx_spatial_inline(reader, parameter, &formula);
    double value = hx_expr_root(formula)->op == HX_OP_NUMBER ? hx_expr_root(formula)->number : NAN;
    hx_expr_free(formula);
    if (!fine)
        return false;
    if (!isfinite(value))
        return hx_xml_fail(reader->error, HX_INVALID, parameter,
                           "it sets a part of the geometry, so it must come to one finite number");
    hx_spatial_fix(reader, slot, value, NULL);
    if (xmlHashAddEntry2(reader->elements, BAD_CAST hx_xml_attribute(part, "id"), BAD_CAST "override",
                         (void *)parameter) != 0)
        return hx_xml_fail(reader->error, HX_INVALID, parameter, "another parameter sets '%s' too",
                           hx_xml_attribute(part, "id"));
    return true;
}

bool hx_spatial_bound_number(hx_spatial_reader *reader, const xmlNode *element, const char *attribute,
                             double *value)
{
    const xmlNode *parameter = hx_spatial_find(reader, "override", hx_xml_attribute(element, "id"));
    if (!parameter || !hx_xml_is(parameter, "parameter"))
        return hx_spatial_number(reader, element, attribute, value);
    *value = reader->model->symbols[symbol_of(reader, parameter)].value;
    return true;
}

static bool read_reference(hx_spatial_reader *reader, const xmlNode *parameter)
{
    int symbol = symbol_of(reader, parameter);
    const char *id = target_of(reader, parameter);
    int axis = hx_spatial_axis(hx_xml_attribute(hx_spatial_find(reader, "coordinateComponent", id), "type"));
    int face = hx_spatial_face(reader, id);
    const xmlNode *field = hx_spatial_find(reader, "sampledField", id);
    const xmlNode *mapping = hx_spatial_find(reader, "compartmentMapping", id);
    if (axis == HX_NONE && field)
        return refer_to_field(reader, symbol, field, id);
    /* What names nothing is left without a value, which is an error only if it is used. */
    double value = mapping ? 1 : NAN;
    if (face != HX_NONE)
        value = (face % 2 ? reader->spatial->high : reader->spatial->low)[face / 2] / reader->length;
    else if (mapping && !hx_spatial_bound_number(reader, mapping, "unitSize", &value))
        return false;
    hx_spatial_fix(reader, symbol, value,
                   axis == HX_NONE ? NULL
                                   : hx_expr_binary(HX_OP_DIVIDE, hx_expr_slot(HX_SLOT_X + axis),
                                                    hx_expr_number(reader->length)));
    return true;
}

static int count_domains(const hx_spatial_reader *reader, const char *type)
{
    int count = 0;
    HX_XML_EACH (domain, hx_xml_child(reader->geometry, "listOfDomains"), NULL)
        count += hx_spatial_says(domain, "domainType", type);
    return count;
}

/* In the geometry's own dimensions, so whatever the thickness of a slab. */
static bool read_size_reference(hx_spatial_reader *reader, const xmlNode *parameter)
{
    const hx_spatial *spatial = reader->spatial;
    const char *id = target_of(reader, parameter);
    const xmlNode *part = sized_part(reader, id);
    if (!part || hx_spatial_find(reader, "coordinateComponent", id) ||
        hx_spatial_find(reader, "sampledField", id))
        return true;
    const char *type = hx_xml_is(part, "domain") ? hx_xml_attribute(part, "domainType") : id;
    if (type && type != id && count_domains(reader, type) > 1)
        return hx_xml_fail(
            reader->error, HX_REFUSED, parameter,
            "the size of one of several domains is not supported; refer to the domain type '%s'", type);
    for (const hx_domain *domain = spatial->domains;
         type && domain < spatial->domains + spatial->domain_count; domain++)
        if (strcmp(domain->id, type) == 0)
            reader->model->symbols[symbol_of(reader, parameter)].value =
                domain->size / hx_spatial_depth(spatial) /
                hx_spatial_model_unit(reader, spatial->dimensions - domain->membrane);
    return true;
}

/* XitoSBML may leave out the reference, and give a parameter with no value the id of a field. */
static bool stands_for_field(const hx_spatial_reader *reader, const xmlNode *parameter)
{
    const char *id = hx_xml_attribute(parameter, "id");
    if (!hx_spatial_find(reader, "sampledField", id))
        return false;
    const hx_symbol *symbol = &reader->model->symbols[hx_spatial_symbol(reader, id)];
    return isnan(symbol->value) && !symbol->initial && !symbol->rule && !symbol->rate;
}

static bool read_each(hx_spatial_reader *reader, bool (*read)(hx_spatial_reader *, const xmlNode *))
{
    HX_XML_EACH (parameter, hx_xml_child(reader->element, "listOfParameters"), NULL)
        if ((reference_of(parameter) || stands_for_field(reader, parameter)) && !read(reader, parameter))
            return false;
    return true;
}

bool hx_read_overrides(hx_spatial_reader *reader)
{
    return reader->as_in_0_2 || (read_each(reader, prepare_override) && read_each(reader, read_override));
}

bool hx_read_references(hx_spatial_reader *reader)
{
    return read_each(reader, read_reference);
}

bool hx_read_size_references(hx_spatial_reader *reader)
{
    return read_each(reader, read_size_reference);
}
