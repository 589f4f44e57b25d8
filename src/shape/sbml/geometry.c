/* Solids become analytic volumes, meshes parametric objects, and labels a sampled field. */
#include "shape/sbml/writer.h"

#include "base/memory.h"
#include "sbml/edit.h"
#include "sbml/package.h"
#include "shape/sbml/mathml.h"

#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

enum { PREVIEW_SAMPLES = 64, NUMBERS_A_LINE = 24 };

typedef struct {
    char text[32];
} numbered;

static numbered number_of(int number, int other)
{
    numbered result;
    snprintf(result.text, sizeof result.text, other == HX_NONE ? "%d" : "%d_%d", number, other);
    return result;
}

static xmlNode *add_list(const hx_shape_writer *writer, xmlNode *parent, const char *name)
{
    xmlNode *list = hx_xml_child(parent, name);
    return list ? list : hx_edit_add(parent, NULL, writer->space, name);
}

static void set_domain_type(const hx_shape_writer *writer, xmlNode *element, int domain)
{
    hx_edit_set(element, writer->space, "domainType", "hexcyte_type_%s", writer->domain_ids[domain]);
}

static void write_domains(const hx_shape_writer *writer, xmlNode *geometry)
{
    const hx_spatial *spatial = writer->cell->assembly.spatial;
    xmlNs *space = writer->space;
    for (int n = 0; n < spatial->domain_count; n++) {
        const hx_domain *domain = &spatial->domains[n];
        const char *id = writer->domain_ids[n];
        if (!id)
            continue;
        xmlNode *type =
            hx_package_add(add_list(writer, geometry, "listOfDomainTypes"), space, "domainType", "type", id);
        hx_edit_set(type, space, "spatialDimensions", "%d", spatial->dimensions - domain->membrane);
        set_domain_type(
            writer,
            hx_package_add(add_list(writer, geometry, "listOfDomains"), space, "domain", "domain", id), n);
        for (int side = 0; side < 2 && domain->membrane && domain->sides[side] != HX_NO_DOMAIN; side++) {
            xmlNode *pair = hx_package_add(add_list(writer, geometry, "listOfAdjacentDomains"), space,
                                           "adjacentDomains", "side", number_of(n, side).text);
            hx_edit_set(pair, space, "domain1", "hexcyte_domain_%s", id);
            hx_edit_set(pair, space, "domain2", "hexcyte_domain_%s", writer->domain_ids[domain->sides[side]]);
        }
    }
}

/* Much faster than printf(), which matters for a million triangles or samples. */
static void add_whole(hx_buffer *text, unsigned number, char separator)
{
    char digits[16], *first = digits + sizeof digits;
    *--first = separator;
    do
        *--first = (char)('0' + number % 10);
    while (number /= 10);
    hx_buffer_add(text, first, (size_t)(digits + sizeof digits - first));
}

static char separator_after(size_t place)
{
    return (place + 1) % NUMBERS_A_LINE ? ' ' : '\n';
}

/* Moves the text into the element, and states the number of its items. */
static void set_data(xmlNode *element, hx_buffer *text, const char *length_name, size_t count,
                     const char *type, bool deflated)
{
    hx_edit_set(element, element->ns, "dataType", "%s", type);
    hx_edit_set(element, element->ns, "compression", "%s", deflated ? "deflated" : "uncompressed");
    hx_edit_set(element, element->ns, length_name, "%zu", count);
    xmlNodeAddContentLen(element, BAD_CAST text->bytes, (int)text->length);
    hx_buffer_free(text);
}

/* A sample is 1 more than its volume, or 0 outside. Marks the volumes that occur. */
static void write_samples(xmlNode *field, const hx_field *image, bool present[HX_MOST_VOLUMES])
{
    hx_buffer plain = {0}, text = {0};
    for (size_t n = 0; n < hx_field_index(image, 0, 0, image->size[2]); n++) {
        int volume = (int)image->samples[n];
        if (volume != HX_NO_DOMAIN)
            present[volume] = true;
        add_whole(&plain, volume == HX_NO_DOMAIN ? 0 : (unsigned)volume + 1, ' ');
    }
    uLongf length = compressBound(plain.length);
    Bytef *bytes = hx_allocate(length, 1);
    compress(bytes, &length, (const Bytef *)plain.bytes, plain.length);
    for (size_t n = 0; n < length; n++)
        add_whole(&text, bytes[n], separator_after(n));
    set_data(field, &text, "samplesLength", length, "uint8", true);
    free(bytes);
    hx_buffer_free(&plain);
}

static xmlNode *write_image(const hx_shape_writer *writer, xmlNode *geometry, xmlNode *list,
                            const hx_field *image, const char *stem, int number)
{
    xmlNs *space = writer->space;
    xmlNode *definition = hx_package_add(list, space, "sampledFieldGeometry", stem,
                                         number == HX_NONE ? NULL : number_of(number, HX_NONE).text);
    xmlNode *field = hx_package_add(add_list(writer, geometry, "listOfSampledFields"), space, "sampledField",
                                    "labels", number_of(number + 1, HX_NONE).text);
    hx_edit_set(definition, space, "sampledField", "%s", hx_xml_attribute(field, "id"));
    static const char *const counts[] = {"numSamples1", "numSamples2", "numSamples3"};
    for (int axis = 0; axis < 3 && axis < writer->cell->assembly.spatial->dimensions; axis++)
        hx_edit_set(field, space, counts[axis], "%d", image->size[axis]);
    hx_edit_set(field, space, "interpolationType", "nearestNeighbor");
    bool present[HX_MOST_VOLUMES] = {false};
    write_samples(field, image, present);
    for (int n = 0; n < HX_MOST_VOLUMES; n++) {
        if (!present[n])
            continue;
        xmlNode *volume = hx_package_add(add_list(writer, definition, "listOfSampledVolumes"), space,
                                         "sampledVolume", "label", number_of(number + 1, n + 1).text);
        set_domain_type(writer, volume, n);
        hx_edit_set(volume, space, "sampledValue", "%d", n + 1);
    }
    return definition;
}

static xmlNode *write_mesh(const hx_shape_writer *writer, xmlNode *list, const hx_body *body, int number)
{
    const hx_polyhedron *mesh = &body->mesh;
    xmlNs *space = writer->space;
    numbered ending = number_of(number, HX_NONE);
    xmlNode *definition = hx_package_add(list, space, "parametricGeometry", "shape", ending.text);
    hx_buffer text = {0};
    for (int n = 0; n < mesh->vertex_count; n++) {
        hx_vector at = hx_vector_scaled(mesh->vertices[n], 1 / HX_MICROMETRE);
        hx_buffer_print(&text, "%.12g %.12g %.12g\n", at.at[0], at.at[1], at.at[2]);
    }
    set_data(hx_package_add(definition, space, "spatialPoints", "points", ending.text), &text,
             "arrayDataLength", 3 * (size_t)mesh->vertex_count, "double", false);
    xmlNode *object = hx_package_add(add_list(writer, definition, "listOfParametricObjects"), space,
                                     "parametricObject", "mesh", ending.text);
    set_domain_type(writer, object, body->volume);
    hx_edit_set(object, space, "polygonType", "triangle");
    size_t count = 3 * (size_t)mesh->facet_count;
    for (size_t n = 0; n < count; n++)
        add_whole(&text, (unsigned)mesh->facets[n / 3].corners[n % 3], separator_after(n));
    set_data(object, &text, "pointIndexLength", count, "uint32", false);
    return definition;
}

static void write_solid(const hx_shape_writer *writer, xmlNode *definition, const hx_body *body, int number)
{
    static const char *const axes[] = {"hexcyte_x", "hexcyte_y", "hexcyte_z"};
    xmlNs *space = writer->space;
    xmlNode *volume = hx_package_add(add_list(writer, definition, "listOfAnalyticVolumes"), space,
                                     "analyticVolume", "solid", number_of(number, HX_NONE).text);
    set_domain_type(writer, volume, body->volume);
    hx_edit_set(volume, space, "functionType", "layered");
    hx_edit_set(volume, space, "ordinal", "%d", number);
    hx_expr *formula = hx_body_formula(body);
    hx_mathml_write(hx_mathml_add(volume), hx_expr_root(formula), axes);
    hx_expr_free(formula);
}

static xmlNode *write_shape(const hx_shape_writer *writer, xmlNode *geometry, xmlNode *list, int shape)
{
    const hx_assembly *assembly = &writer->cell->assembly;
    int number = assembly->shape_bodies[shape];
    const hx_body *body = &assembly->bodies[number];
    if (hx_body_is_image(body))
        return write_image(writer, geometry, list, assembly->spatial->shapes[shape].image, "shape", number);
    if (!hx_body_is_solid(body))
        return write_mesh(writer, list, body, number);
    xmlNode *definition =
        hx_package_add(list, writer->space, "analyticGeometry", "shape", number_of(number, HX_NONE).text);
    write_solid(writer, definition, body, number);
    return definition;
}

static xmlNode *write_mixture(const hx_shape_writer *writer, xmlNode *geometry, xmlNode *list)
{
    const hx_assembly *assembly = &writer->cell->assembly;
    xmlNs *space = writer->space;
    xmlNode *mixture = hx_package_add(list, space, "mixedGeometry", "shapes", NULL);
    for (int n = assembly->spatial->shape_count - 1; n >= 0; n--) {
        xmlNode *part =
            write_shape(writer, geometry, add_list(writer, mixture, "listOfGeometryDefinitions"), n);
        hx_edit_set(part, space, "isActive", "false");
        xmlNode *mapping =
            hx_edit_add(add_list(writer, mixture, "listOfOrdinalMappings"), NULL, space, "ordinalMapping");
        hx_edit_set(mapping, space, "geometryDefinition", "%s", hx_xml_attribute(part, "id"));
        hx_edit_set(mapping, space, "ordinal", "%d", assembly->shape_bodies[n]);
    }
    return mixture;
}

void hx_write_geometry(const hx_shape_writer *writer, bool preview)
{
    const hx_assembly *assembly = &writer->cell->assembly;
    const hx_spatial *spatial = assembly->spatial;
    xmlNode *geometry = hx_package_add_geometry(writer->element, writer->space, spatial->dimensions,
                                                spatial->low, spatial->high);
    write_domains(writer, geometry);
    xmlNode *list = add_list(writer, geometry, "listOfGeometryDefinitions");
    int solids = 0;
    for (int n = 0; n < assembly->body_count; n++)
        solids += hx_body_is_solid(&assembly->bodies[n]);
    bool analytic = solids == assembly->body_count,
         one_image = spatial->shape_count == 1 && spatial->shapes->image;
    xmlNode *definition = analytic ? hx_package_add(list, writer->space, "analyticGeometry", "shapes", NULL)
                          : one_image ? write_shape(writer, geometry, list, 0)
                                      : write_mixture(writer, geometry, list);
    hx_edit_set(definition, writer->space, "isActive", "true");
    for (int n = 0; n < assembly->body_count && analytic; n++)
        write_solid(writer, definition, &assembly->bodies[n], n);
    if (preview && !one_image) {
        hx_field *image = hx_assembly_raster(assembly, PREVIEW_SAMPLES);
        hx_edit_set(write_image(writer, geometry, list, image, "preview", HX_NONE), writer->space, "isActive",
                    "true");
        hx_field_release(image);
    }
}
