#include "lattice/transport/motion.h"

/* Of the largest coefficient. A link's middle may lie just outside the domain, where a formula that is zero
 * on the surface is negative. */
static const double tolerated_deficit = 0.25;

static int parity_after(hx_voxel from, const int8_t step[3])
{
    return hx_voxel_parity((hx_voxel){{0, from.at[1] + step[1], from.at[2] + step[2]}});
}

void hx_link_middle(const hx_lattice *lattice, hx_voxel from, const int8_t step[3], double position[3])
{
    const hx_grid *grid = &lattice->plan->space.grid;
    const hx_transport_state *state = lattice->transport;
    const int *start = state->centres[hx_voxel_parity(from)], *end = state->centres[parity_after(from, step)];
    for (int axis = 0; axis < 3; axis++) {
        int32_t whole = HX_FRACTIONS * grid->size[axis];
        int32_t at = HX_FRACTIONS * from.at[axis] + (start[axis] + end[axis] + HX_FRACTIONS * step[axis]) / 2;
        if (at < 0 || at >= whole)
            at = grid->periodic ? (at + whole) % whole : at < 0 ? 0 : whole;
        position[axis] = grid->origin[axis] + at * state->fraction[axis];
    }
}

hx_vector hx_link_vector(const hx_lattice *lattice, hx_voxel from, const int8_t step[3])
{
    const hx_transport_state *state = lattice->transport;
    const int *start = state->centres[hx_voxel_parity(from)], *end = state->centres[parity_after(from, step)];
    hx_vector vector;
    for (int axis = 0; axis < 3; axis++)
        vector.at[axis] = (end[axis] - start[axis] + HX_FRACTIONS * step[axis]) * state->fraction[axis];
    return vector;
}

void hx_note_motion_fault(const hx_worker *worker, int species)
{
    uint64_t *fault = &hx_worker_transport_of(worker)->faults[0];
    *fault = *fault > (uint64_t)species ? *fault : (uint64_t)species + 1;
}

hx_motion hx_local_motion(const hx_worker *worker, int species)
{
    const hx_plan *plan = worker->lattice->plan;
    const hx_transport *transport = plan->species[species].transport;
    const double *values = hx_worker_transport_of(worker)->values;
    double largest = plan->species[species].diffusion * plan->network->model->seconds_per_time;
    hx_motion motion = {{largest, largest, largest}, {0}};
    for (int axis = 0; transport && axis < plan->links.dimensions; axis++) {
        double diffusion = axis < transport->coefficients
                               ? hx_formula_value(&transport->diffusion[axis], values)
                               : motion.diffusion[0];
        motion.diffusion[axis] = diffusion > 0 ? diffusion : 0;
        motion.velocity[axis] = hx_formula_value(&transport->velocity[axis], values);
        if (!(diffusion >= -tolerated_deficit * largest) || !isfinite(diffusion + motion.velocity[axis])) {
            hx_note_motion_fault(worker, species);
            return (hx_motion){{0}, {0}};
        }
    }
    return motion;
}
