#include "sbml/spatial/reader.h"

#include "base/memory.h"
#include "sbml/units.h"

#include <math.h>
#include <strings.h>

const xmlNode *hx_spatial_find(const hx_spatial_reader *reader, const char *name, const char *id)
{
    return id ? xmlHashLookup2(reader->elements, BAD_CAST id, BAD_CAST name) : NULL;
}

int hx_spatial_symbol(const hx_spatial_reader *reader, const char *id)
{
    hx_expr *expr = id ? reader->scope->resolve(reader->scope->context, id) : NULL;
    int symbol = expr && hx_expr_root(expr)->op == HX_OP_SLOT ? hx_expr_root(expr)->slot : HX_NONE;
    hx_expr_free(expr);
    return symbol;
}

bool hx_spatial_says(const xmlNode *element, const char *attribute, const char *text)
{
    const char *stated = hx_xml_attribute(element, attribute);
    return stated && strcasecmp(stated, text) == 0;
}

bool hx_spatial_number(hx_spatial_reader *reader, const xmlNode *element, const char *attribute,
                       double *value)
{
    return hx_xml_number(element, attribute, value, reader->error) &&
           (isfinite(*value) ||
            hx_xml_fail(reader->error, HX_INVALID, element, "it needs a finite number as '%s'", attribute));
}

void hx_spatial_fix(hx_spatial_reader *reader, int symbol, double value, hx_expr *rule)
{
    hx_symbol *entry = &reader->model->symbols[symbol];
    hx_expr_free(entry->initial);
    hx_expr_free(entry->rule);
    entry->initial = NULL;
    entry->rule = rule;
    entry->value = value;
    entry->constant = !rule;
    *HX_APPEND(reader->spatial->built_in, reader->spatial->built_in_count) = symbol;
}

double hx_spatial_model_unit(const hx_spatial_reader *reader, int dimensions)
{
    static const char *const quantities[] = {"length", "area", "volume"};
    hx_unit unit;
    bool declared = !reader->as_in_0_2 && dimensions > 0 &&
                    hx_unit_of_model(reader->element, quantities[dimensions - 1], &unit) &&
                    hx_unit_is(&unit, dimensions, 0, 0);
    return declared ? unit.factor : pow(reader->length, dimensions);
}
