#include "sbml/comp.h"

#include "sbml/document.h"

#include <string.h>

typedef struct {
    const xmlNode *root;
    const xmlNode *path[HX_COMP_MOST_DEPTH + 1]; /* the models being expanded */
    long submodels, elements;
    hx_error *error;
} expansion;

static xmlNode *submodel_list(const xmlNode *model)
{
    return hx_xml_child_in(model, HX_COMP_URI, "listOfSubmodels");
}

bool hx_comp_is_used(const xmlNode *model)
{
    return hx_xml_child(submodel_list(model), NULL) != NULL;
}

static long count_elements(const xmlNode *element)
{
    long count = 1;
    HX_XML_EACH (child, element, NULL)
        count += count_elements(child);
    return count;
}

static const xmlNode *find_definition(const expansion *state, const xmlNode *submodel)
{
    const char *id;
    if (!hx_xml_require(submodel, "modelRef", &id, state->error))
        return NULL;
    const xmlNode *definition = hx_xml_find(hx_xml_child(state->root, "listOfModelDefinitions"), "id", id);
    const xmlNode *external =
        hx_xml_find(hx_xml_child(state->root, "listOfExternalModelDefinitions"), "id", id);
    const char *source = hx_xml_attribute(external, "source");
    if (external)
        hx_xml_error(
            state->error, HX_REFUSED, external,
            "external model definitions are not supported, and '%.200s' is not read; flatten the model "
            "into one file first",
            source ? source : "");
    else if (!definition)
        hx_xml_error(state->error, HX_INVALID, submodel, "modelRef=\"%.100s\" names no model definition", id);
    return external ? NULL : definition;
}

static bool exceeds(const expansion *state, const char *what, int limit)
{
    return hx_xml_fail(state->error, HX_REFUSED, state->path[0], "%s exceeds the limit of %d", what, limit);
}

static bool expand(expansion *state, const xmlNode *model, int depth)
{
    for (int n = 0; n < depth; n++)
        if (state->path[n] == model)
            return hx_xml_fail(state->error, HX_INVALID, model, "it holds itself as a submodel");
    if (depth > HX_COMP_MOST_DEPTH)
        return exceeds(state, "the nesting of submodels", HX_COMP_MOST_DEPTH);
    state->path[depth] = model;
    if (hx_xml_child_in(model, HX_SPATIAL_URI, "geometry"))
        return hx_xml_fail(state->error, HX_REFUSED, model,
                           "a geometry together with submodels is not supported; flatten the model first");
    state->elements += count_elements(model);
    if (state->elements > HX_COMP_MOST_ELEMENTS)
        return exceeds(state, "the number of elements, with submodels expanded,", HX_COMP_MOST_ELEMENTS);
    HX_XML_EACH (submodel, submodel_list(model), NULL) {
        if (++state->submodels > HX_COMP_MOST_SUBMODELS)
            return exceeds(state, "the number of submodels, nested ones included,", HX_COMP_MOST_SUBMODELS);
        const xmlNode *definition = find_definition(state, submodel);
        if (!definition || !expand(state, definition, depth + 1))
            return false;
    }
    return true;
}

bool hx_comp_check(const xmlNode *model, hx_error *error)
{
    expansion state = {.root = model->parent, .error = error};
    return expand(&state, model, 0);
}
