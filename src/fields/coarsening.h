/* A region with cells twice as long, for multigrid. Elements of one tile that touch and lie in one such cell
 * become one. */
#ifndef HX_FIELDS_COARSENING_H
#define HX_FIELDS_COARSENING_H

#include "mesh/mesh.h"

typedef struct {
    hx_mesh_region region; /* without walls or contacts, and with only the `other` and `offset` and
                              `conductance` of its faces */
    uint32_t *parents;     /* by fine element, ghosts included */
    /* By fine face: the face that it is a part of, or HX_NO_ELEMENT; and the share of its conductance that
     * is left over the longer distance. */
    uint32_t *faces;
    float *factors;
} hx_coarsening;

/* The new cells are 2^level times as long as the mesh's. Collective. */
hx_coarsening hx_coarsen(const hx_mesh *mesh, const hx_mesh_region *fine, int level);
void hx_coarsening_free(hx_coarsening *coarsening);

/* A stable counting sort. Returns the items 0 .. count - 1 in the order of their keys, which are below
 * `key_count`, and in `first` where each key starts. The caller frees both. */
uint32_t *hx_sort_by_key(const uint32_t *keys, uint32_t count, uint32_t key_count, uint32_t **first);

#endif
