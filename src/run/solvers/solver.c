#include "run/solvers/solver.h"

static const struct {
    const char *name;
    const hx_solver *solver;
} SOLVERS[] = {
    [HX_SOLVER_LATTICE] = {"lattice", &hx_lattice_solver},
    [HX_SOLVER_SSA] = {"ssa", &hx_ssa_solver},
    [HX_SOLVER_ODE] = {"ode", &hx_ode_solver},
    [HX_SOLVER_PDE] = {"pde", &hx_pde_solver},
};

const hx_solver *hx_solver_of(hx_solver_kind kind)
{
    return SOLVERS[kind].solver;
}

const char *hx_solver_name(hx_solver_kind kind)
{
    return SOLVERS[kind].name;
}
