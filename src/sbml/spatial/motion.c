/* Parameters that say how species move: diffusion, advection and boundary conditions. */
#include "sbml/spatial/reader.h"

#include "base/memory.h"
#include "sbml/units.h"

#include <stdlib.h>
#include <string.h>

enum { ALL_AXES = 7 };

typedef struct {
    const xmlNode *role; /* the parameter's child */
    int symbol, variable, species;
} motion;

/* The species is HX_NONE if the parameter has no such role, or is not for a species. */
static motion motion_of(const hx_spatial_reader *reader, const xmlNode *parameter, const char *name)
{
    const hx_model *model = reader->model;
    motion result = {hx_xml_child_in(parameter, HX_SPATIAL_URI, name), HX_NONE, HX_NONE, HX_NONE};
    const char *id = hx_xml_attribute(result.role, "variable");
    if (!id)
        return result;
    result.symbol = hx_spatial_symbol(reader, hx_xml_attribute(parameter, "id"));
    result.variable = hx_spatial_symbol(reader, id);
    if (result.variable != HX_NONE && model->symbols[result.variable].kind == HX_SYMBOL_SPECIES)
        result.species = model->symbols[result.variable].index;
    return result;
}

/* Writers leave parameters behind for deleted species. But the specification also lets a parameter move. */
static bool check_variable(const hx_spatial_reader *reader, const xmlNode *parameter)
{
    const xmlNode *role = hx_xml_child_in(parameter, HX_SPATIAL_URI, NULL);
    if (!hx_xml_attribute(role, "variable"))
        return true;
    motion what = motion_of(reader, parameter, hx_xml_name(role));
    const hx_symbol *moved = what.variable == HX_NONE ? NULL : &reader->model->symbols[what.variable];
    if (moved && moved->kind == HX_SYMBOL_PARAMETER && !moved->constant && !moved->rule && reader->spatial &&
        !reader->as_in_0_2)
        return hx_xml_fail(reader->error, HX_REFUSED, role,
                           "the transport of a parameter is not supported; make '%s' a species", moved->id);
    if (what.species == HX_NONE)
        hx_notes_add(reader->notes, "the spatial parameters for '%s' are unused, since it is not a species",
                     hx_xml_attribute(role, "variable"));
    return true;
}

static bool is_free_to_move(const hx_model *model, int species)
{
    const hx_species *entry = &model->species[species];
    const hx_symbol *symbol = &model->symbols[entry->symbol];
    return !entry->boundary && !entry->well_mixed && !symbol->constant && !symbol->rule;
}

static void add_condition(hx_spatial_reader *reader, motion what, hx_condition condition)
{
    condition.species = what.species;
    condition.symbol = what.symbol;
    if (is_free_to_move(reader->model, what.species))
        *HX_APPEND(reader->spatial->conditions, reader->spatial->condition_count) = condition;
}

/* Metres in the unit of length of the parameters that declare no unit of their own. */
static double model_length(const hx_spatial_reader *reader)
{
    hx_unit length;
    bool declared = hx_unit_of_model(reader->element, "length", &length) && hx_unit_is(&length, 1, 0, 0);
    if (!reader->spatial && !declared)
        hx_notes_warn(reader->notes,
                      "diffusion coefficients have no unit of length, so it is taken to be the micrometre");
    if (!reader->spatial)
        return declared ? length.factor : 1e-6;
    double metres = hx_spatial_model_unit(reader, 1);
    if (metres != reader->length)
        hx_notes_add(reader->notes,
                     "diffusion coefficients, velocities and fluxes take the model's unit of length, %g m, "
                     "and not that of the coordinates, %g m",
                     metres, reader->length);
    return metres;
}

/* The unit of length^power / time that a parameter is in. Spatial Model Editor goes by the model's units,
 * whatever a parameter's own say. */
static double unit_of(const hx_spatial_reader *reader, int symbol, int power)
{
    const hx_unit *own = &reader->model->symbols[symbol].unit;
    if (own->factor > 0 && hx_unit_is(own, power, -1, 0) && reader->writer != HX_WRITER_SME)
        return own->factor;
    double length = model_length(reader);
    return (power == 2 ? length * length : length) / reader->model->seconds_per_time;
}

static int axes_of(motion what)
{
    int first = hx_spatial_axis(hx_xml_attribute(what.role, "coordinateReference1"));
    int second = hx_spatial_axis(hx_xml_attribute(what.role, "coordinateReference2"));
    if (first == HX_NONE || hx_spatial_says(what.role, "type", "isotropic"))
        return ALL_AXES;
    return 1 << first | (second == HX_NONE ? 0 : 1 << second);
}

typedef struct {
    uint8_t once, twice; /* the axes that at least so many of a species' coefficients name */
} coverage;

/* A coefficient for two axes holds along both. If either has another one, it can only be meant as a term off
 * the diagonal. */
static bool read_diffusion(hx_spatial_reader *reader, motion what, coverage covered)
{
    hx_species *species = &reader->model->species[what.species];
    int axes = axes_of(what);
    if (!reader->spatial && (axes != ALL_AXES || species->diffusion))
        return hx_xml_fail(
            reader->error, HX_REFUSED, what.role,
            "anisotropic diffusion needs a geometry; give the species one isotropic coefficient");
    if (axes != ALL_AXES && axes >> reader->spatial->dimensions)
        return true;
    bool shear = __builtin_popcount((unsigned)axes) == 2 && (axes & covered.twice || reader->as_in_0_2);
    double unit = unit_of(reader, what.symbol, 2);
    if (reader->spatial)
        add_condition(
            reader, what,
            (hx_condition){shear ? HX_CONDITION_SHEAR : HX_CONDITION_DIFFUSION, .unit = unit, .axes = axes});
    if (!species->diffusion && !shear)
        species->diffusion = hx_expr_binary(HX_OP_MULTIPLY, hx_expr_slot(what.symbol), hx_expr_number(unit));
    return true;
}

/* A species with no coefficient stays put, unless the file has none at all and may simply be unfinished. */
static void settle_diffusion(hx_spatial_reader *reader)
{
    hx_model *model = reader->model;
    bool deliberate = reader->writer == HX_WRITER_VCELL;
    for (int n = 0; n < model->species_count; n++)
        deliberate = deliberate || model->species[n].diffusion;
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

/* The domain across the surface that a `boundaryDomainType` means, or HX_NONE if `own` has no such surface.
 */
static int domain_beyond(const hx_spatial *spatial, int own, int named)
{
    const hx_domain *domain = &spatial->domains[named];
    if (named == own || spatial->domains[own].membrane)
        return spatial->domains[own].membrane || domain->surface > 0 ? own : HX_NONE;
    if (!domain->membrane)
        return named;
    return domain->sides[0] == own ? domain->sides[1] : domain->sides[1] == own ? domain->sides[0] : HX_NONE;
}

/* Leaves `beyond` as HX_NONE if the condition cannot act. */
static bool read_surface(hx_spatial_reader *reader, motion what, int own, int *beyond)
{
    const hx_spatial *spatial = reader->spatial;
    const char *id = hx_xml_attribute(what.role, "boundaryDomainType");
    int named = reader->as_in_0_2 ? own : 0;
    while (!reader->as_in_0_2 && named < spatial->domain_count &&
           !(id && strcmp(spatial->domains[named].id, id) == 0))
        named++;
    if (named == spatial->domain_count)
        return hx_xml_fail(reader->error, HX_INVALID, what.role,
                           "it needs a coordinateBoundary or a boundaryDomainType of the geometry");
    *beyond = domain_beyond(spatial, own, named);
    if (*beyond == HX_NONE)
        hx_notes_warn(reader->notes,
                      "the boundary condition '%s' cannot act, since '%s' never meets that surface",
                      reader->model->symbols[what.symbol].id, reader->model->symbols[what.variable].id);
    return true;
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
    int own = spatial->mappings[reader->model->species[what.species].compartment].domain, beyond = HX_NONE;
    const char *wall = hx_xml_attribute(what.role, "coordinateBoundary");
    int face = hx_spatial_face(reader, wall);
    /* VCell writes conditions for the faces of axes that the geometry lacks. */
    if (face == HX_NONE && wall && !hx_xml_attribute(what.role, "boundaryDomainType"))
        return spatial->dimensions < 3 ||
               hx_xml_fail(reader->error, HX_INVALID, what.role, "the box has no face '%s'", wall);
    if (face == HX_NONE && !read_surface(reader, what, own, &beyond))
        return false;
    if (face == HX_NONE ? beyond == HX_NONE : !(spatial->domains[own].faces >> face & 1))
        return true;
    if (!fixed && !hx_spatial_says(what.role, "type", "Neumann") &&
        !hx_spatial_says(what.role, "type", "Flux"))
        return hx_xml_fail(reader->error, HX_REFUSED, what.role,
                           "only Dirichlet and Neumann boundary conditions are supported");
    add_condition(reader, what,
                  (hx_condition){fixed ? HX_CONDITION_VALUE : HX_CONDITION_FLUX,
                                 .unit = fixed ? 1 : model_length(reader), .face = face, .beyond = beyond});
    return true;
}

static bool read_velocity(hx_spatial_reader *reader, motion what)
{
    int axis = hx_spatial_axis(hx_xml_attribute(what.role, "coordinate"));
    if (axis == HX_NONE)
        return reader->as_in_0_2 ||
               hx_xml_fail(reader->error, HX_INVALID, what.role,
                           "its coordinate must be cartesianX, cartesianY or cartesianZ");
    if (axis < reader->spatial->dimensions)
        add_condition(reader, what,
                      (hx_condition){HX_CONDITION_VELOCITY, .unit = unit_of(reader, what.symbol, 1),
                                     .axes = 1 << axis});
    return true;
}

static bool read_flows(hx_spatial_reader *reader)
{
    HX_XML_EACH (parameter, hx_xml_child(reader->element, "listOfParameters"), NULL) {
        motion drift = motion_of(reader, parameter, "advectionCoefficient");
        motion boundary = motion_of(reader, parameter, "boundaryCondition");
        if ((drift.species != HX_NONE && !read_velocity(reader, drift)) ||
            (boundary.species != HX_NONE && !read_boundary(reader, boundary)))
            return false;
    }
    return true;
}

bool hx_read_motion(hx_spatial_reader *reader)
{
    const xmlNode *parameters = hx_xml_child(reader->element, "listOfParameters");
    coverage *covered = hx_allocate((size_t)reader->model->species_count, sizeof *covered);
    HX_XML_EACH (parameter, parameters, NULL) {
        motion what = motion_of(reader, parameter, "diffusionCoefficient");
        if (what.species == HX_NONE)
            continue;
        covered[what.species].twice |= covered[what.species].once & (uint8_t)axes_of(what);
        covered[what.species].once |= (uint8_t)axes_of(what);
    }
    bool fine = true;
    HX_XML_EACH (parameter, parameters, NULL) {
        motion what = motion_of(reader, parameter, "diffusionCoefficient");
        fine = fine && check_variable(reader, parameter) &&
               (what.species == HX_NONE || read_diffusion(reader, what, covered[what.species]));
    }
    free(covered);
    if (!fine || !reader->spatial)
        return fine;
    settle_diffusion(reader);
    return read_flows(reader);
}
