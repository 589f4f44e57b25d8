/* A table of the numbers of some species in every cell. Local reactions change the table, and the tiles are
 * then made to agree with it. */
#ifndef HX_LATTICE_COUNTS_INVENTORY_H
#define HX_LATTICE_COUNTS_INVENTORY_H

#include "lattice/counts/cells.h"
#include "lattice/engine.h"

typedef struct {
    hx_cells cells;
    int *species, count;     /* by column */
    int *columns;            /* by species, or HX_NONE */
    uint64_t *held, *wanted; /* by cell, then column: what the tiles have, and what they should */
    hx_molecule *refills;    /* scratch */
    size_t refill_count;
} hx_inventory;

/* For the species on the lattice whose symbols are `involved`. The lattice must be empty. Collective. */
hx_inventory hx_inventory_make(hx_lattice *lattice, const bool *involved);
void hx_inventory_free(hx_inventory *inventory);

/* Counts `held`, and sets `wanted` to it. Collective. */
void hx_inventory_take(hx_inventory *inventory, const hx_lattice *lattice);

/* Takes random molecules away, and puts new ones in their voxels or elsewhere in their cell. */
void hx_inventory_apply(hx_inventory *inventory, hx_lattice *lattice);

#endif
