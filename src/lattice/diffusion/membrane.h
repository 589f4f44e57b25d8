/* One step of a walk on a membrane. Each site has a row of a table, in which 16 random bits find the edge
 * that a molecule takes. In the few cases that those bits leave open, more are drawn, so the chances are
 * exactly those of the edges. */
#ifndef HX_LATTICE_DIFFUSION_MEMBRANE_H
#define HX_LATTICE_DIFFUSION_MEMBRANE_H

#include "lattice/engine.h"

enum { HX_ROW_EDGES = 8, HX_ROW_DRAWS = 1 << 16 };

struct hx_hop_row {
    uint16_t ends[HX_ROW_EDGES];  /* the draw within which each edge's share ends */
    uint8_t steps[HX_ROW_EDGES];  /* 25 (k + 2) + 5 (j + 2) + (i + 2) */
    _Alignas(8) uint32_t highest; /* with a higher draw, the molecule stays */
};

hx_hop_row hx_hop_row_make(const hx_sites *sites, const hx_site *site, double hop_scale);

/* Builds the tables of the membranes on which something walks. */
void hx_membrane_prepare(hx_lattice *lattice);

/* The step that a draw gives a molecule at a site; 0 if it stays. */
hx_place hx_membrane_step(const hx_patch *patch, uint32_t site, double hop_scale, uint32_t draw,
                          hx_random *random);

void hx_membrane_sweep(hx_worker *worker, uint32_t count);

#endif
