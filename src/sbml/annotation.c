#include "sbml/annotation.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/quantity.h"
#include "sbml/annotation_view.h"
#include "sbml/edit.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SOLVER, RATES, LATTICE, BOUNDARY, CHOICES, MOST_WORDS = 4 };

/* The words are in the order of the enumerations, which start at 1. */
static const struct {
    const char *name, *words[MOST_WORDS], *advice;
} choices[CHOICES] = {[SOLVER] = {"solver", {"lattice", "ssa", "ode", "pde"}, "lattice, ssa, ode or pde"},
                      [RATES] = {"rates", {"effective", "intrinsic"}, "effective or intrinsic"},
                      [LATTICE] = {"lattice", {"hcp", "fcc"}, "hcp or fcc"},
                      [BOUNDARY] = {"boundary", {"reflect", "periodic"}, "reflect or periodic"}};

typedef struct {
    const char *name;
    size_t offset; /* in hx_settings */
    hx_dimension dimension;
    const char *unit, *si_unit; /* NULL for a pure number */
    double si_per_unit;
} quantity_kind;

static const quantity_kind quantities[] = {
    {"radius", offsetof(hx_settings, radius), {.length = 1}, "nm", "m", 1e-9},
    {"volume", offsetof(hx_settings, volume), {.length = 3}, "fL", "m3", 1e-18},
    {"thickness", offsetof(hx_settings, thickness), {.length = 1}, "um", "m", 1e-6},
    {"mesh", offsetof(hx_settings, mesh), {.length = 1}, "um", "m", 1e-6},
    {"molecules", offsetof(hx_settings, molecules), .si_per_unit = 1},
    {"crowding", offsetof(hx_settings, crowding), .si_per_unit = 1}};
static const quantity_kind diffusion = {"value", 0, {.length = 2, .time = -1}, "um2/s", "m2/s", 1e-12};

static const struct {
    const char *name;
    size_t offset; /* of an hx_id_list in hx_settings */
} species_lists[] = {{"wellMixed", offsetof(hx_settings, well_mixed)},
                     {"field", offsetof(hx_settings, fields)},
                     {"particles", offsetof(hx_settings, particles)},
                     {"msd", offsetof(hx_settings, tracked)}};

xmlNode *hx_annotation_find(const xmlNode *element)
{
    return hx_xml_child_in(hx_xml_child(element, "annotation"), HX_ANNOTATION_URI, "settings");
}

static bool parse_quantity(const quantity_kind *kind, const char *text, double *value, hx_error *error)
{
    if (kind->unit)
        return hx_quantity_read(text, kind->dimension, value, error);
    return (hx_xml_parse_number(text, value) && isfinite(*value)) ||
           hx_fail(error, HX_INVALID, "it is not a number");
}

static bool parse_time(const char *text, hx_model *model, hx_error *error)
{
    hx_quantity time;
    if (!hx_quantity_parse(text, &time, error))
        return false;
    if (time.value <= 0 || (time.has_unit && !hx_dimension_equals(time.dimension, HX_TIME)))
        return hx_fail(error, HX_INVALID, "it must be a time above 0");
    model->defaults.end_time = time.has_unit ? time.value / model->seconds_per_time : time.value;
    return true;
}

static bool parse_size(const char *text, int size[3], hx_error *error)
{
    for (int axis = 0; axis < 3; axis++) {
        char *end;
        long count = strtol(text, &end, 10);
        if (count < 1 || count > INT_MAX || *end != (axis < 2 ? 'x' : '\0'))
            return hx_fail(error, HX_INVALID, "it must be three whole numbers, such as 480x480x480");
        size[axis] = (int)count;
        text = end + 1;
    }
    return true;
}

static bool parse_choice(int choice, const char *text, hx_settings *settings, hx_error *error)
{
    int value = MOST_WORDS;
    while (value > 0 && !xmlStrEqual(BAD_CAST choices[choice].words[value - 1], BAD_CAST text))
        value--;
    if (choice == SOLVER)
        settings->solver = (hx_solver_kind)value;
    else if (choice == RATES)
        settings->rates = (hx_rates_kind)value;
    else if (choice == LATTICE)
        settings->lattice = (hx_lattice_kind)value;
    else
        settings->boundary = (hx_boundary_kind)value;
    return value > 0 || hx_fail(error, HX_INVALID, "it must be %s", choices[choice].advice);
}

static bool parse_attribute(const char *name, const char *text, hx_model *model, hx_error *error)
{
    hx_settings *settings = &model->defaults;
    if (strcmp(name, "time") == 0)
        return parse_time(text, model, error);
    if (strcmp(name, "size") == 0)
        return parse_size(text, settings->size, error);
    for (int n = 0; n < CHOICES; n++)
        if (strcmp(name, choices[n].name) == 0)
            return parse_choice(n, text, settings, error);
    for (size_t n = 0; n < HX_LENGTH(quantities); n++) {
        if (strcmp(name, quantities[n].name) != 0)
            continue;
        double *value = (double *)((char *)settings + quantities[n].offset);
        return parse_quantity(&quantities[n], text, value, error) &&
               (*value > 0 || hx_fail(error, HX_INVALID, "it must be above 0")) &&
               (settings->crowding < 1 || hx_fail(error, HX_INVALID, "it must be below 1"));
    }
    return hx_fail(error, HX_INVALID, "there is no such setting; see hexcyte-sbml(5)");
}

/* Says where the cause that `error` holds lies. */
static bool blame(const xmlNode *element, const char *name, hx_error *error)
{
    hx_error_prefix(error, "line %d, hexcyte's annotation: %.60s=\"%.60s\"", hx_xml_line(element), name,
                    hx_xml_attribute(element, name));
    error->status = HX_INVALID;
    return false;
}

static bool check_attributes(const xmlNode *element, bool has_value, hx_error *error)
{
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        const char *name = (const char *)attribute->name;
        if (strcmp(name, "species") != 0 && !(has_value && strcmp(name, diffusion.name) == 0))
            return hx_xml_fail(error, HX_INVALID, element, "hexcyte's annotation has no attribute '%.60s'",
                               name);
    }
    return true;
}

static bool read_diffusion(const xmlNode *element, hx_settings *settings, hx_error *error)
{
    const char *id = hx_xml_attribute(element, "species"), *text;
    double value;
    if (!check_attributes(element, true, error) || !hx_xml_require(element, diffusion.name, &text, error))
        return false;
    if (!parse_quantity(&diffusion, text, &value, error) ||
        !(value >= 0 || hx_fail(error, HX_INVALID, "it must not be negative")))
        return blame(element, diffusion.name, error);
    *HX_APPEND(settings->diffusion, settings->diffusion_count) =
        (hx_diffusion_setting){id ? hx_copy_text(id) : NULL, value};
    return true;
}

static bool read_item(const xmlNode *element, hx_settings *settings, hx_error *error)
{
    if (hx_xml_is(element, "diffusion"))
        return read_diffusion(element, settings, error);
    if (hx_annotation_is_view(element))
        return hx_annotation_read_view(element, &settings->view, error);
    size_t kind = 0;
    while (kind < HX_LENGTH(species_lists) && !hx_xml_is(element, species_lists[kind].name))
        kind++;
    if (kind == HX_LENGTH(species_lists))
        return hx_xml_fail(error, HX_INVALID, element, "hexcyte's annotation has no element <%.60s>",
                           hx_xml_name(element));
    hx_id_list *list = (hx_id_list *)((char *)settings + species_lists[kind].offset);
    const char *id;
    if (!check_attributes(element, false, error) || !hx_xml_require(element, "species", &id, error))
        return false;
    *HX_APPEND(list->ids, list->count) = hx_copy_text(id);
    return true;
}

/* Settings that were passed over would change the result without a word. */
static bool check_unique(const xmlNode *annotation, const xmlNode *settings, hx_error *error)
{
    static const char family[] = "urn:hexcyte:";
    HX_XML_EACH (element, annotation, NULL) {
        const char *uri = hx_xml_namespace(element);
        if (element == settings || strncmp(uri, family, strlen(family)) != 0)
            continue;
        if (strcmp(uri, HX_ANNOTATION_URI) == 0)
            return hx_xml_fail(error, HX_INVALID, element,
                               "hexcyte's annotation must be one <settings> element");
        return hx_xml_fail(error, HX_REFUSED, element,
                           "the annotation '%.100s' is not supported; this version reads " HX_ANNOTATION_URI,
                           uri);
    }
    return true;
}

bool hx_annotation_read(const xmlNode *element, hx_model *model, hx_error *error)
{
    const xmlNode *settings = hx_annotation_find(element);
    if (!check_unique(hx_xml_child(element, "annotation"), settings, error))
        return false;
    for (const xmlAttr *attribute = settings ? settings->properties : NULL; attribute;
         attribute = attribute->next) {
        const char *name = (const char *)attribute->name, *text = hx_xml_attribute(settings, name);
        if (text && !parse_attribute(name, text, model, error))
            return blame(settings, name, error);
    }
    HX_XML_EACH (item, settings, NULL)
        if (!read_item(item, &model->defaults, error))
            return false;
    return true;
}

/* In the customary unit, unless that loses a bit. */
static void write_quantity(xmlNode *element, const quantity_kind *kind, double value)
{
    hx_buffer text = {0};
    hx_error ignored;
    double read_back;
    hx_number_print(&text, value / kind->si_per_unit);
    hx_buffer_print(&text, "%s", kind->unit ? kind->unit : "");
    if (!parse_quantity(kind, text.bytes, &read_back, &ignored) || read_back != value) {
        text.length = 0;
        hx_number_print_exact(&text, value);
        hx_buffer_print(&text, "%s", kind->unit ? kind->si_unit : "");
    }
    xmlNewProp(element, BAD_CAST kind->name, BAD_CAST text.bytes);
    hx_buffer_free(&text);
}

static xmlNode *write_item(xmlNode *element, const char *name, const char *species)
{
    xmlNode *item = hx_edit_add(element, NULL, NULL, name);
    if (species)
        xmlNewProp(item, BAD_CAST "species", BAD_CAST species);
    return item;
}

static void write_attributes(xmlNode *element, const hx_settings *settings)
{
    static const quantity_kind time = {"time", .si_per_unit = 1};
    if (settings->end_time != 0)
        write_quantity(element, &time, settings->end_time);
    if (settings->size[0] != 0) {
        char size[48];
        snprintf(size, sizeof size, "%dx%dx%d", settings->size[0], settings->size[1], settings->size[2]);
        xmlNewProp(element, BAD_CAST "size", BAD_CAST size);
    }
    for (size_t n = 0; n < HX_LENGTH(quantities); n++) {
        double value = *(const double *)((const char *)settings + quantities[n].offset);
        if (value != 0)
            write_quantity(element, &quantities[n], value);
    }
    const unsigned chosen[CHOICES] = {settings->solver, settings->rates, settings->lattice,
                                      settings->boundary};
    for (int n = 0; n < CHOICES; n++)
        if (chosen[n] != 0)
            xmlNewProp(element, BAD_CAST choices[n].name, BAD_CAST choices[n].words[chosen[n] - 1]);
}

void hx_annotation_write(xmlNode *model, const hx_settings *settings)
{
    hx_edit_remove(hx_annotation_find(model));
    xmlNode *element = hx_edit_add_in(hx_edit_part(model, "annotation"), HX_ANNOTATION_URI, "settings");
    write_attributes(element, settings);
    for (int n = 0; n < settings->diffusion_count; n++)
        write_quantity(write_item(element, "diffusion", settings->diffusion[n].id), &diffusion,
                       settings->diffusion[n].value);
    for (size_t kind = 0; kind < HX_LENGTH(species_lists); kind++) {
        const hx_id_list *list = (const hx_id_list *)((const char *)settings + species_lists[kind].offset);
        for (int n = 0; n < list->count; n++)
            write_item(element, species_lists[kind].name, list->ids[n]);
    }
    hx_annotation_write_view(element, &settings->view);
}

bool hx_annotation_read_amount(const xmlNode *element, hx_species *species, hx_error *error)
{
    const xmlNode *amount = hx_xml_child_in(hx_xml_child(element, "annotation"), HX_ANNOTATION_URI, "amount");
    return !amount ||
           (hx_xml_number(amount, "size", &species->amount_size, error) &&
            ((species->amount_size > 0 && isfinite(species->amount_size) && !species->is_amount) ||
             hx_xml_fail(error, HX_INVALID, amount,
                         "hexcyte's <amount> needs a size above 0, and a species that is a concentration")));
}

void hx_annotation_write_amount(xmlNode *element, double size)
{
    xmlNode *amount = hx_edit_add_in(hx_edit_part(element, "annotation"), HX_ANNOTATION_URI, "amount");
    hx_edit_set_number(amount, NULL, "size", size);
}
