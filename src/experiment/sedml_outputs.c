/* Reports and plots. */
#include "experiment/sedml.h"

#include "base/memory.h"
#include "sbml/xml.h"

#include <math.h>
#include <string.h>

enum { MOST_OUTPUTS = 1000, MOST_ITEMS = 20000 };

typedef struct {
    hx_sedml *sedml;
    hx_notes *notes;
    hx_error *error;
} reading;

static const char *attribute_or(const xmlNode *element, const char *name, const char *otherwise)
{
    const char *text = hx_xml_attribute(element, name);
    return text && *text ? text : otherwise;
}

/* The generator that an attribute names, as one more that the output's latest item needs. */
static const hx_sed_generator *need(reading *state, hx_sed_output *output, const xmlNode *element,
                                    const char *attribute)
{
    const hx_sed_generator *generator = hx_sedml_generator(state->sedml, element, attribute);
    hx_sed_item *item = &output->items[output->item_count - 1];
    item->generators[item->generator_count++] = generator->index;
    return generator;
}

static bool read_data_set(reading *state, hx_sed_output *output, const xmlNode *element)
{
    const hx_sed_generator *generator = need(state, output, element, "dataReference");
    const char *name = attribute_or(element, "name", NULL);
    *HX_APPEND(output->columns, output->column_count) =
        (hx_sed_column){.id = attribute_or(element, "id", generator->id),
                        .label = attribute_or(element, "label", name ? name : generator->label),
                        .name = name,
                        .generator = generator->index};
    return true;
}

/* A plot's table has each of its generators once. */
static const hx_sed_generator *plot_column(reading *state, hx_sed_output *output, const xmlNode *element,
                                           const char *attribute)
{
    const hx_sed_generator *generator = need(state, output, element, attribute);
    for (int n = 0; n < output->column_count; n++)
        if (output->columns[n].generator == generator->index)
            return generator;
    *HX_APPEND(output->columns, output->column_count) =
        (hx_sed_column){generator->id, generator->label, generator->label, generator->index};
    return generator;
}

static bool read_line(reading *state, hx_sed_output *output, const xmlNode *element, const char *y_attribute)
{
    const hx_sed_generator *x = plot_column(state, output, element, "xDataReference");
    const hx_sed_generator *y = plot_column(state, output, element, y_attribute);
    bool log[2] = {false, false};
    if (!hx_xml_boolean(element, "logX", &log[0], state->error) ||
        !hx_xml_boolean(element, "logY", &log[1], state->error))
        return false;
    for (int axis = 0; axis < 2; axis++)
        output->axes[axis].log |= log[axis];
    *HX_APPEND(output->curves, output->curve_count) =
        (hx_sed_curve){.label = attribute_or(element, "name", y->label), .x = x->index, .y = y->index};
    return true;
}

static bool read_curve(reading *state, hx_sed_output *output, const xmlNode *element)
{
    static const char *const error_bars[] = {"xErrorLower", "xErrorUpper", "yErrorLower", "yErrorUpper"};
    if (hx_xml_is(element, "shadedArea"))
        return read_line(state, output, element, "yDataReferenceFrom") &&
               read_line(state, output, element, "yDataReferenceTo");
    bool fine = read_line(state, output, element, "yDataReference");
    bool simplified = strcmp(attribute_or(element, "type", "points"), "points") != 0 ||
                      strcmp(attribute_or(element, "yAxis", "left"), "left") != 0;
    for (size_t n = 0; fine && n < HX_LENGTH(error_bars); n++)
        if (hx_xml_attribute(element, error_bars[n])) {
            plot_column(state, output, element, error_bars[n]);
            simplified = true;
        }
    if (simplified)
        hx_notes_add(state->notes, "plot '%.100s' is drawn as lines on one y axis, without bars", output->id);
    return fine;
}

static bool read_surface(reading *state, hx_sed_output *output, const xmlNode *element)
{
    plot_column(state, output, element, "xDataReference");
    plot_column(state, output, element, "yDataReference");
    plot_column(state, output, element, "zDataReference");
    return true;
}

static bool read_axis(hx_sed_axis *axis, const xmlNode *element, hx_error *error)
{
    *axis = (hx_sed_axis){.label = attribute_or(element, "name", NULL),
                          .log = strcmp(attribute_or(element, "type", ""), "log10") == 0,
                          .least = NAN,
                          .most = NAN};
    return !element || (hx_xml_number(element, "min", &axis->least, error) &&
                        hx_xml_number(element, "max", &axis->most, error));
}

static const struct {
    const char *name, *list;
    bool (*read_item)(reading *, hx_sed_output *, const xmlNode *);
} KINDS[] = {[HX_SED_REPORT] = {"report", "listOfDataSets", read_data_set},
             [HX_SED_PLOT_2D] = {"plot2D", "listOfCurves", read_curve},
             [HX_SED_PLOT_3D] = {"plot3D", "listOfSurfaces", read_surface}};

static bool read_content(reading *state, hx_sed_output *output, const xmlNode *element, const xmlNode *list)
{
    if (hx_xml_count(list, NULL) > MOST_ITEMS)
        return hx_xml_fail(state->error, HX_REFUSED, list, "its items exceed the limit of %d", MOST_ITEMS);
    if (!read_axis(&output->axes[0], hx_xml_child(element, "xAxis"), state->error) ||
        !read_axis(&output->axes[1], hx_xml_child(element, "yAxis"), state->error))
        return false;
    HX_XML_EACH (item, list, NULL) {
        HX_APPEND(output->items, output->item_count)->id = attribute_or(item, "id", hx_xml_name(item));
        if (!KINDS[output->kind].read_item(state, output, item))
            return false;
    }
    return true;
}

static void read_output(reading *state, const xmlNode *element)
{
    const char *id = hx_xml_attribute(element, "id"), *name = attribute_or(element, "name", NULL);
    size_t kind = 0;
    while (kind < HX_LENGTH(KINDS) && !hx_xml_is(element, KINDS[kind].name))
        kind++;
    const xmlNode *list = kind < HX_LENGTH(KINDS) ? hx_xml_child(element, KINDS[kind].list) : NULL;
    if (!hx_xml_child(list, NULL)) {
        hx_notes_warn(state->notes, "%.60s '%.100s' is not written: %s", hx_xml_name(element), id,
                      kind < HX_LENGTH(KINDS) ? "it is empty" : "only reports and plots are");
        return;
    }
    if (kind == HX_SED_PLOT_3D)
        hx_notes_warn(state->notes, "plot3D '%.100s' is not drawn; its numbers are written as CSV", id);
    hx_sed_output *output = HX_APPEND(state->sedml->outputs, state->sedml->output_count);
    *output =
        (hx_sed_output){.kind = (hx_sed_output_kind)kind, .id = id, .label = name ? name : id, .name = name};
    if (!read_content(state, output, element, list))
        hx_fault_keep(&output->fault, state->error);
}

bool hx_sedml_read_outputs(hx_sedml *sedml, hx_notes *notes, hx_error *error)
{
    hx_error fault;
    reading state = {sedml, notes, &fault};
    const xmlNode *list = hx_xml_child(xmlDocGetRootElement(sedml->xml), "listOfOutputs");
    if (hx_xml_count(list, NULL) > MOST_OUTPUTS)
        return hx_xml_fail(error, HX_REFUSED, list, "its items exceed the limit of %d", MOST_OUTPUTS);
    HX_XML_EACH (element, list, NULL)
        read_output(&state, element);
    return true;
}

const hx_error *hx_sed_item_fault(const hx_sedml *sedml, const hx_sed_item *item)
{
    for (int n = 0; n < item->generator_count; n++)
        if (sedml->generators[item->generators[n]]->fault)
            return sedml->generators[item->generators[n]]->fault;
    return NULL;
}

const hx_error *hx_sed_output_fault(const hx_sedml *sedml, const hx_sed_output *output)
{
    if (output->fault)
        return output->fault;
    for (int n = 0; n < output->item_count; n++)
        if (!hx_sed_item_fault(sedml, &output->items[n]))
            return NULL;
    return hx_sed_item_fault(sedml, &output->items[0]);
}
