/* The links through which a region meets a boundary that has a condition. */
#ifndef HX_LATTICE_TRANSPORT_EXITS_H
#define HX_LATTICE_TRANSPORT_EXITS_H

#include "lattice/transport/state.h"

/* Finds those of a tile, which must have no molecules yet. Safe to call from several threads. */
hx_exits hx_exits_find(const hx_lattice *lattice, const hx_tile *tile, int frontier);

/* The point of the boundary that an exit leads to. */
void hx_exit_position(const hx_lattice *lattice, const hx_tile *tile, const hx_frontier *frontier,
                      const hx_exit *exit, double position[3]);

typedef struct {
    double out; /* of a molecule at the exit */
    double in;  /* of new molecules there, over the flow's value */
} hx_exchange_rates;

/* For a flow that absorbs, at the time in the worker's values. It leaves the exit's position in them. */
hx_exchange_rates hx_exit_rates(const hx_worker *worker, const hx_flow *flow, const hx_exit *exit);

void hx_note_flow_fault(const hx_worker *worker, const hx_flow *flow);

#endif
