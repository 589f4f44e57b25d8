/* Parameters that say how species move: diffusion, advection and boundary conditions. */
#include "sbml/spatial/reader.h"

#include "base/memory.h"
#include "sbml/units.h"

#include <stdlib.h>

enum { ALL_AXES = 7 };

typedef struct {
    const xmlNode *role; /* the parameter's child */
    int symbol, species;
} motion;

/* The species is HX_NONE if the parameter cannot act: writers leave some behind for deleted species. */
static motion motion_of(const hx_spatial_reader *reader, const xmlNode *parameter, const char *name)
{
    const hx_model *model = reader->model;
    motion result = {hx_xml_child_in(parameter, HX_SPATIAL_URI, name), HX_NONE, HX_NONE};
    const char *id = hx_xml_attribute(result.role, "variable");
    int variable = hx_spatial_symbol(reader, id);
    if (id && (variable == HX_NONE || model->symbols[variable].kind != HX_SYMBOL_SPECIES))
        hx_notes_add(reader->notes, "the spatial parameters for '%s' are unused, since it is not a species",
                     id);
    else if (id)
        result.species = model->symbols[variable].index;
    if (id)
        result.symbol = hx_spatial_symbol(reader, hx_xml_attribute(parameter, "id"));
    return result;
}

static bool is_free_to_move(const hx_model *model, int species)
{
    const hx_species *entry = &model->species[species];
    const hx_symbol *symbol = &model->symbols[entry->symbol];
    return !entry->boundary && !entry->well_mixed && !symbol->constant && !symbol->rule;
}

static void add_condition(hx_spatial_reader *reader, hx_condition_kind kind, motion what, int face)
{
    if (is_free_to_move(reader->model, what.species))
        *HX_APPEND(reader->spatial->conditions, reader->spatial->condition_count) =
            (hx_condition){kind, what.species, face, what.symbol};
}

/* Spatial Model Editor goes by the model's units, whatever a parameter's own say. */
static double diffusion_unit(const hx_spatial_reader *reader, int symbol)
{
    const hx_unit *own = &reader->model->symbols[symbol].unit;
    if (own->factor > 0 && hx_unit_is(own, 2, -1, 0) && reader->writer != HX_WRITER_SME)
        return own->factor;
    hx_unit length = {.factor = reader->length};
    if (!reader->spatial &&
        !(hx_unit_of_model(reader->element, "length", &length) && hx_unit_is(&length, 1, 0, 0))) {
        hx_notes_warn(reader->notes,
                      "diffusion coefficients have no unit of length, so it is taken to be the micrometre");
        length.factor = 1e-6;
    }
    return length.factor * length.factor / reader->model->seconds_per_time;
}

/* `axes` gathers, by species, the axes that have a coefficient. */
static bool read_diffusion(hx_spatial_reader *reader, motion what, uint8_t *axes)
{
    hx_species *species = &reader->model->species[what.species];
    int first = hx_spatial_axis(hx_xml_attribute(what.role, "coordinateReference1"));
    int second = hx_spatial_axis(hx_xml_attribute(what.role, "coordinateReference2"));
    bool isotropic = first == HX_NONE || hx_spatial_says(what.role, "type", "isotropic");
    if (!reader->spatial && (!isotropic || species->diffusion))
        return hx_xml_fail(
            reader->error, HX_REFUSED, what.role,
            "anisotropic diffusion is not supported; give the species one isotropic coefficient");
    if (!isotropic && (first >= reader->spatial->dimensions || second >= reader->spatial->dimensions))
        return true;
    if (!isotropic && second != HX_NONE && second != first) {
        add_condition(reader, HX_CONDITION_SHEAR, what, HX_NONE);
        return true;
    }
    axes[what.species] |= (uint8_t)(isotropic ? ALL_AXES : 1 << first);
    if (reader->spatial)
        add_condition(reader, HX_CONDITION_DIFFUSION, what, HX_NONE);
    if (!species->diffusion)
        species->diffusion = hx_expr_binary(HX_OP_MULTIPLY, hx_expr_slot(what.symbol),
                                            hx_expr_number(diffusion_unit(reader, what.symbol)));
    return true;
}

/* A species with no coefficient stays put, unless the file has none at all and may simply be unfinished. */
static void settle_diffusion(hx_spatial_reader *reader, const uint8_t *axes)
{
    hx_spatial *spatial = reader->spatial;
    hx_model *model = reader->model;
    int needed = (1 << spatial->dimensions) - 1;
    for (int n = 0; n < spatial->condition_count; n++)
        if ((axes[spatial->conditions[n].species] & needed) != needed)
            spatial->conditions[n].kind = HX_CONDITION_SHEAR;
    bool deliberate = reader->writer == HX_WRITER_VCELL;
    for (int n = 0; n < model->species_count; n++)
        deliberate = deliberate || axes[n];
    for (int n = 0; n < model->species_count && deliberate; n++) {
        if (model->species[n].diffusion || !is_free_to_move(model, n))
            continue;
        model->species[n].diffusion = hx_expr_number(0);
        hx_notes_add(
            reader->notes,
            "the model gives '%s' no diffusion coefficient, so it is immobile unless -D says otherwise",
            model->symbols[model->species[n].symbol].id);
    }
}

static bool read_boundary(hx_spatial_reader *reader, motion what)
{
    const hx_spatial *spatial = reader->spatial;
    bool fixed = hx_spatial_says(what.role, "type", "Dirichlet");
    if (!is_free_to_move(reader->model, what.species))
        return true;
    if (reader->writer == HX_WRITER_SME) {
        hx_notes_add(reader->notes,
                     "walls are closed, as in Spatial Model Editor, whatever its boundary conditions say");
        return true;
    }
    const hx_domain *domain =
        &spatial->domains[spatial->mappings[reader->model->species[what.species].compartment].domain];
    const char *wall = hx_xml_attribute(what.role, "coordinateBoundary");
    int face = hx_spatial_face(reader, wall);
    /* VCell writes conditions for the faces of axes that the geometry lacks. */
    if (face == HX_NONE && wall && !hx_xml_attribute(what.role, "boundaryDomainType"))
        return spatial->dimensions < 3 ||
               hx_xml_fail(reader->error, HX_INVALID, what.role, "the box has no face '%s'", wall);
    if (face != HX_NONE && !(domain->faces >> face & 1))
        return true;
    if (!fixed && !hx_spatial_says(what.role, "type", "Neumann") &&
        !hx_spatial_says(what.role, "type", "Flux"))
        return hx_xml_fail(reader->error, HX_REFUSED, what.role,
                           "only Dirichlet and Neumann boundary conditions are supported");
    if (face == HX_NONE || domain->membrane)
        add_condition(reader, fixed ? HX_CONDITION_RIM_VALUE : HX_CONDITION_RIM_FLUX, what, face);
    else
        add_condition(reader, fixed ? HX_CONDITION_VALUE : HX_CONDITION_FLUX, what, face);
    return true;
}

static bool read_flows(hx_spatial_reader *reader)
{
    HX_XML_EACH (parameter, hx_xml_child(reader->element, "listOfParameters"), NULL) {
        motion drift = motion_of(reader, parameter, "advectionCoefficient");
        if (drift.species != HX_NONE &&
            hx_spatial_axis(hx_xml_attribute(drift.role, "coordinate")) < reader->spatial->dimensions)
            add_condition(reader, HX_CONDITION_VELOCITY, drift, HX_NONE);
        motion boundary = motion_of(reader, parameter, "boundaryCondition");
        if (boundary.species != HX_NONE && !read_boundary(reader, boundary))
            return false;
    }
    return true;
}

bool hx_read_motion(hx_spatial_reader *reader)
{
    uint8_t *axes = hx_allocate((size_t)reader->model->species_count, 1);
    bool fine = true;
    HX_XML_EACH (parameter, hx_xml_child(reader->element, "listOfParameters"), NULL) {
        motion what = motion_of(reader, parameter, "diffusionCoefficient");
        fine = fine && (what.species == HX_NONE || read_diffusion(reader, what, axes));
    }
    if (fine && reader->spatial)
        settle_diffusion(reader, axes);
    free(axes);
    return fine && (!reader->spatial || read_flows(reader));
}
