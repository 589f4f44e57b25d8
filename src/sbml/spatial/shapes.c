/* Geometry definitions, as a list of shapes in which the first to hold a point wins. */
#include "sbml/spatial/reader.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static hx_expr *resolve_in_shape(void *context, const char *name)
{
    const hx_spatial_reader *reader = context;
    int axis =
        hx_spatial_axis(hx_xml_attribute(hx_spatial_find(reader, "coordinateComponent", name), "type"));
    if (axis == HX_NONE)
        return reader->scope->resolve(reader->scope->context, name);
    return hx_expr_binary(HX_OP_DIVIDE, hx_expr_slot(HX_SLOT_X + axis), hx_expr_number(reader->length));
}

/* The parts of a union become shapes of their own, so that each is passed over where it cannot matter. */
static void add_parts(hx_spatial *spatial, const hx_node *node, int domain)
{
    if (node->op == HX_OP_OR) {
        add_parts(spatial, hx_node_operand(node, 0), domain);
        add_parts(spatial, hx_node_operand(node, 1), domain);
        return;
    }
    *HX_APPEND(spatial->shapes, spatial->shape_count) =
        (hx_shape){HX_SHAPE_ANALYTIC, domain, .test = hx_expr_from(node)};
}

static bool read_analytic(hx_spatial_reader *reader, const xmlNode *volume, int domain)
{
    const xmlNode *math = hx_xml_child(volume, "math");
    if (!math)
        return hx_xml_fail(reader->error, HX_INVALID, volume, "it has no math");
    hx_math_scope scope = {resolve_in_shape, reader, reader->scope->functions,
                           .budget = reader->scope->budget};
    hx_expr *test = hx_mathml_compile(math, &scope, reader->error);
    bool fine = test && hx_spatial_inline(reader, volume, &test);
    if (fine)
        add_parts(reader->spatial, hx_expr_root(test), domain);
    hx_expr_free(test);
    return fine;
}

typedef struct {
    const xmlNode *element;
    double ordinal;
    int place;
} layer;

/* The highest ordinal first, and among equals the first in the file. */
static int compare_layers(const void *left, const void *right)
{
    const layer *a = left, *b = right;
    return a->ordinal != b->ordinal ? (a->ordinal < b->ordinal) - (a->ordinal > b->ordinal)
                                    : a->place - b->place;
}

typedef bool layer_reader(hx_spatial_reader *reader, const xmlNode *element);

static bool read_layers(hx_spatial_reader *reader, const xmlNode *list, layer_reader *read)
{
    layer *layers = hx_allocate((size_t)hx_xml_count(list, NULL), sizeof *layers);
    int count = 0;
    bool fine = true;
    HX_XML_EACH (element, list, NULL) {
        layers[count] = (layer){element, 0, count};
        fine = fine && hx_spatial_number(reader, element, "ordinal", &layers[count].ordinal);
        count++;
    }
    if (fine)
        qsort(layers, (size_t)count, sizeof *layers, compare_layers);
    for (int n = 0; n < count && fine; n++)
        fine = read(reader, layers[n].element);
    free(layers);
    return fine;
}

static bool read_volume(hx_spatial_reader *reader, const xmlNode *element)
{
    if (reader->spatial->shape_count >= HX_MOST_SHAPES)
        return hx_xml_fail(reader->error, HX_REFUSED, element, "the limit is %d shapes", HX_MOST_SHAPES);
    int domain = hx_spatial_volume(reader, element);
    return domain != HX_NONE &&
           (hx_xml_is(element, "csgObject") ? hx_read_solid : read_analytic)(reader, element, domain);
}

/* The samples with low <= value < high, or else just `low`. */
typedef struct {
    double low, high;
    int domain;
} band;

static bool read_band(hx_spatial_reader *reader, const xmlNode *volume, band *result)
{
    *result = (band){NAN, -INFINITY, hx_spatial_volume(reader, volume)};
    if (result->domain == HX_NONE)
        return false;
    if (hx_xml_attribute(volume, "sampledValue") || !hx_xml_attribute(volume, "minValue"))
        return hx_spatial_number(reader, volume, "sampledValue", &result->low);
    return hx_spatial_number(reader, volume, "minValue", &result->low) &&
           hx_spatial_number(reader, volume, "maxValue", &result->high);
}

static void label_samples(hx_field *image, const band *bands, int count)
{
    size_t samples = hx_field_index(image, 0, 0, image->size[2]);
    double last = NAN, domain = HX_NO_DOMAIN;
    for (size_t n = 0; n < samples; n++) {
        double value = image->samples[n];
        if (value != last) {
            int match = 0;
            while (match < count && value != bands[match].low &&
                   !(value > bands[match].low && value < bands[match].high))
                match++;
            domain = match < count ? bands[match].domain : HX_NO_DOMAIN;
            last = value;
        }
        image->samples[n] = domain;
    }
    image->linear = false;
}

/* Ranges of a field that is interpolated are level sets, with smooth surfaces between the samples. Programs
 * that work on pixels say "linear" of their labels too, and do not mean it. */
static bool holds_level_sets(const hx_spatial_reader *reader, const hx_field *image, const band *bands,
                             int count)
{
    bool ranges = image->linear && reader->writer == HX_WRITER_OTHER && !reader->as_in_0_2;
    for (int n = 0; n < count; n++)
        ranges = ranges && bands[n].high > bands[n].low;
    return ranges;
}

static void add_level_sets(hx_spatial *spatial, hx_field *field, const band *bands, int count)
{
    for (const band *range = bands; range != bands + count; range++) {
        hx_expr *above = hx_expr_binary(HX_OP_GEQ, hx_expr_field(field), hx_expr_number(range->low));
        hx_expr *below = hx_expr_binary(HX_OP_LT, hx_expr_field(field), hx_expr_number(range->high));
        *HX_APPEND(spatial->shapes, spatial->shape_count) =
            (hx_shape){HX_SHAPE_ANALYTIC, range->domain, .test = hx_expr_binary(HX_OP_AND, above, below)};
    }
}

static bool read_image(hx_spatial_reader *reader, const xmlNode *definition)
{
    const xmlNode *field =
        hx_spatial_find(reader, "sampledField", hx_xml_attribute(definition, "sampledField"));
    const xmlNode *volumes = hx_xml_child(definition, "listOfSampledVolumes");
    const xmlNode *fields = hx_xml_child(reader->geometry, "listOfSampledFields");
    if (!hx_xml_attribute(definition, "sampledField") && hx_xml_count(fields, NULL) == 1)
        field = hx_xml_child(fields, NULL);
    if (hx_xml_child(definition, "sampledField"))
        return hx_xml_fail(
            reader->error, HX_REFUSED, definition,
            "a pre-release draft of the spatial package (a sampledField inside its geometry) is not "
            "supported; export the model again with a current tool");
    if (!field)
        return hx_xml_fail(reader->error, HX_INVALID, definition,
                           "it names no sampled field of the geometry");
    band bands[HX_MOST_DOMAINS];
    int count = 0;
    HX_XML_EACH (volume, volumes, NULL) {
        if (count == HX_MOST_DOMAINS)
            return hx_xml_fail(reader->error, HX_REFUSED, volume, "the limit is %d sampled volumes",
                               HX_MOST_DOMAINS);
        if (!read_band(reader, volume, &bands[count++]))
            return false;
    }
    hx_field *image = hx_read_field(reader, field);
    if (!image)
        return false;
    if (holds_level_sets(reader, image, bands, count)) {
        add_level_sets(reader->spatial, image, bands, count);
        hx_field_release(image);
        return true;
    }
    label_samples(image, bands, count);
    *HX_APPEND(reader->spatial->shapes, reader->spatial->shape_count) =
        (hx_shape){HX_SHAPE_IMAGE, HX_NO_DOMAIN, .image = image};
    return true;
}

static bool read_definition(hx_spatial_reader *reader, const xmlNode *definition);

static bool read_mixed_part(hx_spatial_reader *reader, const xmlNode *mapping)
{
    const char *id;
    if (!hx_xml_require(mapping, "geometryDefinition", &id, reader->error))
        return false;
    HX_XML_EACH (earlier, mapping->parent, NULL)
        if (earlier != mapping && hx_spatial_says(earlier, "geometryDefinition", id))
            return hx_xml_fail(reader->error, HX_INVALID, mapping, "'%s' is given two ordinals", id);
    HX_XML_EACH (part, hx_xml_child(mapping->parent->parent, "listOfGeometryDefinitions"), NULL)
        if (hx_spatial_says(part, "id", id))
            return read_definition(reader, part);
    return hx_xml_fail(reader->error, HX_INVALID, mapping, "the mixed geometry has no part '%s'", id);
}

static bool read_mixed(hx_spatial_reader *reader, const xmlNode *definition)
{
    const xmlNode *mappings = hx_xml_child(definition, "listOfOrdinalMappings");
    int parts = hx_xml_count(hx_xml_child(definition, "listOfGeometryDefinitions"), NULL);
    if (parts > HX_MOST_DOMAINS)
        return hx_xml_fail(reader->error, HX_REFUSED, definition, "the limit is %d parts", HX_MOST_DOMAINS);
    if (hx_xml_count(mappings, NULL) != parts)
        return hx_xml_fail(reader->error, HX_INVALID, definition,
                           "it needs one ordinalMapping for each of its parts");
    return read_layers(reader, mappings, read_mixed_part);
}

static bool read_definition(hx_spatial_reader *reader, const xmlNode *definition)
{
    if (hx_xml_is(definition, "analyticGeometry"))
        return read_layers(reader, hx_xml_child(definition, "listOfAnalyticVolumes"), read_volume);
    if (hx_xml_is(definition, "csGeometry"))
        return read_layers(reader, hx_xml_child(definition, "listOfCSGObjects"), read_volume);
    if (hx_xml_is(definition, "sampledFieldGeometry"))
        return read_image(reader, definition);
    if (hx_xml_is(definition, "parametricGeometry"))
        return hx_read_parametric(reader, definition);
    if (hx_xml_is(definition, "mixedGeometry"))
        return read_mixed(reader, definition);
    return hx_xml_fail(reader->error, HX_INVALID, definition, "it is no kind of geometry definition");
}

/* Active definitions should all describe one shape. Where they do not, the image is the one kept up. */
static int preference(const xmlNode *definition)
{
    /* `annotate` adds a coarse image of solids and meshes for the tools that cannot read them. */
    bool inactive = hx_spatial_says(definition, "id", "hexcyte_preview") ||
                    hx_spatial_says(definition, "isActive", "false") ||
                    hx_spatial_says(definition, "isActive", "0");
    return inactive                                        ? 0
           : hx_xml_is(definition, "sampledFieldGeometry") ? 3
           : hx_xml_is(definition, "parametricGeometry")   ? 1
                                                           : 2;
}

bool hx_read_shapes(hx_spatial_reader *reader)
{
    hx_spatial *spatial = reader->spatial;
    const xmlNode *best = NULL;
    HX_XML_EACH (definition, hx_xml_child(reader->geometry, "listOfGeometryDefinitions"), NULL)
        if (!best || preference(definition) > preference(best))
            best = definition;
    if (best && preference(best) == 0)
        return hx_xml_fail(reader->error, HX_INVALID, reader->geometry,
                           "none of its definitions is active; set isActive=\"true\" on one");
    if (best)
        return read_definition(reader, best);
    if (spatial->domain_count != 1 || spatial->domains->membrane)
        return hx_xml_fail(reader->error, HX_INVALID, reader->geometry,
                           "it has no geometry definition, so its domains have no shapes");
    *HX_APPEND(spatial->shapes, spatial->shape_count) =
        (hx_shape){HX_SHAPE_ANALYTIC, 0, .test = hx_expr_number(1)};
    return true;
}
