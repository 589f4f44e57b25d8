#include "experiment/numl.h"

#include "experiment/slices.h"
#include "sbml/xml.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIMENSIONS = 16, NO_INDEX_SET = -1 };

/* The values nest as their descriptions do. The innermost dimension may be a tuple, whose indices are the
 * ids or names of its parts. */
typedef struct {
    const xmlNode *source;
    const xmlNode *descriptions[MOST_DIMENSIONS];
    hx_slice slices[MOST_DIMENSIONS];
    bool spread[MOST_DIMENSIONS]; /* several entries of the dimension were kept */
    int count, index_set;
    hx_series *series;
    hx_error *error;
} selection;

static const xmlNode *inner_description(const xmlNode *outer)
{
    const xmlNode *composite = hx_xml_child(outer, "compositeDescription");
    return composite ? composite : hx_xml_child(outer, "tupleDescription");
}

static int dimension_named(const selection *self, const char *reference)
{
    for (int n = 0; n < self->count; n++)
        if (hx_dimension_is(self->descriptions[n], reference))
            return n;
    return NO_INDEX_SET;
}

/* Takes the dimensions of a result component, and returns a name of the source's that they lack, or NULL. */
static const char *take_dimensions(selection *self, const xmlNode *component)
{
    self->count = 0;
    for (const xmlNode *description = inner_description(hx_xml_child(component, "dimensionDescription"));
         description && self->count < MOST_DIMENSIONS; description = inner_description(description))
        self->descriptions[self->count++] = description;
    HX_XML_EACH (slice, hx_xml_child(self->source, "listOfSlices"), NULL) {
        const char *reference = hx_xml_attribute(slice, "reference");
        if (dimension_named(self, reference) == NO_INDEX_SET)
            return reference ? reference : "";
    }
    const char *index_set = hx_xml_attribute(self->source, "indexSet");
    self->index_set = dimension_named(self, index_set);
    return self->index_set == NO_INDEX_SET ? index_set : NULL;
}

static bool read_slices(selection *self)
{
    const xmlNode *elements[MOST_DIMENSIONS] = {0};
    HX_XML_EACH (slice, hx_xml_child(self->source, "listOfSlices"), NULL) {
        int dimension = dimension_named(self, hx_xml_attribute(slice, "reference"));
        if (dimension < 0 || elements[dimension])
            return hx_xml_fail(self->error, HX_INVALID, slice, "its dimension has another slice; keep one");
        elements[dimension] = slice;
    }
    for (int n = 0; n < self->count; n++)
        if (!hx_slice_read(&self->slices[n], elements[n], self->error))
            return false;
    return true;
}

static bool add_text(selection *self, const xmlNode *element, const char *text)
{
    double value;
    if (!hx_measurement_parse(text, &value))
        return hx_xml_fail(self->error, HX_INVALID, self->source,
                           "line %d of the NuML has '%.40s', which is not a number such as 1.5 or 2e-3",
                           hx_xml_line(element), text);
    hx_series_add(self->series, value);
    return true;
}

static bool add_value(selection *self, const xmlNode *atom)
{
    char *text = atom ? hx_xml_text(atom) : NULL;
    bool fine = add_text(self, atom, text ? text : "");
    free(text);
    return fine;
}

static bool walk_tuple(selection *self, const xmlNode *parent, int depth)
{
    const xmlNode *atom = hx_xml_child(hx_xml_child(parent, "tuple"), "atomicValue");
    const hx_slice *slice = &self->slices[depth];
    size_t position = 0, kept = 0;
    HX_XML_EACH (part, self->descriptions[depth], "atomicDescription") {
        if (hx_slice_keeps(slice, position++, hx_dimension_is(part, slice->value) ? slice->value : "")) {
            self->spread[depth] |= ++kept > 1;
            if (!add_value(self, atom))
                return false;
        }
        atom = hx_xml_next(atom, "atomicValue");
    }
    return true;
}

static bool walk(selection *self, const xmlNode *parent, int depth)
{
    if (depth == self->count)
        return add_value(self, hx_xml_child(parent, "atomicValue"));
    if (hx_xml_is(self->descriptions[depth], "tupleDescription"))
        return walk_tuple(self, parent, depth);
    size_t position = 0, kept = 0;
    HX_XML_EACH (entry, parent, "compositeValue") {
        const char *index = hx_xml_attribute(entry, "indexValue");
        if (!hx_slice_keeps(&self->slices[depth], position++, index ? index : ""))
            continue;
        self->spread[depth] |= ++kept > 1;
        if (!(depth == self->index_set ? add_text(self, entry, index ? index : "")
                                       : walk(self, entry, depth + 1)))
            return false;
    }
    /* A species that was not measured at one time must not shift its later values. */
    if (!kept && depth > 0 && self->slices[depth].value)
        hx_series_add(self->series, NAN);
    return true;
}

static bool check_result(const selection *self)
{
    int dimensions = 0;
    for (int n = 0; n < self->count; n++)
        dimensions += self->spread[n];
    if (dimensions > 1)
        return hx_xml_fail(self->error, HX_REFUSED, self->source,
                           "it selects %d dimensions; add slices that leave one", dimensions);
    for (size_t n = 0; n < self->series->count; n++)
        if (!isnan(self->series->values[n]))
            return true;
    return hx_xml_fail(self->error, HX_INVALID, self->source,
                       "it selects no number; check the values of its slices");
}

bool hx_numl_select(const xmlDoc *numl, const xmlNode *source, hx_series *series, hx_error *error)
{
    const xmlNode *root = xmlDocGetRootElement(numl), *list = hx_xml_child(root, "resultComponents");
    selection self = {.source = source, .series = series, .error = error};
    const char *lacking = NULL;
    HX_XML_EACH (component, list ? list : root, "resultComponent") {
        lacking = take_dimensions(&self, component);
        if (lacking)
            continue;
        if (!read_slices(&self))
            return false;
        /* An index set is the same under each entry of the dimensions around it, so the first serves. */
        for (int n = 0; n < self.index_set; n++)
            self.slices[n].last = self.slices[n].element ? self.slices[n].last : 0;
        return walk(&self, hx_xml_child(component, "dimension"), 0) && check_result(&self);
    }
    if (lacking)
        return hx_xml_fail(error, HX_INVALID, source, "the NuML has no dimension '%.100s'", lacking);
    return hx_xml_fail(error, HX_INVALID, source, "its file is not NuML: it has no <resultComponent>");
}
