/* Simulations, ranges, and plain and repeated tasks. */
#include "experiment/sedml.h"

#include "base/memory.h"
#include "experiment/kisao.h"
#include "sbml/xml.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_STEPS = 10000000 };

static bool require_number(const xmlNode *element, const char *name, double *value, hx_error *error)
{
    const char *text;
    return hx_xml_require(element, name, &text, error) && hx_xml_number(element, name, value, error) &&
           (isfinite(*value) || hx_xml_fail(error, HX_INVALID, element, "its %s must be finite", name));
}

/* Before Version 4 the number of steps was called numberOfPoints. */
static bool read_steps(const xmlNode *element, int *steps, hx_error *error)
{
    const char *name = hx_xml_attribute(element, "numberOfPoints") ? "numberOfPoints" : "numberOfSteps";
    double value;
    if (!require_number(element, name, &value, error))
        return false;
    if (value < 0 || value != floor(value))
        return hx_xml_fail(error, HX_INVALID, element, "its %s must be a whole number, not %g", name, value);
    if (value > MOST_STEPS)
        return hx_xml_fail(error, HX_REFUSED, element, "its %s exceeds the limit of %d", name, MOST_STEPS);
    *steps = (int)value;
    return true;
}

/* ---- Simulations ---- */

static bool read_seed(hx_sed_simulation *simulation, const xmlNode *parameter, const char *text,
                      hx_error *error)
{
    char *end;
    errno = 0;
    simulation->seed = strtoull(text, &end, 10);
    simulation->has_seed = true;
    end += strspn(end, " ");
    return (!errno && end != text && (!*end || (*end == '.' && !end[strspn(end + 1, "0 ") + 1]))) ||
           hx_xml_fail(error, HX_INVALID, parameter, "the seed '%.40s' is not a whole number", text);
}

/* As VCell writes it: "nx,ny,nz". Axes that are left out have one cell. */
static bool read_cells(hx_sed_simulation *simulation, const xmlNode *parameter, const char *text,
                       hx_error *error)
{
    enum { MOST_CELLS = 1000000 };
    const char *next = text;
    for (int axis = 0; axis < 3; axis++) {
        char *end;
        long count = strtol(next, &end, 10);
        end += strspn(end, " ");
        if (!*next && axis > 0)
            count = 1;
        else if (count < 1 || count > MOST_CELLS || (*end && (*end != ',' || axis == 2)))
            return hx_xml_fail(
                error, HX_INVALID, parameter,
                "the mesh '%.40s' must be up to three whole numbers from 1 to %d, as in 40,40,1", text,
                MOST_CELLS);
        simulation->cells[axis] = (int)count;
        next = end + (*end == ',');
    }
    return true;
}

static double *tolerance_of(hx_tolerances *tolerances, int term)
{
    return term == HX_KISAO_RELATIVE_TOLERANCE   ? &tolerances->relative
           : term == HX_KISAO_ABSOLUTE_TOLERANCE ? &tolerances->absolute
           : term == HX_KISAO_LONGEST_STEP       ? &tolerances->longest_step
                                                 : NULL;
}

/* The null term as a value says that the parameter is not set. */
static bool read_parameter(hx_sed_simulation *simulation, const xmlNode *parameter, hx_error *error)
{
    const char *term, *text;
    if (!hx_xml_require(parameter, "kisaoID", &term, error))
        return false;
    bool is_seed = hx_kisao_number(term) == HX_KISAO_SEED,
         is_mesh = hx_kisao_number(term) == HX_KISAO_MESH_SIZE;
    double *tolerance = tolerance_of(&simulation->tolerances, hx_kisao_number(term));
    if (!is_seed && !is_mesh && !tolerance)
        return true;
    if (!hx_xml_require(parameter, "value", &text, error))
        return false;
    if (hx_kisao_number(text) == HX_KISAO_NULL)
        return true;
    if (is_mesh)
        return read_cells(simulation, parameter, text, error);
    if (is_seed)
        return read_seed(simulation, parameter, text, error);
    return (hx_xml_parse_number(text, tolerance) && *tolerance >= 0 && simulation->tolerances.relative < 1) ||
           hx_xml_fail(error, HX_INVALID, parameter,
                       "the value '%.40s' of %.40s must be a number that is not negative%s", text, term,
                       tolerance == &simulation->tolerances.relative ? ", and below 1" : "");
}

static bool read_parameters(hx_sed_simulation *simulation, const xmlNode *owner, hx_error *error)
{
    HX_XML_EACH (parameter, hx_xml_child(owner, "listOfAlgorithmParameters"), NULL)
        if (!read_parameter(simulation, parameter, error))
            return false;
    return true;
}

static bool read_course(hx_sed_simulation *simulation, const xmlNode *element, hx_error *error)
{
    if (!require_number(element, "initialTime", &simulation->initial, error) ||
        !require_number(element, "outputStartTime", &simulation->start, error) ||
        !require_number(element, "outputEndTime", &simulation->end, error) ||
        !read_steps(element, &simulation->steps, error))
        return false;
    if (simulation->start < simulation->initial || simulation->end < simulation->start ||
        !isfinite(simulation->end - simulation->initial))
        return hx_xml_fail(error, HX_INVALID, element,
                           "its initialTime, outputStartTime and outputEndTime must come in that order");
    return simulation->steps || simulation->start == simulation->end ||
           hx_xml_fail(error, HX_INVALID, element, "it needs at least one step");
}

static bool read_simulation(hx_sed_simulation *simulation, const xmlNode *element, hx_error *error)
{
    const xmlNode *algorithm = hx_xml_child(element, "algorithm");
    *simulation = (hx_sed_simulation){.element = element,
                                      .algorithm = hx_xml_attribute(algorithm, "kisaoID"),
                                      .one_step = hx_xml_is(element, "oneStep"),
                                      .steady = hx_xml_is(element, "steadyState")};
    if (!simulation->one_step && !simulation->steady && !hx_xml_is(element, "uniformTimeCourse"))
        return hx_xml_fail(error, HX_REFUSED, element,
                           "<%.60s> is not supported: uniformTimeCourse, oneStep and steadyState are",
                           hx_xml_name(element));
    if (!read_parameters(simulation, xmlDocGetRootElement(element->doc), error) ||
        !read_parameters(simulation, algorithm, error))
        return false;
    if (simulation->steady)
        return true;
    if (!simulation->one_step)
        return read_course(simulation, element, error);
    return require_number(element, "step", &simulation->end, error) &&
           (simulation->end > 0 || hx_xml_fail(error, HX_INVALID, element, "its step must be above 0"));
}

/* ---- Ranges ---- */

static bool read_uniform_range(hx_sed_range *range, const xmlNode *element, hx_error *error)
{
    const char *type = hx_xml_attribute(element, "type");
    if (!require_number(element, "start", &range->start, error) ||
        !require_number(element, "end", &range->end, error) || !read_steps(element, &range->count, error))
        return false;
    range->count++;
    range->log = type && strncasecmp(type, "log", 3) == 0;
    if (type && !range->log && strcasecmp(type, "linear") != 0)
        return hx_xml_fail(error, HX_INVALID, element, "its type must be linear or log, not '%.40s'", type);
    return !range->log || (range->start > 0 && range->end > 0) ||
           hx_xml_fail(error, HX_INVALID, element, "a log range must start and end above 0");
}

static bool read_vector_range(hx_sed_range *range, const xmlNode *element, hx_error *error)
{
    HX_XML_EACH (item, element, "value") {
        char *text = hx_xml_text(item);
        double *value = HX_APPEND(range->values, range->count);
        bool fine = (hx_xml_parse_number(text, value) && isfinite(*value)) ||
                    hx_xml_fail(error, HX_INVALID, item, "'%.40s' is not a number such as 1.5 or 2e-3", text);
        free(text);
        if (!fine)
            return false;
    }
    return range->count || hx_xml_fail(error, HX_INVALID, element, "it has no <value>");
}

/* The reference is to a data source, or to a description that has only one. */
static bool read_data_range(hx_sedml *sedml, hx_sed_range *range, const xmlNode *element, hx_error *error)
{
    const char *id;
    if (!hx_xml_require(element, "sourceReference", &id, error))
        return false;
    const xmlNode *sources =
        hx_xml_child(hx_sedml_find(sedml, "listOfDataDescriptions", id), "listOfDataSources");
    const xmlNode *source =
        hx_xml_count(sources, NULL) == 1
            ? hx_xml_child(sources, NULL)
            : hx_sedml_follow(sedml, element, "sourceReference", "listOfDataSources", error);
    hx_series series = {0};
    bool fine = source && hx_data_read(&sedml->data, source, &series, error);
    for (size_t n = 0; fine && n < series.count; n++) {
        *HX_APPEND(range->values, range->count) = series.values[n];
        fine = isfinite(series.values[n]) ||
               hx_xml_fail(error, HX_INVALID, element, "its value %zu is missing or infinite", n + 1);
    }
    hx_series_free(&series);
    return fine;
}

static bool read_range(hx_sedml *sedml, hx_sed_range *range, xmlNode *element, hx_error *error)
{
    range->element = element;
    if (!hx_xml_require(element, "id", &range->id, error))
        return false;
    if (hx_xml_is(element, "uniformRange"))
        return read_uniform_range(range, element, error);
    if (hx_xml_is(element, "vectorRange"))
        return read_vector_range(range, element, error);
    if (hx_xml_is(element, "dataRange"))
        return read_data_range(sedml, range, element, error);
    if (hx_xml_is(element, "functionalRange"))
        return hx_calculation_read(&range->function, element, HX_CALCULATION_WITH_RANGES, error);
    return hx_xml_fail(error, HX_REFUSED, element,
                       "<%.60s> is not supported; list the values in a vectorRange", hx_xml_name(element));
}

static const hx_sed_range *named_range(const hx_sed_task *task, const xmlNode *from)
{
    const char *id = hx_xml_attribute(from, "range");
    for (int n = 0; id && n < task->range_count; n++)
        if (strcmp(task->ranges[n].id, id) == 0)
            return &task->ranges[n];
    return NULL;
}

/* The master range gives the number of repeats; a functional one has that of the range it follows. */
static bool read_ranges(hx_sedml *sedml, hx_sed_task *task, hx_error *error)
{
    enum { MOST_RANGES = 1000 };
    const xmlNode *list = hx_xml_child(task->element, "listOfRanges");
    if (hx_xml_count(list, NULL) > MOST_RANGES)
        return hx_xml_fail(error, HX_REFUSED, list, "its ranges exceed the limit of %d", MOST_RANGES);
    HX_XML_EACH (element, list, NULL)
        if (!read_range(sedml, HX_APPEND(task->ranges, task->range_count), element, error))
            return false;
    const hx_sed_range *master = named_range(task, task->element);
    for (int n = 0; master && !master->count && n < task->range_count; n++)
        master = named_range(task, master->element);
    if (!master || !master->count)
        return hx_xml_fail(error, HX_INVALID, task->element,
                           "its attribute 'range' must lead to one of its uniform, vector or data ranges");
    task->repeats = master->count;
    for (const hx_sed_range *range = task->ranges; range < task->ranges + task->range_count; range++)
        if (range->count && range->count < task->repeats)
            return hx_xml_fail(error, HX_INVALID, range->element,
                               "it has %d values, and the task repeats %d times", range->count,
                               task->repeats);
    return true;
}

/* ---- Tasks ---- */

static bool read_changes(hx_sed_changes *changes, const xmlNode *owner, hx_error *error)
{
    HX_XML_EACH (element, hx_xml_child(owner, "listOfChanges"), NULL) {
        if (!hx_xml_is(element, "setValue"))
            return hx_xml_fail(error, HX_INVALID, element, "a task's changes must be <setValue>");
        if (!hx_calculation_read(HX_APPEND(changes->items, changes->count), element,
                                 HX_CALCULATION_WITH_RANGES, error))
            return false;
    }
    return true;
}

static int compare_subtasks(const void *left, const void *right)
{
    const hx_sed_subtask *a = left, *b = right;
    return a->order != b->order ? (a->order > b->order) - (a->order < b->order) : a->position - b->position;
}

static bool fail_nesting(const xmlNode *element, hx_error *error)
{
    return hx_xml_fail(error, HX_REFUSED, element, "the nesting of repeated tasks exceeds the limit of %d",
                       HX_SED_MOST_NESTING);
}

static bool read_repeated(hx_sedml *sedml, hx_sed_task *task, int depth, hx_error *error)
{
    if (!hx_xml_boolean(task->element, "resetModel", &task->resets, error) ||
        !hx_xml_boolean(task->element, "concatenate", &task->concatenates, error) ||
        !read_ranges(sedml, task, error) || !read_changes(&task->changes, task->element, error))
        return false;
    double runs = 0;
    HX_XML_EACH (element, hx_xml_child(task->element, "listOfSubTasks"), NULL) {
        const xmlNode *inner = hx_sedml_follow(sedml, element, "task", "listOfTasks", error);
        hx_sed_subtask *subtask = HX_APPEND(task->subtasks, task->subtask_count);
        *subtask = (hx_sed_subtask){.task = inner ? hx_sedml_task(sedml, inner, depth + 1, error) : NULL,
                                    .order = INFINITY,
                                    .position = task->subtask_count};
        if (!subtask->task || !read_changes(&subtask->changes, element, error) ||
            (hx_xml_attribute(element, "order") && !require_number(element, "order", &subtask->order, error)))
            return false;
        task->model = runs == 0 || task->model == subtask->task->model ? subtask->task->model : NULL;
        task->nesting = (int)fmax(task->nesting, subtask->task->nesting + 1);
        runs += subtask->task->runs;
    }
    if (!task->subtask_count)
        return hx_xml_fail(error, HX_INVALID, task->element, "it has no <subTask>");
    qsort(task->subtasks, (size_t)task->subtask_count, sizeof *task->subtasks, compare_subtasks);
    task->runs = runs * task->repeats;
    return task->nesting <= HX_SED_MOST_NESTING || fail_nesting(task->element, error);
}

static bool read_task(hx_sedml *sedml, hx_sed_task *task, int depth, hx_error *error)
{
    if (depth > HX_SED_MOST_NESTING)
        return fail_nesting(task->element, error);
    if (hx_xml_is(task->element, "repeatedTask"))
        return read_repeated(sedml, task, depth, error);
    if (!hx_xml_is(task->element, "task"))
        return hx_xml_fail(error, HX_REFUSED, task->element,
                           "<%.60s> is not supported; only task and repeatedTask are",
                           hx_xml_name(task->element));
    task->runs = 1;
    task->model = hx_sedml_follow(sedml, task->element, "modelReference", "listOfModels", error);
    const xmlNode *simulation =
        task->model ? hx_sedml_follow(sedml, task->element, "simulationReference", "listOfSimulations", error)
                    : NULL;
    return simulation && read_simulation(&task->simulation, simulation, error);
}

hx_sed_task *hx_sedml_task(hx_sedml *sedml, const xmlNode *element, int depth, hx_error *error)
{
    const char *id = hx_xml_attribute(element, "id");
    hx_sed_task *task = xmlHashLookup2(sedml->known, BAD_CAST id, BAD_CAST "listOfTasks");
    if (task && !task->fault && task->runs == 0)
        hx_xml_error(error, HX_INVALID, element, "it is a subtask of itself");
    if (task)
        return hx_fault_absent(task->fault, error) && task->runs > 0 ? task : NULL;
    task = hx_copy(&(hx_sed_task){.element = element, .id = id}, 1, sizeof *task);
    sedml->tasks = hx_extend(sedml->tasks, (size_t)sedml->task_count, sizeof(hx_sed_task *));
    sedml->tasks[sedml->task_count++] = task;
    xmlHashAddEntry2(sedml->known, BAD_CAST id, BAD_CAST "listOfTasks", task);
    if (read_task(sedml, task, depth, error))
        return task;
    hx_fault_keep(&task->fault, error);
    return NULL;
}

const char *hx_sedml_next_task(const hx_sedml *sedml, const xmlNode **element, const hx_sed_task **task)
{
    *element = *element ? hx_xml_next(*element, NULL)
                        : hx_xml_child(hx_xml_child(xmlDocGetRootElement(sedml->xml), "listOfTasks"), NULL);
    const char *id = hx_xml_attribute(*element, "id");
    *task = id ? xmlHashLookup2(sedml->known, BAD_CAST id, BAD_CAST "listOfTasks") : NULL;
    return id;
}

static void free_changes(hx_sed_changes *changes)
{
    for (int n = 0; n < changes->count; n++)
        hx_calculation_free(&changes->items[n]);
    free(changes->items);
}

void hx_sed_task_free(hx_sed_task *task)
{
    for (int n = 0; n < task->range_count; n++) {
        free(task->ranges[n].values);
        hx_calculation_free(&task->ranges[n].function);
    }
    for (int n = 0; n < task->subtask_count; n++)
        free_changes(&task->subtasks[n].changes);
    free_changes(&task->changes);
    free(task->ranges);
    free(task->subtasks);
    free(task->fault);
    free(task->failure);
    free(task);
}
