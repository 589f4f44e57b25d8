#include "experiment/sources.h"

#include "base/memory.h"
#include "base/number.h"
#include "experiment/edits.h"
#include "experiment/target.h"
#include "sbml/read.h"
#include "sbml/xml.h"

#include <stdlib.h>
#include <string.h>

static hx_source *load(hx_sources *sources, const xmlNode *element, hx_error *error);

static void blame(const hx_source *source, const char *state, hx_error *error)
{
    hx_error_prefix(error, "model '%.100s' (%.200s%s)", hx_xml_attribute(source->element, "id"),
                    hx_xml_attribute(source->element, "source"), state);
}

/* The file's own bytes keep its line numbers for messages. */
static hx_model *read_model(const hx_source *source, hx_atlas *atlas, hx_notes *notes, hx_error *error)
{
    xmlChar *changed = NULL;
    int length = 0;
    if (!source->original.bytes)
        xmlDocDumpMemoryEnc(source->sbml, &changed, &length, "UTF-8");
    hx_model *model =
        hx_sbml_read_among(changed ? (const char *)changed : source->original.bytes,
                           changed ? (size_t)length : source->original.length, atlas, notes, error);
    if (!model)
        blame(source, changed ? ", with its changes" : "", error);
    xmlFree(changed);
    return model;
}

typedef struct {
    hx_sources *sources;
    hx_source *changing;
} computation;

/* A variable of a computeChange is an initial value: in another model, or in this one as it is so far. */
static bool initial_value(void *context, const hx_calculation_input *input, double *value, hx_error *error)
{
    computation *state = context;
    const char *target = hx_xml_attribute(input->variable, "target");
    const xmlNode *data = target && *target == '#'
                              ? hx_sedml_find(state->sources->sedml, "listOfDataSources", target + 1)
                              : NULL;
    if (data)
        return hx_data_read_one(&state->sources->sedml->data, data, value, error);
    const xmlNode *element =
        hx_sources_referred(state->sources, input->variable, state->changing->element, error);
    bool own = element == state->changing->element;
    const hx_source *source =
        own || !element ? state->changing : hx_sources_get(state->sources, element, error);
    if (!element || !source)
        return false;
    hx_notes unused = {0};
    hx_model *model = own ? read_model(source, &state->sources->bundle->atlas, &unused, error)
                          : hx_model_copy(source->model);
    hx_probe probe;
    bool fine = model && (hx_probe_find(input->variable, source->sbml, model, &probe, error)
                              ? hx_probe_initial_value(model, probe, value, error)
                              : hx_target_number(input->variable, source->sbml, value));
    hx_model_free(model);
    hx_notes_free(&unused);
    return fine;
}

static bool compute_change(hx_sources *sources, hx_source *source, xmlNode *change, hx_error *error)
{
    hx_calculation formula = {0};
    hx_buffer text = {0};
    double value;
    bool fine = hx_calculation_read(&formula, change, HX_CALCULATION_PLAIN, error) &&
                hx_calculation_value(&formula, initial_value, &(computation){sources, source}, &value, error);
    if (fine && hx_xml_attribute(change, "symbol"))
        fine = hx_xml_fail(error, HX_REFUSED, change,
                           "its symbol is not supported; end the target in an attribute");
    if (fine)
        hx_number_print_exact(&text, value);
    fine = fine && hx_edit_value(change, source->sbml, text.bytes, sources->notes, error);
    hx_buffer_free(&text);
    hx_calculation_free(&formula);
    return fine;
}

static bool apply_changes(hx_sources *sources, hx_source *source, hx_error *error)
{
    HX_XML_EACH (change, hx_xml_child(source->element, "listOfChanges"), NULL) {
        if (!(hx_xml_is(change, "computeChange")
                  ? compute_change(sources, source, change, error)
                  : hx_edit_apply(change, source->sbml, sources->notes, error)))
            return false;
        hx_buffer_free(&source->original);
    }
    return true;
}

static bool count_size(hx_sources *sources, hx_source *source, size_t size, hx_error *error)
{
    source->size = size;
    sources->size += size;
    return sources->size <= HX_SED_MOST_MODEL_BYTES ||
           hx_xml_fail(error, HX_REFUSED, source->element, "the models together exceed the limit of %d MiB",
                       HX_SED_MOST_MODEL_BYTES >> 20);
}

/* A source is the id of another model, or a file. */
static bool fetch(hx_sources *sources, hx_source *source, hx_error *error)
{
    const char *reference, *language = hx_xml_attribute(source->element, "language");
    if (language && !strcasestr(language, "sbml"))
        return hx_xml_fail(error, HX_REFUSED, source->element,
                           "its language is '%.100s', and hexcyte reads only SBML; export the model as SBML",
                           language);
    if (!hx_xml_require(source->element, "source", &reference, error))
        return false;
    const xmlNode *other = hx_sedml_find(sources->sedml, "listOfModels", reference + (*reference == '#'));
    if (other && (other != source->element || *reference == '#')) {
        const hx_source *base = load(sources, other, error);
        if (!base || !count_size(sources, source, base->size, error))
            return false;
        source->sbml = xmlCopyDoc(base->sbml, 1);
        return source->sbml || hx_xml_fail(error, HX_FAILED, other, "its XML cannot be copied");
    }
    if (!hx_bundle_read(sources->bundle, sources->document, reference, &source->original, sources->notes,
                        error)) {
        hx_error_prefix(error, "model '%.100s'", hx_xml_attribute(source->element, "id"));
        return false;
    }
    if (!count_size(sources, source, source->original.length, error))
        return false;
    source->sbml = hx_xml_parse(source->original.bytes, source->original.length, error);
    if (!source->sbml)
        blame(source, "", error);
    return source->sbml != NULL;
}

static hx_source *load(hx_sources *sources, const xmlNode *element, hx_error *error)
{
    if (!sources->items)
        sources->items = hx_allocate(HX_SED_MOST_MODELS, sizeof *sources->items);
    for (hx_source *known = sources->items; known < sources->items + sources->count; known++)
        if (known->element == element)
            return hx_fault_absent(known->fault, error) &&
                           (known->ready ||
                            hx_xml_fail(error, HX_INVALID, element, "it is derived from itself"))
                       ? known
                       : NULL;
    if (sources->count == HX_SED_MOST_MODELS || sources->depth > HX_SED_MOST_NESTING) {
        hx_xml_error(error, HX_REFUSED, element,
                     "the models exceed the limit of %d, or of %d derived in a row", HX_SED_MOST_MODELS,
                     HX_SED_MOST_NESTING);
        return NULL;
    }
    hx_source *source = &sources->items[sources->count++];
    source->element = element;
    sources->depth++;
    source->ready = fetch(sources, source, error) && apply_changes(sources, source, error);
    sources->depth--;
    if (!source->ready)
        hx_fault_keep(&source->fault, error);
    return source->ready ? source : NULL;
}

hx_model *hx_source_read_edited(const hx_source *source, xmlDoc *sbml, hx_error *error)
{
    hx_notes unused = {0};
    hx_model *model =
        read_model(&(hx_source){.element = source->element, .sbml = sbml}, NULL, &unused, error);
    hx_notes_free(&unused);
    return model;
}

hx_source *hx_sources_get(hx_sources *sources, const xmlNode *element, hx_error *error)
{
    hx_source *source = load(sources, element, error);
    if (!source || !hx_fault_absent(source->unreadable, error))
        return NULL;
    if (!source->model)
        source->model = read_model(source, &sources->bundle->atlas, sources->notes, error);
    if (!source->model)
        hx_fault_keep(&source->unreadable, error);
    return source->model ? source : NULL;
}

const xmlNode *hx_sources_referred(const hx_sources *sources, const xmlNode *from, const xmlNode *otherwise,
                                   hx_error *error)
{
    if (otherwise && !hx_xml_attribute(from, "modelReference"))
        return otherwise;
    return hx_sedml_follow(sources->sedml, from, "modelReference", "listOfModels", error);
}

void hx_sources_free(hx_sources *sources)
{
    for (int n = 0; n < sources->count; n++) {
        hx_buffer_free(&sources->items[n].original);
        xmlFreeDoc(sources->items[n].sbml);
        free(sources->items[n].fault);
        free(sources->items[n].unreadable);
        free(sources->items[n].pinned);
        hx_model_free(sources->items[n].model);
    }
    free(sources->items);
}
