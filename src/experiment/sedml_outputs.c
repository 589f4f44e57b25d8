/* Reports and plots, and the data generators and variables that they need. */
#include "experiment/sedml.h"

#include "base/memory.h"
#include "experiment/kisao.h"
#include "sbml/xml.h"

#include <math.h>
#include <string.h>

enum { MOST_OUTPUTS = 1000, MOST_ITEMS = 20000, MOST_VARIABLES = 50000 };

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

/* ---- Data generators ---- */

static bool read_statistic(hx_reduction *reduction, const xmlNode *variable, const char *term,
                           hx_error *error)
{
    /* The KiSAO terms for each statistic, and for the same ignoring NaN. */
    static const int terms[][2] = {
        [HX_MINIMUM] = {840, 829}, [HX_MAXIMUM] = {830, 828}, [HX_SUM] = {845, 844},
        [HX_PRODUCT] = {847, 846}, [HX_MEAN] = {841, 825},    [HX_DEVIATION] = {842, 826}};
    int number = hx_kisao_number(term);
    for (hx_statistic statistic = HX_MINIMUM; statistic <= HX_DEVIATION; statistic++)
        if (number == terms[statistic][0] || number == terms[statistic][1]) {
            *reduction = (hx_reduction){.statistic = statistic, .skips_nan = number == terms[statistic][1]};
            return true;
        }
    return hx_xml_fail(error, HX_REFUSED, variable,
                       "the dimensionTerm %.60s is not supported; minimum, maximum, sum, product, mean and "
                       "standard deviation are",
                       term);
}

static bool read_reduction(hx_sed_variable *variable, hx_error *error)
{
    const char *term = hx_xml_attribute(variable->element, "dimensionTerm");
    if (!term)
        return true;
    if (!read_statistic(&variable->reduction, variable->element, term, error))
        return false;
    const hx_sed_task *outer = variable->task,
                      *inner = outer->subtask_count == 1 ? outer->subtasks[0].task : outer;
    bool over_runs = false, over_time = false;
    HX_XML_EACH (dimension, hx_xml_child(variable->element, "listOfAppliedDimensions"), NULL) {
        const char *target = attribute_or(dimension, "target", "");
        target += *target == '#';
        if (inner->subtask_count || (strcmp(target, inner->id) != 0 && strcmp(target, outer->id) != 0))
            return hx_xml_fail(
                error, HX_REFUSED, dimension,
                "an applied dimension must name the variable's task, or the one plain task that it "
                "repeats");
        *(strcmp(target, inner->id) == 0 ? &over_time : &over_runs) = true;
    }
    variable->reduction.direction = over_runs == over_time ? HX_OVER_ALL
                                    : over_runs            ? HX_OVER_RUNS
                                                           : HX_OVER_TIME;
    return true;
}

static bool read_variable(reading *state, const xmlNode *element)
{
    hx_sedml *sedml = state->sedml;
    const char *target = attribute_or(element, "target", "");
    if (*target == '#')
        return hx_xml_fail(
            state->error, HX_REFUSED, element,
            "its target '%.100s' is external data or a part of the SED-ML, which are not supported", target);
    if (sedml->variable_count == MOST_VARIABLES)
        return hx_xml_fail(state->error, HX_REFUSED, element, "the variables exceed the limit of %d",
                           MOST_VARIABLES);
    hx_sed_variable *variable = HX_APPEND(sedml->variables, sedml->variable_count);
    variable->element = element;
    variable->task = hx_sedml_task(sedml, element, "taskReference", 0, state->notes, state->error);
    return variable->task && read_reduction(variable, state->error);
}

/* The generator that an attribute of `from` names, read if it was not yet; NULL on failure. */
static const hx_sed_generator *follow_generator(reading *state, const xmlNode *from, const char *attribute)
{
    static const char list[] = "listOfDataGenerators";
    hx_sedml *sedml = state->sedml;
    xmlNode *element = hx_sedml_follow(sedml, from, attribute, list, state->error);
    const char *id = hx_xml_attribute(element, "id");
    hx_sed_generator *generator = element ? xmlHashLookup2(sedml->known, BAD_CAST id, BAD_CAST list) : NULL;
    if (generator || !element)
        return generator;
    generator = hx_allocate(1, sizeof *generator);
    *generator = (hx_sed_generator){.id = id,
                                    .label = attribute_or(element, "name", id),
                                    .index = sedml->generator_count,
                                    .first_variable = sedml->variable_count};
    sedml->generators =
        hx_extend(sedml->generators, (size_t)sedml->generator_count, sizeof(hx_sed_generator *));
    sedml->generators[sedml->generator_count++] = generator;
    xmlHashAddEntry2(sedml->known, BAD_CAST id, BAD_CAST list, generator);
    if (!hx_calculation_read(&generator->formula, element, HX_CALCULATION_WITH_AGGREGATES, state->error))
        return NULL;
    for (int n = 0; n < generator->formula.variable_count; n++)
        if (!read_variable(state, generator->formula.inputs[n].variable))
            return NULL;
    return generator;
}

/* ---- Outputs ---- */

static bool read_data_set(reading *state, hx_sed_output *output, const xmlNode *element)
{
    const hx_sed_generator *generator = follow_generator(state, element, "dataReference");
    if (generator)
        *HX_APPEND(output->columns, output->column_count) =
            (hx_sed_column){attribute_or(element, "label", attribute_or(element, "name", generator->label)),
                            generator->index};
    return generator != NULL;
}

/* A plot's table has each of its generators once. */
static const hx_sed_generator *plot_column(reading *state, hx_sed_output *output, const xmlNode *element,
                                           const char *attribute)
{
    const hx_sed_generator *generator = follow_generator(state, element, attribute);
    for (int n = 0; generator && n < output->column_count; n++)
        if (output->columns[n].generator == generator->index)
            return generator;
    if (generator)
        *HX_APPEND(output->columns, output->column_count) =
            (hx_sed_column){generator->label, generator->index};
    return generator;
}

static bool read_line(reading *state, hx_sed_output *output, const xmlNode *element, const char *y_attribute)
{
    const hx_sed_generator *x = plot_column(state, output, element, "xDataReference");
    const hx_sed_generator *y = x ? plot_column(state, output, element, y_attribute) : NULL;
    bool log[2] = {false, false};
    if (!y || !hx_xml_boolean(element, "logX", &log[0], state->error) ||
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
            fine = plot_column(state, output, element, error_bars[n]) != NULL;
            simplified = true;
        }
    if (simplified)
        hx_notes_add(state->notes, "plot '%.100s' is drawn as lines on one y axis, without bars", output->id);
    return fine;
}

static bool read_surface(reading *state, hx_sed_output *output, const xmlNode *element)
{
    return plot_column(state, output, element, "xDataReference") &&
           plot_column(state, output, element, "yDataReference") &&
           plot_column(state, output, element, "zDataReference");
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

static bool read_output(reading *state, const xmlNode *element)
{
    static const struct {
        const char *name, *list;
        bool (*read_item)(reading *, hx_sed_output *, const xmlNode *);
    } kinds[] = {{"report", "listOfDataSets", read_data_set},
                 {"plot2D", "listOfCurves", read_curve},
                 {"plot3D", "listOfSurfaces", read_surface}};
    const char *id = hx_xml_attribute(element, "id");
    size_t kind = 0;
    while (kind < HX_LENGTH(kinds) && !hx_xml_is(element, kinds[kind].name))
        kind++;
    const xmlNode *list = kind < HX_LENGTH(kinds) ? hx_xml_child(element, kinds[kind].list) : NULL;
    if (!hx_xml_child(list, NULL)) {
        hx_notes_warn(state->notes, "%.60s '%.100s' is not written: %s", hx_xml_name(element), id,
                      kind < HX_LENGTH(kinds) ? "it is empty" : "only reports and plots are");
        return true;
    }
    if (hx_xml_count(list, NULL) > MOST_ITEMS)
        return hx_xml_fail(state->error, HX_REFUSED, list, "its items exceed the limit of %d", MOST_ITEMS);
    if (hx_xml_is(element, "plot3D"))
        hx_notes_warn(state->notes, "plot3D '%.100s' is not drawn; its numbers are written as CSV", id);
    hx_sed_output *output = HX_APPEND(state->sedml->outputs, state->sedml->output_count);
    *output = (hx_sed_output){.id = id, .label = attribute_or(element, "name", id)};
    if (!read_axis(&output->axes[0], hx_xml_child(element, "xAxis"), state->error) ||
        !read_axis(&output->axes[1], hx_xml_child(element, "yAxis"), state->error))
        return false;
    HX_XML_EACH (item, list, NULL)
        if (!kinds[kind].read_item(state, output, item))
            return false;
    return true;
}

bool hx_sedml_read_outputs(hx_sedml *sedml, hx_notes *notes, hx_error *error)
{
    reading state = {sedml, notes, error};
    const xmlNode *list = hx_xml_child(xmlDocGetRootElement(sedml->xml), "listOfOutputs");
    if (hx_xml_count(list, NULL) > MOST_OUTPUTS)
        return hx_xml_fail(error, HX_REFUSED, list, "its items exceed the limit of %d", MOST_OUTPUTS);
    HX_XML_EACH (element, list, NULL)
        if (!read_output(&state, element))
            return false;
    return sedml->output_count ||
           hx_fail(error, HX_REFUSED,
                   "the SED-ML asks for no report or plot; add one, or run its model directly");
}
