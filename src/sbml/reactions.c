/* Reactions: who takes part, local parameters, and kinetic laws. */
#include "sbml/reader.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <math.h>

/* A symbol holds the stoichiometry if math may read or change it. In Level 2 an id cannot do either. */
static bool declare_stoichiometry(hx_reader *reader, const xmlNode *element, const char *reaction,
                                  hx_participant *participant)
{
    hx_model *model = reader->model;
    bool has_math = hx_xml_child(element, "stoichiometryMath");
    if (!has_math && (reader->level < 3 || !hx_xml_attribute(element, "id")))
        return true;
    hx_buffer id = {0};
    if (!hx_xml_attribute(element, "id"))
        hx_buffer_print(&id, "%s.stoichiometry(%d)", reaction, model->symbol_count);
    participant->symbol = hx_reader_declare(reader, element, id.bytes, HX_SYMBOL_STOICHIOMETRY);
    hx_buffer_free(&id);
    if (participant->symbol == HX_NONE)
        return false;
    model->symbols[participant->symbol].value = participant->stoichiometry;
    return true;
}

static bool read_participant(hx_reader *reader, const xmlNode *element, const char *reaction,
                             hx_participant *participant)
{
    int symbol = hx_reader_refer(reader, element, "species", HX_SYMBOL_SPECIES);
    if (symbol == HX_NONE)
        return false;
    *participant = (hx_participant){reader->model->symbols[symbol].index, 1, HX_NONE};
    if (!hx_xml_number(element, "stoichiometry", &participant->stoichiometry, reader->error))
        return false;
    if (!isfinite(participant->stoichiometry) && !hx_xml_attribute(element, "id"))
        return hx_xml_fail(reader->error, HX_INVALID, element,
                           "the stoichiometry of '%s' is not a finite number",
                           reader->model->symbols[symbol].id);
    return declare_stoichiometry(reader, element, reaction, participant);
}

static bool read_side(hx_reader *reader, const xmlNode *reaction, const char *list, hx_participant **side,
                      int *count)
{
    HX_EACH_LISTED(element, reaction, list)
    if (!read_participant(reader, element, hx_xml_attribute(reaction, "id"), HX_APPEND(*side, *count)))
        return false;
    return true;
}

static bool read_local_parameters(hx_reader *reader, const xmlNode *reaction, const char *list)
{
    HX_EACH_LISTED(element, hx_xml_child(reaction, "kineticLaw"), list)
    {
        const char *name;
        if (!hx_xml_require(element, "id", &name, reader->error))
            return false;
        hx_buffer id = {0};
        hx_buffer_print(&id, "%s.%s", hx_xml_attribute(reaction, "id"), name);
        bool done = hx_read_parameter(reader, element, id.bytes);
        hx_buffer_free(&id);
        if (!done)
            return false;
    }
    return true;
}

static bool declare_reaction(hx_reader *reader, const xmlNode *element)
{
    hx_model *model = reader->model;
    int symbol = hx_reader_declare(reader, element, NULL, HX_SYMBOL_REACTION);
    bool fast = false;
    if (symbol == HX_NONE || !hx_xml_boolean(element, "fast", &fast, reader->error))
        return false;
    if (fast)
        return hx_xml_fail(
            reader->error, HX_REFUSED, element,
            "fast reactions are not supported; set fast=\"false\" and give it large rate constants");
    model->symbols[symbol].index = model->reaction_count;
    hx_reaction *reaction = HX_APPEND(model->reactions, model->reaction_count);
    *reaction = (hx_reaction){.symbol = symbol, .local_compartment = HX_NONE};
    return read_side(reader, element, "listOfReactants", &reaction->reactants, &reaction->reactant_count) &&
           read_side(reader, element, "listOfProducts", &reaction->products, &reaction->product_count) &&
           read_local_parameters(reader, element, "listOfParameters") &&
           read_local_parameters(reader, element, "listOfLocalParameters");
}

bool hx_declare_reactions(hx_reader *reader)
{
    HX_EACH_LISTED(element, reader->element, "listOfReactions")
    if (!declare_reaction(reader, element))
        return false;
    return true;
}

static bool read_stoichiometry_math(hx_reader *reader, const xmlNode *reaction, const char *list,
                                    const hx_participant *participant)
{
    HX_EACH_LISTED(element, reaction, list)
    {
        hx_expr *rule;
        if (!hx_reader_math(reader, hx_xml_child(element, "stoichiometryMath"), &rule))
            return false;
        if (rule)
            reader->model->symbols[participant->symbol].rule = rule;
        participant++;
    }
    return true;
}

/* The COBRA tools keep a flux's bounds in a kinetic law that is none. */
static bool is_flux_constraint(const xmlNode *law)
{
    const xmlNode *list = hx_xml_child(law, "listOfParameters");
    list = list ? list : hx_xml_child(law, "listOfLocalParameters");
    return hx_xml_find(list, "id", "LOWER_BOUND") && hx_xml_find(list, "id", "UPPER_BOUND") &&
           hx_xml_find(list, "id", "OBJECTIVE_COEFFICIENT");
}

static bool read_law(hx_reader *reader, const xmlNode *element, const hx_reaction *reaction)
{
    if (is_flux_constraint(hx_xml_child(element, "kineticLaw")))
        return hx_xml_fail(
            reader->error, HX_REFUSED, element,
            "it has bounds on its flux and no kinetics; a flux-balance model cannot be simulated");
    hx_expr *law;
    reader->reaction = hx_xml_attribute(element, "id");
    bool done = hx_reader_math(reader, hx_xml_child(element, "kineticLaw"), &law);
    reader->reaction = NULL;
    reader->model->symbols[reaction->symbol].rule = law;
    return done &&
           (law || hx_xml_fail(reader->error, HX_REFUSED, element,
                               "it has no kinetic law, so its rate is unknown; a model without kinetics, "
                               "such as a pathway map or a flux-balance model, cannot be simulated"));
}

bool hx_read_kinetics(hx_reader *reader)
{
    const hx_reaction *reaction = reader->model->reactions;
    HX_EACH_LISTED(element, reader->element, "listOfReactions")
    {
        if (!read_law(reader, element, reaction) ||
            !read_stoichiometry_math(reader, element, "listOfReactants", reaction->reactants) ||
            !read_stoichiometry_math(reader, element, "listOfProducts", reaction->products))
            return false;
        reaction++;
    }
    return true;
}
