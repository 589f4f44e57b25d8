#include "sbml/units.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "sbml/xml.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name;
    hx_unit unit;
} named_unit;

static const named_unit base_units[] = {
    {"metre", {1, .length = 1}},
    {"meter", {1, .length = 1}},
    {"litre", {1e-3, .length = 3}},
    {"liter", {1e-3, .length = 3}},
    {"second", {1, .time = 1}},
    {"hertz", {1, .time = -1}},
    {"becquerel", {1, .time = -1}},
    {"item", {1, .amount = 1}},
    {"mole", {HX_AVOGADRO, .amount = 1}},
    {"katal", {HX_AVOGADRO, .time = -1, .amount = 1}},
    {"gram", {1e-3, .mass = 1}},
    {"kilogram", {1, .mass = 1}},
    {"dimensionless", {.factor = 1}},
    {"avogadro", {.factor = HX_AVOGADRO}},
    {"radian", {.factor = 1}},
    {"steradian", {.factor = 1}},
};

static const char *const other_units[] = {"ampere", "candela", "celsius", "Celsius", "coulomb", "farad",
                                          "gray",   "henry",   "joule",   "kelvin",  "lumen",   "lux",
                                          "newton", "ohm",     "pascal",  "siemens", "sievert", "tesla",
                                          "volt",   "watt",    "weber"};

/* What Levels 1 and 2 mean by these ids unless a model redefines them. */
static const named_unit built_in_units[] = {{"substance", {HX_AVOGADRO, .amount = 1}},
                                            {"time", {1, .time = 1}},
                                            {"volume", {1e-3, .length = 3}},
                                            {"area", {1, .length = 2}},
                                            {"length", {1, .length = 1}}};

static bool look_up(const named_unit *table, size_t count, const char *name, hx_unit *unit)
{
    for (size_t n = 0; n < count; n++) {
        if (strcmp(table[n].name, name) == 0) {
            *unit = table[n].unit;
            return true;
        }
    }
    return false;
}

static bool find_base(const char *kind, hx_unit *unit)
{
    for (size_t n = 0; n < HX_LENGTH(other_units); n++) {
        if (strcmp(other_units[n], kind) == 0) {
            *unit = (hx_unit){.factor = 1, .other = true};
            return true;
        }
    }
    return look_up(base_units, HX_LENGTH(base_units), kind, unit);
}

/* A `unit` element stands for (multiplier * 10^scale * kind)^exponent. */
static bool multiply_by(const xmlNode *element, hx_unit *unit)
{
    const char *kind = hx_xml_attribute(element, "kind");
    double exponent = 1, scale = 0, multiplier = 1;
    hx_unit base;
    hx_error ignored;
    if (!kind || !find_base(kind, &base) || !hx_xml_number(element, "exponent", &exponent, &ignored) ||
        !hx_xml_number(element, "scale", &scale, &ignored) ||
        !hx_xml_number(element, "multiplier", &multiplier, &ignored))
        return false;
    unit->factor *= pow(multiplier * base.factor, exponent) * pow(10, scale * exponent);
    unit->length += base.length * exponent;
    unit->time += base.time * exponent;
    unit->amount += base.amount * exponent;
    unit->mass += base.mass * exponent;
    unit->other = unit->other || base.other;
    return true;
}

static bool read_definition(const xmlNode *definition, hx_unit *unit)
{
    hx_unit product = {.factor = 1};
    HX_XML_EACH (element, hx_xml_child(definition, "listOfUnits"), "unit")
        if (!multiply_by(element, &product))
            return false;
    if (!isfinite(product.factor) || product.factor <= 0)
        return false;
    *unit = product;
    return true;
}

static bool has_built_in_units(const xmlNode *model)
{
    const char *level = hx_xml_attribute(model ? model->parent : NULL, "level");
    double number;
    return level && hx_xml_parse_number(level, &number) && number < 3;
}

bool hx_unit_find(const xmlNode *model, const char *id, hx_unit *unit)
{
    if (!id)
        return false;
    const xmlNode *definition = hx_xml_find(hx_xml_child(model, "listOfUnitDefinitions"), "id", id);
    if (definition)
        return read_definition(definition, unit);
    return find_base(id, unit) ||
           (has_built_in_units(model) && look_up(built_in_units, HX_LENGTH(built_in_units), id, unit));
}

bool hx_unit_of_model(const xmlNode *model, const char *quantity, hx_unit *unit)
{
    if (has_built_in_units(model))
        return hx_unit_find(model, strcmp(quantity, "extent") == 0 ? "substance" : quantity, unit);
    char attribute[32];
    snprintf(attribute, sizeof attribute, "%sUnits", quantity);
    return hx_unit_find(model, hx_xml_attribute(model, attribute), unit);
}

bool hx_unit_is(const hx_unit *unit, double length, double time, double amount)
{
    return !unit->other && unit->mass == 0 && unit->length == length && unit->time == time &&
           unit->amount == amount;
}

/* Loose enough for the values of Avogadro's number that writers have used. */
static bool is_near(double value, double target)
{
    return fabs(value / target - 1) < 1e-4;
}

/* `size` counts units named `name`, which is the `power` of a unit that takes a prefix. */
static void print_prefixed(hx_buffer *label, double size, const char *name, int power)
{
    static const struct {
        const char *prefix;
        int exponent;
    } prefixes[] = {{"k", 3},  {"", 0},    {"d", -1},  {"c", -2},  {"m", -3},  {"µ", -6},
                    {"n", -9}, {"p", -12}, {"f", -15}, {"a", -18}, {"z", -21}, {"y", -24}};
    for (size_t n = 0; n < HX_LENGTH(prefixes); n++) {
        if (is_near(size, pow(10, prefixes[n].exponent * power))) {
            hx_buffer_print(label, "%s%s", prefixes[n].prefix, name);
            return;
        }
    }
    hx_buffer_print(label, "%g %s", size, name);
}

char *hx_unit_label(const hx_unit *unit)
{
    static const named_unit own_names[] = {{"min", {60, .time = 1}},        {"h", {3600, .time = 1}},
                                           {"d", {86400, .time = 1}},       {"week", {604800, .time = 1}},
                                           {"molecules", {1, .amount = 1}}, {"m³", {1, .length = 3}}};
    for (size_t n = 0; n < HX_LENGTH(own_names); n++) {
        const hx_unit *named = &own_names[n].unit;
        if (hx_unit_is(unit, named->length, named->time, named->amount) &&
            is_near(unit->factor, named->factor))
            return hx_copy_text(own_names[n].name);
    }
    hx_buffer label = {0};
    if (hx_unit_is(unit, 0, 1, 0))
        print_prefixed(&label, unit->factor, "s", 1);
    else if (hx_unit_is(unit, 0, 0, 1))
        print_prefixed(&label, unit->factor / HX_AVOGADRO, "mol", 1);
    else if (hx_unit_is(unit, 3, 0, 0))
        print_prefixed(&label, unit->factor * 1e3, "L", 1);
    else if (hx_unit_is(unit, 2, 0, 0))
        print_prefixed(&label, unit->factor, "m²", 2);
    else if (hx_unit_is(unit, 1, 0, 0))
        print_prefixed(&label, unit->factor, "m", 1);
    else
        hx_buffer_print(&label, "model units");
    return label.bytes;
}
