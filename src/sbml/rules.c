/* Initial assignments, rules and events. One without math has no effect, as Level 3 Version 2 says. */
#include "sbml/reader.h"

#include "base/memory.h"

static hx_expr **place_for(hx_symbol *symbol, const xmlNode *element)
{
    if (hx_xml_is(element, "initialAssignment"))
        return &symbol->initial;
    return hx_xml_is(element, "rateRule") ? &symbol->rate : &symbol->rule;
}

/* A rule or event says more plainly than an attribute, often left at its default, that a value changes. */
static void make_variable(hx_reader *reader, hx_symbol *symbol)
{
    enum { MOST_NOTES = 20 };
    if (symbol->constant && reader->notes->count < MOST_NOTES)
        hx_notes_warn(reader->notes,
                      "'%s' is marked constant, but a rule or event changes it; it is taken to vary",
                      symbol->id);
    symbol->constant = false;
}

static bool read_rule(hx_reader *reader, const xmlNode *element)
{
    bool initial = hx_xml_is(element, "initialAssignment");
    int slot = hx_reader_refer(reader, element, initial ? "symbol" : "variable", HX_SYMBOL_BUILT_IN);
    hx_expr *expr;
    if (slot == HX_NONE || !hx_reader_math(reader, element, &expr))
        return false;
    if (!expr)
        return true;
    hx_symbol *symbol = &reader->model->symbols[slot];
    if (initial ? symbol->initial != NULL : symbol->rule || symbol->rate) {
        hx_expr_free(expr);
        return hx_xml_fail(reader->error, HX_INVALID, element, "another %s sets the same symbol; keep one",
                           initial ? "initial assignment" : "rule");
    }
    *place_for(symbol, element) = expr;
    if (!initial)
        make_variable(reader, symbol);
    return true;
}

static bool check_rate_rule(hx_reader *reader, const hx_participant *side, int count,
                            const hx_symbol *reaction)
{
    for (int n = 0; n < count; n++) {
        const hx_species *species = &reader->model->species[side[n].species];
        const hx_symbol *symbol = &reader->model->symbols[species->symbol];
        if (symbol->rate && !species->boundary)
            return hx_fail(reader->error, HX_INVALID,
                           "line %d, species '%s': both a rate rule and the reaction '%s' change it; set "
                           "boundaryCondition=\"true\" to keep the rule alone",
                           symbol->line, symbol->id, reaction->id);
    }
    return true;
}

bool hx_read_rules(hx_reader *reader)
{
    const hx_model *model = reader->model;
    HX_EACH_LISTED(element, reader->element, "listOfInitialAssignments")
    if (!read_rule(reader, element))
        return false;
    HX_EACH_LISTED(element, reader->element, "listOfRules")
    {
        if (!hx_xml_is(element, "algebraicRule")) {
            if (!read_rule(reader, element))
                return false;
        } else if (hx_xml_child(hx_xml_child(element, "math"), NULL)) {
            return hx_xml_fail(
                reader->error, HX_REFUSED, element,
                "algebraic rules are not supported; solve it for its unknown and write that as an "
                "assignment rule");
        }
    }
    for (int n = 0; n < model->reaction_count; n++) {
        const hx_reaction *reaction = &model->reactions[n];
        const hx_symbol *symbol = &model->symbols[reaction->symbol];
        if (!check_rate_rule(reader, reaction->reactants, reaction->reactant_count, symbol) ||
            !check_rate_rule(reader, reaction->products, reaction->product_count, symbol))
            return false;
    }
    if (hx_xml_child(hx_xml_child(reader->element, "listOfConstraints"), NULL))
        hx_notes_warn(reader->notes,
                      "the model's constraints are not checked; they do not affect its course");
    return true;
}

static bool read_assignment(hx_reader *reader, const xmlNode *element, hx_event *event)
{
    int slot = hx_reader_refer(reader, element, "variable", HX_SYMBOL_BUILT_IN);
    hx_expr *value;
    if (slot == HX_NONE || !hx_reader_math(reader, element, &value))
        return false;
    if (!value)
        return true;
    *HX_APPEND(event->assignments, event->assignment_count) = (hx_assignment){slot, value};
    if (reader->model->symbols[slot].rule)
        return hx_xml_fail(reader->error, HX_INVALID, element,
                           "an assignment rule gives this value at all times, so an event cannot set it");
    make_variable(reader, &reader->model->symbols[slot]);
    return true;
}

static bool read_event(hx_reader *reader, const xmlNode *element)
{
    const xmlNode *trigger = hx_xml_child(element, "trigger");
    if (!hx_xml_child(hx_xml_child(trigger, "math"), NULL))
        return true;
    const char *id = hx_xml_attribute(element, "id");
    hx_event *event = HX_APPEND(reader->model->events, reader->model->event_count);
    char number[32];
    snprintf(number, sizeof number, "#%d", reader->model->event_count);
    *event = (hx_event){hx_copy_text(id ? id : number), .initially_true = true, .persistent = true,
                        .values_from_trigger_time = true};
    if (!hx_xml_boolean(element, "useValuesFromTriggerTime", &event->values_from_trigger_time,
                        reader->error) ||
        !hx_xml_boolean(trigger, "initialValue", &event->initially_true, reader->error) ||
        !hx_xml_boolean(trigger, "persistent", &event->persistent, reader->error) ||
        !hx_reader_math(reader, trigger, &event->trigger) ||
        !hx_reader_math(reader, hx_xml_child(element, "delay"), &event->delay) ||
        !hx_reader_math(reader, hx_xml_child(element, "priority"), &event->priority))
        return false;
    HX_EACH_LISTED(assignment, element, "listOfEventAssignments")
    if (!read_assignment(reader, assignment, event))
        return false;
    return true;
}

bool hx_read_events(hx_reader *reader)
{
    HX_EACH_LISTED(element, reader->element, "listOfEvents")
    if (!read_event(reader, element))
        return false;
    return true;
}
