/* The molecules that the plan's flows bring in, and those that an outward flux takes. The molecules that
 * leave for a fixed concentration or a drain do so as they hop. */
#ifndef HX_LATTICE_TRANSPORT_FLOWS_H
#define HX_LATTICE_TRANSPORT_FLOWS_H

#include "lattice/transport/state.h"

/* A bound on the size of a flow's value at some exits; it may be infinite. `ranges` is by symbol, and holds
 * the time and the state that the value reads. */
double hx_flow_peak(const hx_flow *flow, const hx_exits *exits, hx_interval *ranges);

/* Fires what falls due in the worker's tile within `span`, which ends at the lattice's time. */
void hx_flow_round(hx_worker *worker, double span);

#endif
