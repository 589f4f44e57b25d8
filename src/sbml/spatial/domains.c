/* The box, the domain types, and the volumes on either side of each membrane. */
#include "sbml/spatial/reader.h"

#include "base/memory.h"
#include "sbml/units.h"

#include <math.h>
#include <string.h>

/* The range of a box's side, in metres, over which areas keep their digits as floats. */
static const double least_side = 1e-12, greatest_side = 1e9;

int hx_spatial_axis(const char *type)
{
    static const char *const names[] = {"cartesianX", "cartesianY", "cartesianZ"};
    for (int axis = 0; type && axis < 3; axis++)
        if (strcmp(type, names[axis]) == 0)
            return axis;
    return HX_NONE;
}

int hx_spatial_face(const hx_spatial_reader *reader, const char *id)
{
    const xmlNode *low = hx_spatial_find(reader, "boundaryMin", id);
    const xmlNode *face = low ? low : hx_spatial_find(reader, "boundaryMax", id);
    int axis = face ? hx_spatial_axis(hx_xml_attribute(face->parent, "type")) : HX_NONE;
    return axis == HX_NONE ? HX_NONE : 2 * axis + !low;
}

static int find_domain(const hx_spatial *spatial, const char *id)
{
    for (int n = 0; n < spatial->domain_count; n++)
        if (strcmp(spatial->domains[n].id, id) == 0)
            return n;
    return HX_NONE;
}

int hx_spatial_domain(hx_spatial_reader *reader, const xmlNode *element)
{
    const char *id;
    if (!hx_xml_require(element, "domainType", &id, reader->error))
        return HX_NONE;
    int domain = find_domain(reader->spatial, id);
    if (domain != HX_NONE)
        return domain;
    if (hx_spatial_find(reader, "domainType", id))
        hx_xml_error(reader->error, HX_REFUSED, element,
                     "the domain type '%s' is neither a volume nor a membrane, which is not supported", id);
    else
        hx_xml_error(reader->error, HX_INVALID, element, "the geometry has no domain type '%s'", id);
    return HX_NONE;
}

int hx_spatial_volume(hx_spatial_reader *reader, const xmlNode *element)
{
    int domain = hx_spatial_domain(reader, element);
    if (domain == HX_NONE || !reader->spatial->domains[domain].membrane)
        return domain;
    hx_xml_error(
        reader->error, HX_REFUSED, element,
        "a shape for the membrane '%s' is not supported; give shapes to the volumes on its two sides",
        reader->spatial->domains[domain].id);
    return HX_NONE;
}

static bool read_side(hx_spatial_reader *reader, const xmlNode *component, const char *name, double *metres)
{
    const xmlNode *side = hx_xml_child(component, name);
    if (!side)
        return hx_xml_fail(reader->error, HX_INVALID, component, "it has no %s", name);
    *metres = NAN;
    if (!hx_spatial_bound_number(reader, side, "value", metres))
        return false;
    *metres *= reader->length;
    return true;
}

static bool read_axis(hx_spatial_reader *reader, const xmlNode *component)
{
    hx_spatial *spatial = reader->spatial;
    if (hx_xml_attribute(component, "spatialId") || hx_xml_attribute(component, "componentType"))
        return hx_xml_fail(reader->error, HX_REFUSED, component,
                           "a pre-release draft of the spatial package (spatialId, componentType) is not "
                           "supported; export the model again with a current tool");
    int axis = hx_spatial_axis(hx_xml_attribute(component, "type"));
    if (axis == HX_NONE || axis >= spatial->dimensions || spatial->high[axis] > spatial->low[axis])
        return hx_xml_fail(reader->error, HX_INVALID, component,
                           "the axes must have the types cartesianX, then Y, then Z, each at most once");
    hx_unit unit;
    if (hx_unit_find(reader->element, hx_xml_attribute(component, "unit"), &unit) &&
        hx_unit_is(&unit, 1, 0, 0) && fabs(unit.factor / reader->length - 1) > 1e-9)
        return hx_xml_fail(reader->error, HX_REFUSED, component,
                           "axes with different units of length are not supported; give them one unit");
    if (!read_side(reader, component, "boundaryMin", &spatial->low[axis]) ||
        !read_side(reader, component, "boundaryMax", &spatial->high[axis]))
        return false;
    double side = spatial->high[axis] - spatial->low[axis];
    if (side <= 0)
        return hx_xml_fail(reader->error, HX_INVALID, component,
                           "its boundaryMax must be above its boundaryMin");
    if (!(side >= least_side && side <= greatest_side && fabs(spatial->low[axis]) <= 1e6 * side))
        return hx_xml_fail(reader->error, HX_REFUSED, component,
                           "the box is %g m long here, from %g m; the limits are %g to %g m, and a million "
                           "lengths from the origin; check the unit of length",
                           side, spatial->low[axis], least_side, greatest_side);
    return true;
}

static bool read_box(hx_spatial_reader *reader)
{
    hx_spatial *spatial = reader->spatial;
    const xmlNode *axes = hx_xml_child(reader->geometry, "listOfCoordinateComponents");
    spatial->dimensions = hx_xml_count(axes, NULL);
    if (spatial->dimensions < 1 || spatial->dimensions > 3)
        return hx_xml_fail(reader->error, HX_INVALID, reader->geometry,
                           "a geometry needs one, two or three coordinate components");
    HX_XML_EACH (component, axes, NULL)
        if (!read_axis(reader, component))
            return false;
    double shortest = INFINITY;
    for (int axis = 0; axis < spatial->dimensions; axis++)
        shortest = fmin(shortest, spatial->high[axis] - spatial->low[axis]);
    for (int axis = spatial->dimensions; axis < 3; axis++)
        spatial->high[axis] = shortest / 20;
    return true;
}

static bool read_domain_type(hx_spatial_reader *reader, const xmlNode *type)
{
    hx_spatial *spatial = reader->spatial;
    const char *id;
    double dimensions = spatial->dimensions;
    if (!hx_xml_require(type, "id", &id, reader->error) ||
        !hx_spatial_number(reader, type, "spatialDimensions", &dimensions))
        return false;
    if (spatial->domain_count == HX_MOST_DOMAINS)
        return hx_xml_fail(reader->error, HX_REFUSED, type, "the limit is %d domain types", HX_MOST_DOMAINS);
    /* Some writers give a flat model's domain types the dimensions of the slab. */
    bool as_slab = false;
    HX_XML_EACH (other, type->parent, NULL)
        as_slab = as_slab || hx_spatial_says(other, "spatialDimensions", "3");
    double full = as_slab ? 3 : spatial->dimensions;
    if (dimensions != full && dimensions != full - 1)
        return true; /* refused where it is used */
    *HX_APPEND(spatial->domains, spatial->domain_count) =
        (hx_domain){hx_copy_text(id), dimensions < full, .sides = {HX_NO_DOMAIN, HX_NO_DOMAIN}};
    return true;
}

static int adjacent_type(hx_spatial_reader *reader, const xmlNode *pair, const char *attribute)
{
    const char *id;
    if (!hx_xml_require(pair, attribute, &id, reader->error))
        return HX_NONE;
    const xmlNode *domain = hx_spatial_find(reader, "domain", id);
    if (domain)
        return hx_spatial_domain(reader, domain);
    hx_xml_error(reader->error, HX_INVALID, pair, "the geometry has no domain '%s'", id);
    return HX_NONE;
}

/* Whether one of a pair has a type that is neither a volume nor a membrane, and so no bearing on them. */
static bool has_other_type(const hx_spatial_reader *reader, const xmlNode *pair, const char *attribute)
{
    const char *id =
        hx_xml_attribute(hx_spatial_find(reader, "domain", hx_xml_attribute(pair, attribute)), "domainType");
    return hx_spatial_find(reader, "domainType", id) && find_domain(reader->spatial, id) == HX_NONE;
}

static bool read_adjacency(hx_spatial_reader *reader, const xmlNode *pair)
{
    if (has_other_type(reader, pair, "domain1") || has_other_type(reader, pair, "domain2"))
        return true;
    int first = adjacent_type(reader, pair, "domain1");
    int second = first == HX_NONE ? HX_NONE : adjacent_type(reader, pair, "domain2");
    if (second == HX_NONE)
        return false;
    hx_domain *domains = reader->spatial->domains;
    if (domains[first].membrane == domains[second].membrane)
        return true;
    hx_domain *membrane = &domains[domains[first].membrane ? first : second];
    int volume = domains[first].membrane ? second : first;
    for (int side = 0; side < 2; side++) {
        if (membrane->sides[side] == HX_NO_DOMAIN || membrane->sides[side] == volume) {
            membrane->sides[side] = volume;
            return true;
        }
    }
    return hx_xml_fail(
        reader->error, HX_REFUSED, pair,
        "the membrane '%s' borders more than two domain types, which is not supported; give each "
        "pair of volumes a membrane of its own",
        membrane->id);
}

bool hx_read_box_and_domains(hx_spatial_reader *reader)
{
    if (!read_box(reader))
        return false;
    HX_XML_EACH (type, hx_xml_child(reader->geometry, "listOfDomainTypes"), NULL)
        if (!read_domain_type(reader, type))
            return false;
    HX_XML_EACH (pair, hx_xml_child(reader->geometry, "listOfAdjacentDomains"), NULL)
        if (!read_adjacency(reader, pair))
            return false;
    return true;
}
