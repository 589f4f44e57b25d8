/* The diffusion coefficients and the velocity that a molecule finds along a link. */
#ifndef HX_LATTICE_TRANSPORT_MOTION_H
#define HX_LATTICE_TRANSPORT_MOTION_H

#include "lattice/transport/state.h"

/* The point halfway along a step, kept within the box. It is the very same from both ends, so that a link on
 * which a coefficient jumps does not become a valve. */
void hx_link_middle(const hx_lattice *lattice, hx_voxel from, const int8_t step[3], double position[3]);

/* The vector of a step, in metres. */
hx_vector hx_link_vector(const hx_lattice *lattice, hx_voxel from, const int8_t step[3]);

/* At the time and place in the worker's values. A formula that is out of bounds gives 0, and a fault. */
hx_motion hx_local_motion(const hx_worker *worker, int species);

void hx_note_motion_fault(const hx_worker *worker, int species);

/* The rate of a hop between sites, per unit of weight / area. `gap` leads to the other site. */
static inline double hx_hop_on_membrane(const hx_motion *motion, hx_vector gap)
{
    const double *velocity = motion->velocity;
    return hx_hop_along(motion->diffusion[0],
                        hx_vector_dot((hx_vector){{velocity[0], velocity[1], velocity[2]}}, gap));
}

#endif
