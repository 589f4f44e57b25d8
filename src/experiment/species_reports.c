#include "experiment/species_reports.h"

#include "base/memory.h"
#include "sbml/xml.h"

enum { MOST_REPORTS = 1000 };

typedef struct {
    hx_sources *sources;
    hx_sed_output *report;
    const hx_sed_task *task;
    xmlHashTable *visited; /* by id and kind: tasks and models */
} builder;

static void add_column(const builder *self, const char *id, const xmlNode *model, int symbol)
{
    hx_sed_output *report = self->report;
    hx_sed_variable variable = {.element = self->task->element,
                                .task = self->task,
                                .implied = true,
                                .model = model,
                                .symbol = symbol};
    int generator = hx_sedml_add_generator(self->sources->sedml, id, variable)->index;
    *HX_APPEND(report->columns, report->column_count) =
        (hx_sed_column){.id = id, .label = id, .generator = generator};
    *HX_APPEND(report->items, report->item_count) = (hx_sed_item){id, {generator}, 1};
}

static bool is_first_visit(const builder *self, const xmlNode *element)
{
    return xmlHashAddEntry2(self->visited, BAD_CAST hx_xml_attribute(element, "id"), element->name,
                            self->report) == 0;
}

/* In a task on several models a column is named MODEL.SPECIES. The document's dictionary keeps that text. */
static const char *column_name(const builder *self, const xmlNode *model, const char *species)
{
    if (self->task->model)
        return species;
    xmlDict *texts = self->sources->sedml->xml->dict;
    hx_buffer name = {0};
    hx_buffer_print(&name, "%s.%s", hx_xml_attribute(model, "id"), species);
    const char *kept = (const char *)xmlDictLookup(texts, BAD_CAST name.bytes, -1);
    hx_buffer_free(&name);
    return kept ? kept : species;
}

static bool add_species(const builder *self, const hx_sed_task *task, hx_error *error)
{
    if (!is_first_visit(self, task->element))
        return true;
    for (int n = 0; n < task->subtask_count; n++)
        if (!add_species(self, task->subtasks[n].task, error))
            return false;
    if (task->subtask_count || !is_first_visit(self, task->model))
        return true;
    const hx_source *source = hx_sources_get(self->sources, task->model, error);
    for (int n = 0; source && n < source->model->species_count; n++) {
        int symbol = source->model->species[n].symbol;
        add_column(self, column_name(self, task->model, source->model->symbols[symbol].id), task->model,
                   symbol);
    }
    return source != NULL;
}

static void add_report(hx_sources *sources, const xmlNode *element)
{
    hx_sedml *sedml = sources->sedml;
    const char *id = hx_xml_attribute(element, "id");
    hx_error error;
    builder self = {sources, HX_APPEND(sedml->outputs, sedml->output_count),
                    hx_sedml_task(sedml, element, 0, &error), xmlHashCreate(0)};
    *self.report = (hx_sed_output){.kind = HX_SED_REPORT, .id = id, .label = id};
    if (self.task)
        add_column(&self, "time", NULL, HX_SLOT_TIME);
    if (!self.task || !add_species(&self, self.task, &error))
        hx_fault_keep(&self.report->fault, &error);
    xmlHashFree(self.visited, NULL);
}

bool hx_species_reports_add(hx_sources *sources, hx_error *error)
{
    const xmlNode *tasks = hx_xml_child(xmlDocGetRootElement(sources->sedml->xml), "listOfTasks");
    if (!hx_xml_child(tasks, NULL))
        return hx_fail(error, HX_REFUSED, "the SED-ML has no task, report or plot; run its model directly");
    if (hx_xml_count(tasks, NULL) > MOST_REPORTS)
        return hx_xml_fail(error, HX_REFUSED, tasks, "without outputs, its tasks exceed the limit of %d",
                           MOST_REPORTS);
    hx_notes_add(sources->notes, "the SED-ML asks for no report or plot, so each task's species are written");
    HX_XML_EACH (element, tasks, NULL)
        add_report(sources, element);
    return true;
}
