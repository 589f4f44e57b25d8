#include "experiment/target.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "experiment/kisao.h"
#include "model/spatial.h"
#include "sbml/xml.h"

#include <libxml/xpath.h>
#include <libxml/xpathInternals.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_TARGET = 2000, MOST_XPATH_STEPS = 5000000 };

/* ---- XPath ---- */

static void ignore_error(void *context, xmlError *problem)
{
    (void)context, (void)problem;
}

static void ignore_message(void *context, const char *format, ...)
{
    (void)context, (void)format;
}

static void register_prefixes(xmlXPathContext *context, const xmlNode *element)
{
    xmlNs **spaces = xmlGetNsList(element->doc, element);
    for (xmlNs **space = spaces; space && *space; space++) {
        const xmlNs *own = xmlDocGetRootElement(context->doc)->ns;
        const char *uri = (const char *)(*space)->href;
        bool is_core = own && uri && strstr(uri, "sbml.org/sbml/level") &&
                       (!strstr(uri, "level3") || strstr(uri, "/core"));
        if ((*space)->prefix)
            xmlXPathRegisterNs(context, (*space)->prefix, is_core ? own->href : (*space)->href);
    }
    xmlFree((void *)spaces);
}

/* Writers leave the prefix `sbml` undeclared, or bind it to another level than the model's. */
static xmlXPathObject *evaluate(const xmlNode *from, xmlDoc *sbml, const char *path)
{
    xmlXPathContext *context = xmlXPathNewContext(sbml);
    if (!context)
        return NULL;
    context->node = (xmlNode *)sbml;
    context->error = (xmlStructuredErrorFunc)ignore_error;
    context->opLimit = MOST_XPATH_STEPS;
    const xmlNode *root = xmlDocGetRootElement(sbml);
    register_prefixes(context, root);
    register_prefixes(context, from);
    if (root->ns)
        xmlXPathRegisterNs(context, BAD_CAST "sbml", root->ns->href);
    /* Some of libxml2's complaints bypass the context's handler. */
    xmlSetGenericErrorFunc(NULL, ignore_message);
    xmlXPathObject *result = xmlXPathEval(BAD_CAST path, context);
    xmlSetGenericErrorFunc(NULL, NULL);
    xmlXPathFreeContext(context);
    return result;
}

bool hx_target_find(const xmlNode *from, xmlDoc *sbml, hx_target *target, hx_error *error)
{
    const char *text;
    if (!hx_xml_require(from, "target", &text, error))
        return false;
    if (strlen(text) > LONGEST_TARGET)
        return hx_xml_fail(error, HX_REFUSED, from, "its target exceeds the limit of %d characters",
                           LONGEST_TARGET);
    char *path = hx_copy_text(text), *last = strrchr(path, '/');
    *target = (hx_target){0};
    if (last && last[1] == '@' && !strpbrk(last, "]'\"")) {
        target->attribute = text + (last - path) + 2;
        *last = '\0';
    }
    xmlXPathObject *result = evaluate(from, sbml, path);
    bool understood = result && result->type == XPATH_NODESET;
    int matches = understood && result->nodesetval ? result->nodesetval->nodeNr : 0;
    if (matches == 1 && result->nodesetval->nodeTab[0]->type == XML_ELEMENT_NODE)
        target->element = result->nodesetval->nodeTab[0];
    xmlXPathFreeObject(result);
    free(path);
    return target->element ||
           hx_xml_fail(error, HX_INVALID, from, "its target \"%.400s\" %s", text,
                       !understood ? "is not an XPath to a part of the model, or is too costly to follow"
                       : matches   ? "must match exactly one element of the model"
                                   : "matches nothing in the model");
}

xmlAttr *hx_target_attribute(hx_target target)
{
    const char *colon = target.attribute ? strchr(target.attribute, ':') : NULL;
    for (xmlAttr *attribute = target.element->properties; target.attribute && attribute;
         attribute = attribute->next)
        if (strcmp((const char *)attribute->name, colon ? colon + 1 : target.attribute) == 0)
            return attribute;
    return NULL;
}

bool hx_target_number(const xmlNode *from, xmlDoc *sbml, double *value)
{
    hx_target target;
    hx_error ignored;
    if (hx_xml_attribute(from, "term") || hx_xml_attribute(from, "symbol") ||
        !hx_target_find(from, sbml, &target, &ignored))
        return false;
    const xmlAttr *attribute = hx_target_attribute(target);
    return attribute && attribute->children && attribute->children->content &&
           hx_xml_parse_number((const char *)attribute->children->content, value);
}

/* ---- Probes ---- */

const char *hx_assigned_id(const xmlNode *element)
{
    return hx_xml_is(element, "initialAssignment") ? hx_xml_attribute(element, "symbol")
           : hx_xml_is(element, "assignmentRule")  ? hx_xml_attribute(element, "variable")
                                                   : NULL;
}

/* Level 1 has names for ids. */
static const char *id_of(const xmlNode *element)
{
    if (hx_assigned_id(element))
        return hx_assigned_id(element);
    const char *id = hx_xml_attribute(element, "id"), *name = hx_xml_attribute(element, "name");
    return id ? id : name ? name : "";
}

/* Ids in submodels and in annotations may repeat those of the model itself. */
static int symbol_of(const xmlNode *element, const hx_model *model)
{
    const xmlNode *reaction = NULL, *above = element->parent;
    for (; above && !hx_xml_is(above, "model") && !hx_xml_is(above, "annotation"); above = above->parent)
        if (hx_xml_is(above, "kineticLaw"))
            reaction = above->parent;
    if (!above || !hx_xml_is(above, "model") || above->parent != xmlDocGetRootElement(element->doc) ||
        hx_xml_is(element, "unitDefinition"))
        return HX_NONE;
    hx_buffer id = {0};
    hx_buffer_print(&id, "%s%s%s", reaction ? id_of(reaction) : "", reaction ? "." : "", id_of(element));
    int symbol = hx_model_find(model, id.bytes);
    hx_buffer_free(&id);
    return symbol >= HX_FIRST_SYMBOL ? symbol : HX_NONE;
}

/* A KiSAO number for a `symbol`, a `term` or a target's attribute: 0 for a plain value, -1 if unknown. */
static int meaning_of(const char *text)
{
    static const struct {
        const char *text;
        int number;
    } words[] = {{"urn:sedml:symbol:time", HX_KISAO_TIME},
                 {"urn:sedml:symbol:amount", HX_KISAO_AMOUNT},
                 {"urn:sedml:symbol:concentration", HX_KISAO_CONCENTRATION},
                 {"urn:sedml:symbol:particleNumber", HX_KISAO_PARTICLE_NUMBER},
                 {"initialAmount", HX_KISAO_AMOUNT},
                 {"initialConcentration", HX_KISAO_CONCENTRATION},
                 {"value", 0},
                 {"size", 0},
                 {"volume", 0},
                 {"stoichiometry", 0}};
    for (size_t n = 0; n < HX_LENGTH(words); n++)
        if (strcmp(text, words[n].text) == 0)
            return words[n].number;
    return hx_kisao_number(text);
}

static bool choose_measure(const xmlNode *from, const char *word, const hx_model *model, hx_probe *probe,
                           hx_error *error)
{
    int meaning = word ? meaning_of(word) : 0;
    probe->measure = meaning == HX_KISAO_AMOUNT            ? HX_MEASURE_AMOUNT
                     : meaning == HX_KISAO_CONCENTRATION   ? HX_MEASURE_CONCENTRATION
                     : meaning == HX_KISAO_PARTICLE_NUMBER ? HX_MEASURE_PARTICLES
                                                           : HX_MEASURE_SYMBOL;
    return !meaning || (probe->measure && model->symbols[probe->symbol].kind == HX_SYMBOL_SPECIES) ||
           hx_xml_fail(
               error, HX_REFUSED, from,
               "'%.100s' of '%s' is not supported; its value is, and a species' amount, concentration "
               "and particle number",
               word, model->symbols[probe->symbol].id);
}

bool hx_probe_find(const xmlNode *from, xmlDoc *sbml, const hx_model *model, hx_probe *probe, hx_error *error)
{
    const char *word = hx_xml_attribute(from, "term");
    word = word ? word : hx_xml_attribute(from, "symbol");
    *probe = (hx_probe){.symbol = HX_SLOT_TIME};
    if (word && meaning_of(word) == HX_KISAO_TIME)
        return true;
    if (word && !hx_xml_attribute(from, "target"))
        return hx_xml_fail(error, HX_REFUSED, from, "the symbol '%.100s' is not supported; only the time is",
                           word);
    hx_target target;
    if (!hx_target_find(from, sbml, &target, error))
        return false;
    probe->symbol = symbol_of(target.element, model);
    if (probe->symbol == HX_NONE)
        return hx_xml_fail(
            error, HX_REFUSED, from,
            "its target is <%.60s>, not a species, parameter, compartment or reaction of the main model",
            hx_xml_name(target.element));
    return choose_measure(from, word ? word : target.attribute, model, probe, error);
}

int hx_probe_compartment(const hx_model *model, hx_probe probe)
{
    if (probe.measure == HX_MEASURE_SYMBOL)
        return HX_NONE;
    return model->compartments[model->species[model->symbols[probe.symbol].index].compartment].symbol;
}

double hx_probe_value(const hx_model *model, hx_probe probe, const double *values)
{
    if (probe.measure == HX_MEASURE_SYMBOL)
        return values[probe.symbol];
    double amount = hx_species_amount(model, values, model->symbols[probe.symbol].index);
    if (probe.measure == HX_MEASURE_CONCENTRATION)
        return amount / values[hx_probe_compartment(model, probe)];
    return probe.measure == HX_MEASURE_PARTICLES ? amount * model->molecules_per_amount : amount;
}

bool hx_probe_initial_value(const hx_model *model, hx_probe probe, double *value, hx_error *error)
{
    double *values = hx_allocate((size_t)model->symbol_count, sizeof *values);
    bool fine = hx_model_initial_values(model, values, error);
    *value = hx_probe_value(model, probe, values);
    free(values);
    return fine;
}

bool hx_probe_set(hx_model *model, hx_probe probe, double value, hx_notes *notes, hx_error *error)
{
    if (probe.symbol == HX_SLOT_TIME)
        return hx_fail(error, HX_REFUSED, "the time cannot be set; use a simulation's initialTime");
    if (probe.measure == HX_MEASURE_PARTICLES)
        value /= model->molecules_per_amount;
    hx_symbol *symbol = &model->symbols[probe.symbol];
    if (symbol->kind == HX_SYMBOL_PARAMETER && symbol->rule &&
        !hx_spatial_fixes(model->spatial, probe.symbol)) {
        hx_notes_add(notes, "a setValue takes the place of the rule for '%.100s', as in VCell", symbol->id);
        hx_expr_free(symbol->rule);
        symbol->rule = NULL;
        if (!hx_model_order_rules(model, error))
            return false;
    }
    if (!hx_model_set(model, probe.symbol, value, error)) {
        error->status = HX_REFUSED;
        return false;
    }
    if (probe.measure != HX_MEASURE_SYMBOL)
        model->species[model->symbols[probe.symbol].index].stated_as_amount =
            probe.measure != HX_MEASURE_CONCENTRATION;
    return true;
}
