#include "experiment/slices.h"

#include "base/memory.h"
#include "sbml/xml.h"

#include <math.h>
#include <string.h>

bool hx_dimension_is(const xmlNode *description, const char *reference)
{
    const char *id = hx_xml_attribute(description, "id"), *name = hx_xml_attribute(description, "name");
    return reference && ((id && strcmp(id, reference) == 0) || (name && strcmp(name, reference) == 0));
}

bool hx_slice_read(hx_slice *slice, const xmlNode *element, hx_error *error)
{
    *slice = (hx_slice){element, hx_xml_attribute(element, "value"), 0, INFINITY};
    if (hx_xml_attribute(element, "index"))
        return hx_xml_fail(error, HX_REFUSED, element,
                           "a slice's index is not supported; give a value, or startIndex and endIndex");
    return hx_xml_number(element, "startIndex", &slice->first, error) &&
           hx_xml_number(element, "endIndex", &slice->last, error);
}

bool hx_slice_keeps(const hx_slice *slice, size_t position, const char *index)
{
    double wanted, found;
    return (double)position >= slice->first && (double)position <= slice->last &&
           (!slice->value || strcmp(slice->value, index) == 0 ||
            (hx_xml_parse_number(slice->value, &wanted) && hx_xml_parse_number(index, &found) &&
             wanted == found));
}

bool hx_measurement_parse(const char *text, double *value)
{
    static const char *const missing[] = {"",         "NA",     "N/A",     "NULL",    "#NA",     "#N/A",
                                          "#N/A N/A", "1.#IND", "-1.#IND", "1.#QNAN", "-1.#QNAN"};
    *value = NAN;
    for (size_t n = 0; n < HX_LENGTH(missing); n++)
        if (strcmp(text, missing[n]) == 0)
            return true;
    return hx_xml_parse_number(text, value);
}
