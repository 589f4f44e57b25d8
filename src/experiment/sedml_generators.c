/* Data generators and their variables. */
#include "experiment/sedml.h"

#include "base/memory.h"
#include "experiment/kisao.h"
#include "sbml/xml.h"

#include <string.h>

enum { MOST_VARIABLES = 50000 };

static const char LIST[] = "listOfDataGenerators";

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
    const xmlNode *dimensions = hx_xml_child(variable->element, "listOfAppliedDimensions");
    if (!variable->task)
        return !hx_xml_child(dimensions, NULL) ||
               hx_xml_fail(error, HX_REFUSED, dimensions,
                           "only a task's variable can have applied dimensions");
    const hx_sed_task *outer = variable->task,
                      *inner = outer->subtask_count == 1 ? outer->subtasks[0].task : outer;
    bool over_runs = false, over_time = false;
    HX_XML_EACH (dimension, dimensions, NULL) {
        const char *target = hx_xml_attribute(dimension, "target");
        target = target ? target + (*target == '#') : "";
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

static const hx_sed_generator *generator_of(hx_sedml *sedml, xmlNode *element, int depth);

/* A target that starts with # names a data source or another generator. */
static bool follow_fragment(hx_sedml *sedml, hx_sed_variable *variable, const char *id, int depth,
                            hx_error *error)
{
    const xmlNode *source = hx_sedml_find(sedml, "listOfDataSources", id);
    if (source)
        return hx_data_read(&sedml->data, source, &variable->data, error);
    xmlNode *other = hx_sedml_find(sedml, LIST, id);
    if (!other)
        return hx_xml_fail(error, HX_INVALID, variable->element,
                           "its target '#%.100s' is neither a data source nor a data generator", id);
    if (depth == HX_SED_MOST_NESTING)
        return hx_xml_fail(error, HX_REFUSED, other, "the nesting of data generators exceeds the limit of %d",
                           HX_SED_MOST_NESTING);
    variable->generator = generator_of(sedml, other, depth + 1);
    return variable->generator->index >= 0
               ? hx_fault_absent(variable->generator->fault, error)
               : hx_xml_fail(error, HX_INVALID, other, "it is computed from itself");
}

static bool read_variable(hx_sedml *sedml, hx_sed_variable *variable, int depth, hx_error *error)
{
    const char *target = hx_xml_attribute(variable->element, "target");
    if (target && *target == '#')
        return follow_fragment(sedml, variable, target + 1, depth, error) && read_reduction(variable, error);
    const xmlNode *task = hx_sedml_follow(sedml, variable->element, "taskReference", "listOfTasks", error);
    variable->task = task ? hx_sedml_task(sedml, task, 0, error) : NULL;
    return variable->task && read_reduction(variable, error);
}

/* The variables take their places first, since one of them may lead to another generator's. */
static bool read_variables(hx_sedml *sedml, hx_sed_generator *generator, int depth, hx_error *error)
{
    const hx_calculation *formula = &generator->formula;
    if (sedml->variable_count + formula->variable_count > MOST_VARIABLES)
        return hx_xml_fail(error, HX_REFUSED, formula->element, "the variables exceed the limit of %d",
                           MOST_VARIABLES);
    for (int n = 0; n < formula->variable_count; n++)
        HX_APPEND(sedml->variables, sedml->variable_count)->owner = generator;
    bool fine = true;
    for (int n = 0; fine && n < formula->variable_count; n++) {
        hx_sed_variable variable = {.element = formula->inputs[n].variable, .owner = generator};
        fine = read_variable(sedml, &variable, depth, error);
        sedml->variables[generator->first_variable + n] = variable;
    }
    return fine;
}

static hx_sed_generator *create(const hx_sedml *sedml, const char *id)
{
    hx_sed_generator generator = {
        .id = id, .label = id, .index = -1, .first_variable = sedml->variable_count};
    return hx_copy(&generator, 1, sizeof generator);
}

static const hx_sed_generator *finish(hx_sedml *sedml, hx_sed_generator *generator)
{
    generator->index = sedml->generator_count++;
    sedml->generators = hx_extend(sedml->generators, (size_t)generator->index, sizeof(hx_sed_generator *));
    return sedml->generators[generator->index] = generator;
}

static const hx_sed_generator *generator_of(hx_sedml *sedml, xmlNode *element, int depth)
{
    const char *id = hx_xml_attribute(element, "id"), *name = hx_xml_attribute(element, "name");
    hx_sed_generator *generator = xmlHashLookup2(sedml->known, BAD_CAST id, BAD_CAST LIST);
    if (generator)
        return generator;
    generator = create(sedml, id);
    generator->label = name && *name ? name : id;
    xmlHashAddEntry2(sedml->known, BAD_CAST id, BAD_CAST LIST, generator);
    hx_error error;
    if (!hx_calculation_read(&generator->formula, element, HX_CALCULATION_WITH_AGGREGATES, &error) ||
        !read_variables(sedml, generator, depth, &error))
        hx_fault_keep(&generator->fault, &error);
    return finish(sedml, generator);
}

const hx_sed_generator *hx_sedml_generator(hx_sedml *sedml, const xmlNode *from, const char *attribute)
{
    hx_error error;
    xmlNode *element = hx_sedml_follow(sedml, from, attribute, LIST, &error);
    if (element)
        return generator_of(sedml, element, 0);
    const char *id = hx_xml_attribute(from, attribute);
    hx_sed_generator *missing = create(sedml, id ? id : attribute);
    hx_fault_keep(&missing->fault, &error);
    return finish(sedml, missing);
}

const hx_sed_generator *hx_sedml_add_generator(hx_sedml *sedml, const char *id, hx_sed_variable variable)
{
    variable.owner = create(sedml, id);
    variable.owner->formula = hx_calculation_of_variable(variable.element);
    *HX_APPEND(sedml->variables, sedml->variable_count) = variable;
    return finish(sedml, variable.owner);
}
