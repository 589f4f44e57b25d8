/* Where compartments lie and how large they are, and what that means for their species. */
#include "sbml/spatial/reader.h"

#include "base/memory.h"
#include "geometry/geometry.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *compartment_id(const hx_model *model, int compartment)
{
    return model->symbols[model->compartments[compartment].symbol].id;
}

/* Until the domains are measured, `unit_size` is the number that the file states. */
static bool read_mapping(hx_spatial_reader *reader, const xmlNode *element, hx_mapping *mapping)
{
    *mapping = (hx_mapping){HX_NONE, 1};
    if (!element)
        return true;
    mapping->domain = hx_spatial_domain(reader, element);
    if (mapping->domain == HX_NONE ||
        !hx_spatial_bound_number(reader, element, "unitSize", &mapping->unit_size))
        return false;
    return mapping->unit_size > 0 ||
           hx_xml_fail(reader->error, HX_INVALID, element, "its unitSize must be above 0");
}

bool hx_read_mappings(hx_spatial_reader *reader)
{
    hx_spatial *spatial = reader->spatial;
    spatial->mappings = hx_allocate((size_t)reader->model->compartment_count, sizeof *spatial->mappings);
    bool any = false;
    HX_XML_EACH (element, hx_xml_child(reader->element, "listOfCompartments"), NULL) {
        int dimensions = reader->model->compartments[spatial->mapping_count].dimensions;
        hx_mapping *mapping = &spatial->mappings[spatial->mapping_count++];
        if (!read_mapping(reader, hx_xml_child_in(element, HX_SPATIAL_URI, "compartmentMapping"), mapping))
            return false;
        if (mapping->domain == HX_NONE)
            continue;
        any = true;
        spatial->sized_as_slab |=
            dimensions + spatial->domains[mapping->domain].membrane > spatial->dimensions;
    }
    return any || hx_xml_fail(reader->error, HX_INVALID, reader->geometry,
                              "no compartment lies in the geometry; give one a compartmentMapping");
}

static bool size_compartment(hx_spatial_reader *reader, const xmlNode *element, int index)
{
    hx_spatial *spatial = reader->spatial;
    hx_mapping *mapping = &spatial->mappings[index];
    const hx_compartment *compartment = &reader->model->compartments[index];
    const hx_domain *domain = &spatial->domains[mapping->domain];
    if (!hx_symbol_is_steady(reader->model, compartment->symbol))
        return hx_xml_fail(reader->error, HX_REFUSED, element,
                           "a moving geometry is not supported: a rule or an event changes its size");
    int dimensions = (spatial->sized_as_slab ? 3 : spatial->dimensions) - domain->membrane;
    if (compartment->dimensions != dimensions)
        mapping->unit_size *= compartment->si_per_size / hx_spatial_model_unit(reader, dimensions);
    /* Spatial Model Editor's concentrations are per volume, and its plane is one unit of length deep. */
    if (reader->writer == HX_WRITER_SME && !reader->as_in_0_2 && !domain->membrane && dimensions == 2 &&
        compartment->dimensions == 2)
        mapping->unit_size *= compartment->si_per_size * reader->length / hx_spatial_model_unit(reader, 3);
    if (!spatial->sized_as_slab)
        mapping->unit_size /= hx_spatial_depth(spatial);
    hx_spatial_fix(reader, compartment->symbol, domain->size * mapping->unit_size / compartment->si_per_size,
                   NULL);
    return true;
}

static bool is_mapped(const hx_spatial *spatial, int domain)
{
    for (int n = 0; n < spatial->mapping_count; n++)
        if (spatial->mappings[n].domain == domain)
            return true;
    return false;
}

/* Sites lie over the first side. In a thin volume, facing sheets would have to share them. */
static void order_sides(const hx_spatial *spatial, hx_domain *membrane)
{
    int first = membrane->sides[0], second = membrane->sides[1];
    if (second == HX_NO_DOMAIN || !is_mapped(spatial, second))
        return;
    const hx_domain *a = &spatial->domains[first], *b = &spatial->domains[second];
    if (!is_mapped(spatial, first) || b->size * a->surface > 1.1 * a->size * b->surface) {
        membrane->sides[0] = second;
        membrane->sides[1] = first;
    }
}

static void warn_of_twins(hx_spatial_reader *reader, const hx_domain *membrane)
{
    const hx_domain *domains = reader->spatial->domains;
    for (const hx_domain *other = domains; other < membrane && membrane->size > 0; other++) {
        int first = other->sides[0] != membrane->sides[0];
        if (other->sides[first] == membrane->sides[0] && other->sides[!first] == membrane->sides[1] &&
            is_mapped(reader->spatial, (int)(other - domains)))
            hx_notes_warn(reader->notes,
                          "the membranes '%s' and '%s' lie between the same two domain types, so each covers "
                          "the whole surface where those meet",
                          other->id, membrane->id);
    }
}

bool hx_size_compartments(hx_spatial_reader *reader)
{
    hx_spatial *spatial = reader->spatial;
    const xmlNode *element = hx_xml_child(hx_xml_child(reader->element, "listOfCompartments"), NULL);
    for (int n = 0; n < spatial->mapping_count; n++, element = hx_xml_next(element, NULL))
        if (spatial->mappings[n].domain != HX_NONE && !size_compartment(reader, element, n))
            return false;
    for (int n = 0; n < spatial->domain_count; n++) {
        if (spatial->domains[n].membrane && is_mapped(spatial, n)) {
            order_sides(spatial, &spatial->domains[n]);
            warn_of_twins(reader, &spatial->domains[n]);
        }
    }
    return true;
}

static bool is_marked_well_mixed(const xmlNode *species)
{
    const char *resolved = hx_xml_attribute_in(species, HX_SPATIAL_URI, "isSpatial");
    const xmlNode *settings =
        hx_xml_child_in(hx_xml_child(species, "annotation"), HX_VCELL_URI, "SpeciesContextSpecSettings");
    return (resolved && (strcmp(resolved, "false") == 0 || strcmp(resolved, "0") == 0)) ||
           hx_spatial_says(settings, "wellmixed", "true");
}

static bool check_not_empty(hx_spatial_reader *reader, const xmlNode *element, int compartment)
{
    const hx_domain *domain = &reader->spatial->domains[reader->spatial->mappings[compartment].domain];
    if (domain->size > 0)
        return true;
    const char *cause =
        !domain->membrane ? "its shape lies outside the box, or under others of a higher ordinal"
        : domain->sides[0] == HX_NO_DOMAIN ? "no adjacentDomains say which volumes it lies between"
                                           : "the volumes on its two sides do not meet";
    return hx_xml_fail(reader->error, HX_REFUSED, element, "its compartment '%s' is empty: %s",
                       compartment_id(reader->model, compartment), cause);
}

static void divide_by_slot(hx_expr **expr, int slot)
{
    if (*expr)
        *expr = hx_expr_binary(HX_OP_DIVIDE, *expr, hx_expr_slot(slot));
}

static const hx_expr *total_of(void *totals, int slot)
{
    return ((hx_expr **)totals)[slot];
}

static void read_totals(hx_expr **expr, hx_expr **totals)
{
    if (!*expr)
        return;
    hx_expr *result = hx_expr_substitute(*expr, total_of, totals);
    hx_expr_free(*expr);
    *expr = result;
}

/* What is about the whole compartment goes on reading and writing the total. */
static void keep_totals(hx_model *model, hx_expr **totals)
{
    for (int n = 0; n < model->reaction_count; n++)
        if (model->reactions[n].local_compartment == HX_NONE)
            read_totals(&model->symbols[model->reactions[n].symbol].rule, totals);
    for (hx_event *event = model->events; event != model->events + model->event_count; event++) {
        read_totals(&event->trigger, totals);
        read_totals(&event->delay, totals);
        read_totals(&event->priority, totals);
        for (hx_assignment *change = event->assignments;
             change != event->assignments + event->assignment_count; change++) {
            read_totals(&change->value, totals);
            if (totals[change->symbol])
                divide_by_slot(&change->value,
                               hx_node_operand(hx_expr_root(totals[change->symbol]), 1)->slot);
        }
    }
}

/* An amount means nothing at a point. Writers that set hasOnlySubstanceUnits give totals for the
 * compartment as initial values, yet their local laws read densities. */
static void turn_amounts_into_densities(hx_spatial_reader *reader)
{
    hx_model *model = reader->model;
    hx_expr **totals = hx_allocate((size_t)model->symbol_count, sizeof *totals);
    for (hx_species *species = model->species; species != model->species + model->species_count; species++) {
        if (!species->is_amount || reader->spatial->mappings[species->compartment].domain == HX_NONE)
            continue;
        hx_symbol *symbol = &model->symbols[species->symbol];
        int size = model->compartments[species->compartment].symbol;
        species->is_amount = false;
        divide_by_slot(&symbol->initial, size);
        divide_by_slot(&symbol->rule, size);
        divide_by_slot(&symbol->rate, size);
        totals[species->symbol] =
            hx_expr_binary(HX_OP_MULTIPLY, hx_expr_slot(species->symbol), hx_expr_slot(size));
        hx_notes_add(reader->notes,
                     "species with hasOnlySubstanceUnits start from totals for their compartments, "
                     "but are densities in local laws, in rules and in the output");
    }
    keep_totals(model, totals);
    for (int n = 0; n < model->symbol_count; n++)
        hx_expr_free(totals[n]);
    free(totals);
}

bool hx_read_spatial_species(hx_spatial_reader *reader)
{
    hx_model *model = reader->model;
    hx_species *species = model->species;
    HX_XML_EACH (element, hx_xml_child(reader->element, "listOfSpecies"), NULL) {
        bool mapped = reader->spatial->mappings[species->compartment].domain != HX_NONE;
        if (mapped && !check_not_empty(reader, element, species->compartment))
            return false;
        species->well_mixed = species->well_mixed || !mapped || is_marked_well_mixed(element);
        species++;
    }
    bool local = reader->writer == HX_WRITER_VCELL;
    for (int n = 0; n < model->reaction_count; n++)
        local = local || model->reactions[n].local_compartment != HX_NONE;
    if (local)
        turn_amounts_into_densities(reader);
    return true;
}
