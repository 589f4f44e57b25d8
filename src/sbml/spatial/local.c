/* Local reactions, and the compartment in which each takes place. */
#include "sbml/spatial/reader.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The compartments of a reaction's species, one for each domain. */
typedef struct {
    int volumes[3], volume_count; /* three stand for any number above two */
    int membranes[3], membrane_count;
    int outside; /* one that is not in the geometry, or HX_NONE */
} setting;

static int domain_of(const hx_spatial *spatial, int compartment)
{
    return spatial->mappings[compartment].domain;
}

static void include(const hx_spatial *spatial, setting *where, int compartment)
{
    int domain = domain_of(spatial, compartment);
    if (domain == HX_NONE) {
        where->outside = compartment;
        return;
    }
    bool membrane = spatial->domains[domain].membrane;
    int *list = membrane ? where->membranes : where->volumes;
    int *count = membrane ? &where->membrane_count : &where->volume_count;
    for (int n = 0; n < *count; n++)
        if (domain_of(spatial, list[n]) == domain)
            return;
    if (*count < 3)
        list[(*count)++] = compartment;
}

static setting setting_of(const hx_model *model, const hx_reaction *reaction)
{
    setting where = {.outside = HX_NONE};
    for (int n = 0; n < reaction->reactant_count; n++)
        include(model->spatial, &where, model->species[reaction->reactants[n].species].compartment);
    for (int n = 0; n < reaction->product_count; n++)
        include(model->spatial, &where, model->species[reaction->products[n].species].compartment);
    return where;
}

static bool borders(const hx_domain *membrane, int volume)
{
    return membrane->membrane && (membrane->sides[0] == volume || membrane->sides[1] == volume);
}

/* Some writers join two volumes with no membrane between them, and still transport across it. */
static int add_membrane(hx_spatial_reader *reader, const int volumes[2])
{
    hx_model *model = reader->model;
    hx_spatial *spatial = reader->spatial;
    const hx_compartment *first = &model->compartments[volumes[0]];
    hx_buffer id = {0};
    hx_buffer_print(&id, "%s_%s_membrane", model->symbols[first->symbol].id,
                    model->symbols[model->compartments[volumes[1]].symbol].id);
    while (hx_model_find(model, id.bytes) != HX_NONE)
        hx_buffer_print(&id, "_");
    int index = model->compartment_count++,
        symbol = hx_model_add_symbol(model, id.bytes, HX_SYMBOL_COMPARTMENT);
    int dimensions = (spatial->sized_as_slab ? 3 : spatial->dimensions) - 1;
    model->symbols[symbol].index = index;
    model->compartments = hx_resize(model->compartments, (size_t)index + 1, sizeof *model->compartments);
    model->compartments[index] = (hx_compartment){symbol, dimensions, pow(reader->length, dimensions)};
    spatial->mappings =
        hx_resize(spatial->mappings, (size_t)++spatial->mapping_count, sizeof *spatial->mappings);
    spatial->mappings[index] = (hx_mapping){spatial->domain_count, 1};
    *HX_APPEND(spatial->domains, spatial->domain_count) = (hx_domain){
        id.bytes, true, .sides = {domain_of(spatial, volumes[0]), domain_of(spatial, volumes[1])}};
    return index;
}

static int membrane_between(hx_spatial_reader *reader, const int volumes[2])
{
    const hx_spatial *spatial = reader->spatial;
    for (int n = 0; n < spatial->mapping_count; n++) {
        const hx_domain *domain =
            domain_of(spatial, n) == HX_NONE ? NULL : &spatial->domains[domain_of(spatial, n)];
        if (domain && borders(domain, domain_of(spatial, volumes[0])) &&
            borders(domain, domain_of(spatial, volumes[1])))
            return n;
    }
    return spatial->domain_count < HX_MOST_DOMAINS ? add_membrane(reader, volumes) : HX_NONE;
}

static bool is_volume(const hx_spatial *spatial, int compartment)
{
    int domain = domain_of(spatial, compartment);
    return domain != HX_NONE && !spatial->domains[domain].membrane;
}

/* `stated` may be HX_NONE. A reaction between two volumes takes place where they meet, whichever it names. */
static int choose_place(hx_spatial_reader *reader, const setting *where, int stated)
{
    if (where->membrane_count == 0 && where->volume_count == 2 &&
        (stated == HX_NONE || is_volume(reader->spatial, stated)))
        return membrane_between(reader, where->volumes);
    if (stated != HX_NONE)
        return stated;
    return where->membrane_count ? where->membranes[0]
           : where->volume_count ? where->volumes[0]
                                 : where->outside;
}

static bool can_meet(const hx_spatial *spatial, setting where, int place)
{
    if (domain_of(spatial, place) == HX_NONE)
        return true;
    include(spatial, &where, place);
    if (is_volume(spatial, place))
        return where.volume_count == 1 && where.membrane_count == 0;
    for (int n = 0; n < where.volume_count; n++)
        if (!borders(&spatial->domains[domain_of(spatial, place)], domain_of(spatial, where.volumes[n])))
            return false;
    return where.membrane_count == 1;
}

static bool read_reaction(hx_spatial_reader *reader, const xmlNode *element, hx_reaction *reaction)
{
    hx_model *model = reader->model;
    reaction->fast = hx_spatial_says(
        hx_xml_child_in(hx_xml_child(element, "annotation"), HX_VCELL_URI, "ReactionAttributes"), "fast",
        "true");
    const char *local = hx_xml_attribute_in(element, HX_SPATIAL_URI, "isLocal");
    if (local && (strcmp(local, "false") == 0 || strcmp(local, "0") == 0))
        return true;
    if (!local)
        hx_notes_warn(reader->notes,
                      "reactions without spatial:isLocal are taken to be local, with laws per "
                      "unit of volume or area; set it to false where a law gives amount per time");
    int symbol = hx_spatial_symbol(reader, hx_xml_attribute(element, "compartment"));
    bool stated = symbol != HX_NONE && model->symbols[symbol].kind == HX_SYMBOL_COMPARTMENT;
    setting where = setting_of(model, reaction);
    int place = choose_place(reader, &where, stated ? model->symbols[symbol].index : HX_NONE);
    if (place == HX_NONE)
        return hx_xml_fail(reader->error, HX_INVALID, element, "it is local, so it needs a compartment");
    if (!can_meet(reader->spatial, where, place))
        return hx_xml_fail(
            reader->error, HX_REFUSED, element,
            "it is local to '%s', where its species do not all meet; give it the compartment that "
            "they share, or the membrane between them",
            model->symbols[model->compartments[place].symbol].id);
    reaction->local_compartment = place;
    return true;
}

bool hx_read_local_reactions(hx_spatial_reader *reader)
{
    hx_reaction *reaction = reader->model->reactions;
    HX_XML_EACH (element, hx_xml_child(reader->element, "listOfReactions"), NULL)
        if (!read_reaction(reader, element, reaction++))
            return false;
    return true;
}
