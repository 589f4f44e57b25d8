/* A rank's block: its tiles, with their occupancy bits and membrane sites. */
#ifndef HX_LATTICE_DOMAIN_BLOCK_H
#define HX_LATTICE_DOMAIN_BLOCK_H

#include "lattice/engine.h"

/* Needs the plan, the tiling, the chemistry and the team. Leaves the lattice empty. Collective. */
void hx_block_build(hx_lattice *lattice);
void hx_block_free(hx_lattice *lattice);

/* The tile with these indices over the whole lattice, or NULL if it is not this rank's. */
hx_tile *hx_block_tile(const hx_lattice *lattice, const int32_t index[3]);

/* Chooses an edge of a site by a uniform variate, each with the chance hop_scale * weight / area; or else
 * NULL. Where the variate falls within the edge's share is itself uniform, and replaces it. */
static inline const hx_edge *hx_choose_edge(const hx_patch *patch, const hx_site *site, double hop_scale,
                                            double *variate)
{
    double selector = *variate * site->area / hop_scale;
    for (uint32_t n = 0; n < site->edge_count; n++) {
        const hx_edge *edge = &patch->sites.edges[site->first_edge + n];
        if ((selector -= edge->weight) < 0) {
            *variate = -selector / edge->weight;
            return edge;
        }
    }
    return NULL;
}

/* A site's area in small whole units, which ranks can add in any order; at least 1. */
uint64_t hx_site_size(const hx_lattice *lattice, const hx_site *site);

#endif
