#include "experiment/algorithms.h"

#include "sbml/xml.h"

#define TIGHTEST_TOLERANCE 1e-14

enum { MOST_NAMED_PARAMETERS = 8 };

hx_substitute hx_algorithm_choose(const hx_overrides *overrides, const hx_sed_simulation *simulation)
{
    hx_substitute best = hx_kisao_substitute(hx_kisao_number(simulation->algorithm), simulation->steady);
    if (!overrides->solver || overrides->solver == best.solver || simulation->steady)
        return best;
    return (hx_substitute){overrides->solver, hx_kisao_of_solver(overrides->solver), HX_SUBSTITUTE_ANY};
}

hx_tolerances hx_algorithm_tolerances(const hx_sed_simulation *simulation)
{
    hx_tolerances tolerances = simulation->tolerances;
    if (tolerances.relative > 0 && tolerances.relative < TIGHTEST_TOLERANCE)
        tolerances.relative = TIGHTEST_TOLERANCE;
    return tolerances;
}

/* A steady state is found to rounding error, which meets any tolerance. */
static bool is_used(int term, hx_substitute chosen)
{
    if (term == HX_KISAO_RELATIVE_TOLERANCE || term == HX_KISAO_ABSOLUTE_TOLERANCE)
        return hx_solver_is_deterministic(chosen.solver);
    if (chosen.solver == HX_SOLVER_PDE && (term == HX_KISAO_MESH_SIZE || term == HX_KISAO_LONGEST_STEP))
        return true;
    return term == HX_KISAO_SEED ||
           (term == HX_KISAO_LONGEST_STEP && chosen.algorithm == hx_kisao_of_solver(HX_SOLVER_ODE));
}

static bool check_parameters(const xmlNode *owner, hx_substitute chosen, hx_substitution policy,
                             hx_notes *notes, hx_error *error)
{
    int unused = 0;
    HX_XML_EACH (parameter, hx_xml_child(owner, "listOfAlgorithmParameters"), NULL) {
        const char *term = hx_xml_attribute(parameter, "kisaoID"),
                   *solver = hx_kisao_solver_name(chosen.solver);
        if (is_used(hx_kisao_number(term), chosen) ||
            hx_kisao_number(hx_xml_attribute(parameter, "value")) == HX_KISAO_NULL)
            continue;
        if (policy == HX_SUBSTITUTE_NONE)
            return hx_xml_fail(
                error, HX_REFUSED, parameter,
                "the solver %s has no parameter %.40s, and ALGORITHM_SUBSTITUTION_POLICY is NONE", solver,
                term);
        if (unused++ < MOST_NAMED_PARAMETERS)
            hx_notes_add(notes,
                         "the algorithm parameter %.40s is not used: the solver %s has no such setting", term,
                         solver);
    }
    return true;
}

static bool check_substitute(const hx_overrides *overrides, const hx_sed_simulation *simulation,
                             hx_substitute chosen, hx_notes *notes, hx_error *error)
{
    const char *term = simulation->algorithm ? simulation->algorithm : "no algorithm",
               *solver = hx_kisao_solver_name(chosen.solver);
    hx_substitution policy = overrides->policy ? overrides->policy : HX_SUBSTITUTE_SIMILAR_VARIABLES;
    if (chosen.level > policy && overrides->solver != chosen.solver) {
        if (chosen.level == HX_SUBSTITUTE_ANY)
            return hx_xml_fail(
                error, HX_REFUSED, simulation->element,
                "it asks for %.60s, which none of the solvers can stand for; choose one with --solver%s",
                term, simulation->steady ? " ode" : "");
        return hx_xml_fail(error, HX_REFUSED, simulation->element,
                           "it asks for %.60s, and the solver %s can stand for that only if "
                           "ALGORITHM_SUBSTITUTION_POLICY is at least %s, not %s",
                           term, solver, hx_substitution_name(chosen.level), hx_substitution_name(policy));
    }
    if (chosen.level != HX_SUBSTITUTE_NONE)
        (chosen.level == HX_SUBSTITUTE_ANY ? hx_notes_warn : hx_notes_add)(
            notes, "simulation '%.100s' asks for %.60s; the solver %s (KISAO:%07d) is used instead",
            hx_xml_attribute(simulation->element, "id"), term, solver, chosen.algorithm);
    return true;
}

bool hx_algorithm_check(const hx_overrides *overrides, const hx_sed_simulation *simulation,
                        const hx_model *model, hx_notes *notes, hx_error *error)
{
    const xmlNode *element = simulation->element;
    hx_substitute chosen = hx_algorithm_choose(overrides, simulation);
    if (simulation->steady && model->spatial && overrides->solver != HX_SOLVER_ODE)
        return hx_xml_fail(
            error, HX_REFUSED, element,
            "the steady state of a spatial model is not supported; --solver ode gives the well-mixed one");
    if (!check_substitute(overrides, simulation, chosen, notes, error) ||
        !check_parameters(xmlDocGetRootElement(element->doc), chosen, overrides->policy, notes, error) ||
        !check_parameters(hx_xml_child(element, "algorithm"), chosen, overrides->policy, notes, error))
        return false;
    if (overrides->solver && overrides->solver != chosen.solver)
        hx_notes_warn(notes, "--solver has no effect on a steady state, which is that of the equations");
    if (hx_solver_is_deterministic(chosen.solver) &&
        hx_algorithm_tolerances(simulation).relative != simulation->tolerances.relative)
        hx_notes_warn(notes, "a relative tolerance of %g is beyond double precision; %g is used",
                      simulation->tolerances.relative, TIGHTEST_TOLERANCE);
    return true;
}
