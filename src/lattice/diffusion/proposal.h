/* What the hops of a sweep are drawn from. */
#ifndef HX_LATTICE_DIFFUSION_PROPOSAL_H
#define HX_LATTICE_DIFFUSION_PROPOSAL_H

#include "lattice/domain/sparse_tile.h"

/* The random numbers for a sweep's directions. */
static inline hx_random hx_sweep_stream(const hx_lattice *lattice, const hx_tile *tile, int walk)
{
    uint64_t event = lattice->pass.number * (uint64_t)lattice->plan->walk_count + (uint64_t)walk;
    return hx_random_stream(lattice->keys[HX_FOR_HOPS], event, tile->number);
}

/* What the kernel needs to propose a sweep's hops. */
static inline hx_proposal hx_sweep_proposal(const hx_lattice *lattice, const hx_tile *tile, int walk)
{
    const hx_walk_parameters *parameters = &lattice->chemistry.walks[walk];
    const hx_random stream = hx_sweep_stream(lattice, tile, walk);
    /* The limit has a fraction, but the kernel needs a whole number. Adding multiples of the golden ratio
     * rounds it up as often as the fraction says, in each order of the directions. */
    uint64_t step = lattice->schedule.steps[walk] + tile->number;
    uint64_t rounding = step * UINT64_C(0x9e3779b97f4a7c15) >> 32;
    return (hx_proposal){.steps = &lattice->steps[step % HX_DIRECTION_ORDERS],
                         .strides = lattice->strides,
                         .key = stream.key,
                         .tile = tile->number,
                         .event = stream.counter[2] | (uint64_t)stream.counter[3] << 32,
                         .move_limit = (uint32_t)((parameters->move_limit + rounding) >> 32),
                         .probe_limit = parameters->probe_limit,
                         .addressed = !hx_sparse_in(tile, lattice->plan->walks[walk].region)};
}

#endif
